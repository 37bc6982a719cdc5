"""What plans are measured against: the published heuristic, and each supplier on its own trucks."""

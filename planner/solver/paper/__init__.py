"""The published heuristic, as a baseline."""

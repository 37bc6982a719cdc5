"""From a case to a plan and a bound. Nothing here knows of files, processes or pages."""

METHODS = ("heuristic", "exact", "paper")

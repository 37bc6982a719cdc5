"""The plan that a planner keeps alive while the figures change: its replay, its bounds and its trip numbers."""

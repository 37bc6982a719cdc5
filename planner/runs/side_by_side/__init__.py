"""A solve's lanes side by side: which is searched next, the best that is known of each, and keeping an old plan."""

from planner.runs.side_by_side.search import plain_cases

__all__ = ["plain_cases"]

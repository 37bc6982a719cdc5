"""Solves in other processes, lane by lane, and the queue in which they wait."""

from planner.runs.bound_and_repair import quick_bound, repair
from planner.runs.supervisor import solve

__all__ = ["quick_bound", "repair", "solve"]

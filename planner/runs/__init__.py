"""Solves in a child process, and the queue in which they wait."""

from __future__ import annotations

from planner.model.case import Case
from planner.runs.supervisor import call, solve

__all__ = ["quick_bound", "repair", "solve"]


def repair(case: Case, seconds: float) -> Case | None:
    return call("planner.solver.repair:repair", case, seconds)


def quick_bound(case: Case, seconds: float) -> float | None:
    return call("planner.solver.search:quick_bound", case, seconds)

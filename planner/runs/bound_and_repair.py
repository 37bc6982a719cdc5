"""The two tasks beside a solve that need a solver. Both take a plant lane by lane."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Collection, Mapping
from typing import Any

from planner.model.case import NO_LANE, Case
from planner.model.lane_changes import with_lane_cases
from planner.runs.pool.solver_pool import SolverPool

QUICK_BOUND = "planner.solver.search:quick_bound"
REPAIR = "planner.solver.diagnosis.repair:repair"


def quick_bound(case: Case, seconds: float) -> float | None:
    """A bound with no search. None where the case has no plan, or nothing came back in time."""
    bounds = _of_each(QUICK_BOUND, case.plain_cases, seconds).values()
    # A lane that gave no answer counts as 0, since no cost is negative.
    return None if not bounds or None in bounds else math.fsum(bounds)  # the same in whatever order they came


def quick_bounds(case: Case, seconds: float, stop: threading.Event | None = None) -> dict[str, float]:
    """`quick_bound` for each of `plain_cases` that gives one in time."""
    bounds = _of_each(QUICK_BOUND, case.plain_cases, seconds, stop)
    return {name: bound for name, bound in bounds.items() if bound is not None}


def repair(
    case: Case, seconds: float, lanes: Collection[str] | None = None, stop: threading.Event | None = None
) -> Case | None:
    """A copy that has a plan, or None if none was found in time. `lanes` names those that need it; by default all."""
    broken = {name: own for name, own in case.plain_cases.items() if not case.lanes or lanes is None or name in lanes}
    repaired = _of_each(REPAIR, broken, seconds, stop)
    if any(repaired.get(name) is None for name in broken):
        return None
    return with_lane_cases(case, repaired) if case.lanes else repaired[NO_LANE]


def _of_each(
    task: str, cases: Mapping[str, Case], seconds: float, stop: threading.Event | None = None
) -> dict[str, Any]:
    calls = {name: {"case": case} for name, case in cases.items()}
    with SolverPool() as pool:
        return pool.each(task, calls, time.monotonic() + seconds, stop)

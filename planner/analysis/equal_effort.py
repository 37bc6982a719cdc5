"""Searches for the sides of a comparison, and how far a difference between their costs can be trusted."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from planner.analysis.known_plans import KnownPlans, lanes_of
from planner.model.case import Case
from planner.model.result import Result
from planner.runs.queue import Job

SEARCH_NOISE = 0.005  # the share of the cost by which two searches of one case commonly differ


def search_further(
    job: Job[Any], known: KnownPlans, case: Case, seconds: float, lanes: Collection[str] | None = None, **options: Any
) -> Result | None:
    """Solves from the best known plan on one core, and adds the answer to `known`. Returns None if nothing is to do.

    It searches the given lanes, or else all, but none whose plan is proved optimal.
    """
    best = known.best(case)
    open_lanes = {
        name: lane
        for name, lane in lanes_of(best).items()
        if lane.status != "optimal" and (lanes is None or name in lanes)
    }
    if not open_lanes or best.status == "infeasible" or (job.stopped and best.has_plan):
        return None
    start = tuple(trip for lane in open_lanes.values() for trip in lane.trips)
    searched = case if len(open_lanes) == len(case.plain_cases) else case.only(open_lanes)
    options = {"method": "heuristic", "watched": False, **options}
    found = job.solve(searched, seconds=seconds, start=start or None, cores=1, **options)
    known.add(found)
    return found


def search_noise(*plans: Result) -> float:
    """Returns the sum of money that luck in the search may account for, in the least certain of these plans."""
    return max(min(SEARCH_NOISE * plan.replayed.cost, plan.replayed.cost - (plan.bound or 0.0)) for plan in plans)

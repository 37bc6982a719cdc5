"""Every plan that has been found for a case or a variant of it, so that each variant gets the best of them all.

A search is random, and a second one often finds a better plan with no change to the case. If each side of a comparison
had only its own search's plan, that luck would pass for the effect of the change. Here each plan competes, lane by
lane, wherever it is valid. So a higher price never gives a lower cost, and an added truck never a higher one.
"""

from __future__ import annotations

import math
import threading
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from planner.analysis.changes.fleet_changes import differ_in_prices_only
from planner.analysis.current_plan.bounds import Proof, best_bound, proofs_of
from planner.analysis.current_plan.plan import CurrentPlan
from planner.analysis.plan_diff import same_cost
from planner.analysis.trip_facts import case_of
from planner.model.case import NO_LANE, Case
from planner.model.result import Result, join_lanes, judge
from planner.model.rules.prices import trip_price
from planner.model.trip_numbers import with_labels_of
from planner.solver.floor.plans import with_floor_plans


class KnownPlans:
    """Valid plans by lane, with the bounds that came with them. Any thread may add to it and ask it.

    A lane is known by its suppliers, so that a plant and one of its lanes alone share their plans.
    """

    def __init__(self, *results: Result) -> None:
        self._lock = threading.Lock()
        self._plans: dict[tuple[str, ...], list[Result]] = defaultdict(list)
        self._failures: list[tuple[Case, Result]] = []
        self._proofs: tuple[Proof, ...] = ()
        for result in results:
            self.add(result)

    def add(self, result: Result) -> None:
        """Takes a result's valid plans and its bounds, and the reasons why any of its lanes has no plan."""
        lanes = lanes_of(result).values()
        self.add_plans(lanes)
        with self._lock:
            self._proofs += proofs_of(result)
            self._failures += [(lane.case, lane) for lane in lanes if lane.case and not lane.has_plan]

    def add_plans(self, lanes: Iterable[Result]) -> None:
        """Takes the valid ones of these plans of single lanes, and not their bounds."""
        with self._lock:
            for lane in (lane for lane in lanes if lane.has_plan and not lane.problems):
                plans = self._plans[case_of(lane).suppliers]
                if not any(_is_repeat(lane, known) for known in plans):
                    plans.append(lane)

    def best(self, case: Case) -> Result:
        """Returns the cheapest known plan for this case, with the best known bound. Of equal plans, the earlier wins.

        Where no known plan is valid, it returns the reason that a solve gave.
        """
        with self._lock:
            lanes = {name: self._best_of_lane(own) for name, own in case.plain_cases.items()}
        if not case.lanes:
            return lanes[NO_LANE]
        for name, lane in lanes.items():  # plans from different solves use the same numbers
            lanes[name] = lane.amended(trips=with_labels_of((), lane.trips, case.booked))
        first = next(iter(lanes.values()))
        return join_lanes(case, lanes, method=first.method, seconds=first.seconds)

    def following(self, present: Result, case: Case) -> Result:
        """Returns `best`, with the trip numbers that it would have as the plan after the present one."""
        best = self.best(case)
        return CurrentPlan.of(present).replanned(best).result if best.has_plan else best

    def _best_of_lane(self, case: Case) -> Result:
        best, least = None, math.inf
        for plan in self._plans[case.suppliers]:
            if (cost := cost_in(case, plan)) is not None and cost < least and not same_cost(cost, least):
                best, least = plan, cost
        if best is not None:
            return replayed_in(case, best).with_bound(best_bound(self._proofs, case) or 0.0)
        failures = [failure for failed, failure in self._failures if differ_in_prices_only(failed, case)]
        proved = [failure for failure in failures if failure.status == "infeasible"]
        return replace((proved or failures or [Result("no_plan_found")])[-1], case=case)


def is_better(plan: Result, other: Result | None) -> bool:
    """Returns whether a plan is valid, and the other is missing, breaks a rule or costs more."""
    if plan.cost is None or plan.problems:
        return False
    if other is None or other.cost is None or other.problems:
        return True
    return plan.cost < other.cost and not same_cost(plan.cost, other.cost)


def lanes_of(result: Result) -> dict[str, Result]:
    """Returns the result of each of the case's `plain_cases`."""
    cases = result.case.plain_cases if result.case else {}
    return result.by_lane or {name: result.amended(case=own) for name, own in cases.items()}


def cost_in(case: Case, plan: Result) -> float | None:
    """Returns what a valid plan costs in a variant of its case, or None if it is not valid there."""
    if differ_in_prices_only(case_of(plan), case):  # much quicker than a replay
        return plan.replayed.holding_cost + math.fsum(trip_price(case, trip).total for trip in plan.trips)
    replayed = replayed_in(case, plan)
    return None if replayed.problems else replayed.cost


def replayed_in(case: Case, plan: Result) -> Result:
    """Returns a plan's trips judged in another case, with new floor plans where a truck has changed under them."""
    before = case_of(plan)
    if before == case:
        return plan.amended(case=case, notes=())
    trips = (
        plan.trips if differ_in_prices_only(before, case) else with_floor_plans(case, plan.trips, replace_invalid=True)
    )
    return judge(case, trips, method=plan.method, seconds=plan.seconds)


def _is_repeat(plan: Result, known: Result) -> bool:
    same_routes = (one.route == other.route for one, other in zip(plan.trips, known.trips, strict=True))
    return plan.trips == known.trips and all(same_routes) and plan.case == known.case

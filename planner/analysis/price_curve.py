"""The cheapest known plan at each price of a truck.

A plan is valid at any price, and its cost is a straight line in that price. So every plan competes at every point,
and the curve, the lowest of these lines, never falls.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from planner.analysis.changes.fleet_changes import on_each_lane
from planner.analysis.kpis import plan_figures
from planner.analysis.plan_diff import same_cost
from planner.analysis.trip_facts import case_of
from planner.model.case import Case
from planner.model.result import Result, judge


class SweepRun(NamedTuple):
    truck_cost: float
    result: Result


class MixChange(NamedTuple):
    """Above `price`, the plan with the trips of `after` is cheaper than that with those of `before`."""

    price: float
    cost: float
    before: dict[str, int]
    after: dict[str, int]


@dataclass(frozen=True)
class PriceCurve:
    truck: str
    runs: list[SweepRun]  # in order of price
    changes: list[MixChange]


class _Line(NamedTuple):
    trips: int  # of the truck whose price moves
    other_cost: float
    plan: Result


def price_curve(truck: str, runs: Sequence[SweepRun], base: Result | None = None) -> PriceCurve:
    """`runs` are solves in order of price, and `base` is one more valid plan, made at any price."""
    results = [*(run.result for run in runs), *([] if base is None else [base])]
    lines = _best_lines(truck, [result for result in results if result.has_plan and not result.problems])
    solved = [SweepRun(_highest_price(result.case, truck), result) for result in results if result.case]
    if not lines:
        proof = next((run.result for run in runs if run.result.status == "infeasible"), None)
        if proof is not None:
            runs = [SweepRun(price, replace(proof, case=own.case, seconds=own.seconds)) for price, own in runs]
        return PriceCurve(truck, list(runs), [])
    best = [SweepRun(run.truck_cost, _cheapest(run, lines, _bound_at(run.truck_cost, solved))) for run in runs]
    return PriceCurve(truck, best, list(_mix_changes(lines, runs[0].truck_cost, runs[-1].truck_cost)))


def _highest_price(case: Case, truck: str) -> float:
    """Lanes may differ. No plan's cost falls by a larger share than the highest price does."""
    return max(rated.cost for rated in on_each_lane(case, truck))


def _best_lines(truck: str, plans: Sequence[Result]) -> list[_Line]:
    """One plan for each number of trips, fewest first, so that equally cheap plans do not pass for a change of mix."""
    lines: dict[int, _Line] = {}
    for plan in plans:
        rated = (case_of(plan).truck_of(trip) for trip in plan.trips if trip.truck == truck)
        prices = [one.cost for one in rated if one]
        line = _Line(len(prices), plan.replayed.cost - math.fsum(prices), plan)
        if line.trips not in lines or line.other_cost < lines[line.trips].other_cost:
            lines[line.trips] = line
    return [lines[trips] for trips in sorted(lines)]


def _bound_at(price: float, solved: Sequence[SweepRun]) -> float:
    """A bound holds at any higher price. At a lower one, no plan's cost falls by a larger share than the price does."""
    return max((result.bound or 0.0) * (1.0 if at <= price else price / at) for at, result in solved)


def _cheapest(run: SweepRun, lines: Sequence[_Line], bound: float) -> Result:
    own, costs = run.result, [line.other_cost + line.trips * run.truck_cost for line in lines]
    # Where lines cross, the replay decides, so that not even the curve's last digit can fall.
    rivals = (line.plan.trips for line, cost in zip(lines, costs, strict=True) if same_cost(cost, min(costs)))
    assert own.case is not None
    results = (judge(own.case, trips, method=own.method, seconds=own.seconds, notes=own.notes) for trips in rivals)
    return min(results, key=lambda result: result.replayed.cost).with_bound(bound)


def _mix_changes(lines: Sequence[_Line], lowest: float, highest: float) -> Iterator[MixChange]:
    line = min(lines, key=lambda line: line.other_cost + line.trips * lowest)
    while leaner := [other for other in lines if other.trips < line.trips]:
        crossings = [(other.other_cost - line.other_cost) / (line.trips - other.trips) for other in leaner]
        price = min(crossings)
        if price > highest and not same_cost(price, highest):
            return
        after = next(other for other, crossing in zip(leaner, crossings, strict=True) if same_cost(crossing, price))
        mixes = plan_figures(line.plan).trips_by_truck, plan_figures(after.plan).trips_by_truck
        yield MixChange(price, line.other_cost + line.trips * price, *mixes)
        line = after

"""The cheapest known plan at each price of a truck.

A plan is valid at any price, and its cost is a straight line in that price. So every plan competes at every point,
and the curve, the lowest of these lines, never falls.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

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
    solved = [*runs, *([] if base is None else [SweepRun(_price_in(case_of(base), truck), base)])]
    lines = _best_lines(truck, [run for run in solved if run.result.has_plan])
    if not lines:
        proof = next((run.result for run in runs if run.result.status == "infeasible"), None)
        if proof is not None:
            runs = [SweepRun(price, replace(proof, case=own.case, seconds=own.seconds)) for price, own in runs]
        return PriceCurve(truck, list(runs), [])
    best = [SweepRun(run.truck_cost, _cheapest(run, lines, _bound_at(run.truck_cost, solved))) for run in runs]
    return PriceCurve(truck, best, list(_mix_changes(lines, runs[0].truck_cost, runs[-1].truck_cost)))


def _price_in(case: Case, truck: str) -> float:
    return case.trucks[case.truck_index[truck]].cost


def _best_lines(truck: str, runs: Sequence[SweepRun]) -> list[_Line]:
    """One plan for each number of trips, fewest first, so that equally cheap plans do not pass for a change of mix."""
    lines: dict[int, _Line] = {}
    for price, result in runs:
        trips = sum(trip.truck == truck for trip in result.trips)
        line = _Line(trips, result.replayed.cost - trips * price, result)
        if trips not in lines or line.other_cost < lines[trips].other_cost:
            lines[trips] = line
    return [lines[trips] for trips in sorted(lines)]


def _bound_at(price: float, solved: Sequence[SweepRun]) -> float:
    """A bound holds at any higher price. At a lower one, no plan's cost falls by a larger share than the price does."""
    return max((result.bound or 0.0) * (1.0 if at <= price else price / at) for at, result in solved)


def _cheapest(run: SweepRun, lines: Sequence[_Line], bound: float) -> Result:
    own = run.result
    assert own.case is not None
    prices = own.case.arrays.truck_cost

    def cost(line: _Line) -> float:  # summed as replay does, so that not even the last digit can fall
        replayed = line.plan.replayed
        return float(prices @ replayed.trips_by_type.sum(axis=1)) + replayed.holding_cost

    trips = min(lines, key=cost).plan.trips
    return judge(own.case, trips, bound=bound, method=own.method, seconds=own.seconds, notes=own.notes)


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

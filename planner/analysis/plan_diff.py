"""Two plans side by side: how much they differ, whether that means anything, and on which days and trips."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from planner.analysis.changes.trip_changes import PlanChanges, compare_trips
from planner.analysis.trip_facts import case_of
from planner.model.later_start import trips_from
from planner.model.plan import next_number, numbered
from planner.model.result import Result

_SAME_COST = 1e-9  # relative: what another order of summing can do
_DECIMALS = 6  # of a stock: the rules' tolerance


@dataclass(frozen=True)
class DayDifference:
    """A day on which two plans differ. Where they have dates it is one date, which each plan numbers its own way."""

    day: int  # as the second plan counts
    trucks_before: dict[str, int]
    trucks_after: dict[str, int]
    parts_changed: int  # parts of which a supplier ships another quantity
    trips_changed: int  # trips of the day with another load or truck, in whichever plan has more of them


@dataclass(frozen=True)
class Period:
    """A plan's figures for some of its days of departure."""

    trips: int
    transport_cost: float
    holding_cost: float
    closing_stock: dict[str, float]  # by part: at the plant, once the last day's trips have arrived, and after use

    @property
    def cost(self) -> float:
        return self.transport_cost + self.holding_cost


def same_cost(first: float, second: float) -> bool:
    """Whether two costs differ by rounding alone."""
    return math.isclose(first, second, rel_tol=_SAME_COST)


def within_gaps(first: Result, second: Result) -> bool:
    """True where the costs differ, but the dearer plan's bound leaves room for a plan as cheap as the other."""
    if first.cost is None or second.cost is None or same_cost(first.cost, second.cost):
        return False
    dearer, cheaper_cost = (first, second.cost) if first.cost > second.cost else (second, first.cost)
    return dearer.bound is not None and dearer.bound <= cheaper_cost


def day_shift(before: Result, after: Result) -> int:
    """How many days later the second plan starts. 0 unless both have dates."""
    first, second = case_of(before).start_date, case_of(after).start_date
    return (second - first).days if first and second else 0


def shared_days(before: Result, after: Result) -> range:
    """Returns the days that both plans cover, as the second plan counts them."""
    shift = day_shift(before, after)
    return range(max(1, 1 - shift), min(case_of(after).days, case_of(before).days - shift) + 1)


def cover_same_days(before: Result, after: Result) -> bool:
    return len(shared_days(before, after)) == case_of(before).days == case_of(after).days


def over_shared_days(before: Result, after: Result) -> tuple[Period, Period]:
    """Returns each plan's figures for the days that both cover. They must have a day in common."""
    days, shift = shared_days(before, after), day_shift(before, after)
    return _period(before, days[0] + shift, days[-1] + shift), _period(after, days[0], days[-1])


def _period(result: Result, first: int, last: int) -> Period:
    case, replayed = case_of(result), result.replayed
    within = np.array([first <= trip.day <= last for trip in result.trips], dtype=bool)
    last_arrival = np.arange(len(case.parts)), last + case.lead_times - 1
    closing = (replayed.plant_stock - case.arrays.demand)[last_arrival]
    return Period(
        trips=int(within.sum()),
        transport_cost=float(replayed.trip_cost[within].sum()),
        holding_cost=float(replayed.holding_by_day[first - 1 : last].sum()),
        closing_stock=dict(zip(case.part_index, closing.round(_DECIMALS).tolist(), strict=True)),
    )


def plan_changes(before: Result, after: Result) -> PlanChanges:
    """How the trips differ on the second plan's days, counted as it counts them. Trips that have left are left out."""
    shift = day_shift(before, after)
    old, new = (numbered(plan.trips, case_of(plan).first_trip) for plan in (before, after))
    follows = case_of(after).first_trip >= next_number(old)  # its numbers were given in the knowledge of the first's
    return compare_trips(
        trips_from(old, shift + 1), tuple(trip for trip in new if trip.day > -shift), by_number=follows
    )


def differing_days(before: Result, after: Result) -> list[DayDifference]:
    """Of the days that both plans cover, those with other trucks, other quantities or other loads."""
    shift = day_shift(before, after)
    old, new = _by_day(before), _by_day(after)
    changes = plan_changes(before, after).trips
    gone = Counter(change.before.day for change in changes if change.before)
    come = Counter(change.after.day for change in changes if change.after)
    differences = []
    for day in shared_days(before, after):
        if trips := max(gone[day], come[day]):
            (old_trucks, old_goods), (new_trucks, new_goods) = old[day + shift], new[day]
            parts = {part for (_, part), _ in old_goods.items() ^ new_goods.items()}
            was, now = dict(sorted(old_trucks.items())), dict(sorted(new_trucks.items()))
            differences.append(DayDifference(day, was, now, len(parts), trips))
    return differences


def _by_day(result: Result) -> dict[int, tuple[Counter[str], dict[tuple[str, str], float]]]:
    days: dict[int, tuple[Counter[str], dict[tuple[str, str], float]]]
    days = {day: (Counter(), {}) for day in range(1, case_of(result).days + 1)}
    for trip in result.trips:
        if trip.day in days:
            trucks, goods = days[trip.day]
            trucks[trip.truck] += 1
            for supplier, part, quantity in trip.load:
                goods[supplier, part] = goods.get((supplier, part), 0) + quantity
    return days

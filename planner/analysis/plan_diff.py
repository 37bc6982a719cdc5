"""Two plans side by side: how much they differ, whether that means anything, and on which days and trips."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass

from planner.analysis.changes.trip_changes import PlanChanges, compare_trips
from planner.analysis.trip_facts import case_of
from planner.model.later_start import trips_from
from planner.model.plan import next_number, numbered
from planner.model.result import Result

_SAME_COST = 1e-9  # relative: what another order of summing can do


@dataclass(frozen=True)
class DayDifference:
    """A day on which two plans differ. Where they have dates it is one date, which each plan numbers its own way."""

    day: int  # as the second plan counts
    trucks_before: dict[str, int]
    trucks_after: dict[str, int]
    parts_changed: int  # parts of which a supplier ships another quantity
    trips_changed: int  # trips of the day with another load or truck, in whichever plan has more of them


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
    for day in range(max(1, 1 - shift), min(case_of(after).days, case_of(before).days - shift) + 1):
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

"""Bounds belong to the case for which they were proved. This module alone decides for which other cases they hold.

A bound holds after a change if every plan that is valid afterwards was valid before, and cost no more. `_MAY_CHANGE`
lists such changes, field by field. Any change to a field that it does not list drops the bound.
"""

from __future__ import annotations

import operator
import threading
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields, replace
from typing import Any, NamedTuple

from planner.model.case import Band, Case, Part, Source, Truck
from planner.model.result import Result
from planner.runs.bound_and_repair import quick_bounds


class Proof(NamedTuple):
    """No valid plan of this case costs less than the bound."""

    case: Case
    bound: float


def proofs_of(result: Result) -> tuple[Proof, ...]:
    """Returns the result's own bound, and that of each of its lanes."""
    results = result, *(lane for _, lane in result.lanes)
    return tuple(Proof(one.case, one.bound) for one in results if one.case is not None and one.bound is not None)


def quick_proofs(case: Case, seconds: float, stop: threading.Event | None = None) -> tuple[Proof, ...]:
    """Returns bounds that take no search, for a plan that came from no solve."""
    bounds = quick_bounds(case, seconds, stop)
    of_lanes = tuple(Proof(case.plain_cases[name], bound) for name, bound in bounds.items())
    # No cost is negative, so the lanes that gave a bound in time give one for the plant.
    return (*of_lanes, Proof(case, sum(bounds.values()))) if case.lanes and bounds else of_lanes


def best_bound(proofs: Iterable[Proof], case: Case) -> float | None:
    """Returns the highest of the bounds that hold for this case."""
    highest_first = sorted(proofs, key=lambda proof: -proof.bound)
    return next((proof.bound for proof in highest_first if bound_holds(proof.case, case)), None)


def merged(*groups: Iterable[Proof]) -> tuple[Proof, ...]:
    """Returns the proofs without those that another one makes useless. Of equal ones, the later stays."""
    kept: list[Proof] = []
    for proof in sorted((proof for group in groups[::-1] for proof in group), key=lambda proof: -proof.bound):
        if not any(bound_holds(higher.case, proof.case) for higher in kept):
            kept.append(proof)
    return tuple(kept)


def bound_holds(before: Case, after: Case) -> bool:
    """Returns whether a bound that was proved for one case is certain to hold for the other."""
    if before is after:
        return True
    if before.lanes and after.lanes:
        old, new = before.lane_cases, after.lane_cases
        return old.keys() == new.keys() and all(bound_holds(old[name], new[name]) for name in old)
    return _row_allows(before, after) and _bookings_stay(before, after)


def same_figures(first: Case, second: Case) -> bool:
    """Returns whether two cases differ in their bookings at most."""
    return first is second or (first.parts == second.parts and replace(first, booked=second.booked) == second)


def _row_allows(before: Any, after: Any) -> bool:
    rules = _MAY_CHANGE[type(before)]
    names = Band._fields if isinstance(before, Band) else (field.name for field in fields(before))
    return all(rules.get(name, operator.eq)(getattr(before, name), getattr(after, name)) for name in names)


def _bookings_stay(before: Case, after: Case) -> bool:
    """Further bookings only restrict the plan, unless they are late: no other trip can arrive late."""
    routes_count = any(truck.km_cost for truck in before.trucks)
    old, new = (
        Counter((trip.days_late, trip.identity(), trip.route if routes_count else ()) for trip in case.booked)
        for case in (before, after)
    )
    return not old - new and not any(days_late for days_late, _, _ in new - old)


def _anything(before: object, after: object) -> bool:
    return True


def _may_rise(before: float, after: float) -> bool:
    return after >= before


def _limit_may_fall(before: float | None, after: float | None) -> bool:
    return before is None or (after is not None and after <= before)


def _same_rows(before: Sequence[Any], after: Sequence[Any]) -> bool:
    return before == after or (len(before) == len(after) and all(map(_row_allows, before, after)))


def _trucks_may_go(before: Sequence[Truck], after: Sequence[Truck]) -> bool:
    known = {truck.name: truck for truck in before}
    return all(truck.name in known and _row_allows(known[truck.name], truck) for truck in after)


def _days_may_be_added(before: Sequence[object], after: Sequence[object]) -> bool:
    return set(before) <= set(after)


_MAY_CHANGE: dict[type, dict[str, Callable[[Any, Any], bool]]] = {
    Case: {
        **dict.fromkeys(["name", "notes", "repairs", "answers", "first_trip", "date_calendar"], _anything),
        **dict.fromkeys(["parts", "sources", "tariffs"], _same_rows),
        "booked": _anything,  # `_bookings_stay` judges these
        "trucks": _trucks_may_go,
        "no_pickup": _days_may_be_added,
        "max_pickups": _limit_may_fall,
    },
    Part: {
        "description": _anything,
        "plant_capacity": _limit_may_fall,
        **dict.fromkeys(["holding_cost", "plant_holding_cost", "safety_stock", "min_final_stock"], _may_rise),
    },
    Source: {"capacity": _limit_may_fall},
    Truck: {
        "co2_kg": _anything,
        **dict.fromkeys(["cost", "stop_cost", "km_cost"], _may_rise),
        **dict.fromkeys(["max_weight_kg", "max_volume_m3", "max_per_day", "max_stops"], _limit_may_fall),
    },
    Band: dict.fromkeys(["price", "per_100kg"], _may_rise),
}

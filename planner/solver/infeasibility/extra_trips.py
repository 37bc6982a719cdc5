"""The trips that must be allowed, beyond the limits, for the goods to travel in whole packs."""

from __future__ import annotations

import time

import numpy as np

from planner.model.arrays import Floats
from planner.model.dates import day_name
from planner.model.problems import Problem
from planner.model.text import amount, listed
from planner.solver.core.residual_case import ResidualCase
from planner.solver.infeasibility.cause import OPEN_ENDING, Cause, Change
from planner.solver.infeasibility.check_capacity import overload_text, overloads
from planner.solver.infeasibility.check_cycle import CYCLE_REMEDY, CYCLE_RULE
from planner.solver.infeasibility.extra_trips_greedy import load_late
from planner.solver.infeasibility.extra_trips_mip import fewest_extra_trips

_LEVELLING_ROUNDS = 4
_TRIMMING_SECONDS = 2  # for making a remedy smaller, when there is nothing left to prove


def truck_causes(leeway: ResidualCase, seconds: float, certain: bool = False) -> list[Cause] | None:
    """At most one cause, whose remedy is known to be enough. None if no loading was found in time.

    The stock rules must be sound. `certain` says that the limits are already known to be too low.
    """
    case, deadline = leeway.case, time.monotonic() + seconds
    certain = certain or bool(overloads(leeway))
    if case.ending == "cycle" and certain and _open_ending_is_enough(leeway, deadline - seconds / 2):
        return [_cycle_cause(leeway, proved=True)]
    open_still_to_try = case.ending == "cycle" and not certain
    trips, proved = _trips_needed(leeway, deadline - seconds / 3 * open_still_to_try, certain)
    if trips is None:
        return None
    if not _excess(leeway, trips):
        return []
    if open_still_to_try and _open_ending_is_enough(leeway, deadline):
        return [_cycle_cause(leeway, proved)]
    return [_limits_cause(leeway, trips, proved)]


def _trips_needed(leeway: ResidualCase, deadline: float, certain: bool = False) -> tuple[Floats | None, bool]:
    """Further trips by truck type and day that carry everything, and whether the limits are proved too low."""
    trips = _levelled_trips(leeway, deadline)
    if trips is None or _excess(leeway, trips) <= certain:
        return trips, certain
    if certain:
        deadline = min(deadline, time.monotonic() + _TRIMMING_SECONDS)
    fewer, proved = fewest_extra_trips(leeway, trips, deadline)
    if fewer is not None and _excess(leeway, fewer) < _excess(leeway, trips):
        trips = fewer
    return trips, certain or proved


def _levelled_trips(leeway: ResidualCase, deadline: float) -> Floats | None:
    """Loading from the last day back heaps extra trips on the first days. A higher max_per_day can spread them."""
    granted, best = np.zeros(len(leeway.trucks_left)), None
    open_days = max(np.count_nonzero(leeway.docks_left), 1)
    for _ in range(_LEVELLING_ROUNDS):
        trips = load_late(leeway, granted, deadline)
        if trips is None:
            break
        if best is None or _excess(leeway, trips) < _excess(leeway, best):
            best = trips
        heaped = np.maximum(trips - leeway.trucks_left - granted[:, None], 0)
        if not heaped.any():
            break
        granted = granted + np.ceil(heaped.sum(axis=1) / open_days)
    return best


def _open_ending_is_enough(leeway: ResidualCase, deadline: float) -> bool:
    without_cycle = ResidualCase(leeway.case, "open")
    if overloads(without_cycle):
        return False
    trips, _ = _trips_needed(without_cycle, deadline)
    return trips is not None and not _excess(without_cycle, trips)


def _beyond_limits(leeway: ResidualCase, trips: Floats) -> tuple[Floats, Floats]:
    """By how much each type's max_per_day, and each day's max_trucks, is exceeded."""
    return (trips - leeway.trucks_left).max(axis=1, initial=0), np.maximum(trips.sum(axis=0) - leeway.docks_left, 0)


def _excess(leeway: ResidualCase, trips: Floats) -> float:
    return sum(float(extra.sum()) for extra in _beyond_limits(leeway, trips))


def _cycle_cause(leeway: ResidualCase, proved: bool) -> Cause:
    found = overloads(leeway)
    carry = "cannot carry" if proved else "may be too few to carry"
    fault = overload_text(leeway, found[0]) if found else f"The trucks allowed {carry} all that in whole packs."
    day = found[0].last + 1 if found else None
    return Cause(Problem(f"{CYCLE_RULE} {fault} {CYCLE_REMEDY}", day=day), (OPEN_ENDING,), proved=proved)


def _limits_cause(leeway: ResidualCase, trips: Floats, certain: bool) -> Cause:
    case, data = leeway.case, leeway.case.arrays
    by_type, by_day = _beyond_limits(leeway, trips)
    kinds, changes, steps = np.flatnonzero(by_type).tolist(), [], []
    for kind in kinds:
        old, new = int(data.max_per_day[kind]), int(data.max_per_day[kind] + by_type[kind])
        changes.append(Change("trucks", kind, "max_per_day", new))
        steps.append(f"the max_per_day of {case.trucks[kind].name} from {amount(old)} to {amount(new)}")
    days = []
    for column in np.flatnonzero(by_day).tolist():
        old, new = int(data.max_trucks[column]), int(data.max_trucks[column] + by_day[column])
        changes.append(Change("calendar", column + 1, value=new))
        days.append(f"on {day_name(case, column + 1)} from {amount(old)} to {amount(new)}")
    if days:
        steps.append(f"the Calendar's max_trucks {listed(days, len(days))}")
    truck = case.trucks[kinds[0]].name if len(kinds) == 1 else None
    fault, day = _fault(leeway, int(((by_day > 0) | (trips > leeway.trucks_left).any(axis=0)).argmax()) + 1, certain)
    return Cause(
        Problem(f"{fault} Raise {', and '.join(steps)}.", truck=truck, day=day), tuple(changes), proved=certain
    )


def _fault(leeway: ResidualCase, busy_day: int, certain: bool) -> tuple[str, int]:
    """What is wrong, and the day that it concerns."""
    case = leeway.case
    if found := overloads(leeway):
        return " ".join(overload_text(leeway, overload) for overload in found), found[0].last + 1
    names = listed([case.parts[index].name for index in np.flatnonzero(leeway.least[:, -1])])
    if certain:
        text = f"Too few trucks around {day_name(case, busy_day)}: whole packs of {names} do not fit those allowed."
    else:
        text = f"There may also be too few trucks: no way was found in time to fit {names} into those allowed."
    return text, busy_day

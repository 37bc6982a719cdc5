"""The trips that must be allowed, beyond the limits, for the goods to travel in whole packs."""

from __future__ import annotations

import numpy as np

from planner.model.arrays import Floats
from planner.model.case import Case
from planner.model.dates import day_name
from planner.model.text import listed
from planner.solver.clock import Clock
from planner.solver.diagnosis.cargo import Cargo, cargo_of, stops_are_limited
from planner.solver.diagnosis.cause import OPEN_ENDING, Cause, told
from planner.solver.diagnosis.check_capacity import beyond_limits, more_trucks, overload_text, overloads
from planner.solver.diagnosis.check_cycle import CYCLE_REMEDY, CYCLE_RULE
from planner.solver.diagnosis.fewest_trips import fewest_extra_trips
from planner.solver.diagnosis.load_late import load_late
from planner.solver.diagnosis.residual_case import ResidualCase

_LEVELLING_ROUNDS = 4
_TRIMMING_SECONDS = 2  # for making a remedy smaller, when there is nothing left to prove
_SHARE_FOR_OPEN_ENDING = 1 / 3  # of the time


def truck_causes(residual: ResidualCase, seconds: float, certain: bool = False) -> list[Cause] | None:
    """At most one cause, whose changes are known to be enough. None if no loading was found in time.

    The stock rules must be sound. `certain` says that the limits are already known to be too low.
    """
    clock, in_cycle = Clock(seconds), residual.case.ending == "cycle"
    certain = certain or bool(overloads(residual))
    trips, proved = _trips_needed(residual, Clock(seconds * (1 - _SHARE_FOR_OPEN_ENDING * in_cycle)), certain)
    if trips is not None and not _excess(residual, trips):
        return []
    cycle_at_fault = in_cycle and _open_ending_is_enough(residual.case, clock)
    if trips is not None:
        return [_limits_cause(residual, trips, proved, cycle_at_fault)]
    fault = f"{CYCLE_RULE} The trucks allowed {'cannot' if proved else 'may be too few to'} carry all that."
    return [Cause(told(fault, CYCLE_REMEDY), (OPEN_ENDING,), proved=proved)] if cycle_at_fault else None


def _trips_needed(residual: ResidualCase, clock: Clock, certain: bool = False) -> tuple[Floats | None, bool]:
    """Further trips by truck type and day that carry everything, and whether the limits are proved too low."""
    cargo = cargo_of(residual)
    trips = None if cargo is None else _levelled_trips(cargo, clock)
    if trips is None or _excess(residual, trips) <= certain:
        return trips, certain
    if residual.case.by_floor or stops_are_limited(residual.case):
        return trips, certain
    fewer, proved = fewest_extra_trips(residual, trips, Clock(min(clock.left, _TRIMMING_SECONDS)) if certain else clock)
    if fewer is not None and _excess(residual, fewer) < _excess(residual, trips):
        trips = fewer
    return trips, certain or proved


def _levelled_trips(cargo: Cargo, clock: Clock) -> Floats | None:
    """Loading from the last day back heaps extra trips on the first days. A higher max_per_day can spread them."""
    residual = cargo.residual
    granted, best = np.zeros(len(residual.trucks_left)), None
    open_days = max(np.count_nonzero(residual.docks_left), 1)
    for _ in range(_LEVELLING_ROUNDS):
        trips = load_late(cargo, granted, clock)
        if trips is None:
            break
        if best is None or _excess(residual, trips) < _excess(residual, best):
            best = trips
        heaped = np.maximum(trips - residual.trucks_left - granted[:, None], 0)
        if not heaped.any():
            break
        granted = granted + np.ceil(heaped.sum(axis=1) / open_days)
    return best


def _open_ending_is_enough(case: Case, clock: Clock) -> bool:
    without_cycle = ResidualCase(case, "open")
    if overloads(without_cycle):
        return False
    trips, _ = _trips_needed(without_cycle, clock)
    return trips is not None and not _excess(without_cycle, trips)


def _excess(residual: ResidualCase, trips: Floats) -> float:
    """By how much the limits must rise, all together."""
    by_type, by_day = beyond_limits(residual, trips)
    return float(by_type.max(axis=1).sum() + by_day.sum())


def _limits_cause(residual: ResidualCase, trips: Floats, certain: bool, cycle_at_fault: bool) -> Cause:
    remedy, changes = more_trucks(residual, trips)
    by_type, by_day = beyond_limits(residual, trips)
    kinds = np.flatnonzero(by_type.any(axis=1))
    fault, day = _fault(residual, int((by_day + by_type.sum(axis=0) > 0).argmax()) + 1, certain)
    if cycle_at_fault:
        fault, remedy = f"{CYCLE_RULE} {fault}", f"{remedy} Or: {CYCLE_REMEDY}"
    truck = residual.case.trucks[kinds[0]].name if len(kinds) == 1 else None
    return Cause(told(fault, remedy, truck=truck, day=day), changes, proved=certain)


def _fault(residual: ResidualCase, busy_day: int, certain: bool) -> tuple[str, int]:
    """What is wrong, and the day that it concerns."""
    case = residual.case
    if found := overloads(residual):
        return " ".join(overload_text(residual, overload) for overload in found), found[0].last + 1
    names = listed([case.parts[index].name for index in np.flatnonzero(residual.least[:, -1])])
    trucks = "on the floors of those allowed" if case.by_floor else "into those allowed"
    trucks += ", with the stops that each may make (max_stops)" * stops_are_limited(case)
    if certain:
        text = f"Too few trucks around {day_name(case, busy_day)}: whole packs of {names} do not fit {trucks}."
    else:
        text = f"There may also be too few trucks: no way was found in time to fit {names} {trucks}."
    return text, busy_day

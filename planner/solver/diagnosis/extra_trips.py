"""Finds the trips that must be allowed, beyond the limits, for the goods to travel in whole packs."""

from __future__ import annotations

import numpy as np

from planner.model.case import Case
from planner.model.dates import day_name
from planner.model.text import listed
from planner.solver.clock import Clock
from planner.solver.diagnosis.cargo import Cargo, cargo_of, needs_suppliers, stops_are_limited
from planner.solver.diagnosis.cause import CYCLE_REMEDY, CYCLE_RULE, OPEN_ENDING, Cause, Change, told
from planner.solver.diagnosis.check_capacity import beyond_limits, more_trucks, overload_text, overloads
from planner.solver.diagnosis.fewest_trips import fewest_extra_trips
from planner.solver.diagnosis.load_late import Fleet, load_late
from planner.solver.instance.residual_case import ResidualCase

_LEVELLING_ROUNDS = 4
_TRIMMING_SECONDS = 2  # for making a remedy smaller, when there is nothing left to prove
_SHARE_FOR_OPEN_ENDING = 1 / 3  # of the time


def truck_causes(residual: ResidualCase, seconds: float, certain: bool = False) -> list[Cause] | None:
    """Returns at most one cause, whose changes are known to be enough. None if no loading was found in time.

    The stock rules must be sound. `certain` says that the limits are already known to be too low.
    """
    clock, in_cycle = Clock(seconds), residual.case.ending == "cycle"
    certain = certain or bool(overloads(residual))
    fleet, proved = _fleet_needed(residual, Clock(seconds * (1 - _SHARE_FOR_OPEN_ENDING * in_cycle)), certain)
    if fleet is not None and not _excess(residual, fleet):
        return []
    cycle_at_fault = in_cycle and _open_ending_is_enough(residual.case, clock)
    if fleet is not None:
        return [_limits_cause(residual, fleet, proved, cycle_at_fault)]
    fault = f"{CYCLE_RULE} The available trucks {'cannot' if proved else 'may be too few to'} carry that much."
    return [Cause(told(fault, CYCLE_REMEDY), (OPEN_ENDING,), proved=proved)] if cycle_at_fault else None


def _fleet_needed(residual: ResidualCase, clock: Clock, certain: bool = False) -> tuple[Fleet | None, bool]:
    """Returns a fleet that carries everything, and whether the limits are proved too low."""
    cargo = cargo_of(residual)
    fleet = None if cargo is None else _levelled_fleet(cargo, clock)
    if fleet is None or _excess(residual, fleet) <= certain or needs_suppliers(residual):
        return fleet, certain
    clock = Clock(min(clock.left, _TRIMMING_SECONDS)) if certain else clock
    fewer, proved = fewest_extra_trips(residual, fleet.trips, clock)
    if fewer is not None and _excess(residual, Fleet(fewer)) < _excess(residual, fleet):
        fleet = Fleet(fewer)
    return fleet, certain or proved


def _levelled_fleet(cargo: Cargo, clock: Clock) -> Fleet | None:
    """Loading from the last day back puts the extra trips on the first days. A higher max_per_day can spread them."""
    residual, fleets = cargo.residual, list[Fleet]()
    granted, open_days = np.zeros(len(residual.trucks_left)), max(np.count_nonzero(residual.docks_left), 1)
    while len(fleets) < _LEVELLING_ROUNDS and (fleet := load_late(cargo, granted, clock)):
        fleets.append(fleet)
        beyond = np.maximum(fleet.trips - residual.trucks_left - granted[:, None], 0)
        if not beyond.any():
            break
        granted = granted + np.ceil(beyond.sum(axis=1) / open_days)
    return min(fleets, key=lambda fleet: _excess(residual, fleet), default=None)


def _open_ending_is_enough(case: Case, clock: Clock) -> bool:
    without_cycle = ResidualCase(case, "open")
    fleet = None if overloads(without_cycle) else _fleet_needed(without_cycle, clock)[0]
    return fleet is not None and not _excess(without_cycle, fleet)


def _excess(residual: ResidualCase, fleet: Fleet) -> float:
    """Returns by how much the limits must rise, all together."""
    by_type, by_day = beyond_limits(residual, fleet.trips)
    return float(by_type.max(axis=1).sum() + by_day.sum() + fleet.more_pickups)


def _limits_cause(residual: ResidualCase, fleet: Fleet, certain: bool, cycle_at_fault: bool) -> Cause:
    case, (by_type, by_day) = residual.case, beyond_limits(residual, fleet.trips)
    is_busy, kinds = by_day + by_type.sum(axis=0) > 0, np.flatnonzero(by_type.any(axis=1))
    remedy, changes = more_trucks(residual, fleet.trips) if is_busy.any() else ("", ())
    if fleet.more_pickups and case.max_pickups is not None:
        pickups = case.max_pickups + fleet.more_pickups
        remedy = f"{remedy} Raise max_pickups in Settings from {case.max_pickups} to {pickups}.".strip()
        changes += (Change("settings", column="max_pickups", value=pickups),)
    fault, day = _fault(residual, int(is_busy.argmax()) + 1 if is_busy.any() else None, certain)
    if cycle_at_fault:
        fault, remedy = f"{CYCLE_RULE} {fault}", f"{remedy} Or: {CYCLE_REMEDY}"
    truck = case.trucks[kinds[0]].name if len(kinds) == 1 else None
    return Cause(told(fault, remedy, truck=truck, day=day), changes, proved=certain)


def _fault(residual: ResidualCase, busy_day: int | None, certain: bool) -> tuple[str, int | None]:
    """Returns what is wrong, and the day that it concerns."""
    case = residual.case
    if found := overloads(residual):
        return " ".join(overload_text(residual, overload) for overload in found), found[0].last + 1
    names = listed([case.parts[index].name for index in np.flatnonzero(residual.least[:, -1])])
    rules = ["max_stops"] * stops_are_limited(case) + ["max_pickups"] * (case.max_pickups is not None)
    trucks = f"{'on the floors of' if case.by_floor else 'into'} the available trucks"
    trucks += f" within {listed(rules)}" * bool(rules)
    if not certain:
        return f"There may also be too few trucks: no way was found in time to fit {names} {trucks}.", busy_day
    result = f"Too few trucks around {day_name(case, busy_day)}" if busy_day else "Too few pick-ups are allowed"
    return f"{result}: whole packs of {names} do not fit {trucks}.", busy_day

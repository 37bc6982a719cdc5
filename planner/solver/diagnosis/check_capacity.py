"""Finds runs of days in which more must travel, by weight or by volume, than the available trucks can carry."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Flags, Floats
from planner.model.dates import day_name
from planner.model.limits import LOAD_TOLERANCE
from planner.model.problems import Problem
from planner.model.text import MOST_NAMED, amount, counted, listed
from planner.solver.diagnosis.cause import CYCLE_REMEDY, Change, days_text, told
from planner.solver.instance.residual_case import ResidualCase
from planner.solver.tolerances import ROUNDING

_UNITS = ("kg", "m³")
_MOST_DAYS_NAMED = 4
_RANKING_DECIMALS = 6  # of a truck, so that rounding does not choose between equal overloads


class Overload(NamedTuple):
    """Columns of the first and last day, and 0 for weight or 1 for volume. They are days of departure or of arrival."""

    first: int
    last: int
    measure: int
    load: float
    room: float
    by_arrival: bool


def overloaded_days(residual: ResidualCase) -> tuple[Problem, ...]:
    """Returns a problem for each overload, with the fewest trips that are missing. More may be needed."""
    case, problems = residual.case, []
    found = overloads(residual)
    cycle_at_fault = bool(found) and case.ending == "cycle" and not overloads(ResidualCase(case, "open"))
    for overload in found:
        in_time = case.arrays.days_on_road <= (overload.last if overload.by_arrival else case.span)
        largest = int((residual.truck_room[:, overload.measure] * in_time).argmax())
        trips = math.ceil((overload.load - overload.room) / residual.truck_room[largest, overload.measure])
        size = f" of {case.trucks[largest].name}, or more of a smaller type" if len(case.trucks) > 1 else ""
        remedy = f"Allow at least {counted(trips, 'more trip')}{size}, {_limits_text(residual)}."
        remedy = f"{CYCLE_REMEDY} Or: {remedy}" if cycle_at_fault else remedy
        problems.append(told(overload_text(residual, overload), remedy, day=overload.last + 1))
    return (*problems, *affected_parts(residual, found)) if found else ()


def overloads(residual: ResidualCase) -> list[Overload]:
    """Returns the worst runs of days that do not overlap, in order of day."""
    found = _overloads(residual, _daily_room(residual, True).T, False)
    if found or len(residual.road_days) < 2:
        return found
    by_speed = np.array([_daily_room(residual, kinds) for kinds in residual.of_speed])
    return _overloads(residual, residual.on_arrival_days(by_speed).sum(axis=0).T, True)


def _overloads(residual: ResidualCase, room: Floats, by_arrival: bool) -> list[Overload]:
    largest = np.maximum(residual.truck_room.max(axis=0, initial=0), ROUNDING)
    candidates = []
    for first in np.flatnonzero(np.isfinite(room[:, 0])).tolist():
        rooms = np.cumsum(room[first:], axis=0)
        rooms = rooms[np.isfinite(rooms[:, 0])]
        loads = _forced(residual, first, first + len(rooms) - 1, by_arrival).T @ residual.pack_load
        for offset, measure in np.argwhere(loads > rooms * (1 + ROUNDING)).tolist():  # sums must not undo an exact fit
            load, limit = float(loads[offset, measure]), float(rooms[offset, measure])
            lacking = round((load - limit) / largest[measure], _RANKING_DECIMALS)
            candidates.append((-lacking, offset, Overload(first, first + offset, measure, load, limit, by_arrival)))
    chosen: list[Overload] = []
    for *_, overload in sorted(candidates):
        if all(overload.last < other.first or other.last < overload.first for other in chosen):
            chosen.append(overload)
    return sorted(chosen)


def overload_text(residual: ResidualCase, overload: Overload) -> str:
    """Returns what must travel on those days, and what the trucks can carry."""
    case, unit = residual.case, _UNITS[overload.measure]
    packs = _forced(residual, overload.first, overload.last, overload.by_arrival)[:, -1]
    by_part = packs * residual.pack_load[:, overload.measure]
    names = [case.parts[index].name for index in np.argsort(-by_part, kind="stable") if by_part[index] > 0]
    room = overload.room / (1 + LOAD_TOLERANCE)
    travel = ("arrive" if overload.by_arrival else "leave") + " in addition to the booked trips" * bool(case.booked)
    return (
        f"Too few trucks {days_text(case, overload.first + 1, overload.last + 1)}: {amount(overload.load)} {unit} of "
        f"{listed(names)} must {travel}, and the available trucks carry {amount(room)} {unit}."
    )


def affected_parts(residual: ResidualCase, found: list[Overload]) -> tuple[Problem, ...]:
    """Returns a line for each part that lacks trucks, heaviest first, where one sentence cannot name them all."""
    parts = residual.case.parts
    runs = [(one.first, one.last, one.by_arrival) for one in found] or [(0, residual.case.days - 1, False)]
    packs = np.sum([_forced(residual, *run)[:, -1] for run in runs], axis=0)
    if np.count_nonzero(packs) <= MOST_NAMED:
        return ()
    when = "on those days" if found else "in all"
    order = np.argsort(-packs * residual.pack_load[:, 0], kind="stable")
    units = [(parts[index].name, packs[index] * parts[index].pack_size) for index in order if packs[index]]
    return tuple(
        Problem(f"{name} is affected: at least {amount(count)} must travel {when}.", part=name) for name, count in units
    )


def beyond_limits(residual: ResidualCase, trips: Floats) -> tuple[Floats, Floats]:
    """Returns the trips beyond max_per_day, by type and day, and those beyond max_trucks, by day."""
    return np.maximum(trips - residual.trucks_left, 0), np.maximum(trips.sum(axis=0) - residual.docks_left, 0)


def more_trucks(residual: ResidualCase, trips: Floats, days: Flags | bool = True) -> tuple[str, tuple[Change, ...]]:
    """Returns the remedy that allows these further trips, by type and day: first the trucks to send, then the limits.

    It may be for only some `days`. A max_per_day is raised for them all even so, since it has one figure.
    """
    case, data = residual.case, residual.case.arrays
    by_type, by_day = beyond_limits(residual, trips)
    changes, steps, docks = [], [], []
    for kind in np.flatnonzero((by_type * days).any(axis=1)).tolist():
        old, new = int(data.max_per_day[kind]), int(data.max_per_day[kind] + by_type[kind].max())
        changes.append(Change("trucks", kind, "max_per_day", new))
        steps.append(f"the max_per_day of {case.trucks[kind].name} from {amount(old)} to {amount(new)}")
    for column in np.flatnonzero(by_day * days).tolist():
        old, new = int(data.max_trucks[column]), int(data.max_trucks[column] + by_day[column])
        changes.append(Change("calendar", column + 1, value=new))
        docks.append(f"on {day_name(case, column + 1)} from {amount(old)} to {amount(new)}")
    if docks:
        steps.append(f"the Calendar's max_trucks {listed(docks, len(docks))}")
    extra = np.maximum(by_type.sum(axis=0), by_day) * days
    sent = [f"{counted(int(more), 'more truck')} on {day_name(case, day)}" for day, more in enumerate(extra, 1) if more]
    if len(sent) > _MOST_DAYS_NAMED:
        sent = [f"up to {counted(int(extra.max()), 'more truck')} a day, on {len(sent)} days"]
    return f"Send {listed(sent)}. Raise {', and '.join(steps)}.", tuple(changes)


def _forced(residual: ResidualCase, first: int, last: int, by_arrival: bool) -> Floats:
    """Returns the packs of each part that must travel from the first day to each day up to the last."""
    totals = residual.arrivals if by_arrival else residual
    return np.maximum(totals.least[:, first : last + 1] - (totals.most[:, first - 1, None] if first else 0), 0)


def _daily_room(residual: ResidualCase, kinds: Flags | bool) -> Floats:
    """Returns the most that free trucks of these types carry, by measure and day. The largest get the docks first."""
    room = np.zeros((2, residual.case.days))
    free = np.where((residual.in_time.T & kinds & residual.source_fits.any(axis=0)).T, residual.trucks_left, 0)
    for measure in 0, 1:
        docks = residual.docks_left.copy()
        for kind in np.argsort(-residual.truck_room[:, measure]):
            endless = np.isinf(trips := np.minimum(docks, free[kind]))
            trips[endless] = 0
            room[measure] += np.where(endless, np.inf, trips * residual.truck_room[kind, measure])
            docks -= trips
    return room


def _limits_text(residual: ResidualCase) -> str:
    data = residual.case.arrays
    limits = ["max_per_day on the Trucks sheet"] * bool(np.isfinite(data.max_per_day).any())
    has_docks = np.isfinite(data.max_trucks[data.max_trucks > 0]).any()
    return "with " + " and ".join(limits + ["max_trucks on the Calendar sheet"] * bool(has_docks or not limits))

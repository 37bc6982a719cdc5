"""Runs of days in which more must leave, by weight or by volume, than the trucks allowed can carry."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Flags, Floats
from planner.model.dates import day_name
from planner.model.limits import LOAD_TOLERANCE
from planner.model.problems import Problem
from planner.model.text import MOST_NAMED, amount, counted, listed
from planner.solver.diagnosis.cause import Change, days_text, told
from planner.solver.diagnosis.residual_case import ResidualCase
from planner.solver.tolerances import ROUNDING

_UNITS = ("kg", "m³")
_MOST_DAYS_NAMED = 4
_RANKING_DECIMALS = 6  # of a truck, so that rounding does not choose between equal overloads


class Overload(NamedTuple):
    """Columns of the first and last day, and 0 for weight or 1 for volume."""

    first: int
    last: int
    measure: int
    load: float
    room: float


def overloaded_days(residual: ResidualCase) -> tuple[Problem, ...]:
    """Weight and volume alone give the least that is lacking. What is enough in whole packs takes a search."""
    case, problems = residual.case, []
    found = overloads(residual)
    cycle_at_fault = bool(found) and case.ending == "cycle" and not overloads(ResidualCase(case, "open"))
    for overload in found:
        largest = int(residual.truck_room[:, overload.measure].argmax())
        trips = math.ceil((overload.load - overload.room) / residual.truck_room[largest, overload.measure])
        size = f" of {case.trucks[largest].name}, or more of a smaller type" if len(case.trucks) > 1 else ""
        remedy = f"llow at least {counted(trips, 'more trip')}{size}, {_limits_text(residual, overload)}."
        remedy = f"Set the ending to 'open', so that less must leave, or a{remedy}" if cycle_at_fault else f"A{remedy}"
        problems.append(told(overload_text(residual, overload), remedy, day=overload.last + 1))
    return (*problems, *affected_parts(residual, found)) if found else ()


def overloads(residual: ResidualCase) -> list[Overload]:
    """The worst runs of days that do not overlap, in order of day."""
    room = np.column_stack([_daily_room(residual, measure) for measure in (0, 1)])
    largest = np.maximum(residual.truck_room.max(axis=0, initial=0), ROUNDING)
    candidates = []
    for first in np.flatnonzero(np.isfinite(room[:, 0])).tolist():
        rooms = np.cumsum(room[first:], axis=0)
        rooms = rooms[np.isfinite(rooms[:, 0])]
        loads = _forced(residual, first, first + len(rooms) - 1).T @ residual.pack_load
        for offset, measure in np.argwhere(loads > rooms * (1 + ROUNDING)).tolist():  # sums must not undo an exact fit
            load, limit = float(loads[offset, measure]), float(rooms[offset, measure])
            lacking = round((load - limit) / largest[measure], _RANKING_DECIMALS)
            candidates.append((-lacking, offset, Overload(first, first + offset, measure, load, limit)))
    chosen: list[Overload] = []
    for *_, overload in sorted(candidates):
        if all(overload.last < other.first or other.last < overload.first for other in chosen):
            chosen.append(overload)
    return sorted(chosen)


def overload_text(residual: ResidualCase, overload: Overload) -> str:
    """What must leave on those days, against what the trucks carry."""
    case, unit = residual.case, _UNITS[overload.measure]
    by_part = _forced(residual, overload.first, overload.last)[:, -1] * residual.pack_load[:, overload.measure]
    names = [case.parts[index].name for index in np.argsort(-by_part, kind="stable") if by_part[index] > 0]
    room = overload.room / (1 + LOAD_TOLERANCE)
    besides = " besides the booked trips" if residual.booked_trips[:, overload.first : overload.last + 1].any() else ""
    return (
        f"Too few trucks {days_text(case, overload.first + 1, overload.last + 1)}: {amount(overload.load)} {unit} of "
        f"{listed(names)} must leave{besides}, and the trucks allowed carry {amount(room)} {unit}."
    )


def affected_parts(residual: ResidualCase, found: list[Overload]) -> tuple[Problem, ...]:
    """A line for each part for which trucks are too few, heaviest first, where one sentence cannot name them all."""
    parts = residual.case.parts
    runs = [(overload.first, overload.last) for overload in found] or [(0, residual.case.days - 1)]
    packs = np.sum([_forced(residual, first, last)[:, -1] for first, last in runs], axis=0)
    if np.count_nonzero(packs) <= MOST_NAMED:
        return ()
    when = "on those days" if found else "in all"
    order = np.argsort(-packs * residual.pack_load[:, 0], kind="stable")
    units = [(parts[index].name, packs[index] * parts[index].pack_size) for index in order if packs[index]]
    return tuple(
        Problem(f"{name} is affected: at least {amount(count)} must leave {when}.", part=name) for name, count in units
    )


def beyond_limits(residual: ResidualCase, trips: Floats) -> tuple[Floats, Floats]:
    """The trips beyond max_per_day, by type and day, and those beyond max_trucks, by day."""
    return np.maximum(trips - residual.trucks_left, 0), np.maximum(trips.sum(axis=0) - residual.docks_left, 0)


def more_trucks(residual: ResidualCase, trips: Floats, days: Flags | bool = True) -> tuple[str, tuple[Change, ...]]:
    """The remedy that allows these further trips, by type and day: first the trucks to send, then the limits.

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


def _forced(residual: ResidualCase, first: int, last: int) -> Floats:
    """The packs of each part that must leave from the first day to each day up to the last."""
    before = residual.most[:, first - 1, None] if first else 0
    return np.maximum(residual.least[:, first : last + 1] - before, 0)


def _daily_room(residual: ResidualCase, measure: int) -> Floats:
    """The most that each day's free trucks carry, the largest taking the dock slots first."""
    room, docks = np.zeros(residual.case.days), residual.docks_left.copy()
    for kind in np.argsort(-residual.truck_room[:, measure]):
        trips = np.minimum(docks, residual.trucks_left[kind])
        endless = np.isinf(trips)
        trips[endless] = 0
        room += np.where(endless, np.inf, trips * residual.truck_room[kind, measure])
        docks -= trips
    return room


def _limits_text(residual: ResidualCase, overload: Overload) -> str:
    days = slice(overload.first, overload.last + 1)
    docks = residual.docks_left[days][residual.case.arrays.max_trucks[days] > 0]
    limits = ["max_per_day on the Trucks sheet"] * bool(np.isfinite(residual.case.arrays.max_per_day).any())
    limits += ["max_trucks on the Calendar sheet"] * bool(np.isfinite(docks).any() or not limits)
    return f"with {' and '.join(limits)}"

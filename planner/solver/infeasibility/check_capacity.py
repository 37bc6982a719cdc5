"""Runs of days in which more must leave, by weight or by volume, than the trucks allowed can carry."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats
from planner.model.limits import LOAD_TOLERANCE
from planner.model.problems import Problem
from planner.model.text import MOST_NAMED, amount, counted, listed
from planner.solver.core.residual_case import ResidualCase
from planner.solver.infeasibility.cause import days_text

_UNITS = ("kg", "m³")
_ROUNDING = 1 + 1e-12  # sums over many parts must not turn an exact fit into an overload


class Overload(NamedTuple):
    """Columns of the first and last day, and 0 for weight or 1 for volume."""

    first: int
    last: int
    measure: int
    load: float
    room: float


def overloaded_days(leeway: ResidualCase) -> tuple[Problem, ...]:
    """Weight and volume alone give the least that is lacking. What is enough in whole packs takes a search."""
    case, problems = leeway.case, []
    found = overloads(leeway)
    cycle_at_fault = bool(found) and case.ending == "cycle" and not overloads(ResidualCase(case, "open"))
    for overload in found:
        largest = int(leeway.truck_room[:, overload.measure].argmax())
        trips = math.ceil((overload.load - overload.room) / leeway.truck_room[largest, overload.measure])
        size = f" of {case.trucks[largest].name}, or more of a smaller type" if len(case.trucks) > 1 else ""
        remedy = f"llow at least {counted(trips, 'more trip')}{size}, {_limits_text(leeway, overload)}."
        remedy = f"Set the ending to 'open', so that less must leave, or a{remedy}" if cycle_at_fault else f"A{remedy}"
        problems.append(Problem(f"{overload_text(leeway, overload)} {remedy}", day=overload.last + 1))
    return (*problems, *affected_parts(leeway, found)) if found else ()


def overloads(leeway: ResidualCase) -> list[Overload]:
    """The worst runs of days that do not overlap, in order of day."""
    room = np.column_stack([_daily_room(leeway, measure) for measure in (0, 1)])
    largest = np.maximum(leeway.truck_room.max(axis=0, initial=0), 1e-12)
    candidates = []
    for first in np.flatnonzero(np.isfinite(room[:, 0])).tolist():
        rooms = np.cumsum(room[first:], axis=0)
        rooms = rooms[np.isfinite(rooms[:, 0])]
        loads = _forced(leeway, first, first + len(rooms) - 1).T @ leeway.pack_load
        for offset, measure in np.argwhere(loads > rooms * _ROUNDING).tolist():
            load, limit = float(loads[offset, measure]), float(rooms[offset, measure])
            lacking = round((load - limit) / largest[measure], 6)
            candidates.append((-lacking, offset, Overload(first, first + offset, measure, load, limit)))
    chosen: list[Overload] = []
    for *_, overload in sorted(candidates):
        if all(overload.last < other.first or other.last < overload.first for other in chosen):
            chosen.append(overload)
    return sorted(chosen)


def overload_text(leeway: ResidualCase, overload: Overload) -> str:
    case, unit = leeway.case, _UNITS[overload.measure]
    by_part = _forced(leeway, overload.first, overload.last)[:, -1] * leeway.pack_load[:, overload.measure]
    names = [case.parts[index].name for index in np.argsort(-by_part, kind="stable") if by_part[index] > 0]
    room = overload.room / (1 + LOAD_TOLERANCE)
    besides = " besides the booked trips" if leeway.booked_trips[:, overload.first : overload.last + 1].any() else ""
    return (
        f"Too few trucks {days_text(case, overload.first + 1, overload.last + 1)}: {amount(overload.load)} {unit} of "
        f"{listed(names)} must leave{besides}, and the trucks allowed carry {amount(room)} {unit}."
    )


def affected_parts(leeway: ResidualCase, found: list[Overload]) -> tuple[Problem, ...]:
    """A line for each part for which trucks are too few, heaviest first, where one sentence cannot name them all."""
    parts = leeway.case.parts
    runs = [(overload.first, overload.last) for overload in found] or [(0, leeway.case.days - 1)]
    packs = np.sum([_forced(leeway, first, last)[:, -1] for first, last in runs], axis=0)
    if np.count_nonzero(packs) <= MOST_NAMED:
        return ()
    when = "on those days" if found else "in all"
    order = np.argsort(-packs * leeway.pack_load[:, 0], kind="stable")
    units = [(parts[index].name, packs[index] * parts[index].pack_size) for index in order if packs[index]]
    return tuple(
        Problem(f"{name} is affected: at least {amount(count)} must leave {when}.", part=name) for name, count in units
    )


def _forced(leeway: ResidualCase, first: int, last: int) -> Floats:
    """The packs of each part that must leave from the first day to each day up to the last."""
    before = leeway.most[:, first - 1, None] if first else 0
    return np.maximum(leeway.least[:, first : last + 1] - before, 0)


def _daily_room(leeway: ResidualCase, measure: int) -> Floats:
    """The most that each day's free trucks carry, the largest taking the dock slots first."""
    room, docks = np.zeros(leeway.case.days), leeway.docks_left.copy()
    for kind in np.argsort(-leeway.truck_room[:, measure]):
        trips = np.minimum(docks, leeway.trucks_left[kind])
        endless = np.isinf(trips)
        trips[endless] = 0
        room += np.where(endless, np.inf, trips * leeway.truck_room[kind, measure])
        docks -= trips
    return room


def _limits_text(leeway: ResidualCase, overload: Overload) -> str:
    days = slice(overload.first, overload.last + 1)
    docks = leeway.docks_left[days][leeway.case.arrays.max_trucks[days] > 0]
    limits = ["max_per_day on the Trucks sheet"] * bool(np.isfinite(leeway.case.arrays.max_per_day).any())
    limits += ["max_trucks on the Calendar sheet"] * bool(np.isfinite(docks).any() or not limits)
    return f"with {' and '.join(limits)}"

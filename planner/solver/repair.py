"""A small change to a copy of an impossible case, so that trucks can still leave today.

It changes what a planner can change today. Goods that do not exist are never added: a shortage is met from the safety
stock, and then by putting off the least demand. A truck is never loaded beyond its size.
"""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from planner.model.arrays import Floats
from planner.model.case import Case, Part
from planner.model.dates import day_name
from planner.model.limits import STOCK_TOLERANCE
from planner.model.problems import Problem
from planner.model.rules.stocks import plant_floor
from planner.model.shipment_windows import too_many_trips
from planner.model.text import amount, counted
from planner.solver.core.residual_case import ResidualCase
from planner.solver.infeasibility.cause import mended, whole_units
from planner.solver.infeasibility.check_bookings import broken_bookings
from planner.solver.infeasibility.check_packs import misfit_packs, stranded_parts
from planner.solver.infeasibility.check_stocks import first_breaches, plant_stock_with
from planner.solver.infeasibility.explain import stock_causes
from planner.solver.infeasibility.extra_trips import truck_causes
from planner.solver.search import search

_SECOND_OPINION_SECONDS = 5


def repair(case: Case, seconds: float) -> Case | None:
    """A copy that has a plan, with each change added to its `repairs`. None when no repair was found in time."""
    deadline = time.monotonic() + seconds
    draft = mended(case, broken_bookings(case))
    draft, repacked = _repack(draft)
    draft = mended(
        draft, misfit_packs(ResidualCase(draft, "open"))
    )  # brings trucks that are switched off back into service
    draft, put_off = _put_off_demand(draft)
    repaired = _with_enough_trucks(stock_causes(draft)[1], deadline)
    if repaired is None:
        return None
    changes = (*_released_bookings(case, repaired), *repacked, *put_off, *_raised_limits(case, repaired))
    return replace(repaired, repairs=case.repairs + changes)


def _with_enough_trucks(case: Case, deadline: float) -> Case | None:
    leeway = ResidualCase(case)
    if too_many_trips(case):
        return None
    causes = truck_causes(leeway, 0.6 * (deadline - time.monotonic()))
    if causes is not None and all(cause.proved for cause in causes):
        return mended(case, causes)
    # The heuristic packs trucks better, and may manage with those there are.
    seconds = min(_SECOND_OPINION_SECONDS, deadline - time.monotonic())
    if seconds > 0 and search(case, "heuristic", seconds).has_plan:
        return case
    return None if causes is None else mended(case, causes)


def _repack(case: Case) -> tuple[Case, list[Problem]]:
    """Splits packs that fit no truck. A part of which not even one unit fits is left out."""
    leeway = ResidualCase(case, "open")
    rooms = leeway.truck_room
    parts, changes, left_out = list(case.parts), [], set()
    for index in np.flatnonzero(stranded_parts(leeway) & ~leeway.fits.any(axis=1)).tolist():
        part = parts[index]
        unit = np.array([part.weight_kg, part.volume_m3])
        fitting = np.divide(rooms, unit, out=np.full(rooms.shape, np.inf), where=unit > 0).min(axis=1).max(initial=0)
        # A divisor, so that quantities that were whole packs still are.
        size = next((size for size in range(int(fitting), 0, -1) if part.pack_size % size == 0), None)
        if size:
            parts[index] = replace(part, pack_size=size)
            text = f"{part.name} travels in packs of {amount(size)}: a pack of {amount(part.pack_size)} fits no truck."
        else:
            parts[index] = replace(part, daily_demand=0.0, demand_by_day=None, safety_stock=0.0)
            left_out.add(part.name)
            text = f"{part.name} fits no truck, so its demand and production are left out. Arrange its own transport."
        changes.append(Problem(text, part=part.name))
    sources = [
        replace(source, daily_production=0.0, production_by_day=None) if source.part in left_out else source
        for source in case.sources
    ]
    return (replace(case, parts=tuple(parts), sources=tuple(sources)) if changes else case), changes


def _put_off_demand(case: Case) -> tuple[Case, list[Problem]]:
    leeway = ResidualCase(case, "open")
    lack = plant_floor(case) - plant_stock_with(leeway, leeway.supply)
    parts, changes = list(case.parts), []
    for index, column in first_breaches(lack):
        part, reachable = parts[index], lack[index, case.lead_time :]
        released = min(part.safety_stock, max(whole_units(reachable.max()), 0))
        if released:
            parts[index] = replace(part, safety_stock=part.safety_stock - released)
            reachable -= released
            text = f"The safety stock of {part.name} is lowered from {amount(part.safety_stock)} to "
            changes.append(Problem(f"{text}{amount(parts[index].safety_stock)}.", part=part.name, day=column + 1))
        if lack[index].max() > STOCK_TOLERANCE:
            demand = _later_demand(case, parts[index], case.arrays.demand[index], lack[index])
            parts[index] = replace(parts[index], demand_by_day=tuple(demand.tolist()))
            changes.append(_put_off_note(case, part, np.cumsum(case.arrays.demand[index] - demand)))
    return (replace(case, parts=tuple(parts)) if changes else case), changes


def _later_demand(case: Case, part: Part, demand: Floats, lack: Floats) -> Floats:
    """Each unit is used on the first working day that it can be, as far as the plant's store can hold a day's use."""
    ceiling = np.minimum.accumulate((np.cumsum(demand) - np.maximum(lack, 0))[::-1])[::-1]
    capacity = np.inf if part.plant_capacity is None else part.plant_capacity
    room = capacity - part.safety_stock - (part.pack_size - 1)
    later, used = np.zeros(len(demand)), 0.0
    for column, planned in enumerate(demand):
        most = planned if case.is_day_off(column + 1) else max(planned, room)
        later[column] = round(max(min(ceiling[column] - used, most), 0), 9)
        used += later[column]
    return later


def _put_off_note(case: Case, part: Part, backlog: Floats) -> Problem:
    late = np.flatnonzero(backlog > STOCK_TOLERANCE)
    first, last = int(late[0]) + 1, int(late[-1]) + 1
    if last == len(backlog):
        outcome = f"the plan ends with {amount(backlog[-1])} not yet made up"
    else:
        outcome = f"it is made up by {day_name(case, last + 1)}"
    text = f"Demand for {part.name} is put off from {day_name(case, first)}, by up to {amount(backlog.max())}"
    return Problem(f"{text}: {outcome}.", part=part.name, day=first)


def _released_bookings(case: Case, repaired: Case) -> Iterator[Problem]:
    kept = Counter((trip.label, trip) for trip in repaired.booked)
    for number, trip in enumerate(case.booked, 1):
        kept[trip.label, trip] -= 1
        if kept[trip.label, trip] < 0:
            name = f"Booked trip {trip.label or number} ({trip.truck} on {day_name(case, trip.day)})"
            yield Problem(f"{name} is released, and its goods are planned again.", truck=trip.truck, day=trip.day)


def _raised_limits(case: Case, repaired: Case) -> Iterator[Problem]:
    old, new = case.arrays, repaired.arrays

    def raised(before: Floats, after: Floats) -> Iterator[tuple[int, str]]:
        for index in np.flatnonzero(before != after).tolist():
            yield index, f"is raised from {amount(before[index])} to {amount(after[index])}."

    for index, text in raised(old.plant_capacity, new.plant_capacity):
        yield Problem(f"The plant's room for {case.parts[index].name} {text}", part=case.parts[index].name)
    for index, text in raised(old.capacity, new.capacity):
        source = case.sources[index]
        yield Problem(f"{source.supplier}'s room for {source.part} {text}", part=source.part, supplier=source.supplier)
    for index, text in raised(old.max_per_day, new.max_per_day):
        yield Problem(f"The max_per_day of {case.trucks[index].name} {text}", truck=case.trucks[index].name)
    for column in np.flatnonzero(old.max_trucks != new.max_trucks).tolist():
        allowed = f"{counted(int(new.max_trucks[column]), 'trip')} may leave on {day_name(case, column + 1)}"
        yield Problem(f"{allowed}, where the Calendar allowed {amount(old.max_trucks[column])}.", day=column + 1)
    if repaired.ending != case.ending:
        yield Problem("The ending is set to 'open': suppliers need not ship exactly what they make.")

"""Finds stores that overflow under every plan, however many trucks run on the open days."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.model.case import Case
from planner.model.dates import day_name
from planner.model.limits import STOCK_TOLERANCE
from planner.model.shipment_windows import plant_stock_without_trips
from planner.model.text import amount, listed
from planner.solver.diagnosis.cause import Cause, Change, days_text, told, whole_units
from planner.solver.instance.residual_case import ResidualCase

_OPENING = "This is the opening stock."


def first_breaches(excess: Floats) -> Iterator[tuple[int, int]]:
    """Returns the row and first column of each row that has an excess beyond the tolerance."""
    broken = excess > STOCK_TOLERANCE
    rows = np.flatnonzero(broken.any(axis=1))
    return zip(rows.tolist(), broken[rows].argmax(axis=1).tolist(), strict=True)


def closure(residual: ResidualCase, rows: Ints, column: int) -> str:
    """Returns a sentence on the run of days, this one among them, on which these sources cannot ship."""
    case, row = residual.case, rows[residual.can_collect[rows, column].argmax()]
    supplier, barred = case.sources[row].supplier, not residual.can_collect[row, column]
    possible = np.flatnonzero((residual.can_collect if barred else residual.has_truck)[row])
    first, last = possible[possible < column].max(initial=-1) + 1, possible[possible > column].min(initial=case.days)
    days = days_text(case, first + 1, last)
    if barred:
        rule = "" if (supplier, column + 1) in case.no_pickup else " beyond max_pickups"
        return f"No pick-up{rule} is possible at {supplier} {days}."
    if residual.fits[case.arrays.part_of[row]].any() and not residual.source_fits[row].any():
        return f"Only groupage can carry it, and Tariffs has no price for {supplier}: add one."
    return f"No truck {'is available for it' if case.arrays.max_trucks[first:last].any() else 'may leave'} {days}."


def supplier_overflows(residual: ResidualCase) -> Iterator[Cause]:
    """Yields the suppliers' stores that overflow although everything leaves as soon as it can."""
    case, data = residual.case, residual.case.arrays
    shipped = (residual.source_most + residual.source_booked) * data.pack_size[data.part_of, None]
    held = np.column_stack([data.stock, data.stock[:, None] + np.cumsum(data.production, axis=1) - shipped])
    for index, column in first_breaches(held - data.capacity[:, None]):
        source, capacity = case.sources[index], whole_units(held[index].max())
        reason = _why_held(residual, index, column - 1) if column else _OPENING
        fault = _overflow(case, source.supplier, source.part, column, held[index, column], data.capacity[index], reason)
        remedy = f"Raise its capacity to {amount(capacity)}."
        problem = told(fault, remedy, part=source.part, supplier=source.supplier, day=column + 1)
        yield Cause(problem, (Change("sources", index, "capacity", capacity),))


def _overflow(case: Case, place: str, part: str, column: int, held: float, capacity: float, reason: str) -> str:
    return (
        f"{place} has too much {part} on {day_name(case, column + 1)}: the stock is at least {amount(held)}, and the "
        f"capacity is {amount(capacity)}. {reason}"
    )


def _why_held(residual: ResidualCase, index: int, column: int) -> str:
    data = residual.case.arrays
    part = data.part_of[index]
    if data.production[index, column] > data.capacity[index]:
        return f"It produces {amount(data.production[index, column])} the day before, and these cannot leave that day."
    if residual.windows.source_least[index, column] > residual.windows.source_most[index, column]:
        return f"Only whole packs of {amount(data.pack_size[part])} can leave."
    if not residual.source_can_leave[index, column]:
        return closure(residual, np.array([index]), column)
    return "The goods are reserved for later booked trips."


def plant_overflows(residual: ResidualCase) -> Iterator[Cause]:
    """Yields the plant's stores that overflow although everything arrives as late as it may."""
    case, limits = residual.case, residual.case.arrays.plant_capacity
    held, unserved = residual.plant_stock_with(residual.arrivals.least), plant_stock_without_trips(case)
    for index, column in first_breaches(held - limits[:, None]):
        part, supplier = case.parts[index], None
        if unserved[index, column] > limits[index] + STOCK_TOLERANCE:
            reason = _OPENING if part.plant_stock > limits[index] else "The goods in transit cause this."
        else:
            reason, supplier = _why_full(residual, index, column)
        fault = _overflow(case, "The plant", part.name, column, held[index, column], limits[index], reason)
        yield _more_room(case, index, whole_units(held[index].max()), fault, supplier=supplier, day=column + 1)


def hidden_plant_overflows(residual: ResidualCase) -> Iterator[Cause]:
    """Yields the overflows that the windows do not show, and that take the solver to find."""
    case, data = residual.case, residual.case.arrays
    parts = residual.relaxed_parts & np.isfinite(data.plant_capacity)
    if not parts.any():
        return
    from planner.solver.diagnosis.source_totals import packs_beyond_plant_capacity  # loads the solver

    more = packs_beyond_plant_capacity(residual, parts) * data.pack_size
    for index in np.flatnonzero(more).tolist():
        fault = (
            f"The plant has too much {case.parts[index].name}. Some of it must arrive early, because not every "
            "supplier can deliver on every day."
        )
        yield _more_room(case, index, float(data.plant_capacity[index] + more[index]), fault)


def _more_room(case: Case, index: int, capacity: float, fault: str, **where: str | int | None) -> Cause:
    problem = told(fault, f"Raise its plant_capacity to {amount(capacity)}.", part=case.parts[index].name, **where)
    return Cause(problem, (Change("parts", index, "plant_capacity", capacity),))


def _why_full(residual: ResidualCase, index: int, column: int) -> tuple[str, str | None]:
    """Returns the reason, and the supplier that contributes most if there is one. The column is a day of arrival."""
    case, arrivals, room = residual.case, residual.arrivals, residual.room[index, column]
    if room < 0:
        return "The booked trips cause this.", None
    if residual.needed[index, column] > room:
        pack = case.parts[index].pack_size
        packs = f", in whole packs of {amount(pack)}" if pack > 1 else ""
        return f"That day's demand and safety stock need this much{packs}.", None
    rows, next_day = np.flatnonzero(case.arrays.part_of == index), max(0, column + 1 - residual.fastest[index])
    is_closed = next_day < case.days and not residual.can_leave[index, next_day]
    closed = closure(residual, rows, next_day) if is_closed else ""
    if arrivals.plant_least[index, column] > room:
        return f"{closed or 'No later truck can carry it.'} The plant must stock up before that.", None
    forced = arrivals.source_least[rows, column]
    names = [case.sources[row].supplier for row in rows[np.argsort(-forced, kind="stable")][: max(1, sum(forced > 0))]]
    return f"{listed(names)} cannot store it any longer. {closed}".strip(), names[0]

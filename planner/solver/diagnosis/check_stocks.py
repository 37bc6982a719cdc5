"""Stores that overflow under every plan, however many trucks run on the open days."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from planner.model.arrays import Floats
from planner.model.case import Case
from planner.model.dates import day_name
from planner.model.limits import STOCK_TOLERANCE
from planner.model.shipment_windows import plant_stock_without_trips
from planner.model.text import amount, listed
from planner.solver.diagnosis.cause import Cause, Change, days_text, told, whole_units
from planner.solver.diagnosis.residual_case import ResidualCase


def plant_stock_with(residual: ResidualCase, packs: Floats) -> Floats:
    """IC on days 1 to T + L, given the booked trips and the running totals of further packs."""
    case = residual.case
    stock = plant_stock_without_trips(case)
    stock[:, case.lead_time :] += (packs + residual.part_booked) * case.arrays.pack_size[:, None]
    return stock


def first_breaches(excess: Floats) -> Iterator[tuple[int, int]]:
    """The row and first column of each row that has an excess beyond the tolerance."""
    broken = excess > STOCK_TOLERANCE
    rows = np.flatnonzero(broken.any(axis=1))
    return zip(rows.tolist(), broken[rows].argmax(axis=1).tolist(), strict=True)


def closure(residual: ResidualCase, part: int, column: int, source: int | None = None) -> str:
    """Words for the run of days, this one among them, on which a part cannot leave, or one source of it cannot."""
    case, data = residual.case, residual.case.arrays
    if source is None and residual.has_truck[part, column]:
        source = int(np.argmax(data.part_of == part))
    barred = source is not None and not data.can_collect[data.supplier_of[source], column]
    possible = data.can_collect[data.supplier_of[source]] if barred else residual.has_truck[part]
    first = last = column
    while first > 0 and not possible[first - 1]:
        first -= 1
    while last + 1 < case.days and not possible[last + 1]:
        last += 1
    days = days_text(case, first + 1, last + 1)
    if barred and source is not None:
        return f"Nothing can be collected from {case.sources[source].supplier} {days}"
    return f"No truck {'is free to take it' if data.max_trucks[first : last + 1].any() else 'may leave'} {days}"


def supplier_overflows(residual: ResidualCase) -> Iterator[Cause]:
    """Suppliers' stores that overflow though everything leaves as soon as it can."""
    case, data = residual.case, residual.case.arrays
    shipped = (residual.source_most + residual.source_booked) * data.pack_size[data.part_of, None]
    held = np.column_stack([data.stock, data.stock[:, None] + np.cumsum(data.production, axis=1) - shipped])
    for index, column in first_breaches(held - data.capacity[:, None]):
        source, capacity = case.sources[index], whole_units(held[index].max())
        room = f"has room for {amount(data.capacity[index])}"
        if column == 0:
            fault = f"{source.supplier} opens with {amount(source.stock)} of {source.part}, and {room}."
        else:
            fault = (
                f"{source.supplier}'s store of {source.part} overflows on {day_name(case, column + 1)}: it holds at "
                f"least {amount(held[index, column])}, and {room}. {_why_held(residual, index, column - 1)}."
            )
        remedy = f"Raise its capacity to {amount(capacity)}."
        problem = told(fault, remedy, part=source.part, supplier=source.supplier, day=column + 1)
        yield Cause(problem, (Change("sources", index, "capacity", capacity),))


def _why_held(residual: ResidualCase, index: int, column: int) -> str:
    data = residual.case.arrays
    part = data.part_of[index]
    if data.production[index, column] > data.capacity[index]:
        return f"It makes {amount(data.production[index, column])} the day before, which cannot leave on that day"
    if residual.windows.source_least[index, column] > residual.windows.source_most[index, column]:
        return f"Only whole packs of {amount(data.pack_size[part])} can leave"
    if not residual.source_can_leave[index, column]:
        return closure(residual, part, column, index)
    return "The goods are kept for booked trips that leave later"


def plant_overflows(residual: ResidualCase) -> Iterator[Cause]:
    """The plant's stores that overflow though everything leaves as late as it may."""
    case, data = residual.case, residual.case.arrays
    held, unserved = plant_stock_with(residual, residual.least), plant_stock_without_trips(case)
    for index, column in first_breaches(held - data.plant_capacity[:, None]):
        part, capacity, supplier = case.parts[index], whole_units(held[index].max()), None
        limit = data.plant_capacity[index]
        if part.plant_stock > limit + STOCK_TOLERANCE:
            fault = f"The plant opens with {amount(part.plant_stock)} of {part.name}, and has room for {amount(limit)}."
        else:
            if unserved[index, column] > limit + STOCK_TOLERANCE:
                reason = "The goods in transit bring it there."
            else:
                reason, supplier = _why_full(residual, index, column - case.lead_time)
            fault = (
                f"The plant's store of {part.name} overflows on {day_name(case, column + 1)}: it must hold at least "
                f"{amount(held[index, column])}, and has room for {amount(limit)}. {reason}"
            )
        yield _more_room(case, index, capacity, fault, supplier=supplier, day=column + 1)


def crowded_pick_ups(residual: ResidualCase) -> Iterator[Cause]:
    """Overflows that come of collecting from a part's suppliers on different days. These take the solver to find."""
    case, data = residual.case, residual.case.arrays
    barred = data.sum_by_part(np.any(~data.can_collect, axis=1)[data.supplier_of])
    parts = residual.shared & barred & np.isfinite(data.plant_capacity)
    if not parts.any():
        return
    from planner.solver.diagnosis.source_totals import packs_beyond_plant_capacity  # loads the solver

    more = packs_beyond_plant_capacity(residual, parts) * data.pack_size
    for index in np.flatnonzero(more).tolist():
        fault = (
            f"The plant's store of {case.parts[index].name} overflows: its goods must come early, since not all of its "
            "suppliers can be collected from on every day."
        )
        yield _more_room(case, index, float(data.plant_capacity[index] + more[index]), fault)


def _more_room(case: Case, index: int, capacity: float, fault: str, **where: str | int | None) -> Cause:
    problem = told(fault, f"Raise its plant_capacity to {amount(capacity)}.", part=case.parts[index].name, **where)
    return Cause(problem, (Change("parts", index, "plant_capacity", capacity),))


def _why_full(residual: ResidualCase, index: int, column: int) -> tuple[str, str | None]:
    """The reason, and the supplier most to blame if any. The column is that of the day on which the goods leave."""
    case, windows = residual.case, residual.windows
    room = windows.part_most[index, column] - residual.part_booked[index, column]
    if room < 0:
        return "The booked trips bring it there.", None
    if windows.part_least[index, column] > windows.part_most[index, column]:
        pack = case.parts[index].pack_size
        packs = f", in whole packs of {amount(pack)}" if pack > 1 else ""
        return f"That day's demand and the stock to keep spare take that much{packs}.", None
    bridging = column + 1 < case.days and not residual.can_leave[index, column + 1]
    closed = closure(residual, index, column + 1) if bridging else ""
    if residual.plant_least[index, column] > room:
        return f"{closed or 'No later truck can take it'}, and the store must bridge that.", None
    rows = np.flatnonzero((case.arrays.part_of == index) & (residual.source_least[:, column] > 0))
    names = [
        case.sources[row].supplier for row in rows[np.argsort(-residual.source_least[rows, column], kind="stable")]
    ]
    stores = "its own store overflows" if len(names) == 1 else "their own stores overflow"
    reason = f"{listed(names)} must ship by {day_name(case, column + 1)}, or {stores}."
    return f"{reason} {closed}." if closed else reason, names[0]

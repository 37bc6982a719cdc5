"""Stock rules that no plan can keep, however many trucks run on the open days."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from planner.model.arrays import Floats
from planner.model.case import Case
from planner.model.dates import day_name
from planner.model.limits import STOCK_TOLERANCE
from planner.model.problems import Problem
from planner.model.rules.stocks import plant_floor
from planner.model.shipment_windows import plant_stock_without_trips
from planner.model.text import amount, listed
from planner.solver.core.residual_case import Flags, ResidualCase
from planner.solver.infeasibility.cause import Cause, Change, days_text, whole_units


def plant_stock_with(leeway: ResidualCase, packs: Floats) -> Floats:
    """IC on days 1 to T + L, given the booked trips and the running totals of further packs."""
    case = leeway.case
    stock = plant_stock_without_trips(case)
    stock[:, case.lead_time :] += (packs + leeway.part_booked) * case.arrays.pack_size[:, None]
    return stock


def first_breaches(excess: Floats) -> Iterator[tuple[int, int]]:
    """The row and first column of each row that has an excess beyond the tolerance."""
    broken = excess > STOCK_TOLERANCE
    rows = np.flatnonzero(broken.any(axis=1))
    return zip(rows.tolist(), broken[rows].argmax(axis=1).tolist(), strict=True)


def shortages(leeway: ResidualCase) -> Iterator[Cause]:
    case, data = leeway.case, leeway.case.arrays
    floor = plant_floor(case)
    lack = floor - plant_stock_with(leeway, leeway.supply)
    for index, column in first_breaches(lack):
        part, worst = case.parts[index], int(lack[index].argmax())
        needed = data.demand[index, :column].sum() + floor[index, column]
        safety = " with its safety stock" if floor[index, column] > data.demand[index, column] else ""
        more = whole_units(lack[index, worst])
        grows = more > whole_units(lack[index, column])
        later = f" By {day_name(case, worst + 1)} it lacks {amount(lack[index, worst])}." if grows else ""
        reason, supplier = _why_short(leeway, index, column - case.lead_time)
        message = (
            f"{part.name} runs short on {day_name(case, column + 1)}: the plant needs {amount(needed)} by then"
            f"{safety}, and at most {amount(needed - lack[index, column])} can have arrived, opening stock included. "
            f"{reason}{later} Raise its opening stock by {amount(more)}, under plant_stock."
        )
        change = Change("parts", index, "plant_stock", part.plant_stock + more)
        yield Cause(Problem(message, part=part.name, supplier=supplier, day=column + 1), (change,))


def _why_short(leeway: ResidualCase, index: int, column: int) -> tuple[str, str | None]:
    """The reason, and the supplier if there is just one. The column is that of the last day to leave in time."""
    case = leeway.case
    rows = np.flatnonzero(case.arrays.part_of == index)
    names = [case.sources[row].supplier for row in rows]
    supplier = names[0] if len(names) == 1 else None
    if column < 0:
        return f"No planned trip can arrive before {day_name(case, case.lead_time + 1)}.", supplier
    if not names:
        return "No supplier is listed for it.", None
    if leeway.windows.source_most[rows, column].sum() < leeway.windows.part_least[index, column]:
        packs = f" in packs of {amount(case.parts[index].pack_size)}" if case.parts[index].pack_size > 1 else ""
        return f"Demand outruns what {listed(names)} can have ready{packs}.", supplier
    if not leeway.can_leave[index, column]:
        return f"{_closure(case, leeway.can_leave[index], column)}.", supplier
    return "The rest is kept for booked trips that leave later.", supplier


def _closure(case: Case, can_leave: Flags, column: int) -> str:
    """Words for the run of days without a truck that includes this one."""
    first = last = column
    while first > 0 and not can_leave[first - 1]:
        first -= 1
    while last + 1 < case.days and not can_leave[last + 1]:
        last += 1
    closed = not case.arrays.max_trucks[first : last + 1].any()
    return f"No truck {'may leave' if closed else 'is free to take it'} {days_text(case, first + 1, last + 1)}"


def supplier_overflows(leeway: ResidualCase) -> Iterator[Cause]:
    case, data = leeway.case, leeway.case.arrays
    shipped = (leeway.source_most + leeway.source_booked) * data.pack_size[data.part_of, None]
    held = np.column_stack([data.stock, data.stock[:, None] + np.cumsum(data.production, axis=1) - shipped])
    for index, column in first_breaches(held - data.capacity[:, None]):
        source, capacity = case.sources[index], whole_units(held[index].max())
        room = f"has room for {amount(data.capacity[index])}"
        if column == 0:
            fault = f"{source.supplier} opens with {amount(source.stock)} of {source.part}, and {room}."
        else:
            fault = (
                f"{source.supplier}'s store of {source.part} overflows on {day_name(case, column + 1)}: it holds at "
                f"least {amount(held[index, column])}, and {room}. {_why_held(leeway, index, column - 1)}."
            )
        message = f"{fault} Raise its capacity to {amount(capacity)}."
        problem = Problem(message, part=source.part, supplier=source.supplier, day=column + 1)
        yield Cause(problem, (Change("sources", index, "capacity", capacity),))


def _why_held(leeway: ResidualCase, index: int, column: int) -> str:
    case, data = leeway.case, leeway.case.arrays
    part = data.part_of[index]
    if data.production[index, column] > data.capacity[index]:
        return f"It makes {amount(data.production[index, column])} the day before, which cannot leave on that day"
    if leeway.windows.source_least[index, column] > leeway.windows.source_most[index, column]:
        return f"Only whole packs of {amount(data.pack_size[part])} can leave"
    if not leeway.can_leave[part, column]:
        return _closure(case, leeway.can_leave[part], column)
    return "The goods are kept for booked trips that leave later"


def plant_overflows(leeway: ResidualCase) -> Iterator[Cause]:
    case, data = leeway.case, leeway.case.arrays
    held, unserved = plant_stock_with(leeway, leeway.least), plant_stock_without_trips(case)
    for index, column in first_breaches(held - data.plant_capacity[:, None]):
        part, capacity, supplier = case.parts[index], whole_units(held[index].max()), None
        limit = data.plant_capacity[index]
        if part.plant_stock > limit + STOCK_TOLERANCE:
            fault = f"The plant opens with {amount(part.plant_stock)} of {part.name}, and has room for {amount(limit)}."
        else:
            if unserved[index, column] > limit + STOCK_TOLERANCE:
                reason = "The goods in transit bring it there."
            else:
                reason, supplier = _why_full(leeway, index, column - case.lead_time)
            fault = (
                f"The plant's store of {part.name} overflows on {day_name(case, column + 1)}: it must hold at least "
                f"{amount(held[index, column])}, and has room for {amount(limit)}. {reason}"
            )
        message = f"{fault} Raise its plant_capacity to {amount(capacity)}."
        problem = Problem(message, part=part.name, supplier=supplier, day=column + 1)
        yield Cause(problem, (Change("parts", index, "plant_capacity", capacity),), at_plant=True)


def _why_full(leeway: ResidualCase, index: int, column: int) -> tuple[str, str | None]:
    """The reason, and the supplier most to blame if any. The column is that of the day on which the goods leave."""
    case, windows = leeway.case, leeway.windows
    room = windows.part_most[index, column] - leeway.part_booked[index, column]
    if room < 0:
        return "The booked trips bring it there.", None
    if windows.part_least[index, column] > windows.part_most[index, column]:
        pack = case.parts[index].pack_size
        packs = f", in whole packs of {amount(pack)}" if pack > 1 else ""
        return f"That day's demand and safety stock take that much{packs}.", None
    bridging = column + 1 < case.days and not leeway.can_leave[index, column + 1]
    closure = _closure(case, leeway.can_leave[index], column + 1) if bridging else ""
    if leeway.plant_least[index, column] > room:
        return f"{closure or 'No later truck can take it'}, and the store must bridge that.", None
    rows = np.flatnonzero((case.arrays.part_of == index) & (leeway.source_least[:, column] > 0))
    names = [case.sources[row].supplier for row in rows[np.argsort(-leeway.source_least[rows, column], kind="stable")]]
    stores = "its own store overflows" if len(names) == 1 else "their own stores overflow"
    reason = f"{listed(names)} must ship by {day_name(case, column + 1)}, or {stores}."
    return f"{reason} {closure}." if closure else reason, names[0]

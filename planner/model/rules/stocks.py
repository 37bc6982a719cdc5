"""Rules 2 to 5: the stocks at both ends."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from planner.model.arrays import Flags, Floats
from planner.model.case import Case
from planner.model.dates import day_name
from planner.model.limits import STOCK_TOLERANCE
from planner.model.problems import Problem
from planner.model.text import amount


def without_dust(units: float) -> float:
    """Sums of fractions leave figures such as 11.999999999999998. This is far within the rules' tolerance."""
    return round(float(units), 9)


def plant_floor(case: Case, *, strict: bool = False) -> Floats:
    """The least IC on days 1 to T + L: demand, plus what is kept spare from the first day that the plan can reach.

    With lanes, it is NaN after a part's own last day. `strict` leaves out what a repair has waived.
    """
    data = case.arrays
    if case.lanes:
        floor = np.full(data.demand.shape, np.nan)
        for own in case.lane_cases.values():
            floor[[case.part_index[part.name] for part in own.parts], : own.span] = plant_floor(own, strict=strict)
        return floor
    spare = np.maximum(data.safety_stock[:, None], covered_demand(case))
    spare[:, -1] = np.maximum(spare[:, -1], data.min_final_stock)
    spare[:, : case.lead_time] = 0
    for waiver in () if strict else case.waivers:
        if not waiver.supplier and waiver.day <= case.span:
            spare[case.part_index[waiver.part], waiver.day - 1] -= waiver.quantity
    return data.demand + spare


def covered_demand(case: Case) -> Floats:
    """For each part and day, the demand of the next `min_cover_days` working days. Past the end it is their mean."""
    data = case.arrays
    if not data.min_cover_days.any() or not data.working.any():
        return np.zeros(data.demand.shape)
    demand, worked = data.demand[:, data.working], np.cumsum(data.working)
    so_far = np.pad(np.cumsum(demand, axis=1), ((0, 0), (1, 0)))
    until = worked + data.min_cover_days[:, None].astype(np.int64)
    within = np.minimum(until, demand.shape[1])
    beyond = (until - within) * demand.mean(axis=1, keepdims=True)
    return np.take_along_axis(so_far, within, axis=1) - so_far[:, worked] + beyond


def cycle_packs(case: Case, *, strict: bool = False) -> Floats:
    """The packs that each source ships in all when the ending is `cycle`. `strict` leaves out any waivers.

    It is 0 for a source on call, to which `on_call_cycle_packs` applies instead.
    """
    data = case.arrays
    due = data.production.sum(axis=1) - (0 if strict else _waived_by_source(case) * ~data.on_call)
    return (due + STOCK_TOLERANCE) // data.pack_size[data.part_of]


def on_call_cycle_packs(case: Case, *, strict: bool = False) -> Floats:
    """Returns the least packs that each part ships in all when the ending is `cycle`. 0 with no source on call."""
    data = case.arrays
    waived = 0 if strict else data.sum_by_part(_waived_by_source(case) * data.on_call)
    due = np.maximum(0, data.demand[:, case.lead_time :].sum(axis=1) - waived)
    return (due + STOCK_TOLERANCE) // data.pack_size * data.part_on_call


def _waived_by_source(case: Case) -> Floats:
    waived = np.zeros(len(case.sources))
    for waiver in case.waivers:
        if waiver.supplier:
            waived[case.source_index[waiver.supplier, waiver.part]] += waiver.quantity
    return waived


def stock_problems(case: Case, shipped: Floats, supplier_stock: Floats, plant_stock: Floats) -> Iterator[Problem]:
    """Every breach of rules 2 to 5."""
    yield from _overdrawn_suppliers(case, shipped, supplier_stock)
    yield from _overflowing_suppliers(case, supplier_stock)
    yield from _plant_shortages(case, plant_stock)
    yield from _plant_overflows(case, plant_stock)
    if case.ending == "cycle":
        yield from _unclosed_cycles(case, shipped)
        yield from _too_little_called_off(case, shipped)


def _first_breaches(broken: Flags) -> Iterator[tuple[int, int, str]]:
    """Yields each row's first broken column and a sentence on the later ones, so that one mistake is one message."""
    for row in np.flatnonzero(broken.any(axis=1)):
        later = int(broken[row].sum()) - 1
        again = f" This also happens on {later} later day{'s' if later > 1 else ''}." if later else ""
        yield int(row), int(broken[row].argmax()), again


def _overdrawn_suppliers(case: Case, shipped: Floats, stock: Floats) -> Iterator[Problem]:
    overdrawn = (shipped > stock[:, :-1] + STOCK_TOLERANCE) & ~case.arrays.on_call[:, None]
    for index, column, again in _first_breaches(overdrawn):
        source, sent, held = case.sources[index], shipped[index, column], stock[index, column]
        yield Problem(
            f"{source.supplier} ships {amount(sent)} of {source.part} on {day_name(case, column + 1)}, but has only "
            f"{amount(held)}. Ship {amount(sent - held)} of them later.{again}",
            part=source.part,
            supplier=source.supplier,
            day=column + 1,
        )


def _overflowing_suppliers(case: Case, stock: Floats) -> Iterator[Problem]:
    capacity = case.arrays.capacity
    for index, column, again in _first_breaches(stock > capacity[:, None] + STOCK_TOLERANCE):
        source, held = case.sources[index], stock[index, column]
        yield Problem(
            f"{source.supplier} holds {amount(held)} of {source.part} on {day_name(case, column + 1)}, but its storage "
            f"capacity is {amount(capacity[index])}. Ship {amount(held - capacity[index])} more before then.{again}",
            part=source.part,
            supplier=source.supplier,
            day=column + 1,
        )


def _plant_shortages(case: Case, stock: Floats) -> Iterator[Problem]:
    floor = plant_floor(case)
    for index, column, again in _first_breaches(stock + STOCK_TOLERANCE < floor):
        part, held, needed = case.parts[index].name, stock[index, column], floor[index, column]
        yield Problem(
            f"{part} runs short on {day_name(case, column + 1)}: the plant has {amount(held)} and needs "
            f"{amount(needed)}. Deliver {amount(needed - held)} more by that day.{again}",
            part=part,
            day=column + 1,
        )


def _plant_overflows(case: Case, stock: Floats) -> Iterator[Problem]:
    capacity = case.arrays.plant_capacity
    for index, column, again in _first_breaches(stock > capacity[:, None] + STOCK_TOLERANCE):
        part, held = case.parts[index].name, stock[index, column]
        yield Problem(
            f"The plant holds {amount(held)} of {part} on {day_name(case, column + 1)}, but its storage capacity is "
            f"{amount(capacity[index])}. Deliver {amount(held - capacity[index])} of them later.{again}",
            part=part,
            day=column + 1,
        )


def _unclosed_cycles(case: Case, shipped: Floats) -> Iterator[Problem]:
    due, sent = cycle_packs(case) * case.arrays.pack_size[case.arrays.part_of], shipped.sum(axis=1)
    for index in np.flatnonzero((sent != due) & ~case.arrays.on_call):
        source = case.sources[index]
        yield Problem(
            f"{source.supplier} ships {amount(sent[index])} of {source.part} in total, but the closing stock rule "
            f"'cycle' requires its production of {amount(due[index])}. Ship that quantity, or set ending to open.",
            part=source.part,
            supplier=source.supplier,
        )


def _too_little_called_off(case: Case, shipped: Floats) -> Iterator[Problem]:
    due, sent = on_call_cycle_packs(case) * case.arrays.pack_size, case.arrays.sum_by_part(shipped.sum(axis=1))
    for index in np.flatnonzero((sent < due) & case.arrays.part_on_call):
        part = case.parts[index].name
        yield Problem(
            f"The plan ships {amount(sent[index])} of {part}, but the closing stock rule 'cycle' requires at least "
            f"its demand of {amount(due[index])}. Ship {amount(due[index] - sent[index])} more, or set ending to open.",
            part=part,
        )

"""Finds the parts whose closing stock is low under the rule `open`, and changes the case to keep more."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from planner.analysis.stock_tightness import daily_use
from planner.analysis.trip_facts import case_of
from planner.model.arrays import Floats, Ints
from planner.model.case import Case
from planner.model.limits import STOCK_TOLERANCE
from planner.model.result import Result
from planner.model.shipment_windows import plant_stock_without_trips


def parts_ending_low(result: Result) -> Ints:
    """The parts that an open ending leaves with less than a day's demand above their safety stock.

    Those for which the planner has asked for cover or a final stock are left out: they end as was asked.
    """
    case, data = case_of(result), case_of(result).arrays
    if case.ending != "open":
        return np.array([], dtype=np.int64)
    last_day = np.arange(len(case.parts)), case.days + case.lead_times - 1
    left = (result.replayed.plant_stock - data.demand)[last_day] + STOCK_TOLERANCE
    unasked = (data.min_cover_days == 0) & (data.min_final_stock == 0)
    return np.flatnonzero(unasked & (left < data.safety_stock + daily_use(case)))


def can_keep_more(case: Case, parts: Ints) -> bool:
    """Whether a final stock could be asked of any of these parts: the goods exist, and the store has room."""
    asked = with_final_stock(case, 1)
    return any(asked.parts[part] is not case.parts[part] for part in parts)


def with_cover(case: Case, days: int) -> Case:
    """On every day, the plant keeps the demand of so many working days. A part's own figure stays."""
    return replace(case, min_cover_days=days)


def with_final_stock(case: Case, days: int) -> Case:
    """Each part ends with so many days of demand above its safety stock, or with as much as it can have by then."""
    wanted = np.ceil(case.arrays.safety_stock + days * daily_use(case) - STOCK_TOLERANCE)
    final = dict(zip(case.part_index, wanted.tolist(), strict=True))
    for own in case.plain_cases.values():
        for name, most in zip(own.part_index, _most_final_stock(own).tolist(), strict=True):
            final[name] = min(final[name], most)
    parts = (
        replace(part, min_final_stock=final[part.name])
        if final[part.name] > max(part.min_final_stock, part.safety_stock)
        else part
        for part in case.parts
    )
    return replace(case, parts=tuple(parts))


def _most_final_stock(case: Case) -> Floats:
    """In whole units: from the packs that the suppliers have on their last pick-up day, and that the store can take."""
    data = case.arrays
    can_leave = data.can_collect[data.supplier_of] & (data.max_trucks > 0)
    by_morning = data.stock[:, None] + np.cumsum(data.production, axis=1) - data.production
    made = data.sum_by_part(((by_morning * can_leave).max(axis=1) + STOCK_TOLERANCE) // data.pack_size[data.part_of])
    made = np.where(data.sum_by_part(data.on_call & can_leave.any(axis=1)), np.inf, made)
    unserved = plant_stock_without_trips(case)[:, case.lead_time :]
    room = np.floor((data.plant_capacity[:, None] - unserved + STOCK_TOLERANCE) / data.pack_size[:, None])
    could_leave = data.sum_by_part(can_leave)
    # The last arrival must fit in the store on its own day, which is fuller than the last day.
    last_arrival = case.days - 1 - could_leave[:, ::-1].argmax(axis=1)
    packs = np.minimum(made, np.where(np.arange(case.days) >= last_arrival[:, None], room, np.inf).min(axis=1))
    return np.floor(unserved[:, -1] + packs * data.pack_size - data.demand[:, -1] + STOCK_TOLERANCE)

"""How close the stocks come to their limits: days of cover, the minimum stock, and the use of storage."""

from __future__ import annotations

from enum import IntEnum

import numpy as np

from planner.analysis.disruptions.shortage import true_plant_stock
from planner.analysis.trip_facts import case_of
from planner.model.arrays import Flags, Floats, Ints
from planner.model.case import Case
from planner.model.limits import STOCK_TOLERANCE
from planner.model.result import Result
from planner.model.rules.stocks import covered_demand, plant_floor


class StockStatus(IntEnum):
    """From best to worst."""

    OK = 0
    OVER_CAPACITY = 1  # at the plant or at a supplier
    BELOW_MINIMUM = 2  # the line runs, but uses safety stock
    LINE_STOPS = 3


def stock_status(result: Result) -> Ints:
    """Returns the `StockStatus` of each part on days 1 to T + L."""
    case, stock = case_of(result), true_plant_stock(result)
    data, minimum = case.arrays, wanted_floor(case)
    overflows = stock > data.plant_capacity[:, None] + STOCK_TOLERANCE
    at_supplier = data.sum_by_part(result.replayed.supplier_stock > data.capacity[:, None] + STOCK_TOLERANCE)
    overflows[:, : case.days] |= at_supplier[:, :-1]
    overflows[:, min(case.days, case.span - 1)] |= at_supplier[:, -1]
    stops, is_below = ((least > 0) & (stock + STOCK_TOLERANCE < least) for least in (data.demand, minimum))
    worst_first = [StockStatus.LINE_STOPS, StockStatus.BELOW_MINIMUM, StockStatus.OVER_CAPACITY]
    return np.select([stops, is_below, overflows], worst_first, StockStatus.OK)


def storage_use(result: Result) -> tuple[Floats, Floats]:
    """Returns each part's highest share of capacity at the plant, and at any supplier. NaN with no capacity."""
    data = case_of(result).arrays
    at_supplier = np.full(len(data.plant_capacity), np.nan)
    np.fmax.at(at_supplier, data.part_of, _highest_share(result.replayed.supplier_stock, data.capacity))
    return _highest_share(true_plant_stock(result), data.plant_capacity), at_supplier


def _highest_share(stock: Floats, capacity: Floats) -> Floats:
    """A store with a capacity of 0 counts as full."""
    room = np.where(np.isinf(capacity), np.nan, capacity)
    return np.divide(np.nanmax(stock, axis=1, initial=0), room, out=np.ones(len(room)), where=room != 0)


def days_of_cover(result: Result) -> Floats:
    """Returns, by part and day, how many working days of coming demand the stock after that day's use would meet.

    Past the plan's end it counts the mean demand. It is rounded down to a tenth.
    A shortage is negative, and a part with no demand is NaN.
    """
    case = case_of(result)
    data, left = case.arrays, true_plant_stock(result) - case.arrays.demand
    cover = np.full(left.shape, np.nan)
    for part, days in enumerate(case.days + case.lead_times):
        if data.demand[part, :days].any():
            cover[part, :days] = _cover(left[part, :days], data.demand[part, :days], data.working[:days])
    return np.floor(cover * 10 + STOCK_TOLERANCE) / 10


def _cover(left: Floats, demand: Floats, working: Flags) -> Floats:
    used, worked = np.cumsum(demand), np.cumsum(working)
    mean = demand[working].mean() if demand[working].any() else demand.mean()  # as for `min_cover_days`
    lasts_to = used + np.maximum(left, 0)
    last_full_day = np.searchsorted(used, lasts_to + STOCK_TOLERANCE, side="right") - 1
    next_demand, next_works = np.append(demand[1:], mean)[last_full_day], np.append(working[1:], True)[last_full_day]
    part_of_next = np.maximum(lasts_to - used[last_full_day], 0) / next_demand * next_works
    return np.where(left < -STOCK_TOLERANCE, left / mean, worked[last_full_day] - worked + part_of_next)


def wanted_floor(case: Case) -> Floats:
    """Returns the minimum stock by part and day, also before the first arrival, when no plan can affect it."""
    data = case.arrays
    before_arrivals = np.arange(case.span) < case.lead_times[:, None]
    spare = np.maximum(data.safety_stock[:, None], covered_demand(case))
    return np.where(before_arrivals, data.demand + spare, plant_floor(case, strict=True))


def daily_use(case: Case) -> Floats:
    """Returns each part's mean demand on the days on which the plant uses any part."""
    own_days = np.arange(case.span) < (case.days + case.lead_times)[:, None]
    demand = case.arrays.demand * own_days
    return demand.sum(axis=1) / np.maximum(1, (own_days & demand.any(axis=0)).sum(axis=1))

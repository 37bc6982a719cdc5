"""Which parts are at risk, on which days, and how close the others come to a stock limit."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum
from typing import Literal

import numpy as np

from planner.analysis.trip_facts import case_of
from planner.analysis.trouble.shortage import true_plant_stock
from planner.model.arrays import Flags, Floats, Ints
from planner.model.case import Case
from planner.model.limits import STOCK_TOLERANCE
from planner.model.result import Result
from planner.model.rules.stocks import covered_demand, plant_floor

Limit = Literal["floor", "plant_capacity", "supplier_capacity"]
NEARLY_FULL = 0.9


class Risk(IntEnum):
    NONE = 0
    CLOSE = 1  # the line stops if that day's arrival is a day late, or a store is nearly full
    BELOW_FLOOR = 2  # the line runs, on stock that was to be kept spare
    BROKEN = 3  # the line stops, or a store overflows


@dataclass(frozen=True, eq=False)
class Tightness:
    """Parts by days: spare days of demand above the floor, or the share of a store that is full. NaN: no limit."""

    limit: Limit
    by_day: Floats
    risk: Ints  # of `Risk`
    order: Ints  # the parts that have this limit: the worst risk first, then the soonest, then the longest

    @property
    def worst(self) -> Ints:
        """Each part's worst risk."""
        return self.risk.max(axis=1)


def tightness(result: Result, limit: Limit) -> Tightness:
    case, replayed = case_of(result), result.replayed
    data = case.arrays
    if limit == "floor":
        by_day, risk = _above_floor(case, true_plant_stock(result))
        return Tightness(limit, by_day, risk, _worst_first(risk, by_day))
    if limit == "plant_capacity":
        stock = true_plant_stock(result)
        by_day, overflows = _share(stock, data.plant_capacity), _overflows(stock, data.plant_capacity)
    else:
        by_day = np.full((len(case.parts), case.days + 1), np.nan)
        np.fmax.at(by_day, data.part_of, _share(replayed.supplier_stock, data.capacity))
        overflows = data.sum_by_part(_overflows(replayed.supplier_stock, data.capacity))
    risk = np.select([overflows, by_day >= NEARLY_FULL], [Risk.BROKEN, Risk.CLOSE], Risk.NONE)
    return Tightness(limit, by_day, risk, _worst_first(risk, -by_day))


def days_of_cover(result: Result) -> Floats:
    """Returns, by part and day, how many working days of coming demand the stock after that day's use would meet.

    Past the plan's end it counts the mean demand. It is rounded down to a tenth.
    A shortage is negative, and a part with no demand is NaN.
    """
    case = case_of(result)
    data, left = case.arrays, true_plant_stock(result) - case.arrays.demand
    cover = np.full(left.shape, np.nan)
    for part, (days, mean) in enumerate(zip(case.days + case.lead_times, daily_use(case), strict=True)):
        if mean > 0:
            cover[part, :days] = _cover(left[part, :days], data.demand[part, :days], data.working[:days], mean)
    return np.floor(cover * 10 + STOCK_TOLERANCE) / 10


def _cover(left: Floats, demand: Floats, working: Flags, mean: float) -> Floats:
    used, worked = np.cumsum(demand), np.cumsum(working)
    lasts_to = used + np.maximum(left, 0)
    last_full_day = np.searchsorted(used, lasts_to + STOCK_TOLERANCE, side="right") - 1
    next_demand, next_works = np.append(demand[1:], mean)[last_full_day], np.append(working[1:], True)[last_full_day]
    part_of_next = np.maximum(lasts_to - used[last_full_day], 0) / next_demand * next_works
    return np.where(left < -STOCK_TOLERANCE, left / mean, worked[last_full_day] - worked + part_of_next)


def wanted_floor(case: Case) -> Floats:
    """The floor that the planner asked for, also on the days before the first arrival, when no plan can keep it."""
    data = case.arrays
    before_arrivals = np.arange(case.span) < case.lead_times[:, None]
    spare = np.maximum(data.safety_stock[:, None], covered_demand(case))
    return np.where(before_arrivals, data.demand + spare, plant_floor(case, strict=True))


def daily_use(case: Case) -> Floats:
    """Each part's mean demand, over its own days on which the plant uses anything at all."""
    own_days = np.arange(case.span) < (case.days + case.lead_times)[:, None]
    demand = case.arrays.demand * own_days
    return demand.sum(axis=1) / np.maximum(1, (own_days & demand.any(axis=0)).sum(axis=1))


def _above_floor(case: Case, stock: Floats) -> tuple[Floats, Ints]:
    floor, demand, use = wanted_floor(case), case.arrays.demand, daily_use(case)
    spare = (stock - floor) / np.where(use > 0, use, np.nan)[:, None]
    evening_before = np.column_stack([case.arrays.plant_stock, (stock - demand)[:, :-1]])
    is_used = (demand > 0) & ~np.isnan(stock)
    risk = np.select(
        [
            is_used & (stock + STOCK_TOLERANCE < demand),
            (floor > 0) & (stock + STOCK_TOLERANCE < floor),
            is_used & (evening_before + STOCK_TOLERANCE < demand),
        ],
        [Risk.BROKEN, Risk.BELOW_FLOOR, Risk.CLOSE],
        Risk.NONE,
    )
    spare[floor == 0] = np.nan  # an empty store is not tight on a day when nothing is needed
    return spare, risk


def _share(stock: Floats, capacity: Floats) -> Floats:
    """A store with no room at all counts as full."""
    room = np.where(np.isinf(capacity), np.nan, capacity)[:, None]
    return np.divide(np.maximum(stock, 0), room, out=np.where(np.isnan(stock), np.nan, 1.0), where=room != 0)


def _overflows(stock: Floats, capacity: Floats) -> Flags:
    return stock > capacity[:, None] + STOCK_TOLERANCE


def _worst_first(risk: Ints, slack: Floats) -> Ints:
    worst = risk.max(axis=1)
    parts = np.flatnonzero(~np.isnan(slack).all(axis=1) | (worst > Risk.NONE))
    first_day = (risk == worst[:, None]).argmax(axis=1)
    least = np.where(np.isnan(slack), np.inf, slack).min(axis=1)
    days_at_risk = (risk > Risk.NONE).sum(axis=1)
    return parts[np.lexsort((least[parts], -days_at_risk[parts], first_day[parts], -worst[parts]))]

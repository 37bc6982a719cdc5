"""Which parts come closest to a stock limit, and on which days."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from planner.analysis.trip_facts import case_of
from planner.model.arrays import Floats, Ints
from planner.model.limits import STOCK_TOLERANCE
from planner.model.result import Result
from planner.model.rules.stocks import plant_floor

Limit = Literal["floor", "plant_capacity", "supplier_capacity"]


@dataclass(frozen=True, eq=False)
class Tightness:
    """Parts by days: spare days of demand above the floor, or the share of a store that is full. NaN: no limit."""

    limit: Limit
    by_day: Floats
    broken: Floats  # 1 where the plan is past the limit
    order: Ints  # the parts that have this limit, tightest first


def tightness(result: Result, limit: Limit) -> Tightness:
    case, replayed = case_of(result), result.replayed
    data = case.arrays
    if limit == "floor":
        floor = plant_floor(case)
        spare = replayed.plant_stock - floor
        by_day = spare / np.where(data.demand.any(axis=1), _mean_working_day(data.demand), np.nan)[:, None]
        by_day[floor == 0] = np.nan  # an empty store is not tight on a day when nothing is needed
        broken = spare < -STOCK_TOLERANCE
    elif limit == "plant_capacity":
        by_day = _share(replayed.plant_stock, data.plant_capacity)
        broken = replayed.plant_stock > data.plant_capacity[:, None] + STOCK_TOLERANCE
    else:
        by_day = np.full((len(case.parts), case.days + 1), np.nan)
        np.fmax.at(by_day, data.part_of, _share(replayed.supplier_stock, data.capacity))
        overflows = replayed.supplier_stock > data.capacity[:, None] + STOCK_TOLERANCE
        broken = data.sum_by_part(overflows.astype(float)) > 0
    return Tightness(limit, by_day, broken.astype(float), _tightest_first(by_day if limit == "floor" else -by_day))


def _mean_working_day(demand: Floats) -> Floats:
    """Mean demand over the days on which the plant uses anything at all."""
    return demand.sum(axis=1) / max(1, np.count_nonzero(demand.any(axis=0)))


def _share(stock: Floats, capacity: Floats) -> Floats:
    """A store with no room at all counts as full."""
    room = np.where(np.isinf(capacity), np.nan, capacity)[:, None]
    return np.divide(stock, room, out=np.ones(stock.shape), where=room != 0)


def _tightest_first(slack: Floats) -> Ints:
    """By the tightest day, then by how many days are as tight, then by the mean."""
    parts = np.flatnonzero(~np.isnan(slack).all(axis=1))
    slack = slack[parts].round(6)
    least = np.nanmin(slack, axis=1)
    return parts[np.lexsort((np.nanmean(slack, axis=1), -(slack == least[:, None]).sum(axis=1), least))]

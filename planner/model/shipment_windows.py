"""The stock rules as a least and a most for running totals of packs shipped."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from planner.model.arrays import Floats
from planner.model.case import Case
from planner.model.limits import LOAD_TOLERANCE, MAX_TRIPS, STOCK_TOLERANCE
from planner.model.problems import Problem
from planner.model.rules.stocks import cycle_packs, on_call_cycle_packs, plant_floor
from planner.model.text import amount


@dataclass(frozen=True, eq=False)
class Windows:
    """Whole packs shipped on days 1 to t together, at column t - 1. A most may be infinite.

    A source on call has no least and no most. Where trucks have `extra_days`, a part's figures count the packs that
    have arrived by day t + L, whenever they left.
    """

    source_least: Floats  # so that the supplier's store does not overflow
    source_most: Floats  # what the supplier has had
    part_least: Floats  # so that the plant does not run short
    part_most: Floats  # so that the plant's store does not overflow


def stock_windows(case: Case) -> Windows:
    """Rules 2 to 5, each as it stands, rounded inward. Days that no trip can reach are not covered."""
    data = case.arrays
    pack = data.pack_size[:, None]
    source_pack = pack[data.part_of]
    by_evening = data.stock[:, None] + np.cumsum(data.production, axis=1)
    source_least = _packs_at_least(by_evening - data.capacity[:, None], source_pack)
    source_most = _packs_at_most(by_evening - data.production, source_pack)
    unserved = plant_stock_without_trips(case)[:, case.lead_time :]
    part_least = _packs_at_least(plant_floor(case)[:, case.lead_time :] - unserved, pack)
    if case.ending == "cycle":
        source_least[:, -1] = np.maximum(source_least[:, -1], cycle_packs(case))
        source_most[:, -1] = np.minimum(source_most[:, -1], cycle_packs(case))
        part_least[:, -1] = np.maximum(part_least[:, -1], on_call_cycle_packs(case))
    source_most[data.on_call] = np.inf
    return Windows(
        source_least=source_least,
        source_most=source_most,
        part_least=part_least,
        part_most=_packs_at_most(data.plant_capacity[:, None] - unserved, pack),
    )


def too_many_trips(case: Case) -> tuple[Problem, ...]:
    """The limit on a plan's trips, where the goods that must leave already break it. Oversized packs do not count."""
    data, windows = case.arrays, stock_windows(case)
    packs = np.maximum(windows.part_least, data.sum_by_part(windows.source_least)).max(axis=1)
    largest = np.maximum(data.truck_room.max(axis=0, initial=0), 1e-12) * (1 + LOAD_TOLERANCE)
    trips = np.ceil((packs * (data.pack_load <= largest).all(axis=1)) @ data.pack_load / largest).max()
    message = (
        f"The goods need at least {amount(trips)} trips, and the limit is {MAX_TRIPS:,} trips in a plan. Check that "
        "weights are in kg and volumes in m³, or plan fewer days."
    )
    return (Problem(message),) if trips > MAX_TRIPS else ()


def plant_stock_without_trips(case: Case) -> Floats:
    """IC on days 1 to T + L if nothing were shipped."""
    data = case.arrays
    return data.plant_stock[:, None] + np.cumsum(data.in_transit - data.demand, axis=1) + data.demand


def _packs_at_least(units: Floats, pack: Floats) -> Floats:
    return np.maximum(0.0, np.ceil((units - STOCK_TOLERANCE) / pack))


def _packs_at_most(units: Floats, pack: Floats) -> Floats:
    return np.floor((units + STOCK_TOLERANCE) / pack)

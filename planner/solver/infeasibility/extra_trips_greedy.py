"""A quick way to carry everything in whole packs, going beyond the truck limits only where it sees no other way."""

from __future__ import annotations

import time

import numpy as np

from planner.model.arrays import Floats
from planner.solver.core.residual_case import Flags, ResidualCase
from planner.solver.packing.greedy_fill import fill_truck

_LOOK_BACK = 4  # days over which packs are ranked by how soon they run out of earlier days
_GRACE_SECONDS = 0.5  # even with no time left, a small case gets its answer


def load_late(leeway: ResidualCase, more_of_type: Floats, deadline: float) -> Floats | None:
    """Further trips by truck type and day, or None at the deadline. Trips that no limit counts are left out.

    Works from the last day back. A day takes what cannot leave earlier, and then whatever spares the days before it.
    `more_of_type` is a rise in each max_per_day that is granted from the outset.
    """
    deadline = max(deadline, time.monotonic() + _GRACE_SECONDS)
    totals, trips = leeway.least.copy(), np.zeros(leeway.trucks_left.shape)
    trucks_left = leeway.trucks_left + more_of_type[:, None]
    for column in reversed(range(leeway.case.days)):
        ranks = _ranked_packs(leeway, column, totals)
        ranks[:, travels_freely(leeway, column)] = 0
        while (kind := _next_truck(leeway, column, ranks, trucks_left[:, column], trips[:, column])) is not None:
            if time.monotonic() > deadline:
                return None
            trips[kind, column] += 1
            if trips[kind, column] > trucks_left[kind, column]:
                trucks_left[kind] += 1  # a higher max_per_day holds for every day
            room = leeway.truck_room[kind].copy()
            for packs in ranks:
                fill_truck(packs, leeway.pack_load, room, leeway.truck_room[kind])
        if column:
            totals[:, column - 1] += ranks.sum(axis=0)
    return trips


def travels_freely(leeway: ResidualCase, column: int) -> Flags:
    """The parts of which any amount can leave on a day."""
    unlimited = np.isinf(leeway.trucks_left[:, column]) & np.isinf(leeway.docks_left[column])
    return np.asarray(leeway.fits[:, unlimited].any(axis=1))


def _ranked_packs(leeway: ResidualCase, column: int, totals: Floats) -> Floats:
    """The packs that may leave on a day, most pressing first. Those of the first row cannot leave earlier."""
    least = leeway.least[:, column - 1] if column else np.zeros(len(totals))
    levels = [totals[:, column], leeway.most_before(column, totals)]
    for earlier in range(column - 2, max(column - 2 - _LOOK_BACK, -1), -1):
        levels.append(np.clip(leeway.most[:, earlier], least, levels[-1]))
    return -np.diff([*levels, least], axis=0)


def _next_truck(leeway: ResidualCase, column: int, ranks: Floats, allowed: Floats, used: Floats) -> int | None:
    """The type that takes most of the waiting packs, or None when the day is done."""
    free = allowed > used
    if ranks[0].any():
        waiting = np.flatnonzero(ranks[0])
        fussiest = waiting[leeway.fits[waiting].sum(axis=1).argmin()]
        kinds = leeway.fits[fussiest] & free if (leeway.fits[fussiest] & free).any() else leeway.fits[fussiest]
    elif used.sum() < leeway.docks_left[column]:
        kinds = leeway.fits[ranks.any(axis=0)].any(axis=0) & free
    else:
        return None
    if not kinds.any():
        return None
    load = np.maximum(ranks.sum(axis=0) @ leeway.pack_load, 1e-12)
    return int(np.where(kinds, (leeway.truck_room / load).min(axis=1), -1).argmax())

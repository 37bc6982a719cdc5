"""Carries everything in whole packs, and goes beyond the limits on trucks only where it finds no other way.

The input is a `Cargo`. This greedy heuristic works from the last day back. A day takes the packs that cannot leave
earlier, and then, while trucks are free, those that relieve the days before it most.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats
from planner.solver.clock import Clock
from planner.solver.diagnosis.cargo import Cargo
from planner.solver.tolerances import ROUNDING

_LOOK_BACK = 4  # days over which packs are ranked by how soon they run out of earlier days
_GRACE_SECONDS = 0.5  # even with no time left, a small case gets its answer


class Fleet(NamedTuple):
    """Further trips by truck type and day, and the rise in max_pickups that they need."""

    trips: Floats
    more_pickups: int = 0


def load_late(cargo: Cargo, more_of_type: Floats, clock: Clock) -> Fleet | None:
    """Returns a fleet without the trips that no limit counts, or None if it finds none in time.

    `more_of_type` is a rise in each max_per_day that is granted from the outset.
    """
    residual, clock = cargo.residual, Clock(max(clock.left, _GRACE_SECONDS))
    totals, trips = cargo.least.copy(), np.zeros(residual.trucks_left.shape)
    trucks_left = residual.trucks_left + more_of_type[:, None]
    pickups_left, travels_freely = residual.pickups_left.copy(), cargo.fits @ residual.is_unlimited
    for day in reversed(range(residual.case.days)):
        ranks = _ranked_packs(cargo, day, totals)
        stays = ranks.sum(axis=0) * ~cargo.can_leave[:, day]
        ranks[:, travels_freely[:, day] | ~cargo.can_leave[:, day]] = 0
        docks = residual.docks_left[day]
        while (kind := _next_truck(cargo, ranks, trucks_left[:, day], trips[:, day], docks)) is not None:
            waiting = ranks.sum(axis=0)
            cargo.fill(kind, ranks)
            if clock.expired or not (taken := ranks.sum(axis=0) < waiting).any():
                return None
            if cargo.supplier_of is not None:
                pickups_left[np.unique(cargo.supplier_of[taken]), day] -= 1
                is_done = pickups_left[cargo.supplier_of, day] <= 0  # only what cannot leave earlier still leaves
                stays += ranks[1:].sum(axis=0) * is_done
                ranks[1:, is_done] = 0
            trips[kind, day] += 1
            if trips[kind, day] > trucks_left[kind, day]:
                trucks_left[kind] += 1  # a higher max_per_day holds for every day
        if day:
            totals[:, day - 1] += ranks.sum(axis=0) + stays
    return Fleet(trips, int(-pickups_left.min(initial=0)))


def _ranked_packs(cargo: Cargo, day: int, totals: Floats) -> Floats:
    """Returns the packs that may leave on a day, most pressing first. Those of the first row cannot leave earlier."""
    least = cargo.least[:, day - 1] if day else np.zeros(len(totals))
    levels = [totals[:, day], cargo.most_before(day, totals)]
    for earlier in range(day - 2, max(day - 2 - _LOOK_BACK, -1), -1):
        levels.append(np.clip(cargo.most[:, earlier], least, levels[-1]))
    return -np.diff([*levels, least], axis=0)


def _next_truck(cargo: Cargo, ranks: Floats, allowed: Floats, used: Floats, docks: float) -> int | None:
    """Returns the type that takes most of the waiting packs, or None when the day is done."""
    free = allowed > used
    if ranks[0].any():
        waiting = np.flatnonzero(ranks[0])
        takes_fussiest = cargo.fits[waiting[cargo.fits[waiting].sum(axis=1).argmin()]]
        kinds = takes_fussiest & free if (takes_fussiest & free).any() else takes_fussiest
    elif used.sum() < docks:
        kinds = cargo.fits[ranks.any(axis=0)].any(axis=0) & free
    else:
        return None
    if not kinds.any():
        return None
    load = np.maximum(ranks.sum(axis=0) @ cargo.pack_load, ROUNDING)
    return int(np.where(kinds, (cargo.room / load).min(axis=1), -1).argmax())

"""A quick way to carry everything in whole packs, going beyond the truck limits only where it sees no other way."""

from __future__ import annotations

import numpy as np

from planner.model.arrays import Floats
from planner.solver.clock import Clock
from planner.solver.diagnosis.cargo import Cargo
from planner.solver.tolerances import ROUNDING

_LOOK_BACK = 4  # days over which packs are ranked by how soon they run out of earlier days
_GRACE_SECONDS = 0.5  # even with no time left, a small case gets its answer


def load_late(cargo: Cargo, more_of_type: Floats, clock: Clock) -> Floats | None:
    """Further trips by truck type and day, or None if it finds none in time. Those that no limit counts are left out.

    Works from the last day back. A day takes what cannot leave earlier, and then whatever spares the days before it.
    `more_of_type` is a rise in each max_per_day that is granted from the outset.
    """
    residual, clock = cargo.residual, Clock(max(clock.left, _GRACE_SECONDS))
    totals, trips = cargo.least.copy(), np.zeros(residual.trucks_left.shape)
    trucks_left = residual.trucks_left + more_of_type[:, None]
    for day in reversed(range(residual.case.days)):
        ranks = _ranked_packs(cargo, day, totals)
        stays = ranks.sum(axis=0) * ~cargo.can_leave[:, day]
        ranks[:, cargo.travels_freely[:, day] | ~cargo.can_leave[:, day]] = 0
        docks = residual.docks_left[day]
        while (kind := _next_truck(cargo, ranks, trucks_left[:, day], trips[:, day], docks)) is not None:
            waiting = ranks.sum()
            cargo.fill(kind, ranks)
            if clock.expired or ranks.sum() == waiting:
                return None
            trips[kind, day] += 1
            if trips[kind, day] > trucks_left[kind, day]:
                trucks_left[kind] += 1  # a higher max_per_day holds for every day
        if day:
            totals[:, day - 1] += ranks.sum(axis=0) + stays
    return trips


def _ranked_packs(cargo: Cargo, day: int, totals: Floats) -> Floats:
    """The packs that may leave on a day, most pressing first. Those of the first row cannot leave earlier."""
    least = cargo.least[:, day - 1] if day else np.zeros(len(totals))
    levels = [totals[:, day], cargo.most_before(day, totals)]
    for earlier in range(day - 2, max(day - 2 - _LOOK_BACK, -1), -1):
        levels.append(np.clip(cargo.most[:, earlier], least, levels[-1]))
    return -np.diff([*levels, least], axis=0)


def _next_truck(cargo: Cargo, ranks: Floats, allowed: Floats, used: Floats, docks: float) -> int | None:
    """The type that takes most of the waiting packs, or None when the day is done."""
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

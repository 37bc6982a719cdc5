"""Steps 2 and 3: from divisible shipments to whole packs.

Each running total ends up at a whole number next to its relaxed value, so windows with whole edges still hold.
"""

from __future__ import annotations

import numpy as np

from planner.model.arrays import Floats, Ints

_GRAIN = 10**6  # fractions are counted in whole millionths, so that they add up exactly
_NOISE = 100  # millionths by which a solver's figure may fall short of the whole number that it means


def round_shipments(totals: Floats, part_of: Ints) -> Ints:
    """Whole packs by source and day, from relaxed running totals."""
    relaxed = np.diff(np.maximum.accumulate(np.round(totals * _GRAIN), axis=1), axis=1, prepend=0) / _GRAIN
    shipments = np.zeros(totals.shape, dtype=np.int64)
    order = np.argsort(part_of, kind="stable")
    for sources in np.split(order, np.flatnonzero(np.diff(part_of[order])) + 1) if len(order) else ():
        shipments[sources] = round_suppliers(relaxed[sources], round_part(relaxed[sources].sum(axis=0)))
    return shipments


def round_part(daily: Floats) -> Ints:
    """Step 2: a part's daily totals, with fractions carried forward until they make a whole pack."""
    return np.diff((np.cumsum(_millionths(daily)) + _NOISE) // _GRAIN, prepend=0)


def round_suppliers(relaxed: Floats, daily_totals: Ints) -> Ints:
    """Step 3: each supplier is rounded down, and what a day then lacks goes to the split pack completed first.

    A supplier's fractions, day after day, make up its split packs. One can be handed out once its first piece has left.
    """
    shipments, fractions = np.divmod(_millionths(relaxed), _GRAIN)
    pieces = np.cumsum(fractions, axis=1)
    handed = np.zeros(len(relaxed), dtype=np.int64)
    for column, lacking in enumerate((daily_totals - shipments.sum(axis=0)).tolist()):
        for _ in range(lacking):
            begun = np.flatnonzero(pieces[:, column] > handed * _GRAIN)
            completed_on = (pieces[begun] < (handed[begun, None] + 1) * _GRAIN).sum(axis=1)
            supplier = begun[completed_on.argmin()]
            shipments[supplier, column] += 1
            handed[supplier] += 1
    return np.asarray(shipments)


def _millionths(packs: Floats) -> Ints:
    return np.round(packs * _GRAIN).astype(np.int64)

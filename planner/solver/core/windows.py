"""Tightens the bounds on running totals of packs shipped. Rows are parts or sources, and columns are days."""

from __future__ import annotations

import numpy as np

from planner.model.arrays import Flags, Floats


def rising(least: Floats, most: Floats) -> tuple[Floats, Floats]:
    """New bounds, given that a running total starts at 0 and never falls."""
    least = np.maximum.accumulate(np.maximum(least, 0), axis=1)
    return least, np.minimum.accumulate(most[:, ::-1], axis=1)[:, ::-1].copy()


def tightened(least: Floats, most: Floats, can_leave: Flags) -> tuple[Floats, Floats]:
    """As `rising`, and a total stands still on days when nothing can leave. They cross just when no totals keep both.

    `can_leave` is by day, or by row and day.
    """
    least, most = rising(least, most)
    stands_still = ~np.broadcast_to(can_leave, least.shape)
    days = np.flatnonzero(stands_still.any(axis=0))
    for day in days[days > 0][::-1]:
        np.copyto(least[:, day - 1], least[:, day], where=stands_still[:, day])
    for day in days:
        before = most[:, day - 1] if day else np.minimum(most[:, 0], 0)
        np.copyto(most[:, day], before, where=stands_still[:, day])
    return least, most

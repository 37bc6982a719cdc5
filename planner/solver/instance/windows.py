"""Tightens the bounds on running totals of packs shipped. Rows are parts or sources, and columns are days."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from planner.model.arrays import Flags, Floats, Ints


class Spans(NamedTuple):
    """Hall's interval constraints: `part[i]` ships at least `packs[i]` after day `after[i]`, by day `until[i]`."""

    part: Ints
    after: Ints
    until: Ints
    packs: Floats

    @classmethod
    def none(cls) -> Spans:
        """Returns no constraints."""
        nothing = np.zeros(0, dtype=np.int64)
        return cls(nothing, nothing, nothing, np.zeros(0))

    def where(self, keep: np.ndarray) -> Spans:
        """Returns those that these flags or indices pick."""
        return Spans(*(column[keep] for column in self))

    def binding(self, least: Floats, most: Floats) -> Spans:
        """Returns those that these windows do not imply."""
        return self.where(self.packs > least[self.part, self.until] - most[self.part, self.after])

    def tighten(self, least: Floats, most: Floats) -> bool:
        """Narrows windows in place until either edge is itself a valid schedule. Returns False when they cross."""
        while (least <= most).all():
            before = least.sum(), most.sum()
            np.maximum.at(least, (self.part, self.until), least[self.part, self.after] + self.packs)
            np.minimum.at(most, (self.part, self.after), most[self.part, self.until] - self.packs)
            least[:], most[:] = rising(least, most)
            if before == (least.sum(), most.sum()):
                return True
        return False


def shifted(totals: Floats) -> Floats:
    """Returns running totals as they stood the day before."""
    return np.concatenate([np.zeros_like(totals[..., :1]), totals[..., :-1]], axis=-1)


def rising(least: Floats, most: Floats) -> tuple[Floats, Floats]:
    """Returns new bounds, given that a running total starts at 0 and never falls."""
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

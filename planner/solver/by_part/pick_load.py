"""Picks one truck's load from a day's packs, splitting as few suppliers as it can: a subset sum in two dimensions.

The load must lie within narrow limits of weight and volume. Sums of whole suppliers, in random orders, are tried first.
Then they are paired with random shares of a few suppliers to be split, thousands at a time, and the lot with the most
packs makes up the difference.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solver.instance.capacity import fits
from planner.solver.tolerances import ROUNDING

_NO_SIZE = 1e-30  # a pack's, such that counts of it still fit a float


@dataclass(frozen=True)
class PickParams:
    """How many loads one attempt looks at."""

    orders: int = 24  # random orders of the whole suppliers, each of whose prefixes is a candidate
    whole_sums: int = 24  # of those, kept for pairing
    pairings: int = 4_000
    share_cells: int = 3_000  # random shares times their lots
    mean_shares: tuple[float, float] = 0.02, 0.98  # the least and the most that a random share aims at
    splits: tuple[int, ...] = (1, 1, 2, 2, 3, 5, 8)  # suppliers split, attempt by attempt


PICK = PickParams()


class Lots(NamedTuple):
    """A lot is the packs of one source. Suppliers are numbered from 0 with none missing."""

    packs: Floats
    size: Floats  # of one pack: rows by (weight, volume)
    supplier: Ints


class Picker:
    """Counts its attempts, which are the measure of effort."""

    def __init__(self) -> None:
        self.rng = np.random.default_rng(0)
        self.attempts = 0

    def pick(self, lots: Lots, low: Floats, high: Floats, most_splits: int) -> Floats | None:
        """Returns packs by lot, with a load from `low` to `high`, or None if it finds none."""
        lot_loads = lots.packs[:, None] * lots.size
        loads = np.array([np.bincount(lots.supplier, measure) for measure in lot_loads.T], dtype=float).T
        bulk = loads.max(axis=1) + ROUNDING
        self.attempts += 1
        orders, lengths, sums = self._whole_sums(loads, np.arange(len(loads)), low, high)
        if (lengths > 0).any():
            best = int(np.where(lengths > 0, (sums / high).sum(axis=1), -1).argmax())
            return np.where(np.isin(lots.supplier, orders[best, : lengths[best]]), lots.packs, 0)
        for splits in PICK.splits:
            if splits > most_splits:
                break
            self.attempts += 1
            order = np.argsort(self.rng.exponential(size=len(bulk)) / bulk**2)  # the bulky tend to come first
            picked = self._with_split(lots, loads, order[:splits], order[splits:], low, high)
            if picked is not None:
                return picked
        return None

    def _whole_sums(self, loads: Floats, suppliers: Ints, low: Floats, high: Floats) -> tuple[Ints, Ints, Floats]:
        """Returns choices of whole suppliers within the limits: their orders, prefix lengths and loads."""
        suppliers = suppliers[fits(loads[suppliers], high)]
        orders = suppliers[self.rng.random((PICK.orders, len(suppliers))).argsort(axis=1)]
        sums = np.zeros((PICK.orders, len(suppliers) + 1, 2))
        np.cumsum(loads[orders], axis=1, out=sums[:, 1:])
        weights, volumes = sums[..., 0], sums[..., 1]
        rows, lengths = np.nonzero(
            (weights >= low[0]) & (weights <= high[0]) & (volumes >= low[1]) & (volumes <= high[1])
        )
        keys = weights[rows, lengths] + volumes[rows, lengths]
        distinct = np.unique(keys.round(12), return_index=True)[1]
        kept = distinct[:: -(len(distinct) // PICK.whole_sums + 1)]
        return orders[rows[kept]], lengths[kept], sums[rows[kept], lengths[kept]]

    def _with_split(
        self, lots: Lots, loads: Floats, split: Ints, whole: Ints, low: Floats, high: Floats
    ) -> Floats | None:
        split_load = loads[split].sum(axis=0)
        orders, lengths, sums = self._whole_sums(loads, whole, low - split_load, high)
        if not len(sums):
            return None
        is_split = np.zeros(len(loads), dtype=bool)
        is_split[split] = True
        rows = np.flatnonzero(is_split[lots.supplier])
        packs, size = lots.packs[rows], np.maximum(lots.size[rows], _NO_SIZE)
        fitting = np.minimum(packs, np.floor((high / size).min(axis=1)))
        finest = int(fitting.argmax())
        wanted = ((high - sums) / np.maximum(fitting @ size, _NO_SIZE)).min(axis=1).clip(max=1)
        shares = self._shares(fitting, wanted, min(PICK.pairings // len(sums), PICK.share_cells // len(rows) + 1))
        shares[:, finest] = 0

        share_loads = shares @ size
        free_weight, free_volume = (high[m] - sums[:, m, None] - share_loads[:, m] for m in (0, 1))
        closing = np.floor(np.minimum(free_weight / size[finest, 0], free_volume / size[finest, 1]))
        np.minimum(closing, fitting[finest], out=closing)
        width = np.maximum(high - low, ROUNDING)
        waste = np.maximum(
            (free_weight - closing * size[finest, 0]) / width[0], (free_volume - closing * size[finest, 1]) / width[1]
        )
        waste[closing < 0] = np.inf
        row, share = np.unravel_index(waste.argmin(), waste.shape)
        if waste[row, share] > 1:
            return None
        is_taken = np.zeros(len(loads), dtype=bool)
        is_taken[orders[row, : lengths[row]]] = True
        picked = lots.packs * is_taken[lots.supplier]
        picked[rows] = shares[share]
        picked[rows[finest]] = closing[row, share]
        return np.asarray(picked)

    def _shares(self, packs: Floats, wanted: Floats, count: int) -> Floats:
        """Returns random shares of the lots. Each is near one of the fractions wanted, but their mixes differ."""
        centre = wanted[self.rng.integers(len(wanted), size=(count, 1))]
        uniform = self.rng.random((count, len(packs)))
        # A fraction that is uniform to this power has `centre` for its mean.
        fractions = uniform ** (1 / np.clip(centre, *PICK.mean_shares) - 1)
        return np.asarray(np.floor(fractions * (packs + 1)).clip(max=packs))

"""Trucks and the packs on them, within weight and volume.

A slot is one truck, or a pool of trucks of one type and day that share their room. A pool admits every load that its
trucks could take one by one, so a model with pools is a relaxation.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Flags, Floats, Ints
from planner.model.limits import TINY_PACK
from planner.solver.instance.capacity import fits, nominal, packs_that_fit
from planner.solver.instance.truck_rules import Load
from planner.solver.models.highs import Builder, add_table, read
from planner.solver.tolerances import NEVER_ZERO, ROUNDING

TRUCK_ROW = 1e3  # a truck's room in its rows, which brings HiGHS's feasibility tolerance down to that of the rules


class Usage(NamedTuple):
    """One measure of each slot's load, in trucks."""

    columns: Ints  # by slot, and by item or family
    share: Floats  # of a truck, for one unit of each column
    supplier_of: Ints


def enough_to_carry(size: Floats, room: Floats, most: Floats) -> Floats:
    """Returns, by type and day, a number of trucks that some cheapest loading of at most these packs keeps within.

    Two trucks of a type that are both at most half full, in weight and in volume, can be merged at no cost. So all but
    one are more than half full on some side. Nor does a truck leave empty. Floors and stops void the first argument.
    """
    packs = fits(size, room[:, None])[:, :, None] * most
    truckloads = np.einsum("kpt,ps,ks->kt", packs, size, 1 / np.maximum(room, NEVER_ZERO))
    return np.asarray(np.minimum(packs.sum(axis=1), np.floor(2 * truckloads) + 1))


class Vehicles:
    """Adds slots to a model. The caller ties `used` and `packs` to its own columns, where -1 is no column."""

    def __init__(
        self,
        model: Builder,
        counts: Floats,
        size: Floats,
        room: Floats,
        most: Floats,
        price: Floats | None = None,
        *,
        pooled: Floats | None = None,
        bundle: Floats | None = None,
    ) -> None:
        """`counts` single trucks and `pooled` further ones are by type and day, and `price` is by type.

        `size` is items by (weight, volume), and `room` the types' `usable` room in the same units. `most` are the packs
        that may leave, by item and day, or by type, item and day. With a `bundle`, a column counts so many packs of
        each item, and is divisible.
        """
        self._types, days = counts.shape
        pooled = np.zeros(counts.shape) if pooled is None else pooled
        cell = np.repeat(np.arange(counts.size), (counts + (pooled > 0)).ravel().astype(int))
        is_pool = (pooled.ravel()[cell] > 0) & (np.diff(cell, append=-1) != 0)
        self.kind, self.day = np.divmod(cell, days)
        self.limit: Floats = np.where(is_pool, pooled.ravel()[cell], 1.0)
        self.bundle = np.ones(len(size)) if bundle is None else bundle

        # These tables are by slot and item, in units of the columns.
        room = room[self.kind, None]
        today = np.broadcast_to(most, (self._types, *most.shape[-2:]))[self.kind, :, self.day]
        self.most: Floats = np.minimum(packs_that_fit(size, room), today) / self.bundle  # on one truck
        self.most_in_slot = np.minimum(today / self.bundle, self.most * np.minimum(self.limit, 1 / ROUNDING)[:, None])
        self.shares: Floats = (self.most > 0)[:, :, None] * size * self.bundle[:, None]
        self.shares /= np.maximum(nominal(room), NEVER_ZERO)

        self.used = model.add_columns(np.zeros(len(cell)) if price is None else price[self.kind], 0, self.limit)
        self.packs = add_table(model, 0.0, self.most_in_slot)
        self.whole = bundle is None
        if self.whole:
            model.set_integer(np.append(self.used, self.packs[self.packs >= 0]))
        self.limit_load(model, np.arange(len(size)), self.used, np.full((len(cell), 2), True))

        # Of each type and day, the trucks that are used come first, and the pool comes last.
        twins = np.flatnonzero(cell[1:] == cell[:-1])
        behind = np.clip(self.most_in_slot[twins + 1] @ self.bundle, 1, self.limit[twins + 1])
        model.add_rows([(self.used[twins], behind[:, None]), (self.used[twins + 1], -1.0)], 0, np.inf)

    def limit_load(self, model: Builder, items: Ints, trucks: Ints, wanted: Flags) -> None:
        """Adds rows that keep these items within so many trucks of each slot. `wanted` is by slot and side."""
        packs, shares, scale = self.packs[:, items], self.shares[:, items], TRUCK_ROW if self.whole else 1.0
        for side in 0, 1:
            rows = wanted[:, side] & shares[:, :, side].any(axis=1)
            model.add_rows([(packs[rows], scale * shares[rows, :, side]), (trucks[rows], -scale)], -np.inf, 0)
        # A pack of next to no weight and volume still needs a truck.
        slot, item = np.nonzero((packs >= 0) & (shares.max(axis=2) < TINY_PACK * self.bundle[items]))
        most = self.most[slot, items[item], None]
        model.add_rows([(packs[slot, item], 1.0), (trucks[slot], -most)], -np.inf, 0)

    def packs_on(self, day: int) -> Ints:
        """Returns a line of columns for each item, which add up to its packs of that day."""
        return self.packs[self.day == day].T

    def used_on(self, day: int) -> Ints:
        """Returns a line of columns for each type, which add up to its trucks of that day."""
        today = self.day == day
        return np.where(self.kind[today] == np.arange(self._types)[:, None], self.used[today], -1)

    def read(self, values: Floats) -> tuple[Load, ...]:
        """Returns each slot's load. HiGHS's tolerances are not the rules', so the caller checks them."""
        packs = read(values, self.packs).round()
        loaded = np.flatnonzero(packs.any(axis=1))
        return tuple(Load.of(self.day[row], self.kind[row], packs[row]) for row in loaded)

    def place(self, loads: Iterable[Load]) -> tuple[Floats, Floats] | None:
        """Returns the values of `used` and `packs` for these loads, or None if the slots are too few."""
        used, packs = np.zeros(len(self.used)), np.zeros(self.packs.shape)
        for load in loads:
            free = np.flatnonzero((self.day == load.day) & (self.kind == load.kind) & (used == 0))
            if not len(free):
                return None
            used[free[0]], packs[free[0], load.items] = 1, load.packs
        return used, packs

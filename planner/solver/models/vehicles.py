"""Every truck on its own, with whole packs in it: the columns and rows that each per-vehicle integer model has."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.model.limits import TINY_PACK
from planner.solver.instance.capacity import fits, nominal, packs_that_fit
from planner.solver.instance.truck_rules import Load
from planner.solver.models.highs import Builder, Terms
from planner.solver.tolerances import NEVER_ZERO

TRUCK_ROW = 1e3  # a truck's room in its rows, which brings HiGHS's feasibility tolerance down to that of the rules


def enough_to_carry(size: Floats, room: Floats, most: Floats) -> Floats:
    """By type and day, a number of trucks that some cheapest loading of at most these packs keeps within.

    Two trucks of a type that are both at most half full, in weight and in volume, can be merged at no cost. So all but
    one are more than half full on some side. Nor does a truck leave empty. Floors and stops void the first argument.
    """
    packs = fits(size, room[:, None])[:, :, None] * most
    truckloads = np.einsum("kpt,ps,ks->kt", packs, size, 1 / np.maximum(room, NEVER_ZERO))
    return np.asarray(np.minimum(packs.sum(axis=1), np.floor(2 * truckloads) + 1))


class Vehicles:
    """Adds `counts` vehicles, by type and day, to a model. Of each type and day, those that are used come first.

    `size` is parts by (weight, volume), `room` the types' `usable` room in the same units, and `most` the packs that
    may leave, by part and day. `price` is a trip's, by type. The caller ties `used` and `packs` to its columns.
    """

    def __init__(
        self, model: Builder, counts: Floats, size: Floats, room: Floats, most: Floats, price: Floats | None = None
    ) -> None:
        self._types, days = counts.shape
        group = np.repeat(np.arange(counts.size), counts.ravel().astype(int))
        self.kind, self.day = np.divmod(group, days)
        room = room[self.kind, None]
        self.most: Floats = np.minimum(packs_that_fit(size, room), most.T[self.day])  # vehicles by parts
        carries = self.most > 0

        self.used = model.add_columns(np.zeros(len(group)) if price is None else price[self.kind], 0, 1)
        self.packs: Ints = np.full(carries.shape, -1)  # vehicles by parts, with -1 for no column
        self.packs[carries] = model.add_columns(0.0, 0, self.most[carries])
        model.set_integer(np.append(self.used, self.packs[carries]))

        share = size / np.maximum(nominal(room), NEVER_ZERO)
        for side in 0, 1:
            model.add_rows([(self.packs, TRUCK_ROW * share[..., side]), (self.used, -TRUCK_ROW)], -np.inf, 0)
        # A pack of next to no weight and volume still needs a truck.
        vehicle, part = np.nonzero(carries & (share.max(axis=2) < TINY_PACK))
        needs_it: Terms = [(self.packs[vehicle, part], 1.0), (self.used[vehicle], -self.most[vehicle, part, None])]
        model.add_rows(needs_it, -np.inf, 0)
        twins = np.flatnonzero(group[1:] == group[:-1])
        model.add_rows([(self.used[twins], 1.0), (self.used[twins + 1], -1.0)], 0, np.inf)

    def packs_on(self, day: int) -> Ints:
        """A line of columns for each part, which add up to its packs of that day."""
        return self.packs[self.day == day].T

    def used_on(self, day: int) -> Ints:
        """A line of columns for each type, which add up to its trucks of that day."""
        today = self.day == day
        return np.where(self.kind[today] == np.arange(self._types)[:, None], self.used[today], -1)

    def read(self, values: Floats) -> tuple[Load, ...]:
        """The loads in a solution. HiGHS's tolerances are not the rules', so check them."""
        packs = np.where(self.packs >= 0, values[self.packs], 0).round()
        loaded = np.flatnonzero(packs.any(axis=1))
        return tuple(Load.of(self.day[row], self.kind[row], packs[row]) for row in loaded)

    def place(self, loads: Iterable[Load]) -> tuple[Floats, Floats] | None:
        """The values of `used` and `packs` for these loads, or None when the vehicles are too few."""
        used, packs = np.zeros(len(self.used)), np.zeros(self.packs.shape)
        for load in loads:
            free = np.flatnonzero((self.day == load.day) & (self.kind == load.kind) & (used == 0))
            if not len(free):
                return None
            used[free[0]], packs[free[0], load.items] = 1, load.packs
        return used, packs

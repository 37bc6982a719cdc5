"""One linear model of trucks, visits, stacks and packs.

With a slot for all the trucks of a type and day it is the relaxation. With a slot for each truck it is the integer
model, which still leaves the places of the stacks to the placer.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from planner.model.arrays import Flags, Floats, Ints
from planner.model.limits import TINY_PACK
from planner.solver.instance.capacity import nominal, packs_that_fit
from planner.solver.instance.instance import Instance
from planner.solver.models.highs import Model
from planner.solver.models.measures import Measures
from planner.solver.models.totals import add_running_totals, add_table, bundles, read
from planner.solver.tolerances import NEVER_ZERO, ROUNDING

_VIOLATED = 1e-3  # of a stack or a floor


class Slots(NamedTuple):
    """Up to `limit` trucks of one type on one day, whose room is pooled."""

    day: Ints
    kind: Ints
    limit: Floats


class Formulation:
    """Tables of columns have a row for each slot, and -1 where there is no column."""

    def __init__(
        self, model: Model, measures: Measures, instance: Instance, slots: Slots, *, whole: bool = False
    ) -> None:
        """`instance` is tightened for the slots' days. Without `whole`, tiny packs come in divisible bundles."""
        self.model, self.measures, self.instance, self.slots = model, measures, instance, slots
        self.bounds = bounds = instance.bounds
        model.allow_for(instance.size)
        self.bundle = np.ones(len(bounds.most)) if whole or measures.members else bundles(instance, bounds)

        stop_price = instance.stop_price[slots.kind] * instance.stops_matter
        self.trucks = model.add_columns(instance.price[slots.kind] - stop_price, 0, slots.limit)
        self._add_packs()
        self.totals = add_running_totals(model, instance, bounds, self.packs, slots.day, self.bundle)
        self._add_room()
        self._add_stacks()
        self._add_visits(stop_price)
        self._add_first_scales()

    @property
    def counts(self) -> Ints:
        """The columns of trucks, visits and stacks."""
        columns = np.concatenate([self.trucks, self.visits.ravel(), self.stacks.ravel()])
        return columns[columns >= 0]

    @property
    def whole_packs(self) -> Ints:
        """The columns that count single packs."""
        return self.packs[(self.packs >= 0) & (self.bundle[: self.instance.items] == 1)]

    def packs_in(self, values: Floats) -> Floats:
        """Slots by sources."""
        return read(values, self.packs) * self.bundle[: self.instance.items]

    def totals_in(self, values: Floats) -> Floats:
        """In the shape of `bounds`."""
        return read(values, self.totals) * self.bundle[:, None]

    def _add_packs(self) -> None:
        instance, (day, kind, limit) = self.instance, self.slots
        today = instance.most_in_a_day
        self.on_a_truck: Floats = np.minimum(today.T[day], packs_that_fit(instance.size, instance.room[kind, None]))
        self.on_a_truck *= instance.fits.T[kind] & (limit > 0)[:, None]
        self.most_packs: Floats = np.minimum(today.T[day], self.on_a_truck * np.minimum(limit, 1 / ROUNDING)[:, None])
        self.packs = add_table(self.model, 0.0, self.most_packs / self.bundle[: instance.items])

    def _add_room(self) -> None:
        instance = self.instance
        self._shares = instance.size[None] / np.maximum(
            nominal(instance.room)[:, None], NEVER_ZERO
        )  # type, source, side
        self._shares = self._shares * instance.fits.T[:, :, None]
        self._binds = np.ones((instance.types, 2), dtype=bool)
        for kind in range(len(self.measures.bodies)):
            floor = self.measures.of_packs(kind, self.bounds.most[: instance.items, -1])[1]
            self._binds[kind] = (self._shares[kind] > floor[:, None]).any(axis=0)
        self._limit_load(np.full(instance.items, True), self.trucks)

    def _limit_load(self, chosen: Flags, carriers: Ints) -> None:
        """The weight and volume of these sources' packs keep within so many trucks of each slot."""
        kind, packs, bundle = self.slots.kind, self.packs[:, chosen], self.bundle[: len(chosen)][chosen]
        shares = self._shares[:, chosen][kind]
        for side in 0, 1:
            could = (shares[:, :, side] * self.most_packs[:, chosen]).sum(axis=1) > 1 - bool(not self.measures.members)
            rows = self._binds[kind, side] & could & (carriers >= 0)
            self.model.add_rows([(packs[rows], shares[rows, :, side] * bundle), (carriers[rows], -1.0)], -np.inf, 0)
        if not self.measures.members:  # a pack of next to no weight and volume still needs a truck
            slot, source = np.nonzero((packs >= 0) & (shares.max(axis=2) < TINY_PACK))
            most = (self.on_a_truck[:, chosen] / bundle)[slot, source, None]
            self.model.add_rows([(packs[slot, source], 1.0), (carriers[slot], -most)], -np.inf, 0)

    def _add_stacks(self) -> None:
        most = np.zeros((len(self.trucks), len(self.measures.members)))
        self._stacks_on_a_truck = most.copy()
        for kind, body in enumerate(self.measures.bodies):
            own = self.slots.kind == kind
            for family, (members, scales) in enumerate(zip(self.measures.members, body.stack, strict=True)):
                most[own, family] = np.ceil(self.most_packs[own][:, members] @ (scales.max(axis=0) > 0))
            self._stacks_on_a_truck[own] = np.floor(1 / np.maximum(body.floor.max(axis=0), ROUNDING) + _VIOLATED)
        self._stacks_on_a_truck = np.minimum(most, self._stacks_on_a_truck)
        self.stacks = add_table(
            self.model,
            0.0,
            np.minimum(most, self._stacks_on_a_truck * np.minimum(self.slots.limit, 1 / ROUNDING)[:, None]),
        )

    def _add_visits(self, stop_price: Floats) -> None:
        """Every visit is paid for, and every truck earns one back: some cheapest plan has no empty truck."""
        instance, model, (_, kind, limit) = self.instance, self.model, self.slots
        suppliers = len(instance.case.suppliers) if instance.stops_matter else 0
        serves = instance.supplier_of[:, None] == np.arange(suppliers)
        self.visits = add_table(
            self.model, stop_price[:, None], np.where((self.packs >= 0) @ serves, limit[:, None], 0)
        )
        if not suppliers:
            return
        model.add_rows([(self.visits, 1.0), (self.trucks, -1.0)], 0, np.inf)
        limited = instance.max_stops[kind] < (self.visits >= 0).sum(axis=1)
        model.add_rows(
            [(self.visits[limited], 1.0), (self.trucks[limited], -instance.max_stops[kind[limited], None])], -np.inf, 0
        )
        slot, supplier = np.nonzero(self.visits >= 0)
        model.add_rows([(self.visits[slot, supplier], 1.0), (self.trucks[slot], -1.0)], -np.inf, 0)
        for own, visits in zip(serves.T, self.visits.T, strict=True):
            self._limit_load(own, visits)

    def _add_first_scales(self) -> None:
        """Those that suit the goods as a whole. `add_violated_scales` adds the others as they are needed."""
        measures, goods = self.measures, self.instance.most_in_a_day.sum(axis=1)
        for kind, body in enumerate(measures.bodies):
            slots = np.flatnonzero(self.slots.kind == kind)
            for family, (members, scales) in enumerate(zip(measures.members, body.stack, strict=True)):
                for scale in _covering(scales, goods[members]):
                    self._add_stack_scale(family, scale, slots)
            stacks = measures.stacks_of(kind, goods)
            for chosen, carriers in self._floors():
                for scale in _covering(body.floor * chosen, stacks):
                    self._add_floor_scale(scale, slots, carriers)

    def _floors(self) -> list[tuple[Flags, Ints]]:
        """The families that share each count of floors: all share the trucks', and a supplier's its visits'."""
        owner = self.measures.supplier_of
        return [
            (owner >= 0, self.trucks),
            *((owner == supplier, visits) for supplier, visits in enumerate(self.visits.T)),
        ]

    def _add_stack_scale(self, family: int, scale: Floats, slots: Ints) -> None:
        slots = slots[self.stacks[slots, family] >= 0]
        packs = self.packs[np.ix_(slots, self.measures.members[family])]
        self.model.add_rows([(packs, scale), (self.stacks[slots, family], -1.0)], -np.inf, 0)

    def _add_floor_scale(self, scale: Floats, slots: Ints, carriers: Ints) -> None:
        slots = slots[carriers[slots] >= 0]
        self.model.add_rows([(self.stacks[slots], scale), (carriers[slots], -1.0)], -np.inf, 0)

    def add_violated_scales(self, values: Floats, *, everywhere: bool = False) -> int:
        """For each slot, the scale by which its stacks and its floor are most overloaded. Returns how many."""
        packs, stacks, added = self.packs_in(values), read(values, self.stacks), 0
        for kind, body in enumerate(self.measures.bodies):
            slots = np.flatnonzero(self.slots.kind == kind)
            for family, (members, scales) in enumerate(zip(self.measures.members, body.stack, strict=True)):
                for scale, where in _most_violated(scales, packs[np.ix_(slots, members)], stacks[slots, family]):
                    self._add_stack_scale(family, scale, slots if everywhere else slots[where])
                    added += len(where)
            for chosen, carriers in self._floors():
                for scale, where in _most_violated(
                    body.floor[:, chosen], stacks[np.ix_(slots, chosen)], read(values, carriers[slots])
                ):
                    self._add_floor_scale(_spread(scale, chosen), slots if everywhere else slots[where], carriers)
                    added += len(where)
        return added

    def add_violated_links(self, values: Floats | None = None) -> int:
        """No source ships more than its day allows for each visit. With no values, adds every such row."""
        carriers = (
            self.visits[:, self.instance.supplier_of]
            if self.visits.size
            else self.trucks[:, None].repeat(self.instance.items, 1)
        )
        most = self.on_a_truck / self.bundle[: self.instance.items]
        broken = self.packs >= 0
        if values is not None:
            broken &= read(values, self.packs) > most * (read(values, carriers) + _VIOLATED)
        self.model.add_rows([(self.packs[broken], 1.0), (carriers[broken], -most[broken, None])], -np.inf, 0)
        return int(broken.sum())


def _covering(scales: Floats, goods: Floats) -> list[Floats]:
    """The scale by which the goods measure most, and further ones until everything that has a size has one there."""
    chosen, uncovered = [], scales.max(axis=0) > 0
    weights = goods + _VIOLATED
    while uncovered.any():
        chosen.append(scales[(scales @ (weights * uncovered)).argmax()])
        uncovered &= chosen[-1] <= 0
    return chosen


def _most_violated(scales: Floats, loads: Floats, room: Floats) -> list[tuple[Floats, Ints]]:
    overload = loads @ scales.T - room[:, None]
    worst, violated = overload.argmax(axis=1), overload.max(axis=1) > _VIOLATED
    return [(scales[scale], np.flatnonzero(violated & (worst == scale))) for scale in np.unique(worst[violated])]


def _spread(values: Floats, chosen: Flags) -> Floats:
    spread = np.zeros(len(chosen))
    spread[chosen] = values
    return spread

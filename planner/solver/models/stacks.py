"""Stacks: packs fit into whole stacks, and stacks onto floors, by every conservative scale.

The scales are too many to write down, so the model starts with those that suit the goods as a whole, and gains the
others as cuts.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from planner.model.arrays import Flags, Floats, Ints
from planner.solver.clock import Clock
from planner.solver.models.highs import Builder, add_table, read
from planner.solver.models.measures import Measures
from planner.solver.models.vehicles import Usage, Vehicles
from planner.solver.tolerances import ROUNDING

_VIOLATED = 1e-3  # of a stack or a floor
_FULL = 0.98  # of a floor


class Stacks:
    """`columns` is by slot and family. By volume there are no families."""

    def __init__(self, model: Builder, measures: Measures, vehicles: Vehicles, visits: Ints) -> None:
        self.measures, self._vehicles = measures, vehicles
        self.columns = add_table(model, 0.0, self._most_stacks())
        # All families share the floors of the trucks, and one supplier's share those of its visits.
        owner = measures.supplier_of
        self._floors: list[tuple[Flags, Ints]] = [(owner >= 0, vehicles.used)]
        self._floors += [(owner == supplier, columns) for supplier, columns in enumerate(visits.T)]

        goods = measures.instance.most_in_a_day.sum(axis=1)
        for kind, slots in self._slots_by_type():
            body, stacks = measures.bodies[kind], measures.stacks_of(kind, goods)
            for family, members in enumerate(measures.members):
                for scale in _covering(body.stack[family], goods[members]):
                    self._add_stack_scale(model, family, scale, slots)
            for chosen, floors in self._floors:
                for scale in _covering(body.floor * chosen, stacks):
                    self._add_floor_scale(model, scale, slots, floors)

    def add_cuts(self, model: Builder, values: Floats, everywhere: bool) -> None:
        """Adds the scales that each slot violates most: for that slot, or with `everywhere` for all of its type."""
        packs, stacks = read(values, self._vehicles.packs), read(values, self.columns)
        for kind, slots in self._slots_by_type():
            body = self.measures.bodies[kind]
            for family, members in enumerate(self.measures.members):
                loads = packs[np.ix_(slots, members)]
                for scale, where in _most_violated(body.stack[family], loads, stacks[slots, family]):
                    self._add_stack_scale(model, family, scale, slots if everywhere else slots[where])
            for chosen, floors in self._floors:
                for scale, where in _most_violated(body.floor * chosen, stacks[slots], read(values, floors[slots])):
                    self._add_floor_scale(model, scale, slots if everywhere else slots[where], floors)

    def fit_scales(self, values: Floats, count: int, clock: Clock) -> None:
        """Looks for better floor scales, for the stacks of so many slots whose floors are full."""
        (_, share, _), trucks = self.usage(values), values[self._vehicles.used]
        stacks = read(values, self.columns)
        full = np.flatnonzero((trucks > 0.5) & ((share * stacks).sum(axis=1) > _FULL * trucks))
        for slot in full[:: -(-len(full) // count) or 1]:
            self.measures.fit_floor_scale(self._vehicles.kind[slot], stacks[slot], clock)

    def usage(self, values: Floats) -> Usage:
        """Returns the measure of each slot's floor, on the scale by which it is fullest."""
        stacks, share = read(values, self.columns), np.zeros(self.columns.shape)
        for kind, slots in self._slots_by_type():
            scales = self.measures.bodies[kind].floor
            share[slots] = scales[((stacks[slots] + _VIOLATED) @ scales.T).argmax(axis=1)]
        return Usage(self.columns, share, self.measures.supplier_of)

    def _slots_by_type(self) -> Iterator[tuple[int, Ints]]:
        for kind in np.flatnonzero(self.measures.instance.rules.has_floor).tolist():
            yield kind, np.flatnonzero(self._vehicles.kind == kind)

    def _most_stacks(self) -> Floats:
        vehicles, measures = self._vehicles, self.measures
        most = np.zeros((len(vehicles.used), len(measures.members)))
        for kind, slots in self._slots_by_type():
            body = measures.bodies[kind]
            for family, members in enumerate(measures.members):
                stacked = body.stack[family].max(axis=0) > 0
                most[slots, family] = np.ceil(vehicles.most_in_slot[np.ix_(slots, members)] @ stacked)
            on_a_truck = np.floor(1 / np.maximum(body.floor.max(axis=0), ROUNDING) + _VIOLATED)
            most[slots] = np.minimum(most[slots], on_a_truck * np.minimum(vehicles.limit[slots, None], 1 / ROUNDING))
        return most

    def _add_stack_scale(self, model: Builder, family: int, scale: Floats, slots: Ints) -> None:
        slots = slots[self.columns[slots, family] >= 0]
        packs = self._vehicles.packs[np.ix_(slots, self.measures.members[family])]
        model.add_rows([(packs, scale), (self.columns[slots, family], -1.0)], -np.inf, 0)

    def _add_floor_scale(self, model: Builder, scale: Floats, slots: Ints, floors: Ints) -> None:
        slots = slots[floors[slots] >= 0]
        model.add_rows([(self.columns[slots], scale), (floors[slots], -1.0)], -np.inf, 0)


def _covering(scales: Floats, goods: Floats) -> list[Floats]:
    """Returns the scale by which the goods measure most, and further ones until every size counts in one of them."""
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

"""The master problem of column generation: the relaxation's shipments, carried by trucks of the known patterns."""

from __future__ import annotations

from array import array
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from planner.model.arrays import Flags, Floats, Ints
from planner.solver.clock import Clock
from planner.solver.instance.capacity import packs_that_fit
from planner.solver.instance.instance import Instance
from planner.solver.instance.solution import Solution
from planner.solver.instance.truck_rules import Load
from planner.solver.instance.windows import shifted
from planner.solver.models.formulation import Formulation
from planner.solver.models.highs import Model, previous

_ON_PATTERNS = 0.1  # of a trip's price. The rest is on the fleet, so that a fleet that is paid for still packs tightly
_OVERFLOW = 4  # what a truck beyond the fleet costs, in the dearest trips
_UNCARRIED = 20  # likewise, a pack without a truck


class Master:
    """An LP. A pattern may hold more than its day ships. At a high cost, packs and trucks may overflow the fleet."""

    def __init__(self, instance: Instance, clock: Clock) -> None:
        self.instance = instance
        self.model = model = Model(clock)
        self.relaxation = relaxation = Formulation(replace(instance, price=(1 - _ON_PATTERNS) * instance.price), model)
        model.set(simplex_strategy=0)  # the primal simplex after new columns, and the dual after new bounds
        model.set_row_bounds(relaxation.capacity_rows, -np.inf, np.inf)

        bundle = np.repeat(relaxation.bundle, instance.days)[:, None]
        shipped = [(relaxation.totals.ravel(), bundle), (previous(relaxation.totals).ravel(), -bundle)]
        self._cover_rows = model.add_rows(shipped, -np.inf, 0).reshape(relaxation.totals.shape)
        self._fleet_rows = model.add_rows([(relaxation.fleet.ravel(), -1.0)], -np.inf, 0).reshape(-1, instance.days)
        dearest = max(instance.price.max(), instance.space_rate) + np.abs(instance.holding).max()
        self.uncarried = model.add_slack(self._cover_rows, _UNCARRIED * dearest)
        self.overflow = model.add_slack(self._fleet_rows, _OVERFLOW * dearest)
        model.set_column_bounds(np.append(self.uncarried, self.overflow), 0, np.inf)

        self.fitting = packs_that_fit(instance.size, instance.room[:, None])  # types by parts
        self.patterns: list[Load] = []
        self._seen: set[object] = set()
        self._entries = array("d")  # triples: a pattern, a cell of parts by days, and its packs
        self._first_column = model.highs.getNumCol()

    @property
    def columns(self) -> Ints:
        """The patterns' columns."""
        return self._first_column + np.arange(len(self.patterns))

    def add(self, patterns: Iterable[Load]) -> int:
        """Adds the patterns, and returns how many of them are new."""
        before = len(self.patterns)
        for pattern in patterns:
            day, kind, parts, packs = pattern[:4]
            if (key := (day, kind, *sorted(zip(parts.tolist(), packs.tolist(), strict=True)))) not in self._seen:
                self._seen.add(key)
                for part, count in zip(parts.tolist(), packs.tolist(), strict=True):
                    self._entries.extend((len(self.patterns), part * self.instance.days + day, count))
                self.patterns.append(pattern)
                rows = np.append(self._cover_rows[parts, day], self._fleet_rows[kind, day])
                self.model.add_column(_ON_PATTERNS * self.instance.price[kind], rows, np.append(-packs, 1))
        return len(self.patterns) - before

    def within(self, left: Floats) -> Flags:
        """Returns which patterns hold no more than these packs, by part and day."""
        pattern, cell, packs = np.array(self._entries).reshape(-1, 3).T
        too_many = packs > left.ravel()[cell.astype(int)]
        return np.asarray(np.bincount(pattern[too_many].astype(int), minlength=len(self.patterns)) == 0)

    def duals(self) -> tuple[Floats, Floats]:
        """Returns a pack's dual value, by part and day, and what a new pattern must be worth, by type and day."""
        value = np.maximum(0, -self.model.duals_of(self._cover_rows))
        return value, _ON_PATTERNS * self.instance.price[:, None] - self.model.duals_of(self._fleet_rows)

    def solution(self, values: Floats) -> Solution:
        """Returns the loads for values in whole trucks. Each takes of its pattern what is still to be shipped."""
        totals = self.relaxation.read(values)[0].round()
        waiting, loads = totals - shifted(totals), []
        for index in np.repeat(np.arange(len(self.patterns)), values[self.columns].round().astype(int)):
            day, kind, parts, packs = self.patterns[index][:4]
            taken = np.minimum(packs, waiting[parts, day])
            waiting[parts, day] -= taken
            if taken.any():
                loads.append(Load(day, kind, parts[taken > 0], taken[taken > 0]))
        return Solution(self.instance, tuple(loads))

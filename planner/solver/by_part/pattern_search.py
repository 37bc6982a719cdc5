"""Fleets that whole packs can fill: the patterns' duals cut off those that only divisible goods would fit."""

from __future__ import annotations

import numpy as np

from planner.model.arrays import Floats
from planner.solver.by_part.column_generation import ColumnGeneration
from planner.solver.clock import Clock
from planner.solver.instance.instance import Instance
from planner.solver.instance.solution import Solution
from planner.solver.models.cuts import strengthened
from planner.solver.models.fleet_tree import any_fleet

DAYS_AT_ONCE = 3  # over more, a dive on patterns is slow, and no better than one by days
_LARGE_PACK = 0.08  # of the largest truck. With smaller ones, pooled room is close to the truth
_MOST_SHIPMENTS = 3_000  # parts × days on which they can leave
_FLEETS = 3  # tried against the patterns in one call
_EFFORT = 250  # of each search for one, as `Model.effort` counts it


def has_large_packs(instance: Instance) -> bool:
    """Whether patterns are worth their time."""
    return bool(instance.typical_pack.max() >= _LARGE_PACK and (instance.most_in_a_day > 0).sum() <= _MOST_SHIPMENTS)


class PatternSearch:
    """Keeps its patterns and cuts from call to call."""

    def __init__(self, instance: Instance, clock: Clock) -> None:
        self._instance = instance
        self._columns = ColumnGeneration(instance, clock)
        self._relaxation, self.bound = strengthened(instance, clock)

    def best_fleet(self, known: Solution | None) -> Floats | None:
        """Raises `bound`. Returns the most promising fleet, or the known solution's if it finds none cheaper."""
        self._columns.master.add(known.loads if known else ())
        fleet = None
        for _ in range(_FLEETS):
            if not self._columns.solve(fleet):
                break
            self._columns.add_cuts(self._relaxation)
            tree = any_fleet(self._instance, mix_first=True)
            best = tree.search(self._relaxation, _EFFORT)
            self.bound = max(self.bound, tree.bound)
            if best is None or (known and best.cost >= known.cost):
                return known.fleet if known else None
            if fleet is not None and np.array_equal(best.trucks, fleet):
                break
            fleet = best.trucks
        return fleet

    def dive(self, fleet: Floats, rng: np.random.Generator, noise: float) -> Solution | None:
        """A solution on this fleet, or on one with a few more trucks. `noise` varies its choices."""
        return self._columns.dive(fleet, rng, noise) if self._columns.solve(fleet) else None

"""The bound: the relaxation with its cuts, and a best-first branch and bound on whole trucks, visits and stacks.

It branches on how many there have been by some day, which moves the bound much more than one day's count does.
"""

from __future__ import annotations

import heapq
from itertools import count
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solver.clock import Clock
from planner.solver.models.formulation import Formulation, Slots
from planner.solver.models.highs import Model, previous
from planner.solver.models.measures import Measures
from planner.solver.models.visit_cuts import strengthen
from planner.solver.tolerances import INTEGRALITY, SAME_COST

_FRACTIONAL = 100 * INTEGRALITY
_FIRST_GUESS = {"trucks": 0.2, "visits": 0.3, "stacks": 0.002}  # of its price, by which rounding one lifts the bound
_TALLIED_CELLS = 2000  # suppliers × days, up to which their visits get running totals too
_USUAL_NONZEROS, _SLOWEST = 8000, 5.0  # a pivot takes longer in a larger LP than `Model.effort` counts
_USUAL_ROWS = 1000  # likewise, once the cuts are in
_Limits = tuple[tuple[int, float, float], ...]  # a place in `Tree.columns`, its least and its most


class _Node(NamedTuple):
    cost: float
    serial: int
    limits: _Limits
    place: int  # where to branch next, or -1 when all is whole
    value: float


class Tree:
    """Can be paused and taken up again. `guide` holds the running totals of the last node that it branched on."""

    def __init__(self, measures: Measures, clock: Clock) -> None:
        self.instance = instance = measures.instance
        for kind in range(len(measures.bodies)):
            goods = instance.most_in_a_day.sum(axis=1)
            measures.fit_floor_scale(kind, measures.stacks_of(kind, goods), clock)
        measures = measures.apart()
        self.model = model = Model(clock)
        model.add_constant(instance.fixed_cost)
        kinds, days = (table.ravel() for table in np.indices(instance.type_limit.shape))
        self.relaxation = Formulation(model, measures, instance, Slots(days, kinds, instance.type_limit.ravel()))
        model.add_rows([(self.relaxation.trucks.reshape(instance.type_limit.shape).T, 1.0)], 0, instance.dock_limit)
        self._choose_columns()
        self._slowness = float(np.clip(model.highs.getNumNz() / _USUAL_NONZEROS, 1, _SLOWEST))
        self._open: list[_Node] = []
        self._serials = count()
        self._closed_at = -np.inf
        self._paid_until = np.inf
        self.guide: Floats | None = None

    @property
    def bound(self) -> float:
        """No plan costs less. Infinite when there is none."""
        return min(self._closed_at, self._open[0].cost) if self._open else self._closed_at

    @property
    def finished(self) -> bool:
        return not self._open or self._open[0].place < 0

    def cut(self, rounds: int, effort: float) -> None:
        """Strengthens the root, and starts the search afresh from there."""
        self._limit(())
        bound = max(
            self.bound if not self._open or len(self._open) == 1 else -np.inf,
            strengthen(self.relaxation, rounds, effort / self._slowness),
        )
        root, self._paid_until = self._solved(bound, ()), np.inf
        self._open, self._closed_at = ([root], np.inf) if root else ([], bound)
        if root and root.cost < np.inf:
            self.guide = self.relaxation.totals_in(self.model.values())

    def branch(self, effort: float, cutoff: float) -> None:
        """Spends about this `Model.effort` on the cheapest nodes, less what the last calls have overspent."""
        self._paid_until = min(self._paid_until, self.model.effort)
        self._paid_until += effort / max(1.0, self.model.highs.getNumRow() / _USUAL_ROWS)
        if self.model.effort >= self._paid_until:
            return
        while self.model.effort < self._paid_until and not self.finished:
            if (node := self._open[0]).cost >= cutoff - SAME_COST:
                break
            below, children = float(np.floor(node.value)), []
            for side, limit in enumerate([(node.place, 0.0, below), (node.place, below + 1, np.inf)]):
                if (child := self._solved(node.cost, (*node.limits, limit))) is None:
                    return
                moved = (node.value - below, below + 1 - node.value)[side]
                self._gains[side, node.place] += (min(child.cost, cutoff, node.cost + self._dearest) - node.cost) / max(
                    moved, 0.1
                )
                self._tries[side, node.place] += 1
                children.append(child)
            heapq.heappop(self._open)
            for child in children:
                if child.cost < np.inf:
                    heapq.heappush(self._open, child)
        if self._open and self._solved(self._open[0].cost, self._open[0].limits):
            self.guide = self.relaxation.totals_in(self.model.values())

    def bound_by_highs(self, nodes: int) -> float:
        """Of the same relaxation. HiGHS's general cuts are slow, but lift it further where there are many visits."""
        self._limit(())
        model = Model(self.model.clock)
        model.allow_for(self.instance.size)
        model.highs.passModel(self.model.highs.getLp())
        model.set_integer(self.columns)
        return model.branch(nodes=nodes, gap=0).bound

    def _choose_columns(self) -> None:
        instance, relaxation = self.instance, self.relaxation
        types, days = instance.type_limit.shape
        trucks, truck_price = relaxation.trucks.reshape(types, days), float(instance.price.mean()) + 1
        visits = relaxation.visits.reshape(types, days, -1)
        stop_price = float(instance.stop_price.mean()) + 0.01 * truck_price
        tallies = [(self._tally(trucks.T), "trucks", truck_price)]
        tallies += [(self._tally(own[:, None]), "trucks", truck_price / 3) for own in trucks if types > 1]
        if visits[0].size <= _TALLIED_CELLS:
            tallies += [(self._tally(own.T), "visits", stop_price) for own in visits.transpose(2, 0, 1)]
        plain = [
            (relaxation.trucks, "trucks", truck_price / 2),
            (relaxation.visits, "visits", stop_price),
            (relaxation.stacks, "stacks", truck_price),
        ]
        groups = [(columns[columns >= 0], _FIRST_GUESS[name] * price) for columns, name, price in tallies + plain]
        self.columns: Ints = np.concatenate([columns for columns, _ in groups])
        guesses = np.concatenate([np.full(len(columns), guess) for columns, guess in groups])
        self._tries = np.full((2, len(guesses)), 0.3)
        self._gains = self._tries * guesses
        self._dearest = truck_price
        self._upper: Floats = np.array(self.model.highs.getLp().col_upper_)[self.columns]
        self._limited: Ints = self.columns[:0]

    def _tally(self, by_day: Ints) -> Ints:
        """Columns for the running total of these, which come as a line for each day."""
        tally = self.model.add_columns(np.zeros(len(by_day)), 0, np.inf)
        self.model.add_rows([(tally, 1.0), (previous(tally), -1.0), (by_day, -1.0)], 0, 0)
        return tally

    def _limit(self, limits: _Limits) -> None:
        lower, upper = np.zeros(len(self.columns)), self._upper.copy()
        for place, least, most in limits:
            lower[place], upper[place] = max(lower[place], least), min(upper[place], most)
        limited = np.array([place for place, _, _ in limits], dtype=np.int64)
        changed, self._limited = np.union1d(self._limited, limited), limited
        self.model.set_column_bounds(self.columns[changed], lower[changed], upper[changed])

    def _solved(self, at_least: float, limits: _Limits) -> _Node | None:
        """None if time runs out, which rules nothing out."""
        self._limit(limits)
        if (cost := self.model.solve()) is None:
            return None
        if cost == np.inf:
            return _Node(cost, next(self._serials), limits, -1, 0.0)
        values = self.model.values()[self.columns]
        rest = values - np.floor(values)
        down, up = self._gains / self._tries * np.array([rest, 1 - rest]) + SAME_COST
        merit = np.where(np.minimum(rest, 1 - rest) > _FRACTIONAL, down * up, 0)
        place = int(merit.argmax()) if merit.any() else -1
        return _Node(max(cost, at_least), next(self._serials), limits, place, float(values[place]))

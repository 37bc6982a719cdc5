"""Branch and bound on a formulation's counts, by LPs that each start from the last basis.

HiGHS's own search spends seconds at the root of a whole plant, and cannot be paused. This one can be taken up again, on
any copy of the formulation. `search` dives into the cheaper child, to find fleets. `raise_bound` always takes the
cheapest node. A branching rule says which count to split, and a separator makes it a branch and cut.
"""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from planner.model.arrays import Floats
from planner.solver.models.formulation import Formulation, fleet_counts
from planner.solver.tolerances import SAME_COST


@dataclass(frozen=True)
class TreeParams:
    """How far a search goes on at a node. Gains are shares of the gap between the node and the cutoff."""

    descent: int = 6  # steps for each count, within which a first descent should reach a fleet
    most_cut_rounds: int = 20  # at a node that is whole
    gain_to_repeat: float = 0.02  # a node whose cuts gain more gets another round before it is split
    gain_to_go_on: float = 0.001  # after cuts that gain less, twice as many nodes as before are split without any
    longest_pause: int = 32  # nodes


PARAMS = TreeParams()
_Limits = tuple[tuple[int, float, float], ...]  # a place in `Formulation.counts`, its least and its most


class Fleet(NamedTuple):
    """Trucks by type and day, and what the relaxation costs with them."""

    cost: float
    trucks: Floats


class BranchingRule(Protocol):
    """Chooses the count to split."""

    def choose(self, formulation: Formulation, counts: Floats) -> int | None:
        """Returns the place of a fractional count, or None if all are whole."""

    def learn(self, place: int, value: float, gains: list[float]) -> None:
        """Notes by how much the cost rose when this count was rounded down, and up."""


class Node(NamedTuple):
    """Until its LP is solved, a node has its parent's cost, and neither `split` nor `fleet`."""

    cost: float
    serial: int
    limits: _Limits
    split: tuple[int, float] | None = None  # the place and the value of the count to branch on
    fleet: Fleet | None = None  # where all counts are whole


class Tree:
    """The search among the counts between `lower` and `upper`.

    `add_cuts` cuts off the last LP's solution and returns whether it could. It is asked before a solution is
    accepted as whole, and as long as it pays, before a node is split.
    """

    def __init__(
        self, lower: Floats, upper: Floats, rule: BranchingRule, add_cuts: Callable[[], bool] | None = None
    ) -> None:
        self._lower, self._upper, self._rule, self._add_cuts = lower, upper, rule, add_cuts
        self._serials = itertools.count()
        self._open = [Node(-np.inf, next(self._serials), ())]
        self._closed_at = np.inf
        self._pause = self._paused = 0  # nodes that are to be split without cuts, and that have been
        self.best: Fleet | None = None

    @property
    def finished(self) -> bool:
        """Whether every node is found to be whole, or ruled out."""
        return not self._open

    @property
    def bound(self) -> float:
        """No solution within the limits costs less. Infinite when there is none."""
        return min(self._closed_at, self._open[0].cost if self._open else np.inf)

    def search(self, formulation: Formulation, effort: float, cutoff: float | None = None) -> Fleet | None:
        """Spends about this `Model.effort`, but with no cutoff it sees a first descent through. Returns `best`."""
        model, node = formulation.model, None
        enough = model.effort + effort
        descent, cutoff = (PARAMS.descent * len(self._lower), np.inf) if cutoff is None else (0, cutoff)
        while (node or self._open) and (model.effort < enough or (descent > 0 and not self.best)):
            descent -= 1
            node = node or heapq.heappop(self._open)
            if node.cost >= min(cutoff, self.best.cost if self.best else np.inf) - SAME_COST:
                self._closed_at, node = min(self._closed_at, node.cost), None
            elif node.fleet:
                self.best = node.fleet
            elif successors := self._successors(formulation, node, cutoff):
                node, *siblings = successors
                self._push(siblings)
            else:
                break
        if node:
            heapq.heappush(self._open, node)
        return self.best

    def raise_bound(self, formulation: Formulation, effort: float, cutoff: float) -> Fleet | None:
        """Works on the cheapest node until it is whole, and then returns its fleet, or until it reaches the cutoff."""
        enough = formulation.model.effort + effort
        while self._open and (node := self._open[0]).cost < cutoff - SAME_COST and formulation.model.effort < enough:
            if node.fleet or not (successors := self._successors(formulation, node, cutoff)):
                return node.fleet
            heapq.heappop(self._open)
            self._push(successors)
        return None

    def take_cheapest(self, formulation: Formulation, effort: float, cutoff: float) -> Fleet | None:
        """Takes the cheapest fleet under the cutoff out of the search. `bound` then speaks of the others alone."""
        if (fleet := self.raise_bound(formulation, effort, cutoff)) is None:
            return None
        node = heapq.heappop(self._open)
        # The node's other fleets, by the first count in which they differ from this one.
        limits, (lower, upper) = node.limits, self._bounds(node.limits)
        for place, count in enumerate(fleet_counts(fleet.trucks).tolist()):
            for least, most in (lower[place], count - 1), (count + 1, upper[place]):
                if least <= most:
                    self._push([Node(node.cost, next(self._serials), (*limits, (place, least, most)))])
            limits = (*limits, (place, count, count))
        return fleet

    def enter_cheapest(self, formulation: Formulation) -> None:
        """Gives the formulation the limits of the cheapest node."""
        formulation.limit_counts(*self._bounds(self._open[0].limits))

    def _push(self, nodes: list[Node]) -> None:
        for node in nodes:
            if node.cost < np.inf:
                heapq.heappush(self._open, node)

    def _bounds(self, limits: _Limits) -> tuple[Floats, Floats]:
        lower, upper = self._lower.copy(), self._upper.copy()
        for place, least, most in limits:
            lower[place], upper[place] = max(lower[place], least), min(upper[place], most)
        return lower, upper

    def _successors(self, formulation: Formulation, node: Node, cutoff: float) -> list[Node]:
        """Returns the node solved, or else its solved children, the cheaper first. Empty if an LP is cut short."""
        self._paused += 1
        if node.split is None or (self._add_cuts and self._paused > self._pause):
            solved = self._solved(formulation, node.cost, node.limits, with_cuts=True)
            if not (solved and solved.split and node.split):
                return list(filter(None, [solved]))
            gain, node = (solved.cost - node.cost) / (cutoff - node.cost), solved
            self._pause = 0 if gain > PARAMS.gain_to_go_on else min(2 * self._pause + 1, PARAMS.longest_pause)
            self._paused = 0
            if gain > PARAMS.gain_to_repeat or formulation.model.paused:
                return [node]
        assert node.split
        place, value = node.split
        sides = (place, 0.0, float(np.floor(value))), (place, float(np.ceil(value)), np.inf)
        children = list(filter(None, (self._solved(formulation, node.cost, (*node.limits, side)) for side in sides)))
        if len(children) < len(sides):
            return []
        self._rule.learn(place, value, [min(child.cost, cutoff) - node.cost for child in children])
        return sorted(children)

    def _solved(self, formulation: Formulation, cost: float, limits: _Limits, with_cuts: bool = False) -> Node | None:
        """Returns the node with these limits, whose parent has this cost. None if its LP is cut short."""
        model, node = formulation.model, None
        formulation.limit_counts(*self._bounds(limits))
        for rounds in range(PARAMS.most_cut_rounds):
            if (solved := model.solve()) is None:
                break
            node = Node(max(solved, cost), next(self._serials), limits)
            if solved == np.inf:
                break
            counts = model.values_of(formulation.counts)
            if (place := self._rule.choose(formulation, counts)) is None:
                node = node._replace(fleet=Fleet(node.cost, model.values_of(formulation.fleet).round()))
            else:
                node = node._replace(split=(place, float(counts[place])))
            if not (self._add_cuts and (node.fleet or (with_cuts and not rounds)) and self._add_cuts()):
                break
        return node

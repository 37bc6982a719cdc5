"""Whole numbers of trucks for the relaxation, by a branch and bound that reuses each LP's basis.

HiGHS's own search spends seconds at the root of a whole plant before it has a good fleet, and cannot be paused.
"""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Flags, Floats
from planner.solver.instance.instance import Instance
from planner.solver.models.relaxation import Relaxation
from planner.solver.tolerances import INTEGRALITY, SAME_COST

_DESCENT = 6  # steps for each count, within which a first descent should reach a fleet


class Fleet(NamedTuple):
    """Trucks by type and day, and what the relaxation costs with them."""

    cost: float
    trucks: Floats


class _Node(NamedTuple):
    """Limits on `Relaxation.counts`. Until its LP is solved, a node has its parent's cost and no counts."""

    cost: float
    serial: int
    lower: Floats
    upper: Floats
    counts: Floats | None


class FleetTree:
    """A search among the fleets within some limits, which can be taken up again on any copy of the relaxation.

    Settling the mix of types first proves bounds soonest; settling days first finds a good fleet soonest.
    """

    def __init__(self, lower: Floats, upper: Floats, *, mix_first: bool) -> None:
        self._serials = itertools.count()
        lower, upper = (np.column_stack([limit.sum(axis=1), limit]) for limit in (lower, upper))
        self.root = _Node(-np.inf, next(self._serials), lower, upper, None)
        self._open = [self.root]
        self._mix_first = mix_first
        self._closed_at = np.inf
        self.best: Fleet | None = None

    @property
    def finished(self) -> bool:
        """Whether every fleet is found or ruled out."""
        return not self._open

    @property
    def bound(self) -> float:
        """No fleet within the limits costs less. Infinite when there is none."""
        return min(self._closed_at, self._open[0].cost if self._open else np.inf)

    def search(self, relaxation: Relaxation, effort: float, cutoff: float | None = None) -> Fleet | None:
        """Spends about this `Model.effort`, but with no cutoff it sees a first descent through. Returns `best`."""
        model, node = relaxation.model, None
        enough = model.effort + effort
        descent, cutoff = (_DESCENT * relaxation.counts.size, np.inf) if cutoff is None else (0, cutoff)
        while (node or self._open) and (model.effort < enough or (descent > 0 and not self.best)):
            descent -= 1
            node = node or heapq.heappop(self._open)
            if node.cost >= min(cutoff, self.best.cost if self.best else np.inf) - SAME_COST:
                self._closed_at, node = min(self._closed_at, node.cost), None
            elif node.counts is None:
                node = _solved(relaxation, node)
                if node.counts is None and node.cost < np.inf:
                    break
            elif not _fractional(node.counts).any():
                self.best = Fleet(node.cost, node.counts[:, 1:].round())
            else:
                node, sibling = sorted(_solved(relaxation, child) for child in self._split(relaxation, node))
                heapq.heappush(self._open, sibling)
        if node:
            heapq.heappush(self._open, node)
        return self.best

    def raise_bound(self, relaxation: Relaxation, effort: float, cutoff: float) -> _Node | None:
        """Works on the cheapest node until it is a fleet, which is returned, or it reaches the cutoff."""
        model = relaxation.model
        enough = model.effort + effort
        while self._open and (node := self._open[0]).cost < cutoff and model.effort < enough:
            if node.counts is None:
                if (solved := _solved(relaxation, node)) is node:
                    break
                heapq.heapreplace(self._open, solved)
            elif _fractional(node.counts).any():
                fewer, more = self._split(relaxation, node)
                heapq.heapreplace(self._open, fewer)
                heapq.heappush(self._open, more)
            else:
                return node
        return None

    def take_cheapest(self, relaxation: Relaxation, effort: float, cutoff: float) -> Fleet | None:
        """Takes the cheapest fleet under the cutoff out of the search. `bound` then speaks of the others alone."""
        node = self.raise_bound(relaxation, effort, cutoff)
        if node is None or node.counts is None:
            return None
        heapq.heappop(self._open)
        for other in self._all_but(node, node.counts.round()):
            heapq.heappush(self._open, other)
        return Fleet(node.cost, node.counts[:, 1:].round())

    def _all_but(self, node: _Node, counts: Floats) -> Iterator[_Node]:
        """The node's other fleets, by the first count in which they differ from this one."""
        lower, upper = node.lower.copy(), node.upper.copy()
        for where in np.ndindex(counts.shape):
            for least, most in (lower[where], counts[where] - 1), (counts[where] + 1, upper[where]):
                if least <= most:
                    child = _Node(node.cost, next(self._serials), lower.copy(), upper.copy(), None)
                    child.lower[where], child.upper[where] = least, most
                    yield child
            lower[where] = upper[where] = counts[where]

    def _split(self, relaxation: Relaxation, node: _Node) -> list[_Node]:
        """On the dearest type of the mix or of the earliest unsettled day."""
        assert node.counts is not None
        fractional = _fractional(node.counts)
        unsettled = np.flatnonzero(fractional.any(axis=0))
        passes_over_the_mix = unsettled[0] == 0 and not self._mix_first and len(unsettled) > 1
        column = unsettled[int(passes_over_the_mix)]
        where = np.where(fractional[:, column], relaxation.instance.price, -1).argmax(), column
        fewer, more = node.upper.copy(), node.lower.copy()
        fewer[where], more[where] = np.floor(node.counts[where]), np.ceil(node.counts[where])
        return [
            _Node(node.cost, next(self._serials), *limits, None) for limits in [(node.lower, fewer), (more, node.upper)]
        ]


def rounded_up_fleet(relaxation: Relaxation) -> Fleet | None:
    """Rounds up one day after another. Close enough where trucks are many, and it takes only one LP a day."""
    node = _solved(relaxation, any_fleet(relaxation.instance, mix_first=False).root)
    for column in range(1, node.lower.shape[1]):
        if node.counts is None:
            break
        lower, upper = node.lower.copy(), node.upper.copy()
        lower[:, column] = upper[:, column] = np.ceil(node.counts[:, column] - INTEGRALITY)
        node = _solved(relaxation, node._replace(lower=lower, upper=upper, counts=None))
    return None if node.counts is None else Fleet(node.cost, node.counts[:, 1:].round())


def any_fleet(instance: Instance, *, mix_first: bool) -> FleetTree:
    """Among all fleets that the limits allow."""
    limit = instance.type_limit
    return FleetTree(np.zeros(limit.shape), limit, mix_first=mix_first)


def fleet_changed_on(relaxation: Relaxation, trucks: Floats, days: slice, *, mix_first: bool) -> FleetTree:
    """Among the fleets that differ from this one on these days alone."""
    lower, upper = trucks.copy(), trucks.copy()
    lower[:, days], upper[:, days] = 0, relaxation.instance.type_limit[:, days]
    return FleetTree(lower, upper, mix_first=mix_first)


def _fractional(counts: Floats) -> Flags:
    return np.abs(counts - counts.round()) > INTEGRALITY


def _solved(relaxation: Relaxation, node: _Node) -> _Node:
    """The node as it was if time runs out, since that rules nothing out."""
    relaxation.model.set_column_bounds(relaxation.counts, node.lower, node.upper)
    cost = relaxation.model.solve()
    if cost is None:
        return node
    counts = None if cost == np.inf else relaxation.model.values_of(relaxation.counts)
    return node._replace(cost=cost, counts=counts)

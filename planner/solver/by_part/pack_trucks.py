"""One day's packs onto one day's trucks.

Every truck but the last is filled almost exactly from the relaxation's target, so that the day's spare room gathers in
the last, which is loaded by value.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solver.by_part.day_problem import DayProblem
from planner.solver.by_part.even_share import FEW_PARTS, in_step, mix
from planner.solver.by_part.knapsack import CHANGES, best_exchange
from planner.solver.by_part.last_truck import LastTruck
from planner.solver.clock import Clock
from planner.solver.instance.capacity import fits, packs_that_fit
from planner.solver.tolerances import NEGLIGIBLE, NEVER_ZERO, ROUNDING

_BATCH = 8  # trucks filled from one choice of parts
_MANY_PARTS = 20 * _BATCH
_BATCH_MARGIN = 1.3  # a batch chooses from this many times the goods that it can take
_HELD_BACK_OF_A_PART, _HELD_BACK_IN_ALL = 0.08, 0.6  # of a truck
_WIDTH_AN_EXCHANGE = 64  # a truck gets two exchanges, and one more for so much beam width
_FAR_FROM_FULL = 3  # typical packs of space, from which topping up comes before exchanging
_STRAYING_COST = 0.05, 0.15  # of a pack away from the truck's even share: at random between these
_ABOARD, _EXCHANGED, _NEXT_ASHORE = 8, 12, 24  # parts in one exchange: those aboard, all, and whence the others come


class _Ahead(NamedTuple):
    """What remains of a day, this truck included."""

    goods: Floats
    room: Floats
    trucks: int


class Loader:
    """Loads days. `width` is the effort: the beam width of `best_exchange`, or 0 for no exchanges."""

    def __init__(self, typical_pack: Floats, width: int, rng: np.random.Generator, clock: Clock) -> None:
        self.typical_pack = np.maximum(typical_pack, NEGLIGIBLE)
        self.width = width
        self.rng = rng
        self.clock = clock
        self.left_over = np.zeros(2)  # the weight and volume by which the last failure fell short

    def load(self, problem: DayProblem, rooms: Floats) -> list[tuple[Ints, Floats]] | None:
        """The parts and their packs for each truck, or None when what must leave today would not go in."""
        self.left_over = np.maximum(0, problem.need @ problem.size - rooms.sum(axis=0))
        if self.left_over.any() or not len(rooms) or not len(problem.parts):
            return None if problem.need.any() else [(problem.parts, problem.need) for _ in rooms]
        left = np.clip(np.floor(problem.target + 0.5), problem.need, problem.most)
        held_back = self._easiest_to_drop(problem, left, rooms[-1])
        room_ahead = np.cumsum(rooms[::-1], axis=0)[::-1]
        target, loads = left.copy(), []
        for first in range(0, len(rooms) - 1, _BATCH):
            trucks = range(first, min(first + _BATCH, len(rooms) - 1))
            goods, rows = left @ problem.size, np.flatnonzero(left)
            if len(rows) > _MANY_PARTS:
                # Only the parts that come next in the pick-up order, or each truck would cost a pass over all of them.
                goal = in_step(goods, _BATCH_MARGIN * rooms[trucks].sum(axis=0) + rooms[-1], room_ahead[first])
                rows = np.flatnonzero(mix(problem.size, left, goal))
            size = problem.size[rows]
            for truck in trucks:
                ahead = _Ahead(goods, room_ahead[truck], len(rooms) - truck)
                packs = self._fill(size, left[rows], held_back[rows], rooms[truck], ahead)
                left[rows] -= packs
                goods = np.maximum(0, goods - packs @ size)
                loads.append((problem.parts[rows[packs > 0]], packs[packs > 0]))
            if self.clock.expired:
                return None
        last_truck = LastTruck(problem, target - left, rooms[-1])
        self.left_over = last_truck.left_over
        if self.left_over.any():
            return None
        last = last_truck.settle(left, self.width, self.rng)
        return [*loads, (problem.parts[last > 0], last[last > 0])]

    def _easiest_to_drop(self, problem: DayProblem, packs: Floats, room: Floats) -> Floats:
        """Packs to keep for the last truck, so that it has a choice."""
        if len(packs) <= FEW_PARTS:
            return np.zeros(len(packs))
        bulk = problem.size.max(axis=1) + NEVER_ZERO
        value = problem.marginal_value(np.arange(len(packs)), packs[:, None])[:, 0]
        order = np.argsort(value - problem.size @ problem.capacity_dual + problem.proximity, kind="stable")
        spare = np.minimum(packs - problem.need, np.ceil(_HELD_BACK_OF_A_PART / bulk))
        spare[order[np.cumsum((spare * bulk)[order]) > _HELD_BACK_IN_ALL * room.min()]] = 0
        return spare

    def _fill(self, size: Floats, left: Floats, held_back: Floats, room: Floats, ahead: _Ahead) -> Floats:
        """One truck's share of what is left, with weight and volume in step for the trucks after it."""
        available = left * fits(size, room)
        goal = in_step(ahead.goods, room, ahead.room)
        share = mix(size, np.maximum(0, available - held_back), goal)
        load = np.floor(share * min(1.0, (room / (share @ size + NEVER_ZERO)).min() * (1 - ROUNDING)))
        spare = np.maximum(0, ahead.room - ahead.goods) / ahead.trucks
        allowed = 0.5 * spare + self.typical_pack * (2 / max(self.width, 1))

        # Filling the roomy side too would use up the light parts, or the dense, and leave later trucks no choice.
        aim = room - goal

        def waste_cost(weight: Floats, volume: Floats) -> Floats:
            return np.square((weight - aim[0]) / allowed[0]) + np.square((volume - aim[1]) / allowed[1])

        for _ in range(self.width and 2 + self.width // _WIDTH_AN_EXCHANGE):
            space = room - load @ size
            if (space > np.maximum(allowed, _FAR_FROM_FULL * self.typical_pack)).all():
                space = _top_up(size, load, available - held_back, space)
            if (space <= aim + allowed).all() or (load == available).all():
                break
            rows = self._some_parts(load, available)
            regret = np.abs(CHANGES + (load - share)[rows, None]) - np.abs(load - share)[rows, None]
            regret *= self.rng.uniform(*_STRAYING_COST, (len(rows), 1)) / np.sqrt(1 + available[rows, None])
            regret[(-load[rows, None] > CHANGES) | ((available - load)[rows, None] < CHANGES)] = np.inf
            change = best_exchange(size[rows], regret, space, waste_cost, self.width)
            if change is not None:
                load[rows] += change
        _top_up(size, load, available, room - load @ size)
        return load

    def _some_parts(self, load: Floats, available: Floats) -> Ints:
        """A handful that are aboard, and a handful that come next."""
        aboard, ashore = np.flatnonzero(load), np.flatnonzero((load == 0) & (available > 0))
        aboard = self.rng.permutation(aboard)[:_ABOARD]
        return np.concatenate([aboard, self.rng.permutation(ashore[:_NEXT_ASHORE])[: _EXCHANGED - len(aboard)]])


def _top_up(size: Floats, load: Floats, available: Floats, space: Floats) -> Floats:
    """Adds whatever still fits, the largest packs first. Returns the space left."""
    while len(rows := np.flatnonzero((load < available) & fits(size, space))):
        row = rows[(size[rows] @ space).argmax()]
        packs = min(available[row] - load[row], max(1.0, packs_that_fit(size[row], space * (1 - ROUNDING)).item()))
        load[row] += packs
        space = space - packs * size[row]
    return space

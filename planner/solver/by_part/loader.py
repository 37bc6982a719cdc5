"""Loads one day's packs onto given trucks: bin packing in weight and volume, one truck after another.

The input is a `DayProblem`. Every truck but the last takes a share of the relaxation's target, with dense and light
parts mixed so that what is left suits the later trucks. Exchanges then fill it almost exactly, as in the minimum bin
slack heuristic (Gupta and Ho). So the day's spare room gathers in the last truck, which is loaded by value.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solver.by_part.day_problem import DayProblem
from planner.solver.by_part.knapsack import CHANGES, LastTruck, best_exchange
from planner.solver.clock import Clock
from planner.solver.instance.capacity import fits, packs_that_fit
from planner.solver.tolerances import NEGLIGIBLE, NEVER_ZERO, ROUNDING

_MIXES = np.linspace(0, 1, 33)  # shares of the dense parts that `mix` interpolates between
_GOAL = 2  # the goal's bulk: 1 of weight and 1 of volume
_LEAST_BULK = 1e-15


@dataclass(frozen=True)
class LoaderParams:
    """Which parts a truck chooses from, and how hard it tries to be full."""

    few_parts: int = 16  # up to here a truck takes some of each; with more, it takes neighbours in the pick-up order
    many_parts: int = 160  # above this, a batch of trucks chooses from the parts that come next
    batch: int = 8  # trucks
    batch_margin: float = 1.3  # a batch chooses from this many times the goods that it can take
    held_back_of_a_part: float = 0.08  # the share of the last truck that is kept for it, by part and in all
    held_back_in_all: float = 0.6
    width_an_exchange: int = 64  # a truck gets two exchanges, and one more for so much beam width
    far_from_full: float = 3  # typical packs of space, from which topping up comes before exchanging
    deviation_cost: tuple[float, float] = 0.05, 0.15  # of a pack more or less than the even share, at random
    exchanged_parts: int = 12  # in one exchange
    loaded_parts: int = 8  # of those, at most so many are on the truck
    next_parts: int = 24  # and the others come from so many that are next in the pick-up order


LOADER = LoaderParams()


class _Remaining(NamedTuple):
    """What remains of a day, this truck included."""

    goods: Floats
    room: Floats
    trucks: int


class _DensityClass(NamedTuple):
    """The parts that are denser than the goal, or those that are lighter, as cumulative sums from 0."""

    rows: Ints
    bulk: Floats  # weight + volume, as shares of the goal's
    imbalance: Floats  # weight - volume


class Loader:
    """Loads days. `width` is the effort: the beam width of `best_exchange`, or 0 for no exchanges."""

    def __init__(self, typical_pack: Floats, width: int, rng: np.random.Generator, clock: Clock) -> None:
        self.typical_pack = np.maximum(typical_pack, NEGLIGIBLE)
        self.width = width
        self.rng = rng
        self.clock = clock
        self.left_over = np.zeros(2)  # the weight and volume by which the last failure fell short

    def load(self, problem: DayProblem, rooms: Floats) -> list[tuple[Ints, Floats]] | None:
        """Returns the parts and their packs for each truck, or None when what must leave does not fit."""
        self.left_over = np.maximum(0, problem.need @ problem.size - rooms.sum(axis=0))
        if self.left_over.any() or not len(rooms) or not len(problem.parts):
            return None if problem.need.any() else [(problem.parts, problem.need) for _ in rooms]
        left = np.clip(np.floor(problem.target + 0.5), problem.need, problem.most)
        held_back = self._easiest_to_drop(problem, left, rooms[-1])
        room_remaining = np.cumsum(rooms[::-1], axis=0)[::-1]
        target, loads = left.copy(), []
        for first in range(0, len(rooms) - 1, LOADER.batch):
            trucks = range(first, min(first + LOADER.batch, len(rooms) - 1))
            goods, rows = left @ problem.size, np.flatnonzero(left)
            if len(rows) > LOADER.many_parts:
                # Only the parts that come next in the pick-up order, or each truck would cost a pass over all of them.
                goal = _fill_goal(
                    goods, LOADER.batch_margin * rooms[trucks].sum(axis=0) + rooms[-1], room_remaining[first]
                )
                rows = np.flatnonzero(mix(problem.size, left, goal))
            size = problem.size[rows]
            for truck in trucks:
                remaining = _Remaining(goods, room_remaining[truck], len(rooms) - truck)
                packs = self._fill(size, left[rows], held_back[rows], rooms[truck], remaining)
                left[rows] -= packs
                goods = np.maximum(0, goods - packs @ size)
                loads.append((problem.parts[rows[packs > 0]], packs[packs > 0]))
            if self.clock.expired:
                return None
        last_truck = LastTruck(problem, target - left, rooms[-1])
        self.left_over = last_truck.left_over
        if self.left_over.any():
            return None
        last = last_truck.best_load(left, self.width, self.rng)
        return [*loads, (problem.parts[last > 0], last[last > 0])]

    def _easiest_to_drop(self, problem: DayProblem, packs: Floats, room: Floats) -> Floats:
        """Returns packs to keep for the last truck, so that it has a choice."""
        if len(packs) <= LOADER.few_parts:
            return np.zeros(len(packs))
        bulk = problem.size.max(axis=1) + NEVER_ZERO
        value = problem.marginal_value(np.arange(len(packs)), packs[:, None])[:, 0]
        order = np.argsort(value - problem.size @ problem.capacity_dual + problem.proximity, kind="stable")
        spare = np.minimum(packs - problem.need, np.ceil(LOADER.held_back_of_a_part / bulk))
        spare[order[np.cumsum((spare * bulk)[order]) > LOADER.held_back_in_all * room.min()]] = 0
        return spare

    def _fill(self, size: Floats, left: Floats, held_back: Floats, room: Floats, remaining: _Remaining) -> Floats:
        """Returns one truck's share of what is left, with weight and volume in proportion for the later trucks."""
        available = left * fits(size, room)
        goal = _fill_goal(remaining.goods, room, remaining.room)
        share = mix(size, np.maximum(0, available - held_back), goal)
        load = np.floor(share * min(1.0, (room / (share @ size + NEVER_ZERO)).min() * (1 - ROUNDING)))
        spare = np.maximum(0, remaining.room - remaining.goods) / remaining.trucks
        allowed = 0.5 * spare + self.typical_pack * (2 / max(self.width, 1))

        # Filling the roomy side too would use up the light parts, or the dense, and leave later trucks no choice.
        aim = room - goal

        def waste_cost(weight: Floats, volume: Floats) -> Floats:
            return np.square((weight - aim[0]) / allowed[0]) + np.square((volume - aim[1]) / allowed[1])

        for _ in range(self.width and 2 + self.width // LOADER.width_an_exchange):
            space = room - load @ size
            if (space > np.maximum(allowed, LOADER.far_from_full * self.typical_pack)).all():
                space = _top_up(size, load, available - held_back, space)
            if (space <= aim + allowed).all() or (load == available).all():
                break
            rows = self._some_parts(load, available)
            regret = np.abs(CHANGES + (load - share)[rows, None]) - np.abs(load - share)[rows, None]
            regret *= self.rng.uniform(*LOADER.deviation_cost, (len(rows), 1)) / np.sqrt(1 + available[rows, None])
            regret[(-load[rows, None] > CHANGES) | ((available - load)[rows, None] < CHANGES)] = np.inf
            change = best_exchange(size[rows], regret, space, waste_cost, self.width)
            if change is not None:
                load[rows] += change
        _top_up(size, load, available, room - load @ size)
        return load

    def _some_parts(self, load: Floats, available: Floats) -> Ints:
        """Returns the parts of an exchange: some that are loaded, and some that come next."""
        loaded, waiting = np.flatnonzero(load), np.flatnonzero((load == 0) & (available > 0))
        loaded = self.rng.permutation(loaded)[: LOADER.loaded_parts]
        return np.concatenate(
            [loaded, self.rng.permutation(waiting[: LOADER.next_parts])[: LOADER.exchanged_parts - len(loaded)]]
        )


def _top_up(size: Floats, load: Floats, available: Floats, space: Floats) -> Floats:
    """Adds whatever still fits, the largest packs first. Returns the space left."""
    while len(rows := np.flatnonzero((load < available) & fits(size, space))):
        row = rows[(size[rows] @ space).argmax()]
        packs = min(available[row] - load[row], max(1.0, packs_that_fit(size[row], space * (1 - ROUNDING)).item()))
        load[row] += packs
        space = space - packs * size[row]
    return space


def _fill_goal(goods: Floats, room: Floats, all_room: Floats) -> Floats:
    """Returns the weight and volume that fill this room on the side, of the two, where all the room is tighter."""
    full = goods / all_room + NEGLIGIBLE
    return room * full / full.max()


def mix(size: Floats, packs: Floats, goal: Floats) -> Floats:
    """Returns fractions of packs that add up to the goal, mixed from parts denser than it and lighter ones."""
    weight, volume = (size / goal).T
    bulk, imbalance = weight + volume + _LEAST_BULK, weight - volume
    some_of_each = np.count_nonzero(packs) <= LOADER.few_parts

    def added_up(among: Ints) -> _DensityClass:
        sums = [np.cumsum(np.append(0, measure[among] * packs[among])) for measure in (bulk, imbalance)]
        return _DensityClass(among, *(line[[0, -1]] if some_of_each else line for line in sums))

    dense, light = (added_up(np.flatnonzero((packs > 0) & side)) for side in (imbalance > 0, imbalance <= 0))
    if dense.bulk[-1] + light.bulk[-1] <= _GOAL:
        return packs.copy()
    least_dense, most_dense = max(0, _GOAL - light.bulk[-1]), min(_GOAL, dense.bulk[-1])
    tried = least_dense + _MIXES * (most_dense - least_dense)
    imbalances = np.interp(tried, dense.bulk, dense.imbalance) + np.interp(_GOAL - tried, light.bulk, light.imbalance)
    dense_share = np.interp(0, imbalances, tried)

    load = np.zeros(len(packs))
    for (rows, reached, _), share in (dense, dense_share), (light, _GOAL - dense_share):
        if some_of_each:
            load[rows] = packs[rows] * min(1.0, share / (reached[-1] + NEVER_ZERO))
        else:
            load[rows] = np.clip((share - reached[:-1]) / bulk[rows], 0, packs[rows])
    return load

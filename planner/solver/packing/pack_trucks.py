"""One day's packs onto one day's trucks.

Every truck but the last is filled almost exactly from the relaxation's target, so that the day's spare room gathers in
the last. That one is a knapsack: it drops and adds packs by what they are worth.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solver.core.clock import Clock
from planner.solver.packing.day_problem import Offer
from planner.solver.packing.knapsack import CHANGES, REACH, best_exchange

_FEW_PARTS = 16  # up to here every truck takes some of each; with more, it takes neighbours in the pick-up order
_BATCH = 8
_MIXES = np.linspace(0, 1, 33)
_TINY = 1e-300


class _Ahead(NamedTuple):
    """What remains of a day, this truck included."""

    goods: Floats
    room: Floats
    trucks: int


class Loader:
    """`width` is the effort: that of `best_exchange`, or 0 for no exchanges."""

    def __init__(self, typical_pack: Floats, width: int, rng: np.random.Generator, clock: Clock) -> None:
        self.typical_pack = np.maximum(typical_pack, 1e-9)
        self.width = width
        self.rng = rng
        self.clock = clock
        self.left_over = np.zeros(2)  # the weight and volume by which the last failure fell short

    def load(self, offer: Offer, rooms: Floats) -> list[tuple[Ints, Floats]] | None:
        """The parts and their packs for each truck, or None when what must leave today would not go in."""
        self.left_over = np.maximum(0, offer.need @ offer.size - rooms.sum(axis=0))
        if self.left_over.any() or not len(rooms) or not len(offer.parts):
            return None if offer.need.any() else [(offer.parts, offer.need) for _ in rooms]
        left = np.clip(np.floor(offer.target + 0.5), offer.need, offer.most)
        held_back = self._easiest_to_drop(offer, left, rooms[-1])
        room_ahead = np.cumsum(rooms[::-1], axis=0)[::-1]
        target, loads = left.copy(), []
        for first in range(0, len(rooms) - 1, _BATCH):
            trucks = range(first, min(first + _BATCH, len(rooms) - 1))
            goods, rows = left @ offer.size, np.flatnonzero(left)
            if len(rows) > 20 * _BATCH:
                # Only the parts that come next in the pick-up order, or each truck would cost a pass over all of them.
                goal = _in_step(goods, 1.3 * rooms[trucks].sum(axis=0) + rooms[-1], room_ahead[first])
                rows = np.flatnonzero(_mix(offer.size, left, goal))
            size = offer.size[rows]
            for truck in trucks:
                ahead = _Ahead(goods, room_ahead[truck], len(rooms) - truck)
                packs = self._fill(size, left[rows], held_back[rows], rooms[truck], ahead)
                left[rows] -= packs
                goods = np.maximum(0, goods - packs @ size)
                loads.append((offer.parts[rows[packs > 0]], packs[packs > 0]))
            if self.clock.expired:
                return None
        last = self._settle(offer, left, target - left, rooms[-1])
        return None if last is None else [*loads, (offer.parts[last > 0], last[last > 0])]

    def _easiest_to_drop(self, offer: Offer, packs: Floats, room: Floats) -> Floats:
        """Packs to keep for the last truck, so that it has a choice."""
        if len(packs) <= _FEW_PARTS:
            return np.zeros(len(packs))
        bulk = offer.size.max(axis=1) + _TINY
        worth = offer.worth(np.arange(len(packs)), packs[:, None])[:, 0]
        order = np.argsort(worth - offer.size @ offer.space_price + offer.pull, kind="stable")
        spare = np.minimum(packs - offer.need, np.ceil(0.08 / bulk))
        spare[order[np.cumsum((spare * bulk)[order]) > 0.6 * room.min()]] = 0
        return spare

    def _fill(self, size: Floats, left: Floats, held_back: Floats, room: Floats, ahead: _Ahead) -> Floats:
        """One truck's share of what is left, with weight and volume in step for the trucks after it."""
        available = left * (size <= room).all(axis=1)
        goal = _in_step(ahead.goods, room, ahead.room)
        share = _mix(size, np.maximum(0, available - held_back), goal)
        load = np.floor(share * min(1.0, (room / (share @ size + _TINY)).min() * (1 - 1e-12)))
        spare = np.maximum(0, ahead.room - ahead.goods) / ahead.trucks
        allowed = 0.5 * spare + self.typical_pack * (2 / max(self.width, 1))

        # Filling the roomy side too would use up the light parts, or the dense, and leave later trucks no choice.
        aim = room - goal

        def waste_cost(weight: Floats, volume: Floats) -> Floats:
            return np.square((weight - aim[0]) / allowed[0]) + np.square((volume - aim[1]) / allowed[1])

        for _ in range(self.width and 2 + self.width // 64):
            space = room - load @ size
            if (space > np.maximum(allowed, 3 * self.typical_pack)).all():
                space = _top_up(size, load, available - held_back, space)
            if (space <= aim + allowed).all() or (load == available).all():
                break
            rows = self._some_parts(load, available)
            regret = np.abs(CHANGES + (load - share)[rows, None]) - np.abs(load - share)[rows, None]
            regret *= self.rng.uniform(0.05, 0.15, (len(rows), 1)) / np.sqrt(1 + available[rows, None])
            regret[(-load[rows, None] > CHANGES) | ((available - load)[rows, None] < CHANGES)] = np.inf
            change = best_exchange(size[rows], regret, space, waste_cost, self.width)
            if change is not None:
                load[rows] += change
        _top_up(size, load, available, room - load @ size)
        return load

    def _some_parts(self, load: Floats, available: Floats) -> Ints:
        """A handful that are aboard, and a handful that come next."""
        aboard, ashore = np.flatnonzero(load), np.flatnonzero((load == 0) & (available > 0))
        aboard = self.rng.permutation(aboard)[:8]
        return np.concatenate([aboard, self.rng.permutation(ashore[:24])[: 12 - len(aboard)]])

    def _settle(self, offer: Offer, load: Floats, loaded: Floats, room: Floats) -> Floats | None:
        """The last truck: from what is left of the target to the most valuable load that fits."""
        least, most = np.maximum(0, offer.need - loaded), (offer.most - loaded) * (offer.size <= room).all(axis=1)
        self.left_over = np.maximum(0, least @ offer.size - room)
        if self.left_over.any():
            return None
        load = np.minimum(load, most)
        _trim(offer, load, loaded, least, room)
        failures = 0
        for _ in range(12):
            _add_worthwhile(offer, load, loaded, most, room)
            if not self.width or not self._improve(offer, load, loaded, least, most, room, noise=failures):
                failures += 1
                if failures > (len(load) > _FEW_PARTS) + self.width // 128:
                    break
        return load

    def _improve(
        self, offer: Offer, load: Floats, loaded: Floats, least: Floats, most: Floats, room: Floats, noise: int
    ) -> bool:
        rows = np.flatnonzero(least < most)
        if not len(rows):
            return False
        price, total = offer.space_price, loaded + load
        if len(rows) > _FEW_PARTS:
            edge = offer.worth(rows, total[rows, None] + np.arange(2)) - (offer.size[rows] @ price)[:, None]
            drop = np.where(load[rows] > least[rows], edge[:, 0], np.inf)
            add = np.where(load[rows] < most[rows], -edge[:, 1], np.inf)
            closeness = (np.minimum(drop, add) + offer.pull[rows]) * self.rng.lognormal(0, 0.7 * noise, len(rows))
            rows = rows[np.argsort(closeness, kind="stable")[:_FEW_PARTS]]
        else:
            rows = self.rng.permutation(rows)
        surplus = offer.worth(rows, total[rows, None] + CHANGES) - (offer.size[rows] @ price)[:, None]
        gained = np.cumsum(surplus, axis=1)
        regret = gained[:, REACH, None] - gained
        regret[((least - load)[rows, None] > CHANGES) | ((most - load)[rows, None] < CHANGES)] = np.inf
        space = room - load @ offer.size
        change = best_exchange(
            offer.size[rows], regret, space, lambda weight, volume: price[0] * weight + price[1] * volume, self.width
        )
        if change is not None:
            load[rows] += change
        return change is not None


def _in_step(goods: Floats, room: Floats, all_room: Floats) -> Floats:
    """The weight and volume that fill this room on the side where the goods press on all the room the harder."""
    full = goods / all_room + 1e-9
    return room * full / full.max()


def _mix(size: Floats, packs: Floats, goal: Floats) -> Floats:
    """Fractions of packs that come to the goal: so much of the parts denser than it, and so much of the lighter."""
    rows = np.flatnonzero(packs)
    weight, volume = (size[rows] / goal).T
    bulk, tilt = weight + volume + 1e-15, weight - volume
    classes = [np.flatnonzero(tilt > 0), np.flatnonzero(tilt <= 0)]
    curves = [[np.cumsum(np.append(0, (side * packs[rows])[among])) for side in (bulk, tilt)] for among in classes]
    if len(rows) <= _FEW_PARTS:
        curves = [[line[[0, -1]] for line in curve] for curve in curves]
    dense_bulk, light_bulk = curves[0][0][-1], curves[1][0][-1]
    if dense_bulk + light_bulk <= 2:
        return packs.copy()
    dense = max(0, 2 - light_bulk) + _MIXES * (min(2, dense_bulk) - max(0, 2 - light_bulk))
    tilts = np.interp(dense, curves[0][0], curves[0][1]) + np.interp(2 - dense, curves[1][0], curves[1][1])
    dense_share = np.interp(0, tilts, dense)
    load = np.zeros(len(packs))
    for among, (reached, _), share in zip(classes, curves, (dense_share, 2 - dense_share), strict=True):
        if len(rows) <= _FEW_PARTS:
            load[rows[among]] = packs[rows[among]] * min(1.0, share / (reached[-1] + _TINY))
        else:
            load[rows[among]] = np.clip((share - reached[:-1]) / bulk[among], 0, packs[rows[among]])
    return load


def _fitting(size: Floats, space: Floats) -> Floats:
    """How many packs of each part the space takes."""
    return np.floor((np.maximum(space, 0) * (1 - 1e-12) + 1e-200) / np.maximum(size, _TINY)).min(axis=-1)


def _top_up(size: Floats, load: Floats, available: Floats, space: Floats) -> Floats:
    """Adds whatever still fits, the largest packs first. Returns the space left."""
    while len(rows := np.flatnonzero((load < available) & (size[:, 0] <= space[0]) & (size[:, 1] <= space[1]))):
        row = rows[(size[rows] @ space).argmax()]
        packs = min(available[row] - load[row], max(1.0, _fitting(size[row], space).item()))
        load[row] += packs
        space = space - packs * size[row]
    return space


def _trim(offer: Offer, load: Floats, loaded: Floats, least: Floats, room: Floats) -> None:
    """Drops the packs that are worth least for the room that they free, until the load fits."""
    while (excess := np.maximum(0, load @ offer.size - room)).any():
        relief = offer.size @ excess
        rows = np.flatnonzero((load > least) & (relief > 0))
        worth = offer.worth(rows, (loaded + load)[rows, None])[:, 0] + 1e-9
        row = rows[(worth / relief[rows]).argmin()]
        load[row] -= min(load[row] - least[row], max(1.0, 0.5 * (excess @ excess) // relief[row]))


def _add_worthwhile(offer: Offer, load: Floats, loaded: Floats, most: Floats, room: Floats) -> None:
    """Adds the packs that are worth most for the room that they take, while any is worth something."""
    while True:
        space = room - load @ offer.size
        rows = np.flatnonzero((load < most) & (offer.size <= space).all(axis=1))
        worth = offer.worth(rows, (loaded + load)[rows, None] + 1)[:, 0]
        if not (worth > 0).any():
            return
        row = rows[(worth / ((offer.size[rows] / (space + 1e-12)).max(axis=1) + 1e-12)).argmax()]
        packs = min(most[row] - load[row], max(1.0, _fitting(offer.size[row], space).item() // 2))
        while packs > 1 and offer.worth(np.array([row]), np.array([[loaded[row] + load[row] + packs]])).item() <= 0:
            packs //= 2
        load[row] += packs

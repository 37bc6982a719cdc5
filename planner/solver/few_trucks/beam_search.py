"""A plan built truck by truck, keeping the most promising few ways so far. A truck takes the packs due soonest."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solver.core.clock import Clock
from planner.solver.few_trucks.calendar_instance import Freight

WIDTH = 48
DAYS_AHEAD = np.array([0, 1, 2, 3, 4, 6, 9, 14, 400])
LONGEST_COVER = 40  # days
NEARLY_FULL = 0.7  # a day's further trucks are tried after such a one, or while something must still leave


class Departure(NamedTuple):
    column: int
    truck: int
    packs: Floats


class _Ways(NamedTuple):
    sent: Floats  # ways by sources
    cost: Floats
    last: Ints  # each way's latest entry in the search's log, or -1

    def where(self, keep: np.ndarray | np.bool_) -> _Ways:
        return _Ways(self.sent[keep], self.cost[keep], self.last[keep])


def beam_departures(freight: Freight, clock: Clock) -> list[Departure] | None:
    """None when time ran out, or a pack fits no truck."""
    return _Beam(freight).run(clock)


class _Beam:
    def __init__(self, freight: Freight) -> None:
        self._freight = freight
        self._log: list[tuple[int, Departure]] = []  # a departure, and the entry before it
        goods = freight.most[:, -1] @ freight.size + 1e-12
        trucks_needed = goods / freight.room
        best = (freight.price * trucks_needed.max(axis=1)).argmin()
        side = trucks_needed[best].argmax()
        # What it saves later to have a pack gone, at the best rate of any truck.
        self._worth = freight.size[:, side] * freight.price[best] / freight.room[best, side]
        self._bulk = (freight.size / freight.room.max(axis=0)).sum(axis=1)

    def run(self, clock: Clock) -> list[Departure] | None:
        freight = self._freight
        ways = _Ways(np.zeros((1, len(freight.size))), np.zeros(1), np.full(1, -1))
        for column, is_open in enumerate(freight.is_open):
            ways = self._ship(ways, column, clock) if is_open else ways
            ways = ways.where((ways.sent >= freight.least[:, column]).all(axis=1))
            if clock.expired or not len(ways.cost):
                return None
            ways = ways._replace(cost=ways.cost + ways.sent @ freight.holding)
            if column + 1 < len(freight.is_open):
                ways = ways.where(self._promising(ways, column + 1))
        departures, entry = [], int(ways.last[ways.cost.argmin()])
        while entry >= 0:
            entry, departure = self._log[entry]
            departures.append(departure)
        return departures[::-1]

    def _ship(self, ways: _Ways, column: int, clock: Clock) -> _Ways:
        """The ways as they are, and with one, two or more trucks on this day."""
        freight, found, steps = self._freight, [ways], self._steps(column)
        types = len(freight.price)
        if (freight.holding > 0).any():
            found.append(self._cover_some_days(ways, column))
        while len(ways.cost) and not clock.expired:
            truck = np.tile(np.arange(types), len(ways.cost))
            before = ways.where(np.arange(len(ways.cost)).repeat(types))
            packs = self._load(before.sent, freight.room[truck], steps)
            ways, kept = self._depart(before, column, truck, packs)
            found.append(ways)
            fill = (packs[kept] @ freight.size / freight.room[truck[kept]]).max(axis=1)
            ways = ways.where((fill >= NEARLY_FULL) | (ways.sent < freight.least[:, column]).any(axis=1))
        return _Ways(*map(np.concatenate, zip(*found, strict=True)))

    def _cover_some_days(self, ways: _Ways, column: int) -> _Ways:
        """Where early goods cost more to hold: one truck, with just what lasts until each later day."""
        freight = self._freight
        due = freight.least[:, column : column + LONGEST_COVER].T
        due = np.unique(due[(due <= freight.most[:, column]).all(axis=1)], axis=0)
        pressed = np.flatnonzero((ways.sent < freight.least[:, column]).any(axis=1))
        before = ways.where(pressed.repeat(len(due)))
        packs = np.maximum(0, np.tile(due, (len(pressed), 1)) - before.sent)
        prices = np.where(((packs @ freight.size)[:, None] <= freight.room).all(axis=2), freight.price, np.inf)
        fits = np.isfinite(prices).any(axis=1)
        return self._depart(before.where(fits), column, prices.argmin(axis=1)[fits], packs[fits])[0]

    def _depart(self, before: _Ways, column: int, truck: Ints, packs: Floats) -> tuple[_Ways, Ints]:
        """Adds a truck to each way. Returns the promising ones, and where they stood among those given."""
        after = _Ways(before.sent + packs, before.cost + self._freight.price[truck], before.last)
        loaded = np.flatnonzero(packs.any(axis=1))
        kept = loaded[self._promising(after.where(loaded), column)]
        entries = len(self._log) + np.arange(len(kept))
        self._log += [(int(before.last[way]), Departure(column, int(truck[way]), packs[way].copy())) for way in kept]
        return after.where(kept)._replace(last=entries), kept

    def _steps(self, column: int) -> Floats:
        """Running totals to aim for, one after another: what is due today, by tomorrow and so on, where that pays."""
        freight = self._freight
        due = freight.least[:, np.minimum(column + DAYS_AHEAD, len(freight.is_open) - 1)].T
        pays = freight.holding * np.minimum(DAYS_AHEAD, len(freight.is_open) - column)[:, None] <= self._worth
        steps = np.vstack([np.where(pays, due, 0), np.where(freight.holding < 0, freight.most[:, column], 0)])
        return np.minimum(np.maximum.accumulate(steps), freight.most[:, column])

    def _load(self, sent: Floats, room: Floats, steps: Floats) -> Floats:
        """Whole steps while they fit, an even share of the next, and then single packs, the largest first."""
        size, ways = self._freight.size, np.arange(len(sent))
        wanted = np.maximum(0, steps - sent[:, None])
        wanted = np.concatenate([np.zeros_like(wanted[:, :1]), wanted, wanted[:, -1:]], axis=1)
        fitting = (wanted[:, :-1] @ size <= room[:, None]).all(axis=2).sum(axis=1)
        packs, next_step = wanted[ways, fitting - 1], wanted[ways, fitting]
        more = next_step - packs
        share = ((room - packs @ size) / np.maximum(more @ size, 1e-300)).min(axis=1).clip(0, 1)
        packs = packs + np.floor(share[:, None] * more)
        spare = room - packs @ size
        for target in next_step, wanted[:, -1]:
            could_fit = ((target > packs) & (size <= spare[:, None]).all(axis=2)).any(axis=0)
            for source in np.flatnonzero(could_fit)[np.argsort(-self._bulk[could_fit])]:
                used = size[source] > 0
                space = (spare[:, used] // size[source, used]).min(axis=1, initial=np.inf)
                extra = np.maximum(0, np.minimum(target[:, source] - packs[:, source], space))
                packs[:, source] += extra
                spare -= extra[:, None] * size[source]
        return packs

    def _promising(self, ways: _Ways, column: int) -> Ints:
        """The best by cost so far and cost to come, and of those that have shipped about as much, only one."""
        freight = self._freight
        early = np.maximum(0, ways.sent[:, :, None] - freight.least[:, column : column + 8]).sum(axis=2)
        outlook = ways.cost + early @ np.maximum(freight.holding, 0)
        outlook -= np.minimum(ways.sent, freight.least[:, -1]) @ self._worth
        order, shipped = np.argsort(outlook, kind="stable"), ways.sent @ self._bulk
        grain = (np.ptp(shipped) if len(shipped) else 0) / (4 * WIDTH) or 1
        served = (ways.sent >= freight.least[:, column]).all(axis=1)
        _, firsts = np.unique((2 * np.rint(shipped / grain) + served)[order], return_index=True)
        return order[np.sort(firsts)[:WIDTH]]

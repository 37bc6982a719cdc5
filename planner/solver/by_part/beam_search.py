"""A plan built truck by truck, by beam search. It suits cases with few trucks a day.

The input is a `CalendarInstance`. A state is what has left so far, and its cost. On each open day a state grows by one
truck after another, each loaded with the packs that are due soonest. Only the best states are kept, by their cost plus
an estimate of the cost to come.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solver.by_part.calendar_instance import CalendarInstance
from planner.solver.clock import Clock
from planner.solver.instance.capacity import fits, packs_that_fit
from planner.solver.tolerances import NEVER_ZERO, ROUNDING


@dataclass(frozen=True)
class BeamParams:
    """How many states are kept, and which loads are tried."""

    width: int = 48
    days_ahead: tuple[int, ...] = (0, 1, 2, 3, 4, 6, 9, 14, 400)  # a truck takes what is due within each in turn
    lookahead_days: int = 8  # over which goods sent early count against a state
    longest_cover: int = 40  # days
    nearly_full: float = 0.7  # a day's further trucks are tried after such a one, or while something must still leave


BEAM = BeamParams()


class Departure(NamedTuple):
    """One truck of a type, on a calendar day counted from 0, with its packs of each good."""

    day_index: int
    truck: int
    packs: Floats


class _States(NamedTuple):
    sent: Floats  # states by sources
    cost: Floats
    last: Ints  # each state's latest entry in the search's log, or -1

    def where(self, keep: np.ndarray | np.bool_) -> _States:
        return _States(self.sent[keep], self.cost[keep], self.last[keep])


def beam_departures(instance: CalendarInstance, clock: Clock) -> list[Departure] | None:
    """Returns the trucks of the best plan found, or None when time ran out or a pack fits no truck."""
    return _Beam(instance).run(clock)


class _Beam:
    def __init__(self, instance: CalendarInstance) -> None:
        self._instance = instance
        self._log: list[tuple[int, Departure]] = []  # a departure, and the entry before it
        goods = instance.most[:, -1] @ instance.size + ROUNDING
        trucks_needed = goods / instance.room
        best = (instance.price * trucks_needed.max(axis=1)).argmin()
        side = trucks_needed[best].argmax()
        # What it saves later to have a pack gone, at the best rate of any truck.
        self._saving = instance.size[:, side] * instance.price[best] / instance.room[best, side]
        self._bulk = (instance.size / instance.room.max(axis=0)).sum(axis=1)

    def run(self, clock: Clock) -> list[Departure] | None:
        instance = self._instance
        states = _States(np.zeros((1, len(instance.size))), np.zeros(1), np.full(1, -1))
        for day_index, is_open in enumerate(instance.is_open):
            states = self._ship(states, day_index, clock) if is_open else states
            states = states.where((states.sent >= instance.least[:, day_index]).all(axis=1))
            if clock.expired or not len(states.cost):
                return None
            states = states._replace(cost=states.cost + states.sent @ instance.holding)
            if day_index + 1 < len(instance.is_open):
                states = states.where(self._best_states(states, day_index + 1))
        departures, entry = [], int(states.last[states.cost.argmin()])
        while entry >= 0:
            entry, departure = self._log[entry]
            departures.append(departure)
        return departures[::-1]

    def _ship(self, states: _States, day_index: int, clock: Clock) -> _States:
        """Returns the states as they are, and with one, two or more trucks on this day."""
        instance, found, steps = self._instance, [states], self._steps(day_index)
        types = len(instance.price)
        if (instance.holding > 0).any():
            found.append(self._cover_some_days(states, day_index))
        while len(states.cost) and not clock.expired:
            truck = np.tile(np.arange(types), len(states.cost))
            before = states.where(np.arange(len(states.cost)).repeat(types))
            packs = self._load(before.sent, instance.room[truck], steps)
            states, kept = self._depart(before, day_index, truck, packs)
            found.append(states)
            fill = (packs[kept] @ instance.size / instance.room[truck[kept]]).max(axis=1)
            states = states.where((fill >= BEAM.nearly_full) | (states.sent < instance.least[:, day_index]).any(axis=1))
        return _States(*map(np.concatenate, zip(*found, strict=True)))

    def _cover_some_days(self, states: _States, day_index: int) -> _States:
        """Returns the states with one truck that takes just what lasts until each later day, as in lot sizing."""
        instance = self._instance
        due = instance.least[:, day_index : day_index + BEAM.longest_cover].T
        due = np.unique(due[(due <= instance.most[:, day_index]).all(axis=1)], axis=0)
        short = np.flatnonzero((states.sent < instance.least[:, day_index]).any(axis=1))
        before = states.where(short.repeat(len(due)))
        packs = np.maximum(0, np.tile(due, (len(short), 1)) - before.sent)
        prices = np.where(fits((packs @ instance.size)[:, None], instance.room), instance.price, np.inf)
        carried = np.isfinite(prices).any(axis=1)
        return self._depart(before.where(carried), day_index, prices.argmin(axis=1)[carried], packs[carried])[0]

    def _depart(self, before: _States, day_index: int, truck: Ints, packs: Floats) -> tuple[_States, Ints]:
        """Adds a truck to each state. Returns the best ones, and where they stood among those given."""
        after = _States(before.sent + packs, before.cost + self._instance.price[truck], before.last)
        loaded = np.flatnonzero(packs.any(axis=1))
        kept = loaded[self._best_states(after.where(loaded), day_index)]
        entries = len(self._log) + np.arange(len(kept))
        self._log += [
            (int(before.last[state]), Departure(day_index, int(truck[state]), packs[state].copy())) for state in kept
        ]
        return after.where(kept)._replace(last=entries), kept

    def _steps(self, day_index: int) -> Floats:
        """Returns running totals to aim for in turn: what is due today, by tomorrow and so on, where that pays."""
        instance, ahead = self._instance, np.array(BEAM.days_ahead)
        due = instance.least[:, np.minimum(day_index + ahead, len(instance.is_open) - 1)].T
        pays = instance.holding * np.minimum(ahead, len(instance.is_open) - day_index)[:, None] <= self._saving
        steps = np.vstack([np.where(pays, due, 0), np.where(instance.holding < 0, instance.most[:, day_index], 0)])
        return np.minimum(np.maximum.accumulate(steps), instance.most[:, day_index])

    def _load(self, sent: Floats, room: Floats, steps: Floats) -> Floats:
        """Returns the loads: whole steps while they fit, an even share of the next, and then single packs."""
        size, states = self._instance.size, np.arange(len(sent))
        wanted = np.maximum(0, steps - sent[:, None])
        wanted = np.concatenate([np.zeros_like(wanted[:, :1]), wanted, wanted[:, -1:]], axis=1)
        fitting = fits(wanted[:, :-1] @ size, room[:, None]).sum(axis=1)
        packs, next_step = wanted[states, fitting - 1], wanted[states, fitting]
        more = next_step - packs
        share = ((room - packs @ size) / np.maximum(more @ size, NEVER_ZERO)).min(axis=1).clip(0, 1)
        packs = packs + np.floor(share[:, None] * more)
        spare = room - packs @ size
        for target in next_step, wanted[:, -1]:
            could_fit = ((target > packs) & fits(size, spare[:, None])).any(axis=0)
            for source in np.flatnonzero(could_fit)[np.argsort(-self._bulk[could_fit])]:
                space = packs_that_fit(size[source], spare * (1 - ROUNDING))
                extra = np.maximum(0, np.minimum(target[:, source] - packs[:, source], space))
                packs[:, source] += extra
                spare -= extra[:, None] * size[source]
        return packs

    def _best_states(self, states: _States, day_index: int) -> Ints:
        """Returns the places of the best states by estimated cost, and only one of those that shipped about as much."""
        instance = self._instance
        early = np.maximum(
            0, states.sent[:, :, None] - instance.least[:, day_index : day_index + BEAM.lookahead_days]
        ).sum(axis=2)
        estimate = states.cost + early @ np.maximum(instance.holding, 0)
        estimate -= np.minimum(states.sent, instance.least[:, -1]) @ self._saving
        order, shipped = np.argsort(estimate, kind="stable"), states.sent @ self._bulk
        grain = (np.ptp(shipped) if len(shipped) else 0) / (4 * BEAM.width) or 1
        served = (states.sent >= instance.least[:, day_index]).all(axis=1)
        bucket = 2 * np.rint(shipped / grain) + served
        _, firsts = np.unique(bucket[order], return_index=True)
        return order[np.sort(firsts)[: BEAM.width]]

"""The most valuable load of one truck: a bounded knapsack in weight and volume, by local search.

`best_exchange` finds the best change of a few packs of a few parts. It lists combinations for each half of the parts
and tries all pairs, which is meet in the middle (Horowitz and Sahni) with the lists cut short. `LastTruck` takes a load
that need not fit, drops and adds packs greedily by marginal value, and makes such exchanges until none gains.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solver.by_part.day_problem import REACH, DayProblem
from planner.solver.instance.capacity import fits, packs_that_fit
from planner.solver.tolerances import NEGLIGIBLE, ROUNDING

CHANGES = np.arange(-REACH, REACH + 1.0)  # the packs of one part that an exchange may take off or add


@dataclass(frozen=True)
class KnapsackParams:
    """How long the last truck's local search goes on."""

    parts: int = 16  # in one exchange
    most_exchanges: int = 12
    width_a_retry: int = 128  # a failed exchange is tried again once for so much beam width
    noise_a_failure: float = 0.7  # in the choice of parts to exchange


KNAPSACK = KnapsackParams()


class _Half(NamedTuple):
    """Combinations of changes to half of the parts."""

    regret: Floats
    weight: Floats
    volume: Floats
    choices: list[tuple[Ints, Floats]]  # for each part: the combination that each one grew from, and its change

    def changes(self, index: int) -> list[float]:
        changes = []
        for parent, change in reversed(self.choices):
            changes.append(change[index])
            index = parent[index]
        return changes[::-1]


def best_exchange(
    size: Floats, regret: Floats, space: Floats, waste_cost: Callable[[Floats, Floats], Floats], width: int
) -> Floats | None:
    """Returns the change in packs by part that costs least in regret and unused space, or None if no change is best.

    `regret` has a row for each part and a column for each of `CHANGES`: 0 for no change, infinite for one not allowed.
    Each half keeps its `width` least regretted combinations, so `width` squared loads are tried.
    """
    one, other = _combine(size[::2], regret[::2], width), _combine(size[1::2], regret[1::2], width)
    weight_left = (space[0] - one.weight)[:, None] - other.weight
    volume_left = (space[1] - one.volume)[:, None] - other.volume
    cost = waste_cost(weight_left, volume_left) + one.regret[:, None] + other.regret
    cost[np.minimum(weight_left, volume_left) < 0] = np.inf
    row, column = divmod(int(cost.argmin()), cost.shape[1])
    if not cost[row, column] < waste_cost(space[:1], space[1:])[0] - NEGLIGIBLE:
        return None
    change = np.zeros(len(size))
    change[::2], change[1::2] = one.changes(row), other.changes(column)
    return change


def _combine(size: Floats, regret: Floats, width: int) -> _Half:
    total, weight, volume = np.zeros(1), np.zeros(1), np.zeros(1)
    choices = []
    for (pack_weight, pack_volume), row in zip(size.tolist(), regret, strict=True):
        allowed = row < np.inf
        options = CHANGES[allowed]
        grown = (total[:, None] + row[allowed]).ravel()
        kept = np.argpartition(grown, width)[:width] if len(grown) > width else np.arange(len(grown))
        parent, option = np.divmod(kept, len(options))
        change = options[option]
        total, weight, volume = (
            grown[kept],
            weight[parent] + change * pack_weight,
            volume[parent] + change * pack_volume,
        )
        choices.append((parent, change))
    return _Half(total, weight, volume, choices)


class LastTruck:
    """The knapsack of a day's last truck. `loaded` is on the other trucks. Loads are packs by the problem's parts."""

    def __init__(self, problem: DayProblem, loaded: Floats, room: Floats) -> None:
        self._problem, self._loaded, self._room = problem, loaded, room
        self._least = np.maximum(0, problem.need - loaded)
        self._most = (problem.most - loaded) * fits(problem.size, room)
        self.left_over: Floats = np.maximum(0, self._least @ problem.size - room)  # of what must leave

    def best_load(self, wanted: Floats, width: int, rng: np.random.Generator) -> Floats:
        """Returns the most valuable load found, from one that need not fit. Nothing may be `left_over`."""
        load, failures = np.minimum(wanted, self._most), 0
        self._trim(load)
        for _ in range(KNAPSACK.most_exchanges):
            self._add_worthwhile(load)
            if not width or not self._exchange(load, width, rng, KNAPSACK.noise_a_failure * failures):
                failures += 1
                if failures > (len(load) > KNAPSACK.parts) + width // KNAPSACK.width_a_retry:
                    break
        return load

    def _value(self, rows: Ints, load: Floats, further: Floats | float) -> Floats:
        """Returns the value of the packs so many beyond the last one loaded: a line for each of `rows`."""
        return self._problem.marginal_value(rows, (self._loaded[rows] + load[rows])[:, None] + further)

    def _trim(self, load: Floats) -> None:
        """Drops the packs that are worth least for the room that they free, until the load fits."""
        size = self._problem.size
        while (excess := np.maximum(0, load @ size - self._room)).any():
            relief = size @ excess
            rows = np.flatnonzero((load > self._least) & (relief > 0))
            row = rows[((self._value(rows, load, 0)[:, 0] + NEGLIGIBLE) / relief[rows]).argmin()]
            half_the_excess = 0.5 * (excess @ excess) // relief[row]
            load[row] -= min(load[row] - self._least[row], max(1.0, half_the_excess))

    def _add_worthwhile(self, load: Floats) -> None:
        """Adds the packs that are worth most for the room that they take, while any is worth something."""
        size = self._problem.size
        while True:
            space = self._room - load @ size
            rows = np.flatnonzero((load < self._most) & fits(size, space))
            value = self._value(rows, load, 1)[:, 0]
            if not (value > 0).any():
                return
            share_of_space = (size[rows] / (space + ROUNDING)).max(axis=1) + ROUNDING
            row = rows[(value / share_of_space).argmax()]
            packs = min(self._most[row] - load[row], max(1.0, packs_that_fit(size[row], space).item() // 2))
            while packs > 1 and self._value(np.array([row]), load, packs).item() <= 0:
                packs //= 2
            load[row] += packs

    def _exchange(self, load: Floats, width: int, rng: np.random.Generator, noise: float) -> bool:
        """Makes the best small change to the load, and returns whether any gains."""
        size, dual = self._problem.size, self._problem.capacity_dual
        rows = np.flatnonzero(self._least < self._most)
        if not len(rows):
            return False
        rows = rng.permutation(rows) if len(rows) <= KNAPSACK.parts else self._marginal_parts(rows, load, rng, noise)
        gained = np.cumsum(self._value(rows, load, CHANGES) - (size[rows] @ dual)[:, None], axis=1)
        regret = gained[:, REACH, None] - gained
        regret[((self._least - load)[rows, None] > CHANGES) | ((self._most - load)[rows, None] < CHANGES)] = np.inf
        space = self._room - load @ size
        change = best_exchange(
            size[rows], regret, space, lambda weight, volume: dual[0] * weight + dual[1] * volume, width
        )
        if change is not None:
            load[rows] += change
        return change is not None

    def _marginal_parts(self, rows: Ints, load: Floats, rng: np.random.Generator, noise: float) -> Ints:
        """Returns the parts of which a pack more or less matters least."""
        problem = self._problem
        last, following = (
            self._value(rows, load, np.arange(2.0)) - (problem.size[rows] @ problem.capacity_dual)[:, None]
        ).T
        loss_by_dropping = np.where(load[rows] > self._least[rows], last, np.inf)
        loss_by_adding = np.where(load[rows] < self._most[rows], -following, np.inf)
        loss = np.minimum(loss_by_dropping, loss_by_adding) + problem.proximity[rows]
        return rows[np.argsort(loss * rng.lognormal(0, noise, len(rows)), kind="stable")[: KNAPSACK.parts]]

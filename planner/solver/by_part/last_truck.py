"""A day's last truck: a knapsack, which drops and adds packs by their marginal value."""

from __future__ import annotations

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solver.by_part.day_problem import DayProblem
from planner.solver.by_part.even_share import FEW_PARTS
from planner.solver.by_part.knapsack import CHANGES, REACH, best_exchange
from planner.solver.instance.capacity import fits, packs_that_fit
from planner.solver.tolerances import NEGLIGIBLE, ROUNDING

_MOST_EXCHANGES = 12
_WIDTH_A_RETRY = 128  # a failed exchange is tried again once for so much beam width
_NOISE_A_FAILURE = 0.7  # in the choice of parts to exchange


class LastTruck:
    """`loaded` is on the day's other trucks. Loads are packs by the problem's parts."""

    def __init__(self, problem: DayProblem, loaded: Floats, room: Floats) -> None:
        self._problem, self._loaded, self._room = problem, loaded, room
        self._least = np.maximum(0, problem.need - loaded)
        self._most = (problem.most - loaded) * fits(problem.size, room)
        self.left_over: Floats = np.maximum(0, self._least @ problem.size - room)  # of what must leave

    def settle(self, wanted: Floats, width: int, rng: np.random.Generator) -> Floats:
        """From a load that need not fit to the most valuable one found that does. Nothing may be `left_over`."""
        load, failures = np.minimum(wanted, self._most), 0
        self._trim(load)
        for _ in range(_MOST_EXCHANGES):
            self._add_worthwhile(load)
            if not width or not self._exchange(load, width, rng, _NOISE_A_FAILURE * failures):
                failures += 1
                if failures > (len(load) > FEW_PARTS) + width // _WIDTH_A_RETRY:
                    break
        return load

    def _value(self, rows: Ints, load: Floats, further: Floats | float) -> Floats:
        """Of the packs so many beyond the last one loaded: a line for each of `rows`."""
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
        """Makes the best small change to the load, if any is for the better."""
        size, dual = self._problem.size, self._problem.capacity_dual
        rows = np.flatnonzero(self._least < self._most)
        if not len(rows):
            return False
        rows = rng.permutation(rows) if len(rows) <= FEW_PARTS else self._closest_calls(rows, load, rng, noise)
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

    def _closest_calls(self, rows: Ints, load: Floats, rng: np.random.Generator, noise: float) -> Ints:
        """The parts of which a pack more or less matters least."""
        problem = self._problem
        last, following = (
            self._value(rows, load, np.arange(2.0)) - (problem.size[rows] @ problem.capacity_dual)[:, None]
        ).T
        loss_by_dropping = np.where(load[rows] > self._least[rows], last, np.inf)
        loss_by_adding = np.where(load[rows] < self._most[rows], -following, np.inf)
        loss = np.minimum(loss_by_dropping, loss_by_adding) + problem.proximity[rows]
        return rows[np.argsort(loss * rng.lognormal(0, noise, len(rows)), kind="stable")[:FEW_PARTS]]

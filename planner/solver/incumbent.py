"""What a search knows, and how the user hears of it."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from planner.model.result import Progress, gap_between
from planner.solver.clock import Clock
from planner.solver.instance.solution import Solution, splice
from planner.solver.instance.trips import to_trips
from planner.solver.models.tree import Fleet


class Incumbent(NamedTuple):
    """The best solution, the highest bound, and the fleet that is cheapest in the relaxation."""

    solution: Solution | None = None
    bound: float = 0.0
    fleet: Fleet | None = None

    @property
    def cost(self) -> float:
        """Infinite with no solution."""
        return self.solution.cost if self.solution else np.inf

    @property
    def fleet_cost(self) -> float:
        """The least that the relaxation is known to cost with whole trucks."""
        return min(self.cost, self.fleet.cost if self.fleet else np.inf)

    @property
    def gap(self) -> float:
        """1 with no solution."""
        return gap_between(self.cost, self.bound) if self.solution else 1.0

    @property
    def impossible(self) -> bool:
        """Whether it is proved that there is no plan. Beside a solution, such a bound is false, as `judge` finds."""
        return self.solution is None and self.bound == np.inf

    def merge(self, other: Incumbent) -> Incumbent:
        """The best of both. A solution that is not valid is dropped here, whatever made it."""
        solution, fleet = self.solution, self.fleet
        if other.solution and other.solution is not solution and other.solution.is_valid:
            solution = splice(solution, other.solution) if solution else other.solution
        if other.fleet and (fleet is None or other.fleet.cost < fleet.cost):
            fleet = other.fleet
        return Incumbent(solution, max(self.bound, other.bound), fleet)


class ProgressReporter:
    """For the user's eyes only: a search that read it would depend on which thread was quicker."""

    def __init__(self, clock: Clock, on_progress: Callable[[Progress], None] | None, money: float = 1.0) -> None:
        self._clock, self._on_progress, self._money = clock, on_progress, money
        self._lock = threading.Lock()
        self._cost, self._bound = np.inf, 0.0

    def show(self, solution: Solution | None = None, bound: float = 0.0) -> None:
        """Passes on a cheaper solution or a higher bound. The bound is as proved, and `judge` checks it."""
        if self._on_progress is None:
            return
        with self._lock:
            trips = None
            if solution and solution.cost < self._cost:
                self._cost, trips = solution.cost, to_trips(solution)
            elif not self._bound < bound < np.inf:
                return
            if bound < np.inf:
                self._bound = max(self._bound, bound)
            cost = self._cost * self._money if self._cost < np.inf else None
            self._on_progress(Progress(self._clock.elapsed, cost, self._bound * self._money, trips))

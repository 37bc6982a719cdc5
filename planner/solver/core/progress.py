"""The best plan and bound so far, shared between threads and passed on as they improve."""

from __future__ import annotations

import threading
from collections.abc import Callable

import numpy as np

from planner.model.result import Progress
from planner.solver.core.clock import Clock
from planner.solver.core.instance import Reduction
from planner.solver.core.postsolve import to_trips
from planner.solver.core.schedule import Schedule


class ProgressReporter:
    """For the user's eyes only: a search that read it would depend on which thread was quicker."""

    def __init__(self, reduction: Reduction, clock: Clock, on_progress: Callable[[Progress], None] | None) -> None:
        self._reduction = reduction
        self._clock = clock
        self._on_progress = on_progress
        self._lock = threading.Lock()
        self._cost = np.inf
        self._bound = 0.0

    def show(self, schedule: Schedule | None = None, bound: float = 0.0) -> None:
        """Passes on a cheaper schedule or a higher bound. The bound is as proved, and `judge` checks it."""
        if self._on_progress is None:
            return
        with self._lock:
            trips = None
            if schedule and schedule.cost < self._cost:
                self._cost, trips = schedule.cost, to_trips(self._reduction, schedule)
            elif not self._bound < bound < np.inf:
                return
            if bound < np.inf:
                self._bound = max(self._bound, bound)
            money = self._reduction.money
            cost = self._cost * money if self._cost < np.inf else None
            self._on_progress(Progress(self._clock.elapsed, cost, self._bound * money, trips))

"""The best valid plan and bound so far, supplier by supplier."""

from __future__ import annotations

import threading
from collections.abc import Callable, Mapping

import numpy as np

from planner.model.arrays import Floats
from planner.model.plan import Plan, Trip
from planner.model.result import Progress
from planner.solver.baselines.alone_subproblem import Cluster
from planner.solver.clock import Clock
from planner.solver.tolerances import NEGLIGIBLE

REPORT_EVERY_SECONDS = 0.5


class AloneIncumbent:
    """Threads share it. A supplier's cost is what its trips add to the cost of shipping nothing."""

    def __init__(
        self, cluster: Cluster, start: Plan, clock: Clock, on_progress: Callable[[Progress], None] | None
    ) -> None:
        self._cluster, self._clock, self._on_progress = cluster, clock, on_progress
        self._lock = threading.Lock()
        self._reported = -np.inf
        by_supplier: dict[str, list[Trip]] = {supplier: [] for supplier in cluster.rows}
        for trip in start:
            by_supplier[trip.load[0].supplier].append(trip)
        self.trips: dict[str, Plan] = {supplier: tuple(trips) for supplier, trips in by_supplier.items()}
        self.totals = np.zeros(cluster.own.least.shape)
        for supplier, trips in self.trips.items():
            self.totals[cluster.rows[supplier]] = cluster.totals(supplier, trips)
        self.costs = {supplier: cluster.cost(supplier, trips) for supplier, trips in self.trips.items()}
        self._bounds = {supplier: cluster.least_cost(supplier) for supplier in cluster.rows}
        self._group_bounds: dict[tuple[str, ...], float] = {}

    def offer(self, plans: Mapping[str, Plan]) -> bool:
        """Says whether these suppliers' plans keep the whole valid, and takes them if it gets cheaper too."""
        cluster = self._cluster
        costs = {supplier: cluster.cost(supplier, trips) for supplier, trips in plans.items()}
        with self._lock:
            totals: Floats = self.totals.copy()
            for supplier, trips in plans.items():
                totals[cluster.rows[supplier]] = cluster.totals(supplier, trips)
            if not cluster.keeps_plant_windows(totals):
                return False
            if sum(self.costs[supplier] for supplier in plans) - sum(costs.values()) > NEGLIGIBLE * self.cost:
                self.totals = totals
                self.trips.update(plans)
                self.costs.update(costs)
                self._report()
        return True

    def raise_bound(self, suppliers: list[str], bound: float) -> None:
        """`suppliers` are one supplier, or a whole linked group."""
        with self._lock:
            if len(suppliers) == 1:
                self._bounds[suppliers[0]] = max(self._bounds[suppliers[0]], bound)
            else:
                self._group_bounds[tuple(suppliers)] = max(self._group_bounds.get(tuple(suppliers), bound), bound)
            self._report()

    def shortfall(self, suppliers: list[str]) -> float:
        """The most that these suppliers could still save, by their own bounds."""
        return sum(self.costs[supplier] - self._bounds[supplier] for supplier in suppliers)

    @property
    def cost(self) -> float:
        """Of the whole plan."""
        return self._cluster.idle_cost + sum(self.costs.values())

    @property
    def bound(self) -> float:
        """The suppliers' own bounds, with what their groups' joint ones add."""
        apart = {group: sum(self._bounds[supplier] for supplier in group) for group in self._group_bounds}
        gains = sum(max(0.0, bound - apart[group]) for group, bound in self._group_bounds.items())
        return max(0.0, self._cluster.idle_cost + sum(self._bounds.values()) + gains)

    @property
    def plan(self) -> Plan:
        """Every supplier's trips, in order of day."""
        return tuple(sorted((trip for trips in self.trips.values() for trip in trips), key=lambda trip: trip.day))

    def _report(self) -> None:
        if self._on_progress and self._clock.elapsed - self._reported >= REPORT_EVERY_SECONDS:
            self._reported = self._clock.elapsed
            self._on_progress(Progress(self._reported, self.cost, self.bound, self.plan))

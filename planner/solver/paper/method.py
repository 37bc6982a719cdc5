"""The heuristic of Shaelaie and Ranjbar: relax, round the parts, round the suppliers, load the trucks."""

from __future__ import annotations

import time
from collections.abc import Callable

import numpy as np

from planner.model.arrays import Ints
from planner.model.case import Case
from planner.model.dates import day_name
from planner.model.plan import LoadLine, Plan, Trip
from planner.model.problems import Problem
from planner.model.result import Progress, Result, Status, judge
from planner.solver.core.residual_case import ResidualCase
from planner.solver.infeasibility.explain import explain, quick_causes
from planner.solver.paper.step1_relax import relax
from planner.solver.paper.step2_3_round import round_shipments
from planner.solver.paper.step4_load import DayLoading, Vehicle

_RELAXATION_SHARE = 0.5  # of the deadline. What step 1 does not use goes to step 4


def solve_paper(
    case: Case, seconds: float, seed: int = 0, on_progress: Callable[[Progress], None] | None = None
) -> Result:
    """The bound is the relaxation's. Status `no_plan_found` where the truck limits defeat step 4."""
    return _Run(case, seconds, seed, on_progress).solve()


class _Run:
    def __init__(self, case: Case, seconds: float, seed: int, on_progress: Callable[[Progress], None] | None) -> None:
        self.case, self.seed, self.on_progress = case, seed, on_progress
        self.started = time.monotonic()
        self.deadline = self.started + seconds
        self.bound: float | None = None
        self.best: Result | None = None

    def solve(self) -> Result:
        if quick_causes(self.case):
            return self._without_plan("infeasible", *explain(self.case, self._left()))
        residual = ResidualCase(self.case)
        relaxed = relax(residual, time.monotonic() + self._left() * _RELAXATION_SHARE, self.deadline, self.seed)
        if relaxed.infeasible:
            return self._without_plan("infeasible", *explain(self.case, self._left()))
        self.bound = relaxed.bound
        if relaxed.totals is None:
            message = "The paper's method did not solve its relaxation in time. Allow longer, or use 'heuristic'."
            return self._without_plan("no_plan_found", Problem(message))
        self._report(None)
        return self._load_trucks(residual, round_shipments(relaxed.totals, self.case.arrays.part_of))

    def _load_trucks(self, residual: ResidualCase, shipments: Ints) -> Result:
        by_part = self.case.arrays.sum_by_part(shipments)
        days = [DayLoading(residual, column, packs) for column, packs in enumerate(by_part.T) if packs.any()]
        self._keep_plan(days, shipments)
        # Small days first: they finish early, and leave their time to the large ones.
        for done, day in enumerate(sorted(days, key=lambda day: (day.vehicles is not None, day.cost))):
            if day.improve(self._left() / (len(days) - done), self.seed):
                self._keep_plan(days, shipments)
            if day.vehicles is None:
                message = (
                    f"The paper's method fixes the shipments before it loads them, and found no way to fit those of "
                    f"{day_name(self.case, day.column + 1)} into the trucks allowed. Use the method 'heuristic'."
                )
                return self._without_plan("no_plan_found", Problem(message, day=day.column + 1))
        assert self.best is not None
        if self.best.problems:
            return self._without_plan("no_plan_found", *self.best.problems)
        cut_short = sum(not day.finished for day in days)
        note = f"The deadline cut the loading step short on {cut_short} of {len(days)} days with shipments."
        notes = (Problem(note),) if cut_short else ()
        return judge(self.case, self.best.trips, bound=self.bound, method="paper", seconds=self._spent(), notes=notes)

    def _keep_plan(self, days: list[DayLoading], shipments: Ints) -> None:
        if all(day.vehicles is not None for day in days):
            trips = [trip for day in days for trip in _trips(self.case, day.column, day.vehicles or [], shipments)]
            self.best = judge(self.case, tuple(sorted([*self.case.booked, *trips], key=lambda trip: trip.day)))
            if not self.best.problems:
                self._report(self.best.trips)

    def _report(self, trips: Plan | None) -> None:
        if self.on_progress:
            self.on_progress(Progress(self._spent(), self.best.cost if self.best else None, self.bound, trips))

    def _without_plan(self, status: Status, *problems: Problem) -> Result:
        return Result(status, self.case, "paper", self._spent(), bound=self.bound, problems=problems)

    def _spent(self) -> float:
        return time.monotonic() - self.started

    def _left(self) -> float:
        return max(self.deadline - time.monotonic(), 0.0)


def _trips(case: Case, column: int, vehicles: list[Vehicle], shipments: Ints) -> list[Trip]:
    """Deals each part's packs out over its suppliers: to a truck, one supplier's pack is like another's."""
    waiting: dict[int, list[list[int]]] = {}
    for source in np.flatnonzero(shipments[:, column]).tolist():
        waiting.setdefault(int(case.arrays.part_of[source]), []).append([source, int(shipments[source, column])])
    trips = []
    for kind, packs in vehicles:
        load = []
        for index in np.flatnonzero(packs).tolist():
            part, wanted = case.parts[index], int(packs[index])
            for lot in waiting[index]:
                if taken := min(wanted, lot[1]):
                    load.append(LoadLine(case.sources[lot[0]].supplier, part.name, taken * part.pack_size))
                    wanted, lot[1] = wanted - taken, lot[1] - taken
        trips.append(Trip(column + 1, case.trucks[kind].name, tuple(load)))
    return trips

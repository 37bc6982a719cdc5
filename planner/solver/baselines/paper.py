"""The heuristic of Shaelaie and Ranjbar: relax, round the parts, round the suppliers, load the trucks."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from planner.model.arrays import Ints
from planner.model.case import Case
from planner.model.dates import day_name
from planner.model.plan import Plan, Trip
from planner.model.problems import Problem
from planner.model.result import Progress, Result, Status, judge
from planner.solver.baselines.paper_load import DayLoading, cargo_to_load
from planner.solver.baselines.paper_relax import relax
from planner.solver.baselines.paper_round import round_shipments
from planner.solver.clock import Clock
from planner.solver.diagnosis.cargo import SupplierCargo
from planner.solver.diagnosis.explain import explain, quick_causes
from planner.solver.floor.plans import with_floor_plans
from planner.solver.instance.presolve import instance_of
from planner.solver.instance.residual_case import ResidualCase
from planner.solver.instance.simple_bounds import simple_bound
from planner.solver.instance.trips import Dealer
from planner.solver.models.cuts import strengthened

_RELAXATION_SHARE = 0.5  # of the deadline. What step 1 does not use goes to step 4
_BOUND_SHARE = 0.1  # for a bound that also counts the trucks that the paper does not know
_NEEDS_OTHER_TRUCKS = Problem(
    "The paper's method found no plan. It uses only whole trucks that take the usual lead time, so no groupage and no "
    "express. Use the method 'heuristic'."
)


def solve_paper(
    case: Case, seconds: float, seed: int = 0, on_progress: Callable[[Progress], None] | None = None
) -> Result:
    """Returns a plan of whole trucks on the lead time, or `no_plan_found` where the truck limits defeat step 4."""
    return _Run(case, seconds, seed, on_progress).solve()


class _Run:
    def __init__(self, case: Case, seconds: float, seed: int, on_progress: Callable[[Progress], None] | None) -> None:
        self.case, self.seed, self.on_progress = case, seed, on_progress
        self.clock = Clock(seconds)
        self.bound: float | None = None
        self.best: Result | None = None

    def solve(self) -> Result:
        if quick_causes(self.case):
            return self._without_plan("infeasible", *explain(self.case, self.clock.left))
        residual = ResidualCase(_with_whole_trucks(self.case))
        has_all_trucks = residual.case is self.case
        if not has_all_trucks:
            self.bound = _bound_with_all_trucks(self.case, Clock(self.clock.left * _BOUND_SHARE))
        relaxed = relax(residual, Clock(self.clock.left * _RELAXATION_SHARE), self.clock, self.seed)
        if self.bound == np.inf or (relaxed.infeasible and has_all_trucks):
            self.bound = None
            return self._without_plan("infeasible", *explain(self.case, self.clock.left))
        if relaxed.infeasible:
            return self._without_plan("no_plan_found", _NEEDS_OTHER_TRUCKS)
        self.bound = relaxed.bound if has_all_trucks else self.bound
        if relaxed.totals is None:
            message = "The paper's method found no plan in time. Raise the time limit, or use the method 'heuristic'."
            return self._without_plan("no_plan_found", Problem(message))
        self._report(None)
        return self._load_trucks(residual, round_shipments(relaxed.totals, self.case.arrays.part_of))

    def _load_trucks(self, residual: ResidualCase, shipments: Ints) -> Result:
        cargo = cargo_to_load(residual)
        by_row = shipments if isinstance(cargo, SupplierCargo) else self.case.arrays.sum_by_part(shipments)
        days = [DayLoading(cargo, column, packs) for column, packs in enumerate(by_row.T.astype(float)) if packs.any()]
        self._keep_plan(days, shipments)
        # Small days first: they finish early, and leave their time to the large ones.
        for done, day in enumerate(sorted(days, key=lambda day: (day.loads is not None, day.cost))):
            if day.improve(self.clock.left / (len(days) - done), self.seed):
                self._keep_plan(days, shipments)
            if day.loads is None:
                message = (
                    f"The paper's method found no plan. It chooses the quantities first, and could not fit those of "
                    f"{day_name(self.case, day.column + 1)} into the trucks allowed. Use the method 'heuristic'."
                )
                return self._without_plan("no_plan_found", Problem(message, day=day.column + 1))
        assert self.best is not None
        if self.best.problems:
            return self._without_plan("no_plan_found", *self.best.problems)
        cut_short = sum(not day.finished for day in days)
        note = f"The time limit stopped the load planning on {cut_short} of {len(days)} days with shipments."
        notes = (Problem(note),) if cut_short else ()
        return judge(
            self.case, self.best.trips, bound=self.bound, method="paper", seconds=self.clock.elapsed, notes=notes
        )

    def _keep_plan(self, days: list[DayLoading], shipments: Ints) -> None:
        if all(day.loads is not None for day in days):
            trips = [*self.case.booked, *(trip for day in days for trip in _trips(self.case, day, shipments))]
            trips = sorted(trips, key=lambda trip: trip.day)
            self.best = judge(self.case, with_floor_plans(self.case, tuple(trips)))
            if not self.best.problems:
                self._report(self.best.trips)

    def _report(self, trips: Plan | None) -> None:
        if self.on_progress:
            self.on_progress(Progress(self.clock.elapsed, self.best.cost if self.best else None, self.bound, trips))

    def _without_plan(self, status: Status, *problems: Problem) -> Result:
        return Result(status, self.case, "paper", self.clock.elapsed, bound=self.bound, problems=problems)


def _with_whole_trucks(case: Case) -> Case:
    """Returns the case with no further trips by groupage, or by trucks that take other than the lead time."""
    unknown = case.arrays.part_load | (case.arrays.days_on_road != case.lead_time)
    trucks = (replace(truck, max_per_day=0) if out else truck for truck, out in zip(case.trucks, unknown, strict=True))
    return replace(case, trucks=tuple(trucks)) if unknown.any() else case


def _bound_with_all_trucks(case: Case, clock: Clock) -> float:
    if (instance := instance_of(case)) is None:
        return np.inf
    bound = strengthened(instance, clock)[1] if instance.most.any() else instance.fixed_cost
    return max(simple_bound(instance), bound) * instance.money


def _trips(case: Case, day: DayLoading, shipments: Ints) -> Iterator[Trip]:
    """Where loads are by part, one supplier's pack is like another's."""
    by_source = isinstance(day.cargo, SupplierCargo)
    dealer = Dealer(case, shipments[:, day.column], np.arange(len(shipments)) if by_source else case.arrays.part_of)
    for load in day.loads or ():
        yield Trip(day.column + 1, case.trucks[load.kind].name, dealer.lines(load))

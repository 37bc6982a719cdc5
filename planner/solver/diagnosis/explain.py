"""Explains why a case has no plan, and what would fix it.

The input is a case. The checks run in turn: bookings, packs, shortages, storage, the closing stock rule, and trucks.
Each runs on the case as the earlier remedies left it, so that the remedies work together. All but the last compare the
windows of a `ResidualCase`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from planner.model.case import Case
from planner.model.problems import Problem
from planner.model.replay import on_lane
from planner.model.shipment_windows import too_many_trips
from planner.solver.diagnosis.cause import Cause, told, with_remedies
from planner.solver.diagnosis.check_bookings import broken_bookings
from planner.solver.diagnosis.check_capacity import affected_parts, overloaded_days, overloads
from planner.solver.diagnosis.check_cycle import cycle_conflicts
from planner.solver.diagnosis.check_packs import idle_trucks, oversized_packs
from planner.solver.diagnosis.check_shortages import missing_goods, missing_trucks
from planner.solver.diagnosis.check_stocks import hidden_plant_overflows, plant_overflows, supplier_overflows
from planner.solver.instance.residual_case import ResidualCase

Check = Callable[[ResidualCase], Iterable[Cause]]

_BEFORE_CYCLE = idle_trucks, oversized_packs, missing_trucks, missing_goods, supplier_overflows, plant_overflows
_UNEXPLAINED = told(
    "The available trucks cannot deliver the goods in time.",
    "Raise max_per_day on the Trucks sheet, max_trucks on the Calendar sheet or max_pickups in Settings, or add a "
    "larger truck. With a longer time limit, the exact cause may be found.",
)


def quick_causes(case: Case) -> tuple[Problem, ...]:
    """Returns the causes that need no solver, lane by lane. Empty unless they prove that no plan exists."""
    if case.lanes:
        return tuple(on_lane(cause, name) for name, own in case.lane_cases.items() for cause in quick_causes(own))
    causes, case = stock_causes(case, (*_BEFORE_CYCLE, cycle_conflicts))
    return (*(cause.problem for cause in causes), *(too_many_trips(case) or overloaded_days(ResidualCase(case))))


def explain(case: Case, seconds: float) -> tuple[Problem, ...]:
    """Returns every cause, for a case without lanes that is known to have no plan. Never empty."""
    from planner.solver.diagnosis.extra_trips import truck_causes  # loads the solver

    causes, case = stock_causes(case, (*_BEFORE_CYCLE, hidden_plant_overflows, cycle_conflicts))
    problems, residual = tuple(cause.problem for cause in causes), ResidualCase(case)
    if beyond_limit := too_many_trips(case):
        return (*problems, *beyond_limit)
    more = truck_causes(residual, seconds, certain=not causes)
    if more is None:
        problems += overloaded_days(residual)
    elif more:
        problems += (*(cause.problem for cause in more), *affected_parts(residual, overloads(residual)))
    return problems or (_UNEXPLAINED,)


def stock_causes(case: Case, checks: Sequence[Check]) -> tuple[list[Cause], Case]:
    """Returns the faults of the bookings and those that these checks find, and the case with all of them fixed."""
    causes = list(broken_bookings(case))
    case = with_remedies(case, causes)
    # The ending is set aside until last, so that it is named only where it is the only cause.
    residual = ResidualCase(case, "open")
    short: list[Cause] = []
    later: list[Cause] = []
    for check in checks:
        if not (found := list(check(residual))):
            continue
        if check in (missing_trucks, missing_goods):
            short += found
        elif supplied := {cause.problem.part for cause in short}:
            later += [_as_sequel(cause) if cause.problem.part in supplied else cause for cause in found]
        else:
            causes += found
        case = with_remedies(case, found)
        residual = ResidualCase(case, "open")
    return [*causes, *sorted(short, key=lambda cause: cause.problem.day or 0), *later], case


def _as_sequel(cause: Cause) -> Cause:
    """Returns the cause with a note that its figures assume an earlier remedy for the same part."""
    if cause.problem.remedy is None:  # a repair's own step
        return cause
    return replace(cause, problem=replace(cause.problem, message=f"After that fix: {cause.problem.message}"))

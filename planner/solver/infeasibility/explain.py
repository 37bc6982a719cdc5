"""Why a case has no plan, and what would mend it.

The checks run in turn, each on the case as the remedies before it left it, so that the remedies work together.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace

from planner.model.case import Case
from planner.model.problems import Problem
from planner.model.shipment_windows import too_many_trips
from planner.solver.core.residual_case import ResidualCase
from planner.solver.infeasibility.cause import Cause, mended
from planner.solver.infeasibility.check_bookings import broken_bookings
from planner.solver.infeasibility.check_capacity import affected_parts, overloaded_days, overloads
from planner.solver.infeasibility.check_cycle import cycle_conflicts
from planner.solver.infeasibility.check_packs import misfit_packs
from planner.solver.infeasibility.check_stocks import plant_overflows, shortages, supplier_overflows

_STOCK_CHECKS: tuple[Callable[[ResidualCase], Iterable[Cause]], ...] = (
    misfit_packs,
    shortages,
    supplier_overflows,
    plant_overflows,
    cycle_conflicts,
)
_UNEXPLAINED = Problem(
    "The trucks allowed cannot carry the goods in time, in whole packs. Raise max_per_day on the Trucks sheet or "
    "max_trucks on the Calendar sheet. With a longer deadline, the planner can say by how much."
)


def quick_causes(case: Case) -> tuple[Problem, ...]:
    """Causes that need no solver. Empty unless they prove that no plan exists.

    Where trucks are unlimited on the open days, empty also means that a plan does exist.
    """
    causes, case = stock_causes(case)
    leeway = ResidualCase(case)
    return (*(cause.problem for cause in causes), *(too_many_trips(case) or overloaded_days(leeway)))


def explain(case: Case, seconds: float) -> tuple[Problem, ...]:
    """Every cause, for a case that is known to have no plan. Never empty."""
    from planner.solver.infeasibility.extra_trips import truck_causes  # loads the solver

    causes, case = stock_causes(case)
    problems, leeway = tuple(cause.problem for cause in causes), ResidualCase(case)
    if beyond_limit := too_many_trips(case):
        return (*problems, *beyond_limit)
    more = truck_causes(leeway, seconds, certain=not causes)
    if more is None:
        problems += overloaded_days(leeway)
    elif more:
        problems += (*(cause.problem for cause in more), *affected_parts(leeway, overloads(leeway)))
    return problems or (_UNEXPLAINED,)


def stock_causes(case: Case) -> tuple[list[Cause], Case]:
    """What is wrong however many trucks run, and the case with that mended."""
    causes = list(broken_bookings(case))
    case = mended(case, causes)
    # The ending is set aside until last, so that it takes the blame only for what it alone brings about.
    leeway = ResidualCase(case, "open")
    restocked: set[str | None] = set()
    for check in _STOCK_CHECKS:
        found = list(check(leeway))
        if found:
            causes += [_as_sequel(cause, restocked) for cause in found]
            restocked |= {cause.problem.part for cause in found if check is shortages}
            case = mended(case, found)
            leeway = ResidualCase(case, "open")
    return causes, case


def _as_sequel(cause: Cause, restocked: set[str | None]) -> Cause:
    """Says so where the figures count on an earlier remedy."""
    if not cause.at_plant or cause.problem.part not in restocked:
        return cause
    message = f"Once its opening stock is raised: {cause.problem.message}"
    return replace(cause, problem=replace(cause.problem, message=message))

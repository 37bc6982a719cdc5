"""A repaired case whose figures have changed must not go on accepting a shortfall that can be avoided."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from planner.model.case import Case
from planner.model.limits import STOCK_TOLERANCE
from planner.solver.diagnosis.cause import with_remedies
from planner.solver.diagnosis.check_bookings import broken_bookings
from planner.solver.diagnosis.check_cycle import cycle_conflicts
from planner.solver.diagnosis.check_shortages import least_lack
from planner.solver.instance.residual_case import ResidualCase


def without_stale_waivers(case: Case) -> Case:
    """Returns the case with full rules for parts that can do better than their waivers. They may need a new repair."""
    if not case.waivers:
        return case
    lanes = (own for own in case.lane_cases.values() or [case] if own.waivers)
    return case.strict_for({part for own in lanes for part in _better_off(with_remedies(own, broken_bookings(own)))})


def _better_off(case: Case) -> Iterator[str]:
    residual = ResidualCase(replace(case, waivers=()), "open")
    lack = least_lack(residual)
    in_cycle = replace(case, waivers=tuple(waiver for waiver in case.waivers if not waiver.supplier))
    conflicts = {cause.problem.part for cause in cycle_conflicts(ResidualCase(in_cycle, "open"))}
    for part, day, quantity, supplier in case.waivers:
        row = case.part_index[part]
        is_avoidable = residual.fastest[row] < day <= case.span and quantity > lack[row, day - 1] + STOCK_TOLERANCE
        if (part not in conflicts) if supplier else is_avoidable:
            yield part

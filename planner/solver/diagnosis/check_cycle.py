"""Finds parts whose rules can be kept with the closing stock rule `open`, but not with `cycle`."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from planner.model.dates import day_name
from planner.model.rules.stocks import cycle_packs, on_call_cycle_packs, plant_floor
from planner.model.text import amount
from planner.solver.diagnosis.cause import CYCLE_REMEDY, CYCLE_RULE, OPEN_ENDING, Cause, told, whole_units
from planner.solver.diagnosis.check_packs import stranded_parts
from planner.solver.diagnosis.check_stocks import first_breaches
from planner.solver.instance.residual_case import ResidualCase

_RESULT = "The closing stock rule cannot be met, but the line can keep running."
_REPAIR = "A repair does this for this part only."


def cycle_conflicts(without_cycle: ResidualCase) -> Iterator[Cause]:
    """Yields a cause for each conflict. Nothing else may be wrong with the stocks."""
    case = without_cycle.case
    if case.ending != "cycle":
        return
    residual = ResidualCase(case)
    at_suppliers = list(_at_suppliers(residual, without_cycle))
    reported = {part for _, part, _, _ in at_suppliers}
    at_plant = [fault for fault in _at_plant(residual) if fault[1] not in reported]
    for text, part, supplier, day in at_suppliers + at_plant:
        fault, remedy = f"{_RESULT} {CYCLE_RULE} {text}", f"{CYCLE_REMEDY} {_REPAIR}"
        yield Cause(told(fault, remedy, part=part, supplier=supplier, day=day), (OPEN_ENDING,))


def _at_suppliers(residual: ResidualCase, without_cycle: ResidualCase) -> Iterator[tuple[str, str, str | None, int]]:
    case, data = residual.case, residual.case.arrays
    due, stranded = cycle_packs(case), stranded_parts(residual)
    booked = residual.source_booked[:, -1]
    least, most = without_cycle.source_least[:, -1] + booked, without_cycle.source_most[:, -1] + booked
    for index in np.flatnonzero(((due < least) | (due > most)) & ~data.on_call).tolist():
        source, pack = case.sources[index], data.pack_size[data.part_of[index]]
        if booked[index] > due[index]:
            fault = f"its booked trips already take {amount(booked[index] * pack)}"
        elif due[index] < least[index]:
            fault = f"it must ship {amount(least[index] * pack)} to stay within its capacity"
        elif stranded[data.part_of[index]]:
            fault = "a pack fits no available truck"
        else:
            fault = f"at most {amount(most[index] * pack)} can leave by {day_name(case, case.days)}"
        text = f"For {source.supplier} that is {amount(due[index] * pack)} of {source.part}, but {fault}."
        yield text, source.part, source.supplier, case.days


def _at_plant(residual: ResidualCase) -> Iterator[tuple[str, str, str | None, int]]:
    case, data = residual.case, residual.case.arrays
    arrivals = residual.arrivals
    due = np.maximum(data.sum_by_part(cycle_packs(case)), on_call_cycle_packs(case)) * data.pack_size
    lack = plant_floor(case) - residual.plant_stock_with(arrivals.supply)
    surplus = residual.plant_stock_with(arrivals.least) - data.plant_capacity[:, None]
    uncollected = (residual.needed - arrivals.supply) * data.pack_size[:, None]  # of a part on call
    kinds = {"exceeds what can arrive": uncollected, "exceeds plant_capacity": surplus, "leaves the plant short": lack}
    faults: dict[int, tuple[int, str, float]] = {}
    for fault, excess in kinds.items():
        faults |= {index: (column, fault, excess[index, column]) for index, column in first_breaches(excess)}
    for index, (column, fault, units) in sorted(faults.items()):
        name, by = case.parts[index].name, f"{amount(whole_units(units))} on {day_name(case, column + 1)}"
        yield f"That is {amount(due[index])} of {name}, which {fault} by {by}.", name, None, column + 1

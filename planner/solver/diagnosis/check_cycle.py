"""Parts whose rules can be kept with the ending `open`, but not with `cycle`."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from planner.model.dates import day_name
from planner.model.rules.stocks import cycle_packs, plant_floor
from planner.model.text import amount
from planner.solver.diagnosis.cause import OPEN_ENDING, Cause, told, whole_units
from planner.solver.diagnosis.check_packs import stranded_parts
from planner.solver.diagnosis.check_stocks import first_breaches, plant_stock_with
from planner.solver.diagnosis.residual_case import ResidualCase

CYCLE_RULE = "Each supplier is to ship exactly what it makes (the ending 'cycle')."
CYCLE_REMEDY = "Set the ending to 'open', to ship only what is needed."
_ONLY_THE_CLOSE = "Only a closing stock is missed, and the line need not stop."
_REPAIR = "A repair does so for this part alone."


def cycle_conflicts(without_cycle: ResidualCase) -> Iterator[Cause]:
    """To be run when nothing else is wrong with the stocks."""
    case = without_cycle.case
    if case.ending != "cycle":
        return
    residual = ResidualCase(case)
    at_suppliers = list(_at_suppliers(residual, without_cycle))
    reported = {part for _, part, _, _ in at_suppliers}
    at_plant = [fault for fault in _at_plant(residual) if fault[1] not in reported]
    for text, part, supplier, day in at_suppliers + at_plant:
        problem = told(
            f"{_ONLY_THE_CLOSE} {CYCLE_RULE} {text}", f"{CYCLE_REMEDY} {_REPAIR}", part=part, supplier=supplier, day=day
        )
        yield Cause(problem, (OPEN_ENDING,))


def _at_suppliers(residual: ResidualCase, without_cycle: ResidualCase) -> Iterator[tuple[str, str, str | None, int]]:
    case, data = residual.case, residual.case.arrays
    due, stranded = cycle_packs(case), stranded_parts(residual)
    booked = residual.source_booked[:, -1]
    least, most = without_cycle.source_least[:, -1] + booked, without_cycle.source_most[:, -1] + booked
    for index in np.flatnonzero((due < least) | (due > most)).tolist():
        source, pack = case.sources[index], data.pack_size[data.part_of[index]]
        if booked[index] > due[index]:
            fault = f"its booked trips already take {amount(booked[index] * pack)}"
        elif due[index] < least[index]:
            fault = f"it must ship {amount(least[index] * pack)} or its store overflows"
        elif stranded[data.part_of[index]]:
            fault = "a pack fits no truck that may run"
        else:
            fault = f"at most {amount(most[index] * pack)} can have left by {day_name(case, case.days)}"
        text = f"For {source.supplier} that is {amount(due[index] * pack)} of {source.part}, but {fault}."
        yield text, source.part, source.supplier, case.days


def _at_plant(residual: ResidualCase) -> Iterator[tuple[str, str, str | None, int]]:
    case, data = residual.case, residual.case.arrays
    made = data.sum_by_part(cycle_packs(case)) * data.pack_size
    lack = plant_floor(case) - plant_stock_with(residual, residual.supply)
    surplus = plant_stock_with(residual, residual.least) - data.plant_capacity[:, None]
    faults = {index: (column, "overflows the plant's store", surplus) for index, column in first_breaches(surplus)}
    faults |= {index: (column, "leaves the plant short", lack) for index, column in first_breaches(lack)}
    for index, (column, fault, excess) in sorted(faults.items()):
        name, day = case.parts[index].name, column + 1
        text = (
            f"That is {amount(made[index])} of {name}, which {fault} by "
            f"{amount(whole_units(excess[index, column]))} on {day_name(case, day)}."
        )
        yield text, name, None, day

"""Parts that must travel, in packs that no truck can take."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from planner.model.arrays import Floats
from planner.model.problems import Problem
from planner.model.text import amount
from planner.solver.core.residual_case import Flags, ResidualCase
from planner.solver.infeasibility.cause import Cause, Change, whole_units


def stranded_parts(leeway: ResidualCase) -> Flags:
    """Parts that need a further trip and fit no truck in service."""
    return (leeway.least[:, -1] > 0) & ~(leeway.fits & (leeway.case.arrays.max_per_day > 0)).any(axis=1)


def misfit_packs(leeway: ResidualCase) -> Iterator[Cause]:
    case = leeway.case
    stranded = np.flatnonzero(stranded_parts(leeway)).tolist() if case.trucks else []
    if not stranded:
        return
    oversized = [index for index in stranded if not leeway.fits[index].any()]
    largest = leeway.pack_load[oversized].max(axis=0, initial=0)
    for index in stranded:
        part, (weight, volume) = case.parts[index], leeway.pack_load[index]
        pack = "one unit" if part.pack_size == 1 else f"a pack of {amount(part.pack_size)}"
        fault = f"{part.name} fits no truck that may run: {pack} is {amount(weight)} kg and {amount(volume)} m³."
        # One truck is enlarged for all the oversized packs, so that their remedies do not undo one another.
        kind, remedy, changes = _truck_for(leeway, leeway.pack_load[index] if leeway.fits[index].any() else largest)
        advice = "" if leeway.fits[index].any() else " Check also the part's weight, volume and pack_size."
        problem = Problem(f"{fault} {remedy}{advice}", part=part.name, truck=case.trucks[kind].name)
        yield Cause(problem, changes)


def _truck_for(leeway: ResidualCase, load: Floats) -> tuple[int, str, tuple[Change, ...]]:
    """The truck type nearest to taking a load, and what must change for it to do so."""
    stretch = np.maximum(load / np.maximum(leeway.truck_room, 1e-12), 1).prod(axis=1)
    kind = int(stretch.argmin())
    truck, changes, steps = leeway.case.trucks[kind], [], []
    for column, needed, room in zip(("max_weight_kg", "max_volume_m3"), load, leeway.truck_room[kind], strict=True):
        if needed > room:
            value = whole_units(needed * 100) / 100
            value += 0.01 * (value < needed * (1 - 1e-12))
            changes.append(Change("trucks", kind, column, value))
            steps.append(f"its {column} from {amount(getattr(truck, column))} to {amount(value)}")
    if truck.max_per_day == 0:
        changes.append(Change("trucks", kind, "max_per_day", 1))
        steps.append("its max_per_day from 0 to 1")
    return kind, f"The nearest is {truck.name}: raise {', and '.join(steps)}.", tuple(changes)

"""Finds parts that must travel in packs that no truck can take: by weight, by volume, by size or by axle."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from planner.model.arrays import Flags
from planner.model.case import Case, Part, Truck
from planner.model.rules.floor_proofs import why_pack_cannot_ride
from planner.model.rules.loads import within
from planner.model.rules.pack_fit import why_refused
from planner.model.rules.packs import Pack
from planner.model.rules.part_loads import pack_measures
from planner.model.text import amount
from planner.solver.diagnosis.cause import Cause, Change, told
from planner.solver.instance.residual_case import ResidualCase
from planner.solver.tolerances import NEVER_ZERO

_STEP = 100  # new limits are rounded up to hundredths


def stranded_parts(residual: ResidualCase) -> Flags:
    """Returns flags for the parts that need a further trip and fit no truck in service."""
    return (residual.arrivals.least[:, -1] > 0) & ~(residual.fits & (residual.case.arrays.max_per_day > 0)).any(axis=1)


def idle_trucks(residual: ResidualCase) -> Iterator[Cause]:
    """Yields a cause for each part that fits only a truck that is switched off."""
    case = residual.case
    for index in np.flatnonzero(stranded_parts(residual) & residual.fits.any(axis=1)).tolist():
        part, kind = case.parts[index].name, int(residual.fits[index].argmax())
        truck = case.trucks[kind].name
        fault = f"{part} fits no available truck. {truck} can carry it, but is switched off."
        problem = told(fault, f"Switch {truck} on: raise its max_per_day from 0 to 1.", part=part, truck=truck)
        yield Cause(problem, (Change("trucks", kind, "max_per_day", 1),))


def oversized_packs(residual: ResidualCase) -> Iterator[Cause]:
    """Yields a cause for each part that fits no truck. One truck is enlarged for all, so the remedies agree."""
    case = residual.case
    parts = [case.parts[index] for index in np.flatnonzero(stranded_parts(residual) & ~residual.fits.any(axis=1))]
    if not parts or not case.trucks:
        return
    options = [_raised(truck, _enlarged(case, truck, parts)) for truck in case.trucks]
    stretch = [math.prod(new / max(old, NEVER_ZERO) for _, old, new in raised if old) for raised in options]
    truck, raised = case.trucks[kind := int(np.argmin(stretch))], options[kind]
    steps = ", and ".join(f"its {column} from {amount(old)} to {amount(new)}" for column, old, new in raised)
    remedy = f"Check the part's figures, use smaller packs, or use a larger truck. To use {truck.name},"
    for part in parts:
        fault = f"{part.name} fits no truck: {_misfit(case, part, truck)}."
        problem = told(fault, f"{remedy} raise {steps}.", part=part.name, truck=truck.name)
        yield Cause(problem, tuple(Change("trucks", kind, column, new) for column, _, new in raised))


def _misfit(case: Case, part: Part, truck: Truck) -> str:
    weight, volume = load = case.arrays.pack_load[case.part_index[part.name]]
    if within(load, case.arrays.truck_room[case.truck_index[truck.name]]).all():
        return why_refused(case, part, truck) or ""
    pack = "one unit" if part.pack_size == 1 else f"a pack of {amount(part.pack_size)}"
    return f"{pack} is {amount(weight)} kg" + (f" and {amount(volume)} m³" if volume else "")


def _enlarged(case: Case, truck: Truck, parts: list[Part]) -> Truck:
    """Returns the truck, in service, with the least figures at which it takes a pack of each part."""
    weight, volume = case.arrays.pack_load[[case.part_index[part.name] for part in parts]].max(axis=0).tolist()
    truck = _at_least(truck, max_weight_kg=weight, max_volume_m3=volume)
    truck = replace(truck, max_per_day=1) if truck.max_per_day == 0 else truck
    if case.is_part_load(truck.name):
        return _at_least(truck, max_weight_kg=max(pack_measures(part).chargeable_kg(truck) for part in parts))
    for part in parts if case.by_floor else ():
        length, width, _ = truck.inside_mm
        stances = Pack.of(part).footprint.stances()
        along, across, _ = min(stances, key=lambda way: max(way[0], length) * max(way[1], width))
        truck = _at_least(truck, length_mm=along, width_mm=across, height_mm=part.pack_mm[2])
    for part in parts if case.by_floor else ():
        if (axles := truck.axles) and why_pack_cannot_ride(part, truck, ()):
            front = axles.on_front(part.pack_weight_kg, truck.inside_mm[0] / 2)  # standing in the middle
            truck = _at_least(truck, max_front_kg=front, max_rear_kg=part.pack_weight_kg - front)
    return truck


def _at_least(truck: Truck, **needs: float) -> Truck:
    limits = {column: getattr(truck, column) for column in needs}
    short = [column for column, limit in limits.items() if limit is not None and not within(needs[column], limit)]
    figures: dict[str, Any] = {column: math.ceil(round(needs[column] * _STEP, 9)) / _STEP for column in short}
    return replace(truck, **figures)


def _raised(old: Truck, new: Truck) -> list[tuple[str, float, float]]:
    return [(column, value, getattr(new, column)) for column, value in vars(old).items() if value != vars(new)[column]]

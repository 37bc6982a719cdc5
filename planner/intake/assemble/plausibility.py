"""Warnings about what is legal but probably not meant."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from planner.intake.table import Table
from planner.model.case import Case
from planner.model.limits import STOCK_TOLERANCE
from planner.model.problems import Problem
from planner.model.rules.stocks import cycle_packs
from planner.model.text import amount, listed

_DENSEST = 12_000  # kg/m³, a little above solid lead
_LIGHTEST = 1.2  # kg/m³, air
_SMALLEST_PAYLOAD, _LARGEST_PAYLOAD, _LARGEST_HOLD = 100, 200_000, 1_000


def suspect_values(case: Case, tables: Mapping[str, Table]) -> Iterator[Problem]:
    yield from _odd_parts(case, tables["Parts"])
    yield from _odd_trucks(case, tables["Trucks"])
    if case.ending == "cycle":
        yield from _unbalanced_cycle(case, tables["Parts"])


def _odd_parts(case: Case, table: Table) -> Iterator[Problem]:
    data = case.arrays
    measured = (data.weight > 0) & (data.volume > 0)
    has_volume = np.array([part.volume_m3 is not None for part in case.parts])
    unsupplied = np.bincount(data.part_of, minlength=len(case.parts)) == 0
    sizes = "weighs {weight} kg in {volume} m³"
    for suspect, column, message in (
        (
            measured & (data.weight > _DENSEST * data.volume),
            "weight_kg",
            f"{sizes}, which is denser than lead. Is the weight in grams? If so, name the column 'weight (g)'.",
        ),
        (
            measured & (data.weight < _LIGHTEST * data.volume),
            "volume_m3",
            f"{sizes}, which is lighter than air. Is the volume in litres, or the weight in tonnes?",
        ),
        (
            ~measured & (has_volume | (data.weight == 0)),
            "weight_kg",
            f"{sizes}. A figure of 0 lets any number of them fit a truck; enter the real one.",
        ),
        (unsupplied, "part", "is not on the Suppliers sheet, so none of it can be shipped. Add its supplier there."),
    ):
        found = np.flatnonzero(suspect).tolist()
        if found:
            part = case.parts[found[0]]
            text = message.format(weight=amount(part.weight_kg), volume=amount(part.volume_m3 or 0))
            others = _likewise([case.parts[index].name for index in found[1:]])
            yield table.remark(f"{part.name} {text}{others}", table.cell(column, found[0]), part=part.name)


def _odd_trucks(case: Case, table: Table) -> Iterator[Problem]:
    priced = [own for own in case.lane_cases.values() if own.sources] or [case]
    free = {truck.name for own in priced for truck in own.trucks if not (truck.cost or truck.km_cost)}
    for index, truck in enumerate(case.trucks):
        volume, is_free = truck.max_volume_m3 or 0.0, truck.name in free and not case.is_part_load(truck.name)
        lacks_tariff = bool(truck.kg_per_m3 or truck.kg_per_ldm or truck.step_kg) and not case.is_part_load(truck.name)
        payload, hold = amount(truck.max_weight_kg), amount(volume)
        for suspect, column, message in (
            (truck.max_weight_kg < _SMALLEST_PAYLOAD, "max_weight_kg", f"carries only {payload} kg. Is that tonnes?"),
            (truck.max_weight_kg > _LARGEST_PAYLOAD, "max_weight_kg", f"carries {payload} kg. Is that grams?"),
            (volume > _LARGEST_HOLD, "max_volume_m3", f"holds {hold} m³. Is that litres or cubic feet?"),
            (lacks_tariff, "truck", "is priced as a whole truck. If it is groupage, add its rows to Tariffs."),
            (is_free, "cost", "costs nothing, so the plan will use it without limit. Enter its price if it has one."),
        ):
            if suspect:
                yield table.remark(f"{truck.name} {message}", table.cell(column, index), truck=truck.name)


def _unbalanced_cycle(case: Case, table: Table) -> Iterator[Problem]:
    data = case.arrays
    shipped = data.sum_by_part(cycle_packs(case)) * data.pack_size
    used = data.demand[:, : case.days].sum(axis=1)
    found = np.flatnonzero((abs(shipped - used) > STOCK_TOLERANCE) & ~data.part_on_call).tolist()
    if found:
        first, name = found[0], case.parts[found[0]].name
        yield Problem(
            f"Production does not match demand over the cycle: suppliers ship {amount(shipped[first])} of {name} in "
            f"whole packs, and the plant uses {amount(used[first])}. Closing stock will differ from opening stock, "
            f"so the plan cannot be repeated. Match the two, or set ending to open."
            + _likewise([case.parts[index].name for index in found[1:]]),
            sheet=table.title,
            part=name,
        )


def _likewise(names: Sequence[str]) -> str:
    return f" This also applies to {listed(names)}." if names else ""

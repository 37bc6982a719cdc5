"""The floor plans on a Stacks sheet. Each goes to the trip whose load and truck it still matches."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple

from planner.intake.apply.settings import Settings
from planner.intake.apply.typed import Names, Typed
from planner.intake.decide.diagnostics import Diagnostics
from planner.intake.notation.normalise import plain
from planner.intake.uploads import EditedTables, FileTables
from planner.model.case import Case
from planner.model.plan import Layer, Plan, Stack, Trip
from planner.model.problems import Problem
from planner.model.schema import STACKS

Goods = frozenset[tuple[tuple[str, str], float]]


class _FloorPlan(NamedTuple):
    truck: str | None
    route: tuple[str, ...]
    stacks: tuple[Stack, ...]


def with_stacks(trips: Plan, source: FileTables | EditedTables, case: Case, diagnostics: Diagnostics) -> Plan:
    """A sheet that cannot be read costs only its floor plans, which can be found again."""
    if not (trips and case.by_floor and source.has(STACKS)):
        return trips
    own = Diagnostics(diagnostics.choices)
    typed = _typed(source, own)
    if own.problems:
        diagnostics.notes += [
            Problem("The floor plans on the Stacks sheet were left out, for these reasons.", STACKS.name)
        ]
        diagnostics.notes += own.all_problems()
        return trips
    for kind, names in ("truck", case.truck_index), ("supplier", case.suppliers), ("part", case.part_index):
        Names(kind, STACKS.name, names).respell(typed, must_be_known=False)
    rows: dict[str, list[dict[str, Any]]] = {}
    for row in typed.records():
        rows.setdefault(plain(row["trip"]), []).append(row)
    by_goods: dict[Goods, dict[str, _FloorPlan]] = {}
    for label, of_trip in rows.items():
        by_goods.setdefault(_goods(of_trip, case), {})[label] = _floor_plan(of_trip)
    return tuple(_matched(trip, by_goods.get(trip.goods, {})) for trip in trips)


def stack_rows_as_read(source: FileTables | EditedTables) -> list[tuple[Any, ...]]:
    """For the tables of a case that has problems, so that mending them loses no floor plan."""
    return _typed(source, Diagnostics()).rows_as_read()


def _typed(source: FileTables | EditedTables, diagnostics: Diagnostics) -> Typed:
    table = source.table(STACKS, diagnostics)
    return Typed(table, [table], Settings(table), {})


def _goods(rows: list[dict[str, Any]], case: Case) -> Goods:
    units: Counter[tuple[str, str]] = Counter()
    for row in rows:
        part = case.part_index.get(row["part"])
        units[row["supplier"], row["part"]] += row["packs"] * (1 if part is None else case.parts[part].pack_size)
    return frozenset(units.items())


def _floor_plan(rows: list[dict[str, Any]]) -> _FloorPlan:
    layers: dict[tuple[Any, ...], list[Layer]] = {}
    for row in sorted(rows, key=lambda row: (row["stack"], row["level"] or 0)):
        spot = row["stack"], row["x_mm"], row["y_mm"], bool(row["turned"]), row["supplier"]
        layers.setdefault(spot, []).append(Layer(row["part"], row["packs"]))
    route = tuple(row["supplier"] for row in sorted(rows, key=lambda row: (row["stop"] or 0, row["x_mm"])))
    stacks = tuple(Stack._make((*spot[1:], tuple(packs))) for spot, packs in layers.items())
    return _FloorPlan(rows[0]["truck"], route, stacks)


def _matched(trip: Trip, plans: dict[str, _FloorPlan]) -> Trip:
    """Of the plans for its goods, its own or, for a trip that has been renamed, any other."""
    for plan in chain([plans.get(plain(trip.label or ""))], plans.values()):
        if plan and plan.truck in (None, trip.truck):
            return replace(trip, route=plan.route, stacks=plan.stacks)
    return trip

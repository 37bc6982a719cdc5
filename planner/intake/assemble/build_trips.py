"""Rows of Booked or Loads as trips."""

from __future__ import annotations

from typing import Any

from planner.intake.apply.typed import Typed
from planner.intake.notation.normalise import plain, quote
from planner.model.plan import LoadLine, Plan, Trip
from planner.model.schema import LOADS

_LINE = ("supplier", "part", "quantity")


def read_trips(typed: Typed) -> Plan:
    """Rows with one label are one trip, and its lines of one source add up. On Loads, their order is the route."""
    table = typed.table
    loads: dict[tuple[str, int, str], dict[tuple[str, str], float]] = {}
    late: dict[str, int] = {}
    firsts: dict[str, tuple[str, int, str, int]] = {}
    for index, (label, day, truck, supplier, part, quantity, *days_late) in enumerate(typed.rows()):
        if None in (label, day, truck):
            continue
        label, first_day, first_truck, first = firsts.setdefault(plain(label), (label, day, truck, index))
        if (day, truck) != (first_day, first_truck) and (label, day, truck) not in loads:
            name = "day" if day != first_day else "truck"
            message = f"trip {quote(label)} has another {name} in {table.cell(name, first)}."
            if table.sheet is LOADS:
                table.note(f"{message} This row was read as a trip of its own.", table.cell(name, index))
            else:
                table.flag(name, index, f"{message} A trip is one truck on one day: correct it, or use a new label.")
        load = loads.setdefault((label, day, truck), {})
        if any(days_late) and late.setdefault(label, days_late[0]) != days_late[0]:
            message = f"trip {quote(label)} has another days_late on an earlier row. Give all its rows the same."
            table.flag("days_late", index, message)
        if None not in (supplier, part, quantity):
            load[supplier, part] = load.get((supplier, part), 0) + quantity
        else:
            _check_empty_truck(typed, index)
    return tuple(
        Trip(
            day,
            truck,
            tuple(LoadLine(*source, _tidy(quantity)) for source, quantity in load.items()),
            label,
            route=tuple(supplier for supplier, _ in load) if table.sheet is LOADS else (),
            days_late=late.get(label, 0),
        )
        for (label, day, truck), load in loads.items()
    )


def _check_empty_truck(typed: Typed, index: int) -> None:
    blank = [name for name in _LINE if name in typed.table.columns and typed.table.values(name)[index] is None]
    if len(blank) < len(_LINE):
        for name in _LINE:
            if name in blank or (name == "quantity" and typed.is_blank(name, index)):
                typed.table.flag(name, index, f"{name} is blank. Enter it, or delete the row.")


def _tidy(quantity: Any) -> float:
    return int(quantity) if float(quantity).is_integer() else float(quantity)

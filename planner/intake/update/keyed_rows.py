"""Lays fresh rows over those of the sheets that have one row for each key."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from planner.intake.apply.typed import Typed
from planner.intake.case_to_tables import Row
from planner.intake.notation.normalise import nearest, plain, quote
from planner.intake.update.fresh_tables import FreshTables
from planner.model.schema import PACK_SIZES, SHEETS, TRUCK_SIZES, Sheet
from planner.model.text import listed

KEYS = {
    "Parts": ("part",),
    "Suppliers": ("supplier", "part"),
    "Trucks": ("truck",),
    "Lanes": ("lane",),
    "Rates": ("lane", "truck"),
    "Calendar": ("day", "lane"),
    "No pick-up": ("supplier", "day"),
}
_BY_DAY = {"Parts": ("daily_demand", "Demand"), "Suppliers": ("daily_production", "Production")}
_MOST_SUGGESTED = 100
Key = tuple[Any, ...]


def lay_rows_over(rows: dict[str, list[Row]], fresh: FreshTables) -> None:
    """Changes a case's rows in place."""
    for name in KEYS:
        if name in fresh.typed:
            rows[name] = _merged(SHEETS[name], rows, fresh)
    if booked := fresh.typed.get("Booked"):
        old, new = _by_trip(rows["Booked"]), _by_trip(booked.rows())
        loads = [{row[1:] for row in trip} for label, trip in new.items() if label not in old]
        kept = (trip for label, trip in old.items() if label not in new and {row[1:] for row in trip} not in loads)
        rows["Booked"] = [row for trip in (*kept, *new.values()) for row in trip]


def _by_trip(rows: Iterable[Row]) -> dict[str, list[Row]]:
    """A fresh booking replaces one with its label, or else with its load. The others are kept."""
    trips: dict[str, list[Row]] = {}
    for row in rows:
        trips.setdefault(plain(row[0] or ""), []).append(row)
    return trips


def key_text(key: Key) -> str:
    return ", ".join(str(name) for name in key if name is not None)


def _merged(sheet: Sheet, rows: dict[str, list[Row]], fresh: FreshTables) -> list[Row]:
    typed, names = fresh.typed[sheet.name], KEYS[sheet.name]
    records = (dict(zip(sheet.column_names, row, strict=True)) for row in rows[sheet.name])
    known = {tuple(record[name] for name in names): record for record in records}
    keys: list[Key | None] = [
        None
        if any(record[name] is None and sheet.column(name).required for name in names)
        else tuple(map(record.get, names))
        for record in typed.records()
    ]
    if sheet.name != "No pick-up":
        typed.check_repeats(names[0], keys, [key and key_text(key) for key in keys])
    rate, by_day = _BY_DAY.get(sheet.name, ("", ""))
    listed_by_day = {tuple(map(record.get, names)) for record in fresh.records(by_day)}
    has_days = {row[: len(names)] for row in rows.get(by_day, ())}
    idle_rates = []
    for index, (key, record) in enumerate(zip(keys, typed.records(), strict=True)):
        given = {name: value for name, value in record.items() if value not in (None, "")}
        if key is None or given.get("day", 1) < 1 or (sheet.name == "Calendar" and "max_trucks" not in given):
            continue
        if key in known:
            if key in has_days and given.get(rate, known[key].get(rate)) != known[key].get(rate):
                idle_rates.append(key_text(key))
            known[key] |= given
        elif lacking := _lacking(sheet, given, fresh, bool(rows["Lanes"]), rate if key in listed_by_day else ""):
            _flag_unknown(typed, index, key, lacking, known)
        else:
            known[key] = dict.fromkeys(sheet.column_names) | given
            if key in listed_by_day and rate not in given:
                rows[by_day].append((*key, 1, 0.0))  # lists it there, until its days are laid over
    if idle_rates:
        typed.table.note(f"{rate} has no effect on {listed(idle_rates)}, whose figures are given by day in {by_day}.")
    return [tuple(record.values()) for record in known.values()]


def _lacking(sheet: Sheet, given: dict[str, Any], fresh: FreshTables, has_lanes: bool, excused: str) -> list[str]:
    sizes = {"Parts": PACK_SIZES, "Trucks": TRUCK_SIZES}.get(sheet.name, ())
    is_sized = given.keys() >= set(sizes)
    needed = [column.name for column in sheet.columns if column.required and not (column.stand_ins and is_sized)]
    needed += sizes if fresh.settings.loading == "floor" else ()
    needed += ["lane"] if has_lanes and sheet.name == "Suppliers" else []
    return [name for name in needed if name not in given and name != excused]


def _flag_unknown(typed: Typed, index: int, key: Key, lacking: list[str], known: dict[Key, Any]) -> None:
    table = typed.table
    if any(index in raw.unfit for raw in table.columns.values()):
        return
    is_early = len(table.diagnostics.problems) < _MOST_SUGGESTED
    likely = nearest(key_text(key), list(map(key_text, known)), likeness=75) if is_early else None
    hint = f"Did you mean {quote(likely)}? " if likely else ""
    message = f"{quote(key_text(key))} is not in the case. {hint}Correct it, delete the row or, to add it, give"
    table.flag(KEYS[table.sheet.name][0], index, f"{message} {listed(lacking)} too.")

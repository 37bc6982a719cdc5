"""What an update has changed, figure by figure."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from planner.intake.case_to_tables import Row, case_rows
from planner.intake.notation.normalise import cell_text
from planner.intake.update.keyed_rows import key_text
from planner.model.arrays import Floats
from planner.model.case import Case
from planner.model.schema import CASE_SHEETS, SETTINGS, Sheet
from planner.model.text import amount


class Change(NamedTuple):
    """`figure` is a column's name, or words. For a sheet by day, the two values are sums over those days."""

    sheet: str
    item: str
    figure: str
    before: str
    after: str


def changes_between(before: Case, after: Case) -> list[Change]:
    """Returns the changes from one case to another that starts on the same day."""
    old, new = case_rows(before), case_rows(after)
    keyed = (sheet for sheet in CASE_SHEETS if sheet.merge == "by key" and sheet is not SETTINGS)
    changes = [change for sheet in keyed for change in _of_rows(sheet, old[sheet.name], new[sheet.name])]
    changes += _of_settings(dict(old["Settings"]), dict(new["Settings"]))
    was, now = before.arrays, after.arrays
    changes += _of_days("Demand", before.part_index, was.demand, after.part_index, now.demand)
    changes += _of_days("Production", before.source_index, was.production, after.source_index, now.production)
    changes += _of_days("In transit", before.part_index, was.in_transit, after.part_index, now.in_transit)
    kept = {trip.identity() for trip in before.booked}
    booked = (trip for trip in after.booked if trip.identity() not in kept)
    return changes + [
        Change("Booked", trip.label or "", "trip", "", f"{trip.truck}, day {trip.day}") for trip in booked
    ]


def _of_settings(old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[Change]:
    for name in {**old, **new}:
        if name not in ("format", "first_trip") and old.get(name) != new.get(name):
            yield Change(SETTINGS.name, name, "value", _text(old.get(name)), _text(new.get(name)))


def _of_rows(sheet: Sheet, old: Sequence[Row], new: Sequence[Row]) -> Iterator[Change]:
    names = sheet.column_names
    places = [names.index(key) for key in sheet.key]
    earlier = {tuple(row[place] for place in places): row for row in old}
    for row in new:
        key = tuple(row[place] for place in places)
        if key not in earlier:
            yield Change(sheet.name, key_text(key), "row", "", "added")
        elif row != earlier[key]:
            for name, was, now in zip(names, earlier[key], row, strict=True):
                if was != now:
                    yield Change(sheet.name, key_text(key), name, _text(was), _text(now))


def _of_days(
    sheet: str, rows: Mapping[Any, int], old: Floats, new_rows: Mapping[Any, int], new: Floats
) -> Iterator[Change]:
    known = np.zeros_like(new)
    days = min(old.shape[1], new.shape[1])
    known[[new_rows[key] for key in rows], :days] = old[:, :days]
    keys = list(new_rows)
    for row in np.flatnonzero((known != new).any(axis=1)):
        changed = np.flatnonzero(known[row] != new[row]).tolist()
        item = keys[row] if isinstance(keys[row], str) else key_text(keys[row])
        # A sum would hide goods that only move from one day to another.
        moved = np.isclose(known[row].sum(), new[row].sum())
        for first, last in zip(changed, changed, strict=True) if moved else [(changed[0], changed[-1])]:
            when = f"day {first + 1}" if first == last else f"days {first + 1} to {last + 1}"
            sums = (amount(figures[row, first : last + 1].sum()) for figures in (known, new))
            yield Change(sheet, item, f"units on {when}", *sums)


def _text(value: object) -> str:
    return amount(value) if isinstance(value, int | float) else cell_text(value)

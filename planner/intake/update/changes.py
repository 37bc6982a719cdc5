"""What an update has changed, figure by figure."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from planner.intake.case_to_tables import Row, case_rows
from planner.intake.notation.normalise import cell_text
from planner.intake.update.keyed_rows import KEYS, key_text
from planner.model.arrays import Floats
from planner.model.case import Case
from planner.model.schema import SHEETS
from planner.model.text import amount


class Change(NamedTuple):
    """`figure` is a column's name, or words. For a sheet by day, the two values are sums over those days."""

    sheet: str
    item: str
    figure: str
    before: str
    after: str


def changes_between(before: Case, after: Case) -> list[Change]:
    """Of two cases that start on the same day."""
    old, new = case_rows(before), case_rows(after)
    changes = [change for sheet in KEYS for change in _of_rows(sheet, KEYS[sheet], old[sheet], new[sheet])]
    settings = _of_rows("Settings", ("setting",), old["Settings"], new["Settings"])
    changes += [change for change in settings if change.item not in ("format", "first_trip")]
    was, now = before.arrays, after.arrays
    changes += _of_days("Demand", before.part_index, was.demand, after.part_index, now.demand)
    changes += _of_days("Production", before.source_index, was.production, after.source_index, now.production)
    changes += _of_days("In transit", before.part_index, was.in_transit, after.part_index, now.in_transit)
    kept = {trip.identity() for trip in before.booked}
    booked = (trip for trip in after.booked if trip.identity() not in kept)
    return changes + [
        Change("Booked", trip.label or "", "trip", "", f"{trip.truck}, day {trip.day}") for trip in booked
    ]


def _of_rows(sheet: str, keys: Sequence[str], old: Sequence[Row], new: Sequence[Row]) -> Iterator[Change]:
    names = SHEETS[sheet].column_names
    places = [names.index(key) for key in keys]
    earlier = {tuple(row[place] for place in places): row for row in old}
    for row in new:
        key = tuple(row[place] for place in places)
        if key not in earlier:
            yield Change(sheet, key_text(key), "row", "", "added")
        elif row != earlier[key]:
            figures = zip(names, earlier[key], row, strict=True)
            yield from (Change(sheet, key_text(key), name, _text(a), _text(b)) for name, a, b in figures if a != b)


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

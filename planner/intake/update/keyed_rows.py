"""Lays fresh rows over those of the sheets that are merged by key or by trip."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from planner.intake.apply.typed import Typed
from planner.intake.case_to_tables import Row
from planner.intake.notation.normalise import cell_text, nearest, plain, quote
from planner.intake.update.day_sheets import DAY_SHEETS
from planner.intake.update.fresh_tables import NO_LIMIT, FreshTables
from planner.model.schema import (
    CASE_SHEETS,
    DISTANCES,
    ON_CALL,
    ON_CALL_COLUMNS,
    PACK_SIZES,
    SUPPLIERS,
    TARIFFS,
    TRUCK_SIZES,
    TRUCKS,
    Sheet,
)
from planner.model.text import amount, counted, listed

_MOST_SUGGESTED = 100
Key = tuple[Any, ...]
Record = dict[str, Any]


def lay_rows_over(rows: dict[str, list[Row]], fresh: FreshTables) -> None:
    """Changes a case's rows in place."""
    for sheet in (sheet for sheet in CASE_SHEETS if sheet.name in fresh.typed):
        if sheet.merge == "by key":
            rows[sheet.name] = _KeyedSheet(sheet, rows, fresh).merged()
        elif sheet.merge == "by trip":
            rows[sheet.name] = _merged_trips(rows[sheet.name], fresh.typed[sheet.name].rows())


def key_text(key: Key) -> str:
    """Returns a row's key as messages write it."""
    return ", ".join(cell_text(name) for name in key if name is not None)


def _merged_trips(rows: Iterable[Row], fresh_rows: Iterable[Row]) -> list[Row]:
    """A fresh booking replaces the one with its label, or else with its load. The others are kept."""
    old, new = _by_trip(rows), _by_trip(fresh_rows)
    loads = [{row[1:] for row in trip} for label, trip in new.items() if label not in old]
    kept = (trip for label, trip in old.items() if label not in new and {row[1:] for row in trip} not in loads)
    return [row for trip in (*kept, *new.values()) for row in trip]


def _by_trip(rows: Iterable[Row]) -> dict[str, list[Row]]:
    trips: dict[str, list[Row]] = {}
    for row in rows:
        trips.setdefault(plain(row[0] or ""), []).append(row)
    return trips


class _KeyedSheet:
    """One sheet of a case, as records by key, and the fresh rows for it."""

    def __init__(self, sheet: Sheet, rows: dict[str, list[Row]], fresh: FreshTables) -> None:
        self.sheet, self.rows, self.fresh, self.typed = sheet, rows, fresh, fresh.typed[sheet.name]
        records = (dict(zip(sheet.column_names, row, strict=True)) for row in rows[sheet.name])
        self.known = {self._key(record): record for record in records}
        # Parts and Suppliers have a daily rate, which a sheet by day replaces for the lines that it lists.
        by_day = ((days.rate, days.name) for days in DAY_SHEETS if days.rate in sheet.column_names)
        self.rate, self.day_sheet = next(by_day, ("", ""))
        self.listed_by_day = set(map(self._key, fresh.records(self.day_sheet)))
        self.is_all_on_call = sheet is SUPPLIERS and all(old["stock"] == ON_CALL for old in self.known.values())

    def merged(self) -> list[Row]:
        """Returns the sheet's rows with the fresh ones, and reports those that cannot be added."""
        old_keys, fresh_records = set(self.known), list(self._fresh_records())
        self._note_idle_rates(fresh_records)
        for index, key, given in fresh_records:
            if key in self.known:
                self.known[key] |= given
            elif lacking := self._lacking(key, given):
                _flag_unknown(self.typed, index, key, lacking, self.known)
            else:
                self.known[key] = dict.fromkeys(self.sheet.column_names) | given
                if key in self.listed_by_day and self.rate not in given:
                    self.rows[self.day_sheet].append((*key, 1, 0.0))  # lists it there, until its days are laid over
        fresh_keys = {key for _, key, _ in fresh_records}
        if self.sheet is TARIFFS:
            self._warn_of_old_bands(old_keys, fresh_keys)
        if self.sheet is DISTANCES:
            self._warn_of_opposite_legs(old_keys, fresh_keys)
        return [tuple(record.values()) for record in self.known.values()]

    def _key(self, record: Record) -> Key:
        return tuple(map(record.get, self.sheet.key))

    def _fresh_records(self) -> Iterator[tuple[int, Key, Record]]:
        """Yields the index, key and filled cells of each row that says something about the plan's days."""
        sheet, records = self.sheet, list(self.typed.records())
        needed = [name for name in sheet.key if sheet.column(name).required]
        keys = [None if None in map(record.get, needed) else self._key(record) for record in records]
        has_figures = len(sheet.columns) > len(sheet.key)
        if has_figures:
            self.typed.check_repeats(sheet.key[0], keys, [key and key_text(key) for key in keys])
        for index, (key, record) in enumerate(zip(keys, records, strict=True)):
            given = {name: _as_written(value) for name, value in record.items() if value not in (None, "")}
            if key is None or given.get("day", 1) < 1 or (sheet.name == "Calendar" and "max_trucks" not in given):
                continue
            if self._is_on_call(key, given):
                given = dict.fromkeys(ON_CALL_COLUMNS, ON_CALL) | given
            yield index, key, given

    def _is_on_call(self, key: Key, given: Record) -> bool:
        """A new row with no figures is on call where all the others are."""
        figures = [given[name] for name in ON_CALL_COLUMNS if name in given]
        return ON_CALL in figures or (self.is_all_on_call and not figures and key not in self.listed_by_day)

    def _lacking(self, key: Key, given: Record) -> list[str]:
        """Returns the columns without which a row cannot be added."""
        sheet = self.sheet
        sizes: tuple[str, ...] = {"Parts": PACK_SIZES, "Trucks": TRUCK_SIZES}.get(sheet.name, ())
        is_groupage = sheet is TRUCKS and any(band["truck"] == key[0] for band in self.fresh.records(TARIFFS.name))
        needs_volume = not (is_groupage or given.keys() >= set(sizes))
        needed = [column.name for column in sheet.columns if column.required and (needs_volume or not column.stand_ins)]
        needed += sizes if self.fresh.settings.loading == "floor" and not is_groupage else ()
        needed += ["lane"] if self.rows["Lanes"] and sheet is SUPPLIERS else []
        return [name for name in needed if name not in given and not (name == self.rate and key in self.listed_by_day)]

    def _note_idle_rates(self, records: list[tuple[int, Key, Record]]) -> None:
        has_days = {row[: len(self.sheet.key)] for row in self.rows.get(self.day_sheet, ())}
        idle = [
            key_text(key)
            for _, key, given in records
            if key in has_days and given.get(self.rate) not in (None, ON_CALL, self.known[key][self.rate] or 0)
        ]
        if idle:
            message = f"{self.rate} has no effect on {listed(idle)}, whose figures are given by day"
            self.typed.table.warn(f"{message}. Update {self.day_sheet} instead.")

    def _warn_of_old_bands(self, old: set[Key], fresh: set[Key]) -> None:
        """A tariff with new limits may be meant to replace the old one, whose bands would still be used."""
        tariffs = {key[:-1] for key in fresh - old}
        if kept := [key for key in self.known if key not in fresh and key[:-1] in tariffs]:
            bands = listed(f"{key_text(key[:-1])} from {amount(key[-1])} kg" for key in kept)
            self.typed.table.warn(
                f"the file adds weight bands, and the case keeps {counted(len(kept), 'band')} that it does not list: "
                f"{bands}. Delete any that no longer apply from Tariffs."
            )
        with_own = {key[:-1] for key in old}
        shared = (f"{truck} at {name}" for truck, name in tariffs - with_own if (truck, None) in with_own)
        if replaced := sorted(shared):
            message = f"the general tariff no longer applies to {listed(replaced)}, which now has its own rows."
            self.typed.table.warn(f"{message} Check that the file lists all of its weight bands.")

    def _warn_of_opposite_legs(self, old: set[Key], fresh: set[Key]) -> None:
        """A row that served for both directions keeps its own when the file gives the other."""
        kept = (old - fresh) & {leg[::-1] for leg in (fresh - old) & self.known.keys()}
        if legs := sorted(f"{a} to {b}" for a, b in kept if self.known[a, b]["km"] != self.known[b, a]["km"]):
            message = f"the earlier distance was kept for {listed(legs)}, because the file gives only the way back."
            self.typed.table.warn(f"{message} Add a row for that direction to change it too.")


def _as_written(value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return None if value == NO_LIMIT else value


def _flag_unknown(typed: Typed, index: int, key: Key, lacking: list[str], known: dict[Key, Any]) -> None:
    table = typed.table
    if any(index in raw.unfit for raw in table.columns.values()):
        return
    is_early = len(table.diagnostics.problems) < _MOST_SUGGESTED
    likely = nearest(key_text(key), list(map(key_text, known)), likeness=75) if is_early else None
    hint = f"Did you mean {quote(likely)}? " if likely else ""
    message = f"{quote(key_text(key))} is not in the case. {hint}Correct it, or delete the row. To add it, give"
    table.flag(table.sheet.key[0], index, f"{message} {listed(lacking)} too.")

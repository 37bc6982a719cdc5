"""Reads files that hold only some of a case's sheets and columns, with that case's names and settings."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from planner.intake.apply.settings import Settings
from planner.intake.apply.typed import Names, Typed
from planner.intake.assemble.loading import fresh_floor_columns, has_bare_sizes
from planner.intake.assemble.on_call import spell_out_on_call
from planner.intake.assemble.packaging import Packaging
from planner.intake.assemble.size_columns import spell_out_sizes
from planner.intake.case_to_tables import setting_rows
from planner.intake.decide.diagnostics import Diagnostics
from planner.intake.decide.grid import Value
from planner.intake.detect.unknown_names import settle_unknown_names
from planner.intake.notation.normalise import cell_text, fold, plain, quote
from planner.intake.notation.units import parse_unit
from planner.intake.notation.vocabulary import terms
from planner.intake.table import RawColumn, Table
from planner.intake.uploads import FileTables, Upload
from planner.model.case import Case
from planner.model.dates import date_text
from planner.model.problems import Problem
from planner.model.schema import (
    BOOKED,
    CASE_SHEETS,
    DISTANCES,
    LOADS,
    PACK_SIZES,
    PARTS,
    PLACES,
    SETTINGS,
    SUPPLIERS,
    TRUCKS,
    Sheet,
)
from planner.model.text import listed

NO_LIMIT = math.inf
_HOMES = {"part": "Parts", "supplier": "Suppliers", "truck": "Trucks", "lane": "Lanes"}


class _FreshSettings(Settings):
    def read_days(
        self, table: Table, *, any_day: bool = False, known: Mapping[Value | None, int | None] | None = None
    ) -> list[int | None]:
        """Today's file may well begin before today."""
        return super().read_days(table, any_day=table.sheet is not BOOKED, known=known)


class FreshTables:
    """`settings` are the case's, with those that are `given` in their place. A blank cell in `typed` is None."""

    def __init__(self, uploads: Sequence[Upload], case: Case, diagnostics: Diagnostics, day: int) -> None:
        self._case, self._diagnostics = case, diagnostics
        source = FileTables(uploads, diagnostics, partial=True, on_call=all(line.on_call for line in case.sources))
        if not diagnostics.problems and not any(map(source.has, CASE_SHEETS)):
            message = f"Nothing in {listed(upload.name for upload in uploads)} can update the case."
            remedy = "Use one of the case's sheet names, or its column headings, such as part and plant_stock."
            diagnostics.problems.append(Problem(f"{message} {remedy}"))
        if source.has(LOADS):
            diagnostics.notes.append(Problem("The update's Loads sheet was ignored: an update holds no plan.", "Loads"))
        source.trucks = {truck: case.is_part_load(truck) for truck in case.truck_index}
        diagnostics.known_names.update(map(plain, case.part_index))
        diagnostics.case_has_packs = any(part.pack_size > 1 for part in case.parts)
        self._tables = {
            sheet.name: source.table(sheet, diagnostics)
            for sheet in CASE_SHEETS
            if source.has(sheet) and sheet is not SETTINGS
        }
        self.given: set[str] = set()
        self.settings = _FreshSettings(self._with_the_cases(source.table(SETTINGS, diagnostics), day))
        self.settings.pack_sizes = {part.name: part.pack_size for part in case.parts}
        self.settings.read_plain()
        self.settings.read_dates(self._tables.values())
        self.currencies: dict[str, str] = {}
        self.typed: dict[str, Typed] = {}

    def _with_the_cases(self, table: Table, day: int) -> Table:
        trial = Settings(replace(table, diagnostics=Diagnostics()))
        trial.read_plain()
        names, values = list(table.values("setting")), list(table.values("value"))
        self.given = {name for name, index in trial.rows.items() if values[index] is not None}
        for name, value in setting_rows(replace(self._case, start_date=self._case.date_of(day))):
            if name not in trial.rows:
                names, values = [*names, name], [*values, cell_text(value) or None]
            elif name not in self.given:
                values[trial.rows[name]] = cell_text(value) or None
        added = len(names) - table.size
        for place, (name, cells) in enumerate((("setting", names), ("value", values))):
            raw = table.columns.get(name) or RawColumn(name, [], [1] * table.size, [place] * table.size)
            table.columns[name] = replace(
                raw, values=cells, rows=raw.rows + [1] * added, places=raw.places + [place] * added
            )
        table.size = len(names)
        return table

    def given_settings(self, case: Case) -> dict[str, Value | None]:
        """Returns the settings that the files give. A start date is written in this case's calendar."""
        settings, values = self.settings, self.settings.table.values("value")
        given = {name: values[settings.rows[name]] for name in self.given}
        if settings.start_date and "start_date" in given:
            calendar = case.date_calendar if case.start_date else settings.date_calendar
            given["start_date"] = date_text(settings.start_date, calendar)
        return given

    def read_rows(self) -> None:
        """Fills `typed`, with names spelt as in the case."""
        case, tables = self._case, self._tables
        known = {
            "part": list(case.part_index),
            "supplier": list(case.suppliers),
            "truck": list(case.truck_index),
            "lane": [lane.name for lane in case.lanes],
        }
        settle_unknown_names(tables, known)
        # Groupage by the loading metre needs the packs' sizes even when loading by volume.
        by_floor = self.settings.loading == "floor" or any(truck.kg_per_ldm for truck in case.trucks)
        for name, table in tables.items():
            sheet = table.sheet
            if sheet in (PARTS, TRUCKS):
                spell_out_sizes(table)
            if sheet is PARTS and not by_floor and has_bare_sizes(table):
                table.note("the sizes were not used. The headings do not say if they are for a unit or for a pack.")
                table.columns = {key: raw for key, raw in table.columns.items() if key not in PACK_SIZES}
            if sheet is SUPPLIERS:
                spell_out_on_call(table)
            for each in (table, *table.more) if sheet is not BOOKED else ():
                _write_dashes_as_zero(each)
                each.sheet = _with_blanks_allowed(sheet)
            self.typed[name] = Typed(table, tables.values(), self.settings, self.currencies)
            _mark_lifted_limits(self.typed[name])
            if sheet is PARTS:
                Packaging(self.typed[name], tables, self.settings).settle()
            fresh_floor_columns(self.typed[name], by_floor)
        for kind, home in _HOMES.items():
            listed = self.typed[home].columns[kind] if home in self.typed else []
            if kind == "lane" and not (known[kind] or listed):
                self._drop_lanes()
                continue
            names = Names(kind, home, [*known[kind], *listed])
            for typed in self.typed.values():
                if kind in typed.columns:
                    names.respell(typed)
        self._respell_places()
        self._check_currency()

    def _respell_places(self) -> None:
        """A name that is no supplier's is kept, and the updated case warns of it."""
        case = self._case
        suppliers = self.typed["Suppliers"].columns["supplier"] if "Suppliers" in self.typed else []
        known = [self.settings.plant, *case.suppliers, *suppliers, *case.place_named]
        for sheet in PLACES, DISTANCES:
            for column in sheet.key if sheet.name in self.typed else ():
                Names(column, sheet.name, known).respell(self.typed[sheet.name], must_be_known=False)

    def _check_currency(self) -> None:
        own = parse_unit(self.settings.currency)
        for currency, place in self.currencies.items():
            if own and own.currency not in ("", currency):
                message = f"The update gives {currency} under {place}, and the case is in {own.currency}."
                self._diagnostics.problems.append(Problem(f"{message} Give all costs in one currency."))

    def _drop_lanes(self) -> None:
        if (rates := self.typed.pop("Rates", None)) and rates.table.size:
            rates.table.note("the sheet was ignored, since the case has no lanes.")
        for typed in self.typed.values():
            if any(typed.columns.get("lane", ())):
                typed.table.note("its lanes were ignored, since the case has none.")
                typed.columns["lane"] = [None] * typed.table.size

    def records(self, sheet: str) -> list[dict[str, Any]]:
        return list(self.typed[sheet].records()) if sheet in self.typed else []


def _write_dashes_as_zero(table: Table) -> None:
    """Excel's accounting format shows 0 as a dash. As a blank, it would keep yesterday's figure."""
    for name, raw in table.columns.items():
        column = table.sheet.column(name)
        may_be_zero = column.default == 0 or (column.required and column.measure == "count")
        if column.kind == "number" and may_be_zero and (dashes := list(filter(_is_dash, raw.distinct))):
            table.columns[name] = raw.with_values([0.0 if value in dashes else value for value in raw.values])
            table.note(f"under {raw.heading}, {quote(dashes[0])} was read as 0.")


def _is_dash(value: Value | None) -> bool:
    return isinstance(value, str) and not value.strip("-–—−ـ €$£")


def _mark_lifted_limits(typed: Typed) -> None:
    """A word such as 'unlimited' is read as None, and must be told from a blank."""
    for name, raw in typed.table.columns.items():
        if typed.table.sheet.column(name).kind == "limit":
            for index, value in enumerate(raw.values):
                if _is_dash(value) or value == "∞" or fold(cell_text(value)) in terms.no_limit:
                    typed.columns[name][index] = NO_LIMIT


def _with_blanks_allowed(sheet: Sheet) -> Sheet:
    columns = (
        replace(column, may_be_blank=True, default=None)
        if column.is_figure and column.name not in sheet.key
        else column
        for column in sheet.columns
    )
    return replace(sheet, columns=tuple(columns))

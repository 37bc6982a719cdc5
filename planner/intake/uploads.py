"""Gets the tables, from files or from an editor."""

from __future__ import annotations

import datetime as dt
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from planner.intake.apply.cross_tables import fill_rate_card
from planner.intake.apply.extract import fill_table
from planner.intake.apply.freight_tables import fill_matrix, fill_wide_tariff, groupage_marks
from planner.intake.assemble.size_limits import check_records
from planner.intake.decide.accounts import SheetUse
from planner.intake.decide.diagnostics import Diagnostics, Refusal
from planner.intake.decide.grid import EVERY_ROW, Grid, Tab, Value, check_row_count
from planner.intake.detect.candidate import Candidate
from planner.intake.detect.header import ROWS_SEARCHED
from planner.intake.detect.sheets import assign_sheets, find_one_sheet
from planner.intake.formats.detect import check_file_size, open_tabs
from planner.intake.notation.normalise import cell_text, trim
from planner.intake.table import EDITOR, RawColumn, Table
from planner.model.limits import MAX_FILE_BYTES
from planner.model.problems import InputError, Problem
from planner.model.schema import (
    CALENDAR,
    DISTANCES,
    LANES,
    RATES,
    REPAIRS_HEADING,
    REPAIRS_SHEET,
    SUPPLIERS,
    TARIFFS,
    TRUCKS,
    Sheet,
)

if TYPE_CHECKING:
    import pandas as pd

_STANDS_IN_FOR = {"Demand": "daily_demand", "Production": "daily_production"}


@dataclass(frozen=True)
class Upload:
    """A file. Its name is only ever shown, never used as a path."""

    name: str
    data: bytes = field(repr=False)


def load_files(paths: Iterable[str | os.PathLike[str]]) -> list[Upload]:
    uploads, problems = [], []
    for path in map(Path, paths):
        try:
            check_file_size(path.name, path.stat().st_size)
            with path.open("rb") as file:
                uploads.append(Upload(path.name, file.read(MAX_FILE_BYTES + 1)))
        except Refusal as refusal:
            problems.append(refusal.problem)
        except (OSError, ValueError) as error:
            reason = str(getattr(error, "strerror", None) or error).lower()
            problems.append(Problem(f"{path} cannot be opened: {reason}. Check the name, and close the file in Excel."))
    if problems:
        raise InputError(problems)
    return uploads


class FileTables:
    """`partial` files are to be laid over a case: no sheet is required, and of most only the names.

    `on_call` says that all of that case's suppliers are on call.
    """

    def __init__(
        self,
        uploads: Iterable[Upload],
        diagnostics: Diagnostics,
        *,
        only: Sheet | None = None,
        partial: bool = False,
        on_call: bool = False,
    ) -> None:
        self._partial, self._on_call = partial, on_call
        self._flat: SheetUse | None = None
        files: list[list[Tab]] = []
        names: set[str] = set()
        for number, upload in enumerate(uploads, 1):
            name = f"{number}. {upload.name}" if upload.name in names else upload.name
            names.add(name)
            try:
                files.append(open_tabs(name, upload.data, diagnostics))
            except Refusal as refusal:
                diagnostics.problems.append(refusal.problem)
        if not names:
            raise Refusal("No file was given. Give a workbook, or one file for each sheet.")
        lists = [tab for tabs in files for tab in tabs if _lists_repairs(tab)]
        self.repairs = tuple(
            Problem(cell_text(row[0])) for tab in lists for row in tab.read(EVERY_ROW).rows[1:] if 0 in row
        )
        files = [[tab for tab in tabs if tab not in lists] for tabs in files]
        self.trucks: dict[str, bool] = {}  # whether each is groupage. A rate card and a wide tariff refer to them
        self._assigned = find_one_sheet(files, only) if only else assign_sheets(files, diagnostics, partial, on_call)
        self._may_lack_sheets = bool(diagnostics.problems)  # one that is lost or in doubt may be Demand

    def has(self, sheet: Sheet) -> bool:
        return sheet.name in self._assigned

    def table(self, sheet: Sheet, diagnostics: Diagnostics) -> Table:
        candidate = self._assigned.get(sheet.name)
        if candidate is None:
            return Table(sheet, sheet.name, sheet.name, "", diagnostics)
        # A sheet with a limit of its own is refused on its first rows, however many follow.
        enough = sheet.limit.most + 2 * ROWS_SEARCHED if sheet.limit else EVERY_ROW
        grid = candidate.tab.read(enough)
        if len(grid.rows) >= enough:
            self._cut(sheet, candidate, grid, Diagnostics(diagnostics.choices))
            grid = candidate.tab.read(EVERY_ROW)
        table = self._cut(sheet, candidate, grid, diagnostics)
        table.more = [self._cut(sheet, other, other.tab.read(EVERY_ROW), diagnostics) for other in candidate.more]
        return table

    def _cut(self, sheet: Sheet, candidate: Candidate, grid: Grid, diagnostics: Diagnostics) -> Table:
        tab = candidate.tab
        check_row_count(candidate.label, len(grid.rows))
        title, origin = (
            (sheet.name, f"text files separated by {tab.delimiter}")
            if tab.delimiter
            else (tab.title, f"file {tab.file}")
        )
        dispensable = tuple(
            column for name, column in _STANDS_IN_FOR.items() if name in self._assigned or self._may_lack_sheets
        )
        if self._partial and sheet.required and not (sheet is SUPPLIERS and candidate.is_flat and self._on_call):
            dispensable = tuple(column.name for column in sheet.columns if column.is_figure)
        if sheet in (SUPPLIERS, CALENDAR) and not (self._partial or self.has(LANES) or self.has(RATES)):
            dispensable += ("lane",)
        if sheet is TRUCKS and self.has(TARIFFS):
            dispensable += ("max_volume_m3",)
        table = Table(sheet, title, candidate.label, origin, diagnostics, dispensable, self._partial)
        is_own = not (candidate.is_flat or candidate.role_question)
        table.use = SheetUse(
            candidate.label, "", sheet.name, is_own_layout=is_own, role_question=candidate.role_question
        )
        if not self._fill_cross_table(table, candidate, grid):
            fill_table(table, grid, is_flat=candidate.is_flat)
        if candidate.is_flat:
            self._share_columns(table.use)
        if sheet is TRUCKS:
            self.trucks = groupage_marks(table) | self.trucks
        check_records(table)
        return table

    def _fill_cross_table(self, table: Table, candidate: Candidate, grid: Grid) -> bool:
        if table.sheet is RATES:
            return fill_rate_card(table, grid, list(self.trucks))
        if table.sheet not in (DISTANCES, TARIFFS) or candidate.has_columns_of(table.sheet):
            return False
        return fill_matrix(table, grid) if table.sheet is DISTANCES else fill_wide_tariff(table, grid, self.trucks)

    def _share_columns(self, use: SheetUse) -> None:
        """On a sheet that holds two tables, each column is accounted for once: by the table that uses it, if any."""
        first, self._flat = self._flat or use, use
        for place in first.columns.keys() & use.columns.keys() if first.role != use.role else ():
            if not (first.columns[place].is_used and use.columns[place].is_used):
                del (first if use.columns[place].is_used else use).columns[place]

    def leave_out(self, sheet: Sheet, reason: str, diagnostics: Diagnostics) -> None:
        """Records that a sheet, if the files have it, does not apply to the case."""
        if self.has(sheet):
            diagnostics.account_for(self._assigned[sheet.name].unused(reason))


class EditedTables:
    """Tables under the schema's own headings, where every row that is not blank is a record."""

    def __init__(self, frames: Mapping[str, pd.DataFrame], repairs: tuple[Problem, ...]) -> None:
        self._frames, self.repairs = frames, repairs

    def has(self, sheet: Sheet) -> bool:
        return sheet.name in self._frames or sheet.required

    def leave_out(self, sheet: Sheet, reason: str, diagnostics: Diagnostics) -> None:
        if self.has(sheet):
            diagnostics.notes.append(Problem(f"Ignored {sheet.name}: {reason}.", sheet.name))

    def table(self, sheet: Sheet, diagnostics: Diagnostics) -> Table:
        table = Table(sheet, sheet.name, sheet.name, EDITOR, diagnostics)
        frame = self._frames.get(sheet.name)
        if frame is None:
            return table
        check_row_count(sheet.name, len(frame) + 1)
        frame = frame.astype(object).where(frame.notna(), None)
        columns = {
            name: list(map(_as_cell, frame[name].tolist())) if name in frame else [None] * len(frame)
            for name in sheet.column_names
        }
        filled = [index for index, row in enumerate(zip(*columns.values(), strict=True)) if row.count(None) < len(row)]
        table.size, rows = len(filled), [index + 2 for index in filled]
        for place, (name, values) in enumerate(columns.items()):
            table.columns[name] = RawColumn(name, [values[index] for index in filled], rows, [place] * table.size)
        check_records(table)
        return table


def _lists_repairs(tab: Tab) -> bool:
    return tab.title == REPAIRS_SHEET and any(row.get(0) == REPAIRS_HEADING for row in tab.read(1).rows[:1])


def _as_cell(value: Any) -> Value | None:
    if isinstance(value, str):
        return trim(value) or None
    if isinstance(value, dt.date):
        return dt.date(value.year, value.month, value.day)
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300:
        return float(value)
    return None if value is None else str(value)

"""A sheet as the editor lays it out, and the way back to the sheet's own rows. Every cell is text."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from planner.model.case import Case
from planner.model.dates import day_name
from planner.model.problems import Problem
from planner.model.schema import ON_CALL, SHEETS

Tables = Mapping[str, pd.DataFrame]
FIRST_ROW = 2  # as in Excel, under the header
_STEADY = {"Demand": ("Parts", "daily_demand"), "Production": ("Suppliers", "daily_production")}


@dataclass(frozen=True, eq=False)
class Grid:
    """One row a record. The index of `cells` is the row's number."""

    sheet: str
    table: pd.DataFrame
    cells: pd.DataFrame

    @property
    def keys(self) -> list[str]:
        """The columns that say what a row is about."""
        sheet = SHEETS[self.sheet]
        names = [
            column.name for column in sheet.columns if column.kind in ("name", "day") and column.name in self.cells
        ]
        return list(sheet.key) if sheet.key and sheet.merge == "by key" else names

    def matching(self, search: str) -> pd.DataFrame:
        """The rows that hold every word of a search."""
        if not search.strip():
            return self.cells
        texts = [name for name in self.cells if name in SHEETS[self.sheet].column_names]
        rows = [" ".join(row).casefold() for row in self.cells[texts].to_numpy().tolist()]
        words = search.casefold().split()
        return self.cells[np.array([all(word in row for word in words) for row in rows], dtype=bool)]

    def table_with(self, shown: pd.DataFrame, edited: pd.DataFrame) -> pd.DataFrame:
        """The sheet's table, after the rows on show have been edited, deleted or added to."""
        if len(shown) < len(self.cells):
            edited = pd.concat([self.cells.drop(index=shown.index), edited]).sort_index()
        return edited.reset_index(drop=True)


@dataclass(frozen=True, eq=False)
class DayGrid(Grid):
    """One row a part or source, and one column a day, named by its number. A blank is 0."""

    def table_with(self, shown: pd.DataFrame, edited: pd.DataFrame) -> pd.DataFrame:
        """A line with any day changed is listed in full, so that its steady rate stays on the other days."""
        changed, count = edited[(edited != shown).any(axis="columns")], len(self.keys)
        days = list(changed.columns[count:])
        rows = [
            (*row[:count], day, units or "0")
            for row in changed.to_numpy().tolist()
            for day, units in zip(days, row[count:], strict=True)
            if units or day == days[-1]
        ]
        is_replaced = self.table.set_index(self.keys).index.isin(changed.set_index(self.keys).index)
        return pd.concat([self.table[~is_replaced], pd.DataFrame(rows, columns=self.table.columns)], ignore_index=True)


def grid_of(sheet: str, tables: Tables, case: Case | None) -> Grid:
    """`case` gives the days. Without one, or where rows do not fit into days, the sheet is shown as it is."""
    table = as_text(tables[sheet])
    by_day = _by_day(sheet, table, tables, case) if case and sheet in _STEADY else None
    kind, cells = (Grid, table) if by_day is None else (DayGrid, by_day)
    return kind(sheet, table, cells.set_axis(pd.RangeIndex(FIRST_ROW, FIRST_ROW + len(cells))))


def as_text(table: pd.DataFrame) -> pd.DataFrame:
    return table.astype(object).fillna("")


def differences(earlier: Grid, cells: pd.DataFrame) -> list[tuple[int, int, str]]:
    """The row, column and earlier text of each cell that has changed. Rows are told by their keys."""
    keys, old = earlier.keys, earlier.cells.reindex(columns=cells.columns, fill_value="")
    rows = old.to_numpy().tolist()
    unchanged = set(map(tuple, rows))
    by_key = dict(zip(map(tuple, old[keys].to_numpy().tolist()), rows, strict=True))
    places, found = [cells.columns.get_loc(key) for key in keys], []
    for place, row in enumerate(cells.to_numpy().tolist()):
        if tuple(row) not in unchanged:
            before = by_key.get(tuple(row[key] for key in places)) or [""] * len(row)
            found += [(place, column, was) for column, was in enumerate(before) if was != row[column]]
    return found


def placed_by_day(problem: Problem, tables: Tables, case: Case) -> Problem:
    """A problem with a quantity, told by its part and day, since the grid has no cell such as C57."""
    if problem.sheet not in _STEADY or not problem.cell:
        return problem
    *names, day, _ = as_text(tables[problem.sheet]).iloc[int(problem.cell[1:]) - FIRST_ROW].tolist()
    if not day.isdecimal() or not 1 <= int(day) <= case.span:
        return problem
    place = f"{problem.sheet} of {' from '.join(reversed(names))} on {day_name(case, int(day))}"
    return replace(
        problem, message=problem.message.replace(f"{problem.sheet}, cell {problem.cell}", place, 1), cell=None
    )


def _by_day(sheet: str, table: pd.DataFrame, tables: Tables, case: Case) -> pd.DataFrame | None:
    home, rate = _STEADY[sheet]
    keys, days = list(table.columns[:-2]), range(1, 1 + (case.span if sheet == "Demand" else case.days))
    lines = {
        tuple(row[:-1]): row[-1]
        for row in as_text(tables[home][[*keys, rate]]).to_numpy().tolist()
        if all(row[:-1]) and row[-1] != ON_CALL
    }
    listed: dict[tuple[str, ...], dict[int, str]] = {}
    for *key, day, units in table.to_numpy().tolist():
        figures = listed.setdefault(tuple(key), {})
        if tuple(key) not in lines or not day.isdecimal() or int(day) in figures or int(day) < 1:
            return None
        figures[int(day)] = units
    working, rows = case.arrays.working.tolist(), []
    for line, steady in lines.items():
        own = listed.get(line) or {day: steady for day in days if working[day - 1]}
        rows.append([*line, *("" if own.get(day, "0") == "0" else own[day] for day in days)])
    return pd.DataFrame(rows, columns=[*keys, *map(str, days)], dtype=object)

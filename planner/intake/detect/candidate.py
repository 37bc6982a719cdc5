"""A sheet of a file, before it is known what it holds."""

from __future__ import annotations

import re
from functools import cached_property
from pathlib import PurePath

from planner.intake.decide.accounts import LAYOUT, SheetUse
from planner.intake.decide.grid import Grid, Tab
from planner.intake.decide.questions import Question
from planner.intake.detect.header import ROWS_SEARCHED, find_header
from planner.intake.notation.names import SETTING_BY_NAME, SHEET_RANKS, SURE_SHEET_RANKS, USUAL, Ranks, could_be_of
from planner.intake.notation.normalise import cell_text, fold, words
from planner.intake.notation.periods import is_day_or_period
from planner.intake.notation.vocabulary import terms
from planner.intake.table import QUANTITIES_BY_DAY
from planner.model.schema import (
    DEMAND,
    LANES,
    RATES,
    SETTINGS,
    Sheet,
)

_IN_FILE_NAME = USUAL + 1
_UNNAMED = re.compile(r"(sheet|table|tabelle|feuil|feuille|hoja|foglio|blad|برگه|کاربرگ|ورقه)\d*")
_HEADINGS_SHOWN = 8
_DIGITS_OF_A_DATE, _LOW_DAY = 5, 54


class Candidate:
    """A sheet of a file, with what its name and its first rows say about it."""

    def __init__(self, tab: Tab, *, alone: bool, one_file: bool) -> None:
        self.tab, self.alone = tab, alone
        self.label = tab.file if tab.delimiter else tab.title if one_file else f"{tab.title} of {tab.file}"
        self.more: list[Candidate] = []  # other sheets with more of its rows
        self.is_flat = False  # whether it is both Parts and Suppliers
        self.role_question: Question | None = None

    def unused(self, reason: str) -> SheetUse:
        """Returns its account, as a sheet that is not read."""
        name = self.identity if self.alone else "".join(filter(str.isalpha, fold(self.tab.title)))
        return SheetUse(self.label, LAYOUT + name, reason=reason, role_question=self.role_question)

    @cached_property
    def identity(self) -> str:
        """What tells it again in tomorrow's file, whatever that is called."""
        header = find_header(DEMAND, self.top)
        title = "" if self.alone else "".join(word for word in words(self.tab.title) if not word.isdigit())
        return f"{title}:{header.signature if header else ''}"

    @property
    def headings(self) -> str:
        header = find_header(DEMAND, self.top)
        return ", ".join(header.lasting_headings[:_HEADINGS_SHOWN] if header else ())

    @property
    def has_quantities_by_day(self) -> bool:
        """Headings such as 2026 or 500 may be years or lot sizes, so days that are numbers must start low."""
        header = find_header(DEMAND, self.top)
        if header is None or header.missing(DEMAND) or len(self.top.rows) <= header.index + header.depth + 1:
            return False
        days = [cell_text(value) for value in header.cells.values() if is_day_or_period(value)]
        is_numbered = all(day.isdecimal() and len(day) < _DIGITS_OF_A_DATE for day in days)
        in_a_row = is_numbered and any(int(day) < _LOW_DAY and str(int(day) + 1) in days for day in days)
        return not header.is_wide(DEMAND) or self.alone or in_a_row or not is_numbered

    @cached_property
    def top(self) -> Grid:
        return self.tab.read(ROWS_SEARCHED)

    @cached_property
    def name_ranks(self) -> dict[str, int]:
        return self._ranks_among(SHEET_RANKS)

    def is_surely_named(self, sheet: Sheet) -> bool:
        """Whether it has a name of the sheet that users do not give to sheets of their own."""
        return sheet.name in self._ranks_among(SURE_SHEET_RANKS)

    def _ranks_among(self, known: Ranks) -> dict[str, int]:
        by_title = _name_ranks(self.tab.title, known)
        if by_title or not self.alone:
            return by_title
        stem = PurePath(self.tab.file).stem
        return _name_ranks(stem, known) or names_within(stem, known)

    def is_laid_out_as(self, sheet: Sheet) -> bool:
        """Whether it has the sheet's columns and their kinds of cells. Quantities by day may lack one heading."""
        if sheet is SETTINGS:
            names = (cell_text(value).partition("(")[0] for row in self.top.rows for value in row.values())
            return any(fold(name) in SETTING_BY_NAME for name in names)
        header = find_header(sheet, self.top)
        if header is None or len(missing := header.missing(sheet)) > (sheet.name in QUANTITIES_BY_DAY):
            return False
        rows = self.top.rows[header.index + header.depth + 1 :]
        places = {name: found for name, found in header.candidates.items() if sheet.column(name).required}
        spare = header.cells.keys() - {place for found in header.candidates.values() for place in found}
        places = {} if header.is_wide(sheet) else places
        places |= {column.name: sorted(spare) for column in missing}
        cells = {name: [row[p] for row in rows for p in found if p in row] for name, found in places.items()}
        return all(cells[column.name] for column in missing) and all(
            any(could_be_of(sheet.column(name), value) for value in values) for name, values in cells.items() if values
        )

    def has_columns_of(self, sheet: Sheet) -> bool:
        header = find_header(sheet, self.top)
        return header is not None and not header.missing(sheet)

    def has_names_of(self, sheet: Sheet) -> bool:
        """Returns whether it has the columns of the sheet's key."""
        header = find_header(sheet, self.top)
        return header is not None and header.candidates.keys() >= set(sheet.key)

    def has_figures_of(self, sheet: Sheet) -> bool:
        """Returns whether it has the columns of the sheet's key, and any other of its columns."""
        header = find_header(sheet, self.top)
        return header is not None and header.candidates.keys() > set(sheet.key)

    def resembles(self, sheet: Sheet) -> bool:
        """For a sheet that may be left out, one shared heading is too little."""
        header = find_header(sheet, self.top)
        if header is None or not header.candidates:
            return False
        return sheet.required or self.alone or len(header.missing(sheet)) <= 1

    @property
    def is_unnamed(self) -> bool:
        return self.alone or bool(_UNNAMED.fullmatch(fold(self.tab.title)))

    @property
    def has_table(self) -> bool:
        return sum(len(row) > 1 for row in self.top.rows) > 1


def _name_ranks(title: str, known: Ranks) -> dict[str, int]:
    bare = "".join(word for word in words(title) if not word.isdigit() and word not in terms.title_fillers)
    return {
        sheet: ranks.get(fold(title), USUAL) for sheet, ranks in known.items() if fold(title) in ranks or bare in ranks
    }


def names_within(stem: str, known: Ranks = SHEET_RANKS) -> dict[str, int]:
    """The sheet named last in a file name such as 'Production plan week 12 - Demand'."""
    tokens = words(stem)
    for end in range(len(tokens), 0, -1):
        for start in range(max(0, end - 3), end):
            for sheet, ranks in known.items():
                if "".join(tokens[start:end]) in ranks:
                    earlier = names_within(" ".join(tokens[:start])) if sheet in (LANES.name, RATES.name) else {}
                    return {**earlier, sheet: _IN_FILE_NAME}  # 'Production rates' is Production
    return {}

"""Decides which sheet of which file is Parts, which is Suppliers, and so on."""

from __future__ import annotations

import re
from functools import cached_property
from pathlib import PurePath

from planner.intake.base.diagnostics import Diagnostics
from planner.intake.base.grid import Grid, Tab
from planner.intake.layout.header_row import ROWS_SEARCHED, find_header
from planner.intake.notation.normalise import fold, folded, words
from planner.intake.notation.synonyms import EXACT, SHEET_RANKS, USUAL
from planner.model.problems import Problem
from planner.model.schema import (
    CASE_SHEETS,
    DEMAND,
    GUIDE_SHEET,
    LANES,
    LOADS,
    RATES,
    RESULT_SHEETS,
    SHEETS,
    STACKS,
    WAIVERS,
    Sheet,
)
from planner.model.text import listed

IGNORE = "Ignore it"
_IN_FILE_NAME = USUAL + 1
_TOLD_BY_COLUMNS = ("Parts", "Suppliers", "Trucks", "Settings", "Production", "Calendar")
_USERS_SHEETS = [sheet.name for sheet in (*CASE_SHEETS, LOADS)]
_FILLERS = set(folded("list, data, master, table, sheet, tab, لیست, فهرست, جدول, اطلاعات"))
_UNNAMED = re.compile(r"(sheet|table|tabelle|feuil|feuille|hoja|foglio|blad|برگه|کاربرگ|ورقه)\d*")
_RESULTS = {fold(title) for title in RESULT_SHEETS}
_MOST_SHEETS_EXAMINED = 60


class Candidate:
    """A sheet of a file, with what its name and its first rows say about it."""

    def __init__(self, tab: Tab, *, alone: bool, one_file: bool) -> None:
        self.tab, self.alone = tab, alone
        self.label = tab.file if tab.delimiter else tab.title if one_file else f"{tab.title} of {tab.file}"

    @cached_property
    def top(self) -> Grid:
        return self.tab.read(ROWS_SEARCHED)

    @cached_property
    def name_ranks(self) -> dict[str, int]:
        by_title = _name_ranks(self.tab.title)
        if by_title or not self.alone:
            return by_title
        stem = PurePath(self.tab.file).stem
        return _name_ranks(stem) or _names_within(stem)

    def has_columns_of(self, sheet: Sheet) -> bool:
        header = find_header(sheet, self.top)
        return header is not None and not header.missing(sheet)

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


def assign_sheets(files: list[list[Tab]], diagnostics: Diagnostics) -> dict[str, Candidate]:
    all_opened = not diagnostics.problems  # if not, a sheet that seems to be missing may only be out of reach
    is_export = any(fold(tab.title) == fold(LOADS.name) for tabs in files for tab in tabs)
    free = [
        Candidate(tab, alone=len(tabs) == 1, one_file=len(files) == 1)
        for tabs in files
        for tab in tabs
        if tab.title != GUIDE_SHEET and not (is_export and fold(tab.title) in _RESULTS)
    ]
    assigner = _Assigner(free, diagnostics)
    assigner.by_name()
    assigner.by_columns()
    if all_opened:
        assigner.ask_for_missing()
    assigner.ask_about_the_rest()
    return assigner.assigned


def find_one_sheet(files: list[list[Tab]], sheet: Sheet) -> dict[str, Candidate]:
    """For a file given for one purpose, where a lone sheet needs no name."""
    candidates = [Candidate(tab, alone=len(tabs) == 1, one_file=True) for tabs in files for tab in tabs]
    fitting = [candidate for candidate in candidates if candidate.alone or sheet.name in candidate.name_ranks]
    return {sheet.name: min(fitting, key=lambda c: c.name_ranks.get(sheet.name, EXACT))} if fitting else {}


class _Assigner:
    def __init__(self, free: list[Candidate], diagnostics: Diagnostics) -> None:
        self.free, self.diagnostics = free, diagnostics
        self.assigned: dict[str, Candidate] = {}
        self.disputed: set[str] = set()

    def by_name(self) -> None:
        for sheet in SHEETS.values():
            named = [c for c in self.free if sheet.name in c.name_ranks and self._bears_out_name(c, sheet)]
            best = min((c.name_ranks[sheet.name] for c in named), default=EXACT)
            # A second file of demand is for the user to settle; a sheet "Demand 2" beside "Demand" is not.
            self._settle(sheet, [c for c in named if c.name_ranks[sheet.name] == best or c.alone], "")

    def _bears_out_name(self, candidate: Candidate, sheet: Sheet) -> bool:
        others = (SHEETS[name] for name in _TOLD_BY_COLUMNS[:3])
        if sheet in (LANES, RATES):  # users have sheets of their own by these names
            header = find_header(sheet, candidate.top)
            has_lanes = header is not None and "lane" in header.candidates
            is_shown = not candidate.tab.hidden or candidate.name_ranks[sheet.name] == EXACT
            return has_lanes and is_shown and not any(map(candidate.has_columns_of, others))
        if sheet in (STACKS, WAIVERS):
            return candidate.has_columns_of(sheet)
        if candidate.name_ranks[sheet.name] == EXACT:
            return True
        if candidate.tab.hidden or not candidate.resembles(sheet):
            return False
        return candidate.has_columns_of(sheet) or not any(map(candidate.has_columns_of, others))

    def by_columns(self) -> None:
        for sheet in self._open_sheets(_TOLD_BY_COLUMNS):
            fitting = [
                candidate
                for candidate in self._examined()
                if (sheet.required or candidate.is_unnamed)
                and candidate.has_columns_of(sheet)
                and not (sheet.name in ("Production", "Calendar") and self._holds_trips(candidate))
            ]
            self._settle(sheet, fitting, ", going by its columns")

    @staticmethod
    def _holds_trips(candidate: Candidate) -> bool:
        header = find_header(SHEETS["Booked"], candidate.top)
        named = set(header.candidates if header else ())
        return fold(candidate.tab.title) in _RESULTS or "trip" in named or {"truck", "part"} <= named

    def ask_for_missing(self) -> None:
        for sheet in self._open_sheets([sheet.name for sheet in CASE_SHEETS if sheet.required]):
            tables = [candidate for candidate in self._examined() if candidate.has_table]
            if not self._choose(sheet, tables, f"Which sheet is {sheet.name}? {sheet.meaning}."):
                required = listed(column.name for column in sheet.columns if column.required)
                message = f"There is no {sheet.name} sheet. Add one, or a file of that name, with the columns"
                self.diagnostics.problems.append(Problem(f"{message} {required}.", sheet.name))

    def ask_about_the_rest(self) -> None:
        for candidate in self._examined():
            options = [sheet.name for sheet in self._open_sheets(_USERS_SHEETS) if not sheet.required]
            if not options or not candidate.has_table:
                continue
            # A file sent on purpose, with quantities by day, is surely meant to count.
            required = candidate.alone and candidate.has_columns_of(DEMAND)
            prompt = f"What does {candidate.label} hold?"
            answer = self.diagnostics.ask(
                f"role:{candidate.label}", prompt, [*options, IGNORE], required=required, left_out=candidate.label
            )
            if answer and answer != IGNORE:
                self._take(SHEETS[answer], candidate, ", as you chose")
            elif required and not answer:
                self.free.remove(candidate)
                message = f"{candidate.label} has quantities by day, but its name does not say of what."
                self.diagnostics.problems.append(Problem(f"{message} Name it Demand, In transit, Booked or Loads."))
        blank = {candidate for candidate in self._examined() if not candidate.top.rows}
        if ignored := [candidate.label for candidate in self.free if candidate not in blank]:
            message = f"Ignored {listed(ignored, 30)}: only {listed(_USERS_SHEETS, len(SHEETS))} are read, one of each."
            self.diagnostics.notes.append(Problem(message))

    def _examined(self) -> list[Candidate]:
        return [candidate for candidate in self.free[:_MOST_SHEETS_EXAMINED] if not candidate.tab.hidden]

    def _open_sheets(self, names: list[str] | tuple[str, ...]) -> list[Sheet]:
        return [SHEETS[name] for name in names if name not in self.assigned and name not in self.disputed]

    def _settle(self, sheet: Sheet, rivals: list[Candidate], reason: str) -> None:
        if len(rivals) == 1:
            self._take(sheet, rivals[0], reason)
        elif rivals and not self._choose(sheet, rivals, f"Which of these is the {sheet.name} sheet to use?"):
            self.disputed.add(sheet.name)
            self.free = [candidate for candidate in self.free if candidate not in rivals]
            message = f"{listed(c.label for c in rivals)} could each be the {sheet.name} sheet. Keep only one of them."
            self.diagnostics.problems.append(Problem(message, sheet.name))

    def _choose(self, sheet: Sheet, candidates: list[Candidate], prompt: str) -> bool:
        by_label = {candidate.label: candidate for candidate in candidates}
        if answer := self.diagnostics.ask(f"sheet:{sheet.name}", prompt, list(by_label)):
            self._take(sheet, by_label[answer], ", as you chose")
        return bool(answer)

    def _take(self, sheet: Sheet, candidate: Candidate, reason: str) -> None:
        self.assigned[sheet.name] = candidate
        self.free.remove(candidate)
        if reason or candidate.name_ranks[sheet.name] != EXACT:
            self.diagnostics.notes.append(Problem(f"{candidate.label} was read as {sheet.name}{reason}.", sheet.name))


def _name_ranks(title: str) -> dict[str, int]:
    bare = "".join(word for word in words(title) if not word.isdigit() and word not in _FILLERS)
    return {
        sheet: ranks.get(fold(title), USUAL)
        for sheet, ranks in SHEET_RANKS.items()
        if fold(title) in ranks or bare in ranks
    }


def _names_within(stem: str) -> dict[str, int]:
    """The sheet named last in a file name such as 'Production plan week 12 - Demand'."""
    tokens = words(stem)
    for end in range(len(tokens), 0, -1):
        for start in range(max(0, end - 3), end):
            for sheet, ranks in SHEET_RANKS.items():
                if "".join(tokens[start:end]) in ranks:
                    earlier = _names_within(" ".join(tokens[:start])) if sheet in (LANES.name, RATES.name) else {}
                    return {**earlier, sheet: _IN_FILE_NAME}  # 'Production rates' is Production
    return {}

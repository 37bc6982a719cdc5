"""A sheet's records, column by column and not yet interpreted, each cell knowing where it came from."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property

from planner.intake.base.diagnostics import Diagnostics
from planner.intake.base.grid import Value, cell_name
from planner.intake.notation.normalise import cell_text
from planner.intake.notation.numbers import Numeral, parse_numeral
from planner.model.problems import Problem
from planner.model.schema import Sheet

EDITOR = "editor"
_NAMED = ("part", "supplier", "truck", "lane")


@dataclass
class RawColumn:
    heading: str
    values: list[Value | None]
    rows: list[int]
    places: list[int]  # each value's column in the sheet
    unit_text: str = ""
    heading_cell: str | None = None
    unfit: set[int] = field(default_factory=set)  # the records whose cell has been reported

    def cell(self, index: int) -> str:
        return cell_name(self.rows[index], self.places[index])

    @cached_property
    def distinct(self) -> list[Value | None]:
        return list(dict.fromkeys(self.values))

    @cached_property
    def numerals(self) -> dict[str, Numeral | None]:
        return {value: parse_numeral(value) for value in self.distinct if isinstance(value, str)}


@dataclass
class Table:
    sheet: Sheet
    title: str  # for a problem's `sheet`
    label: str  # for messages: with the file's name, where that is needed to find it
    origin: str  # tables of one origin are taken to write numbers and dates alike
    diagnostics: Diagnostics
    dispensable: tuple[str, ...] = ()  # required columns that another sheet may stand in for
    size: int = 0
    columns: dict[str, RawColumn] = field(default_factory=dict)

    @cached_property
    def held_back(self) -> Diagnostics:
        """What there is to say about the floor columns, which count only when loading by floor."""
        return Diagnostics(self.diagnostics.choices, self.diagnostics.answers)

    @contextmanager
    def holding_back(self, hold: bool = True) -> Iterator[None]:
        """Within it, problems, notes and questions go to `held_back`."""
        usual = self.diagnostics
        self.diagnostics = self.held_back if hold else usual
        try:
            yield
        finally:
            self.diagnostics = usual

    def values(self, name: str) -> list[Value | None]:
        return self.columns[name].values if name in self.columns else [None] * self.size

    def cell(self, name: str, index: int) -> str | None:
        return self.columns[name].cell(index) if name in self.columns else None

    def remark(self, message: str, cell: str | None = None, **about: str | None) -> Problem:
        place = f"{self.label}, cell {cell}" if cell else self.label
        names = {key: about.get(key) for key in _NAMED}
        return Problem(f"{place}: {message}", self.title, cell, day=None, **names)

    def note(self, message: str, cell: str | None = None, **about: str | None) -> None:
        self.diagnostics.notes.append(self.remark(message, cell, **about))

    def problem(self, message: str, cell: str | None = None) -> None:
        self.diagnostics.problems.append(self.remark(message, cell))

    def flag(self, name: str, index: int, message: str) -> None:
        """Reports a problem with one record's cell."""
        if self.diagnostics.has_room(self.title, name):
            named = self.columns.keys() & set(_NAMED)
            names = {key: cell_text(self.columns[key].values[index]) or None for key in named}
            self.diagnostics.problems.append(self.remark(message, self.cell(name, index), **names))

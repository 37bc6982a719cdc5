"""A sheet's cells, whatever the file format. Only filled cells are kept, so a far-off one costs nothing."""

from __future__ import annotations

import datetime as dt
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from planner.intake.decide.diagnostics import Refusal
from planner.model.limits import MAX_ROWS

EVERY_ROW = sys.maxsize
MAX_COLUMNS = 16_384
MAX_CELLS = 12_000_000  # a dozen columns of the most rows
_ERROR_TEXT = re.compile(r"#(N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!)|Err:5\d\d")


@dataclass(frozen=True)
class Fault:
    """An error such as #N/A, or a formula with no saved value."""

    text: str

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Dressed:
    """A number or date whose format adds meaning: leading zeros, a unit, or the Jalali calendar."""

    value: float | dt.date
    text: str
    unit: str = ""

    def __str__(self) -> str:
        return self.text


Value: TypeAlias = str | float | dt.date | Fault | Dressed
Cells: TypeAlias = dict[int, Value]  # by column, counted from 0


class Merge(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Grid:
    """The rows that hold something, each with its number as the spreadsheet shows it."""

    title: str
    numbers: list[int] = field(default_factory=list)
    rows: list[Cells] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    widths: list[int] = field(default_factory=list)  # text files only: the fields on each row, empty ones too
    hidden: set[int] = field(default_factory=set)  # the numbers of rows that are hidden or filtered out
    remarks: list[str] = field(default_factory=list)  # what the user should know of how it was read
    cell_count: int = 0
    reference_date: dt.date = dt.date(2028, 1, 1)  # gives a heading without a year its year. Reading sets it

    def add(self, number: int, cells: Cells) -> None:
        if cells:
            self.numbers.append(number)
            self.rows.append(cells)
            self.cell_count += len(cells)
            if self.cell_count > MAX_CELLS:
                raise Refusal(
                    f"{self.title} has more than the limit of {MAX_CELLS:,} filled cells. Delete unused columns.",
                    self.title,
                )


@dataclass(frozen=True, eq=False)
class Tab:
    """A sheet of a file, not yet read. `read(n)` gives at least its first n filled rows."""

    file: str
    title: str
    read: Callable[[int], Grid]
    hidden: bool = False
    delimiter: str = ""  # of a text file

    @classmethod
    def of_grid(cls, file: str, grid: Grid, *, hidden: bool = False) -> Tab:
        """For a format that is read whole."""
        return cls(file, grid.title, lambda _: grid, hidden)


def is_fault(value: Value | None) -> bool:
    """Returns whether the cell shows an error, also where a text file has saved it as text."""
    return isinstance(value, Fault) or (isinstance(value, str) and bool(_ERROR_TEXT.fullmatch(value)))


def check_row_count(title: str, filled_rows: int) -> None:
    if filled_rows > MAX_ROWS + 1:
        raise Refusal(
            f"{title} has more than the limit of {MAX_ROWS:,} rows a sheet. Plan fewer days or parts at a time, or "
            "lay the sheet out with one column a day.",
            title,
        )


def column_letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def cell_name(row: int, column: int) -> str:
    return f"{column_letters(column)}{row}"

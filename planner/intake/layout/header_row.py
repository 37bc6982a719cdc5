"""Finds a sheet's header row, and which heading stands for which column."""

from __future__ import annotations

import datetime as dt
import re
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from planner.intake.base.grid import Cells, Grid
from planner.intake.notation.dates import parse_day
from planner.intake.notation.normalise import cell_text, fold, words
from planner.intake.notation.numbers import parse_numeral
from planner.intake.notation.synonyms import CAPACITY_WORDS, COLUMN_RANKS, USUAL
from planner.intake.notation.units import parse_unit
from planner.model.schema import Column, Sheet

ROWS_SEARCHED = 60
_COLUMNS_SEARCHED = 800
_LONGEST_HEADING = 120
_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]?")
_WIDE_SHEETS = ("Demand", "Production", "In transit")


class Match(NamedTuple):
    rank: int  # lower is better
    name: str
    unit_text: str


@dataclass
class Header:
    index: int  # into the grid's rows
    cells: Cells
    # For each column of the schema, the places whose headings fit it best. Two or more are a tie.
    candidates: dict[str, list[int]] = field(default_factory=dict)

    def missing(self, sheet: Sheet) -> list[Column]:
        laid_wide = ("day", "quantity") if self.is_wide(sheet) else ()
        required = (c for c in sheet.columns if c.required and c.name not in laid_wide)
        return [c for c in required if self.candidates.keys().isdisjoint((c.name, *c.stand_ins))]

    def is_wide(self, sheet: Sheet) -> bool:
        """Whether the sheet has one column a day."""
        if sheet.name not in _WIDE_SHEETS or ("day" in self.candidates and "quantity" in self.candidates):
            return False
        days = sum(parse_day(value, near=dt.date.today()) is not None for value in self.cells.values())
        return days >= (1 if self.candidates else 3)  # a record with no header above it has two

    def is_a_record(self, sheet: Sheet) -> bool:
        """Whether the sheet has no header at all, and this is its first row of figures."""
        has_figures = any(
            numeral and not numeral.unit for numeral in map(parse_numeral, map(cell_text, self.cells.values()))
        )
        return has_figures and not self.candidates and not self.is_wide(sheet)


def find_header(sheet: Sheet, grid: Grid) -> Header | None:
    """The row near the top that names the most columns, or failing that, the first that is all words."""
    headers = [_match_row(sheet, index, cells) for index, cells in enumerate(grid.rows[:ROWS_SEARCHED])]

    def merit(header: Header) -> tuple[bool, int, bool, int]:
        width = len(header.cells)
        if header.candidates:
            return width > 1, len(header.candidates), not header.missing(sheet), width
        return width > 1, 0, False, min(3, sum(isinstance(value, str) for value in header.cells.values()))

    return max(headers, key=merit, default=None)


def unit_text(heading: str) -> str:
    """The unit in a heading that the user has matched by hand: in brackets, or its last word."""
    last = "".join(words(heading)[1:][-1:])
    return " ".join(_BRACKETS.findall(heading)) or (last if (unit := parse_unit(last)) and unit.measure else "")


@lru_cache(maxsize=1 << 15)
def match_heading(heading: str, column: str) -> Match | None:
    ranks = COLUMN_RANKS[column]
    for name, unit in _readings(heading):
        rank = ranks.get(name, ranks.get(name.removesuffix("s")))
        if rank is not None:
            return Match(rank if name in ranks and not unit else max(rank, USUAL), name, unit)
    return None


@lru_cache(maxsize=1 << 12)
def _readings(heading: str) -> list[tuple[str, str]]:
    """The ways to split a heading into a name and a unit, the longest name first."""
    if len(heading) > _LONGEST_HEADING:
        return []
    bracketed = " ".join(_BRACKETS.findall(heading))
    outside = _BRACKETS.sub(" ", heading)
    signs = "".join(re.findall("[$€£¥﷼%]", outside))
    tokens = words(outside.replace("×", "x"))
    readings = [] if signs or "%" in bracketed else [(fold(heading), "")]
    for cut in range(len(tokens), 0, -1):
        tail = " ".join(tokens[cut:])
        if not tail or parse_unit(tail):
            readings.append(("".join(tokens[:cut]), " ".join(filter(None, [tail, signs, bracketed]))))
    return readings


def _match_row(sheet: Sheet, index: int, cells: Cells) -> Header:
    fits = sorted(
        (match.rank, not column.required, column.name, place)
        for place, heading in list(cells.items())[:_COLUMNS_SEARCHED]
        if isinstance(heading, str)
        for column in sheet.columns
        if (match := match_heading(heading, column.name)) and _suits(column, match)
    )
    header, best_rank, taken = Header(index, cells), dict[str, int](), set[int]()
    for rank, _, name, place in fits:
        if place not in taken and best_rank.setdefault(name, rank) == rank:
            header.candidates.setdefault(name, []).append(place)
            taken.add(place)
    return header


def _suits(column: Column, match: Match) -> bool:
    if match.name in CAPACITY_WORDS and column.measure != "count":  # a truck has two, and only the unit tells which
        unit = parse_unit(match.unit_text)
        return unit is not None and unit.measure == column.measure
    if column.measure == "length" and (unit := parse_unit(match.unit_text)) and unit.measure == "weight":
        return False  # "Front axle (kg)" is no position
    # Only figures have units: "Part 1000" is a value, not a heading.
    return column.is_figure or not any(map(str.isdigit, match.unit_text)) or column.kind == "day"

"""Finds a sheet's header row, and which heading stands for which column."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from planner.intake.decide.grid import Cells, Grid, Value
from planner.intake.decide.questions import signature
from planner.intake.detect.day_headings import join_day_headings
from planner.intake.notation.dates import parse_weekdays
from planner.intake.notation.names import (
    COLUMN_RANKS,
    EXACT_ONLY,
    HEADINGS,
    USUAL,
    could_be_of,
    is_shared_heading,
    is_translated,
)
from planner.intake.notation.normalise import cell_text, fold, words
from planner.intake.notation.numbers import parse_numeral
from planner.intake.notation.periods import is_day_or_period, length_named
from planner.intake.notation.units import Unit, counts_parts, holder_word, is_of_one_part, parse_unit
from planner.intake.notation.vocabulary import is_unit_heading, terms
from planner.intake.table import QUANTITIES_BY_DAY
from planner.model.schema import Column, Sheet

ROWS_SEARCHED = 60
_COLUMNS_SEARCHED = 800
_LONGEST_HEADING = 120
_BRACKETS = re.compile(r"[(\[{]([^)\]}]*)[)\]}]?")
_PIVOT_PREFIX = re.compile(r"(?i)^(sum of|summe von|somme de|suma de|toplam)\s+")
_POSITION = re.compile(r"item|pos")
_LAST_RESORT = 10  # added to the rank of a heading that is in boxes, in lots or cumulative, where another may not be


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
    depth: int = 0  # the rows under it that hold more of the headings
    others: set[int] = field(default_factory=set)  # the places that belong to another table on the sheet, or to none
    rows_above: list[int] = field(default_factory=list)  # the indexes of those that were read with it
    added: set[int] = field(default_factory=set)  # the places of columns that stand for the heads of groups

    @property
    def lasting_headings(self) -> list[str]:
        """Those that are the same from one day's export to the next."""
        texts = (value for value in self.cells.values() if isinstance(value, str))
        return [text for text in texts if not is_day_or_period(text) and not parse_weekdays(text[:40])]

    @property
    def signature(self) -> str:
        return signature(map(fold, self.lasting_headings))

    def missing(self, sheet: Sheet) -> list[Column]:
        laid_wide = ("day", "quantity") if self.is_wide(sheet) else ()
        required = (c for c in sheet.columns if c.required and c.name not in laid_wide)
        return [c for c in required if self.candidates.keys().isdisjoint((c.name, *c.stand_ins))]

    def is_wide(self, sheet: Sheet) -> bool:
        """Whether the sheet has one column a day."""
        if sheet.name not in QUANTITIES_BY_DAY:
            return False
        if "day" in self.candidates and "quantity" in self.candidates:  # which may be Week and Forecast beside days
            is_of_periods = length_named(cell_text(self.cells[self.candidates["day"][0]])) is not None
            return is_of_periods and sum(map(is_day_or_period, self.cells.values())) >= 3
        days = sum(map(is_day_or_period, self.cells.values()))
        return days >= (1 if self.candidates else 3)  # a record with no header above it has two

    def is_a_record(self, sheet: Sheet) -> bool:
        """Whether the sheet has no header at all, and this is its first row of figures."""
        has_figures = any(
            numeral and not numeral.unit for numeral in map(parse_numeral, map(cell_text, self.cells.values()))
        )
        return has_figures and not self.candidates and not self.is_wide(sheet)


def find_header(sheet: Sheet, grid: Grid, without: Collection[int] = ()) -> Header | None:
    """The row near the top that names the most columns, or failing that, the first that is all words."""
    headers = [_match_row(sheet, index, cells, without) for index, cells in enumerate(grid.rows[:ROWS_SEARCHED])]

    def merit(header: Header) -> tuple[bool, int, bool, int]:
        width = len(header.cells)
        if header.candidates:
            has_days = header.is_wide(sheet) and sum(map(is_day_or_period, header.cells.values())) > 2
            return width > 1, len(header.candidates) + 2 * has_days, not header.missing(sheet), width
        return width > 1, 0, False, min(3, sum(isinstance(value, str) for value in header.cells.values()))

    header = max(headers, key=merit, default=None)
    if header and (of_units := _columns_of_units(header, grid)):
        without = {*without, *of_units}
        header = _match_row(sheet, header.index, header.cells, without)
    if header:
        header = _without_users_own(sheet, header, grid, set(without))
    if header and "part" in header.candidates:
        _pass_over_positions(sheet, header, grid)
    if header and sheet.name in QUANTITIES_BY_DAY and not {"day", "quantity"} <= header.candidates.keys():
        keys = [place for name in ("supplier", "part") for place in header.candidates.get(name, ())]
        rows = grid.rows[: header.index + ROWS_SEARCHED]
        header.cells, header.depth, header.rows_above = join_day_headings(rows, header.index, keys, grid.reference_date)
    return header


def _without_users_own(sheet: Sheet, header: Header, grid: Grid, without: set[int]) -> Header:
    """Leaves out the columns that only share a name with one of the sheet's, unless it cannot do without them."""
    for name, places in header.candidates.items():
        for place in places:
            if _is_users_own(sheet.column(name), header, grid, place):
                rest = _match_row(sheet, header.index, header.cells, without | {place})
                if len(rest.missing(sheet)) <= len(header.missing(sheet)):
                    return _without_users_own(sheet, rest, grid, without | {place})
    return header


def _is_users_own(column: Column, header: Header, grid: Grid, place: int) -> bool:
    heading, places = cell_text(header.cells[place]), header.candidates[column.name]
    match = match_heading(heading, column.name)
    if not match or heading == column.name or not is_shared_heading(column.name, match.name):
        return False
    rivals = (match_heading(cell_text(header.cells[other]), column.name) for other in places)
    if is_translated(column.name, match.name) and any(m and not is_shared_heading(column.name, m.name) for m in rivals):
        return True
    rows = grid.rows[header.index + 1 :]
    cells = {row[place] for row in rows if place in row} - {heading}
    return not any(could_be_of(column, cell) for cell in cells) and (
        len(places) > 1 or any(map(_says_something, cells))
    )


def _says_something(value: Value) -> bool:
    """Unlike a dash, 'n/a' or the unit under a heading."""
    text = cell_text(value)
    return fold(text) not in terms.nothing and parse_unit(text) is None


def _columns_of_units(header: Header, grid: Grid) -> set[int]:
    """'Weight unit' reads like the weight of a unit, until its cells show KG."""
    rows = grid.rows[header.index + 1 : header.index + ROWS_SEARCHED]
    places = {p for found in header.candidates.values() for p in found if is_unit_heading(cell_text(header.cells[p]))}
    texts = {place: [cell_text(row[place]) for row in rows if place in row] for place in places}
    return {place for place in places if texts[place] and all(text[0].isalpha() for text in texts[place])}


def _pass_over_positions(sheet: Sheet, header: Header, grid: Grid) -> None:
    """Beside Material, SAP's Item is the line of an order: 10, 20, 30."""
    rows, places = grid.rows[header.index + 1 : header.index + ROWS_SEARCHED], header.candidates["part"]
    for place in [place for place in places if _POSITION.match(fold(cell_text(header.cells[place])))]:
        texts = {cell_text(row[place]) for row in rows if place in row and len(row) > 2} - {header.cells[place]}
        numbers = sorted({int(text) for text in texts if re.fullmatch("0*[0-9]{1,3}", text)})
        counts_up = len(places) > 1 and sheet.name != "Parts" and numbers == list(range(1, len(numbers) + 1))
        rivals = _match_row(sheet, header.index, header.cells, {place}).candidates.get("part", [])
        is_named = any("name" not in fold(cell_text(header.cells[rival])) for rival in rivals)
        if is_named and 2 * len(numbers) > len(texts) and (counts_up or not any(number % 10 for number in numbers)):
            header.candidates["part"] = rivals


def unit_text(heading: str) -> str:
    """The unit in a heading that the user has matched by hand: in brackets, its last word, or all of it."""
    if (whole := parse_unit(heading)) and (whole.measure or whole.holder):
        return heading
    last = "".join(words(heading)[1:][-1:])
    return " ".join(_BRACKETS.findall(heading)) or (
        last if (unit := parse_unit(last)) and (unit.measure or unit.holder) else ""
    )


@lru_cache(maxsize=1 << 15)
def match_heading(heading: str, column: str) -> Match | None:
    if column in EXACT_ONLY and _BRACKETS.sub("", heading).strip().casefold() != column:
        return None
    ranks = COLUMN_RANKS[column]
    for name, unit in _readings(heading):
        rank = ranks.get(name, ranks.get(name.removesuffix("s")))
        if rank is not None:
            told = parse_unit(unit) or Unit()
            rank += _LAST_RESORT * bool(told.cumulative or told.lot > 1 or (told.holder and column != "pack_size"))
            return Match(rank if name in ranks and not unit else max(rank, USUAL), name, unit)
    return None


@lru_cache(maxsize=1 << 12)
def _readings(heading: str) -> list[tuple[str, str]]:
    """The ways to split a heading into a name and a unit, the longest name first."""
    if len(heading) > _LONGEST_HEADING:
        return []
    heading = _PIVOT_PREFIX.sub("", heading)
    if terms.quantities.is_in(heading):  # elsewhere, cum is a cubic metre
        heading = re.sub(r"(?i)\bcum\b", "cumulative", heading)
    bracketed = " ".join(_BRACKETS.findall(heading))
    outside = _BRACKETS.sub(" ", heading)
    signs = "".join(re.findall("[$€£¥﷼%]", outside))
    tokens = words(outside.replace("×", "x"))
    readings = [] if signs or "%" in bracketed else [(fold(heading), "")]
    for cut in range(len(tokens), 0, -1):
        tail = " ".join(tokens[cut:])
        if not tail or (tail != "to" and parse_unit(tail)):
            readings.append(("".join(tokens[:cut]), " ".join(filter(None, [tail, signs, bracketed]))))
    if len(tokens) > 1 and (first := parse_unit(tokens[0])) and (first.holder or first.cumulative):  # Box weight
        rest = _readings(f"{' '.join(tokens[1:])} {signs} ({bracketed})")
        readings += [(name, f"{unit} {'per ' * bool(first.holder)}{tokens[0]}") for name, unit in rest]
    if (whole := parse_unit(re.sub(r"(?i)^(no|number)\W+of", "", heading))) and whole.holder:  # kg/box, or Boxes
        name = whole.measure if whole.per_holder else "quantity"
        readings += [(name, heading if whole.per_holder else holder_word(heading))] if name else []
    return readings


def _match_row(sheet: Sheet, index: int, cells: Cells, without: Collection[int]) -> Header:
    fits = sorted(
        (match.rank, not column.required, column.name, place)
        for place, heading in list(cells.items())[:_COLUMNS_SEARCHED]
        if isinstance(heading, str) and place not in without and _may_be_a_heading(heading)
        for column in sheet.columns
        if (match := match_heading(heading, column.name))
        and _suits(column, match)
        and _suits_holder(column, match, heading)
    )
    header, best_rank, taken = Header(index, cells), dict[str, int](), set[int]()
    for rank, _, name, place in fits:
        if place not in taken and best_rank.setdefault(name, rank) == rank:
            header.candidates.setdefault(name, []).append(place)
            taken.add(place)
    return header


def _may_be_a_heading(text: str) -> bool:
    """Spares the cells of the records, which are most of those searched, a look at each column's names."""
    return any(name in HEADINGS or name.removesuffix("s") in HEADINGS for name, _ in _readings(text))


def _suits_holder(column: Column, match: Match, heading: str) -> bool:
    """'Qty per box' is no quantity, and 'Truck pallets' no truck. What stands in brackets is left to be reported."""
    unit = parse_unit(match.unit_text) or Unit()
    if not (unit.holder or unit.cumulative or unit.lot > 1) or unit == parse_unit(" ".join(_BRACKETS.findall(heading))):
        return True
    if unit.cumulative:
        return column.name == "quantity"
    if unit.lot > 1:
        return is_of_one_part(column)
    is_per = unit.per_holder or "/" in heading
    return (is_of_one_part(column) and column.measure != "money") or (counts_parts(column) and not is_per)


def _suits(column: Column, match: Match) -> bool:
    if match.name in terms.capacity and column.measure != "count":  # a truck has two, and only the unit tells which
        unit = parse_unit(match.unit_text)
        return unit is not None and unit.measure == column.measure
    if column.measure == "length" and (unit := parse_unit(match.unit_text)) and unit.measure == "weight":
        return False  # "Front axle (kg)" is no position
    # Only figures have units: "Part 1000" is a value, not a heading.
    return column.is_figure or not any(map(str.isdigit, match.unit_text)) or column.kind == "day"

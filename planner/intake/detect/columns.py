"""Settles where each column is, asking the user where the headings do not tell."""

from __future__ import annotations

from typing import NamedTuple

from planner.intake.decide.grid import Cells, cell_name, column_letters
from planner.intake.decide.questions import IGNORE
from planner.intake.detect.header import Header, match_heading, unit_text
from planner.intake.notation.names import could_be_of, is_later_column
from planner.intake.notation.normalise import cell_text, fold, nearest, quote
from planner.intake.notation.vocabulary import is_unit_heading
from planner.intake.table import Table
from planner.model.schema import LOADS, ON_CALL_COLUMNS, SUPPLIERS, Column
from planner.model.text import listed

_MOST_OFFERED = 12


class Placement(NamedTuple):
    place: int
    heading: str
    unit_text: str


def place_columns(
    table: Table, header: Header, header_number: int, units: dict[int, str], body: list[Cells]
) -> dict[str, Placement]:
    matcher = _Matcher(table, header, header_number, body)
    matcher.match()
    placements = {}
    for name, place in matcher.places.items():
        heading = cell_text(header.cells[place])
        match = match_heading(heading, name)
        own_unit = match.unit_text if match else unit_text(heading)
        placements[name] = Placement(place, " ".join(heading.split()), units.get(place) or own_unit)
    renamed = [f"{quote(p.heading)} as {name}" for name, p in placements.items() if fold(p.heading) != fold(name)]
    if renamed:
        table.note(f"read {listed(renamed, 20)}.")
    return placements


class _Matcher:
    def __init__(self, table: Table, header: Header, header_number: int, body: list[Cells]) -> None:
        self.table, self.header, self.header_number, self.body = table, header, header_number, body
        self.places: dict[str, int] = {}
        self.is_wide = header.is_wide(table.sheet)

    def match(self) -> None:
        sheet = self.table.sheet
        for name, places in self.header.candidates.items():
            if self.is_wide and name in ("day", "quantity"):
                continue
            if len(places) == 1 or (name == "lane" and name in self.table.dispensable):
                self.places[name] = places[0]
            else:
                with self.table.holding_back(sheet.column(name).for_floor):
                    self._break_tie(sheet.column(name), places)
        if sheet is SUPPLIERS and {*self.header.candidates, *self.table.dispensable}.isdisjoint(ON_CALL_COLUMNS):
            self.table.dispensable += ON_CALL_COLUMNS
        for column in self.header.missing(sheet):
            self._find_missing(column)
        if sheet is not LOADS and not (sheet is SUPPLIERS and self.header.others):
            self._offer_optional()

    def _unused(self) -> list[int]:
        return sorted(self.header.cells.keys() - self.places.values() - self.header.others)

    def _option(self, place: int) -> str:
        return f"{cell_text(self.header.cells[place])[:80]} (column {column_letters(place)})"

    def _ask(self, column: Column, places: list[int], *, required: bool = True) -> bool:
        options = {self._option(place): place for place in places}
        prompt = f"Which column of {self.table.label} is {column.name}? {column.meaning}."
        headings = [cell_text(self.header.cells[place])[:80] for place in places]
        lasting = tuple(headings if len(set(headings)) == len(headings) else options)  # columns may change places
        likely = nearest(column.name, headings)
        offered = [option for option, heading in zip(options, headings, strict=True) if required and heading == likely][
            :1
        ]
        picked = self.table.ask(
            f"column:{column.name}", prompt, options, required=required, lasting=lasting, likely=offered
        )
        if picked:
            self.places[column.name] = options[picked[0]]
        return picked is not None

    def _break_tie(self, column: Column, places: list[int]) -> None:
        if not self._ask(column, places):
            message = f"{listed(map(self._option, places))} could each be {column.name}. Delete or rename all but one."
            self.table.problem(message, cell_name(self.header_number, places[1]))

    def _find_missing(self, column: Column) -> None:
        if self._ask(column, self._unused(), required=column.name not in self.table.dispensable):
            return
        if column.name in self.table.dispensable:
            return
        headings = {cell_text(self.header.cells[place]): place for place in self._unused()}
        likely = nearest(column.name, list(headings))
        remedy = f"If it is {quote(likely)}, rename that to {column.name}." if likely else "Add it to the header row."
        place = headings[likely] if likely else max(self.header.cells) + 1
        message = f"there is no column {column.name} ({column.meaning[0].lower()}{column.meaning[1:]}). {remedy}"
        self.table.problem(message, cell_name(self.header_number, place))

    def _gives_units(self, place: int) -> bool:
        return is_unit_heading(cell_text(self.header.cells[place]))

    def _may_be_misspelt(self, name: str, place: int) -> bool:
        """A heading that users have for columns of their own needs cells that fit, too."""
        column = self.table.sheet.column(name)
        if column.for_freight:
            return False
        if not is_later_column(name) and not match_heading(cell_text(self.header.cells[place]), name):
            return True
        return name != "lane" and any(could_be_of(column, row[place]) for row in self.body if place in row)

    def _offer_optional(self) -> None:
        """An ignored column may be an optional one under a name that is not known."""
        for place in [place for place in self._unused() if not self._gives_units(place)][:_MOST_OFFERED]:
            heading = cell_text(self.header.cells[place])
            named = self.places.keys() | self.header.candidates.keys()
            absent = [c.name for c in self.table.sheet.columns if not c.required and c.name not in named]
            if not absent:
                return
            prompt = f"What is {self._option(place)} of {self.table.label}?"
            misspelt = nearest(fold(heading), [fold(name) for name in absent], likeness=88)
            left_out = f"{quote(heading)} of {self.table.label}"
            name = next((n for n in absent if fold(n) == misspelt and self._may_be_misspelt(n, place)), None)
            with self.table.holding_back(name is not None and self.table.sheet.column(name).for_floor):
                details = {"required": bool(name), "left_out": left_out, "likely": [name] if name else []}
                (answer,) = self.table.ask(f"heading:{fold(heading)}", prompt, [*absent, IGNORE], "", **details) or (
                    "",
                )
                if answer in absent:
                    self.places[answer] = place
                elif name and not answer:
                    message = f"{quote(heading)} looks like a misspelling of {name}. Rename it to that, or to"
                    self.table.problem(f"{message} something else.", cell_name(self.header_number, place))

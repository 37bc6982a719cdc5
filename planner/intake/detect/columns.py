"""Decides which column has which role and unit: by the user's answers, then by the headings, then by asking."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from planner.intake.decide.accounts import NOT_USED, ROLE, UNIT
from planner.intake.decide.grid import Cells, cell_name, column_letters
from planner.intake.decide.questions import IGNORE, OR_ANSWER, Question
from planner.intake.detect.header import ROWS_SEARCHED, Header, match_heading, unit_text
from planner.intake.detect.rival_days import is_other_end, likely_day, rival_days
from planner.intake.notation.names import could_be_of, is_later_column
from planner.intake.notation.normalise import cell_text, fold, nearest, quote
from planner.intake.notation.numbers import ONE_PLUS_N, is_figure
from planner.intake.notation.units import unit_choices
from planner.intake.notation.vocabulary import is_unit_heading, terms
from planner.intake.table import Table
from planner.model.schema import BOOKED, LOADS, ON_CALL_COLUMNS, PARTS, SUPPLIERS, Column
from planner.model.text import listed

_MOST_OFFERED = 12
_STOCK_COLUMNS = {"Parts": "plant_stock", "Suppliers": "stock"}
_NONE = "None of them"


class Placement(NamedTuple):
    place: int
    heading: str
    unit_text: str
    is_unit_chosen: bool = False


def unit_question(table: Table, column: Column, heading: str) -> Question:
    prompt = f"In which unit is {quote(heading)} of {table.label}?"
    return table.question(f"{UNIT}{column.name}:{fold(heading)}", prompt, unit_choices(column))


class ColumnRoles:
    """`places` has the place of each column of the schema that the sheet has."""

    def __init__(self, table: Table, header: Header, header_number: int, body: list[Cells]) -> None:
        self.table, self.header, self.header_number, self.body = table, header, header_number, body
        self.places: dict[str, int] = {}
        self.answers: dict[int, str] = {}  # what the user has said that each place is
        self._take_answers()
        is_wide = header.is_wide(table.sheet)
        if (
            "day" in header.candidates
            and not is_wide
            and table.sheet is not LOADS
            and "day" not in self.answers.values()
        ):
            named = {*self.answers, *(place for places in header.candidates.values() for place in places)}
            header.candidates["day"] += rival_days(table.sheet, header, body, sorted(header.cells.keys() - named))
        if table.sheet is PARTS and "max_stack" not in header.candidates and (factors := self._stacking_factors()):
            header.candidates["max_stack"] = factors
        for name, places in header.candidates.items():
            if not (is_wide and name in ("day", "quantity")):
                self._choose_among(table.sheet.column(name), places)
        if table.sheet is SUPPLIERS and {*header.candidates, *table.dispensable}.isdisjoint(ON_CALL_COLUMNS):
            self._check_on_call()
        for column in header.missing(table.sheet):
            self._find_missing(column)
        if table.is_partial and table.sheet.name in _STOCK_COLUMNS:
            self._find_fresh_stock(_STOCK_COLUMNS[table.sheet.name])
        if table.sheet is not LOADS and not (table.sheet is SUPPLIERS and header.others):
            for place in [p for p in self._unused() if not is_unit_heading(self._heading(p))][:_MOST_OFFERED]:
                self._check_spelling(place)

    def placements(self, units: dict[int, str]) -> dict[str, Placement]:
        """Returns each column's place, heading and unit. `units` is the row of units under the header, if any."""
        found = {}
        for name, place in self.places.items():
            heading, column = " ".join(self._heading(place).split()), self.table.sheet.column(name)
            match = match_heading(heading, name)
            written = units.get(place) or (match.unit_text if match else unit_text(heading))
            chosen = self.table.diagnostics.saved(unit_question(self.table, column, heading))
            found[name] = Placement(place, heading, chosen[0] if chosen else written, bool(chosen))
        if renamed := [f"{quote(p.heading)} as {name}" for name, p in found.items() if fold(p.heading) != fold(name)]:
            self.table.note(f"read {listed(renamed, 20)}.")
        return found

    def role_question(self, place: int, roles: list[str] | None = None) -> Question:
        """Returns the question of what a column is. A repeated or blank heading is told by its place."""
        name, cells = fold(self._heading(place)), self.header.cells
        is_first = name and all(fold(self._heading(other)) != name for other in cells if other < place)
        options = [*roles, IGNORE] if roles else [*(c.name for c in self.table.sheet.columns), IGNORE, NOT_USED]
        topic = ROLE + (name if is_first else f"{name}#{column_letters(place)}")
        question = self.table.question(topic, f"What is {self._option(place)} of {self.table.label}?", options)
        return replace(question, chosen=(self.answers[place],) if place in self.answers else None)

    def _take_answers(self) -> None:
        """What the user has said of a column comes before what its heading says."""
        if not any(key.startswith(ROLE) for key in self.table.diagnostics.choices):
            return
        for place in sorted(self.header.cells.keys() | set().union(*self.body[:ROWS_SEARCHED])):
            if picked := self.table.diagnostics.saved(self.role_question(place)):
                self.answers[place] = picked[0]
        kept = {name: [p for p in found if p not in self.answers] for name, found in self.header.candidates.items()}
        for name in dict.fromkeys(self.answers.values()).keys() - {IGNORE, NOT_USED}:
            kept[name] = [place for place, answer in self.answers.items() if answer == name]
        self.header.candidates = {name: found for name, found in kept.items() if found}

    def _heading(self, place: int) -> str:
        return cell_text(self.header.cells.get(place))

    def _option(self, place: int) -> str:
        return f"{self._heading(place)[:80]} (column {column_letters(place)})".strip()

    def _unused(self) -> list[int]:
        return sorted(self.header.cells.keys() - self.places.values() - self.header.others)

    def _stacking_factors(self) -> list[int]:
        """Returns the columns about stacking that hold a factor such as 1+1, whatever else their headings say."""
        named = {*self.answers, *(place for places in self.header.candidates.values() for place in places)}
        places = (place for place in self.header.cells.keys() - named if terms.stacking.is_in(self._heading(place)))
        return [p for p in places if any(ONE_PLUS_N.fullmatch(cell_text(row.get(p))) for row in self.body)]

    def _unread_figures(self) -> list[int]:
        """Returns the unused columns that hold figures, apart from references and those that the user has placed."""
        found = []
        for place in (place for place in self._unused() if place not in self.answers):
            cells, heading = [row[place] for row in self.body[:ROWS_SEARCHED] if place in row], self._heading(place)
            is_label = terms.references.is_in(heading) or terms.stores.is_in(heading) or terms.address.is_in(heading)
            if 2 * sum(map(is_figure, cells)) > len(cells) and (terms.stock_figures.is_in(heading) or not is_label):
                found.append(place)
        return found

    def _check_on_call(self) -> None:
        """Suppliers with no stock and no production are on call, unless an unread column holds those figures."""
        table = self.table
        table.dispensable += ON_CALL_COLUMNS
        for place in self._unread_figures()[:_MOST_OFFERED]:
            heading = self._heading(place)
            if self.header.others and not terms.supply.is_in(heading):  # a list of parts has many other figures
                continue
            table.diagnostics.decide(self.role_question(place, [*ON_CALL_COLUMNS, "capacity"]))
            message = f"{quote(heading)} is not read, so the suppliers would be on call, with unlimited stock."
            remedy = "If it is their stock or production, rename it to stock or daily_production. If not, delete it."
            table.problem(f"{message} {remedy}{OR_ANSWER}", cell_name(self.header_number, place))

    def _find_fresh_stock(self, name: str) -> None:
        """Asks which column of an update is the stock, where an unread one may be. Else yesterday's would stay."""
        places, known = self._unread_figures(), self.places.get(name)
        named = [place for place in places if terms.stock_figures.is_in(self._heading(place))]
        latest = [place for place in named if terms.closing.is_in(self._heading(place))]
        if known is not None:
            places = [known, *latest] if latest and terms.opening.is_in(self._heading(known)) else []
        elif self.header.others:  # the other table of the sheet may have the stock
            places = []
        elif any(self.table.sheet.column(other).is_figure for other in self.places):
            places = named
        if not places:
            return
        options = {self._option(place): place for place in places}
        headings = [self._heading(place)[:80] for place in places]
        picked = self.table.decide(
            f"fresh {name}",
            f"{listed(map(quote, headings))} could be this morning's stock.",
            "Which column is it?",
            (*options, _NONE),
            f"Rename the right column to {name}. If the stock is in several columns, add them up in one.",
            cell_name(self.header_number, places[0]),
            outcomes={},
            lasting=(*(headings if len(set(headings)) == len(headings) else options), _NONE),
            likely=[self._option(place) for place in (latest or named or places)[:1] if place in places],
        )
        if picked and picked[0] in options:
            self.places[name] = options[picked[0]]

    def _choose_among(self, column: Column, places: list[int]) -> None:
        """Columns that fit one role are a question only where their cells differ."""
        is_moot = column.name == "lane" and "lane" in self.table.dispensable
        units = {(m := match_heading(self._heading(place), column.name)) and m.unit_text for place in places}
        agree = len(places) == 1 or (len(units) == 1 and all(len({*map(row.get, places)}) == 1 for row in self.body))
        if is_moot or agree:
            self.places[column.name] = places[0]
            if column.name == "day" and places[0] not in self.answers:
                self._check_end_of_trip(places[0])
            return
        with self.table.holding_back(column.for_floor):
            if not self._ask(column, places):
                message = f"{listed(map(self._option, places))} could each be {column.name}."
                cell = cell_name(self.header_number, places[1])
                self.table.problem(f"{message} Delete or rename all but one.", cell)

    def _check_end_of_trip(self, place: int) -> None:
        sheet, heading = self.table.sheet, self._heading(place)
        if is_other_end(sheet, heading):
            end = "departure" if sheet is BOOKED else "arrival"
            finding = f"{quote(heading)} does not look like the day of {end}, which this sheet needs."
            remedy, cell = f"Add a column day with the day of {end}.", cell_name(self.header_number, place)
            self.table.decide(
                "end of trip",
                finding,
                "Is it? If not, correct your file.",
                [f"Yes, it is the day of {end}"],
                remedy,
                cell,
            )

    def _ask(self, column: Column, places: list[int], *, required: bool = True) -> bool:
        options = {self._option(place): place for place in places}
        prompt = f"Which column of {self.table.label} is {column.name}? {column.meaning}."
        headings = [self._heading(place)[:80] for place in places]
        lasting = tuple(headings if len(set(headings)) == len(headings) else options)  # columns may change places
        best = self._likely(column, headings) if required else None
        likely = [option for option, heading in zip(options, headings, strict=True) if heading == best][:1]
        topic = f"column:{column.name}"
        if picked := self.table.decide(topic, "", prompt, options, required=required, lasting=lasting, likely=likely):
            self.places[column.name] = options[picked[0]]
        return picked is not None

    def _likely(self, column: Column, headings: list[str]) -> str | None:
        return (column.name == "day" and likely_day(self.table.sheet, headings)) or nearest(column.name, headings)

    def _find_missing(self, column: Column) -> None:
        is_needed = column.name not in self.table.dispensable
        if not (is_needed or self.table.has_answer(f"column:{column.name}")):
            return
        if self._ask(column, self._unused(), required=is_needed) or not is_needed:
            return
        headings = {self._heading(place): place for place in self._unused()}
        likely = self._likely(column, list(headings))
        remedy = f"If it is {quote(likely)}, rename that to {column.name}." if likely else "Add it to the header row."
        remedy += f" Or rename the right one of {listed(map(quote, headings), 5)}." * bool(headings and not likely)
        place = headings[likely] if likely else max(self.header.cells) + 1
        message = f"there is no column {column.name} ({column.meaning[0].lower()}{column.meaning[1:]}). {remedy}"
        self.table.problem(message, cell_name(self.header_number, place))

    def _check_spelling(self, place: int) -> None:
        """Asks about an unknown heading that looks like a misspelling of an optional column."""
        table, heading, named = self.table, self._heading(place), self.places.keys() | self.header.candidates.keys()
        absent = [column.name for column in table.sheet.columns if not column.required and column.name not in named]
        misspelt = nearest(fold(heading), [fold(name) for name in absent], likeness=88)
        name = next((name for name in absent if fold(name) == misspelt and self._may_be_misspelt(name, place)), None)
        if name and place not in self.answers:
            with table.holding_back(table.sheet.column(name).for_floor):
                table.diagnostics.decide(replace(self.role_question(place, absent), likely=(name,)))
                message = f"{quote(heading)} looks like a misspelling of {name}. Rename it to that, or to"
                table.problem(f"{message} something else.", cell_name(self.header_number, place))

    def _may_be_misspelt(self, name: str, place: int) -> bool:
        """A heading that users have for columns of their own needs cells that fit, too."""
        if (column := self.table.sheet.column(name)).for_freight:
            return False
        if not is_later_column(name) and not match_heading(self._heading(place), name):
            return True
        return name != "lane" and any(could_be_of(column, row[place]) for row in self.body if place in row)

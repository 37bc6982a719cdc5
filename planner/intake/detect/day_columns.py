"""Sheets laid out with one column a day, as material plans are."""

from __future__ import annotations

import datetime as dt
from collections import Counter

from planner.intake.decide.grid import Cells, Grid, Value, cell_name, column_letters, is_fault
from planner.intake.detect.columns import Placement
from planner.intake.detect.header import ROWS_SEARCHED, Header
from planner.intake.detect.rows.records import Records
from planner.intake.notation.normalise import cell_text, quote, words
from planner.intake.notation.periods import is_day_or_period, parse_period
from planner.intake.notation.vocabulary import terms
from planner.intake.table import RawColumn, Table


def find_day_places(table: Table, header: Header, grid: Grid, placements: dict[str, Placement]) -> list[int]:
    """A heading that looks like a day and is none is reported, and set aside."""
    number = grid.numbers[header.index]
    taken = {placement.place for placement in placements.values()}
    free = {place: value for place, value in sorted(header.cells.items()) if place not in taken}
    days = [place for place, value in free.items() if is_day_or_period(value) and not _is_sum(cell_text(value))]
    body = grid.rows[header.index + header.depth + 1 :][:ROWS_SEARCHED]
    days = [place for place in days if not _heads_words(free[place], place, body)]
    if not days:
        return []
    for place in sorted(free.keys() - set(days)):
        text = cell_text(free[place])
        beside_days = days[0] - 1 <= place <= days[-1] + 1 and (
            text.lstrip(">≥= ")[:1].isdigit() or is_fault(free[place])
        )
        if beside_days or (days[0] < place < days[-1] and _is_garbled_day(text)):
            message = f"the heading {quote(text)} is not a day. Write a day's number or a date such as 2027-01-04."
            table.problem(message, cell_name(number, place))
            header.others.add(place)
    return _without_other_sets(table, header, grid, days)


def _without_other_sets(table: Table, header: Header, grid: Grid, days: list[int]) -> list[int]:
    """Days that come twice may be the demand and then the receipts. Shifts side by side add up."""
    seen: Counter[Value] = Counter()
    sets: dict[int, list[int]] = {}
    for place in days:
        seen[header.cells[place]] += 1
        sets.setdefault(seen[header.cells[place]], []).append(place)
    if len(sets) == 1 or all(terms.shifts.is_in(cell_text(grid.rows[header.index].get(place))) for place in sets[2]):
        return days
    rows = grid.rows[max(header.index - 1, 0) : header.index + 1]
    options = {}
    for places in sets.values():
        labels = (text for row in rows if isinstance(text := row.get(places[0]), str) and not is_day_or_period(text))
        options[f"{next(labels, 'The set')}, from column {column_letters(places[0])}"] = places
    likely = [
        option for option in options if not terms.other_figures.is_in(option) and not terms.cumulative.is_in(option)
    ]
    finding = f"days such as {quote(header.cells[sets[2][0]])} head more than one column."
    question, remedy = "Which count? Those that you pick are added up.", "Keep one column for each day."
    cell = cell_name(grid.numbers[header.index], sets[2][0])
    picked = table.settle("sets of days", finding, question, options, remedy, cell, likely=likely, several=True)
    kept = sorted(place for option in picked or options for place in options[option])
    header.others |= set(days) - set(kept)
    return kept


def _heads_words(heading: Value, place: int, body: list[Cells]) -> bool:
    """Over a column with no figure in it, 'M1' or 'March' is no period."""
    if parse_period(heading, dt.date.today()) is None:
        return False
    cells = [row[place] for row in body if place in row]
    return bool(cells) and all(isinstance(cell, str) and cell.replace(" ", "").isalpha() for cell in cells)


def _is_sum(heading: str) -> bool:
    return not terms.total.isdisjoint(words(heading))


def _is_garbled_day(heading: str) -> bool:
    """A heading with a figure in it, unless it is a sum such as 'Total 1-5'."""
    return any(map(str.isdigit, heading)) and not _is_sum(heading)


def unfold_days(table: Table, number: int, placements: dict[str, Placement], records: Records, unit_text: str) -> None:
    """One record for each filled cell. The last day always gets one, so that a row of blanks still lists its part."""
    last, wanted = records.day_places[-1], set(records.day_places)
    owners: list[int] = []
    places: list[int] = []
    for index, row in enumerate(records.rows):
        filled = [place for place in row if place in wanted and place != last]
        places += [*filled, last]
        owners += [index] * (len(filled) + 1)
    table.size = len(places)
    numbers = [records.numbers[index] for index in owners]
    for name, (place, heading, _) in placements.items():
        table.columns[name] = RawColumn(
            heading, [records.rows[i].get(place) for i in owners], numbers, [place] * table.size
        )
    quantities = [_dash_as_zero(records.rows[index].get(place)) for index, place in zip(owners, places, strict=True)]
    table.columns["day"] = RawColumn(
        "day", [records.headings[place] for place in places], [number] * table.size, places
    )
    table.columns["quantity"] = RawColumn("quantity", [*quantities], numbers, places, unit_text)
    table.blanks = {cell_name(n, last) for n, row in zip(records.numbers, records.rows, strict=True) if last not in row}
    table.day_headings = [records.headings[place] for place in records.day_places]
    if (units := records.units.get("quantity")) is not None:
        table.columns["quantity"].units = [records.rows[index].get(units) for index in owners]
        table.columns["quantity"].units_heading = cell_text(records.headings.get(units))
    span = f"{column_letters(min(wanted))} to {column_letters(last)}"
    table.note(f"columns {span} were read as one column a day, and their blanks as 0.")


def _dash_as_zero(value: Value | None) -> Value:
    return 0.0 if value is None or value in ("-", "–", "—") else value

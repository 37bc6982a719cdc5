"""Sheets laid out with one column a day, as material plans are."""

from __future__ import annotations

import datetime as dt
from collections import Counter

from planner.intake.decide.grid import Cells, Grid, Value, cell_name, column_letters, is_fault
from planner.intake.detect.header import ROWS_SEARCHED, Header
from planner.intake.detect.rows.subtotals import rough_total
from planner.intake.notation.normalise import cell_text, quote, words
from planner.intake.notation.periods import is_day_or_period, parse_period
from planner.intake.notation.vocabulary import terms
from planner.intake.table import Table
from planner.model.text import amount, counted, listed


def find_day_places(table: Table, header: Header, grid: Grid, taken: set[int]) -> list[int]:
    """Returns the places of the days, if there is one column a day. Reports headings that only look like days."""
    if not header.is_wide(table.sheet):
        return []
    number = grid.numbers[header.index]
    free = {place: value for place, value in sorted(header.cells.items()) if place not in taken}
    days = [place for place, value in free.items() if is_day_or_period(value) and not _is_sum(cell_text(value))]
    body = grid.rows[header.index + header.depth + 1 :][:ROWS_SEARCHED]
    days = [place for place in days if not _heads_words(free[place], place, body, grid.reference_date)]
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
    finding = f"days such as {quote(header.cells[sets[2][0]])} are in more than one column."
    question, remedy = (
        "Which columns should be used? Those that you pick are added up.",
        "Keep one column for each day.",
    )
    cell = cell_name(grid.numbers[header.index], sets[2][0])
    picked = table.decide("sets of days", finding, question, options, remedy, cell, likely=likely, several=True)
    kept = sorted(place for option in picked or options for place in options[option])
    header.others |= (left := set(days) - set(kept))
    if cells := [row[place] for row in grid.rows[header.index + header.depth + 1 :] for place in left if place in row]:
        kind = f"under {listed(quote(option) for option in options if option not in (picked or ()))}"
        table.warn(f"left out {counted(len(cells), 'figure')} with a total of {amount(rough_total(cells))} {kind}.")
    return kept


def _heads_words(heading: Value, place: int, body: list[Cells], near: dt.date) -> bool:
    """Over a column with no figure in it, 'M1' or 'March' is no period."""
    if parse_period(heading, near) is None:
        return False
    cells = [row[place] for row in body if place in row]
    return bool(cells) and all(isinstance(cell, str) and cell.replace(" ", "").isalpha() for cell in cells)


def _is_sum(heading: str) -> bool:
    return not terms.total.isdisjoint(words(heading))


def _is_garbled_day(heading: str) -> bool:
    """A heading with a figure in it, unless it is a sum such as 'Total 1-5'."""
    return any(map(str.isdigit, heading)) and not _is_sum(heading)

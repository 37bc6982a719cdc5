"""Other columns of dates that could be a sheet's day, such as 'Required by' beside 'Date'."""

from __future__ import annotations

from itertools import islice

from planner.intake.decide.grid import Cells
from planner.intake.detect.header import ROWS_SEARCHED, Header
from planner.intake.notation.dates import WrittenDate, parse_day
from planner.intake.notation.normalise import cell_text
from planner.intake.notation.periods import LEAP_YEAR
from planner.intake.notation.vocabulary import terms
from planner.model.schema import BOOKED, IN_TRANSIT, Sheet


def is_other_end(sheet: Sheet, heading: str) -> bool:
    """Returns whether the heading names a departure on In transit, or an arrival on Booked."""
    return terms.arrivals.is_in(heading) if sheet is BOOKED else sheet is IN_TRANSIT and terms.departures.is_in(heading)


def likely_day(sheet: Sheet, headings: list[str]) -> str | None:
    named = (heading for heading in headings if _names_the_day(sheet, heading) or terms.revised.is_in(heading))
    return max(named, key=terms.revised.is_in, default=None)


def _names_the_day(sheet: Sheet, heading: str) -> bool:
    """Returns whether the heading says that it is the date that the sheet needs."""
    if sheet is BOOKED:
        return terms.departures.is_in(heading)
    is_due = terms.arrivals.is_in(heading) or terms.due_dates.is_in(heading)
    return is_due and not terms.departures.is_in(heading)


def rival_days(sheet: Sheet, header: Header, body: list[Cells], unused: list[int]) -> list[int]:
    """Returns the places among `unused` that could be the day as well as the column that is headed so."""
    own = header.candidates["day"][0]
    heading = cell_text(header.cells[own])
    is_vague = terms.plain_dates.is_all_of(heading) or is_other_end(sheet, heading)

    def has_dates(place: int) -> bool:
        cells = list(islice((row[place] for row in body if place in row), ROWS_SEARCHED))
        dates = (cell for cell in cells if not cell_text(cell).isdecimal() or len(cell_text(cell)) == 8)
        return 2 * sum(isinstance(parse_day(cell, LEAP_YEAR), WrittenDate) for cell in dates) > len(cells)

    def could_be(other: str) -> bool:
        if is_other_end(sheet, other) or terms.arrived.is_in(other):
            return False
        if not is_vague:
            return terms.revised.is_in(other)
        return _names_the_day(sheet, other) or not (terms.record_dates.is_in(other) or terms.departures.is_in(other))

    rivals = [place for place in unused if could_be(cell_text(header.cells[place])) and has_dates(place)]
    return rivals if rivals and has_dates(own) else []

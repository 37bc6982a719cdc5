"""Sheets laid out with one column a day, as material plans are."""

from __future__ import annotations

from planner.intake.base.grid import Value, cell_name, column_letters
from planner.intake.columns.convert_cells import is_fault
from planner.intake.columns.raw_table import RawColumn, Table
from planner.intake.layout.filter_rows import Records
from planner.intake.layout.header_row import Header
from planner.intake.layout.match_columns import Placement
from planner.intake.notation.normalise import cell_text, quote, words
from planner.intake.notation.periods import is_day_or_period
from planner.intake.notation.synonyms import TOTAL_WORDS


def find_day_places(table: Table, header: Header, number: int, placements: dict[str, Placement]) -> list[int]:
    """A heading that looks like a day and is none is reported, and set aside."""
    taken = {placement.place for placement in placements.values()}
    free = {place: value for place, value in sorted(header.cells.items()) if place not in taken}
    days = [place for place, value in free.items() if is_day_or_period(value) and not _is_sum(cell_text(value))]
    if not days:
        return []
    for place in sorted(free.keys() - set(days)):
        text = cell_text(free[place])
        beside_days = days[0] - 1 <= place <= days[-1] + 1 and (text[:1].isdigit() or is_fault(free[place]))
        if beside_days or (days[0] < place < days[-1] and _is_garbled_day(text)):
            message = f"the heading {quote(text)} is not a day. Write a day's number or a date such as 2027-01-04."
            table.problem(message, cell_name(number, place))
            header.others.add(place)
    return days


def _is_sum(heading: str) -> bool:
    return not TOTAL_WORDS.isdisjoint(words(heading))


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
    table.day_headings = [records.headings[place] for place in records.day_places]
    if (units := records.units.get("quantity")) is not None:
        table.columns["quantity"].units = [records.rows[index].get(units) for index in owners]
        table.columns["quantity"].units_heading = cell_text(records.headings.get(units))
    span = f"{column_letters(min(wanted))} to {column_letters(last)}"
    table.note(f"columns {span} were read as one column a day, and their blanks as 0.")


def _dash_as_zero(value: Value | None) -> Value:
    return 0.0 if value is None or value in ("-", "–", "—") else value

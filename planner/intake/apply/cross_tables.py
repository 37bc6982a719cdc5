"""Rates laid out as hauliers quote them: a row for each lane, and a column of prices for each truck."""

from __future__ import annotations

from collections.abc import Sequence

from planner.intake.decide.grid import Cells, Grid, Value, cell_name, column_letters
from planner.intake.detect.header import ROWS_SEARCHED, find_header, match_heading, unit_text
from planner.intake.detect.rows.records import Records
from planner.intake.notation.normalise import cell_text, fold, nearest, quote
from planner.intake.notation.vocabulary import terms
from planner.intake.table import RawColumn, Table
from planner.model.text import listed

_MISSPELT = 75  # per cent alike


def fill_rate_card(table: Table, grid: Grid, trucks: Sequence[str]) -> bool:
    """One record for each price. Says whether the sheet is laid out so."""
    header = find_header(table.sheet, grid)
    if header is None or "lane" not in header.candidates or "truck" in header.candidates:
        return False
    index = next((i for i, row in enumerate(grid.rows[:ROWS_SEARCHED]) if i >= header.index and _named(row, trucks)), 0)
    priced = _named(grid.rows[index], trucks)
    if not priced:
        return False
    headings, number = {**header.cells, **grid.rows[index]}, grid.numbers[index]
    places = {name: found[0] for name, found in header.candidates.items() if name != "cost" and found[0] not in priced}
    _report_the_rest(
        table, {p: text for p, text in headings.items() if p not in {*priced, *places.values()}}, trucks, number
    )
    records = Records(table, headings, places, list(priced))
    records.select(grid.numbers[index + 1 :], grid.rows[index + 1 :])
    rows = list(zip(records.numbers, records.rows, strict=True))
    for row_number, row in rows:
        if not any(_is_price(row.get(place)) for place in priced):
            message = "this lane has no price for any truck. Enter one, or delete the row to give it every truck."
            table.problem(message, cell_name(row_number, places["lane"]))
    cells = [(row_number, row, place) for row_number, row in rows for place in priced if _is_price(row.get(place))]
    table.size, numbers, own = len(cells), [cell[0] for cell in cells], [cell[2] for cell in cells]
    for name, place in places.items():
        heading = cell_text(headings[place])
        match, values = match_heading(heading, name), [row.get(place) for _, row, _ in cells]
        table.columns[name] = RawColumn(
            heading, values, numbers, [place] * table.size, match.unit_text if match else ""
        )
    table.columns["truck"] = RawColumn("truck", [priced[place] for place in own], [number] * table.size, own)
    unit = _shared_unit(
        table,
        {p: cell_text(headings[p]) for p in priced if fold(cell_text(headings[p])) != fold(priced[p])},
        len(priced),
    )
    table.columns["cost"] = RawColumn("cost", [row[place] for _, row, place in cells], numbers, own, unit)
    columns = listed(map(column_letters, priced))
    table.note(f"the prices under {columns} were read as one column a truck. A lane has only the trucks with a price.")
    return True


def _named(row: Cells, trucks: Sequence[str]) -> dict[int, str]:
    """The truck that each heading names, alone or before a remark in brackets."""
    known = {fold(truck): truck for truck in trucks if fold(truck)}
    exact = {truck: truck for truck in trucks}
    found = {
        place: exact.get(text) or known.get(fold(text)) or known.get(fold(text.replace("[", "(").rpartition("(")[0]))
        for place, text in sorted((place, cell_text(value)) for place, value in row.items())
    }
    return {place: truck for place, truck in found.items() if truck}


def _is_price(value: Value | None) -> bool:
    return isinstance(value, float) or fold(cell_text(value)) not in ("", *terms.nothing)


def _report_the_rest(table: Table, headings: Cells, trucks: Sequence[str], number: int) -> None:
    ignored = []
    for place, heading in headings.items():
        if likely := nearest(cell_text(heading), trucks, likeness=_MISSPELT):
            message = f"the truck {quote(heading)} is not on the Trucks sheet. Did you mean {quote(likely)}?"
            table.problem(f"{message} Correct it, or add it there.", cell_name(number, place))
        else:
            ignored.append(quote(heading))
    if ignored:
        table.note(f"ignored {listed(ignored, 40)}: the Trucks sheet has no such truck.")


def _shared_unit(table: Table, remarked: dict[int, str], columns: int) -> str:
    """The unit in headings such as 'Trailer (EUR)', which must be the same in all."""
    units = {unit_text(heading[heading.replace("[", "(").rfind("(") :]) for heading in remarked.values()}
    if len(units) > 1 or 0 < len(remarked) < columns:
        table.problem("the trucks' headings name different units. Give all prices in one, and head them alike.")
    return min(units, default="")

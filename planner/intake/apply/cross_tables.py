"""Cross tables, with one column for each day or truck, turned into one record for each figure."""

from __future__ import annotations

from collections.abc import Sequence

from planner.intake.decide.grid import Cells, Grid, Value, cell_name, column_letters
from planner.intake.decide.questions import signature
from planner.intake.detect.column_uses import account_for_columns
from planner.intake.detect.columns import unit_question
from planner.intake.detect.header import ROWS_SEARCHED, find_header, match_heading, unit_text
from planner.intake.detect.rows.records import Records
from planner.intake.notation.normalise import cell_text, fold, nearest, quote
from planner.intake.notation.vocabulary import terms
from planner.intake.table import RawColumn, Table
from planner.model.schema import RATES
from planner.model.text import listed

_MISSPELT = 75  # per cent alike
_ACROSS = {"to": "place", "from_kg": "weight band"}
Cell = tuple[int, int]  # a record's index, and a place


def unfold(
    table: Table, records: Records, cells: list[Cell], across: dict[int, Value], names: tuple[str, str], unit: str = ""
) -> None:
    """Makes a record of each cell. `names` are the roles of what is `across` the headings, and of the cells."""
    owners, places = [index for index, _ in cells], [place for _, place in cells]
    table.size, numbers = len(cells), [records.numbers[index] for index in owners]
    for name, place in records.places.items():
        table.columns[name] = records.column(place, " ".join(records.heading(place).split())).of_records(owners)
    heading, figure = names
    use = table.use.columns[records.day_places[0]]
    use.role, use.purpose = figure, f"One column for each {_ACROSS.get(heading, heading)}"
    table.columns[heading] = RawColumn(
        heading, [across[p] for p in places], [records.header_number] * len(cells), places
    )
    table.columns[figure] = RawColumn(figure, [records.rows[i].get(p) for i, p in cells], numbers, places, use=use)
    use.unit_question = unit_question(table, table.sheet.column(figure), figure)
    (table.columns[figure].unit_text,) = table.diagnostics.saved(use.unit_question) or (unit,)


def unfold_days(table: Table, records: Records, unit: str) -> None:
    """The last day always gets a record, so that a row of blanks still lists its part."""
    *others, last = records.day_places
    wanted = set(others)
    cells = [(index, p) for index, row in enumerate(records.rows) for p in (*filter(wanted.__contains__, row), last)]
    unfold(table, records, cells, records.headings, ("day", "quantity"), unit)
    rows = zip(records.numbers, records.rows, strict=True)
    table.blanks = {cell_name(number, last) for number, row in rows if last not in row}
    table.day_headings = [records.headings[place] for place in records.day_places]
    raw = table.columns["quantity"]
    raw.values = [0.0 if value is None or value in ("-", "–", "—") else value for value in raw.values]
    if (units := records.units.get("quantity")) is not None and raw.unit_text == unit:
        raw.units, raw.units_heading = [records.rows[index].get(units) for index, _ in cells], records.heading(units)
    table.note(f"columns {raw.use.letters} were read as one column a day, and their blanks as 0.")


def fill_rate_card(table: Table, grid: Grid, trucks: Sequence[str]) -> bool:
    """Reads rates with a row for each lane and a column for each truck. Returns whether the sheet is laid out so."""
    header = find_header(table.sheet, grid)
    if header is None or "lane" not in header.candidates or "truck" in header.candidates:
        return False
    index = next((i for i, row in enumerate(grid.rows[:ROWS_SEARCHED]) if i >= header.index and _named(row, trucks)), 0)
    priced = _named(grid.rows[index], trucks)
    if not priced:
        return False
    places = {name: found[0] for name, found in header.candidates.items() if name != "cost" and found[0] not in priced}
    records = cross_records(table, grid, index, {**header.cells, **grid.rows[index]}, places, list(priced))
    for place in records.headings.keys() & set(records.unread):
        if likely := nearest(heading := records.heading(place), trucks, likeness=_MISSPELT):
            message = f"the truck {quote(heading)} is not on the Trucks sheet. Did you mean {quote(likely)}?"
            table.problem(f"{message} Correct it, or add it there.", records.heading_cell(place))
        records.reasons[place] = "the Trucks sheet has no such truck"
    for number, row in zip(records.numbers, records.rows, strict=True):
        if not any(is_filled(row.get(place)) for place in priced):
            message = "this lane has no price for any truck. Enter one, or delete the row to give it every truck."
            table.problem(message, cell_name(number, places["lane"]))
    account_for_columns(table, records)
    cells = [(index, place) for index, row in enumerate(records.rows) for place in priced if is_filled(row.get(place))]
    remarked = {p: records.heading(p) for p in priced if fold(records.heading(p)) != fold(priced[p])}
    unfold(table, records, cells, dict(priced), ("truck", "cost"), _shared_unit(table, remarked, len(priced)))
    for name in places:
        match = match_heading(table.columns[name].heading, name)
        table.columns[name].unit_text = match.unit_text if match else ""
    columns = listed(map(column_letters, priced))
    table.note(
        f"the prices under {columns} were read with one truck in each column. A lane has only the trucks with a price."
    )
    return True


def cross_records(
    table: Table, grid: Grid, index: int, headings: Cells, places: dict[str, int], across: list[int]
) -> Records:
    """Returns the records under the header, whose last row is at `index`."""
    table.open_account(signature(fold(cell_text(headings.get(place))) for place in headings.keys() - set(across)))
    if table.sheet is RATES:  # released answers about a rate card have keys without a signature
        table.signature = ""
    above = zip(grid.numbers[:index], grid.rows, strict=False)
    table.leave_out(
        [number for number, row in above if not row.items() & headings.items()], "titles above the headings"
    )
    records = Records(table, grid.numbers[index], headings, places, across)
    records.select(grid.numbers[index + 1 :], grid.rows[index + 1 :])
    return records


def _named(row: Cells, trucks: Sequence[str]) -> dict[int, str]:
    """The truck that each heading names, alone or before a remark in brackets."""
    known = {fold(truck): truck for truck in trucks if fold(truck)}
    exact = {truck: truck for truck in trucks}
    found = {
        place: exact.get(text) or known.get(fold(text)) or known.get(fold(text.replace("[", "(").rpartition("(")[0]))
        for place, text in sorted((place, cell_text(value)) for place, value in row.items())
    }
    return {place: truck for place, truck in found.items() if truck}


def is_filled(value: Value | None) -> bool:
    return isinstance(value, float) or fold(cell_text(value)) not in ("", *terms.nothing)


def _shared_unit(table: Table, remarked: dict[int, str], columns: int) -> str:
    """The unit in headings such as 'Trailer (EUR)', which must be the same in all."""
    units = {unit_text(heading[heading.replace("[", "(").rfind("(") :]) for heading in remarked.values()}
    if len(units) > 1 or 0 < len(remarked) < columns:
        table.problem(
            "the trucks' headings name different units. Give all prices in one currency, and use it in each heading."
        )
    return min(units, default="")

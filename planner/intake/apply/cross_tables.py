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
from planner.model.text import listed

_MISSPELT = 75  # per cent alike
Cell = tuple[int, int]  # a record's index, and a place


def unfold(table: Table, records: Records, cells: list[Cell], across: dict[int, Value], names: tuple[str, str]) -> None:
    """Makes a record of each cell. `names` are the roles of what is `across` the headings, and of the cells."""
    owners, places = [index for index, _ in cells], [place for _, place in cells]
    table.size, numbers = len(cells), [records.numbers[index] for index in owners]
    for name, place in records.places.items():
        table.columns[name] = records.column(place, " ".join(records.heading(place).split())).of_records(owners)
    heading, figure = names
    use = table.use.columns[records.day_places[0]]
    use.role, use.purpose = figure, f"One column for each {heading}"
    table.columns[heading] = RawColumn(
        heading, [across[p] for p in places], [records.header_number] * len(cells), places
    )
    table.columns[figure] = RawColumn(figure, [records.rows[i].get(p) for i, p in cells], numbers, places, use=use)


def unfold_days(table: Table, records: Records, unit: str) -> None:
    """The last day always gets a record, so that a row of blanks still lists its part."""
    *others, last = records.day_places
    wanted = set(others)
    cells = [(index, p) for index, row in enumerate(records.rows) for p in (*filter(wanted.__contains__, row), last)]
    unfold(table, records, cells, records.headings, ("day", "quantity"))
    rows = zip(records.numbers, records.rows, strict=True)
    table.blanks = {cell_name(number, last) for number, row in rows if last not in row}
    table.day_headings = [records.headings[place] for place in records.day_places]
    raw = table.columns["quantity"]
    raw.values = [0.0 if value is None or value in ("-", "–", "—") else value for value in raw.values]
    raw.use.unit_question = unit_question(table, table.sheet.column("quantity"), raw.heading)
    (raw.unit_text,) = chosen = table.diagnostics.saved(raw.use.unit_question) or (unit,)
    if (units := records.units.get("quantity")) is not None and chosen == (unit,):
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
    records = _records(table, grid, index, {**header.cells, **grid.rows[index]}, places, list(priced), header.index)
    for place in records.headings.keys() & set(records.unread):
        if likely := nearest(heading := records.heading(place), trucks, likeness=_MISSPELT):
            message = f"the truck {quote(heading)} is not on the Trucks sheet. Did you mean {quote(likely)}?"
            table.problem(f"{message} Correct it, or add it there.", records.heading_cell(place))
        records.reasons[place] = "the Trucks sheet has no such truck"
    for number, row in zip(records.numbers, records.rows, strict=True):
        if not any(_is_price(row.get(place)) for place in priced):
            message = "this lane has no price for any truck. Enter one, or delete the row to give it every truck."
            table.problem(message, cell_name(number, places["lane"]))
    _unfold_filled(table, records, dict(priced), ("truck", "cost"))
    remarked = {p: records.heading(p) for p in priced if fold(records.heading(p)) != fold(priced[p])}
    table.columns["cost"].unit_text = _shared_unit(table, remarked, len(priced))
    columns = listed(map(column_letters, priced))
    table.note(f"the prices under {columns} were read as one column a truck. A lane has only the trucks with a price.")
    return True


def _records(
    table: Table, grid: Grid, index: int, headings: Cells, places: dict[str, int], across: list[int], top: int
) -> Records:
    """Returns the records under the header, which reaches from the row at `top` to that at `index`."""
    # Released answers about a rate card have keys without a signature.
    table.open_account(signature(fold(cell_text(headings.get(place))) for place in headings.keys() - set(across)))
    table.signature = ""
    table.leave_out(grid.numbers[:top], "titles above the headings")
    records = Records(table, grid.numbers[index], headings, places, across)
    records.select(grid.numbers[index + 1 :], grid.rows[index + 1 :])
    return records


def _unfold_filled(table: Table, records: Records, across: dict[int, Value], names: tuple[str, str]) -> None:
    account_for_columns(table, records)
    cells = [(index, place) for index, row in enumerate(records.rows) for place in across if _is_price(row.get(place))]
    unfold(table, records, cells, across, names)
    for name in records.places:
        match = match_heading(table.columns[name].heading, name)
        table.columns[name].unit_text = match.unit_text if match else ""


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


def _shared_unit(table: Table, remarked: dict[int, str], columns: int) -> str:
    """The unit in headings such as 'Trailer (EUR)', which must be the same in all."""
    units = {unit_text(heading[heading.replace("[", "(").rfind("(") :]) for heading in remarked.values()}
    if len(units) > 1 or 0 < len(remarked) < columns:
        table.problem("the trucks' headings name different units. Give all prices in one, and head them alike.")
    return min(units, default="")

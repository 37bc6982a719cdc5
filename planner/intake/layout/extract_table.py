"""Cuts the table out of a sheet as people lay it out: titles, units, merges, totals, notes, one column a day."""

from __future__ import annotations

from bisect import bisect_left, bisect_right

from planner.intake.base.grid import Cells, Grid, cell_name, column_letters
from planner.intake.columns.raw_table import RawColumn, Table
from planner.intake.layout.day_columns import find_day_places, unfold_days
from planner.intake.layout.filter_rows import Records
from planner.intake.layout.header_row import Header, find_header
from planner.intake.layout.match_columns import place_columns
from planner.intake.notation.dates import parse_weekdays
from planner.intake.notation.normalise import cell_text, fold, quote, words
from planner.intake.notation.synonyms import SETTING_BY_NAME, UNIT_WORDS
from planner.intake.notation.units import parse_unit
from planner.model.schema import LOADS, SETTINGS
from planner.model.text import listed


def fill_table(table: Table, grid: Grid) -> None:
    merged = _fill_merges(grid)
    header = _settings_without_header(grid) if table.sheet is SETTINGS else None
    header = header or find_header(table.sheet, grid)
    if header is None or (len(grid.rows) == 1 and not header.candidates and len(header.cells) == 1):
        return
    if header.is_a_record(table.sheet):
        required = listed(column.name for column in table.sheet.columns if column.required)
        cell = cell_name(grid.numbers[header.index], min(header.cells))
        table.problem(f"the table has no header row. Add one above it, naming the columns {required}.", cell)
        table.size = len(grid.rows) - header.index
    else:
        _fill_under_header(table, grid, header, merged)


def _fill_under_header(table: Table, grid: Grid, header: Header, merged: set[tuple[int, int]]) -> None:
    units = _units_row(grid, header)
    first = header.index + 1 + bool(units)
    header_number = grid.numbers[max(header.index, 0)]
    placements = place_columns(table, header, header_number, units)
    day_places = find_day_places(table, header, header_number, placements) if header.is_wide(table.sheet) else []

    records = Records(table, header.cells, {name: p.place for name, p in placements.items()}, day_places)
    records.select(grid.numbers[first:], grid.rows[first:])
    if table.sheet is SETTINGS:
        _gather_days_off(records)
    _check_overflow(table, grid, header, records)
    _check_unit_columns(table, header, header_number, records)
    _note_what_is_ignored(table, header, records)
    if day_places:
        unfold_days(table, header, header_number, placements, records)
        return
    table.size = len(records.rows)
    for name, (place, heading, unit_text) in placements.items():
        table.columns[name] = _column(records, place, heading, unit_text, cell_name(header_number, place))
    _check_merged_figures(table, merged)
    _offer_to_fill_down(table)
    if table.sheet is LOADS:
        for place in header.cells.keys() - records.places.values():
            if header.cells[place] == "date":
                table.columns["date"] = _column(records, place, "date")


def _column(records: Records, place: int, heading: str, unit_text: str = "", cell: str | None = None) -> RawColumn:
    values = [row.get(place) for row in records.rows]
    return RawColumn(heading, values, records.numbers, [place] * len(values), unit_text, cell)


def _fill_merges(grid: Grid) -> set[tuple[int, int]]:
    """Repeats a merged cell down its rows, and returns the cells so filled."""
    filled = set()
    reach: dict[int, int] = {}
    for top, left, bottom, _ in sorted(grid.merges):
        start = bisect_left(grid.numbers, top)
        if grid.numbers[start : start + 1] != [top] or left not in grid.rows[start] or top <= reach.get(left, 0):
            continue
        reach[left] = bottom
        for index in range(start + 1, bisect_right(grid.numbers, bottom)):
            if left not in grid.rows[index]:
                grid.rows[index] = {**grid.rows[index], left: grid.rows[start][left]}
                filled.add((grid.numbers[index], left))
    return filled


def _settings_without_header(grid: Grid) -> Header | None:
    header = find_header(SETTINGS, grid)
    if header is None or len(header.candidates) == 2:
        return None
    for index, row in enumerate(grid.rows):
        place = min(row)
        if (
            fold(cell_text(row[place])) in SETTING_BY_NAME
            and fold(cell_text(row.get(place + 1))) not in SETTING_BY_NAME
        ):
            return Header(index - 1, {place: "setting", place + 1: "value"}, {"setting": [place], "value": [place + 1]})
    return None


def _units_row(grid: Grid, header: Header) -> dict[int, str]:
    """The row under the header, where it holds units and nothing else."""
    below = grid.rows[header.index + 1] if header.index + 1 < len(grid.rows) else {}
    texts = {place: cell_text(value) for place, value in below.items() if value != header.cells.get(place)}
    units = [None if text[:1].isdigit() else parse_unit(text) for text in texts.values()]
    key_places = [places[0] for name, places in header.candidates.items() if name in ("part", "truck", "setting")]
    names_a_record = any(fold(texts.get(place, "")) for place in key_places)
    return texts if units and None not in units and key_places and not names_a_record else {}


def _gather_days_off(records: Records) -> None:
    """Joins weekdays that stand in neighbouring cells, as `days_off,Sat,Sun` does in a CSV file."""
    place = records.places.get("value")
    for index, row in enumerate(records.rows):
        run: Cells = {}
        while place is not None and isinstance(text := row.get(place + len(run)), str) and parse_weekdays(text):
            run[place + len(run)] = text
        if place is not None and len(run) > 1:
            others = {key: value for key, value in row.items() if key not in run}
            records.rows[index] = {**others, place: ", ".join(map(str, run.values()))}


def _check_overflow(table: Table, grid: Grid, header: Header, records: Records) -> None:
    """In a text file, a row longer than its header has been cut at a separator inside a value."""
    if not grid.widths or header.index < 0:
        return
    width = grid.widths[header.index]
    ends_in_figure = any(c.is_figure and records.places.get(c.name) == width - 1 for c in table.sheet.columns)
    widths = dict(zip(grid.numbers, grid.widths, strict=True)) if max(grid.widths) > width else {}
    for number, row in zip(records.numbers, records.rows, strict=True) if widths else ():
        extra = cell_text(row.get(width))
        is_note = ends_in_figure and not extra[:1].isdigit()
        if extra and not is_note and table.diagnostics.has_room(table.title, "long rows"):
            message = (
                f"the row has more values than the header has columns, from {quote(extra)} on. If a value holds the "
                "separator, as 1,5 may, put it in quotation marks; otherwise give this column a heading."
            )
            table.problem(message, cell_name(number, width))


def _check_unit_columns(table: Table, header: Header, number: int, records: Records) -> None:
    """To ignore a column that says g or L beside each figure would be to misread the figures."""
    if not any(column.measure in ("weight", "volume") for column in table.sheet.columns):
        return
    for place in header.cells.keys() - records.places.values():
        if UNIT_WORDS.isdisjoint(words(cell_text(header.cells[place]))):
            continue
        units = {text: parse_unit(text) for text in {cell_text(row[place]) for row in records.rows if place in row}}
        others = sorted(text for text, unit in units.items() if unit and unit.factor != 1 and unit.measure != "length")
        if others and all(unit and unit.measure for unit in units.values()):
            message = (
                f"{quote(header.cells[place])} gives units such as {quote(others[0])}, and a column of units is not "
                "read. Put the unit in the figure's heading or cell, as in 'Weight (g)', and delete this column."
            )
            table.problem(message, cell_name(number, place))


def _note_what_is_ignored(table: Table, header: Header, records: Records) -> None:
    if table.sheet is LOADS:  # its other columns are derived
        return
    unused = sorted(set(header.cells).union(*records.rows) - {*records.places.values(), *records.day_places})
    names = [quote(header.cells[p]) if p in header.cells else f"{column_letters(p)} (no heading)" for p in unused]
    if names:
        table.note(f"ignored the column{'s' if len(names) > 1 else ''} {listed(names, 40)}.")


def _check_merged_figures(table: Table, merged: set[tuple[int, int]]) -> None:
    for name, raw in table.columns.items() if merged else ():
        column = table.sheet.column(name)
        indexes = [index for index, row in enumerate(raw.rows) if (row, raw.places[index]) in merged]
        if indexes and (not column.is_figure or column.measure != "count" or name == "pack_size"):
            table.note(f"{raw.heading} is merged down several rows, and was read for each of them.")
            continue
        for index in indexes:
            message = f"{raw.heading} {quote(raw.values[index])} is merged over several rows, and may be meant for"
            table.flag(name, index, f"{message} each or for all together. Unmerge it, and give each row its figure.")


def _offer_to_fill_down(table: Table) -> None:
    """A name that was merged leaves blanks below it when the sheet is saved as text, or unmerged."""
    raw = table.columns.get("supplier")
    if raw is None or "trip" in table.columns or None not in raw.values or raw.values[0] is None:
        return
    prompt = f"Some rows of {table.label} have no supplier. Do they belong to the supplier above them?"
    if table.diagnostics.ask(f"fill:{table.label}", prompt, ("Yes, use the supplier above",)):
        for index, value in enumerate(raw.values):
            raw.values[index] = raw.values[index - 1] if value is None else value
        table.note("rows with no supplier were given the one above, as you chose.")

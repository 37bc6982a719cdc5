"""Cuts the table out of a sheet as people lay it out: titles, units, merges, totals, notes, one column a day."""

from __future__ import annotations

from bisect import bisect_left, bisect_right

from planner.intake.apply.cross_tables import unfold_days
from planner.intake.apply.day_ranges import check_durations, choose_day_columns
from planner.intake.apply.parts_across import one_row_a_part, parts_across, restore_cells
from planner.intake.decide.accounts import NOT_USED, WAIVED, rows_named
from planner.intake.decide.grid import Cells, Grid, Value, cell_name
from planner.intake.detect.banners import banner_units
from planner.intake.detect.column_uses import account_for_columns
from planner.intake.detect.columns import ColumnRoles, Placement
from planner.intake.detect.day_columns import find_day_places
from planner.intake.detect.day_headings import title_of_days
from planner.intake.detect.flat_sheet import flat_header, keep_own_rows
from planner.intake.detect.header import Header, find_header
from planner.intake.detect.rows.groups import fill_down, with_group_column
from planner.intake.detect.rows.kinds import settle_row_kinds, settle_statuses
from planner.intake.detect.rows.records import Records
from planner.intake.detect.spare_quantities import settle_spare_quantities
from planner.intake.detect.unit_columns import read_unit_columns, with_unit
from planner.intake.notation.dates import parse_weekdays
from planner.intake.notation.names import SETTING_BY_NAME
from planner.intake.notation.normalise import cell_text, fold, quote
from planner.intake.notation.periods import length_named
from planner.intake.notation.units import basis_in, calendar_days_remedy, counts_parts, parse_unit
from planner.intake.notation.vocabulary import terms
from planner.intake.table import QUANTITIES_BY_DAY, Table
from planner.model.schema import BOOKED, LOADS, NO_PICKUP, PARTS, RATES, SETTINGS, STACKS, SUPPLIERS, TRUCKS
from planner.model.text import listed

Filled = set[tuple[int, int]]  # cells, by row and column


def fill_table(table: Table, grid: Grid, *, is_flat: bool = False) -> None:
    """A sheet that `is_flat` holds both Parts and Suppliers."""
    merged = _fill_merges(grid)
    header = _settings_without_header(grid) if table.sheet is SETTINGS else None
    header = header or find_header(PARTS if is_flat else table.sheet, grid)
    if header is None or (len(grid.rows) == 1 and not header.candidates and len(header.cells) == 1):
        return
    table.open_account(header.signature)
    for remark in grid.remarks:
        table.note(remark)
    if header.is_a_record(table.sheet):
        required = listed(column.name for column in table.sheet.columns if column.required)
        cell = cell_name(grid.numbers[header.index], min(header.cells))
        table.problem(f"the table has no header row. Add one above it, naming the columns {required}.", cell)
        table.size = len(grid.rows) - header.index
    else:
        header = (is_flat and flat_header(table, grid)) or header
        if parts := parts_across(table, header, grid):
            _fill_under_header(table, *one_row_a_part(table, header, grid, parts), merged)
            restore_cells(table, parts, grid.numbers[header.index])
        else:
            _fill_under_header(table, *with_group_column(table, header, grid), merged)


def _fill_under_header(table: Table, header: Header, grid: Grid, merged: Filled) -> None:
    units = _units_row(grid, header)
    first, above = header.index + header.depth + 1 + bool(units), grid.rows[: max(header.index, 0)]
    header_number = grid.numbers[max(header.index, 0)]
    roles = ColumnRoles(table, header, header_number, grid.rows[first:])
    placements = roles.placements(units)
    barred = {place for place, answer in roles.answers.items() if answer == NOT_USED}
    day_places = find_day_places(table, header, grid, {*roles.places.values(), *barred})
    records = Records(table, header_number, dict(header.cells), roles.places, day_places)
    records.barred = barred | header.others
    records.reasons = dict.fromkeys(header.others, WAIVED)
    records.select(grid.numbers[first:], grid.rows[first:], above)
    said_above, banner_rows = banner_units(table, grid, header, placements, records.footnotes)
    if "km" in placements and not basis_in(table.sheet.column("km"), placements["km"].heading):
        said = " ".join(cell_text(value) for row in (*above, *records.footnotes.values()) for value in row.values())
        said_above["km"] = basis_in(table.sheet.column("km"), said)
    titles = set(grid.numbers[: len(above)]) - banner_rows - {grid.numbers[index] for index in header.rows_above}
    table.leave_out(titles, "titles above the headings")
    _check_overflow(table, grid, header, records)
    _arrange_rows(table, header, records, above)
    if hidden := grid.hidden.intersection(records.numbers):
        table.note(f"hidden or filtered rows were read like the others: {rows_named(hidden)}.")
    if table.sheet not in (SETTINGS, STACKS):
        read_unit_columns(table, records)
    has_quantities = "part" in placements and (day_places or {"day", "quantity"} <= placements.keys())
    if table.sheet.name in QUANTITIES_BY_DAY and has_quantities:
        table.title_of_days = title_of_days(above, grid.reference_date)
        running = settle_row_kinds(table, records, grid.hidden)
        said_above["quantity"] = f"{said_above.get('quantity', '')} {running}".strip()
        settle_spare_quantities(table, records)
    elif table.sheet in (SUPPLIERS, TRUCKS, BOOKED, NO_PICKUP, RATES) and not header.others:
        settle_statuses(table, records, grid.hidden)
    account_for_columns(table, records, roles)
    if day_places:
        unit = f"{units.get(day_places[0], '')} {said_above.get('quantity', '')}".strip()
        unfold_days(table, records, unit)
    else:
        _fill_columns(table, records, placements, said_above)
        _check_merged_figures(table, merged)
        choose_day_columns(table)
    if table.sheet is NO_PICKUP:
        check_durations(table)


def _arrange_rows(table: Table, header: Header, records: Records, above: list[Cells]) -> None:
    if table.sheet is SETTINGS:
        _gather_values(records)
    if header.others and table.sheet in (PARTS, SUPPLIERS):
        keep_own_rows(table, records)
    fill_down(table, records, [*above, header.cells])


def _fill_columns(table: Table, records: Records, placements: dict[str, Placement], said_above: dict[str, str]) -> None:
    table.size = len(records.rows)
    by_week = "week" if "quantity" in placements and terms.weekly.is_in(placements["quantity"].heading) else ""
    for name, (place, heading, unit_text, is_unit_chosen) in placements.items():
        raw = table.columns[name] = records.column(place, heading)
        added = "" if is_unit_chosen else said_above.get(name, "")
        both = f"{unit_text} {added}".strip()
        raw.unit_text = both if parse_unit(both) or not added else added
        remark = "" if fold(heading).startswith("day") else unit_text  # "Day (of month)" is still a day
        if name == "day" and (length := length_named(heading) or length_named(remark) or by_week):
            raw.values = [_in_a_column_of(length, value) for value in raw.values]
        if name == "quantity" and by_week and terms.weekly.is_all_of(unit_text):
            raw.unit_text = added
        if (units := records.units.get(name)) is not None and not is_unit_chosen:
            raw.units, raw.units_heading = records.column(units).values, records.heading(units)
            if not counts_parts(table.sheet.column(name)):
                raw.values = list(map(with_unit, raw.values, raw.units))
    for place in records.unread if table.sheet in (PARTS, SUPPLIERS, LOADS) else ():
        if table.sheet is LOADS and records.heading(place) == "date":
            table.columns["date"] = records.column(place)
        elif table.sheet is not LOADS and records.heading(place):
            table.unread[records.heading(place)] = records.column(place)


def _in_a_column_of(length: str, value: Value | None) -> Value | None:
    """A number or a date under a heading such as Week is a week's."""
    return value if value is None or cell_text(value)[0].isalpha() else f"{length} {cell_text(value)}"


def _fill_merges(grid: Grid) -> Filled:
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
    below = grid.rows[index] if (index := header.index + header.depth + 1) < len(grid.rows) else {}
    texts = {place: cell_text(value) for place, value in below.items() if value != header.cells.get(place)}
    units = [None if text[:1].isdigit() else parse_unit(text) for text in texts.values()]
    key_places = [places[0] for name, places in header.candidates.items() if name in ("part", "truck", "setting")]
    names_a_record = any(fold(texts.get(place, "")) for place in key_places)
    return texts if units and None not in units and key_places and not names_a_record else {}


def _gather_values(records: Records) -> None:
    """Joins a value that goes on in the next cells, as in `days_off,Sat,Sun` or `lead_time,2,weeks`."""
    place = records.places.get("value")
    for index, row in enumerate(records.rows):
        run: Cells = {}
        while place is not None and isinstance(text := row.get(place + len(run)), str) and parse_weekdays(text):
            run[place + len(run)] = text
        if place is not None and SETTING_BY_NAME.get(fold(cell_text(row.get(place - 1)))) == "lead_time":
            unit = cell_text(row.get(place + 1))
            if len(unit.split()) <= 2 and calendar_days_remedy(unit, has_days_off=True):
                records.change(index, place, f"{cell_text(row.get(place))} {unit}")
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


def _check_merged_figures(table: Table, merged: Filled) -> None:
    for name, raw in table.columns.items() if merged else ():
        column = table.sheet.column(name)
        indexes = [index for index, row in enumerate(raw.rows) if (row, raw.places[index]) in merged]
        if indexes and (not column.is_figure or column.measure != "count" or name == "pack_size"):
            table.note(f"{raw.heading} is merged down several rows, and was read for each of them.")
            continue
        for index in indexes:
            message = f"{raw.heading} {quote(raw.values[index])} is merged over several rows. It could be for"
            table.flag(name, index, f"{message} each or for all together. Unmerge it, and give each row its figure.")

"""Sheets laid out with the days down the rows and one column a part."""

from __future__ import annotations

from dataclasses import replace

from planner.intake.decide.grid import Cells, Grid, check_row_count, column_letters
from planner.intake.detect.header import Header
from planner.intake.detect.rows.outline import is_total
from planner.intake.notation.normalise import cell_text, plain
from planner.intake.notation.periods import is_day_or_period
from planner.intake.notation.units import Unit, parse_unit
from planner.intake.table import Table


def parts_across(table: Table, header: Header, grid: Grid) -> Cells:
    """The headings that are parts, if the sheet is laid out so. Those that Parts lacks are reported later."""
    if table.sheet.name not in ("Demand", "In transit") or header.candidates.keys() != {"day"}:
        return {}
    known, headings = table.diagnostics.known_names, grid.rows[header.index]
    listed = {place for place, heading in headings.items() if plain(cell_text(heading)) in known}
    if not listed or len(header.candidates["day"]) > 1:
        return {}
    parts = {
        place: heading
        for place, heading in sorted(headings.items())
        if place in listed or (place > header.candidates["day"][0] and _looks_like_a_part(cell_text(heading)))
    }
    above = (row.get(place) for row in grid.rows[: header.index] for place in parts)
    has_own_units = any(isinstance(text, str) and parse_unit(text) not in (None, Unit()) for text in above)
    return {} if has_own_units or len(set(parts.values())) < len(parts) else parts


def _looks_like_a_part(heading: str) -> bool:
    return any(map(str.isdigit, heading)) and not is_total(heading)


def one_row_a_part(table: Table, header: Header, grid: Grid, parts: Cells) -> tuple[Header, Grid]:
    """The table as a list, with the quantities in the first part's column."""
    first, day, quantity = header.index + 1, header.candidates["day"][0], min(parts)
    sums = {p for p, heading in grid.rows[header.index].items() if is_total(cell_text(heading))} - parts.keys()
    check_row_count(table.label, (len(grid.rows) - first) * len(parts))
    part = 1 + max(max(row) for row in grid.rows)
    listed, totals = replace(grid, numbers=grid.numbers[:first], rows=grid.rows[:first], widths=[], cell_count=0), []

    def rest(row: Cells) -> Cells:
        return {place: value for place, value in row.items() if place not in parts and place not in sums}

    for number, row in zip(grid.numbers[first:], grid.rows[first:], strict=True):
        if is_total(cell_text(row.get(day))):
            totals.append(number)
        elif parts.keys().isdisjoint(row) and not is_day_or_period(row.get(day)):
            listed.add(number, row)
        else:
            others = rest(row)
            for place, name in parts.items():
                figure = row.get(place, "-")
                listed.add(number, {**others, part: name, quantity: 0.0 if figure in ("-", "–", "—") else figure})
    span = f"{column_letters(quantity)} to {column_letters(max(parts))}"
    table.note(f"columns {span} were read as one column a part, and their blanks as 0.")
    table.leave_out(totals, "totals")
    cells = rest(grid.rows[header.index]) | {part: "part", quantity: "quantity"}
    return Header(header.index, cells, {"day": [day], "part": [part], "quantity": [quantity]}), listed


def restore_cells(table: Table, parts: Cells, header_number: int) -> None:
    """So that a problem names the cell where the user finds it."""
    place_of = {name: place for place, name in parts.items()}
    places = [place_of.get(name or "", min(parts)) for name in table.values("part")]
    table.columns["quantity"].places = table.columns["part"].places = places
    table.columns["part"].rows = [header_number] * table.size
    span = f"{column_letters(min(parts))} to {column_letters(max(parts))}"
    for name, heading in ("part", "The parts' headings"), ("quantity", "One column a part"):
        use = table.columns[name].use
        use.heading, use.letters, use.role_question, use.unit_question = heading, span, None, None

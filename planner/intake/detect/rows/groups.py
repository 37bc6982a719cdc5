"""Tables in groups, where a name stands once for the rows below it: pivot tables, outlines and printed lists."""

from __future__ import annotations

import math
import re
from dataclasses import replace

from planner.intake.decide.grid import Cells, Grid, Value
from planner.intake.decide.questions import Evidence
from planner.intake.detect.header import Header, match_heading
from planner.intake.detect.rows.outline import is_total
from planner.intake.detect.rows.records import Records
from planner.intake.detect.rows.subtotals import rough
from planner.intake.notation.normalise import cell_text, plain, quote
from planner.intake.notation.periods import is_day_or_period
from planner.intake.notation.vocabulary import terms
from planner.intake.table import Table

_DITTO = ('"', "''", "〃", "„", "”")
_YES, _NO = "Yes, use the one above", "No, I will fill them in"


def with_group_column(table: Table, header: Header, grid: Grid) -> tuple[Header, Grid]:
    """Where a column is missing because rows that head the groups stand for it, the table with that column."""
    missing = [column.name for column in header.missing(table.sheet) if column.name in ("supplier", "part", "day")]
    first = header.index + header.depth + 1
    if len(missing) != 1 or first >= len(grid.rows):
        return header, grid
    (name,), inner = missing, header.candidates.get("part", [-1])[0]
    if name == "day":  # a pivot table lists each part's dates under it, in the same column
        labels = {i: row[inner] for i, row in enumerate(grid.rows) if i >= first and inner in row}
        heads = {i: label for i, label in labels.items() if not _is_date(label) and not is_total(cell_text(label))}
        heads = heads if first in heads and first + 1 in labels.keys() - heads.keys() else {}
    else:
        heads = _labelled_heads(name, grid.rows) or _bare_heads(name, header, grid.rows, first)
    if not heads or min(heads) > first:
        return header, grid
    place = 1 + max(max(row) for row in grid.rows)
    grouped = replace(grid, numbers=grid.numbers[:first], rows=grid.rows[:first], widths=[])
    head = heads[max(index for index in heads if index <= first)]
    for index, row in enumerate(grid.rows[first:], first):
        head = heads.get(index, head)
        if index not in heads and row != grid.rows[header.index]:
            is_sum = is_total(cell_text(row[min(row)]))
            grouped.add(grid.numbers[index], row if is_sum or len(row) == 1 else {**row, place: head})
    outer = "part" if name == "day" else name
    table.note(f"rows such as {quote(heads[min(heads)])} were read as the {outer} of the rows below them.")
    above = [*header.rows_above, *(index for index in heads if index < first)]
    moved = {inner: "day", place: "part"} if name == "day" else {place: name}
    candidates = header.candidates | {name: [place] for place, name in moved.items()}
    return replace(
        header, cells=header.cells | moved, candidates=candidates, added=set(moved), rows_above=above
    ), grouped


def _is_date(value: Value) -> bool:
    return is_day_or_period(value) and not cell_text(value).isdecimal()


def _labelled_heads(name: str, rows: list[Cells]) -> dict[int, Value]:
    """Rows such as 'Supplier: Alder', in one cell or two."""
    heads: dict[int, Value] = {}
    for index, row in enumerate(rows):
        first, *others = (row[place] for place in sorted(row))
        if isinstance(first, str) and len(others) <= 2:
            label, value = [*re.split(r"\s*:\s*|\s{2,}", first), ""][:2]
            if (value or others) and match_heading(label, name):
                heads[index] = value or others[0]
    return heads


def _bare_heads(name: str, header: Header, rows: list[Cells], first: int) -> dict[int, Value]:
    """Suppliers' names in rows of their own or, in a pivot table, with the sums of the rows below."""
    if name != "supplier":
        return {}
    if len(rows[first]) == 1:
        alone = (index for index in range(first, len(rows) - 1) if len(rows[index]) == 1 < len(rows[index + 1]))
        return {index: rows[index][min(rows[index])] for index in alone}
    label, heads, owed = min(header.cells), {}, 0.0
    for index in range(first, len(rows)) if terms.pivots.is_in(cell_text(header.cells[label])) else ():
        total = sum(rough(value, ".") for place, value in rows[index].items() if place != label)
        if not math.isclose(owed, 0, abs_tol=1e-6):
            owed -= total
        elif total and label in rows[index] and not is_total(cell_text(rows[index][label])):
            heads[index], owed = rows[index][label], total
    return heads if math.isclose(owed, 0, abs_tol=1e-6) else {}


def _is_in_blocks(records: Records, place: int) -> bool:
    """Whether another column has the same label wherever there is a name, and other labels in the rows between."""
    for other in records.unread:
        firsts = {row.get(other) for row in records.rows if place in row}
        rest = {row.get(other) for row in records.rows if place not in row}
        if len(firsts) == 1 and firsts.isdisjoint(rest) and all(isinstance(label, str) for label in firsts | rest):
            return True
    return False


def fill_down(table: Table, records: Records, above: list[Cells]) -> None:
    """Gives rows with no supplier or part the one above: at once where the table is plainly in groups, or if asked."""
    if "trip" in records.places or not records.rows:
        return
    known = table.diagnostics.known_names
    if table.sheet.name == "Parts":  # they are all different, so none repeats another
        known.update(plain(cell_text(part)) for part in records.distinct(records.places.get("part", -1)) - {None})
        return
    first = [records.rows[0].get(records.places.get(name, -1)) for name in ("supplier", "part")]
    known.update(mark for mark in _DITTO if mark in first)
    blanks = (None, *(mark for mark in _DITTO if mark not in known))
    in_groups = records.in_groups or any(
        terms.pivots.is_in(cell_text(value)) for row in above for value in row.values()
    )
    is_by_date = in_groups and records.places.get("day", -1) < records.places.get("part", -1)
    for name in ("supplier", "part", *["day"] * is_by_date):
        place = records.places.get(name, -1)
        if records.rows[0].get(place) in blanks or (names := records.distinct(place)).isdisjoint(blanks):
            continue
        is_certain = in_groups or None not in names or _is_in_blocks(records, place)
        prompt = f"Some rows of {table.label} have no {name}. Do they belong to the {name} above them?"
        evidence = [Evidence(_YES, "since the rows are in groups")] if is_certain else []
        outcomes = {_YES: f"rows with no {name} were given the one above"}
        picked = table.decide(
            f"fill:{name}", "", prompt, (_YES, _NO), evidence=evidence, outcomes=outcomes, likely=[_YES]
        )
        for index, row in enumerate(records.rows) if picked == (_YES,) else ():
            if row.get(place) in blanks:
                records.change(index, place, records.rows[index - 1][place])

"""Units that stand above the headings: 'Per box' over two columns, or a title such as 'Weights in lb'."""

from __future__ import annotations

import re
from collections.abc import Iterator

from planner.intake.base.grid import Grid, cell_name
from planner.intake.columns.raw_table import Table
from planner.intake.layout.header_row import ROWS_SEARCHED, Header, unit_text
from planner.intake.layout.match_columns import Placement
from planner.intake.notation.erp_words import CUMULATIVE, QUANTITIES, UNIT_HEADINGS_OF
from planner.intake.notation.normalise import fold, quote
from planner.intake.notation.units import Unit, counts_parts, is_of_one_part, parse_unit
from planner.model.schema import Column
from planner.model.text import listed

_CLAUSES = re.compile(r"[,;()\[\]]|\s[-–]\s|\.\s|\b(?:and|und|et|y|ve)\b", re.IGNORECASE)
_BEFORE_UNIT = re.compile(r"\b(?:in|en)\s+|:\s*|(?=\b(?:per|pro|je|par|por)\s)", re.IGNORECASE)


def banner_units(table: Table, grid: Grid, header: Header, placements: dict[str, Placement]) -> dict[str, str]:
    """For each column, what the rows above the header add to its unit."""
    figures = {name: p for name, p in placements.items() if table.sheet.column(name).is_figure}
    if header.is_wide(table.sheet):
        figures["quantity"] = Placement(max(header.cells), "the quantities", "")
    ends = {(merge.top, merge.left): merge.right for merge in grid.merges if merge.top <= ROWS_SEARCHED}
    added: dict[str, str] = {}
    for number, row in zip(grid.numbers[: max(header.index, 0)], grid.rows, strict=False):
        for place, text in sorted(row.items()):
            is_title = place <= min(header.cells) or _is_label(row.get(place - 1))
            end = ends.get((number, place)) or min((other for other in row if other > place), default=1 << 20) - 1
            under = figures if is_title else {name: p for name, p in figures.items() if place <= p.place <= end}
            for clause, written, unit in _units_in(text[:300] if isinstance(text, str) else ""):
                fitting = {name: p for name, p in under.items() if _fits(table.sheet.column(name), unit, clause)}
                fitting = {name: p for name, p in fitting.items() if _adds_to(_own_unit(p), unit)}
                is_bounded = not is_title and ((number, place) in ends or len(fitting) == 1)
                if fitting and _is_in_doubt(fitting, unit, clause, is_bounded):
                    fitting = _ask_which(table, fitting, unit, clause, cell_name(number, place))
                for name in fitting:
                    added[name] = f"{added.get(name, '')} {written}".strip()
                if fitting:
                    headings = listed(placement.heading for placement in fitting.values())
                    table.note(f"{quote(clause)} above the headings was applied to {headings}.")
    return added


def _is_label(before: object) -> bool:
    """As in 'Currency: | PLN'."""
    return isinstance(before, str) and (before.endswith(":") or UNIT_HEADINGS_OF["money"].is_all_of(before))


def _units_in(text: str) -> Iterator[tuple[str, str, Unit]]:
    """Each clause that ends in a unit, with that unit as written and as understood."""
    subjects = ""  # of clauses that await their unit, as in "Weight and volume per box"
    for clause in filter(None, map(str.strip, _CLAUSES.split(text))):
        if CUMULATIVE.is_in(clause):
            yield clause, "cumulative", Unit(cumulative=True)
        for start in (0, *(match.end() for match in _BEFORE_UNIT.finditer(clause))):
            written = clause[start:].rstrip(". ")
            unit = parse_unit(written) if not written.isdecimal() or written == "000" else None  # plant 1000
            is_clear = start > 0 or len(written) > 1 and fold(written) not in ("to", "mt", "try")
            if unit and is_clear and (unit.measure or unit.holder or unit.factor != 1):
                yield subjects + clause, written, unit._replace(cumulative=False)
                subjects = ""
                break
        else:
            subjects += f"{clause}, " if _subjects(clause) else ""


def _subjects(clause: str) -> set[str]:
    """The measures that a clause speaks of."""
    return {measure for measure, names in {**UNIT_HEADINGS_OF, "count": QUANTITIES}.items() if names.is_in(clause)}


def _own_unit(placement: Placement) -> Unit:
    return parse_unit(placement.unit_text or unit_text(placement.heading)) or Unit()


def _fits(column: Column, unit: Unit, clause: str) -> bool:
    subjects = _subjects(clause)
    if unit.cumulative:
        return column.name == "quantity"
    if unit.measure:
        return column.measure == unit.measure and column.name != "co2_kg"
    if subjects and column.measure not in subjects:
        return False
    if unit.per_holder:
        return is_of_one_part(column) and (column.measure != "money" or "money" in subjects)
    return counts_parts(column) or (not unit.holder and column.measure == "money")


def _adds_to(own: Unit, unit: Unit) -> bool:
    """Whether the heading does not say the same already."""
    if unit.measure:
        return (
            (own.measure, own.factor) != (unit.measure, unit.factor)
            or own.currency != unit.currency
            or own.holder != unit.holder != ""
        )
    return not (own.holder if unit.holder else own.cumulative if unit.cumulative else own.factor == unit.factor)


def _is_in_doubt(fitting: dict[str, Placement], unit: Unit, clause: str, is_bounded: bool) -> bool:
    """A heading with a unit of its own contradicts the banner, and 'Boxes' may or may not reach the next column."""
    if unit.measure:
        return unit.measure != "money" and any(_own_unit(placement).measure for placement in fitting.values())
    return not (is_bounded or _subjects(clause) or unit.per_holder)


def _ask_which(table: Table, fitting: dict[str, Placement], unit: Unit, clause: str, cell: str) -> dict[str, Placement]:
    headings = [placement.heading for placement in fitting.values()]
    likely = [p.heading for p in fitting.values() if not (unit.measure and _own_unit(p).measure)]
    picked = table.settle(
        f"banner:{fold(clause)}",
        f"{quote(clause)} above the headings may apply to {listed(headings)}.",
        "To which does it apply?",
        headings,
        "Delete it, and put the unit in each column's own heading.",
        cell,
        likely=likely,
        several=True,
    )
    return {name: placement for name, placement in fitting.items() if placement.heading in (picked or ())}

"""Units around the table: 'Per box' over two columns, or a title or footnote such as 'Weights in lb'."""

from __future__ import annotations

import re
from collections.abc import Iterator

from planner.intake.decide.grid import Cells, Grid, cell_name
from planner.intake.detect.columns import Placement
from planner.intake.detect.header import ROWS_SEARCHED, Header, match_heading, unit_text
from planner.intake.notation.normalise import cell_text, fold, quote, words
from planner.intake.notation.units import Unit, counts_parts, is_bare_unit, is_of_one_part, parse_unit
from planner.intake.notation.vocabulary import MEASURE_WORDS, terms
from planner.intake.table import Table
from planner.model.schema import Column
from planner.model.text import listed

_CLAUSES = re.compile(r"[,;()\[\]]|\s[-–]\s|\.\s|\b(?:and|und|et|y|ve)\b", re.IGNORECASE)
_PERIOD_WORDS = re.compile(
    r"(?i)\b(?:per|pro|par|by|(?:week|month|wöchentlich|woche|monat|hebdo|sema|mens|mois|hafta|aylık)\w*)\b"
)
_BEFORE_UNIT = re.compile(r"\b(?:in|en)\s+|:\s*|(?=\b(?:per|pro|je|par|por)\s)", re.IGNORECASE)


def banner_units(
    table: Table, grid: Grid, header: Header, placements: dict[str, Placement], footnotes: dict[int, Cells]
) -> tuple[dict[str, str], set[int]]:
    """Returns what the titles and footnotes add to each column's unit, and the numbers of the titles that do."""
    figures = {name: p for name, p in placements.items() if table.sheet.column(name).is_figure}
    if header.is_wide(table.sheet):
        figures["quantity"] = Placement(max(header.cells), "the quantities", "")
    ends = {(merge.top, merge.left): merge.right for merge in grid.merges if merge.top <= ROWS_SEARCHED}
    added: dict[str, str] = {}
    used = set()
    for number, row in zip(grid.numbers[: max(header.index, 0)], grid.rows, strict=False):
        for place, value in sorted(row.items()):
            label = _label(cell_text(row.get(place - 1)), is_first=place - 1 <= min(header.cells))
            is_title = place <= min(header.cells) or bool(label)
            text = (f"{label}: {value}" if label else value)[:300] if isinstance(value, str) else ""
            end = ends.get((number, place)) or min((other for other in row if other > place), default=1 << 20) - 1
            under = figures if is_title else {name: p for name, p in figures.items() if place <= p.place <= end}
            if not is_title and terms.longer_than_a_day.is_all_of(text):  # which is then reported as no unit of a rate
                added |= {name: text for name, p in under.items() if name.startswith("daily_") and p.place == place}
            else:
                added |= _settle_rates(table, under, text, cell_name(number, place))
            for clause, written, unit in _units_in(text):
                fitting = _changed_by(table, under, unit, clause)
                is_bounded = not is_title and ((number, place) in ends or len(fitting) == 1)
                if fitting and _is_in_doubt(fitting, unit, clause, is_bounded):
                    fitting = _ask_which(table, fitting, unit, clause, cell_name(number, place))
                for name in fitting:
                    added[name] = f"{added.get(name, '')} {written}".strip()
                if fitting:
                    used.add(number)
                    headings = listed(placement.heading for placement in fitting.values())
                    table.note(f"{quote(clause)} above the headings was applied to {headings}.")
    for number, row in footnotes.items():
        place, text = min(row), " ".join(cell_text(value) for _, value in sorted(row.items()))[:300].lstrip("*# ")
        for clause, written, unit in _units_in(text):
            is_plain = unit._replace(measure=None, currency="") == Unit()
            is_meant = _subjects(clause) or is_bare_unit(clause) or is_bare_unit(text)
            if is_meant and not is_plain and (fitting := _changed_by(table, figures, unit, clause)):
                for name in _ask_which(table, fitting, unit, clause, cell_name(number, place), "under the table"):
                    added[name] = f"{added.get(name, '')} {written}".strip()
    return added, used


def _settle_rates(table: Table, figures: dict[str, Placement], title: str, cell: str) -> dict[str, str]:
    """'Weekly output' may be what the rates are, or only how often the list is made. Returns units to be reported."""
    name = next((name for name in figures if name.startswith("daily_")), None)
    length = "week" if terms.weekly.is_in(title) else "month" if terms.monthly.is_in(title) else None
    if name is None or length is None:
        return {}
    heading, subject = figures[name].heading, _PERIOD_WORDS.sub("", title)
    match = match_heading(subject, name)
    is_loosely = not fold(subject) or any(match_heading(word, name) for word in words(subject))
    if not (match or (is_loosely and not terms.daily.is_in(f"{heading} {figures[name].unit_text}"))):
        return {}
    options = (f"A {length}'s", "A day's")
    picked = table.decide(
        f"rates:{name}:{length}",
        f"{quote(title)} above the headings may mean that {heading} is for a {length}.",
        "Which period is it for?",
        options,
        "Give the figures for one day, and delete the title.",
        cell,
        likely=[options[terms.daily.is_in(heading)]],
    )
    if picked == options[:1] and length == "week":
        table.weekly_rates.add(name)
    return {name: "per month"} if picked == options[:1] and length == "month" else {}


def _changed_by(table: Table, figures: dict[str, Placement], unit: Unit, clause: str) -> dict[str, Placement]:
    return {
        name: placement
        for name, placement in figures.items()
        if _fits(table.sheet.column(name), unit, clause) and _adds_to(_own_unit(placement), unit)
    }


def _label(before: str, *, is_first: bool) -> str:
    """The cell before another, if it labels that one as in 'Currency: | PLN'."""
    is_label = before.endswith(":") or MEASURE_WORDS["money"].is_all_of(before)
    return before.rstrip(":") if is_label or (is_first and _names_something_else(before)) else ""


def _names_something_else(label: str) -> bool:
    """What follows 'Author:' or 'Site:' is no unit, though it be TL or PAL."""
    return terms.captions.is_all_of("".join(words(label)[-1:])) and not (
        _subjects(label) or terms.unit_headings.is_in(label)
    )


def _units_in(text: str) -> Iterator[tuple[str, str, Unit]]:
    """Each clause that ends in a unit, with that unit as written and as understood."""
    subjects = ""  # of clauses that await their unit, as in "Weight and volume per box"
    for clause in filter(None, map(str.strip, _CLAUSES.split(text))):
        if terms.cumulative.is_in(clause):
            yield clause, "cumulative", Unit(cumulative=True)
        for start in (0, *(match.end() for match in _BEFORE_UNIT.finditer(clause))):
            written = clause[start:].rstrip(". ")
            unit = parse_unit(written) if not written.isdecimal() or written == "000" else None  # plant 1000
            if start:
                is_clear = not (clause[:start].rstrip().endswith(":") and _names_something_else(clause[:start]))
            else:
                is_clear = len(written) > 1 and fold(written) not in ("to", "mt", "try", "case")
            if unit and is_clear and (unit.measure or unit.holder or unit.factor != 1 or unit.lot > 1):
                yield subjects + clause, written, unit._replace(cumulative=False)
                subjects = ""
                break
        else:
            subjects += f"{clause}, " if _subjects(clause) else ""


def _subjects(clause: str) -> set[str]:
    """The measures that a clause speaks of."""
    return {measure for measure, names in {**MEASURE_WORDS, "count": terms.quantities}.items() if names.is_in(clause)}


def _own_unit(placement: Placement) -> Unit:
    return parse_unit(placement.unit_text or unit_text(placement.heading)) or Unit()


def _fits(column: Column, unit: Unit, clause: str) -> bool:
    subjects = _subjects(clause) - ({"count"} if unit.lot > 1 else set())  # the pcs of "per 100 pcs"
    if unit.cumulative:
        return column.name == "quantity"
    if unit.lot > 1 and not is_of_one_part(column):
        return False
    if unit.measure:
        return column.measure == unit.measure and column.name != "co2_kg"
    if subjects and column.measure not in subjects:
        return False
    if unit.per_holder or unit.lot > 1:
        return is_of_one_part(column) and (column.measure != "money" or "money" in subjects)
    return counts_parts(column) or (not unit.holder and column.measure == "money")


def _adds_to(own: Unit, unit: Unit) -> bool:
    """Whether the heading does not say the same already."""
    if unit.lot > 1:
        return own.lot != unit.lot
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
        is_of_another = ":" in clause and not (_subjects(clause) or terms.unit_headings.is_in(clause))  # "Shift: T"
        return unit.measure != "money" and (is_of_another or any(_own_unit(p).measure for p in fitting.values()))
    if unit.lot == 1 and len(words(clause)[-1]) <= 2:  # CS and K may be anyone's initials
        return True
    is_per = unit.per_holder or unit.lot > 1
    if is_per and "money" in _subjects(clause):  # a price per box says nothing of the holding cost
        return not is_bounded and any("holding" in name for name in fitting) and "holding" not in fold(clause)
    return not (is_bounded or _subjects(clause) or is_per)


def _ask_which(
    table: Table, fitting: dict[str, Placement], unit: Unit, clause: str, cell: str, where: str = "above the headings"
) -> dict[str, Placement]:
    headings = [placement.heading for placement in fitting.values()]
    likely = [p.heading for p in fitting.values() if not (unit.measure and _own_unit(p).measure)]
    picked = table.decide(
        f"banner:{fold(clause)}",
        f"{quote(clause)} {where} may apply to {listed(headings)}.",
        "To which does it apply?",
        headings,
        "Delete it, and put the unit in each column's own heading.",
        cell,
        likely=likely,
        several=True,
    )
    return {name: placement for name, placement in fitting.items() if placement.heading in (picked or ())}

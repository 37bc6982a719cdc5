"""Columns that give the unit of a figure beside them."""

from __future__ import annotations

from planner.intake.decide.accounts import ASKED, WAIVED
from planner.intake.decide.grid import Dressed, Value
from planner.intake.decide.questions import signature
from planner.intake.detect.date_types import read_date_types
from planner.intake.detect.header import match_heading
from planner.intake.detect.rows.records import Records
from planner.intake.notation.normalise import cell_text, fold, plain, quote, words
from planner.intake.notation.units import Unit, basis_in, calendar_days_remedy, counts_parts, names_a_basis, parse_unit
from planner.intake.notation.vocabulary import MEASURE_WORDS, terms
from planner.intake.table import Table
from planner.model.schema import Measure
from planner.model.text import listed

_QUALIFIERS = {"of", "meas", "measure", "code", "type", "order", "sales", "purchase", "delivery"}
_MOST_UNITS = 40
_LONGEST_UNIT = 20


def read_unit_columns(table: Table, records: Records) -> None:
    """Sets `records.units` for each column that has one, and marks those columns as read."""
    for place in records.unread:
        values = records.distinct(place) - {None}
        if _settle_basis(table, records, place):
            continue
        if not 0 < len(values) <= _MOST_UNITS or not all(
            isinstance(v, str) and len(v) <= _LONGEST_UNIT for v in values
        ):
            continue
        heading, texts = records.heading(place), sorted(map(str, values))
        cell = records.heading_cell(place)
        if read_date_types(table, records, place, texts, cell):
            continue
        if (targets := _targets(table, records, place, texts, cell)) is not None:
            records.consulted[place] = f"Unit of {listed(targets) or 'each part'}"
            records.units |= dict.fromkeys(targets, place)
            if targets:
                table.note(f"{quote(heading or texts[0])} was read as the unit of {listed(targets)}.")


def _settle_basis(table: Table, records: Records, place: int) -> bool:
    """Returns whether the column says that a figure is per km, per week or the like, which cannot be converted."""
    heading, values = records.heading(place), records.distinct(place) - {None}
    before = next((name for name, own in records.places.items() if own == place - 1 and own in records.figures), "")
    name = (
        before
        if before and "cost" not in records.places
        else next((n for n in ("cost", "lead_time") if n in records.places), before)
    )
    if not name or len(values) > _MOST_UNITS:
        return False
    is_headed = terms.bases.is_in(heading) or (name in (before, "lead_time") and terms.unit_headings.is_in(heading))

    def changes(text: str) -> bool:
        if before and terms.per.is_all_of(heading):
            return text != "1" and parse_unit(text) != Unit()
        if name == "lead_time":
            return (is_headed or bool(before)) and bool(calendar_days_remedy(text, has_days_off=True))
        if name == "cost":
            return (is_headed or names_a_basis(text)) and terms.price_bases.is_in(text)
        if name.startswith("daily_"):
            return (is_headed or names_a_basis(text)) and terms.unconvertible.is_in(text) and len(text) > 1
        return not terms.unit_headings.is_in(heading) and names_a_basis(text) and parse_unit(text) != Unit()

    odd = sorted(text for text in map(cell_text, values) if len(text) <= _LONGEST_UNIT and changes(text))
    if not odd:
        return False
    figure = quote(records.heading(records.places[name]))
    basis = {"cost": "for one trip", "lead_time": "in calendar days"}.get(name, "for one unit or day")
    remedy = f"Enter each figure {basis}, and delete that column."
    remedy += " A price per km goes under km_cost." * (name == "cost")
    word, source = heading.lower() if terms.per.is_all_of(heading) else "as", quote(heading or "the next column")
    finding = f"{figure} is given {word} {quote(odd[0])}, according to {source}."
    topic, options = f"basis:{fold(heading)}:{signature(odd)}", [f"Yes, every figure is {basis}"]
    picked = table.decide(
        topic,
        finding,
        f"Is every figure {basis}? If not, correct your file.",
        options,
        remedy,
        records.heading_cell(place),
    )
    records.reasons[place] = WAIVED if picked else ASKED
    return True


def with_unit(value: Value | None, unit: Value | None) -> Value | None:
    """The cell as if its unit had been typed into it."""
    number = value.value if isinstance(value, Dressed) and value.unit in ("", unit) else value
    if unit is not None and isinstance(number, float):
        return Dressed(number, f"{cell_text(number)} {unit}", str(unit))
    return f"{value} {unit}" if unit is not None and isinstance(value, str) and value[-1].isdigit() else value


def _targets(table: Table, records: Records, place: int, texts: list[str], cell: str) -> list[str] | None:
    """The columns whose unit this one gives. None if it is no column of units."""
    heading, units = records.heading(place), list(map(parse_unit, texts))
    measures = {unit.measure if unit else None for unit in units}
    figures = {name: table.sheet.column(name) for name in records.places if table.sheet.column(name).is_figure}
    together = [name for name in records.places if name.endswith("dimensions")]
    if "km" in figures and all(basis_in(figures["km"], text) == text for text in texts):
        return ["km"]
    says_unit = terms.unit_headings.is_in(heading)
    named = next((measure for measure, names in MEASURE_WORDS.items() if names.is_in(heading)), None)
    before = records.heading(place - 1) if place - 1 in records.unread else ""
    follows_a_figure = place - 1 in records.figures
    if measures == {"money"} and (says_unit or follows_a_figure or not heading):
        named = "money"
    if named == "money" and table.sheet.name == "Parts" and terms.prices.is_in(f"{before} {heading}"):
        return None  # that of a price, which is not read
    # "Volume class" may well be L, and "Size" M.
    is_only_the_measure = named and MEASURE_WORDS[named].is_all_of(heading) and not fold(heading).startswith("size")
    if named and (says_unit or (named in measures and (is_only_the_measure or named == "money"))):
        fitting = [name for name, column in figures.items() if column.measure == named and name != "co2_kg"]
        return _nearest(records, place, fitting) if named != "length" else fitting + together
    is_all_units = all(unit and (unit.measure or unit.holder) for unit in units)
    is_terse = not heading or (follows_a_figure and terms.terse_unit_headings.is_all_of(heading))
    if not says_unit and not (is_all_units and is_terse and _may_follow(table, records, place, measures)):
        return None
    fitting = [name for name, column in figures.items() if {column.measure} == measures and name != "co2_kg"]
    if beside := [name for name in fitting if records.places[name] == place - 1]:
        return fitting if measures == {"length"} else beside
    if fitting and any(unit and unit.factor != 1 for unit in units):
        finding = f"{quote(heading)} gives units such as {quote(texts[0])}."
        options = (f"Of {listed(fitting)}", "The parts are counted in them")
        remedy = "Put it right after the figure that it belongs to."
        picked = table.decide(
            f"units:{fold(heading)}", finding, "Whose units are they?", options, remedy, cell, likely=options[:1]
        )
        if picked != options[1:]:
            return fitting
    subject = " ".join(word for word in words(heading) if not terms.unit_headings.is_all_of(word))
    if own := [name for name, column in figures.items() if counts_parts(column) and match_heading(subject, name)]:
        return own  # as in "Stock unit"
    is_of_orders = table.sheet.name == "Parts" and fold(heading).startswith(("order", "oun"))
    is_general = terms.unit_headings.is_all_of(heading) or is_terse or terms.quantities.is_in(subject)
    is_general |= table.sheet.name != "Parts" and _QUALIFIERS.issuperset(words(subject))
    return _counts(table, records, place, units) if is_general and not is_of_orders else None


def _may_follow(table: Table, records: Records, place: int, measures: set[Measure | None]) -> bool:
    """With no heading, 'box' is a unit only beside a count. Elsewhere it tells how a part is packed."""
    counts = [own for name, own in records.places.items() if counts_parts(table.sheet.column(name))]
    return measures != {None} or bool(records.day_places) or place - 1 in counts


def _nearest(records: Records, place: int, names: list[str]) -> list[str]:
    """A column of units serves the figures to its left, back to the last such column. A lone one serves them all."""
    free = [name for name in names if name not in records.units]
    same = [other for other in records.unread if records.headings.get(other) == records.headings.get(place)]
    return [name for name in free if records.places[name] < place or place == max(same)]


def _counts(table: Table, records: Records, place: int, units: list[Unit | None]) -> list[str] | None:
    if "part" not in records.places:
        return None
    counts = [
        c.name for c in table.sheet.columns if counts_parts(c) and (c.name in records.places or c.name == "quantity")
    ]
    if table.sheet.name != "Parts":
        return counts
    # On Parts it is the unit that each part is counted in, whatever that is, unless it is a box with a pack size.
    part = records.places["part"]
    has_packs = "pack_size" in records.places or table.diagnostics.case_has_packs
    is_boxed = has_packs and any(unit and unit.holder for unit in units)
    if not is_boxed:
        table.own_units = {plain(cell_text(row.get(part))): fold(cell_text(row.get(place))) for row in records.rows}
    return counts if is_boxed else []

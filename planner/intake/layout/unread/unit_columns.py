"""Columns that give the unit of a figure beside them, or say whether a date is a day's, a week's or a month's."""

from __future__ import annotations

from planner.intake.base.grid import Dressed, Value, cell_name
from planner.intake.columns.raw_table import Table
from planner.intake.layout.header_row import match_heading
from planner.intake.layout.rows.filter_rows import Records
from planner.intake.notation.erp_words import DATE_TYPES, QUANTITIES, UNIT_HEADINGS, UNIT_HEADINGS_OF
from planner.intake.notation.normalise import cell_text, fold, folded, plain, quote, words
from planner.intake.notation.periods import length_named
from planner.intake.notation.units import Unit, counts_parts, parse_unit
from planner.model.text import listed

_DAY_TYPES = set(folded("d, t, j, day, days, daily, Tag, jour, día, gün, 1"))
_MOST_UNITS = 40
_LONGEST_UNIT = 20


def read_unit_columns(table: Table, records: Records, header_number: int) -> None:
    """Sets `records.units` for each column that has one, and marks those columns as read."""
    for place in records.unread:
        values = records.distinct(place) - {None}
        if not 0 < len(values) <= _MOST_UNITS or not all(
            isinstance(v, str) and len(v) <= _LONGEST_UNIT for v in values
        ):
            continue
        heading, texts = cell_text(records.headings.get(place)), sorted(map(str, values))
        if "day" in records.places and _is_date_type(heading, texts):
            _apply_date_types(records, place)
        elif (targets := _targets(table, records, place, texts, cell_name(header_number, place))) is not None:
            records.consulted.add(place)
            records.units |= dict.fromkeys(targets, place)
            if targets:
                table.note(f"{quote(heading or texts[0])} was read as the unit of {listed(targets)}.")


def with_unit(value: Value | None, unit: Value | None) -> Value | None:
    """The cell as if its unit had been typed into it."""
    number = value.value if isinstance(value, Dressed) and value.unit in ("", unit) else value
    if unit is not None and isinstance(number, float):
        return Dressed(number, f"{cell_text(number)} {unit}", str(unit))
    return f"{value} {unit}" if unit is not None and isinstance(value, str) and value[-1].isdigit() else value


def _is_date_type(heading: str, texts: list[str]) -> bool:
    longer = [text for text in texts if fold(text) not in _DAY_TYPES]
    if not longer or not all(length_named(text) and fold(text) != "s" for text in longer):
        return False
    is_plain = len(longer) < len(texts) or any(len(text) > 1 or fold(text) == "w" for text in longer)
    return is_plain or (DATE_TYPES.is_in(heading) and not UNIT_HEADINGS.is_in(heading))


def _apply_date_types(records: Records, place: int) -> None:
    day, labels = records.places["day"], {text for text in records.distinct(place) if length_named(cell_text(text))}
    for index, row in enumerate(records.rows):
        if row.get(place) in labels and day in row:
            records.rows[index] = {**row, day: f"{row[place]} {cell_text(row[day])}"}
    records.consulted.add(place)


def _targets(table: Table, records: Records, place: int, texts: list[str], cell: str) -> list[str] | None:
    """The columns whose unit this one gives. None if it is no column of units."""
    heading, units = cell_text(records.headings.get(place)), list(map(parse_unit, texts))
    measures = {unit.measure if unit else None for unit in units}
    figures = {name: table.sheet.column(name) for name in records.places if table.sheet.column(name).is_figure}
    together = [name for name in records.places if name.endswith("dimensions")]
    says_unit = UNIT_HEADINGS.is_in(heading)
    named = next((measure for measure, names in UNIT_HEADINGS_OF.items() if names.is_in(heading)), None)
    if measures == {"money"} or (named and (says_unit or named in measures)):
        measure = "money" if measures == {"money"} else named
        fitting = [name for name, column in figures.items() if column.measure == measure and name != "co2_kg"]
        return _nearest(records, place, fitting) if measure != "length" else fitting + together
    is_all_units = all(unit and (unit.measure or unit.holder) for unit in units)
    if not says_unit and not (is_all_units and not heading):
        return None
    fitting = [name for name, column in figures.items() if {column.measure} == measures and name != "co2_kg"]
    if beside := [name for name in fitting if records.places[name] == place - 1]:
        return fitting if measures == {"length"} else beside
    if fitting and any(unit and unit.factor != 1 for unit in units):
        finding = f"{quote(heading)} gives units such as {quote(texts[0])}."
        options = (f"Of {listed(fitting)}", "The parts are counted in them")
        remedy = "Put it right after the figure that it belongs to."
        picked = table.settle(
            f"units:{fold(heading)}", finding, "Whose units are they?", options, remedy, cell, likely=options[:1]
        )
        if picked != options[1:]:
            return fitting
    subject = " ".join(word for word in words(heading) if not UNIT_HEADINGS.is_all_of(word))
    if own := [name for name, column in figures.items() if counts_parts(column) and match_heading(subject, name)]:
        return own  # as in "Stock unit"
    is_of_orders = table.sheet.name == "Parts" and fold(heading).startswith(("order", "oun"))
    is_general = UNIT_HEADINGS.is_all_of(heading) or not heading or QUANTITIES.is_in(subject)
    return _counts(table, records, place, units) if is_general and not is_of_orders else None


def _nearest(records: Records, place: int, names: list[str]) -> list[str]:
    """A column of units serves the figures to its left, back to the last such column. A lone one serves them all."""
    free = [name for name in names if name not in records.units]
    same = [other for other in records.unread if records.headings.get(other) == records.headings.get(place)]
    return [name for name in free if records.places[name] < place or place == max(same)]


def _counts(table: Table, records: Records, place: int, units: list[Unit | None]) -> list[str]:
    if "part" not in records.places:
        return []
    counts = [
        c.name for c in table.sheet.columns if counts_parts(c) and (c.name in records.places or c.name == "quantity")
    ]
    if table.sheet.name != "Parts":
        return counts
    # On Parts it is the unit that each part is counted in, whatever that is, unless it is a box with a pack size.
    part = records.places["part"]
    is_boxed = "pack_size" in records.places and any(unit and unit.holder for unit in units)
    if not is_boxed:
        table.own_units = {plain(cell_text(row.get(part))): fold(cell_text(row.get(place))) for row in records.rows}
    return counts if is_boxed else []

"""Columns of figures that are not read on a sheet by day, and that could be quantities too."""

from __future__ import annotations

from itertools import islice

from planner.intake.decide.accounts import ASKED, WAIVED
from planner.intake.decide.grid import Dressed, Value, column_letters
from planner.intake.decide.questions import IGNORE
from planner.intake.detect.header import match_heading
from planner.intake.detect.rows.outline import is_total
from planner.intake.detect.rows.records import Records
from planner.intake.detect.rows.subtotals import rough, rough_total
from planner.intake.notation.dates import parse_day
from planner.intake.notation.normalise import cell_text, fold, quote, words
from planner.intake.notation.numbers import parse_numeral
from planner.intake.notation.periods import length_named, parse_period
from planner.intake.notation.units import holder_named, parse_unit
from planner.intake.notation.vocabulary import MEASURE_WORDS, is_later, is_past_due, terms
from planner.intake.table import Table
from planner.model.schema import DEMAND, IN_TRANSIT, PARTS
from planner.model.text import amount, counted

_SAMPLE = 200
_AN_ORDER_NUMBER = 1e6
_SUBTRACT = "Subtract it from the quantity"
_PAST_DUE = "Past due"


def settle_spare_quantities(table: Table, records: Records) -> None:
    """Adds records for the figures that count, so that each is still reported under its own row."""
    for place in records.unread:
        heading = records.heading(place)
        if not _could_be_a_quantity(records, place, heading):
            continue
        if is_past_due(heading) and table.sheet is DEMAND and not records.day_places:
            _add_past_due(records, place)
            continue
        if is_later(heading) and records.day_places:  # only the settings tell whether it matters
            records.day_places.append(place)
            continue
        name = quote(heading) if heading else f"column {column_letters(place)}"
        options: tuple[str, ...] = (
            (IGNORE, "Add it to day 1") if records.day_places else (IGNORE, "Add it to the quantity", "Read it instead")
        )
        if terms.arrived.is_in(heading) and not records.day_places and _are_plain(records, place):
            options += (_SUBTRACT,)
        is_added = terms.part_of_the_demand.is_in(heading) or terms.shifts.is_in(heading)
        likely = options[-1] if _is_outstanding(table, heading) and not records.day_places else options[is_added]
        picked = table.decide(
            f"spare:{fold(heading) or place}",
            f"{name} is not read, and could be a quantity.",
            "What should be done with it?",
            options,
            "Delete the column, or add its figures to the quantities.",
            records.heading_cell(place),
            likely=[_SUBTRACT if _SUBTRACT in options and table.sheet is IN_TRANSIT else likely],
        )
        if picked == (_SUBTRACT,):
            _subtract(records, place)
        elif picked and picked != options[:1]:
            _take(records, place, instead=picked == options[2:3])
        else:
            records.reasons[place] = WAIVED if picked else ASKED


def _could_be_a_quantity(records: Records, place: int, heading: str) -> bool:
    values = list(islice((row[place] for row in records.rows if place in row), _SAMPLE))
    if _is_outstanding(records.table, heading) and values and all(map(_is_count, values)):  # 0 is all received
        return not _is_derived(records, place, True)
    if (
        not values
        or 2 * sum(map(_is_count, values)) <= len(values)
        or not any(rough(v, ".") for v in records.distinct(place))
    ):
        return False
    if is_past_due(heading) or is_later(heading):
        return True
    if records.table.sheet is IN_TRANSIT and terms.arrived.is_all_of(heading):
        return True
    if all(rough(value, ".") >= _AN_ORDER_NUMBER for value in values):
        return False
    if not heading:
        return 2 * len(values) > min(len(records.rows), _SAMPLE) and not _is_derived(records, place, True)
    if parse_period(heading, records.table.diagnostics.reference_date) and _has_numbered_days(
        records
    ):  # among which it has no place
        return False
    may_repeat = bool(records.day_places) or terms.restated.is_in(heading)
    return not (_says_otherwise(heading, is_wide=bool(records.day_places)) or _is_derived(records, place, may_repeat))


def _is_outstanding(table: Table, heading: str) -> bool:
    is_a_count = terms.quantities.is_in(heading) or terms.outstanding.is_all_of(heading)
    return table.sheet is IN_TRANSIT and terms.outstanding.is_in(heading) and is_a_count


def _has_numbered_days(records: Records) -> bool:
    days = records.distinct(records.places["day"]) if "day" in records.places else ()
    return bool(days) and all(isinstance(parse_day(day), int) for day in days)


def _is_count(value: Value) -> bool:
    if isinstance(value, str):
        numeral = parse_numeral(value)
        return numeral is not None and not (numeral.unit and parse_unit(numeral.unit) != parse_unit("pcs"))
    return isinstance(value, float) or (
        isinstance(value, Dressed) and isinstance(value.value, float) and not value.unit
    )


def _says_otherwise(heading: str, *, is_wide: bool) -> bool:
    is_measured = any(
        (unit := parse_unit(word)) and unit.measure
        for word in (*words(heading), heading[-1])
        if len(word) > 1 or word in "$€£"
    )
    if is_measured or "%" in heading or "#" in heading or length_named(heading) or (is_wide and is_total(heading)):
        return True
    if terms.cumulative.is_in(heading) or any(match_heading(heading, name) for name in ("pack_size", "safety_stock")):
        return True
    if terms.active.is_all_of(heading) or terms.void.is_all_of(heading):
        return True
    if fold(heading) in terms.number_of_a_shift or holder_named(heading):  # the boxes that the quantity comes to
        return True
    if terms.quantities.is_in(heading):
        return MEASURE_WORDS["money"].is_in(heading) or "per" in words(heading)
    others = terms.not_quantities, terms.references, terms.kinds, terms.sorts, terms.other_figures
    return any(other.is_in(heading) for other in others) or any(match_heading(heading, c.name) for c in PARTS.columns)


def _is_derived(records: Records, place: int, may_repeat: bool) -> bool:
    """Whether it numbers the rows or, if it may, repeats the sum of their quantities."""
    figures = [rough(row.get(place), ".") for row in records.rows[:_SAMPLE]]
    sums = [sum(rough(row.get(other), ".") for other in records.figures) for row in records.rows[:_SAMPLE]]
    return (may_repeat and figures == sums) or (
        len(figures) > 2 and figures[0] <= 2 and figures == [figures[0] + n for n in range(len(figures))]
    )


def _add_past_due(records: Records, place: int) -> None:
    """A list repeats a part's backlog on each of its rows, or has it on the first."""
    names = [records.places[name] for name in ("supplier", "part") if name in records.places]
    firsts = {(*map(row.get, names), row.get(place)): index for index, row in reversed(list(enumerate(records.rows)))}
    for index in sorted(firsts.values()):
        if rough((row := records.rows[index]).get(place), "."):
            records.add(index, {**row, records.places["day"]: _PAST_DUE, records.places["quantity"]: row[place]})
    records.consulted[place] = "Past due quantity, added to day 1"


def _are_plain(records: Records, place: int) -> bool:
    """Returns whether the column and the quantities are numbers with one reading, which can be subtracted at once."""
    cells = (records.distinct(place) | records.distinct(records.places["quantity"])) - {None}
    return all(isinstance(cell, float) or cell_text(cell).isdecimal() for cell in cells)


def _subtract(records: Records, place: int) -> None:
    records.consulted[place], quantity = "Subtracted from the quantity", records.places["quantity"]
    rows = {index: row for index, row in enumerate(records.rows) if quantity in row and rough(row.get(place), ".")}
    for index, row in rows.items():
        records.change(index, quantity, max(rough(row[quantity], ".") - rough(row[place], "."), 0.0))
    total = amount(rough_total(row[place] for row in rows.values()))
    records.table.warn(
        f"subtracted {total} units under {quote(records.heading(place))} in {counted(len(rows), 'row')}."
    )


def _take(records: Records, place: int, *, instead: bool) -> None:
    records.consulted[place] = "Quantity" if instead else "Added to the quantity"
    if records.day_places:
        records.headings[place] = f"{_PAST_DUE}: {records.heading(place)[:40]}"
        records.day_places.insert(0, place)
        return
    quantity = records.places["quantity"]
    if instead:
        kind = f"under {quote(records.heading(quantity))}, and read {quote(records.heading(place))} instead"
        records.table.drop_figures(
            len(records.rows), rough_total(row.get(quantity) for row in records.rows), kind, asked=True
        )
    for index, row in enumerate(records.rows[:]):
        if instead:
            records.rows[index] = {**row, quantity: row.get(place, 0.0)}
        elif place in row:
            records.rows[index] = {quantity: 0.0, **row}
            records.add(index, {**row, quantity: row[place]})

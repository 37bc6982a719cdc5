"""Rows of one part and day that differ in a column that is not read: key figures, plants, shifts and their totals."""

from __future__ import annotations

import datetime as dt
import math
from collections import Counter
from collections.abc import Iterator

from planner.intake.decide.grid import Cells, Value, column_letters
from planner.intake.detect.rows.outline import is_total
from planner.intake.detect.rows.records import Records
from planner.intake.detect.rows.subtotals import rough, rough_total
from planner.intake.notation.dates import WrittenDate, parse_day
from planner.intake.notation.normalise import cell_text, fold, quote
from planner.intake.notation.numbers import MARKS
from planner.intake.notation.vocabulary import YES_OR_NO, terms
from planner.intake.table import Table
from planner.model.text import listed

_BLANK = "(blank)"
_DIGITS_OF_AN_ORDER = 5
_MOST_KINDS = 40  # more than this, and the values tell single rows apart


def settle_row_kinds(table: Table, records: Records, hidden: set[int]) -> str:
    """Keeps the rows that count. Returns the unit "cumulative" if a label says that they are running totals."""
    for place in (unread := records.unread):
        if _may_tell_kinds(records, place):
            _drop_totals(table, records, place)
            if not _settle(table, records, place, records.heading_cell(place), hidden):
                break  # the answer may well settle the other columns too
    for place in (place for place in unread if not _is_reference(records, place)):
        if len(labels := records.distinct(place)) == 1 and terms.cumulative.is_in(cell_text(*labels)):
            records.consulted[place] = "Says that the quantities are running totals"
            return "cumulative"
    return ""


def settle_statuses(table: Table, records: Records, hidden: set[int]) -> None:
    """On a sheet without quantities by day, asks only about rows that a status may cancel."""
    for place in records.unread:
        if _void_labels(records, place) and not _settle(table, records, place, records.heading_cell(place), hidden):
            break


def _is_reference(records: Records, place: int) -> bool:
    heading = records.heading(place)
    return terms.references.is_in(heading) and not terms.kinds.is_in(heading) and not terms.sorts.is_in(heading)


def _may_tell_kinds(records: Records, place: int) -> bool:
    heading, values = records.heading(place), records.distinct(place)
    if _void_labels(records, place) or _alien_labels(records, place) or _has_unknown_status(records, place):
        return True
    if (
        terms.kinds.is_in(heading)
        or terms.shifts.is_in(heading)
        or (terms.sorts.is_in(heading) and len(values) <= _MOST_KINDS)
    ):
        return True
    texts = [value for value in values if isinstance(value, str)]
    if len(values) > _MOST_KINDS or not texts or any(isinstance(value, dt.date) for value in values):
        return False
    if _is_reference(records, place):  # an ERP may well head its key figures "Description"
        return any(map(is_total, texts)) or (None not in values and _names_other_figures(records, place))
    if records.table.sheet.name == "In transit":  # two arrivals on one day differ in their supplier, haulier or plate
        return any(is_total(text) or terms.other_figures.is_in(text) for text in texts)
    is_side_note = not heading and 2 * sum(place in row for row in records.rows) < len(records.rows)
    are_numbers = all(sum(map(str.isdigit, text)) >= _DIGITS_OF_AN_ORDER for text in texts)
    return not is_side_note and not are_numbers


def _void_labels(records: Records, place: int) -> set[Value | None]:
    """Returns those that mark a row as cancelled, deleted, not active or already received."""
    values, heading = records.distinct(place), records.heading(place)
    is_delivery = records.table.sheet.name in ("In transit", "Booked")
    if is_delivery and terms.arrived.is_in(heading) and not terms.statuses.is_in(heading):
        are_flags = all(fold(cell_text(value)) in YES_OR_NO for value in values - {None})
        return {value for value in values if _is_date(value) or (are_flags and YES_OR_NO.get(fold(cell_text(value))))}
    if len(values) > _MOST_KINDS:
        return set()
    flags = {value: YES_OR_NO.get(fold(cell_text(value))) for value in values - {None}}
    if terms.void.is_in(heading):
        is_mark = len(values) > 1  # any word may mark a row, where others lack it
        return {value for value, flag in flags.items() if flag or (flag is None and is_mark and isinstance(value, str))}
    is_status = terms.statuses.is_in(heading)

    def cancels(label: str) -> bool:
        if is_status and not terms.not_yet.is_in(label):
            return any(words.is_in(label) for words in (terms.void, terms.stopped, terms.arrived))
        return terms.void.is_all_of(label) or (is_delivery and terms.arrived.is_all_of(label))

    void = {value for value in values if cancels(cell_text(value))}
    if terms.active.is_all_of(heading):
        unticked = values & {None} if set(flags.values()) == {True} else set()
        return void | unticked | {value for value, flag in flags.items() if flag is False}
    return void


def _is_date(value: Value | None) -> bool:
    return not cell_text(value).isdecimal() and isinstance(parse_day(value), WrittenDate)


def _has_unknown_status(records: Records, place: int) -> bool:
    """Returns whether deliveries differ in a status, and one of them may not be on its way."""
    values, heading = records.distinct(place), records.heading(place)
    if records.table.sheet.name != "In transit" or not terms.statuses.is_in(heading) or len(values) > _MOST_KINDS:
        return False
    labels = [label for label in map(cell_text, values - {None}) if not terms.under_way.is_in(label)]
    return bool(labels) and (len(values) > 1 or any(map(terms.arrived.is_in, labels)))


def _alien_labels(records: Records, place: int) -> set[Value | None]:
    """Those of key figures that are plainly not the sheet's own, such as receipts on Demand."""
    values, heading = records.distinct(place), records.heading(place)
    if len(values) > _MOST_KINDS:
        return set()
    is_demand, is_key = records.table.sheet.name == "Demand", terms.key_figures.is_in(heading) or not heading
    if _is_reference(records, place) and len(values) > 1:  # a remark on one row
        return set()

    def is_alien(label: str) -> bool:
        if not is_demand:
            return is_key and bool(heading) and terms.stocks.is_in(label) and "transit" not in fold(label)
        is_other = (
            terms.other_figures.is_in(label) if heading else terms.other_figures.is_all_of(label) and None not in values
        )
        return terms.receipts.is_all_of(label) or (is_key and is_other and not terms.demands.is_in(label))

    return {value for value in values if isinstance(value, str) and is_alien(value)}


def _names_other_figures(records: Records, place: int) -> bool:
    """Whether some label is that of receipts, stock or running totals, and recurs from part to part as those do."""
    part = records.places["part"]
    suspects = {
        v for v in records.distinct(place) if terms.other_figures.is_in(str(v)) or terms.cumulative.is_in(str(v))
    }
    parts = {row.get(part) for row in records.rows if row.get(place) in suspects} if suspects else set()
    return 2 * len(parts) > len(records.distinct(part)) and len(records.distinct(place)) > 1


def _groups(records: Records, *, by_day: bool) -> Iterator[list[Cells]]:
    """The rows of each part, or part and day, that has several."""
    places = [place for name, place in records.places.items() if name != "quantity" and (by_day or name != "day")]
    keys = list(zip(*([row.get(place) for row in records.rows] for place in places), strict=True))
    counts, groups = Counter(keys), dict[tuple[Value | None, ...], list[Cells]]()
    for key, row in zip(keys, records.rows, strict=True) if len(counts) < len(keys) else ():
        if counts[key] > 1:
            groups.setdefault(key, []).append(row)
    yield from groups.values()


def _drop_totals(table: Table, records: Records, place: int) -> None:
    """A row labelled as a total, or not labelled where the others are shifts, goes if it equals their sum."""
    labels = {value for value in records.distinct(place) if is_total(cell_text(value))}
    labels |= {None} if _are_shifts(records, place) else set()
    totals = set()
    for group in _groups(records, by_day=True) if labels & records.distinct(place) else ():
        others = [row for row in group if row.get(place) not in labels]
        totals |= {id(row) for row in group if others and row.get(place) in labels and _equals(records, row, others)}
    if totals:
        records.keep([id(row) not in totals for row in records.rows], "totals of the rows beside them")


def _equals(records: Records, total: Cells, rows: list[Cells]) -> bool:
    return any(
        all(
            math.isclose(rough(total.get(p), mark), sum(rough(row.get(p), mark) for row in rows))
            for p in records.figures
        )
        for mark in MARKS
    )


def _are_shifts(records: Records, place: int) -> bool:
    labels = [cell_text(value) for value in records.distinct(place) - {None} if not is_total(cell_text(value))]
    is_named = terms.shifts.is_in(records.heading(place))
    return is_named or (bool(labels) and all(terms.shifts.is_in(label) or fold(label) == "day" for label in labels))


def _overlap(records: Records, place: int, labels: set[Value | None] | None = None) -> bool:
    """Whether rows that differ here have figures for one day. With `labels`, one of them must have such a label."""
    for group in _groups(records, by_day=True):
        for figure in records.figures if len({row.get(place) for row in group}) > 1 else ():
            kinds = {row.get(place) for row in group if rough(row.get(figure), ".")}
            if len(kinds) > 1 and (labels is None or kinds & labels):
                return True
    return False


def _settle(table: Table, records: Records, place: int, cell: str, hidden: set[int]) -> bool:
    """False while the question is open."""
    heading = records.heading(place) or f"column {column_letters(place)}"
    values = records.distinct(place)
    labels = {value: " ".join(cell_text(value).split()) or _BLANK for value in values}
    if terms.arrived.is_in(heading):  # one answer then holds for any date of receipt
        labels |= {value: "(any date)" for value in values if _is_date(value)}
    topic, totals = f"rows:{fold(heading)}", {value for value, label in labels.items() if is_total(label)}
    if _are_shifts(records, place) and not _overlap(records, place, totals):
        if _overlap(records, place):
            table.note(f"the rows of each {quote(heading)} were added up.")
            records.consulted[place] = "Shifts, which were added up"
        return True
    # An earlier answer holds even on a day when no two rows meet.
    void = {labels[value] for value in _void_labels(records, place)}
    alien = {labels[value] for value in _alien_labels(records, place)}
    differ = len(labels) > 1 and _differ(records, place, heading)
    if not (table.has_answer(topic) or void or alien or differ or _has_unknown_status(records, place)):
        return True
    options = list(dict.fromkeys(labels.values()))
    shown = {
        labels[row.get(place)]
        for number, row in zip(records.numbers, records.rows, strict=True)
        if number not in hidden
    }
    finding = f"{'rows of one part' if differ else 'rows'} differ in {quote(heading)}: {listed(map(quote, options))}."
    remedy = "Delete the rows that should not be planned. If all should be, delete this column."
    if len(options) == 1:
        finding = f"every row has {quote(options[0])} under {quote(heading)}."
        remedy = f"Export the rows of {table.sheet.name} instead. If these do count, delete this column."
    own = [option for option in options if option not in void | alien]
    is_listed = void or terms.statuses.is_in(heading)  # all other statuses count, unlike other key figures
    picked = table.decide(
        topic,
        finding,
        "Which rows should be used? Those that you pick are added up.",
        options,
        remedy,
        cell,
        likely=_likely(
            [option for option in own if option in shown] or own, bool(is_listed) or len(shown) < len(options), heading
        ),
        several=True,
    )
    records.consulted[place] = "Which rows are used"
    if picked is None:
        return False
    wanted = [labels[row.get(place)] in picked for row in records.rows]
    if left := [row for row, is_wanted in zip(records.rows, wanted, strict=True) if not is_wanted]:
        places = records.day_places or [records.places.get("quantity", -1)]
        kind = f"marked {listed(quote(option) for option in options if option not in picked)} under {quote(heading)}"
        table.drop_figures(len(left), rough_total(row.get(p) for row in left for p in places), kind, asked=True)
    records.keep(wanted)
    return True


def _differ(records: Records, place: int, heading: str) -> bool:
    if terms.kinds.is_in(heading) or _names_other_figures(records, place):
        return any(len({row.get(place) for row in group}) > 1 for group in _groups(records, by_day=False))
    return _overlap(records, place)


def _likely(options: list[str], is_filtered: bool, heading: str) -> list[str]:
    if is_filtered:
        return options
    own = [
        o for o in options if not (terms.other_figures.is_in(o) or terms.cumulative.is_in(o) or is_total(o))
    ] or options[:1]
    return own[:1] if terms.kinds.is_in(heading) and own == options else own

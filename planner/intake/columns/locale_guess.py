"""Decides what 1,234 and 03/04/2027 mean: by the column, then by the rest of the file, then by asking."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Iterator

from planner.intake.columns.raw_table import EDITOR, RawColumn, Table
from planner.intake.notation.dates import ORDERS, Order, WrittenDate, parse_day
from planner.intake.notation.normalise import cell_text, quote
from planner.intake.notation.numbers import MARKS, Mark
from planner.model.schema import Column

COMMA_SEPARATED = "text files separated by ,"


def decimal_mark(table: Table, raw: RawColumn, tables: Iterable[Table]) -> Mark | None:
    """The decimal mark for the column's numbers that have two readings. None if nothing decides it."""
    doubtful = {text: numeral for text, numeral in raw.numerals.items() if numeral and numeral.is_ambiguous}
    if not doubtful or table.origin == EDITOR:
        return None
    text, numeral = next(iter(doubtful.items()))
    marks, reason = _proved_marks([raw]), "going by the rest of the column"
    if not marks:
        figures = (other.columns[c.name] for other in tables for c in _figure_columns(other, table.origin))
        marks, reason = _proved_marks(figures), "going by the other columns"
    if not marks and table.origin == COMMA_SEPARATED and not any("," in text for text in doubtful):
        return "."
    if len(marks) != 1:
        options = {f"It is {cell_text(numeral.value(mark))}": mark for mark in MARKS}
        prompt = f"What does {quote(text)} mean under {raw.heading} in {table.label}? The column will be read that way."
        answer = table.diagnostics.ask(f"mark:{table.label}:{raw.heading}", prompt, list(options))
        if not answer:
            return None
        marks, reason = {options[answer]}, "as you chose"
    mark = marks.pop()
    if mark == "," or "," in text:
        table.note(f"under {raw.heading}, {quote(text)} was read as {cell_text(numeral.value(mark))}, {reason}.")
    return mark


def _figure_columns(table: Table, origin: str) -> Iterator[Column]:
    if table.origin == origin:
        yield from (column for column in table.sheet.columns if column.is_figure and column.name in table.columns)


def _proved_marks(columns: Iterable[RawColumn]) -> set[Mark]:
    return {numeral.proves for raw in columns for numeral in raw.numerals.values() if numeral and numeral.proves}


def date_order(tables: Iterable[Table], start: WrittenDate | None, home: Table | None, span: int) -> Order | None:
    """Whether the day or the month comes first. `home` is where `start` stands, and `span` the plan's last day."""
    found = [(home, start)] if start and home else []
    for table in tables:
        if "day" in table.columns:
            days = (parse_day(value) for value in table.columns["day"].distinct)
            found += [(table, day) for day in days if isinstance(day, WrittenDate)]
    doubtful = [(table, date) for table, date in found if date.is_ambiguous]
    if not doubtful:
        return None
    table, example = doubtful[0]
    dates = [date for _, date in found]
    orders, reason = {date.proves for date in dates if date.proves}, "going by the other dates"
    if not orders and start:
        orders = {order for order in ORDERS if all(0 <= (d.date(order) - start.date(order)).days < span for d in dates)}
        reason = "since only then do all of them fall within the plan"
    if len(orders) != 1:
        options = {f"{order.capitalize()}: it is {spelt_out(example.date(order))}": order for order in ORDERS}
        written = f"{example.date('day first'):%d/%m/%Y}"
        answer = table.diagnostics.ask("date order", f"How is a date such as {written} meant?", list(options))
        if not answer:
            return None
        orders, reason = {options[answer]}, "as you chose"
    order = orders.pop()
    table.note(f"dates were read {order}, {reason}.")
    return order


def spelt_out(date: dt.date) -> str:
    return f"{date.day} {date:%B %Y}"


def two_dates(value: object, date: WrittenDate) -> str:
    """The complaint about a date that nothing decides."""
    one, other = (date.date(order) for order in ORDERS)
    return f"{quote(value)} could be {spelt_out(one)} or {spelt_out(other)}. Write it as {one} or {other}."

"""Decides what 1,234 and 03/04/2027 mean: by the column, then by the rest of the file, then by asking."""

from __future__ import annotations

import datetime as dt
from collections.abc import Collection, Iterable, Iterator

from planner.intake.decide.questions import Evidence, signature
from planner.intake.notation.dates import ORDERS, Order, WrittenDate, parse_day
from planner.intake.notation.normalise import cell_text, fold, quote
from planner.intake.notation.numbers import MARKS, Mark, Numeral
from planner.intake.notation.periods import parse_period
from planner.intake.notation.units import Unit, parse_unit
from planner.intake.table import EDITOR, QUANTITIES_BY_DAY, RawColumn, Table
from planner.model.schema import Column

COMMA_SEPARATED = "text files separated by ,"
_TWO_WEEKS = 14
_MARK_NAMES = ("The decimal mark is a point", "The decimal mark is a comma")


def decimal_mark(table: Table, raw: RawColumn, tables: Collection[Table]) -> Mark | None:
    """Returns the decimal mark for the column's numbers that have two readings, or None if nothing decides it."""
    doubtful = {text: numeral for text, numeral in raw.numerals.items() if numeral and numeral.is_ambiguous}
    if not doubtful or table.origin == EDITOR:
        return None
    text, numeral = next(iter(doubtful.items()))
    marks, reason = next((found for found in _evidence_of_marks(table, raw, tables) if found[0]), (set(), ""))
    labels = {mark: f"It is {cell_text(numeral.value(mark))}" for mark in MARKS}
    # Figures that all end in ,000 are printed with three decimals. Others have most likely a mark for thousands.
    has_decimals = len(doubtful) > 1 and all(text.endswith("000") for text in doubtful)
    picked = table.decide(
        f"mark:{fold(raw.heading)}",
        "",
        f"What does {quote(text)} mean under {raw.heading} in {table.label}? The column will be read that way.",
        labels.values(),
        evidence=[Evidence(labels[mark], reason) for mark in marks],
        outcomes={
            labels[mark]: f"under {raw.heading}, {quote(text)} was read as {cell_text(numeral.value(mark))}"
            for mark in MARKS
            if "," in mark + text
        },
        lasting=_MARK_NAMES,
        likely=[labels[(min if has_decimals else max)(MARKS, key=numeral.value)]],
    )
    return next((mark for mark in MARKS if picked == (labels[mark],)), None)


def _evidence_of_marks(table: Table, raw: RawColumn, tables: Collection[Table]) -> Iterator[tuple[set[Mark], str]]:
    """Yields the marks that each source proves, with the reason. The strongest source comes first."""
    yield _proved_marks([raw]), "based on the rest of the column"
    if table.sheet.name in QUANTITIES_BY_DAY:
        yield _proved_marks([raw.with_values(table.totals)]), "based on the totals"
    yield _sensible_marks(table, raw), "since the other reading makes no sense"
    figures = (other.columns[c.name] for other in tables for c in _figure_columns(other, table.origin))
    yield _proved_marks(figures), "based on the other columns"
    if table.origin == COMMA_SEPARATED and not any("," in t for t, n in raw.numerals.items() if n and n.is_ambiguous):
        yield {"."}, "since commas separate the values"
    own = [(other, column) for other in tables if other.origin == table.origin for column in other.columns.values()]
    yield {mark for pair in own for mark in _sensible_marks(*pair)}, "based on the other columns"


def _sensible_marks(table: Table, raw: RawColumn) -> set[Mark]:
    """The one mark that gives a truck or a pack a possible size, or a count no fractions, if only one does."""
    column = next((c for c in table.sheet.columns if table.columns.get(c.name) is raw), None)
    if column is None or not (column.plausible or column.whole):
        return set()

    def makes_sense(numeral: Numeral, mark: Mark) -> bool:
        if not column.plausible:
            return numeral.value(mark).is_integer()
        least, most = column.plausible
        return least <= numeral.value(mark) * (parse_unit(numeral.unit or raw.unit_text) or Unit()).factor <= most

    doubtful = [numeral for numeral in raw.numerals.values() if numeral and numeral.is_ambiguous]
    marks = {mark for mark in MARKS if all(makes_sense(numeral, mark) for numeral in doubtful)}
    return marks if len(marks) == 1 else set()


def _figure_columns(table: Table, origin: str) -> Iterator[Column]:
    if table.origin == origin:
        yield from (column for column in table.sheet.columns if column.is_figure and column.name in table.columns)


def _proved_marks(columns: Iterable[RawColumn]) -> set[Mark]:
    return {numeral.proves for raw in columns for numeral in raw.numerals.values() if numeral and numeral.proves}


def date_order(tables: Iterable[Table], start: WrittenDate | None, home: Table | None, span: int) -> Order | None:
    """Whether the day or the month comes first. `home` is where `start` stands, and `span` the plan's last day."""
    found = [(home, start)] if start and home else []
    tables = [each for table in tables for each in (table, *table.more)]
    for table in tables:
        near = start.date(None) if start else table.diagnostics.reference_date
        for value in table.written_days:
            period = parse_period(value, near)
            if isinstance(day := period.date if period else parse_day(value, near), WrittenDate):
                found.append((table, day))
    doubtful = [(table, date) for table, date in found if date.is_ambiguous]
    if not doubtful:
        return None
    table, example = doubtful[0]
    dates = [date for _, date in found]
    orders, reason = {date.proves for date in dates if date.proves}, "based on the other dates"
    if not orders and start:
        orders = {order for order in ORDERS if all(0 <= (d.date(order) - start.date(order)).days < span for d in dates)}
        reason = "because then all of them are within the plan"
    if len(orders) == 2 and not any(date.proves for date in dates):  # days in a row are not the same day of each month
        lengths = {
            order: (max(d.date(order) for d in dates) - min(d.date(order) for d in dates)).days for order in ORDERS
        }
        in_a_row = {order for order in ORDERS if lengths[order] < _TWO_WEEKS and len(set(dates)) > 2}
        orders, reason = in_a_row or orders, "because then they are consecutive days"
    labels = {order: f"{order.capitalize()}: it is {spelt_out(example.date(order))}" for order in ORDERS}
    picked = table.decide(
        "",
        "",
        f"Which date is {example.date('day first'):%d/%m/%Y}? All dates will be read that way.",
        labels.values(),
        key=f"date order:{signature(each.signature for each in tables)}",
        evidence=[Evidence(labels[order], reason) for order in orders],
        outcomes={labels[order]: f"dates were read {order}" for order in ORDERS},
        lasting=tuple(order.capitalize() for order in ORDERS),
        likely=[labels[ORDERS[0]]],
    )
    return next((order for order in ORDERS if picked == (labels[order],)), None)


def spelt_out(date: dt.date) -> str:
    return f"{date.day} {date:%B %Y}"


def two_dates(value: object, date: WrittenDate) -> str:
    """The complaint about a date that nothing decides."""
    one, other = (date.date(order) for order in ORDERS)
    return f"{quote(value)} could be {spelt_out(one)} or {spelt_out(other)}. Write it as {one} or {other}."

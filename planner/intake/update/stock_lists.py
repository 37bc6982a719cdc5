"""Lists of stock: rows for each warehouse, and the parts that a list leaves out."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from planner.intake.apply.typed import Typed
from planner.intake.notation.normalise import cell_text, fold, quote
from planner.intake.notation.numbers import parse_numeral
from planner.intake.notation.vocabulary import terms
from planner.intake.table import Table
from planner.intake.update.day_sheets import DEMAND_DAYS, PRODUCTION_DAYS, DaySheet
from planner.model.case import Case
from planner.model.schema import ON_CALL
from planner.model.text import listed

_MOST_KINDS = 40  # with more values, a column tells single rows apart


@dataclass(frozen=True)
class StockSheet:
    """A sheet with a column of opening stock. `lines` finds its rows in a case."""

    name: str
    column: str
    lines: DaySheet
    owner: str

    def left_out(self, case: Case, given: set[Any]) -> list[int]:
        """Returns the rows that have stock and whose keys are not among `given`."""
        lines = getattr(case, self.lines.lines)
        rows = self.lines.rows(case).items()
        return [row for key, row in rows if key not in given and getattr(lines[row], self.column)]

    def emptied(self, case: Case, rows: list[int]) -> Case:
        """Returns the case with no stock on these rows."""
        lines = list(getattr(case, self.lines.lines))
        for row in rows:
            lines[row] = replace(lines[row], **{self.column: 0.0})
        fields: dict[str, Any] = {self.lines.lines: tuple(lines)}
        return replace(case, **fields)


STOCK_SHEETS = (
    StockSheet("Parts", "plant_stock", DEMAND_DAYS, "plant"),
    StockSheet("Suppliers", "stock", PRODUCTION_DAYS, "supplier"),
)


def keys_with_stock(typed: Typed, column: str) -> set[Any]:
    """Returns the parts, or suppliers and parts, whose stock the sheet gives."""
    return {key for key, stock in zip(_keys(typed), typed.columns[column], strict=True) if stock not in (None, ON_CALL)}


def add_up_warehouses(typed: Typed, column: str) -> None:
    """Leaves one row for each key, with the sum of its stock, where a further column tells its rows apart."""
    table, groups = typed.table, dict[Any, list[int]]()
    for index, key in enumerate(_keys(typed)):
        groups.setdefault(key or index, []).append(index)
    repeated = [group for group in groups.values() if len(group) > 1]
    labels = _labels(table) if column in table.columns else {}
    has_stores = any(map(terms.stores.is_in, labels))
    splitting = [
        heading
        for heading, cells in labels.items()
        if any(len({cells[index] for index in group}) > 1 for group in repeated)
        or (terms.stores.is_in(heading) and any(map(terms.not_for_use.is_in, set(cells))))
    ]
    if not splitting:
        return
    counted_rows = set(range(table.size))
    for heading in splitting:
        values = list(dict.fromkeys(labels[heading]))
        table.unread[heading].use.purpose = "Where the stock is kept"
        is_plain = terms.stores.is_in(heading) and not any(map(terms.not_for_use.is_in, values))
        if is_plain or (has_stores and not terms.stores.is_in(heading) and len(values) > _MOST_KINDS):
            table.note(f"the stock was added up over {quote(heading)}: {listed(map(quote, values))}.")
        else:
            picked = _values_that_count(table, heading, values)
            if left := {index for index in counted_rows if labels[heading][index] not in picked}:
                units = sum(stock for index in left if (stock := typed.columns[column][index]) not in (None, ON_CALL))
                names = listed(quote(value) for value in values if value not in picked)
                table.drop_figures(len(left), units, f"of stock under {names}", asked=True)
                counted_rows -= left
    _merge_rows(typed, column, list(groups.values()), counted_rows, [labels[heading] for heading in splitting])


def _keys(typed: Typed) -> list[Any]:
    columns = typed.columns
    if "supplier" not in columns:
        return columns["part"]
    return [None if None in key else key for key in zip(columns["supplier"], columns["part"], strict=True)]


def _labels(table: Table) -> dict[str, list[str]]:
    """Returns the unread columns that hold names or dates. The name of a warehouse or a plant may be a number."""
    texts = {heading: [cell_text(cell) or "(blank)" for cell in raw.values] for heading, raw in table.unread.items()}
    return {
        heading: cells
        for heading, cells in texts.items()
        if terms.stores.is_in(heading)
        or terms.sites.is_in(heading)
        or not any(parse_numeral(cell) for cell in set(cells))
    }


def _values_that_count(table: Table, heading: str, values: list[str]) -> list[str]:
    usable = [value for value in values if not terms.not_for_use.is_in(value)]
    picked = table.decide(
        f"stock:{fold(heading)}",
        f"the stock is listed by {quote(heading)}: {listed(map(quote, values))}.",
        "Which stock can be used? The rows that you pick are added up.",
        values,
        "Keep only the stock that can be used, with one row for each part or for each warehouse.",
        likely=usable if terms.stores.is_in(heading) or usable != values else (),
        outcomes={},
        several=True,
    )
    return values if picked is None else list(picked)


def _merge_rows(
    typed: Typed, column: str, groups: list[list[int]], counted_rows: set[int], labels: list[list[str]]
) -> None:
    """Rows that no label tells apart, or whose other figures disagree, stay apart and are reported as repeats."""
    table, stocks, kept = typed.table, typed.columns[column], list[int]()
    blanks: list[str] = []
    others = [name for name in typed.columns if name != column and table.sheet.column(name).is_figure]
    for group in groups:
        figures = {name: {typed.columns[name][index] for index in group} - {None} for name in others}
        is_distinct = len({tuple(cells[index] for cells in labels) for index in group}) == len(group)
        if not is_distinct or any(len(values) > 1 for values in figures.values()):
            kept += group
            continue
        kept.append(first := group[0])
        if given := [index for index in group if stocks[index] not in (None, ON_CALL)]:
            blanks += [str(table.cell(column, index)) for index in group if stocks[index] is None]
            stocks[first] = round(sum((stocks[index] for index in given if index in counted_rows), 0.0), 9)
        for name, values in figures.items():
            typed.columns[name][first] = next(iter(values), None)
    if blanks:
        table.warn(f"the stock in {listed(blanks)} has no figure, and was counted as 0 in its part's total.")
    typed.columns = {name: [values[index] for index in kept] for name, values in typed.columns.items()}
    table.keep(kept)

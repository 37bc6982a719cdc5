"""Suppliers on call: the rows of Suppliers that have no stock and no production."""

from __future__ import annotations

from collections.abc import Container

from planner.intake.apply.typed import Typed
from planner.intake.notation.normalise import cell_text
from planner.intake.notation.vocabulary import terms
from planner.intake.table import Table
from planner.model.schema import ON_CALL, ON_CALL_COLUMNS
from planner.model.text import counted, listed


def drop_blank_supplier_columns(suppliers: Table, production: Table) -> None:
    """Treats columns of stock and production that are empty throughout, as in the template, as absent."""
    present = [suppliers.columns[name] for name in ON_CALL_COLUMNS if name in suppliers.columns]
    is_reported = any(name not in (*suppliers.columns, *suppliers.dispensable) for name in ON_CALL_COLUMNS)
    if not (production.size or is_reported) and all(raw.distinct == [None] for raw in present):
        suppliers.columns = {name: raw for name, raw in suppliers.columns.items() if name not in ON_CALL_COLUMNS}
        suppliers.dispensable += ON_CALL_COLUMNS


def spell_out_on_call(suppliers: Table) -> None:
    """Writes `ON_CALL` for its other names, and in a blank cell beside it."""
    columns = {name: suppliers.columns[name] for name in ON_CALL_COLUMNS if name in suppliers.columns}
    words = {value for raw in columns.values() for value in raw.distinct if terms.on_call.is_all_of(cell_text(value))}
    rows = {index for raw in columns.values() for index, value in enumerate(raw.values) if value in words}
    for name, raw in columns.items() if rows else ():
        cells = enumerate(raw.values)
        values = [ON_CALL if cell in words or (cell is None and index in rows) else cell for index, cell in cells]
        suppliers.columns[name] = raw.with_values(values)


def on_call_rows(typed: Typed, with_production: Container[tuple[str, str]]) -> set[int]:
    """Returns the rows that are on call. Reports those that also have a stock or a production."""
    table, columns = typed.table, typed.columns
    absent = [name for name in ON_CALL_COLUMNS if name not in table.columns and name in table.dispensable]
    if absent == ["stock"]:
        table.problem("there is a column daily_production, but no column stock. Add it, or remove both columns.")
    rows = [
        index
        for index in range(table.size)
        if len(absent) == len(ON_CALL_COLUMNS) or any(columns[name][index] == ON_CALL for name in ON_CALL_COLUMNS)
    ]
    names = {index: f"{columns['part'][index]} from {columns['supplier'][index]}" for index in rows}
    for index in rows:
        if name := next((name for name in ON_CALL_COLUMNS if columns[name][index] not in (None, 0, ON_CALL)), None):
            message = f"{names[index]} is on call, but has a figure for {name}."
            table.flag(name, index, f"{message} Write '{ON_CALL}' in both columns, or a figure in both.")
        elif (columns["supplier"][index], columns["part"][index]) in with_production:
            message = f"{names[index]} is on call, but has rows in Production. Delete those rows, or enter its stock."
            table.flag("stock", index, message)
    if rows:
        table.note(
            f"{counted(len(rows), 'row')} on call: {listed(names.values())}. The plan assumes that these suppliers "
            "have any quantity ready, and uses no stock, capacity or holding cost for them."
        )
    return set(rows)

"""Suppliers on call: the rows of Suppliers that have no stock and no production."""

from __future__ import annotations

from collections.abc import Container

from planner.intake.apply.typed import Typed
from planner.model.schema import ON_CALL, ON_CALL_COLUMNS
from planner.model.text import counted, listed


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
    for index in rows:
        if name := next((name for name in ON_CALL_COLUMNS if columns[name][index] not in (None, 0, ON_CALL)), None):
            message = f"this row is on call, but it has a figure for {name}."
            table.flag(name, index, f"{message} Write '{ON_CALL}' in both columns, or a figure in both.")
        elif (columns["supplier"][index], columns["part"][index]) in with_production:
            message = "this row is on call, but it has rows in Production. Delete those rows, or enter its stock."
            table.flag("stock", index, message)
    if rows:
        names = listed(f"{columns['part'][index]} from {columns['supplier'][index]}" for index in rows)
        table.note(
            f"{counted(len(rows), 'row')} on call: {names}. The plan assumes that the supplier has any quantity "
            "ready, and uses no stock, capacity or holding cost at the supplier."
        )
    return set(rows)

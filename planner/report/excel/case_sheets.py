"""A case as the sheets of a workbook that reads back as the same case."""

from __future__ import annotations

import pandas as pd
from openpyxl import Workbook

from planner.intake import case_tables
from planner.model.case import Case
from planner.model.limits import MAX_ROWS
from planner.model.schema import (
    CASE_SHEETS,
    CASE_TABLES,
    DEMAND,
    IN_TRANSIT,
    PRODUCTION,
    REPAIRS_HEADING,
    REPAIRS_SHEET,
)
from planner.report.excel.style import workbook_bytes, write_table


def write_case_sheets(book: Workbook, case: Case, *, explained: bool = False) -> None:
    """Adds the sheets that have rows. `explained` adds the empty ones too, and pins its meaning to each header."""
    tables = case_tables(case)
    for sheet in CASE_TABLES:
        frame = tables[sheet.name]
        if len(frame) > MAX_ROWS and sheet in (DEMAND, PRODUCTION, IN_TRANSIT):
            frame = _one_column_a_day(frame)
        if len(frame) or (explained and sheet in CASE_SHEETS):
            comments = {column.name: column.meaning for column in sheet.columns} if explained else None
            write_table(book, sheet.name, frame, comments=comments)
    if case.repairs:
        changes = pd.DataFrame({REPAIRS_HEADING: [change.message for change in case.repairs]})
        write_table(book, REPAIRS_SHEET, changes, filtered=False, wrap=True)


def case_workbook(case: Case) -> bytes:
    book = Workbook(write_only=True)
    write_case_sheets(book, case)
    return workbook_bytes(book)


def _one_column_a_day(frame: pd.DataFrame) -> pd.DataFrame:
    keys = [name for name in frame.columns if name not in ("day", "quantity")]
    return frame.pivot(index=keys, columns="day", values="quantity").reset_index()

"""A case as the sheets of a workbook that reads back as the same case."""

from __future__ import annotations

import pandas as pd
from openpyxl import Workbook

from planner.intake.case_to_tables import case_rows, needed_columns, typed_frame
from planner.model.case import Case
from planner.model.limits import MAX_ROWS
from planner.model.schema import (
    CASE_TABLES,
    REPAIRS_HEADING,
    REPAIRS_SHEET,
    STACKS,
    TRUCKS,
)
from planner.report.excel.style import CaseBook, workbook_bytes, write_table


def write_case_sheets(book: Workbook, case: Case, *, with_stacks: bool = True) -> None:
    """Adds the sheets that have rows, without the columns of features that the case does not use."""
    tables = case_rows(case)
    for sheet in CASE_TABLES:
        rows = tables[sheet.name]
        if not rows or (sheet is STACKS and not with_stacks):
            continue
        frame = typed_frame(sheet, rows)[needed_columns(sheet, rows)]
        if len(frame) > MAX_ROWS and sheet.by_day:
            frame = _one_column_a_day(frame)
        write_table(book, sheet.name, frame, freeze_columns=int(sheet.required), printed_whole=sheet is TRUCKS)
    if case.repairs:
        changes = pd.DataFrame({REPAIRS_HEADING: [change.message for change in case.repairs]})
        write_table(book, REPAIRS_SHEET, changes, filtered=False, wrap=True)


def case_workbook(case: Case) -> bytes:
    """The case as a workbook to edit and open again."""
    book = CaseBook(case)
    write_case_sheets(book, case)
    return workbook_bytes(book)


def _one_column_a_day(frame: pd.DataFrame) -> pd.DataFrame:
    keys = [name for name in frame.columns if name not in ("day", "quantity")]
    return frame.pivot(index=keys, columns="day", values="quantity").reset_index()

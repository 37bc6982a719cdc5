"""Small workbooks of the tables that the pages show."""

from __future__ import annotations

from typing import get_args

import pandas as pd

from planner.analysis.trip_facts import case_of
from planner.model.result import Result
from planner.report.excel.plan_workbook import write_days_of_cover
from planner.report.excel.style import CaseBook, workbook_bytes, write_table
from planner.report.tables.pickup_grid import Measure, pickup_grid


def cover_workbook(result: Result, parts: pd.DataFrame) -> bytes:
    """Returns these rows of the plan's `cover_table`, and every part's days of cover by day."""
    book = CaseBook(case_of(result))
    shares = dict.fromkeys(("Plant storage", "Supplier storage"), "0%")
    write_table(book, "Parts by cover", parts.drop(columns="Cover by day"), formats=shares, freeze_columns=1)
    write_days_of_cover(book, result)
    return workbook_bytes(book)


def pickup_workbook(result: Result) -> bytes:
    """Returns the grid of pick-ups, with a sheet for each measure."""
    book = CaseBook(case_of(result))
    for measure in get_args(Measure):
        grid = pickup_grid(result, measure)
        write_table(book, f"{measure} by day", grid, formats=dict.fromkeys(grid, "#,##0"), freeze_columns=2)
    return workbook_bytes(book)

"""Excel's old .xls."""

from __future__ import annotations

import io
from functools import partial
from typing import Any

import xlrd

from planner.intake.decide.grid import Fault, Grid, Merge, Tab, Value
from planner.intake.formats.number_formats import Dresser, dresser
from planner.intake.notation.normalise import trim


def xls_tabs(file: str, data: bytes) -> list[Tab]:
    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    by_id = {key: dresser(key, form.format_str, bool(book.datemode)) for key, form in book.format_map.items()}
    dressers = [by_id.get(style.format_key) for style in book.xf_list]
    return [Tab(file, sheet.name, partial(_read, sheet, dressers), bool(sheet.visibility)) for sheet in book.sheets()]


def _read(sheet: Any, dressers: list[Dresser | None], most_rows: int) -> Grid:
    grid = Grid(sheet.name)
    grid.merges = [Merge(top + 1, left, bottom, right - 1) for top, bottom, left, right in sheet.merged_cells]
    grid.hidden = {index + 1 for index, row in sheet.rowinfo_map.items() if row.hidden}
    for index in range(sheet.nrows):
        values = (_value(cell, dressers) for cell in sheet.row(index))
        grid.add(index + 1, {column: value for column, value in enumerate(values) if value is not None})
        if len(grid.rows) >= most_rows:
            break
    return grid


def _value(cell: Any, dressers: list[Dresser | None]) -> Value | None:
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        dress = dressers[cell.xf_index]
        return dress(cell.value) if dress else float(cell.value)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Fault(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if cell.value else "FALSE"
    return trim(cell.value) or None

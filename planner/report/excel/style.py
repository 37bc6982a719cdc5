"""The look of every sheet that the planner writes, and the care that keeps text as text and numbers exact."""

from __future__ import annotations

import datetime as dt
import io
import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import Cell, WriteOnlyCell
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

_HEADER_FONT = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
_HEADER_FILL = PatternFill("solid", fgColor="1F3A5F")
_DATE_FORMAT = "yyyy-mm-dd"
_NARROWEST, _WIDEST, _MARGIN = 9, 64, 5  # in characters
_LINE_HEIGHT = 15
_ROWS_MEASURED = 500
# What XML cannot hold, and text that would be mistaken for the file format's escape of such a character.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


def write_table(
    book: Workbook,
    title: str,
    frame: pd.DataFrame,
    *,
    formats: Mapping[str, str] | None = None,
    row_formats: Sequence[str | None] = (),
    comments: Mapping[str, str] | None = None,
    freeze_columns: int = 0,
    filtered: bool = True,
    wrap: bool = False,
    right_to_left: bool = False,
) -> None:
    """Adds a sheet to a write-only workbook.

    `formats` gives Excel number formats by column, and `row_formats` by row, for a list of unlike figures. Other
    columns get one that suits their values. `comments` are pinned to headers. Blanks and infinities stay empty.
    """
    sheet = book.create_sheet(title)
    headers = [str(header) for header in frame.columns]
    columns = [[_plain(value) for value in frame.iloc[:, index].tolist()] for index in range(len(headers))]
    _set_widths(sheet, headers, columns)
    if wrap:
        _make_room_for_wrapping(sheet, columns)
    sheet.freeze_panes = f"{get_column_letter(freeze_columns + 1)}2"
    sheet.sheet_view.rightToLeft = right_to_left
    if filtered and headers:
        sheet.auto_filter.ref = f"A1:{get_column_letter(len(headers))}{len(frame) + 1}"
    _set_up_printing(sheet, len(headers))

    writers = [
        _ColumnWriter(
            sheet, (formats or {}).get(header) or _number_format(values), _alignment(values, wrap, right_to_left)
        )
        for header, values in zip(headers, columns, strict=True)
    ]
    sheet.append(
        [writer.header(text, (comments or {}).get(text)) for writer, text in zip(writers, headers, strict=True)]
    )
    for index, row in enumerate(zip(*columns, strict=True)):
        row_format = row_formats[index] if index < len(row_formats) else None
        sheet.append([writer.cell(value, row_format) for writer, value in zip(writers, row, strict=True)])


def workbook_bytes(book: Workbook) -> bytes:
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


class _ColumnWriter:
    """Styling a cell is slow and a row is written out at once, so a column reuses one cell for each format."""

    def __init__(self, sheet: Any, number_format: str, alignment: Alignment) -> None:
        self._sheet, self._number_format, self._alignment = sheet, number_format, alignment
        self._cells: dict[str, Cell] = {}

    def header(self, text: str, comment: str | None) -> Cell:
        cell = _as_text(WriteOnlyCell(self._sheet), text)
        cell.font, cell.fill = _HEADER_FONT, _HEADER_FILL
        # On the right, a header must keep clear of its filter button.
        cell.alignment = Alignment(horizontal=self._alignment.horizontal, indent=self._alignment.indent or 2)
        if comment:
            cell.comment = Comment(comment, "Inbound Planner", height=90, width=280)
        return cell

    def cell(self, value: Any, row_format: str | None) -> Cell | None:
        if value is None:
            return None
        if isinstance(value, str):
            return _as_text(self._styled("@" if len(value) < 256 else "General"), value)  # "@" shows long text as ###
        if isinstance(value, dt.date):
            cell = self._styled(self._number_format if "yy" in self._number_format else _DATE_FORMAT)
            cell.value = value
            return cell
        cell = self._styled(row_format or self._number_format)
        cell.value, cell.data_type = repr(value), "n"  # openpyxl would drop a float's seventeenth digit
        return cell

    def _styled(self, number_format: str) -> Cell:
        if number_format not in self._cells:
            cell = self._cells[number_format] = WriteOnlyCell(self._sheet)
            cell.number_format = number_format
            cell.alignment = self._alignment
        return self._cells[number_format]


def _as_text(cell: Cell, text: str) -> Cell:
    cell.value = _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
    cell.data_type = "s"  # openpyxl takes =1+1 for a formula and #N/A for an error
    return cell


def _alignment(values: list[Any], wrap: bool, right_to_left: bool) -> Alignment:
    """A column stands under its header, and text keeps clear of the figures to its left."""
    filled = [value for value in values if value is not None]
    is_text = 2 * sum(isinstance(value, str) for value in filled) >= len(filled)
    side, indent = ("left", 1) if is_text and not right_to_left else ("right", 0)
    return Alignment(horizontal=side, indent=indent, vertical="top", wrap_text=wrap)


def _make_room_for_wrapping(sheet: Any, columns: list[list[Any]]) -> None:
    for number, row in enumerate(zip(*columns, strict=True), 2):
        longest = max((len(value) for value in row if isinstance(value, str)), default=0)
        if longest > _WIDEST - _MARGIN:
            sheet.row_dimensions[number].height = _LINE_HEIGHT * math.ceil(longest / (_WIDEST - _MARGIN))


def _plain(value: Any) -> str | float | dt.date | None:
    if isinstance(value, str):
        return value or None
    if value is None or value is pd.NA or value is pd.NaT:
        return None
    if isinstance(value, dt.date):
        return value.date() if isinstance(value, dt.datetime) else value
    if pd.api.types.is_bool(value):
        return "yes" if value else "no"
    if not pd.api.types.is_number(value):
        return str(value)
    number = float(value)
    if not math.isfinite(number):
        return None
    return int(number) if number.is_integer() and abs(number) < 1e15 else number


def _number_format(values: list[Any]) -> str:
    """As many decimals as the column's figures use, but no more than shows three digits of the smallest."""
    fractions = {abs(value) for value in values if isinstance(value, float)}
    if not fractions:
        return "#,##0"
    most = max(3, 2 - math.floor(math.log10(max(min(fractions), 1e-7))))
    decimals = next((n for n in range(1, most) if all(abs(round(x, n) - x) < 1e-9 * x for x in fractions)), most)
    return "#,##0." + "0" * decimals


def _set_widths(sheet: Any, headers: list[str], columns: list[list[Any]]) -> None:
    for number, (header, values) in enumerate(zip(headers, columns, strict=True), 1):
        sheet.column_dimensions[get_column_letter(number)].width = _width(header, values)


def _width(header: str, values: list[Any]) -> float:
    measured = values[:: max(1, len(values) // _ROWS_MEASURED)]
    texts = [str(value) for value in measured if isinstance(value, str | dt.date)]
    figures = [abs(value) for value in values if isinstance(value, int | float)]
    if figures:
        texts.append(f"{max(figures):,.2f}")
    return min(_WIDEST, max(_NARROWEST, *(len(text) + _MARGIN for text in (header, *texts))))


def _set_up_printing(sheet: Any, column_count: int) -> None:
    sheet.print_title_rows = "1:1"
    sheet.print_options.gridLines = True
    sheet.oddHeader.center.text = "&A, page &P of &N"  # &A is the sheet's name
    sheet.page_setup.orientation = "landscape" if column_count > 4 else "portrait"
    if column_count <= 16:
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.fitToHeight = 0

"""The look of every sheet that the planner writes, and the care that keeps text as text and numbers exact."""

from __future__ import annotations

import datetime as dt
import errno
import io
import math
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any
from weakref import WeakKeyDictionary

import pandas as pd
from lxml.etree import SerialisationError
from openpyxl import Workbook
from openpyxl.cell import Cell, WriteOnlyCell
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from planner.model.case import Case
from planner.model.limits import MAX_ROWS
from planner.report.excel.printing import set_up_printing
from planner.report.excel.rows import ColumnStyle, Value, cell_safe, rows_text, with_rows
from planner.report.language import is_persian

_HEADER_FONT = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
_HEADER_FILL = PatternFill("solid", fgColor="1F3A5F")
_NARROWEST, _WIDEST, _MARGIN = 9, 64, 5  # in characters
_LINE_HEIGHT, _HIGHEST = 15, 409  # in points
_ROWS: WeakKeyDictionary[Any, bytes] = WeakKeyDictionary()  # each sheet's, until its workbook is saved


class CaseBook(Workbook):
    """A write-only workbook about one case. Its sheets run the way that the case is written, and print its name."""

    def __init__(self, case: Case) -> None:
        super().__init__(write_only=True)
        self.case_name, self.right_to_left = case.name, is_persian(case)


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
    printed_whole: bool = True,
) -> None:
    """Adds a sheet to a write-only workbook or, for more rows than a sheet takes, several: 'Loads 1 of 2'.

    `formats` gives Excel number formats by column, and `row_formats` by row, for a list of unlike figures. Other
    columns get one that suits their values. `comments` are pinned to headers. Blanks and infinities stay empty.
    """
    count = max(1, math.ceil(len(frame) / MAX_ROWS))
    headers = [str(header) for header in frame.columns]
    right_to_left = right_to_left or (isinstance(book, CaseBook) and book.right_to_left)
    for number in range(count):
        rows = frame.iloc[number * MAX_ROWS : (number + 1) * MAX_ROWS]
        sheet = book.create_sheet(title if count == 1 else f"{title} {number + 1} of {count}")
        columns = [list(map(_plain, rows.iloc[:, index].tolist())) for index in range(len(headers))]
        widths = _set_widths(sheet, headers, columns)
        sheet.freeze_panes = f"{get_column_letter(freeze_columns + 1)}2"
        sheet.sheet_view.rightToLeft = right_to_left
        if filtered and headers:
            sheet.auto_filter.ref = f"A1:{get_column_letter(len(headers))}{len(rows) + 1}"
        name = book.case_name if isinstance(book, CaseBook) else ""
        set_up_printing(sheet, widths, len(rows), keys=freeze_columns, whole=printed_whole, name=name)
        styles = [
            ColumnStyle(
                sheet,
                (formats or {}).get(header) or _number_format(values),
                _alignment(values, wrap or width == _WIDEST, right_to_left),
            )
            for header, values, width in zip(headers, columns, widths, strict=True)
        ]
        with _as_os_errors():
            pairs = zip(headers, styles, strict=True)
            sheet.append([_header(sheet, text, style.alignment, (comments or {}).get(text)) for text, style in pairs])
        cells = [style.cells(values, row_formats) for style, values in zip(styles, columns, strict=True)]
        _ROWS[sheet] = rows_text(cells, _heights(columns, widths))


def workbook_bytes(book: Workbook) -> bytes:
    """The only way to save what `write_table` wrote. Both raise OSError where the disk has no room for drafts."""
    buffer = io.BytesIO()
    with _as_os_errors():
        book.save(buffer)
    return with_rows(buffer, {sheet.path.lstrip("/"): _ROWS.pop(sheet) for sheet in book if sheet in _ROWS})


@contextmanager
def _as_os_errors() -> Iterator[None]:
    """openpyxl writes through lxml, which reports a full disk as an error of its own, such as IO_ENOSPC."""
    try:
        yield
    except SerialisationError as error:
        code = getattr(errno, str(error).removeprefix("IO_"), errno.EIO)
        raise OSError(code, os.strerror(code)) from error


def _header(sheet: Any, text: str, column: Alignment, comment: str | None) -> Cell:
    cell = WriteOnlyCell(sheet, cell_safe(text))
    cell.data_type = "s"  # openpyxl takes =1+1 for a formula and #N/A for an error
    cell.font, cell.fill = _HEADER_FONT, _HEADER_FILL
    # On the right, a header must keep clear of its filter button.
    cell.alignment = Alignment(horizontal=column.horizontal, indent=column.indent or 2, vertical="top", wrap_text=True)
    if comment:
        cell.comment = Comment(comment, "Inbound Planner", height=90, width=280)
    return cell


def _alignment(values: list[Any], wrap: bool, right_to_left: bool) -> Alignment:
    """A column stands under its header, and text keeps clear of the figures to its left."""
    filled = [value for value in values if value is not None]
    is_text = 2 * sum(isinstance(value, str) for value in filled) >= len(filled)
    side, indent = ("left", 1) if is_text and not right_to_left else ("right", 0)
    return Alignment(horizontal=side, indent=indent, vertical="top", wrap_text=wrap)


def _plain(value: Any) -> Value:
    if type(value) is float:  # by far the most of them
        return int(value) if value.is_integer() and abs(value) < 1e15 else value if math.isfinite(value) else None
    if isinstance(value, str):
        return value or None
    if value is None or value is pd.NA or value is pd.NaT:
        return None
    if isinstance(value, dt.date):
        return value.date() if isinstance(value, dt.datetime) else value
    if pd.api.types.is_bool(value):
        return "yes" if value else "no"
    return _plain(float(value)) if pd.api.types.is_number(value) else str(value)


def _number_format(values: list[Any]) -> str:
    """As many decimals as the column's figures use, but no more than shows three digits of the smallest."""
    fractions = {abs(value) for value in values if isinstance(value, float)}
    if not fractions:
        return "#,##0"
    most = max(3, 2 - math.floor(math.log10(max(min(fractions), 1e-7))))
    decimals = next((n for n in range(1, most) if all(abs(round(x, n) - x) < 1e-9 * x for x in fractions)), most)
    return "#,##0." + "0" * decimals


def _set_widths(sheet: Any, headers: list[str], columns: list[list[Any]]) -> list[int]:
    widths = [_width(header, values) for header, values in zip(headers, columns, strict=True)]
    for number, width in enumerate(widths, 1):
        sheet.column_dimensions[get_column_letter(number)].width = width
    if any(len(header) + _MARGIN > width for header, width in zip(headers, widths, strict=True)):
        sheet.row_dimensions[1].height = 2 * _LINE_HEIGHT
    return widths


def _heights(columns: list[list[Any]], widths: list[int]) -> dict[int, float]:
    """Of the rows whose text must wrap."""
    wrapped = [values for values, width in zip(columns, widths, strict=True) if width == _WIDEST]
    longest = (max(len(str(value)) for value in row) for row in zip(*wrapped, strict=True))
    lines = (math.ceil(length / (_WIDEST - _MARGIN)) for length in longest)
    return {number: min(_HIGHEST, _LINE_HEIGHT * count) for number, count in enumerate(lines, 2) if count > 1}


def _width(header: str, values: list[Any]) -> int:
    texts = [str(value) for value in set(values) if isinstance(value, str | dt.date)]
    figures = [abs(value) for value in set(values) if isinstance(value, int | float)]
    if figures:
        texts.append(f"{max(figures):,.0f}")
    halves = (max(header[:cut], header[cut + 1 :], key=len) for cut, letter in enumerate(header) if letter == " ")
    # A header may take two lines, but a date in one would break at a hyphen.
    texts.append(header if "-" in header else min(halves, key=len, default=header))
    return min(_WIDEST, max(_NARROWEST, *(len(text) + _MARGIN for text in texts)))

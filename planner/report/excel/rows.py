"""A sheet's rows as the file format's own text. openpyxl writes all else, but takes ten times as long over cells."""

from __future__ import annotations

import datetime as dt
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment
from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import to_excel

Value = str | float | dt.date | None

_DATE_FORMAT = "yyyy-mm-dd"
_LONGEST_AS_TEXT = 255  # the text format shows anything longer as ###
_LONGEST_TEXT = 32_767  # that a cell holds
_END_OF_ROWS = b"</sheetData>"
# What XML cannot hold, and text that would be mistaken for the file format's escape of such a character.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


def cell_safe(text: str) -> str:
    return _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text[:_LONGEST_TEXT])


class ColumnStyle:
    """Writes a column's values. Text stays text, also =1+1, and a number keeps every digit."""

    def __init__(self, sheet: Any, number_format: str, alignment: Alignment) -> None:
        self._sheet, self._number_format, self.alignment = sheet, number_format, alignment
        self._styles: dict[str, int] = {}

    def cells(self, values: Sequence[Value], row_formats: Sequence[str | None]) -> list[str]:
        """Each cell from its style on, or nothing for a blank."""
        known = {value: self._cell(value, None) for value in set(values)}
        cells = [known[value] for value in values]
        cells[: len(row_formats)] = map(self._cell, values, row_formats)
        return cells

    def _cell(self, value: Value, row_format: str | None) -> str:
        if value is None:
            return ""
        if isinstance(value, str):
            style = self._style("@" if len(value) <= _LONGEST_AS_TEXT else "General")
            return f's="{style}" t="inlineStr"><is><t xml:space="preserve">{escape(cell_safe(value))}</t></is></c>'
        if isinstance(value, dt.date):
            row_format, value = self._number_format if "yy" in self._number_format else _DATE_FORMAT, to_excel(value)
        return f's="{self._style(row_format or self._number_format)}"><v>{value!r}</v></c>'

    def _style(self, number_format: str) -> int:
        if number_format not in self._styles:
            cell = WriteOnlyCell(self._sheet)
            cell.number_format, cell.alignment = number_format, self.alignment
            self._styles[number_format] = cell.style_id
        return self._styles[number_format]


def rows_text(columns: Sequence[Sequence[str]], heights: Mapping[int, float]) -> bytes:
    """The rows under the header, from each column's `ColumnStyle.cells`. `heights` go by row number."""
    letters = [get_column_letter(number) for number in range(1, len(columns) + 1)]

    def rows() -> Iterator[str]:
        for number, cells in enumerate(zip(*columns, strict=True), 2):
            height = f' ht="{heights[number]}" customHeight="1"' if number in heights else ""
            filled = [f'<c r="{letter}{number}" {cell}' for letter, cell in zip(letters, cells, strict=True) if cell]
            yield f'<row r="{number}"{height}>{"".join(filled)}</row>'

    return "".join(rows()).encode()


def with_rows(workbook: io.BytesIO, rows: Mapping[str, bytes]) -> bytes:
    """A saved workbook, with rows added to the sheets at these paths in its archive."""
    buffer = io.BytesIO()
    with ZipFile(workbook) as saved, ZipFile(buffer, "w", ZIP_DEFLATED, compresslevel=3) as whole:
        for path in saved.namelist():
            part = saved.read(path)
            whole.writestr(path, part.replace(_END_OF_ROWS, rows[path] + _END_OF_ROWS) if path in rows else part)
    return buffer.getvalue()

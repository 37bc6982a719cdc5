"""LibreOffice's .ods. It is read here because the libraries drop its error cells and its merges."""

from __future__ import annotations

import datetime as dt
import re
from functools import partial
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from planner.intake.formats.grid import Cells, Fault, Grid, Merge, Tab, Value, check_row_count
from planner.intake.formats.number_formats import dress_as_shown
from planner.intake.formats.xml_stream import BLOCK_BYTES, LARGEST_PIECE, refuse_entities
from planner.intake.text import trim

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_END_OF_FILLED_ROW = re.compile(rb"</table:table-cell>(?:<[^<>]*/>)*+</table:table-row>")
_MOST_COLUMNS = 16_384
_LONGEST_GAP = 255


def ods_tabs(file: str, archive: ZipFile) -> list[Tab]:
    _check_before_parsing(file, archive)
    tabs, grid, row_number = [], Grid(file), 1
    with archive.open("content.xml") as stream:
        for _, element in iterparse(stream):
            if element.tag == _TABLE + "table-row":
                row_number += _add_row(grid, row_number, element)
                element.clear()
            elif element.tag == _TABLE + "table":
                grid.title = element.get(_TABLE + "name", "")
                tabs.append(Tab(file, grid.title, partial(_already_read, grid)))
                grid, row_number = Grid(file), 1
                element.clear()
    return tabs


def _already_read(grid: Grid, _most_rows: int) -> Grid:
    return grid


def _check_before_parsing(file: str, archive: ZipFile) -> None:
    rows = 0
    with archive.open("content.xml") as stream:
        rest = b""
        while fresh := stream.read(16 * BLOCK_BYTES):
            block, row_end, rest = (rest + fresh).rpartition(b"</table:table-row>")
            block += row_end
            refuse_entities(block + rest)
            if len(rest) > LARGEST_PIECE:
                raise ValueError("A row of absurd size")
            this_sheet, *next_sheets = block.split(b"</table:table>")
            rows += _filled_rows(this_sheet)
            check_row_count(f"A sheet of {file}", rows)
            if next_sheets:
                rows = _filled_rows(next_sheets[-1])


def _filled_rows(xml: bytes) -> int:
    return len(_END_OF_FILLED_ROW.findall(xml))


def _add_row(grid: Grid, number: int, row: Element) -> int:
    """Adds a row as often as the file repeats it, and returns how often that is."""
    cells: Cells = {}
    column = 0
    for cell in row:
        repeats = int(cell.get(_TABLE + "number-columns-repeated", 1))
        value = _value(cell)
        if value is not None:
            cells.update(dict.fromkeys(range(column, min(column + repeats, _MOST_COLUMNS)), value))
        if height := cell.get(_TABLE + "number-rows-spanned"):
            width = int(cell.get(_TABLE + "number-columns-spanned", 1))
            grid.merges.append(Merge(number, column, number + int(height) - 1, column + width - 1))
        column += repeats
    repeats = int(row.get(_TABLE + "number-rows-repeated", 1))
    if cells:
        check_row_count(f"A sheet of {grid.title}", len(grid.rows) + repeats)
        for offset in range(repeats):
            grid.add(number + offset, cells)
    return repeats


def _value(cell: Element) -> Value | None:
    kind = cell.get(_OFFICE + "value-type")
    shown = trim("\n".join([_text(paragraph) for paragraph in cell if paragraph.tag == _TEXT + "p"]))
    if cell.get(_CALC_TYPE) == "error":
        return Fault(shown)
    if kind in ("float", "currency"):
        return dress_as_shown(float(cell.get(_OFFICE + "value", "")), shown)
    if kind == "date":
        return dt.date.fromisoformat(cell.get(_OFFICE + "date-value", "")[:10])
    if kind is None and not len(cell) and (formula := cell.get(_TABLE + "formula")):
        return Fault("=" + formula.partition("=")[2])
    return shown or trim(cell.get(_OFFICE + "string-value", "")) or None


def _text(element: Element) -> str:
    if element.tag == _TEXT + "s":
        return " " * min(int(element.get(_TEXT + "c", 1)), _LONGEST_GAP)
    own = {_TEXT + "tab": "\t", _TEXT + "line-break": "\n"}.get(element.tag) or element.text or ""
    return own + "".join([_text(child) + (child.tail or "") for child in element])

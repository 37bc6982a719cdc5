"""LibreOffice's .ods. It is read here because the libraries drop its error cells and its merges."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element, fromstring

from planner.intake.decide.grid import MAX_COLUMNS, Cells, Fault, Grid, Merge, Tab, Value, check_row_count
from planner.intake.formats.archive import Archive
from planner.intake.formats.number_formats import dress_as_shown
from planner.intake.formats.xml_stream import BLOCK_BYTES, LARGEST_PIECE, namespaces
from planner.intake.notation.normalise import trim
from planner.model.limits import MAX_ROWS

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_ROW_END = b"</table:table-row>"
# The opening of a sheet or a row, or a whole cell.
_TOKEN = re.compile(
    rb"<table:table(?:-row)?(?: [^>]*+)?>"
    rb"|<table:(?:covered-)?table-cell[^>]*+>(?:(?<=/>)|(?:[^<]++|<(?!/table:))*+</table:(?:covered-)?table-cell>|)"
)
_CELL_STARTS = (b"<table:table-cell", b"<table:covered-")
_MOST_REMEMBERED = 50_000
_LONGEST_GAP = 255
_EMPTY_RUNS = 100  # a run of empty rows is stored as one row, and a sheet has few


class _Token(NamedTuple):
    kind: str
    value: Value | None  # a cell's value, or a sheet's name
    repeats: int
    height: int
    width: int


def ods_tabs(file: str, archive: Archive) -> list[Tab]:
    _check_rows_before_parsing(file, archive)
    grids: list[Grid] = []
    cells: Cells = {}
    number = row_repeats = column = 0
    for kind, value, repeats, height, width in _tokens(archive):
        if kind == "cell":
            if value is not None and repeats == 1 and column < MAX_COLUMNS:
                cells[column] = value
            elif value is not None:
                for place in range(column, min(column + repeats, MAX_COLUMNS)):
                    cells[place] = value
            if height > 1 or width > 1:
                grids[-1].merges.append(Merge(number, column, number + height - 1, column + width - 1))
            column += repeats
            continue
        if cells:
            _add_rows(grids[-1], number, row_repeats, cells)
        number, row_repeats, column, cells = number + row_repeats, repeats, 0, {}
        if kind == "sheet":
            grids.append(Grid(str(value)))
            number, row_repeats = 1, 0
        elif kind == "hidden row":
            grids[-1].hidden.update(range(number, number + min(repeats, _EMPTY_RUNS)))
    if cells:
        _add_rows(grids[-1], number, row_repeats, cells)
    return [Tab.of_grid(file, grid) for grid in grids]


def _add_rows(grid: Grid, number: int, repeats: int, cells: Cells) -> None:
    check_row_count(grid.title, len(grid.rows) + repeats)
    for offset in range(repeats):
        grid.add(number + offset, cells)


def _pieces(archive: Archive) -> Iterator[bytes]:
    """The content in pieces that end with a row."""
    rest = b""
    with archive.open("content.xml") as stream:
        while block := stream.read(4 * BLOCK_BYTES):
            piece, row_end, rest = (rest + block).rpartition(_ROW_END)
            if len(rest) > LARGEST_PIECE:
                raise ValueError("A row of absurd size")
            if row_end:
                yield piece
    yield rest


def _check_rows_before_parsing(file: str, archive: Archive) -> None:
    if archive.size("content.xml") < MAX_ROWS * len(_ROW_END):
        return
    rows = 0
    for piece in _pieces(archive):
        this_sheet, *next_sheets = piece.split(b"</table:table>")
        rows += this_sheet.count(_ROW_END) + 1
        check_row_count(f"A sheet of {file}", rows - _EMPTY_RUNS)
        if next_sheets:
            rows = next_sheets[-1].count(_ROW_END)


def _tokens(archive: Archive) -> Iterator[_Token]:
    """Most cells of a long table recur, so each distinct one goes through the XML parser once."""
    known: dict[bytes, _Token] = {}
    opening = b""
    for piece in _pieces(archive):
        opening = opening or b"<all %b>" % namespaces(piece)
        found = _TOKEN.findall(piece)
        if len(known) > _MOST_REMEMBERED:
            known.clear()
        new = list(set(found).difference(known))
        # A cell that the pattern could not follow to its end stays open, so the parser rejects it.
        closed = (xml if xml.startswith(_CELL_STARTS) or xml.endswith(b"/>") else xml[:-1] + b"/>" for xml in new)
        known.update(zip(new, map(_token, fromstring(opening + b"".join(closed) + b"</all>")), strict=True))
        yield from map(known.__getitem__, found)


def _token(element: Element) -> _Token:
    def count(name: str) -> int:
        return max(1, int(element.get(f"{_TABLE}number-{name}", 1)))

    if element.tag == _TABLE + "table":
        return _Token("sheet", element.get(_TABLE + "name", ""), 1, 1, 1)
    if element.tag == _TABLE + "table-row":
        kind = "row" if element.get(_TABLE + "visibility", "visible") == "visible" else "hidden row"
        return _Token(kind, None, count("rows-repeated"), 1, 1)
    return _Token("cell", _value(element), count("columns-repeated"), count("rows-spanned"), count("columns-spanned"))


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

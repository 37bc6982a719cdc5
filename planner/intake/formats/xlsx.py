"""Excel's .xlsx and .xlsm.

The XML is read here because the libraries either take several times as long, or give #N/A and a formula with no
saved value as an empty cell, which would pass for "no limit".
"""

from __future__ import annotations

import datetime as dt
import posixpath
import re
from collections.abc import Iterator
from functools import cache, cached_property, partial
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from planner.intake.formats.grid import EVERY_ROW, Cells, Fault, Grid, Merge, Tab, Value, check_row_count
from planner.intake.formats.number_formats import Dresser, dresser
from planner.intake.formats.xml_stream import RecordStream, small_part
from planner.intake.text import trim
from planner.limits import MAX_ROWS

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_MERGE = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3})(\d+):([A-Z]{1,3})(\d+)""")
_SMALLEST_ROW_BYTES = 25


def xlsx_tabs(file: str, archive: ZipFile) -> list[Tab]:
    book = _Book(archive)
    tabs = []
    for sheet in book.root.iterfind(".//{*}sheet"):
        kind, path = book.links[next(value for name, value in sheet.items() if name.endswith("}id"))]
        if kind == "worksheet":
            title = _unescape(sheet.get("name", ""))
            tabs.append(Tab(file, title, partial(book.read, title, path), sheet.get("state", "visible") != "visible"))
    return tabs


class _Book:
    def __init__(self, archive: ZipFile) -> None:
        self.archive = archive
        path = dict(self._links("").values())["officeDocument"]
        self.root = small_part(archive, path)
        self.links = self._links(path)
        self.paths = dict(self.links.values())

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that this one refers to."""
        folder, name = posixpath.split(part)
        stored = {path.lower(): path for path in self.archive.namelist()}
        links = {}
        for link in small_part(self.archive, posixpath.join(folder, "_rels", f"{name}.rels")):
            path = posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/")
            if path.lower() in stored or link.get("Type", "").endswith("/worksheet"):
                links[link.get("Id", "")] = posixpath.basename(link.get("Type", "")), stored.get(path.lower(), path)
        return links

    def has_flag(self, element: str, attribute: str) -> bool:
        return any(found.get(attribute) in ("1", "true") for found in self.root.iterfind("{*}" + element))

    @cached_property
    def strings(self) -> list[str | None]:
        if "sharedStrings" not in self.paths:
            return []
        stream = RecordStream(self.archive, self.paths["sharedStrings"], "sst", "si")
        return [_rich_text(item) for piece in stream for item in stream.parse(piece) if item.tag.endswith("si")]

    @cached_property
    def dressers(self) -> dict[str | None, Dresser | None]:
        if "styles" not in self.paths:
            return {}
        styles, from_1904 = small_part(self.archive, self.paths["styles"]), self.has_flag("workbookPr", "date1904")
        codes = {form.get("numFmtId"): form.get("formatCode") for form in styles.iterfind("{*}numFmts/{*}numFmt")}
        format_ids = [style.get("numFmtId", "0") for style in styles.iterfind("{*}cellXfs/{*}xf")]
        by_id = {key: dresser(int(key), codes.get(key), from_1904) for key in set(format_ids)}
        return {str(index): by_id[key] for index, key in enumerate(format_ids)}

    def read(self, title: str, path: str, most_rows: int) -> Grid:
        stream = RecordStream(self.archive, path, "sheetData", "row")
        if most_rows == EVERY_ROW and self.archive.getinfo(path).file_size > MAX_ROWS * _SMALLEST_ROW_BYTES:
            check_row_count(title, _count_filled_rows(stream))
        reader = _SheetReader(self, title)
        for piece in _filled_pieces(stream):
            reader.add_rows(stream.parse(piece))
            if len(reader.grid.rows) >= most_rows:
                break
        reader.grid.merges = [
            Merge(int(top), _column(left.decode()), int(bottom), _column(right.decode()))
            for left, top, right, bottom in _MERGE.findall(stream.tail)
        ]
        reader.expose_placeholders()
        return reader.grid


class _SheetReader:
    def __init__(self, book: _Book, title: str) -> None:
        self.book, self.grid = book, Grid(title)
        self._row_number = 0
        self._formulas_of_zero: list[tuple[Cells, int, str]] = []
        self._has_results = False

    def add_rows(self, rows: Element) -> None:
        """The hot loop: plain numbers and text are handled in place."""
        namespace = rows.tag[: rows.tag.find("}") + 1]
        value_tag, inline_tag = namespace + "v", namespace + "is"
        strings, dressers = self.book.strings, self.book.dressers
        for row in rows:
            self._row_number = int(row.get("r") or self._row_number + 1)
            cells: Cells = {}
            column = -1
            for cell in row:
                reference = cell.get("r")
                column = _column(reference.rstrip("0123456789")) if reference else column + 1
                if not len(cell):
                    continue
                first, kind = cell[0], cell.get("t", "n")
                value: Value | None
                if first.tag == inline_tag:
                    value = _rich_text(first)
                elif first.tag != value_tag or not first.text:
                    value = self._formula_result(cell, cells, column)
                elif kind == "s":
                    value = strings[int(first.text)]
                elif kind == "n" and not dressers.get(cell.get("s")):
                    value = float(first.text)
                else:
                    value = self._typed(cell, first.text)
                if value is not None:
                    cells[column] = value
            self.grid.add(self._row_number, cells)

    def _formula_result(self, cell: Element, cells: Cells, column: int) -> Value | None:
        formula, saved, inline = cell.findtext("{*}f"), cell.findtext("{*}v"), cell.find("{*}is")
        if inline is not None:
            return _rich_text(inline)
        if not saved:
            gives_empty_text = saved is not None and cell.get("t") == "str"
            return None if formula is None or gives_empty_text else Fault(f"={formula}")
        if saved == "0":
            self._formulas_of_zero.append((cells, column, f"={formula}"))
        else:
            self._has_results = True
        return self._typed(cell, saved)

    def _typed(self, cell: Element, text: str) -> Value | None:
        match cell.get("t", "n"):
            case "n":
                dress = self.book.dressers.get(cell.get("s"))
                return dress(float(text)) if dress else float(text)
            case "s":
                return self.book.strings[int(text)]
            case "e":
                return Fault(text)
            case "b":
                return "TRUE" if text == "1" else "FALSE"
            case "d" if text[4:5] == "-":
                return dt.date.fromisoformat(text[:10])
        return trim(_unescape(text)) or None

    def expose_placeholders(self) -> None:
        """Some programs save 0 for every formula, and ask Excel to calculate when it opens the file."""
        if not self._has_results and self.book.has_flag("calcPr", "fullCalcOnLoad"):
            for cells, column, formula in self._formulas_of_zero:
                cells[column] = Fault(formula)


def _filled_pieces(stream: RecordStream) -> Iterator[bytes]:
    """Passes over the stretches that are only formatted."""
    for piece in stream:
        # A cell with anything in it has a closing tag, and one that is only formatted seldom has.
        if any(stream.closing(tag) in piece for tag in ("v", "is", "f")):
            yield piece


def _count_filled_rows(stream: RecordStream) -> int:
    row_end, value_end, text_end = (stream.closing(tag) for tag in ("row", "v", "is"))
    count = 0
    for piece in _filled_pieces(stream):
        count += len([row for row in piece.split(row_end) if row.rfind(value_end) >= 0 or row.rfind(text_end) >= 0])
        if count > MAX_ROWS + 1:
            break
    return count


def _rich_text(item: Element) -> str | None:
    if len(item) == 1 and not len(item[0]):
        text = item[0].text or ""
    else:
        text = "".join(run.text or "" for run in (*item.iterfind("{*}t"), *item.iterfind("{*}r/{*}t")))
    return trim(_unescape(text) if "_x" in text else text) or None


def _unescape(text: str) -> str:
    units = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


@cache
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(f"No column is called {letters}")
    return ord(letters[-1]) - ord("A") + (26 * (_column(letters[:-1]) + 1) if letters[1:] else 0)

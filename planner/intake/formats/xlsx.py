"""Excel's .xlsx and .xlsm.

The XML is read here because the libraries either take several times as long, or give #N/A and a formula with no
saved value as an empty cell, which would pass for "no limit".
"""

from __future__ import annotations

import datetime as dt
import posixpath
import re
from collections.abc import Callable, Iterator
from functools import cache, cached_property, partial
from itertools import groupby
from operator import itemgetter
from xml.etree.ElementTree import Element

from planner.intake.decide.grid import EVERY_ROW, Cells, Fault, Grid, Merge, Tab, Value, check_row_count
from planner.intake.formats.archive import Archive
from planner.intake.formats.number_formats import Dresser, dresser
from planner.intake.formats.xml_stream import RecordStream, small_part
from planner.intake.notation.names import SHEET_RANKS
from planner.intake.notation.normalise import fold, trim
from planner.model.limits import MAX_ROWS

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_MERGE = re.compile(rb"""mergeCell\s+ref=["']([A-Za-z]{1,3})(\d+):([A-Za-z]{1,3})(\d+)""")
_PLAIN_CELL = re.compile(
    r'<c r="([A-Z]{1,3})([0-9]+)"((?: \w+="\w*")*+)>(?:<f[^<>]*+>(?:[^<]*+</f>)?)?'
    r'(?:<v>|<is><t(?: xml:space="preserve")?>)([^<&\r]++)</(?:v|t></is)></c>'
)
_HIDDEN_ROW = re.compile(rb"""<(?:\w+:)?row(?=[^>]*\shidden=["'][1t])[^>]*\sr=["'](\d+)""")
_ATTRIBUTE = re.compile(r'(\w+)="(\w*)"')
_SMALLEST_ROW_BYTES = 25


def xlsx_tabs(file: str, archive: Archive) -> list[Tab]:
    book = _Book(archive)
    tabs = []
    for sheet in book.root.iterfind(".//{*}sheet"):
        link = next((value for name, value in sheet.items() if name.endswith("}id")), "")
        kind, path = book.links.get(link, ("", ""))  # a deleted sheet or macro can leave its name behind
        title, hidden = _unescape(sheet.get("name", "")), sheet.get("state", "visible") != "visible"
        if kind == "worksheet" and path in archive:
            tabs.append(Tab(file, title, partial(book.read, title, path), hidden))
        elif kind in ("", "worksheet") and not hidden and any(fold(title) in ranks for ranks in SHEET_RANKS.values()):
            raise ValueError(f"The sheet {title} is lost")
    return tabs


class _Book:
    def __init__(self, archive: Archive) -> None:
        self.archive = archive
        path = dict(self._links("").values())["officeDocument"]
        self.root = small_part(archive, path)
        self.links = self._links(path)
        self.paths = dict(self.links.values())

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that this one refers to."""
        folder, name = posixpath.split(part)
        links = {}
        for link in small_part(self.archive, posixpath.join(folder, "_rels", f"{name}.rels")):
            path = posixpath.normpath(posixpath.join(folder, link.get("Target", "").replace("\\", "/"))).lstrip("/")
            if path in self.archive or link.get("Type", "").endswith("/worksheet"):
                links[link.get("Id", "")] = posixpath.basename(link.get("Type", "")), path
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
        if most_rows == EVERY_ROW and self.archive.size(path) > MAX_ROWS * _SMALLEST_ROW_BYTES:
            check_row_count(title, _count_filled_rows(stream))
        reader = _SheetReader(self, title)
        for piece in _filled_pieces(stream):
            if b"hidden=" in piece:
                reader.grid.hidden.update(map(int, _HIDDEN_ROW.findall(piece)))
            if not reader.add_plain_rows(piece, stream.closing("c")):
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
        # Some programs save 0 for every formula, and ask Excel to calculate when it opens the file.
        self._may_hold_placeholders = book.has_flag("calcPr", "fullCalcOnLoad")
        self._formulas_of_zero: list[tuple[Cells, int, str]] = []
        self._has_results = False

    def add_plain_rows(self, piece: bytes, cell_end: bytes) -> bool:
        """Takes a piece whose cells all have the usual form, three times as fast as a parser. False if they do not."""
        if b"<!" in piece or (self._may_hold_placeholders and b"<f" in piece):
            return False
        found = _PLAIN_CELL.findall(piece.decode())
        if len(found) != piece.count(cell_end):
            return False
        converters = {key: self._converter(dict(_ATTRIBUTE.findall(key))) for key in set(map(itemgetter(2), found))}
        for row, group in groupby(found, itemgetter(1)):
            self._row_number = int(row)
            cells = {
                _column(letters): value
                for letters, _, attributes, text in group
                if (value := converters[attributes](text)) is not None
            }
            self.grid.add(self._row_number, cells)
        return True

    def add_rows(self, rows: Element) -> None:
        for row in rows:
            self._row_number = int(row.get("r") or self._row_number + 1)
            cells: Cells = {}
            column = -1
            for cell in row:
                reference = cell.get("r")
                column = _column(reference.rstrip("0123456789")) if reference else column + 1
                if len(cell) and (value := self._value(cell, cells, column)) is not None:
                    cells[column] = value
            self.grid.add(self._row_number, cells)

    def _value(self, cell: Element, cells: Cells, column: int) -> Value | None:
        namespace = cell.tag[:-1]
        if (inline := cell.find(namespace + "is")) is not None:
            return _rich_text(inline)
        formula, saved = cell.findtext(namespace + "f"), cell.findtext(namespace + "v")
        if not saved:
            gives_empty_text = saved is not None and cell.get("t") == "str"
            return None if formula is None or gives_empty_text else Fault(f"={formula}")
        if formula is not None and saved == "0":
            self._formulas_of_zero.append((cells, column, f"={formula}"))
        elif formula is not None:
            self._has_results = True
        return self._converter(cell.attrib)(saved)

    def _converter(self, attributes: dict[str, str]) -> Callable[[str], Value | None]:
        match attributes.get("t", "n"):
            case "n":
                dress = self.book.dressers.get(attributes.get("s"))
                return (lambda text: dress(float(text))) if dress else float
            case "s":
                strings = self.book.strings
                return lambda text: strings[int(text)]
            case "e":
                return Fault
            case "b":
                return lambda text: "TRUE" if text == "1" else "FALSE"
            case "d":
                return lambda text: dt.date.fromisoformat(text[:10]) if text[4:5] == "-" else text
        return _text

    def expose_placeholders(self) -> None:
        if self._may_hold_placeholders and not self._has_results:
            for cells, column, formula in self._formulas_of_zero:
                cells[column] = Fault(formula)


def _filled_pieces(stream: RecordStream) -> Iterator[bytes]:
    """Passes over the stretches that are only formatted."""
    for piece in stream:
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
    return _text(text)


def _text(stored: str) -> str | None:
    return trim(_unescape(stored) if "_x" in stored else stored) or None


def _unescape(text: str) -> str:
    units = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


@cache
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(f"No column is called {letters}")
    return ord(letters[-1].upper()) - ord("A") + (26 * (_column(letters[:-1]) + 1) if letters[1:] else 0)

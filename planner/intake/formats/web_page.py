"""HTML and MHTML, which many ERPs save under the name .xls. No link in them is followed."""

from __future__ import annotations

import email
import html
import posixpath
import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import PurePath

from lxml import etree

from planner.intake.decide.grid import MAX_COLUMNS, Cells, Fault, Grid, Merge, Tab, Value, check_row_count
from planner.intake.formats.number_formats import dress_as_shown
from planner.intake.notation.dates import WrittenDate, parse_day
from planner.intake.notation.names import SHEET_RANKS
from planner.intake.notation.normalise import fold, trim

_BLOCK = 1 << 16
_TITLES = {"caption", "h1", "h2", "h3", "h4", "h5", "h6", "p", "div"}
_UNSEEN = {"script", "style", "title", "xml"}
_SHEET_SOURCE = re.compile(r'<x:Name>([^<]*)</x:Name>\s*<x:WorksheetSource\s+HRef="([^"]*)"', re.IGNORECASE)
_HIDDEN = re.compile(r"display:\s*none", re.IGNORECASE)


def html_tabs(file: str, text: str, title: str = "") -> list[Tab]:
    """One sheet, which goes on from table to table, unless the page heads its tables with the sheets' names."""
    page = _Page(title or PurePath(file).stem)
    parser = etree.HTMLParser(target=page, no_network=True)
    for start in range(0, len(text), _BLOCK):
        parser.feed(text[start : start + _BLOCK])
    parser.close()
    return [Tab.of_grid(file, grid) for grid in page.grids if grid.rows]


def mhtml_tabs(file: str, data: bytes, decode: Callable[[bytes, str | None], str]) -> list[Tab]:
    """Excel puts each sheet in a page of its own, and names them on the first."""
    pages = []
    for part in email.message_from_bytes(data.lstrip(b"\xef\xbb\xbf \r\n")).walk():
        if part.get_content_type() == "text/html" and isinstance(content := part.get_payload(decode=True), bytes):
            pages.append((str(part.get("Content-Location", "")), decode(content, part.get_content_charset())))
    titles = {_leaf(path): html.unescape(name) for _, text in pages[:1] for name, path in _SHEET_SOURCE.findall(text)}
    return [tab for path, text in pages for tab in html_tabs(file, text, titles.get(_leaf(path), ""))]


def _leaf(path: str) -> str:
    return posixpath.basename(path.strip())


class _Page:
    """Takes the parser's events, so that no tree is built."""

    def __init__(self, title: str) -> None:
        self.grids = [Grid(title)]
        self._number = self._column = self._unseen = 0
        self._cells: Cells = {}
        self._cell: Mapping[str, str] | None = None  # the attributes of the open cell
        self._text: list[str] = []
        self._covered: dict[int, int] = {}  # for a column, the last row of a cell that reaches down into it

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        if tag in ("td", "th"):
            self._cell, self._text = attributes, []
        elif tag == "tr":
            self._end_row()
            self._number += 1
            if _HIDDEN.search(attributes.get("style", "")):
                self.grids[-1].hidden.add(self._number)
        elif tag in _UNSEEN:
            self._unseen += 1
        elif tag == "br" or tag in _TITLES:
            self._text = [] if self._cell is None else [*self._text, " "]

    def data(self, text: str) -> None:
        if not self._unseen:
            self._text.append(text)

    def end(self, tag: str) -> None:
        if tag in ("td", "th") and self._cell is not None:
            self._end_cell(self._cell)
        elif tag == "table":
            self._end_row()
            self._covered.clear()
        elif tag in _UNSEEN:
            self._unseen -= 1
        elif tag in _TITLES and self._cell is None:
            self._end_title()

    def close(self) -> None:
        self._end_row()

    def _end_cell(self, attributes: Mapping[str, str]) -> None:
        while self._covered.get(self._column, 0) >= self._number:
            self._column += 1
        first, width, height = self._column, _span(attributes, "colspan"), _span(attributes, "rowspan")
        if (value := _value(_joined(self._text), attributes)) is not None and first < MAX_COLUMNS:
            self._cells[first] = value
        if (width > 1 or height > 1) and first < MAX_COLUMNS:
            last_row = self._number + height - 1
            self.grids[-1].merges.append(Merge(self._number, first, last_row, first + width - 1))
            self._covered.update(dict.fromkeys(range(first, first + width) if height > 1 else (), last_row))
        self._column, self._cell, self._text = first + width, None, []

    def _end_row(self) -> None:
        grid = self.grids[-1]
        grid.add(self._number, self._cells)
        check_row_count(grid.title, len(grid.rows))
        self._cells, self._column = {}, 0

    def _end_title(self) -> None:
        title, self._text = _joined(self._text), []
        name = fold(re.sub(r"^\w+ \d+:", "", title[:100]))  # LibreOffice writes "Sheet 1: Parts"
        if title != self.grids[-1].title and any(name in ranks for ranks in SHEET_RANKS.values()):
            self.grids.append(Grid(title.rpartition(":")[2].strip() or title))
            self._number = 0
        elif title:
            self._number += 1
            self.grids[-1].add(self._number, {0: title})


def _joined(pieces: Iterable[str]) -> str:
    return trim(" ".join("".join(pieces).split()))


def _span(attributes: Mapping[str, str], name: str) -> int:
    text = attributes.get(name, "").strip()
    return min(max(int(text), 1), 1_000) if text.isdecimal() else 1  # the most that HTML allows across


def _value(shown: str, attributes: Mapping[str, str]) -> Value | None:
    """Excel and LibreOffice keep the whole number beside the rounded one that they show."""
    if "x:err" in attributes:
        return Fault(shown)
    try:
        number = float(attributes.get("x:num") or attributes.get("sdval") or "")
    except ValueError:
        return shown or None
    if isinstance(date := parse_day(number), WrittenDate) and re.search(
        r"\d[-/]\w|\w[-/ ]\d+[-/, ]|\d\.\d\d?\.", shown
    ):
        return date.date(None)
    return shown if shown.endswith("%") else dress_as_shown(number, shown)

"""Excel's XML Spreadsheet 2003, which many ERPs save under the name .xls."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Mapping

from lxml import etree

from planner.intake.decide.grid import MAX_COLUMNS, Cells, Fault, Grid, Merge, Tab, Value, check_row_count
from planner.intake.formats.number_formats import Dresser, dresser
from planner.intake.notation.normalise import trim

NAMESPACE = "urn:schemas-microsoft-com:office:spreadsheet"
_BLOCK = 1 << 16
_NAMED_FORMATS = {"Percent": "0%", "Short Date": "yyyy-mm-dd", "Medium Date": "yyyy-mm-dd", "Long Date": "yyyy-mm-dd"}


def xml_2003_tabs(file: str, text: str) -> list[Tab]:
    if "<!ENTITY" in text:
        raise ValueError("The XML defines entities")
    book = _Book()
    parser = etree.XMLParser(target=book, resolve_entities=False, no_network=True)
    text = re.sub(r"\A\s*<\?xml\s[^>]*>", "", text)  # it names the encoding that the text has been decoded from
    for start in range(0, len(text), _BLOCK):
        parser.feed(text[start : start + _BLOCK])
    parser.close()
    return [Tab.of_grid(file, grid, hidden=grid.title in book.hidden) for grid in book.grids]


class _Book:
    """Takes the parser's events, so that no tree is built."""

    def __init__(self) -> None:
        self.grids: list[Grid] = []
        self.hidden: set[str] = set()
        self._dressers: dict[str | None, Dresser | None] = {}
        self._style = self._kind = ""
        self._number = self._column = 0
        self._cells: Cells = {}
        self._cell: dict[str, str] = {}
        self._text: list[str] = []
        self._in_comment = False

    def start(self, tag: str, qualified: Mapping[str, str]) -> None:
        attributes = {name.rpartition("}")[2]: value for name, value in qualified.items()}
        match tag.rpartition("}")[2]:
            case "Cell":
                self._cell, self._kind = attributes, ""
                self._column = int(attributes.get("Index", self._column + 1)) - 1
            case "Data" | "Visible" if not self._in_comment:
                self._kind, self._text = attributes.get("Type", "String"), []
            case "Row":
                self._number = int(attributes.get("Index", self._number + 1))
                self._cells, self._column = {}, 0
                if attributes.get("Hidden") == "1":
                    self.grids[-1].hidden.add(self._number)
                self._number += int(attributes.get("Span", 0))
            case "Comment":
                self._in_comment = True
            case "Worksheet":
                self.grids.append(Grid(attributes.get("Name", "")))
                self._number = 0
            case "Style":
                self._style = attributes.get("ID", "")
            case "NumberFormat":
                code = attributes.get("Format", "")
                is_named = code.replace(" ", "").replace("/", "").isalpha() and code[0].isupper() and not code.isupper()
                self._dressers[self._style] = dresser(0, _NAMED_FORMATS.get(code) if is_named else code, False)

    def data(self, text: str) -> None:
        if not self._in_comment:
            self._text.append(text)

    def end(self, tag: str) -> None:
        match tag.rpartition("}")[2]:
            case "Cell":
                self._end_cell()
            case "Row":
                self.grids[-1].add(self._number, self._cells)
                check_row_count(self.grids[-1].title, len(self.grids[-1].rows))
            case "Comment":
                self._in_comment = False
            case "Visible" if "Hidden" in "".join(self._text):
                self.hidden.add(self.grids[-1].title)

    def close(self) -> None:
        """The parser asks for this."""

    def _end_cell(self) -> None:
        across, down = int(self._cell.get("MergeAcross", 0)), int(self._cell.get("MergeDown", 0))
        if (value := self._value()) is not None and 0 <= self._column < MAX_COLUMNS:
            self._cells[self._column] = value
        if across or down:
            self.grids[-1].merges.append(Merge(self._number, self._column, self._number + down, self._column + across))
        self._column += across + 1

    def _value(self) -> Value | None:
        text = trim("".join(self._text)) if self._kind else ""
        if not text:
            return Fault(self._cell["Formula"]) if "Formula" in self._cell and self._kind != "String" else None
        try:
            match self._kind:
                case "Number":
                    dress = self._dressers.get(self._cell.get("StyleID"))
                    return dress(float(text)) if dress else float(text)
                case "DateTime":
                    return dt.date.fromisoformat(text[:10])
                case "Boolean":
                    return "TRUE" if text == "1" else "FALSE"
                case "Error":
                    return Fault(text)
        except ValueError:  # the cell is not what it claims to be, and whoever reads its column will say so
            pass
        return text

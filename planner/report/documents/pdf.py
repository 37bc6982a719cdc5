"""Builds documents from blocks and writes them as PDF. Typst gets them as data, so no name is read as markup."""

from __future__ import annotations

import io
import json
import re
from collections.abc import Iterable, Sequence
from itertools import islice
from pathlib import Path
from typing import Any, Literal, NamedTuple

import typst
from pypdf import PdfWriter

from planner.model.plan import LoadLine
from planner.model.text import amount
from planner.report.documents.fonts import FONT, fonts_to_install, installed_fonts, missing_characters
from planner.report.documents.selection import DRAFT, Report, Selection

DOCUMENTS_AT_ONCE = 25  # so that memory stays small and progress can be shown
PREVIEW_PPI = 70
MISSING_CHARACTER = "□"
NEW_LINE = "\u2028"  # in a table's cell. The line breaks in users' own text are printed as spaces
_LAYOUT = Path(__file__).with_name("layout.typ")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")

Block = dict[str, Any]
Mark = Literal["", "group", "changed", "gone"]


class Column(NamedTuple):
    heading: str
    share: float  # of the width. Fitting columns to their text would take much longer
    is_figure: bool = False


class Row(NamedTuple):
    """A group's row has two cells, at the start and the end of the line, and may have a third for a line below.

    `colour` is a swatch before the first cell.
    """

    cells: Sequence[str]
    mark: Mark = ""
    colour: str = ""


class Document(NamedTuple):
    """One document. It starts on a new page and has its own page numbers."""

    title: str
    subject: str
    blocks: list[Block]
    landscape: bool = False


def goods_columns(selection: Selection) -> list[Column]:
    """Returns the columns for `goods_cells`. Long part numbers get a wider column."""
    say = selection.say
    figures = (Column(say(name), share, True) for name, share in (("Packs", 1.1), ("Units", 1.3), ("Weight (kg)", 1.9)))
    longest = max((len(word) for part in selection.case.parts for word in part.name.split()), default=0)
    return [Column(say("Part"), min(5.5, max(3.3, longest / 5))), Column(say("Description"), 4), *figures]


def goods_cells(selection: Selection, line: LoadLine) -> list[str]:
    goods, names = selection.goods([line]), (line.part, selection.description(line.part))
    return [*map(selection.say.fenced, names), amount(goods.packs), amount(line.quantity), f"{goods.weight_kg:,.0f}"]


def facts(*pairs: tuple[str, str]) -> Block:
    """Returns a row of values, each under its name. Blank values are left out."""
    return {"kind": "facts", "pairs": [(name, _printable(value)) for name, value in pairs if value]}


def note(text: str, kind: Literal["text", "warning"] = "text") -> Block:
    return {"kind": kind, "text": _printable(text)}


def small_print(*lines: str) -> Block:
    return {"kind": "small", "text": "\n".join(map(_printable, lines))}


def change_note(selection: Selection, has_changes: bool) -> list[Block]:
    """Returns a note that says whether this document differs from the earlier one. Empty without an earlier plan."""
    if selection.earlier is None:
        return []
    if has_changes:
        return [
            note(selection.say("This replaces the earlier document for these days. Changes are marked."), "warning")
        ]
    return [note(selection.say("Nothing has changed since the earlier plan."))]


def drawing(svg: str) -> Block:
    return {"kind": "drawing", "svg": svg.replace("<svg ", f'<svg font-family="{FONT}" ', 1)}


def signatures(*names: str) -> Block:
    return {"kind": "signatures", "names": names}


def table(columns: Sequence[Column], rows: Sequence[Row]) -> Block:
    """Returns a table without its blank columns."""
    kept = [at for at in range(len(columns)) if any(row.cells[at] for row in rows if row.mark != "group")]
    kept = kept or list(range(len(columns)))
    return {
        "kind": "table",
        "columns": [columns[at]._asdict() for at in kept],
        "rows": [
            row._asdict()
            | {"cells": [_lines(row.cells[at]) for at in (range(len(row.cells)) if row.mark == "group" else kept)]}
            for row in rows
        ],
    }


def _lines(cell: str) -> str:
    return "\n".join(map(_printable, cell.split(NEW_LINE)))


def place_note(selection: Selection, place: str) -> list[Block]:
    """Returns a line with the address, contact and hours of a supplier or the plant. Empty if it has none."""
    say, text = selection.say, selection.particulars_text(place)
    title = say("Deliver to {}", place) if place == selection.case.plant else say("Pick-up point")
    return [note(f"{title}: {text}")] if text else []


def pdf(selection: Selection, documents: Iterable[Document], count: int = 1, report: Report | None = None) -> bytes:
    """Returns one or more documents as one PDF. Calls `report` with how many of the `count` are done."""
    waiting, pieces, done = iter(documents), [], 0
    while batch := list(islice(waiting, DOCUMENTS_AT_ONCE)):
        pieces.append(_typeset(selection, batch, format="pdf", pdf_tags=False))
        if report:
            report(done := done + len(batch), count)
    if len(pieces) == 1:
        return bytes(pieces[0])
    writer, joined = PdfWriter(), io.BytesIO()
    for piece in pieces:
        writer.append(io.BytesIO(piece))
    writer.write(joined)
    return joined.getvalue()


def first_page(selection: Selection, document: Document) -> bytes:
    """Returns the first page as PNG."""
    pages = _typeset(selection, [document], format="png", ppi=PREVIEW_PPI)
    return bytes(pages[0] if isinstance(pages, list) else pages)


def _typeset(selection: Selection, documents: list[Document], **options: Any) -> Any:
    say, stamp = selection.say, _printable(selection.stamp)
    texts = [stamp + _printable(json.dumps(document, ensure_ascii=False)) for document in documents]
    missing = missing_characters("".join(texts))

    def warnings(text: str) -> list[str]:
        fonts = fonts_to_install(missing.intersection(text))
        no_font = say("Some characters are printed as □. To print them, install the font {}.", fonts)
        return [say(DRAFT)] * selection.is_draft + [no_font] * bool(fonts)

    data = {
        "font": FONT,
        "language": "fa" if say.is_persian else "en",
        "stamp": stamp,
        "page": say("Page"),
        "of": say("of"),
        "documents": [
            document._asdict() | {"subject": _printable(document.subject), "warnings": warnings(text)}
            for document, text in zip(documents, texts, strict=True)
        ],
    }
    marked = json.dumps(data, ensure_ascii=False).translate(dict.fromkeys(map(ord, missing), MISSING_CHARACTER))
    return typst.Compiler(str(_LAYOUT), font_paths=installed_fonts(), sys_inputs={"data": marked}).compile(**options)


def _printable(text: str) -> str:
    """Returns the text on one line, without control characters."""
    return _CONTROL.sub(" ", text)

"""Papers as blocks, and their way to PDF. Typst gets them as data, so that no name is ever read as markup."""

from __future__ import annotations

import io
import json
import re
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any, Literal, NamedTuple

import typst
from pypdf import PdfWriter

from planner.model.plan import LoadLine
from planner.model.text import amount
from planner.report.papers.selection import DRAFT, Report, Selection

FONT = "Vazirmatn"  # it has Latin and Persian letters
PAPERS_AT_ONCE = 25  # so that memory stays small and progress can be shown
PREVIEW_PPI = 70
_FOLDER = Path(__file__).parent
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_LONG_WORD = re.compile(r"\S{24}(?=\S)")

Block = dict[str, Any]
Mark = Literal["", "group", "changed", "gone"]


class Column(NamedTuple):
    heading: str
    share: float  # of the width. Fitting columns to their text would take much longer
    is_figure: bool = False


class Row(NamedTuple):
    """A group's row has two cells, at the start and the end of the line. `colour` is a swatch before the first."""

    cells: Sequence[str]
    mark: Mark = ""
    colour: str = ""


class Paper(NamedTuple):
    """It begins on a new page, and counts its own pages."""

    title: str
    subject: str
    blocks: list[Block]
    landscape: bool = False


def goods_columns(selection: Selection) -> list[Column]:
    """For `goods_cells`."""
    say = selection.say
    figures = (Column(say(name), share, True) for name, share in (("Packs", 1.1), ("Units", 1.3), ("Weight (kg)", 1.9)))
    return [Column(say("Part"), 3.3), Column(say("Description"), 4), *figures]


def goods_cells(selection: Selection, line: LoadLine) -> list[str]:
    goods, names = selection.goods([line]), (line.part, selection.description(line.part))
    return [*map(selection.say.fenced, names), amount(goods.packs), amount(line.quantity), f"{goods.weight_kg:,.0f}"]


def facts(*pairs: tuple[str, str]) -> Block:
    """Side by side, each under its name. Blank ones are left out."""
    return {"kind": "facts", "pairs": [(name, _printable(value)) for name, value in pairs if value]}


def note(text: str, kind: Literal["text", "warning"] = "text") -> Block:
    return {"kind": kind, "text": _printable(text)}


def small_print(*lines: str) -> Block:
    return {"kind": "small", "text": "\n".join(map(_printable, lines))}


def change_note(selection: Selection, has_changes: bool) -> list[Block]:
    """After a re-plan, whether this paper differs from the one that was sent before."""
    if selection.earlier is None:
        return []
    if has_changes:
        return [note(selection.say("This replaces the earlier paper for these days. Changes are marked."), "warning")]
    return [note(selection.say("Nothing has changed since the earlier plan."))]


def drawing(svg: str) -> Block:
    return {"kind": "drawing", "svg": svg.replace("<svg ", f'<svg font-family="{FONT}" ', 1)}


def signatures(*names: str) -> Block:
    return {"kind": "signatures", "names": names}


def table(columns: Sequence[Column], rows: Sequence[Row]) -> Block:
    """Without the columns that are blank throughout."""
    kept = [at for at in range(len(columns)) if any(row.cells[at] for row in rows if row.mark != "group")]
    kept = kept or list(range(len(columns)))
    return {
        "kind": "table",
        "columns": [columns[at]._asdict() for at in kept],
        "rows": [
            row._asdict() | {"cells": [_printable(row.cells[at]) for at in ((0, 1) if row.mark == "group" else kept)]}
            for row in rows
        ],
    }


def pdf(selection: Selection, papers: Iterable[Paper], count: int = 1, report: Report | None = None) -> bytes:
    """One file of at least one paper. `report` hears how many of the `count` are done."""
    waiting, pieces, done = iter(papers), [], 0
    while batch := list(islice(waiting, PAPERS_AT_ONCE)):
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


def first_page(selection: Selection, paper: Paper) -> bytes:
    """As PNG."""
    pages = _typeset(selection, [paper], format="png", ppi=PREVIEW_PPI)
    return bytes(pages[0] if isinstance(pages, list) else pages)


def _typeset(selection: Selection, papers: list[Paper], **options: Any) -> Any:
    say = selection.say
    data = {
        "font": FONT,
        "language": "fa" if say.is_persian else "en",
        "stamp": _printable(selection.stamp),
        "draft": say(DRAFT) if selection.is_draft else "",
        "page": say("Page"),
        "of": say("of"),
        "papers": [paper._replace(subject=_printable(paper.subject))._asdict() for paper in papers],
    }
    inputs = {"data": json.dumps(data, ensure_ascii=False)}
    return typst.Compiler(str(_FOLDER / "paper.typ"), font_paths=_fonts(), sys_inputs=inputs).compile(**options)


@cache
def _fonts() -> Any:
    """The computer's own fonts stand in for scripts that ours lacks."""
    return typst.Fonts(font_paths=[str(_FOLDER / "fonts")])


def _printable(text: str) -> str:
    """On one line, and with places at which a very long name may break."""
    return _LONG_WORD.sub("\\g<0>\u200b", _CONTROL.sub(" ", text))

"""A document's tables as an Excel workbook."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping, Sequence

import pandas as pd

from planner.report.documents.selection import DRAFT, Record, Selection
from planner.report.excel.style import CaseBook, workbook_bytes, write_table
from planner.report.tables.plan import shown_date

_FENCES = str.maketrans("", "", "\u2068\u2069")  # Excel shows them as boxes


def workbook(selection: Selection, sheets: Mapping[str, Sequence[Record]], *about: tuple[str, str]) -> bytes:
    """Returns a workbook of these sheets without their blank columns, and a last sheet that names the plan."""
    say, book = selection.say, CaseBook(selection.case)
    book.case_name = selection.stamp.translate(_FENCES)  # at the head of every printed page
    particulars = {
        **({"Note": say(DRAFT)} if selection.is_draft else {}),
        **dict(about),
        "Case": selection.case.name,
        "Plan created": say.moment(selection.made_at),
        "Days": selection.span,
    }
    for title, records in {**sheets, "About": [particulars]}.items():
        rows = [{name: _unfenced(value) for name, value in record.items()} for record in records]
        frame = pd.DataFrame(rows, dtype=object).dropna(axis="columns", how="all")
        keys = list(frame.columns).index("Trip") + 1 if "Trip" in frame else 0  # repeated on each printed page
        write_table(book, say(title), frame.rename(columns=say), filtered=title != "About", freeze_columns=keys)
    return workbook_bytes(book)


def day_cell(selection: Selection, day: int) -> dt.date | str:
    return shown_date(selection.case, day) or selection.say.day(day)


def _unfenced(value: object) -> object:
    return value.translate(_FENCES) or None if isinstance(value, str) else value

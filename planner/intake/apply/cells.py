"""Converts a column cell by cell, reporting each one that is unfit."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable
from typing import TypeVar

from planner.intake.decide.grid import Dressed, Value, is_fault
from planner.intake.notation.normalise import cell_text, fold, quote
from planner.intake.notation.vocabulary import ORIENTATIONS, YES_OR_NO
from planner.intake.table import Table

T = TypeVar("T")

LONGEST_NAME = 255
LONGEST_TEXT = 4_000


class BadCell(Exception):
    """What is wrong with a cell, and the remedy."""


def convert_cells(table: Table, name: str, convert: Callable[[Value | None], T]) -> list[T | None]:
    """The converted column, with None for each unfit cell. A value that recurs is converted once."""
    raw = table.columns[name]
    converted: dict[Value | None, T] = {}
    complaints: dict[Value | None, str] = {}
    for value in raw.distinct:
        try:
            converted[value] = convert(value)
        except BadCell as complaint:
            complaints[value] = str(complaint)
    for index, value in enumerate(raw.values) if complaints else ():
        if value in complaints:
            raw.unfit.add(index)
            table.flag(name, index, complaints[value])
    return list(map(converted.get, raw.values))


def reject_fault(heading: str, value: Value | None) -> None:
    if not is_fault(value):
        return
    if cell_text(value).startswith("="):
        raise BadCell(
            f"{heading} is a formula with no saved value, {quote(value)}. Open the file in Excel or LibreOffice and "
            "save it again, or type the value."
        )
    raise BadCell(f"{heading} shows the error {value}. Fix its formula, or type the value.")


def read_names(table: Table, name: str, *, may_be_blank: bool = False) -> list[str | None]:
    heading = table.columns[name].heading

    def convert(value: Value | None) -> str | None:
        reject_fault(heading, value)
        if value is None and not may_be_blank:
            raise BadCell(f"{heading} is blank. Enter the {name}, or delete the row.")
        is_date = isinstance(value.value if isinstance(value, Dressed) else value, dt.date)
        if is_date and name != "trip":
            raise BadCell(
                f"{heading} was changed into the date {quote(value)}. Format the cell as text, and retype the name."
            )
        if len(text := cell_text(value)) > LONGEST_NAME:
            raise BadCell(f"{heading} {quote(value)} is longer than {LONGEST_NAME} characters. Shorten it.")
        return text or None

    return convert_cells(table, name, convert)


def read_choices(table: Table, name: str) -> list[str | bool | None]:
    """A column of orientations, or of yes and no."""
    heading = table.columns[name].heading
    meanings, remedy = (ORIENTATIONS, "lengthwise or crosswise") if name == "orientation" else (YES_OR_NO, "yes or no")

    def convert(value: Value | None) -> str | bool | None:
        reject_fault(heading, value)
        word = fold(cell_text(value).replace("✓", "yes").replace("✔", "yes").replace("✗", "no"))
        if word and word not in meanings:
            raise BadCell(f"{heading} is {quote(value)}. Enter {remedy}, or leave it blank.")
        return meanings.get(word)

    return convert_cells(table, name, convert)


def read_texts(table: Table, name: str) -> list[str]:
    """Free text decides nothing in a plan, so a fault in it is only noted."""
    raw = table.columns[name]
    faulty = [index for index, value in enumerate(raw.values) if is_fault(value)]
    if faulty:
        message = f"{raw.heading} has the error or unsaved formula {quote(raw.values[faulty[0]])}"
        table.note(
            f"{message}. Such cells ({len(faulty):,}) were left blank; fix them to see the text.", raw.cell(faulty[0])
        )
    if any(len(cell_text(value)) > LONGEST_TEXT for value in raw.distinct):
        table.note(f"texts under {raw.heading} were cut to {LONGEST_TEXT:,} characters.")
    return ["" if is_fault(value) else cell_text(value)[:LONGEST_TEXT].rstrip() for value in raw.values]

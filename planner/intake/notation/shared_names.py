"""Names that users also give to sheets, columns and settings of their own, so that only the contents can tell.

They are the translations, the lesser names of a pack's size, and all that format 1 of the workbook lacks.
"""

from __future__ import annotations

from planner.intake.decide.grid import Dressed, Value
from planner.intake.notation.normalise import cell_text, fold, folded, nearest, words
from planner.intake.notation.numbers import parse_numeral
from planner.intake.notation.periods import is_day_or_period
from planner.intake.notation.synonyms import (
    CLOSED_WORDS,
    COLUMN_RANKS,
    NO_LIMIT_WORDS,
    ORIENTATIONS,
    SHEET_RANKS,
    USUAL,
    YES_OR_NO,
    is_translated,
)
from planner.model.schema import FORMAT_1_COLUMNS, LOADS, SHEETS, Column

LATER_SETTINGS = ("min_cover_days", "loading", "first_trip")
_FIRST_COLUMNS = {
    name
    for sheet, last in FORMAT_1_COLUMNS.items()
    for name in SHEETS[sheet].column_names[: SHEETS[sheet].column_names.index(last) + 1]
}
_SHARED_TITLES = folded("call-offs, call-off")
SURE_SHEET_RANKS = {
    sheet: {name: rank for name, rank in ranks.items() if not is_translated(sheet, name) and name not in _SHARED_TITLES}
    for sheet, ranks in SHEET_RANKS.items()
    if sheet in FORMAT_1_COLUMNS or sheet == LOADS.name
}


def is_shared_heading(column: str, spelling: str) -> bool:
    spelling = spelling if spelling in COLUMN_RANKS[column] else spelling.removesuffix("s")
    is_lesser = column == "pack_size" and COLUMN_RANKS[column].get(spelling, USUAL) > USUAL
    return is_later_column(column) or is_lesser or is_translated(column, spelling)


def is_later_column(column: str) -> bool:
    return column not in _FIRST_COLUMNS


def could_be_of(column: Column, value: Value) -> bool:
    """Whether a cell is of the column's kind. It may still be unfit, as a negative weight is."""
    text = cell_text(value)
    if column.kind == "day":
        return is_day_or_period(value)
    if column.name == "orientation":  # 'upright' and 'left' are said of other things
        return any(nearest(word, ORIENTATIONS, likeness=80) for word in (fold(text), *words(text[:100])))
    if not column.is_figure or isinstance(value.value if isinstance(value, Dressed) else value, float):
        return True
    if column.kind == "limit" and (fold(text) in NO_LIMIT_WORDS or fold(text) in CLOSED_WORDS):
        return True
    if column.name == "max_stack" and fold(text) in YES_OR_NO:
        return True
    return text.startswith(("#", "=")) or (isinstance(value, str) and parse_numeral(text) is not None)

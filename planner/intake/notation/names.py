"""The names that planners give to sheets, columns and settings.

Some are shared: users also give them to sheets, columns and settings of their own, so that only the contents can tell.
These are the translations, the lesser names of a pack's size, and all that format 1 of the workbook lacks.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Iterator
from functools import cache

from planner.intake.decide.grid import Dressed, Value
from planner.intake.notation.normalise import cell_text, fold, folded, nearest, words
from planner.intake.notation.numbers import parse_numeral
from planner.intake.notation.periods import is_day_or_period
from planner.intake.notation.vocabulary import ORIENTATIONS, YES_OR_NO, terms, word_file
from planner.model.schema import FORMAT_1_COLUMNS, FREIGHT_SETTINGS, LOADS, SETTING_MEANINGS, SHEETS, Column

EXACT, USUAL = 0, 1  # ranks of a spelling. Each bar in a language's file adds one
Ranks = dict[str, dict[str, int]]  # for each name, the rank of each folded spelling
_FIRST_LANGUAGES, _TRANSLATIONS = ("en", "fa"), ("de", "fr", "es", "tr")


def _spellings(language: str, section: str, name: str) -> Iterator[tuple[int, str]]:
    entries = word_file(language)
    for rank, tier in enumerate(entries[section].get(name, "").split("|"), USUAL):
        for phrase in tier.split(","):
            pieces = enumerate(re.split("[{}]", phrase))
            choices = (folded(entries["lists"][piece]) if index % 2 else [fold(piece)] for index, piece in pieces)
            yield from ((rank, "".join(choice)) for choice in itertools.product(*choices) if any(choice))


def _ranks(section: str, names: Iterable[str]) -> Ranks:
    def of_one(name: str) -> dict[str, int]:
        found = (each for code in _FIRST_LANGUAGES + _TRANSLATIONS for each in _spellings(code, section, name))
        return {spelling: rank for rank, spelling in sorted([(EXACT, fold(name)), *found], reverse=True)}

    return {name: of_one(name) for name in names}


SHEET_RANKS = _ranks("sheets", SHEETS)
COLUMN_RANKS = _ranks("columns", {column.name for sheet in SHEETS.values() for column in sheet.columns})
EXACT_ONLY = {column.name for sheet in SHEETS.values() for column in sheet.columns if column.for_freight}
_SETTING_RANKS = _ranks("settings", (name for name in SETTING_MEANINGS if name not in FREIGHT_SETTINGS))
SETTING_BY_NAME = {spelling: name for name, ranks in _SETTING_RANKS.items() for spelling in ranks}
HEADINGS = {spelling for ranks in COLUMN_RANKS.values() for spelling in ranks} | set(SETTING_BY_NAME)


@cache
def _own_spellings(name: str) -> set[str]:
    places = itertools.product(_FIRST_LANGUAGES, ("sheets", "columns", "settings"))
    return {spelling for language, section in places for _, spelling in _spellings(language, section, name)}


def is_translated(name: str, spelling: str) -> bool:
    """Returns whether a known spelling of a sheet, column or setting is neither English nor Persian."""
    return spelling != fold(name) and spelling not in _own_spellings(name)


def is_known_heading(text: str) -> bool:
    return fold(text[:100].partition("(")[0]) in HEADINGS


LATER_SETTINGS = ("min_cover_days", "loading", "first_trip")
_FIRST_COLUMNS = {
    name
    for sheet, last in FORMAT_1_COLUMNS.items()
    for name in SHEETS[sheet].column_names[: SHEETS[sheet].column_names.index(last) + 1]
}
SURE_SHEET_RANKS = {
    sheet: {
        name: rank for name, rank in ranks.items() if not is_translated(sheet, name) and name not in terms.shared_titles
    }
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
    if column.kind == "limit" and (fold(text) in terms.no_limit or fold(text) in terms.closed):
        return True
    if column.name == "max_stack" and fold(text) in YES_OR_NO:
        return True
    if column.for_floor and (any(map(str.isdigit, text)) or terms.tiers.is_in(text)):  # a notation that may be unknown
        return True
    return text.startswith(("#", "=")) or (isinstance(value, str) and parse_numeral(text) is not None)

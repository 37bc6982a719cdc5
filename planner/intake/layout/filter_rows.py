"""Tells a table's records from its totals, footnotes and repeated headers."""

from __future__ import annotations

import math
import re

from planner.intake.base.grid import Cells, Fault, Value
from planner.intake.columns.raw_table import Table
from planner.intake.notation.dates import parse_weekdays
from planner.intake.notation.normalise import cell_text, fold, words
from planner.intake.notation.numbers import MARKS, Mark, parse_numeral
from planner.intake.notation.synonyms import SETTING_BY_NAME, TOTAL_WORDS
from planner.model.schema import SETTINGS
from planner.model.text import listed

_FOOT_ROWS = 30
_SUM_FORMULA = re.compile(r"=(SUM|SUBTOTAL)\(", re.IGNORECASE)


class Records:
    """The rows under a header that are records, with their numbers."""

    def __init__(self, table: Table, headings: Cells, places: dict[str, int], day_places: list[int]) -> None:
        self.table, self.headings, self.places, self.day_places = table, headings, places, day_places
        self.numbers: list[int] = []
        self.rows: list[Cells] = []
        columns = {place: table.sheet.column(name) for name, place in places.items()}
        self._used = {*columns, *day_places}
        self._keys = {place for place, column in columns.items() if column.kind in ("name", "day")}
        self._figures = {place for place, column in columns.items() if column.is_figure} | set(day_places)
        self._needed = {place for place, column in columns.items() if column.required and not column.may_be_blank}
        self._skipped: dict[str, list[int]] = {}

    def select(self, numbers: list[int], rows: list[Cells]) -> None:
        first = min(self._used, default=0)
        heading = self.headings.get(first)
        for number, row in zip(numbers, rows, strict=True):
            is_plain = row.keys() >= self._keys and len(row) > 1 and row.get(first) != heading
            if is_plain or not self._skips(number, self._reason_to_skip(row)):
                self.numbers.append(number)
                self.rows.append(row)
        for _ in range(_FOOT_ROWS):
            if len(self.rows) < 2 or not self._skips(self.numbers[-1], self._reason_to_skip_last()):
                break
            del self.numbers[-1], self.rows[-1]
        for reason, skipped in self._skipped.items():
            rows_named = f"row{'s' if len(skipped) > 1 else ''} {listed(map(str, sorted(skipped)))}"
            self.table.note(f"left out {rows_named}, as {reason}.")

    def _skips(self, number: int, reason: str | None) -> bool:
        if reason:
            self._skipped.setdefault(reason, []).append(number)
        return bool(reason)

    def _reason_to_skip(self, row: Cells) -> str | None:
        used = self._used & row.keys()
        if not used:
            return "outside the table"
        if len(used) > 1 and all(row[place] == self.headings.get(place) for place in used):
            return "a repeat of the header"
        filled = [value for place, value in row.items() if place in used and value != self.headings.get(place)]
        if self.day_places and not self.rows and all(parse_weekdays(cell_text(value)) for value in filled):
            return "the days' names"
        if not row.keys() >= self._keys and self._is_labelled_total(row):
            return "totals"
        return None

    def _reason_to_skip_last(self) -> str | None:
        row = self.rows[-1]
        used = self._used & row.keys()
        if len(used) == 1 and isinstance(text := row[min(used)], str) and self._is_footnote(text):
            return "notes"
        if used & self._figures and self._stands_apart() and all(_is_prose(row[place]) for place in used):
            return "notes"
        if self._is_labelled_total(row) and (not self._is_complete(row) or self._adds_up(row)):
            return "totals"
        if not used & self._keys and self._adds_up(row):
            return "totals"
        return None

    def _is_footnote(self, text: str) -> bool:
        if self.table.sheet is SETTINGS:
            return fold(text) not in SETTING_BY_NAME
        is_sentence = len(text.split()) > 4 or bool(re.search(r"^[*#]|: |\.$", text))
        return is_sentence or (self._stands_apart() and not self.day_places)

    def _stands_apart(self) -> bool:
        """Whether the last row follows a blank row or a note."""
        return self.numbers[-1] > self.numbers[-2] + 1 or len(self._used & self.rows[-2].keys()) == 1

    def _is_labelled_total(self, row: Cells) -> bool:
        label = next((value for _, value in sorted(row.items()) if isinstance(value, str)), "")
        tokens = words(label[:200])
        is_total = bool(tokens) and (tokens[0] in TOTAL_WORDS or tokens[-1] in TOTAL_WORDS)
        if len(self._keys & row.keys()) > 1:  # a supplier or a part may well be called Total
            return False
        # Where one name makes a record, "Sum gear" is a part unless its figures say otherwise.
        return is_total and ("".join(tokens) in TOTAL_WORDS or not row.keys() >= self._keys or self._adds_up(row))

    def _is_complete(self, row: Cells) -> bool:
        """Whether a row could be a record of its own, such as a part called Total."""
        has_days = self.day_places or "day" in self.places
        return not has_days and all(isinstance(row.get(place), float) for place in self._needed - self._keys)

    def _adds_up(self, row: Cells) -> bool:
        """Whether the last row's figures are sums of those above: two of them, or the only one."""
        if any(isinstance(value, Fault) and _SUM_FORMULA.match(value.text) for value in row.values()):
            return True
        places = [place for place in self._figures & row.keys() if _rough(row[place], ".") > 0]
        sums = [place for place in places if any(self._is_sum(place, row[place], mark) for mark in MARKS)]
        return bool(sums) and len(sums) >= min(2, len(places))

    def _is_sum(self, place: int, total: Value, mark: Mark) -> bool:
        above = [_rough(row.get(place), mark) for row in self.rows[:-1]]
        return math.isclose(_rough(total, mark), sum(above))


def _is_prose(value: Value) -> bool:
    return isinstance(value, str) and not re.search(r"[\d#]", value)


def _rough(value: Value | None, mark: Mark) -> float:
    if isinstance(value, float):
        return value
    numeral = parse_numeral(cell_text(value))
    return numeral.value(mark) if numeral else 0.0

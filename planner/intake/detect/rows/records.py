"""Tells a table's records from its totals, footnotes and repeated headers."""

from __future__ import annotations

import math
import re
from collections.abc import KeysView, Sequence
from functools import cached_property
from itertools import compress, repeat

from planner.intake.decide.accounts import rows_named
from planner.intake.decide.grid import Cells, Dressed, Fault, Value, cell_name
from planner.intake.detect.rows.outline import Outline, is_total
from planner.intake.detect.rows.subtotals import rough
from planner.intake.notation.dates import parse_weekdays
from planner.intake.notation.names import SETTING_BY_NAME, is_later_column
from planner.intake.notation.normalise import cell_text, fold, plain, words
from planner.intake.notation.numbers import MARKS, Mark, parse_numeral
from planner.intake.notation.units import is_bare_unit
from planner.intake.notation.vocabulary import terms
from planner.intake.table import QUANTITIES_BY_DAY, RawColumn, Table
from planner.model.schema import LANES, SETTINGS

_FOOT_ROWS = 30
_REPEAT, _DAY_NAMES = "a repeat of the header", "the days' names"
_SUM_FORMULA = re.compile(r"=(SUM|SUBTOTAL)\(", re.IGNORECASE)


class Records:
    """The rows under a header that are records, with their numbers."""

    def __init__(
        self, table: Table, header_number: int, headings: Cells, places: dict[str, int], day_places: list[int]
    ) -> None:
        self.header_number = header_number
        self.table, self.headings, self.places, self.day_places = table, headings, places, day_places
        self.numbers: list[int] = []
        self.rows: list[Cells] = []
        columns = {place: table.sheet.column(name) for name, place in places.items()}
        self._used = {*columns, *day_places}
        self._keys = {place for place, column in columns.items() if column.kind in ("name", "day")}
        self.figures = {place for place, column in columns.items() if column.is_figure} | set(day_places)
        self._needed = {place for place, column in columns.items() if column.required and not column.may_be_blank}
        # Users keep notes of their own under such headings as Lane or Length.
        self._aside = {p for p, column in columns.items() if is_later_column(column.name) and not column.required}
        self._skipped: dict[str, list[int]] = {}
        self._distinct: dict[int, KeysView[Value | None]] = {}
        self.footnotes: dict[int, Cells] = {}  # by the number of the row
        self.in_groups = False  # whether sums or headings divide the rows
        self.units: dict[str, int] = {}  # for a column, the place of the one that gives its units
        self.consulted: dict[int, str] = {}  # the purpose of each place that is used, and is no column of the table
        self.barred: set[int] = set()  # the places that the user has ruled out, or that belong to another table
        self.reasons: dict[int, str] = {}  # why a place is not used, where that is known

    def select(self, numbers: list[int], rows: list[Cells], above: Sequence[Cells] = ()) -> None:
        """`above` are the rows over the header, which a printed list repeats on each page."""
        self.numbers, self.rows = list(numbers), list(rows)
        if not self._are_all_plain():
            self._sift(numbers, rows, above)
        if self.table.sheet.required or self.table.sheet.name in QUANTITIES_BY_DAY:
            self._drop_groups()
        for _ in range(_FOOT_ROWS):
            if len(self.rows) < 2 or not self._skips(self.numbers[-1], reason := self._reason_to_skip_last()):
                break
            number, row = self.numbers.pop(), self.rows.pop()
            self._distinct.clear()
            if len(row) == 1 or reason == "notes":
                self.footnotes[number] = row
        for reason, skipped in self._skipped.items():
            if reason in (_REPEAT, _DAY_NAMES):  # they were read, as headings
                self.table.note(f"left out {rows_named(skipped)}, as {reason}.")
            else:
                self.table.leave_out(skipped, reason)

    def _are_all_plain(self) -> bool:
        """Whether `_sift` would keep every row unexamined. This is far quicker to tell, column by column."""
        first = min(self._used, default=0)
        is_keyed = len(self._keys) > 1 and all(None not in self.distinct(place) for place in self._keys)
        return is_keyed and self.headings.get(first) not in self.distinct(first)

    def _sift(self, numbers: list[int], rows: list[Cells], above: Sequence[Cells]) -> None:
        self.numbers, self.rows, self._distinct = [], [], {}
        first = min(self._used, default=0)
        heading, titles = self.headings.get(first), set(map(_shape, above))
        for number, row in zip(numbers, rows, strict=True):
            is_plain = row.keys() >= self._keys and len(row) > 1 and row.get(first) != heading
            if is_plain or not self._skips(number, reason := self._reason_to_skip(row)):
                self.numbers.append(number)
                self.rows.append(row)
            elif reason == _REPEAT:
                self._drop_page_titles(titles)
            elif len(row) == 1 and len(self.footnotes) < _FOOT_ROWS:
                self.footnotes[number] = row

    @cached_property
    def filled(self) -> set[int]:
        """The places at which some record has a cell."""
        return set().union(*self.rows)

    @property
    def unread(self) -> list[int]:
        return sorted((self.filled | self.headings.keys()) - self._used - self.consulted.keys() - self.barred)

    def heading(self, place: int) -> str:
        return cell_text(self.headings.get(place))

    def heading_cell(self, place: int) -> str:
        return cell_name(self.header_number, place)

    def column(self, place: int, heading: str = "") -> RawColumn:
        values: list[Value | None] = list(map(dict.get, self.rows, repeat(place)))
        raw = RawColumn(heading or self.heading(place), values, self.numbers, [place] * len(values))
        raw.heading_cell, raw.use = self.heading_cell(place), self.table.use.columns.get(place, raw.use)
        return raw

    def distinct(self, place: int) -> KeysView[Value | None]:
        """Returns the column's different values, in the order of their first rows."""
        if place not in self._distinct:
            self._distinct[place] = dict.fromkeys(map(dict.get, self.rows, repeat(place))).keys()
        return self._distinct[place]

    def keep(self, wanted: list[bool], reason: str = "") -> None:
        """With a `reason`, the other rows are named in a note."""
        if all(wanted):
            return
        if reason:
            self.table.leave_out([n for n, kept in zip(self.numbers, wanted, strict=True) if not kept], reason)
        self.numbers, self.rows = list(compress(self.numbers, wanted)), list(compress(self.rows, wanted))
        self._distinct.clear()

    def change(self, index: int, place: int, value: Value) -> None:
        """The row is copied, since the grid may be read again."""
        self.rows[index] = {**self.rows[index], place: value}
        self._distinct.pop(place, None)

    def add(self, index: int, row: Cells) -> None:
        """A further record that comes of the row at `index`."""
        self.numbers.append(self.numbers[index])
        self.rows.append(row)

    def _drop_page_titles(self, titles: set[str]) -> None:
        while self.rows and _shape(self.rows[-1]) in titles:
            self._skips(self.numbers.pop(), "a page's title")
            self.rows.pop()

    def _drop_groups(self) -> None:
        outline = Outline(self.rows, self.places, self.figures, self.table.diagnostics.known_names)
        sums, heads = outline.sums(self.distinct(outline.finest)), outline.heads()
        if not (sums or heads):
            return
        self.table.totals += [self.rows[index].get(place) for index in sums for place in self.figures]
        self.in_groups |= bool(heads) or any(index < len(self.rows) - 1 for index in sums)
        for index in sorted({*sums, *heads}):
            if sums.get(index, True):
                outline.hand_down(index)
            self._skips(self.numbers[index], "totals" if index in sums else "the headings of groups")
        self.keep([index not in sums and index not in heads for index in range(len(self.rows))])

    def _skips(self, number: int, reason: str | None) -> bool:
        if reason:
            self._skipped.setdefault(reason, []).append(number)
        return bool(reason)

    def _reason_to_skip(self, row: Cells) -> str | None:
        used = self._used & row.keys()
        if used <= self._aside:
            return "outside the table"
        repeated = [row[place] == self.headings.get(place) for place in used if place not in self.day_places]
        if len(used) > 1 and repeated and all(repeated) and self._repeats_days(row):
            return _REPEAT
        filled = [value for place, value in row.items() if place in used and value != self.headings.get(place)]
        if self.day_places and not self.rows and all(parse_weekdays(cell_text(value)) for value in filled):
            return _DAY_NAMES
        if not row.keys() >= self._keys and self._is_labelled_total(row):
            self.in_groups |= len(self._keys & row.keys()) == 1 and fold(cell_text(row[min(used)])) not in terms.total
            return "totals"
        return None

    def _repeats_days(self, row: Cells) -> bool:
        """A page with other days than the first is no repeat: its rows would be read under the wrong dates."""
        return all(
            cell_text(row.get(place)) in cell_text(self.headings[place]) or parse_weekdays(cell_text(row[place]))
            for place in self.day_places
        )

    def _reason_to_skip_last(self) -> str | None:
        row = self.rows[-1]
        used = self._used & row.keys()
        if len(used) == 1 and isinstance(text := row[min(used)], str) and self._is_footnote(text):
            return "notes"
        if used & self.figures and self._stands_apart() and all(_is_prose(row[place]) for place in used):
            return "notes"
        if (
            self._is_labelled_total(row)
            and not self._is_namesake(row)
            and (not self._is_complete(row) or self._adds_up(row))
        ):
            return "totals"
        if not used & self._keys and self._adds_up(row):
            return "totals"
        return None

    def _is_footnote(self, text: str) -> bool:
        if self.table.sheet is SETTINGS:
            return fold(text) not in SETTING_BY_NAME
        if is_bare_unit(text):
            return True
        if plain(text) in self.table.diagnostics.known_names:
            return False
        if self.table.sheet is LANES:  # a name alone is a record there
            follows_a_gap = self.numbers[-1] > self.numbers[-2] + 1
            return text.startswith(("*", "#")) or (follows_a_gap and len(text.split()) > 4)
        is_sentence = len(text.split()) > 4 or bool(re.search(r"^[*#]|: |\.$", text))
        return is_sentence or (self._stands_apart() and not self.day_places)

    def _stands_apart(self) -> bool:
        """Whether the last row follows a blank row or a note."""
        return self.numbers[-1] > self.numbers[-2] + 1 or len(self._used & self.rows[-2].keys()) == 1

    def _is_labelled_total(self, row: Cells) -> bool:
        label = next((value for _, value in sorted(row.items()) if isinstance(value, str)), "")
        tokens = words(label[:200])
        if len(self._keys & row.keys()) > 1:  # a supplier or a part may well be called Total
            return False
        if row.get(self.places.get("part", -1)) == label and plain(label) in self.table.diagnostics.known_names:
            return False
        # Where one name makes a record, "Sum gear" is a part unless its figures say otherwise.
        return is_total(label) and (
            "".join(tokens) in terms.total or not row.keys() >= self._keys or self._adds_up(row)
        )

    def _is_namesake(self, row: Cells) -> bool:
        """A full row called Result or Summe is a record, in a text file too, unless all of it adds up."""
        label = next(value for _, value in sorted(row.items()) if isinstance(value, str))
        if self.day_places or "day" in self.places or not terms.sure_total.isdisjoint(words(label[:200])):
            return False
        needed = self._needed - self._keys
        if not (needed and row.keys() >= self._keys and all(parse_numeral(cell_text(row.get(p))) for p in needed)):
            return False
        return not all(any(self._is_sum(place, row[place], mark) for mark in MARKS) for place in needed)

    def _is_complete(self, row: Cells) -> bool:
        """Whether a row could be a record of its own, such as a part called Total."""
        has_days = self.day_places or "day" in self.places
        return not has_days and all(isinstance(row.get(place), float | Dressed) for place in self._needed - self._keys)

    def _adds_up(self, row: Cells) -> bool:
        """Whether the last row's figures are sums of those above: two of them, or the only one."""
        if any(isinstance(value, Fault) and _SUM_FORMULA.match(value.text) for value in row.values()):
            return True
        places = [place for place in self.figures & row.keys() if rough(row[place], ".") > 0]
        sums = [place for place in places if any(self._is_sum(place, row[place], mark) for mark in MARKS)]
        return bool(sums) and len(sums) >= min(2, len(places))

    def _is_sum(self, place: int, total: Value, mark: Mark) -> bool:
        above = [rough(row.get(place), mark) for row in self.rows[:-1]]
        return math.isclose(rough(total, mark), sum(above))


def _shape(row: Cells) -> str:
    """What is left of a page's title without its date and number."""
    return re.sub(r"[\d\W]", "", "".join(map(cell_text, row.values()))) or repr(sorted(row))


def _is_prose(value: Value) -> bool:
    return isinstance(value, str) and not re.search(r"[\d#]", value)

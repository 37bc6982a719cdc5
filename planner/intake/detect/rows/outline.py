"""The rows of a table in groups that are no records: those that sum a group, and those that head one."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping

from planner.intake.decide.grid import Cells, Value
from planner.intake.detect.rows.subtotals import find_subtotals
from planner.intake.notation.normalise import fold, plain, words
from planner.intake.notation.vocabulary import terms

_MAY_BE_TOTAL = re.compile(r"(?i)tota|s[uo]m|result|gesamt|ergebnis|toplam|جمع|مجموع")  # quicker than is_total


def is_total(label: str) -> bool:
    tokens = words(label[:200])
    return bool(tokens) and (tokens[0] in terms.total or tokens[-1] in terms.total)


class Outline:
    """`places` are those of the columns that are read, and `figures` those of them, or of the days, with figures.

    The `known` names, which are plain, label no sum.
    """

    def __init__(self, rows: list[Cells], places: Mapping[str, int], figures: set[int], known: set[str]) -> None:
        self.rows, self.figures, self.known = rows, figures, known
        self.used = {*places.values(), *figures}
        self.is_wide = not figures <= set(places.values())
        self.is_by_day = self.is_wide or "day" in places
        self.keys = {places[name] for name in ("supplier", "part", "truck", "day") if name in places}
        # What tells a group's rows apart: mostly the day, but in a list by date the part.
        self.finest = max((places[name] for name in ("part", "truck", "day") if name in places), default=-1)
        self.names = self.keys - {self.finest} if self.finest == places.get("day") else self.keys

    def sums(self, finest: Collection[Value | None]) -> dict[int, bool]:
        """By index, with whether each stands above its group. `finest` are the values of that column."""
        texts = (value for value in finest if isinstance(value, str))
        labels = {
            text for text in texts if _MAY_BE_TOTAL.search(text) and is_total(text) and plain(text) not in self.known
        }
        if not labels and None not in finest:
            return {}
        suspects = {
            index: (row.get(self.finest) in labels and self._is_no_name(index))
            or any(not str(value).strip("* ") for value in row.values())
            for index, row in enumerate(self.rows)
            if row.get(self.finest) in labels or (self.finest not in row and not self._has_own_label(index))
        }
        return find_subtotals(self.rows, suspects, self.names, self.figures) if suspects else {}

    def heads(self) -> set[int]:
        """Rows with one name and no figure, where the table starts with one and each is followed by a record."""
        rows = self.rows
        if len(rows) < 2 or not self._is_bare(rows[0]):
            return set()
        heads = {i for i, row in enumerate(rows[:-1]) if self._is_bare(row) and not self._is_bare(rows[i + 1])}
        lend_names = all(self.keys & rows[i].keys() - rows[i + 1].keys() for i in heads)
        return heads if 0 in heads and (lend_names or (len(heads) > 1 and not self.is_wide)) else set()

    def hand_down(self, index: int) -> None:
        """Gives the next row the names that only this one has."""
        if index + 1 < len(self.rows):
            given = {place: self.rows[index][place] for place in self.names & self.rows[index].keys()}
            self.rows[index + 1] = given | self.rows[index + 1]

    def _is_bare(self, row: Cells) -> bool:
        filled = self.used & row.keys()
        return len(filled) == 1 and filled <= self.names

    def _is_no_name(self, index: int) -> bool:
        """'Total' and 'Seat total' beside the row of Seat, but not 'Sum gear', whose figures may be its neighbour's."""
        if not self.is_by_day and self.rows[index].keys() >= self.used:  # it has all that a record has
            return False
        rest = {word for word in words(str(self.rows[index][self.finest])) if word not in terms.total}
        beside = self.rows[max(index - 1, 0) : index] + self.rows[index + 1 : index + 2]
        known = {word for row in beside for value in row.values() if isinstance(value, str) for word in words(value)}
        return rest <= known or fold(str(self.rows[index][self.finest])) in terms.total

    def _has_own_label(self, index: int) -> bool:
        """As a late shift has, whose figures may well equal the early one's."""
        row, before = self.rows[index], self.rows[max(index - 1, 0)]
        texts = (v for p, v in row.items() if p not in self.used and isinstance(v, str) and v != before.get(p))
        return any(fold(text) and not is_total(text) for text in texts)

"""Rows that only sum a group of others, with or without a label, above the group or below it."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable
from functools import cache
from itertools import accumulate

from planner.intake.decide.grid import Cells, Dressed, Value
from planner.intake.notation.normalise import cell_text
from planner.intake.notation.numbers import MARKS, Mark, parse_numeral

_FIGURES_CHECKED = 6


def find_subtotals(
    rows: list[Cells], suspects: dict[int, bool], names: Collection[int], figures: Collection[int]
) -> dict[int, bool]:
    """The sums among the `suspects` (for an index, whether it is labelled so), and whether each heads its group."""
    borders = {0, len(rows), *suspects, *(index + 1 for index in suspects)}
    for place in names:
        borders.update(i for i in range(1, len(rows)) if rows[i].get(place) not in (None, rows[i - 1].get(place)))
    records = [0, *accumulate(index not in suspects for index in range(len(rows)))]

    @cache
    def sums(place: int, mark: Mark) -> list[float]:
        return [0.0, *accumulate(0.0 if i in suspects else rough(row.get(place), mark) for i, row in enumerate(rows))]

    @cache
    def border_at(place: int, mark: Mark) -> dict[float, list[int]]:
        found: dict[float, list[int]] = {}
        for border in sorted(borders):
            found.setdefault(round(sums(place, mark)[border], 4), []).append(border)
        return found

    def group(index: int, side: int, mark: Mark) -> int:
        """How many records on that side the row sums."""
        totals = [(p, total) for p in rows[index] if p in figures and (total := rough(rows[index][p], mark))]
        if not totals:
            return 0
        place, total = totals[0]
        ends = border_at(place, mark).get(round(sums(place, mark)[index] + side * total, 4), [])
        for end in ends[:1] + ends[-1:]:
            between = ((side * (sums(p, mark)[end] - sums(p, mark)[index]), t) for p, t in totals[:_FIGURES_CHECKED])
            if all(math.isclose(*pair, rel_tol=1e-6) for pair in between):
                return abs(records[end] - records[index])
        return 0

    # With steady figures a sum fits the group on either side, so the table's first row decides.
    sides = (1, -1) if 0 in suspects else (-1,)
    sizes = {
        index: next(((size, side) for side in sides for mark in MARKS if (size := group(index, side, mark))), (0, 0))
        for index in suspects
    }
    # A row that repeats one other row may just as well be a record that lacks a cell.
    is_summed = any(size > 1 for size, _ in sizes.values())
    return {index: side > 0 for index, (size, side) in sizes.items() if size and (is_summed or suspects[index])}


def rough(value: Value | None, mark: Mark) -> float:
    """A cell as a number, or 0, for telling sums before the column has been read."""
    if isinstance(value, float):
        return value
    if isinstance(value, Dressed) and isinstance(value.value, float):
        return value.value
    numeral = parse_numeral(cell_text(value).strip("* "))
    return numeral.value(mark) if numeral else 0.0


def rough_total(values: Iterable[Value | None]) -> float:
    """Returns the sum of cells that will not be converted. Unless one of them proves the mark, 1.200 is 1200."""
    cells = list(values)
    numerals = (parse_numeral(value) for value in set(cells) if isinstance(value, str))
    marks = {numeral.proves for numeral in numerals if numeral and numeral.proves}
    return max(sum(rough(value, mark) for value in cells) for mark in marks or MARKS)

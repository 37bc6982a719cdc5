"""Finds a matrix of distances, and a tariff with one column for each weight band."""

from __future__ import annotations

import re
from itertools import pairwise
from typing import NamedTuple

from planner.intake.decide.grid import Grid, Value
from planner.intake.detect.header import ROWS_SEARCHED, match_heading
from planner.intake.notation.normalise import cell_text, fold, plain, words
from planner.intake.notation.numbers import MARKS, is_figure, parse_numeral
from planner.intake.notation.units import Unit, parse_unit
from planner.intake.notation.vocabulary import terms
from planner.model.case import DEFAULT_PLANT
from planner.model.schema import DISTANCES, TARIFFS, Sheet

_NUMBER = re.compile(r"\d+(?:[.,' ]\d{3})*(?:[.,]\d+)?")


class WeightBand(NamedTuple):
    """The limits that a heading gives. A bare number could be either, and so is both."""

    low: float | None
    high: float | None
    unit: str


def is_cross_table(sheet: Sheet, grid: Grid) -> bool:
    return bool(find_matrix(grid) if sheet is DISTANCES else sheet is TARIFFS and find_bands(grid))


def find_matrix(grid: Grid) -> tuple[int, int, dict[int, Value]] | None:
    """Returns the index of the header row, the place of the rows' names, and the names across by place."""
    for index, row in enumerate(grid.rows[: min(ROWS_SEARCHED, len(grid.rows) - 1)]):
        below = grid.rows[index + 1 : index + ROWS_SEARCHED]
        headings = {plain(cell_text(name)) for name in row.values()}
        columns = {place: [other[place] for other in below if place in other] for place in sorted(set().union(*below))}
        # Names are words, or the codes that also stand across.
        counts = {
            place: sum(
                plain(cell_text(cell)) in headings or not is_figure(cell) for cell in cells if fold(cell_text(cell))
            )
            for place, cells in columns.items()
        }
        first = max(counts, key=counts.__getitem__)
        if 2 * counts[first] <= len(below):
            continue
        names = {plain(DEFAULT_PLANT), *(plain(cell_text(cell)) for cell in columns[first])}
        across = {
            place: name
            for place, name in sorted(row.items())
            if place != first and (plain(cell_text(name)) in names or any(map(is_figure, columns.get(place, ()))))
        }
        has_figures = any(is_figure(other.get(place)) for other in below for place in across)
        if has_figures and any(plain(cell_text(name)) in names for name in across.values()):
            return index, first, across
    return None


def find_bands(grid: Grid) -> tuple[int, dict[int, WeightBand]] | None:
    """Returns the index of the header row, and its bands by place, from the lightest."""
    for index, row in enumerate(grid.rows[: min(ROWS_SEARCHED, len(grid.rows) - 1)]):
        bands = {place: band for place, value in sorted(row.items()) if (band := _band(cell_text(value)))}
        bands = dict(sorted(bands.items(), key=lambda item: _middle(item[1])))
        limits = [band.high or band.low or 0 for band in bands.values()]
        has_names = any(match_heading(cell_text(v), name) for v in row.values() for name in ("supplier", "truck"))
        is_worded = any(band.unit or band.low != band.high for band in bands.values())
        are_years = all(later - earlier == 1 and earlier > 1900 for earlier, later in pairwise(limits))
        if not are_years and (has_names or is_worded):
            return index, bands
    return None


def _middle(band: WeightBand) -> float:
    """Returns a weight within the band, by which bands are sorted."""
    weight = band.high - 0.001 if band.high and band.low != band.high else (band.low or 0) + 0.001
    return weight * (parse_unit(band.unit) or Unit()).factor


def _band(heading: str) -> WeightBand | None:
    """Reads '0-100 kg', 'up to 500', '1,000+' or '250'."""
    numbers, rest = _NUMBER.findall(heading), _NUMBER.sub(" ", heading)
    units = [word for word in words(rest) if word != "to" and (parse_unit(word) or Unit()).measure == "weight"]
    others = (word for word in words(rest) if word not in units)
    if not 0 < len(numbers) < 3 or not all(word in terms.band_from | terms.band_to | {"and", "up"} for word in others):
        return None
    unit = "".join(units[-1:])
    pick = min if (parse_unit(unit) or Unit()).factor > 100 else max  # 1.500 t, but 1.500 kg
    limits = [pick(map(numeral.value, MARKS)) for numeral in map(parse_numeral, numbers) if numeral]
    if len(limits) != 1:
        return WeightBand(limits[0], limits[1], unit) if limits else None
    if terms.band_to.is_in(rest) or re.match(r"\s*[<≤-]", heading):
        return WeightBand(None, limits[0], unit)
    is_from = terms.band_from.is_in(rest) or "up" in words(rest) or re.search(r"[>≥+-]", rest)
    return WeightBand(limits[0], None if is_from else limits[0], unit)

"""A matrix of distances, and a tariff with one column for each weight band, turned into one record for each figure."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from itertools import pairwise

from planner.intake.apply.cross_tables import cross_records, is_filled, unfold
from planner.intake.decide.grid import Grid, Value, cell_name
from planner.intake.decide.questions import Evidence
from planner.intake.detect.column_uses import account_for_columns
from planner.intake.detect.freight_layouts import WeightBand, find_bands, find_matrix
from planner.intake.detect.header import match_heading
from planner.intake.detect.rows.records import Records
from planner.intake.detect.rows.subtotals import rough_total
from planner.intake.notation.normalise import cell_text, fold, plain, quote, words
from planner.intake.notation.units import Unit, parse_unit, split_basis
from planner.intake.notation.vocabulary import terms
from planner.intake.table import RawColumn, Table
from planner.model.schema import DISTANCES, TARIFFS

_PER_WEIGHT = re.compile(r"(?i)(?:/|\b(?:per|pro|je|par|por)\b) *\d* *[^\W\d_]+")
_STARTS, _ENDS = "The weight at which each band starts", "The weight at which each band ends"
_WHOLE, _RATES = "per consignment", ("per 100 kg", "per kg", "per t", "per 100 lb", "per lb")


def fill_matrix(table: Table, grid: Grid) -> bool:
    """Reads distances with the places down and across. Returns whether the sheet is laid out so."""
    if (found := find_matrix(grid)) is None:
        return False
    index, first, across = found
    records = cross_records(table, grid, index, {first: "from", **grid.rows[index]}, {"from": first}, list(across))
    account_for_columns(table, records)
    names = {place: plain(cell_text(name)) for place, name in across.items()}
    legs = {
        (number, place): (plain(cell_text(row.get(first))), name)
        for number, row in enumerate(records.rows)
        for place, name in names.items()
        if is_filled(row.get(place)) and plain(cell_text(row.get(first))) != name
    }
    zeros = {cell for cell in legs if fold(cell_text(records.rows[cell[0]][cell[1]])).strip("0") == ""}
    driven = {leg for cell, leg in legs.items() if cell not in zeros}
    # Half of a matrix is often filled with zeros.
    cells = [cell for cell, (start, end) in legs.items() if cell not in zeros or (end, start) not in driven]
    said = _said_around(table, grid, index, records)
    unit = "miles" if (split_basis(DISTANCES.column("km"), said)[0] or 1) != 1 else "km"
    unfold(table, records, cells, across, ("to", "km"), unit)
    table.note("the sheet was read as a matrix of distances, from each row's place to each column's place.")
    return True


def fill_wide_tariff(table: Table, grid: Grid, trucks: Mapping[str, bool]) -> bool:
    """Returns whether the weight bands are across, and if so reads them. `trucks` says which ones are groupage."""
    if (found := find_bands(grid)) is None:
        return False
    index, bands = found
    headings, places = dict(grid.rows[index]), dict[str, int]()
    for name in "truck", "supplier":
        free = sorted(headings.keys() - bands.keys() - set(places.values()))
        if named := [place for place in free if match_heading(cell_text(headings[place]), name)]:
            places[name] = named[0]
    if not places and (first := min(grid.rows[index + 1])) not in bands:
        headings.setdefault(first, "supplier")
        places["supplier"] = first
    records = cross_records(table, grid, index, headings, places, list(bands))
    for place in records.unread:
        if terms.minimum.is_in(heading := records.heading(place)):
            records.reasons[place] = "the minimum charge is the truck's cost: enter it on Trucks"
        elif heading[:1].isdigit():
            message = f"the heading {quote(heading)} is not a weight band. Write it as in '100-500 kg'."
            table.problem(message, records.heading_cell(place))
    account_for_columns(table, records)
    said = _said_around(table, grid, index, records)
    cells = [(number, place) for number, row in enumerate(records.rows) for place in bands]
    for number, place in cells:
        if not is_filled(records.rows[number].get(place)) and table.diagnostics.has_room(table.title, "price"):
            message = f"the band {quote(headings[place])} has no price. Enter it, or delete the row."
            table.problem(message, cell_name(records.numbers[number], place))
    basis = _price_basis(table, records, said)
    currency = next((word for word in words(said) if (parse_unit(word) or Unit()).currency and word != "try"), "")
    role, unit = ("price", currency) if basis == _WHOLE else ("per_100kg", f"{currency} {basis}".strip())
    unfold(table, records, cells, _starts(table, bands, said), ("from_kg", role), unit)
    if not any(band.unit for band in bands.values()):
        table.columns["from_kg"].unit_text = "lb" if {"lb", "lbs", "cwt", "pounds"} & set(words(said)) else ""
    if raw := table.columns.get("supplier"):
        values = [None if terms.everyone.is_all_of(cell_text(name)) else name for name in raw.values]
        table.columns["supplier"] = raw.with_values(values)
    if "truck" not in places and (truck := _service(table, trucks, said)):
        table.columns["truck"] = RawColumn(
            "truck", [truck] * table.size, [records.header_number] * table.size, [0] * table.size
        )
    if (last := bands[heaviest := list(bands)[-1]]).high and last.low != last.high:
        table.note(
            f"the last band, {quote(headings[heaviest])}, is also used for heavier consignments, up to the payload."
        )
    return True


def _said_around(table: Table, grid: Grid, index: int, records: Records) -> str:
    """Returns the sheet's name, titles and footnotes, and the headings of its names."""
    corner = {place: value for place, value in grid.rows[index].items() if place in records.places.values()}
    rows = (*grid.rows[:index], corner, *records.footnotes.values())
    return " ".join([grid.title, *(cell_text(value) for row in rows for value in row.values())])[:1_000]


def _starts(table: Table, bands: dict[int, WeightBand], said: str) -> dict[int, Value]:
    """Returns the weight above which each band applies, in kg if the headings name a unit."""
    if all(band.low == band.high for band in bands.values()):
        is_from = not next(iter(bands.values())).low or terms.band_from.is_in(said)
        proved = [_STARTS] * is_from + [_ENDS] * terms.band_to.is_in(said)
        picked = table.decide(
            "bands",
            "the headings are weights, and could be the start or the end of each band.",
            "What are they?",
            (_ENDS, _STARTS),
            "Write them as in 'up to 100 kg' or 'from 100 kg'.",
            evidence=[Evidence(option, "based on the headings") for option in proved],
            outcomes={option: f"the headings were read as {option.lower()}" for option in (_ENDS, _STARTS)},
            likely=[_ENDS],
        )
        is_from = picked == (_STARTS,)
        bands = {
            place: band._replace(high=None) if is_from else band._replace(low=None) for place, band in bands.items()
        }
    unit = next((band.unit for band in bands.values() if band.unit), "")
    starts: dict[int, Value] = {}
    end = 0.0
    for place, band in bands.items():
        factor = (parse_unit(unit := band.unit or unit) or Unit()).factor
        low = end if band.low in (None, band.high) and band.high else (band.low or 0) * factor
        starts[place] = end if abs(low - end) <= 1.01 else low  # '101 to 500' starts above 100
        end = band.high * factor if band.high else -10.0
    return starts


def _price_basis(table: Table, records: Records, said: str) -> str:
    """A price for the whole consignment rises with the weight, and a rate falls."""
    rows = ([rough_total([row.get(place)]) for place in records.day_places] for row in records.rows)
    steps = [later - earlier for row in rows for earlier, later in pairwise(row)]
    rises = bool(steps) and min(steps) >= 0 < max(steps)
    column = TARIFFS.column("per_100kg")
    rates = {split_basis(column, text)[0] for text in _PER_WEIGHT.findall(said)} - {None}
    named = [basis for basis in _RATES for rate in rates if math.isclose(split_basis(column, basis)[0] or 0, rate or 0)]
    evidence = [Evidence(basis, "based on the title") for basis in named]
    picked = table.decide(
        "price basis",
        "the sheet does not say what its prices are for.",
        "What are they?",
        (_WHOLE, *_RATES),
        "Add a title such as 'Prices per 100 kg'.",
        evidence=evidence or [Evidence(_WHOLE, "since they rise with the weight")] * rises,
        outcomes={basis: f"the prices were read as {basis}" for basis in (_WHOLE, *_RATES)},
        likely=_RATES[:1],
    )
    return picked[0] if picked else _WHOLE


def groupage_marks(trucks: Table) -> dict[str, bool]:
    """Returns for each row of Trucks whether its name or its columns suggest a groupage service."""
    columns = map(trucks.values, ("kg_per_m3", "kg_per_ldm", "step_kg"))
    rows = zip(map(cell_text, trucks.values("truck")), *columns, strict=True)
    return {name: any(own) or terms.groupage.is_in(name) for name, *own in rows}


def _service(table: Table, trucks: Mapping[str, bool], said: str) -> str | None:
    """Returns the truck that a tariff without a column truck is for."""
    names, services = list(trucks), [name for name in trucks if trucks[name]]
    picked = table.decide(
        "service",
        "the tariff has no column truck.",
        "Which row of Trucks is this groupage service?",
        names,
        "Add that column, with the name of the groupage service as on Trucks.",
        evidence=[
            Evidence(name, "based on Trucks and the title")
            for name in [name for name in services if fold(name) in fold(said)] or services
        ],
        outcomes={name: f"the tariff was read as that of {quote(name)}" for name in names},
        likely=services[:1],
    )
    return picked[0] if picked else None

"""Sizes as people write them: all three in one cell, and with no unit."""

from __future__ import annotations

import re
from dataclasses import replace

from planner.intake.decide.grid import Value
from planner.intake.decide.questions import Evidence
from planner.intake.notation.normalise import cell_text, fold, quote
from planner.intake.notation.numbers import parse_numeral
from planner.intake.notation.units import parse_length_unit
from planner.intake.table import RawColumn, Table
from planner.model.schema import PACK_SIZES, PARTS, TRUCK_SIZES
from planner.model.text import listed

_TIMES = re.compile(r"(?<![^\W\d_]{3})\s*(?:[xX×*]|در)\s*(?=\d)")
_UNITS = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "inches": 25.4}
_LARGEST_SIDE_MM = {"Parts": (250, 5_000), "Trucks": (2_000, 20_000)}  # within which a sheet's largest size lies


def size_names(table: Table) -> tuple[str, str, str]:
    return PACK_SIZES if table.sheet is PARTS else TRUCK_SIZES


def spell_out_sizes(table: Table) -> None:
    """Leaves Parts or Trucks with a column for each size, and a unit for each of them."""
    with table.holding_back():
        _split(table)
        _settle_units(table)


def _split(table: Table) -> None:
    together = table.columns.pop("pack_dimensions" if table.sheet is PARTS else "dimensions", None)
    units = table.columns.get("pack_size")
    if together is None and units and any(units.values) and all(len(_pieces(v)) > 1 for v in units.values if v):
        together = replace(table.columns.pop("pack_size"))
    if together is None:
        return
    names = size_names(table)
    given = [name for name in names if any(table.values(name))]
    if names[0] in given:
        together.use.role, together.use.reason = "", "the sizes have columns of their own"
        return
    split = {value: _pieces(value) for value in together.distinct}
    wanted = [name for name in names if name not in given]
    unfit = {index for index, value in enumerate(together.values) if split[value] and len(split[value]) < len(wanted)}
    unfit |= {index for index, value in enumerate(together.values) if len(split[value]) > len(names)}
    for name in wanted:
        place = names.index(name)
        values = [
            split[value][place] if index not in unfit and place < len(split[value]) else None
            for index, value in enumerate(together.values)
        ]
        table.columns[name] = replace(together, values=values, unfit=set(unfit))
    for index in sorted(unfit):
        message = (
            f"{together.heading} is {quote(together.values[index])}. Write length, width and height, as 1200x800x950."
        )
        table.flag(wanted[0], index, message)


def _pieces(value: Value | None) -> list[Value]:
    """A unit after the last size is that of all."""
    pieces = _TIMES.split(cell_text(value)) if fold(cell_text(value)) else []
    numerals = [parse_numeral(piece) for piece in pieces]
    unit = numerals[-1].unit if numerals and numerals[-1] else ""
    return [
        f"{piece} {unit}".strip() if numeral and not numeral.unit else piece
        for piece, numeral in zip(pieces, numerals, strict=True)
    ]


def _settle_units(table: Table) -> None:
    lengths = {name: raw for name, raw in table.columns.items() if table.sheet.column(name).measure == "length"}
    for name, raw in lengths.items():
        if fold(raw.heading) == fold(name):
            raw.unit_text = raw.unit_text or "mm"
    bare = {name: raw for name, raw in lengths.items() if not _has_unit(raw) and any(_bare_figures(raw))}
    if not bare:
        return
    sizes = [figure for name in size_names(table) if name in bare for figure in _bare_figures(bare[name])]
    least, most = _LARGEST_SIDE_MM[table.sheet.name]
    likely = [unit for unit, factor in _UNITS.items() if sizes and least <= max(sizes) * factor <= most]
    stated = {parse_length_unit(raw.unit_text) for raw in lengths.values() if _has_unit(raw)}
    if stated == {parse_length_unit("mm")} and size_names(table)[0] not in bare:
        likely = ["mm"]
    headings = listed(dict.fromkeys(quote(raw.heading) for raw in bare.values()))
    picked = table.decide(
        "unit of sizes",
        "",
        f"In what unit does {table.label} give {headings}?",
        dict.fromkeys([*likely, *_UNITS]),
        evidence=[Evidence(unit, "based on the figures") for unit in likely],
        outcomes={unit: f"{headings} had no unit, and {unit} was used" for unit in _UNITS},
        likely=likely[:1],
    )
    if not picked:
        first = next(iter(bare.values()))
        message = f"the unit of {headings} is not given. Put it in the heading, as in '{first.heading} (cm)'."
        table.problem(message, first.heading_cell)
    for raw in bare.values():
        raw.unit_text = picked[0] if picked else ""


def _has_unit(raw: RawColumn) -> bool:
    """One that is not understood counts, since it is reported when the column is read."""
    unit = parse_length_unit(raw.unit_text)
    return unit is None or unit.measure is not None


def _bare_figures(raw: RawColumn) -> list[float]:
    """Of two readings, the larger: 1.200 mm and 1.200 m are then asked about as any such number is."""
    numerals = [numeral for numeral in raw.numerals.values() if numeral and not numeral.unit]
    written = [max(numeral.value("."), numeral.value(",")) for numeral in numerals]
    return written + [value for value in raw.distinct if isinstance(value, float)]

"""One sheet that holds both the parts and their suppliers."""

from __future__ import annotations

from planner.intake.decide.grid import Cells, Grid
from planner.intake.detect.header import Header, find_header, match_heading
from planner.intake.detect.rows.records import Records
from planner.intake.notation.names import USUAL
from planner.intake.notation.normalise import cell_text, quote
from planner.intake.table import Table
from planner.model.schema import PARTS, SUPPLIERS

_SAID_OF_EITHER = {"plant_capacity": "capacity", "plant_stock": "stock"}


def is_flat(grid: Grid, *, may_be_on_call: bool) -> bool:
    """Returns whether a sheet has the parts' own figures, and suppliers. Unless on call, those need a figure too."""
    parts = find_header(PARTS, grid)
    if parts is None or not {"part", "weight_kg"} <= parts.candidates.keys():
        return False
    suppliers = find_header(SUPPLIERS, grid, without=_own_places(parts))
    named = suppliers.candidates if suppliers else {}
    return "supplier" in named and (may_be_on_call or len(named) > 2)


def flat_header(table: Table, grid: Grid) -> Header | None:
    """The header for the table's half of the sheet. A heading that fits both halves is the user's to place."""
    parts, suppliers = find_header(PARTS, grid), find_header(SUPPLIERS, grid)
    if parts is None or suppliers is None:
        return None
    rest = find_header(SUPPLIERS, grid, without=_own_places(parts)) or suppliers
    for of_plant, of_supplier in _SAID_OF_EITHER.items():
        place, *others = parts.candidates.get(of_plant, [-1])
        if len(others) == 1 and place < rest.candidates.get("supplier", [-1])[0] < others[0]:  # each beside its owner
            parts.candidates[of_plant] = [place]
            rest.candidates.setdefault(of_supplier, others)
        if (
            of_supplier == "stock"
            and "daily_production" not in rest.candidates
            and "daily_production" not in table.dispensable
        ):
            continue  # the suppliers are on call, so the stock is the plant's
        match = match_heading(heading := cell_text(parts.cells.get(place)), of_plant)
        if match and match.rank > USUAL and of_supplier not in rest.candidates and match_heading(heading, of_supplier):
            options = ("The plant's", "The supplier's")
            finding = f"{quote(heading)} could be the plant's or the supplier's."
            remedy = f"Rename it to {of_plant} or to supplier {of_supplier}."
            key = f"whose {of_supplier}:flat:{table.signature}"  # one answer serves both halves
            if table.decide("", finding, "Whose is it?", options, remedy, key=key) == options[1:]:
                rest.candidates[of_supplier] = parts.candidates.pop(of_plant)
    own, other = (parts, rest) if table.sheet is PARTS else (rest, parts)
    own.others = _own_places(other)
    return own


def _own_places(header: Header) -> set[int]:
    return {place for name, places in header.candidates.items() if name != "part" for place in places}


def keep_own_rows(table: Table, records: Records) -> None:
    """A part is repeated for each of its suppliers, and one that has none leaves their columns blank."""
    part = records.places.get("part", -1)
    places = set(records.places.values()) - {part}
    firsts: dict[object, Cells] = {}

    def is_own(row: Cells) -> bool:
        if table.sheet is SUPPLIERS or part not in row:
            return not places.isdisjoint(row)
        first = firsts.setdefault(row[part], row)
        return first is row or any(row[place] != first.get(place) for place in places & row.keys())

    records.keep([is_own(row) for row in records.rows])

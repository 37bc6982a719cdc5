"""Names that their own sheet does not list, and that the user may match or leave out."""

from __future__ import annotations

import re
from collections.abc import Mapping

from planner.intake.decide.grid import Value, is_fault
from planner.intake.detect.rows.subtotals import rough_total
from planner.intake.notation.normalise import cell_text, nearest, plain, quote
from planner.intake.table import EDITOR, QUANTITIES_BY_DAY, Table
from planner.model.text import counted, listed

_HOMES = {"part": "Parts", "supplier": "Suppliers"}
_NO = "No, I will correct them"
_A_SLIP = 85  # per cent alike


def settle_unknown_names(tables: Mapping[str, Table], known: Mapping[str, list[str]] | None = None) -> None:
    """`known` has the parts and suppliers of a case that the tables are laid over."""
    names = {
        kind: {plain(name): name for name in (*(known or {}).get(kind, ()), *_written(tables.get(home), kind))}
        for kind, home in _HOMES.items()
    }
    for table in [each for first in tables.values() for each in (first, *first.more) if each.origin != EDITOR]:
        for kind, home in _HOMES.items():
            if kind in table.columns and table.sheet.name != home and names[kind]:
                _match_zeros(table, kind, names[kind])
        if "part" in table.columns and table.sheet.name in QUANTITIES_BY_DAY and names["part"]:
            _leave_out_groups(table, names)
            _leave_out_other_parts(table, names["part"])


def _written(table: Table | None, kind: str) -> list[str]:
    return (
        [cell_text(v) for v in table.columns[kind].distinct if v is not None] if table and kind in table.columns else []
    )


def _unknown(table: Table, kind: str, names: Mapping[str, str]) -> list[Value]:
    written = (value for value in table.columns[kind].distinct if value is not None and not is_fault(value))
    return [value for value in written if plain(cell_text(value)) not in names]


def _match_zeros(table: Table, kind: str, names: Mapping[str, str]) -> None:
    unknown = _unknown(table, kind, names)
    bare: dict[str, list[str]] = {}
    for key, name in names.items() if unknown else ():
        bare.setdefault(_bare(key), []).append(name)
    twins = {value: found[0] for value in unknown if len(found := bare.get(_bare(plain(cell_text(value))), [])) == 1}
    if not twins:
        return
    written, name = next(iter(twins.items()))
    how = "leading zeros" if cell_text(written).lstrip("0") == name.lstrip("0") else "zeros or separators"
    finding = f"{kind}s such as {quote(written)} differ from {quote(name)} on {_HOMES[kind]} only in {how}."
    options, raw = ("Yes, match them", _NO), table.columns[kind]
    cell = raw.cell(raw.values.index(written))
    outcomes = {options[0]: f"{kind}s such as {quote(written)} were matched to {quote(name)}"}
    prompt, remedy = "Are they the same?", "Write them in the same way."
    picked = table.decide(
        f"zeros:{kind}", finding, prompt, options, remedy, cell, outcomes=outcomes, likely=options[:1]
    )
    if picked != options[1:]:  # while the question is open, it need not be said of each name as well
        table.columns[kind] = raw.with_values([value and twins.get(value, value) for value in raw.values])


def _bare(name: str) -> str:
    """Without what a program adds that takes it for a number: 004711, 4711.0 or 4,711."""
    if re.fullmatch(r"\d{1,3}([., ]\d{3})+", name):
        return re.sub(r"\D", "", name).lstrip("0")
    return re.sub(r"^(\d+)\.0$", r"\1", name).lstrip("0")


def _leave_out_groups(table: Table, names: Mapping[str, Mapping[str, str]]) -> None:
    """With one column a day, a row that heads a group looks like a part: a supplier's name, or one with no figures."""
    if not table.day_headings or not (unknown := _unknown(table, "part", names["part"])):
        return
    counts = {part for part, quantity in zip(table.values("part"), table.values("quantity"), strict=True) if quantity}
    groups = [
        value
        for value in unknown
        if plain(text := cell_text(value)) in names["supplier"]
        or (value not in counts and not any(map(str.isdigit, text)) and not nearest(text, names["part"], _A_SLIP))
    ]
    if groups:
        raw, heads = table.columns["part"], set(groups)
        numbers = {number for number, part in zip(raw.rows, raw.values, strict=True) if part in heads}
        table.leave_out(numbers, "the headings of groups")
        _drop(table, groups)


def _leave_out_other_parts(table: Table, names: Mapping[str, str]) -> None:
    unknown = _unknown(table, "part", names)
    if not unknown or len(unknown) == len(table.columns["part"].distinct):
        return
    named, options = listed(map(quote, unknown)), ("Yes, leave out the parts that are not on Parts", _NO)
    is_slip = any(
        nearest(cell_text(value), names, _A_SLIP) for value in unknown[:20] if not cell_text(value)[-1].isdigit()
    )
    prompt = f"{table.label} lists {counted(len(unknown), 'part')} that Parts does not: {named}. Leave them out?"
    if table.decide("other parts", "", prompt, options, likely=(options[is_slip],)) == options[:1]:
        left, kind = _drop(table, unknown), f"of {counted(len(unknown), 'part')} that Parts does not list ({named})"
        table.drop_figures(len(left), rough_total(left), kind, asked=True)


def _drop(table: Table, parts: list[Value]) -> list[Value | None]:
    """Takes out the records of these parts, and returns their quantities."""
    unwanted, written = set(parts), table.values("part")
    left = [quantity for part, quantity in zip(written, table.values("quantity"), strict=True) if part in unwanted]
    table.keep([index for index, part in enumerate(written) if part not in unwanted])
    return left

"""How many of a part are in a box, on a pallet, or in whatever else a sheet counts in."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from functools import cached_property

from planner.intake.decide.diagnostics import Diagnostics
from planner.intake.decide.grid import Value
from planner.intake.notation.normalise import cell_text, fold, plain, quote
from planner.intake.notation.numbers import parse_numeral
from planner.intake.notation.units import PACK, holder_named, holders_in
from planner.intake.table import RawColumn, Table

_PACK, _ONE = "One pack of the part: its pack_size", "1: it is the unit that the part is counted in"
_LOT_WORDS = ("lot", "rounding", "rundung")  # a pack_size under such a heading need not be what any box holds
Sizes = Mapping[str, float]  # by the part's plain name


class UnitSizes:
    """`known` has the pack sizes of a case that the tables are laid over."""

    def __init__(self, table: Table, tables: Collection[Table], known: Mapping[str, int]) -> None:
        self.table, self.known = table, known
        none = Table(table.sheet, "", "", "", Diagnostics())
        self.parts = next((other for other in (table, *tables) if other.sheet.name == "Parts"), none)

    def of_rows(self, raw: RawColumn, holders: list[str]) -> list[float | None]:
        """For each row, the units in its holder: 1 where it names none, and None after reporting that it is unknown."""
        written = self.table.values("part")
        parts = list(map({value: plain(cell_text(value)) for value in set(written)}.__getitem__, written))
        own, folded = {} if self.table is self.parts else self.parts.own_units, {h: fold(h) for h in set(holders)}
        foreign = [h if folded[h] != own.get(part) else "" for h, part in zip(holders, parts, strict=True)]
        sizes = {holder: self._sizes(raw, holder) for holder in dict.fromkeys(foreign) if holder}
        found: list[float | None] = []
        for index, (holder, part) in enumerate(zip(foreign, parts, strict=True)):
            size = sizes[holder] if holder else 1.0
            found.append(size.get(part) if isinstance(size, Mapping) else size)
            if found[-1] is None and size is not None and part in self._names:
                message = (
                    f"{raw.heading} goes by {quote(holder)}, and Parts does not say how many of this part that is."
                )
                self.table.flag("part", index, f"{message} Enter that there, 1 if it is one.")
        return found

    @cached_property
    def _names(self) -> set[str]:
        return {plain(cell_text(value)) for value in self.parts.values("part")} | set(map(plain, self.known))

    @cached_property
    def _pack_sizes(self) -> Sizes:
        given = self._by_part(self.parts.values("pack_size"))
        return {**{plain(part): size for part, size in self.known.items()}, **given}

    def _by_part(self, values: list[Value | None]) -> Sizes:
        sizes = {}
        for part, value in zip(self.parts.values("part"), values, strict=True):
            if numeral := parse_numeral(cell_text(value)):
                # Of two readings, only 1200 can be a count: nothing holds 1.2 parts.
                size = value if isinstance(value, float) else max(numeral.value("."), numeral.value(","))
                sizes[plain(cell_text(part))] = size
        return {part: size for part, size in sizes.items() if size > 0}

    def _sizes(self, raw: RawColumn, holder: str) -> Sizes | float | None:
        kind = holder_named(holder)
        if self._is_the_pack(raw, holder):
            self.table.note(f"{raw.heading} goes by {quote(holder)}, and was converted with each part's pack_size.")
            return self._pack_sizes
        options: dict[str, Sizes | float] = {
            f"What {quote(heading)} of Parts says": self._by_part(values)
            for heading, values in self.parts.unread.items()
            if holders_in(heading) or fold(holder) in fold(heading)
        }
        likely = [option for option in options if kind in holders_in(option)]
        if any(size > 1 for size in self._pack_sizes.values()):
            options[_PACK] = self._pack_sizes
        options[_ONE] = 1.0
        if kind != "pallet" or "pack_length_mm" in self.parts.columns:  # by floor, a pack is what a forklift lifts
            likely.append(_PACK if kind and not (self.table is self.parts and raw.units_heading) else _ONE)
        source = f" going by {quote(raw.units_heading)}" if raw.units_heading else ""
        picked = self.table.settle(
            f"size of {kind or fold(holder)}",
            f"{quote(raw.heading)} is counted by {quote(holder)}{source}, and plans count single units.",
            "How many units are in one?",
            list(options),
            "Give the figures for single units.",
            raw.heading_cell,
            likely=[option for option in likely if option in options][:1],
            takes_figure=True,
        )
        if picked is None:
            return None
        self.table.note(f"{raw.heading} goes by {quote(holder)}, and was converted as you chose ({picked[0]}).")
        return options[picked[0]] if picked[0] in options else float(picked[0])

    def _is_the_pack(self, raw: RawColumn, holder: str) -> bool:
        column, kind = self.parts.columns.get("pack_size"), holder_named(holder)
        heading = column.heading if column else ""
        if not any(size > 1 for size in self._pack_sizes.values()) or (self.table is self.parts and raw.units_heading):
            return False
        if named := holders_in(heading) - {PACK}:
            return kind in (*named, PACK)
        has_own_column = any(kind in holders_in(other) for other in self.parts.unread)
        return kind == PACK or (kind == "box" and not has_own_column and not fold(heading).startswith(_LOT_WORDS))

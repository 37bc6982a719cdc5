"""How many of a part are in a box, on a pallet, or in whatever else a sheet counts in."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from functools import cached_property

from planner.intake.decide.diagnostics import Diagnostics
from planner.intake.notation.normalise import cell_text, fold, plain, quote
from planner.intake.notation.numbers import is_figure
from planner.intake.notation.units import PACK, holder_named, holders_in
from planner.intake.table import RawColumn, Table

_PACK, _ONE = "One pack of the part: its pack_size", "1: it is the unit that the part is counted in"
_LOT_WORDS = ("lot", "rounding", "rundung")  # a pack_size under such a heading need not be what any box holds
Sizes = Mapping[str, float]  # by the part's plain name


class UnitSizes:
    """`known` has the pack sizes of a case that the tables are laid over."""

    def __init__(
        self,
        table: Table,
        tables: Collection[Table],
        known: Mapping[str, int],
        read_counts: Callable[[Table, RawColumn], list[float | None]],
    ) -> None:
        self.table, self.known, self._read_counts = table, known, read_counts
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
                message = f"{raw.heading} is counted by {quote(holder)}, but Parts does not say how many units that is."
                self.table.flag("part", index, f"{message} Enter the number for this part on Parts.")
        return found

    @cached_property
    def _names(self) -> set[str]:
        return {plain(cell_text(value)) for value in self.parts.values("part")} | set(map(plain, self.known))

    @cached_property
    def _pack_sizes(self) -> Sizes:
        given = self._by_part(self.parts.columns["pack_size"]) if "pack_size" in self.parts.columns else {}
        return {**{plain(part): size for part, size in self.known.items()}, **given}

    def _by_part(self, raw: RawColumn) -> Sizes:
        rows = zip(self.parts.values("part"), raw.values, self._read_counts(self.parts, raw), strict=True)
        return {plain(cell_text(part)): size for part, value, size in rows if size and is_figure(value)}

    def _sizes(self, raw: RawColumn, holder: str) -> Sizes | float | None:
        kind = holder_named(holder)
        if self._is_the_pack(raw, holder):
            self.table.note(
                f"{raw.heading} is counted by {quote(holder)}, and was converted with each part's pack_size."
            )
            return self._pack_sizes
        options: dict[str, RawColumn | Sizes | float] = {
            f"What {quote(heading)} of Parts says": other
            for heading, other in self.parts.unread.items()
            if holders_in(heading) or fold(holder) in fold(heading)
        }
        likely = [option for option in options if kind in holders_in(option)]
        if any(size > 1 for size in self._pack_sizes.values()):
            options[_PACK] = self._pack_sizes
        options[_ONE] = 1.0
        if kind != "pallet" or "pack_length_mm" in self.parts.columns:  # by floor, a pack is what a forklift lifts
            likely.append(_PACK if kind and not (self.table is self.parts and raw.units_heading) else _ONE)
        source = f" according to {quote(raw.units_heading)}" if raw.units_heading else ""
        picked = self.table.decide(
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
        chosen = options[picked[0]] if picked[0] in options else float(picked[0])
        if not isinstance(chosen, RawColumn):
            return chosen
        chosen.use.purpose = f"Units in one {kind or holder}"
        return self._by_part(chosen)

    def _is_the_pack(self, raw: RawColumn, holder: str) -> bool:
        column, kind = self.parts.columns.get("pack_size"), holder_named(holder)
        heading = column.heading if column else ""
        if not any(size > 1 for size in self._pack_sizes.values()) or (self.table is self.parts and raw.units_heading):
            return False
        if named := holders_in(heading) - {PACK}:
            return kind in (*named, PACK)
        has_own_column = any(kind in holders_in(other) for other in self.parts.unread)
        return kind == PACK or (kind == "box" and not has_own_column and not fold(heading).startswith(_LOT_WORDS))

"""Columns of Parts that describe the packaging: boxes on a pallet, and the weight of an empty box or pallet."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace

from planner.intake.apply.figures import read_figures
from planner.intake.apply.settings import Settings
from planner.intake.apply.typed import Typed
from planner.intake.assemble.loading import has_bare_sizes
from planner.intake.decide.accounts import ASKED, WAIVED
from planner.intake.decide.questions import IGNORE, Evidence
from planner.intake.detect.columns import unit_question
from planner.intake.notation.normalise import fold, quote, words
from planner.intake.notation.numbers import is_figure
from planner.intake.notation.units import PACK, convert, holder_named, holders_in, is_per, parse_unit
from planner.intake.notation.vocabulary import MEASURE_WORDS, terms
from planner.intake.table import RawColumn, Table
from planner.model.schema import PARTS, Column

_COUNT = replace(PARTS.column("pack_size"), default=None, positive=False)
_WEIGHT = replace(PARTS.column("weight_kg"), required=False)
_LAYER, _ANY = "layer", "handling unit"
_EMPTY_PACK, _EMPTY_PALLET = "One empty pack: add it to the pack", "One empty pallet: add it to the pallet"
_OF_A_UNIT, _FULL_PACK = "The packaging of one unit: add it to the unit", "One full pack: use it as the weight"


class Packaging:
    """Corrects `pack_size` and `weight_kg` of the parts, so that they describe what is loaded."""

    def __init__(self, parts: Typed, tables: Mapping[str, Table], settings: Settings) -> None:
        self.table, self.columns, self.tables, self.settings = parts.table, parts.columns, tables, settings
        self.spare = {
            heading: raw
            for heading, raw in self.table.unread.items()
            if raw.use.reason != WAIVED and any(map(is_figure, raw.distinct))
        }
        sizes = zip(self.columns["part"], self.columns["pack_size"], strict=True)
        self.in_a_box = [size or settings.pack_sizes.get(part, 1) for part, size in sizes]

    def settle(self) -> None:
        if self._sizes_count():
            self._settle_pack_size()
        weight = self.table.columns.get("weight_kg")
        if weight and not terms.gross.is_in(weight.heading):
            for raw in (raw for raw in self.spare.values() if self._may_be_tare(raw, weight.heading)):
                self._settle_tare(raw, weight.heading)

    def _read(self, raw: RawColumn, column: Column) -> list[float | None]:
        return read_figures(self.table.beside(raw, column), column, self.tables.values(), self.settings, {})

    def _sizes_count(self) -> bool:
        if "pack_length_mm" not in self.table.columns:
            return False
        if self.settings.loading == "floor" or not any(self.columns["volume_m3"]):
            return True
        has_floors = "Trucks" in self.tables and "length_mm" in self.tables["Trucks"].columns
        return has_floors and self.settings.loading is None and not has_bare_sizes(self.table)

    def _counts(self, holders: set[str]) -> dict[str, list[RawColumn]]:
        """Returns each way to count the units in one of these holders, as the columns to multiply."""
        counts = {
            raw.heading: (*_holders(raw.heading), raw) for raw in self.spare.values() if not _is_measure(raw.heading)
        }
        ways = {}
        for inner, outer, raw in counts.values():
            if outer not in holders and not (outer == _ANY and "pallet" in holders):
                continue
            factors = [raw]
            while inner and (
                found := [each for each in counts.values() if each[1] == inner and each[2] not in factors]
            ):
                if inner != _LAYER and "pack_size" in self.table.columns:
                    break
                inner, _, next_raw = found[0]
                factors.insert(0, next_raw)
            if inner and "pack_size" in self.table.columns:
                factors.insert(0, self.table.columns["pack_size"])
            ways[" × ".join(quote(factor.heading) for factor in factors)] = factors
        return ways

    def _product(self, factors: list[RawColumn]) -> list[int]:
        """Returns the units for each part. One with a blank cell keeps its pack size."""
        rows = zip(self.in_a_box, *(self._read(raw, _COUNT) for raw in factors), strict=True)
        return [round(math.prod(counts)) if all(counts) else own for own, *counts in rows]

    def _settle_pack_size(self) -> None:
        """The sizes may be a pallet's, while pack_size is what one of its boxes holds."""
        sizes, box = self.table.columns["pack_length_mm"].heading, self.table.columns.get("pack_size")
        outer, inner = holders_in(sizes) - {PACK}, holders_in(box.heading if box else "") - {PACK}
        is_ours = fold(sizes) == fold("pack_length_mm") and box and fold(box.heading) == fold("pack_size")
        ways = {} if is_ours or outer & inner else self._counts(outer or {"pallet"})
        if box and outer == {"pallet"} and inner == {"box"} and not ways:
            message = (
                f"one pack has the sizes of a pallet ({quote(sizes)}), but the units of a box ({quote(box.heading)})."
            )
            self.table.warn(f"{message} If a pallet holds several boxes, add a column 'Boxes per pallet'.")
        if not ways or all(box and factors[-1].values == box.values for factors in ways.values()):
            return
        first, factors = next(iter(ways.items()))
        is_complete = is_per(factors[-1].heading) and (factors[0] is box or not _holders(factors[0].heading)[0])
        is_proved = len(ways) == 1 and outer and (inner or not box) and is_complete
        picked = self.table.decide(
            "units in a pack",
            f"{quote(factors[-1].heading)} suggests that one pack, as a forklift lifts it, holds several boxes.",
            f"How many units are in the pack that {quote(sizes)} describes?",
            [*ways, f"{quote(box.heading)} alone" if box else "One"],
            "Enter the units of that whole pack as pack_size, and delete this column.",
            factors[-1].heading_cell,
            evidence=[Evidence(first, f"since the sizes are those of a {min(outer)}")] if is_proved else [],
            outcomes={way: f"pack_size was calculated as {way}" for way in ways},
            likely=[first],
        )
        if picked and picked[0] in ways:
            self.columns["pack_size"] = self._product(ways[picked[0]])
            for raw in ways[picked[0]]:
                raw.use.purpose = raw.use.purpose if raw is box else "Part of the pack size"

    def _may_be_tare(self, raw: RawColumn, weight: str) -> bool:
        heading = raw.heading
        is_weight = MEASURE_WORDS["weight"].is_in(heading) or _weight_unit(heading)
        if terms.tare.is_in(heading) or (is_weight and terms.packing.is_in(heading)):
            return not MEASURE_WORDS["money"].is_in(heading)
        if not (is_weight and holders_in(heading)) or terms.net.is_in(heading) or terms.limits.is_in(heading):
            return False
        rows = zip(raw.values, self.columns["weight_kg"], self.in_a_box, strict=True)
        is_too_light = (isinstance(own, float) and unit and own < 0.95 * unit * size for own, unit, size in rows)
        return terms.net.is_in(weight) or all(is_too_light)  # to be the weight of a full pack

    def _settle_tare(self, raw: RawColumn, weight: str) -> None:
        on_a_pallet = next(iter(self._counts({"pallet"}).values()), None)
        likely = _EMPTY_PALLET if on_a_pallet and "pallet" in holders_in(raw.heading) else _EMPTY_PACK
        picked = self.table.decide(
            f"tare:{fold(raw.heading)}",
            f"{quote(raw.heading)} may be the weight of packaging (tare) that {quote(weight)} does not include.",
            "What is it the weight of?",
            [_EMPTY_PACK, *[_EMPTY_PALLET] * bool(on_a_pallet), _OF_A_UNIT, _FULL_PACK, IGNORE],
            "Enter the weight of one unit with its share of the packaging as weight_kg, and delete this column.",
            raw.heading_cell,
            likely=[_FULL_PACK if terms.gross.is_in(raw.heading) else likely],
        )
        if picked in (None, (IGNORE,)):
            raw.use.reason = WAIVED if picked else ASKED
            return
        raw.use.purpose, raw.use.unit_question = (
            "Weight of the packaging",
            unit_question(self.table, _WEIGHT, raw.heading),
        )
        (raw.unit_text,) = self.table.diagnostics.saved(raw.use.unit_question) or (_weight_unit(raw.heading),)
        units = self._product(on_a_pallet) if on_a_pallet and picked == (_EMPTY_PALLET,) else self.in_a_box
        weights = self.columns["weight_kg"]
        for index, extra in enumerate(self._read(raw, _WEIGHT)):
            if extra and weights[index] is not None:
                share = extra if picked == (_OF_A_UNIT,) else convert(extra, 1 / units[index])
                weights[index] = share if picked == (_FULL_PACK,) else round(weights[index] + share, 9)


def _holders(heading: str) -> tuple[str, str]:
    """Returns what a heading counts and what holds that, as ('box', 'pallet'). Units are '', and so is no holder."""
    tokens = words(heading)
    kinds = [
        _LAYER if terms.layers.is_all_of(word) else holder_named(word) or _ANY * terms.packs.is_all_of(word)
        for word in tokens
    ]
    named = list(filter(None, kinds))
    if kinds == [_LAYER]:
        return _LAYER, _ANY
    if named and (kinds[-1] if is_per(heading) else len(named) == 2 or terms.quantities.is_in(heading)):
        return "".join(named[:-1][-1:]), named[-1]
    return "", ""


def _weight_unit(heading: str) -> str:
    return next((word for word in words(heading) if (unit := parse_unit(word)) and unit.measure == "weight"), "")


def _is_measure(heading: str) -> bool:
    return bool(_weight_unit(heading)) or any(names.is_in(heading) for names in MEASURE_WORDS.values())

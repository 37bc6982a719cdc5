"""What could leave on one day, as stacks or pieces, each with what it saves against leaving later."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats
from planner.model.rules.packs import Footprint, Pack
from planner.solver.floor.skyline import row_metres
from planner.solver.floor.stacking import OpenStack, Pile, pile_of, piles_of
from planner.solver.models.measures import Measures
from planner.solver.tolerances import NEVER_ZERO, ROUNDING

_PIECE = 1 / 12  # of a truck: the pieces into which goods without floor plans are cut, so that they mix
MUST = 1e15  # added to the rank of what has to leave today
Lot = tuple[int, int, float]  # source, packs, and the gain of each


class Candidate(NamedTuple):
    """A stack, or by volume a piece of a truckload. Its floor, weight and volume are shares of the truck's."""

    rank: float  # gain for its room
    gain: float
    floor: float
    weight: float
    volume: float
    supplier: int
    lots: tuple[Lot, ...]
    pile: Pile | None

    @property
    def must(self) -> bool:
        return self.rank >= MUST / 2


class TruckTypeData:
    """The sources as one truck type sees them."""

    def __init__(self, measures: Measures, kind: int, tightness: Floats) -> None:
        """`tightness` says how far floor, weight and volume each decide when a truck is full. It adds up to 1."""
        instance = measures.instance
        self.measures, self.kind, self.truck = measures, kind, instance.rules.trucks[kind]
        self.suppliers = instance.case.suppliers
        self.tightness: list[float] = tightness.tolist()
        self.shares = shares_of(measures, kind)
        self.space: Floats = self.shares @ tightness
        self._weight, self._volume = self.shares[:, 1].tolist(), self.shares[:, 2].tolist()
        self._supplier: list[int] = instance.supplier_of.tolist()
        self._height = self.truck.inside_mm[2]
        self._packs = [
            pack._replace(footprint=pack.footprint.on(self.truck)) for pack in instance.rules.packs if measures.members
        ]
        self._stack_share = [1 / max(1, pack.most_high(self._height)) for pack in self._packs]
        self._floors: dict[Footprint, float] = {}

    def candidates(self, must: list[Lot], may: list[Lot]) -> list[Candidate]:
        """By floor the lots are of one family. Those that may leave come best first for each source."""
        if not self._packs:
            return [*self._pieces(must, True), *self._pieces(may, False)]
        packs = self._packs
        queue: list[list] = [list(lot) for lot in sorted(may, key=lambda lot: -lot[2] / self._stack_share[lot[0]])]
        candidates = []
        lot_of = {packs[lot[0]]: lot for lot in must}
        counts = tuple(sorted((pack, lot[1]) for pack, lot in lot_of.items()))
        for pile in piles_of(counts, self._height) if counts else ():
            stack = OpenStack(self._height)
            for pack, count in pile.layers:
                stack = stack.plus(pack, count)
            lots = [(lot_of[pack][0], count, lot_of[pack][2]) for pack, count in pile.layers]
            candidates.append(self.candidate(self._topped_up(stack, lots, queue), True))
        while queue:
            source, left, gain = queue[0]
            high = packs[source].most_high(self._height)
            lots = self._topped_up(OpenStack(self._height), [], queue)
            candidates.append(candidate := self.candidate(lots, False))
            if lots == [(source, high, gain)] and left >= 2 * high:  # and so would the next ones be
                candidates += [candidate] * (left // high - 1)
                queue[0][1] = left % high
                if not queue[0][1]:
                    del queue[0]
        return candidates

    def _topped_up(self, stack: OpenStack, lots: list[Lot], queue: list[list]) -> list[Lot]:
        """Takes from the queue: first packs as high as those that the stack has, since they fill it evenly."""
        packs = self._packs
        rise = packs[lots[0][0] if lots else queue[0][0]].rise
        for alike in True, False:
            for entry in queue:
                pack = packs[entry[0]]
                could = (pack.rise == rise) == alike and pack.rise <= stack.room + 1
                if could and (count := min(entry[1], stack.takes(pack))):
                    stack = stack.plus(pack, count)
                    lots.append((entry[0], count, entry[2]))
                    entry[1] -= count
        queue[:] = [entry for entry in queue if entry[1]]
        return lots

    def _pieces(self, lots: list[Lot], must: bool) -> Iterator[Candidate]:
        for source, count, gain in lots:
            each = int(min(count, max(1, _PIECE / max(self._weight[source], self._volume[source], ROUNDING))))
            whole, rest = divmod(count, each)
            yield from [self.candidate([(source, each, gain)], must)] * whole
            if rest:
                yield self.candidate([(source, rest, gain)], must)

    def candidate(self, lots: list[Lot], must: bool) -> Candidate:
        """These packs as one stack or piece."""
        gain = weight = volume = floor = 0.0
        for source, count, each in lots:
            gain += count * each
            weight += count * self._weight[source]
            volume += count * self._volume[source]
        pile = None
        if self._packs:
            layers: dict[Pack, int] = {}
            for source, count, _ in lots:
                layers[self._packs[source]] = layers.get(self._packs[source], 0) + count
            pile = pile_of(list(layers.items()), self._height)
            if not (floor := self._floors.get(pile.footprint, 0.0)):
                length, width, _ = self.truck.inside_mm
                floor = self._floors[pile.footprint] = row_metres(pile.footprint, width) / length
        by_floor, by_weight, by_volume = self.tightness
        rank = gain / (by_floor * floor + by_weight * weight + by_volume * volume + ROUNDING)
        return Candidate(
            MUST if must else min(rank, MUST / 4),
            gain,
            floor,
            weight,
            volume,
            self._supplier[lots[0][0]],
            tuple(lots),
            pile,
        )

    def split(self, candidate: Candidate, weight: float, volume: float) -> tuple[Candidate, Candidate | None] | None:
        """What of a candidate fits into this weight and volume, and the rest. None if nothing does."""
        taken, rest = [], []
        for source, count, gain in candidate.lots:
            fit = min(
                (weight + ROUNDING**2) / (self._weight[source] + NEVER_ZERO),
                (volume + ROUNDING**2) / (self._volume[source] + NEVER_ZERO),
            )
            fit = int(max(0, min(count, fit)))
            weight, volume = max(0, weight - fit * self._weight[source]), max(0, volume - fit * self._volume[source])
            taken += [(source, fit, gain)] * (fit > 0)
            rest += [(source, count - fit, gain)] * (fit < count)
        if not taken:
            return None
        return self.candidate(taken, candidate.must), self.candidate(rest, candidate.must) if rest else None


def shares_of(measures: Measures, kind: int) -> Floats:
    """Sources by (floor, weight, volume): a pack's share of a truck, the floor's in full stacks and whole rows."""
    instance = measures.instance
    truck, floor = instance.rules.trucks[kind], np.zeros(instance.items)
    length, width, height = truck.inside_mm
    for source in np.flatnonzero(instance.fits[:, kind]) if measures.members else ():
        pack = instance.rules.packs[source]
        floor[source] = row_metres(pack.footprint.on(truck), width) / length / pack.most_high(height)
    return (
        np.column_stack([floor, instance.size / np.maximum(instance.room[kind], NEVER_ZERO)])
        * instance.fits[:, kind, None]
    )

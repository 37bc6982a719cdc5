"""What could leave on one day, as stacks or lots, each with what it saves against leaving later."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats
from planner.model.rules.packs import Footprint, Pack
from planner.solver.core.tolerances import NEVER_ZERO, ROUNDING
from planner.solver.floor.skyline import row_metres
from planner.solver.floor.stacking import Pile, Rising, pile_of, piles_of
from planner.solver.visits.instance.measures import Measures

_LOT = 1 / 12  # of a truck: the pieces into which goods without floor plans are cut, so that they mix
MUST = 1e15  # added to the rank of what has to leave today
Tier = tuple[int, int, float]  # source, packs, and the gain of each


class Offer(NamedTuple):
    """A stack, or by volume a lot. Its floor, weight and volume are shares of the truck's."""

    rank: float  # gain for its room
    gain: float
    floor: float
    weight: float
    volume: float
    supplier: int
    tiers: tuple[Tier, ...]
    pile: Pile | None

    @property
    def must(self) -> bool:
        return self.rank >= MUST / 2


class Yard:
    """The sources as one truck type sees them."""

    def __init__(self, measures: Measures, kind: int, tightness: Floats) -> None:
        """`tightness` says how far floor, weight and volume each decide when a truck is full. It adds up to 1."""
        pickups = measures.pickups
        self.measures, self.kind, self.truck = measures, kind, pickups.trucks[kind]
        self.suppliers = pickups.case.suppliers
        self.tightness: list[float] = tightness.tolist()
        self.shares = shares_of(measures, kind)
        self.space: Floats = self.shares @ tightness
        self._weight, self._volume = self.shares[:, 1].tolist(), self.shares[:, 2].tolist()
        self._supplier: list[int] = pickups.supplier_of.tolist()
        self._height = self.truck.inside_mm[2]
        self._packs = [
            pack._replace(footprint=pack.footprint.on(self.truck)) for pack in pickups.packs if measures.members
        ]
        self._stack_share = [1 / max(1, pack.most_high(self._height)) for pack in self._packs]
        self._floors: dict[Footprint, float] = {}

    def offers(self, must: list[Tier], may: list[Tier]) -> list[Offer]:
        """By floor the tiers are of one family. Those that may leave come best first for each source."""
        if not self._packs:
            return [*self._lots(must, True), *self._lots(may, False)]
        packs = self._packs
        queue: list[list] = [list(tier) for tier in sorted(may, key=lambda tier: -tier[2] / self._stack_share[tier[0]])]
        offers = []
        tier_of = {packs[tier[0]]: tier for tier in must}
        lots = tuple(sorted((pack, tier[1]) for pack, tier in tier_of.items()))
        for pile in piles_of(lots, self._height) if lots else ():
            stack = Rising(self._height)
            for pack, count in pile.layers:
                stack = stack.plus(pack, count)
            tiers = [(tier_of[pack][0], count, tier_of[pack][2]) for pack, count in pile.layers]
            offers.append(self.offer(self._topped_up(stack, tiers, queue), True))
        while queue:
            source, left, gain = queue[0]
            high = packs[source].most_high(self._height)
            tiers = self._topped_up(Rising(self._height), [], queue)
            offers.append(offer := self.offer(tiers, False))
            if tiers == [(source, high, gain)] and left >= 2 * high:  # and so would the next ones be
                offers += [offer] * (left // high - 1)
                queue[0][1] = left % high
                if not queue[0][1]:
                    del queue[0]
        return offers

    def _topped_up(self, stack: Rising, tiers: list[Tier], queue: list[list]) -> list[Tier]:
        """Takes from the queue: first packs as high as those that the stack has, since they fill it evenly."""
        packs = self._packs
        rise = packs[tiers[0][0] if tiers else queue[0][0]].rise
        for alike in True, False:
            for entry in queue:
                pack = packs[entry[0]]
                could = (pack.rise == rise) == alike and pack.rise <= stack.room + 1
                if could and (count := min(entry[1], stack.takes(pack))):
                    stack = stack.plus(pack, count)
                    tiers.append((entry[0], count, entry[2]))
                    entry[1] -= count
        queue[:] = [entry for entry in queue if entry[1]]
        return tiers

    def _lots(self, tiers: list[Tier], must: bool) -> Iterator[Offer]:
        for source, count, gain in tiers:
            each = int(min(count, max(1, _LOT / max(self._weight[source], self._volume[source], ROUNDING))))
            whole, rest = divmod(count, each)
            yield from [self.offer([(source, each, gain)], must)] * whole
            if rest:
                yield self.offer([(source, rest, gain)], must)

    def offer(self, tiers: list[Tier], must: bool) -> Offer:
        """These packs as one stack or lot."""
        gain = weight = volume = floor = 0.0
        for source, count, each in tiers:
            gain += count * each
            weight += count * self._weight[source]
            volume += count * self._volume[source]
        pile = None
        if self._packs:
            layers: dict[Pack, int] = {}
            for source, count, _ in tiers:
                layers[self._packs[source]] = layers.get(self._packs[source], 0) + count
            pile = pile_of(list(layers.items()), self._height)
            if not (floor := self._floors.get(pile.footprint, 0.0)):
                length, width, _ = self.truck.inside_mm
                floor = self._floors[pile.footprint] = row_metres(pile.footprint, width) / length
        by_floor, by_weight, by_volume = self.tightness
        rank = gain / (by_floor * floor + by_weight * weight + by_volume * volume + ROUNDING)
        return Offer(
            MUST if must else min(rank, MUST / 4),
            gain,
            floor,
            weight,
            volume,
            self._supplier[tiers[0][0]],
            tuple(tiers),
            pile,
        )

    def split(self, offer: Offer, weight: float, volume: float) -> tuple[Offer, Offer | None] | None:
        """What of an offer fits into this weight and volume, and the rest. None if nothing does."""
        taken, rest = [], []
        for source, count, gain in offer.tiers:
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
        return self.offer(taken, offer.must), self.offer(rest, offer.must) if rest else None


def shares_of(measures: Measures, kind: int) -> Floats:
    """Sources by (floor, weight, volume): a pack's share of a truck, the floor's in full stacks and whole rows."""
    pickups = measures.pickups
    truck, floor = pickups.trucks[kind], np.zeros(pickups.sources)
    length, width, height = truck.inside_mm
    for source in np.flatnonzero(pickups.fits[:, kind]) if measures.members else ():
        pack = pickups.packs[source]
        floor[source] = row_metres(pack.footprint.on(truck), width) / length / pack.most_high(height)
    return (
        np.column_stack([floor, pickups.size / np.maximum(pickups.room[kind], NEVER_ZERO)])
        * pickups.fits[:, kind, None]
    )

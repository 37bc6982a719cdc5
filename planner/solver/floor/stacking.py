"""One supplier's packs of one family into as few stacks as can be found."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

from planner.model.limits import SIZE_TOLERANCE
from planner.model.rules.packs import Footprint, Pack

Lots = tuple[tuple[Pack, int], ...]
_MOST_STEPS = 300  # in the search for one stack's fullest filling
_ROUNDING = 1e-9


class Pile(NamedTuple):
    """A stack that has no place yet."""

    weight_kg: float
    footprint: Footprint
    layers: Lots  # from the bottom up


class Rising(NamedTuple):
    """A stack that is being built."""

    room: float  # the height left, were the bottom pack not nested
    base: float = math.inf  # the least nesting among its packs: that one goes at the bottom
    packs: int = 0
    max_stack: float = math.inf
    ways: int = -1

    def takes(self, pack: Pack) -> int:
        """How many more of these."""
        if not self.ways & pack.footprint.ways:
            return 0
        by_height = (self.room + SIZE_TOLERANCE / 2 - min(self.base, pack.nesting)) // pack.rise
        return max(0, int(min(by_height, min(self.max_stack, pack.max_stack) - self.packs)))

    def plus(self, pack: Pack, count: int) -> Rising:
        return Rising(
            self.room - count * pack.rise,
            min(self.base, pack.nesting),
            self.packs + count,
            min(self.max_stack, pack.max_stack),
            self.ways & pack.footprint.ways,
        )


@lru_cache(maxsize=20_000)
def piles_of(lots: Lots, height: float) -> tuple[Pile, ...]:
    """Each pack must fit under the height alone."""
    shares = {pack: max(pack.rise / (height - pack.nesting), 1 / pack.max_stack) for pack, _ in lots}
    ordered = sorted(lots, key=lambda lot: (-shares[lot[0]], -lot[0].weight_kg))
    fillings = _first_fit(ordered, height)
    if len({pack[:4] for pack, _ in lots}) > 1:
        by_height = sum(pack.rise * count for pack, count in lots) / height
        fewest = math.ceil(max(by_height, sum(count / pack.max_stack for pack, count in lots)) - _ROUNDING)
        if len(fillings) > fewest:
            fillings = min(fillings, _fullest_first(ordered, shares, height), key=len)
    return tuple(pile_of(filling, height) for filling in fillings)


def _first_fit(lots: list[tuple[Pack, int]], height: float) -> list[list[tuple[Pack, int]]]:
    stacks: list[Rising] = []
    fillings: list[list[tuple[Pack, int]]] = []
    for pack, left in lots:
        index = 0
        while left:
            if index == len(stacks):
                stacks.append(Rising(height))
                fillings.append([])
            if count := min(left, stacks[index].takes(pack) or not fillings[index]):
                stacks[index] = stacks[index].plus(pack, count)
                fillings[index].append((pack, int(count)))
                left -= count
            index += 1
    return fillings


def _fullest_first(
    lots: list[tuple[Pack, int]], shares: dict[Pack, float], height: float
) -> list[list[tuple[Pack, int]]]:
    """Each stack takes the bulkiest pack that is left, and with it whatever fills it most."""
    alike: dict[tuple[object, ...], list[Pack]] = {}
    for pack, count in lots:
        alike.setdefault(pack[:4], []).extend([pack] * count)
    queues = list(alike.values())
    fillings = []
    while queues := [queue for queue in queues if queue]:
        counts = _fullest([(queue[0], len(queue), shares[queue[0]]) for queue in queues], height)
        taken = [queue.pop() for queue, count in zip(queues, counts, strict=False) for _ in range(count)]
        fillings.append([(pack, taken.count(pack)) for pack in dict.fromkeys(taken)])
    return fillings


def _fullest(offers: list[tuple[Pack, int, float]], height: float) -> tuple[int, ...]:
    best_share, best = 0.0, (1,)
    waiting: list[tuple[Rising, tuple[int, ...], float]] = [(Rising(height), (), 0.0)]
    for _ in range(_MOST_STEPS):
        if not waiting:
            break
        stack, counts, share = waiting.pop()
        if share > best_share + _ROUNDING:
            best_share, best = share, counts  # type: ignore[assignment]
        if len(counts) < len(offers):
            pack, available, each = offers[len(counts)]
            for count in range(0 if counts else 1, min(available, stack.takes(pack)) + 1):
                waiting.append((stack.plus(pack, count) if count else stack, (*counts, count), share + count * each))
    return best


def pile_of(filling: list[tuple[Pack, int]], height: float) -> Pile:
    """Heavy packs go below, unless only the one that nests least can be the bottom one."""
    layers = sorted(filling, key=lambda lot: -lot[0].weight_kg)
    if layers[0][0].nesting + sum(pack.rise * count for pack, count in layers) > height + SIZE_TOLERANCE / 2:
        layers.sort(key=lambda lot: lot[0].nesting)
    footprint = layers[0][0].footprint
    for pack, _ in layers[1:]:
        footprint = footprint._replace(ways=footprint.ways & pack.footprint.ways)
    return Pile(sum(pack.weight_kg * count for pack, count in layers), footprint, tuple(layers))

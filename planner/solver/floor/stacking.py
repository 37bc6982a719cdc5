"""Builds as few stacks as it can from one supplier's packs of one family (rules 9 and 14).

The input is the packs with their counts, and the truck's height. This is bin packing: first-fit decreasing comes first.
Where that stays above a simple lower bound, each stack is instead filled as full as a short depth-first search can
(minimum bin slack, after Gupta and Ho). Within a stack, heavy packs go below light ones wherever the rules allow it.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from planner.model.limits import SIZE_TOLERANCE
from planner.model.plan import Layer
from planner.model.rules.packs import Footprint, Pack, crushed_pack
from planner.solver.tolerances import NEGLIGIBLE

Lots = tuple[tuple[Pack, int], ...]
_MOST_STEPS = 300  # in the search for one stack's fullest filling


class Pile(NamedTuple):
    """A stack that has no place yet."""

    weight_kg: float
    footprint: Footprint
    layers: Lots  # from the bottom up
    is_valid: bool = True  # False where no order of its packs keeps both the height and rule 14

    def as_layers(self) -> tuple[Layer, ...]:
        """Returns its packs as a plan lists them."""
        return tuple(Layer(pack.part, count) for pack, count in self.layers)


class OpenStack(NamedTuple):
    """A stack that is being built. A pack goes wherever in it the rules allow."""

    room: float  # the height left, were the bottom pack not nested
    base: float = math.inf  # the nesting of the pack that can go at the bottom
    packs: int = 0
    max_stack: float = math.inf
    ways: int = -1
    layers: Lots = ()
    max_on_top_kg: float = math.inf  # the least among its packs

    def takes(self, pack: Pack) -> int:
        """Returns how many more of these packs fit."""
        if not self.ways & pack.footprint.ways:
            return 0
        by_height = (self.room + SIZE_TOLERANCE / 2 - min(self.base, pack.nesting)) // pack.rise
        count = max(0, int(min(by_height, min(self.max_stack, pack.max_stack) - self.packs)))
        if min(self.max_on_top_kg, pack.max_on_top_kg) < math.inf:
            height = self.room + sum(other.rise * number for other, number in self.layers)
            while count and not pile_of((*self.layers, (pack, count)), height).is_valid:
                count -= 1
        return count

    def plus(self, pack: Pack, count: int) -> OpenStack:
        """Returns the stack with these packs added."""
        return OpenStack(
            self.room - count * pack.rise,
            min(self.base, pack.nesting),
            self.packs + count,
            min(self.max_stack, pack.max_stack),
            self.ways & pack.footprint.ways,
            (*self.layers, (pack, count)),
            min(self.max_on_top_kg, pack.max_on_top_kg),
        )


@lru_cache(maxsize=20_000)
def piles_of(lots: Lots, height: float) -> tuple[Pile, ...]:
    """Returns stacks that hold these packs. All are valid if each pack fits under the height alone."""
    shares = {pack: max(pack.rise / max(pack.rise, height - pack.nesting), 1 / pack.max_stack) for pack, _ in lots}
    ordered = sorted(lots, key=lambda lot: (-shares[lot[0]], -lot[0].weight_kg))
    fillings = _first_fit(ordered, height)
    weights_matter = any(pack.max_on_top_kg < math.inf for pack, _ in lots)
    alike: dict[object, list[Pack]] = {}
    for pack, count in ordered:
        alike.setdefault(pack if weights_matter else pack[:4], []).extend([pack] * count)
    by_height = sum(pack.rise * count for pack, count in lots) / height
    fewest = math.ceil(max(by_height, sum(count / pack.max_stack for pack, count in lots)) - NEGLIGIBLE)
    if len(alike) > 1 and len(fillings) > fewest:
        fillings = min(fillings, _fullest_first(list(alike.values()), shares, height), key=len)
    return tuple(pile_of(filling, height) for filling in fillings)


def _first_fit(lots: list[tuple[Pack, int]], height: float) -> list[Lots]:
    stacks: list[OpenStack] = []
    for pack, left in lots:
        index = 0
        while left:
            if index == len(stacks):
                stacks.append(OpenStack(height))
            if count := min(left, stacks[index].takes(pack) or int(not stacks[index].layers)):
                stacks[index] = stacks[index].plus(pack, count)
                left -= count
            index += 1
    return [stack.layers for stack in stacks]


def _fullest_first(queues: list[list[Pack]], shares: dict[Pack, float], height: float) -> list[Lots]:
    """Each stack takes the bulkiest pack that is left, and with it whatever fills it most."""
    fillings = []
    while queues := [queue for queue in queues if queue]:
        # A pack that is lower than the bulkiest one's nesting makes room for it, so it must be counted first.
        order = sorted(queues, key=lambda queue: queue[0].rise + queue[0].nesting >= queues[0][0].nesting)
        offers = [(queue[0], len(queue), shares[queue[0]]) for queue in order]
        counts = _fullest(offers, order.index(queues[0]), height)
        taken = [queue.pop() for queue, count in zip(order, counts, strict=False) for _ in range(count)]
        fillings.append(tuple((pack, taken.count(pack)) for pack in dict.fromkeys(taken)))
    return fillings


def _fullest(offers: list[tuple[Pack, int, float]], required: int, height: float) -> tuple[int, ...]:
    """Returns a count for each of the first offers, with at least one of the `required` one."""
    best_share, best = 0.0, (0,) * required + (1,)
    waiting: list[tuple[OpenStack, tuple[int, ...], float]] = [(OpenStack(height), (), 0.0)]
    for _ in range(_MOST_STEPS):
        if not waiting:
            break
        stack, counts, share = waiting.pop()
        if share > best_share + NEGLIGIBLE and len(counts) > required:
            best_share, best = share, counts
        if len(counts) < len(offers):
            pack, available, each = offers[len(counts)]
            for count in range(len(counts) == required, min(available, stack.takes(pack)) + 1):
                waiting.append((stack.plus(pack, count) if count else stack, (*counts, count), share + count * each))
    return best


def pile_of(filling: Sequence[tuple[Pack, int]], height: float) -> Pile:
    """Returns these packs as one stack, with the heavy ones below unless the height or rule 14 forbids that."""
    footprint, weight, room = filling[0][0].footprint, 0.0, height + SIZE_TOLERANCE / 2
    for pack, count in filling:
        weight, room = weight + pack.weight_kg * count, room - pack.rise * count
        if pack.footprint.ways != footprint.ways:
            footprint = footprint._replace(ways=footprint.ways & pack.footprint.ways)
    for layers in _orders(filling):
        if layers[0][0].nesting <= room and crushed_pack(layers) is None:
            return Pile(weight, footprint, layers)
    return Pile(weight, footprint, tuple(filling), is_valid=False)


def _orders(filling: Sequence[tuple[Pack, int]]) -> Iterator[Lots]:
    """Yields orders from the bottom up, the safest first. If any order is valid, one of these is.

    Above the bottom pack, a falling sum of own weight and max_on_top_kg is the best order for rule 14.
    """
    for by_strength in False, True:
        layers = tuple(sorted(filling, key=lambda lot: -lot[0].weight_kg - (by_strength and lot[0].max_on_top_kg)))
        yield layers
        for level, (pack, count) in enumerate(layers[1:], 1):
            yield (pack, 1), *layers[:level], *[(pack, count - 1)] * (count > 1), *layers[level + 1 :]

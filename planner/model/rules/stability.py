"""Measures of how safely a load stands: its side balance, and the stacks that can slide. They are advice, not rules."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence

from planner.model.limits import SIZE_TOLERANCE
from planner.model.rules.floor import Block

MAX_SIDE_SHARE = 0.6  # of a load's weight. More on one half of the floor gets a warning
MAX_FREE_TRAVEL_MM = 150  # a stack that can move further forward needs securing
_LEAST_CONTACT = 0.3  # of the narrower stack's width. With less, the stack in front does not hold the one behind


def left_kg(block: Block, width: float) -> float:
    """Returns the part of a stack's weight that stands on the left half of the floor, where y is high."""
    return block.weight_kg * min(1.0, max(0.0, (block.y + block.across - width / 2) / block.across))


def left_share(blocks: Sequence[Block], width: float) -> float:
    """Returns the share of a load's weight on the left half of the floor. It is 0.5 for a load without weight."""
    weight = sum(block.weight_kg for block in blocks)
    return sum(left_kg(block, width) for block in blocks) / weight if weight else 0.5


def heavier_side_share(blocks: Sequence[Block], width: float) -> float:
    """Returns the share of a load's weight on the heavier half of the floor."""
    return round(0.5 + abs(left_share(blocks, width) - 0.5), 9)


def sliding_stacks(blocks: Sequence[Block]) -> dict[int, float]:
    """Returns how far each stack that needs securing can slide forward, in mm, by its index.

    Small gaps in a line of stacks add up. A stack that needs securing counts as secured, and holds those behind it.
    """
    order = sorted(range(len(blocks)), key=lambda index: blocks[index].x + blocks[index].along)
    rears = [blocks[index].x + blocks[index].along for index in order]
    play, sliding = [0.0] * len(blocks), {}
    for index in order:
        block = blocks[index]
        travel = block.x
        for place in reversed(range(bisect_right(rears, block.x + SIZE_TOLERANCE))):
            if (gap := block.x - rears[place]) >= travel:
                break
            ahead = blocks[order[place]]
            contact = min(ahead.y + ahead.across - block.y, block.y + block.across - ahead.y)
            if contact > _LEAST_CONTACT * min(ahead.across, block.across):
                travel = min(travel, gap + play[order[place]])
        if travel > MAX_FREE_TRAVEL_MM:
            sliding[index] = travel
        else:
            play[index] = travel
    return dict(sorted(sliding.items()))

"""Moves weight from the heavier side of a truck to the lighter one, and keeps the floor rules.

The input is a valid layout. A greedy local search takes four steps, each only while the sides are uneven: it swaps
stacks of one stop and size, mirrors sections from left to right, centres sections, and shifts them further sideways.
A section is a length of floor that no stack and no order of loading reaches across.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate

from planner.model.case import Truck
from planner.model.limits import SIZE_TOLERANCE
from planner.model.rules.floor import Block, axle_loads
from planner.model.rules.stability import left_kg


class SideParams:
    """The tuning constants. Shares are of the load's weight."""

    even = 0.03  # the search stops within this of half on each side
    step = 0.05  # a smaller gain in balance does not justify a stack that can slide
    swap_reach = 24  # partners tried for each stack, which keeps a load of a thousand boxes quick


def balancing_steps(truck: Truck, blocks: list[Block]) -> Iterator[list[Block]]:
    """Yields the layout as it is, and again after each step that changes it. The blocks keep their order."""
    width, enough = truck.inside_mm[1], SideParams.even * sum(block.weight_kg for block in blocks)
    yield blocks
    for step in range(4):
        if abs(surplus := _surplus(blocks, width)) <= enough:
            return
        moved = list(blocks)
        if step == 0:
            _swap_stacks(truck, moved, surplus, enough)
        for section in _sections(blocks) if step else ():
            own = [blocks[index] for index in section]
            rest = surplus - _surplus(own, width)
            best = min(own, *_moves(own, width, step), key=lambda option: round(abs(rest + _surplus(option, width)), 6))
            for index, block in zip(section, best, strict=True):
                moved[index] = block
            if abs(surplus := rest + _surplus(best, width)) <= enough:
                break
        if moved != blocks:
            yield (blocks := moved)


def _surplus(blocks: list[Block], width: float) -> float:
    """Returns the kg on the left beyond half of the weight."""
    return sum(left_kg(block, width) - block.weight_kg / 2 for block in blocks)


def _swap_stacks(truck: Truck, blocks: list[Block], surplus: float, enough: float) -> None:
    width, axles = truck.inside_mm[1], truck.axles
    lefts = [left_kg(block._replace(weight_kg=1.0), width) for block in blocks]
    alike: dict[object, list[int]] = defaultdict(list)
    for one, block in enumerate(blocks):
        partners = alike[block.stop, block.along, block.across]
        for other in reversed(partners[-SideParams.swap_reach :]):
            first, second = blocks[one], blocks[other]
            after = surplus + (first.weight_kg - second.weight_kg) * (lefts[other] - lefts[one])
            if abs(after) >= abs(surplus) or abs(surplus) <= enough:
                continue
            blocks[one], blocks[other] = first._replace(x=second.x, y=second.y), second._replace(x=first.x, y=first.y)
            loads = axle_loads(axles, blocks) if axles and first.x != second.x else []
            if axles and any(front > axles.max_front_kg or rear > axles.max_rear_kg for front, rear in loads):
                blocks[one], blocks[other] = first, second
            else:
                surplus, lefts[one], lefts[other] = after, lefts[other], lefts[one]
        partners.append(one)


def _sections(blocks: list[Block]) -> list[list[int]]:
    """Returns the indices of each section's blocks, from the door forward, since few stacks rest on the last ones."""
    order = sorted(range(len(blocks)), key=lambda index: blocks[index].x)
    first_stops = list(accumulate((blocks[index].stop for index in reversed(order)), min))[::-1]
    sections: list[list[int]] = []
    reached, last_stop = -1.0, 0
    for index, first_stop in zip(order, first_stops, strict=True):
        block = blocks[index]
        if block.x >= reached - SIZE_TOLERANCE and first_stop >= last_stop:
            sections.append([])
        sections[-1].append(index)
        reached, last_stop = max(reached, block.x + block.along), max(last_stop, block.stop)
    return sections[::-1]


def _moves(section: list[Block], width: float, step: int) -> Iterator[list[Block]]:
    if step == 1:
        yield [block._replace(y=width - block.y - block.across) for block in section]
        return
    least, most = -min(block.y for block in section), width - max(block.y + block.across for block in section)
    heaviest = max(section, key=lambda block: block.weight_kg)
    to_centre_line = min(most, max(least, (width - heaviest.across) // 2 - heaviest.y))
    for shift in [max(least, (least + most) // 2)] if step == 2 else [to_centre_line, least, most]:
        yield [block._replace(y=block.y + shift) for block in section]

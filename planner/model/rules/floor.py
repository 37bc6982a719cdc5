"""Rules 9 to 12 and 14: stacks, their places on the floor, the order of loading, and the axles."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from planner.model.case import Axles, Case, Part, Truck
from planner.model.dates import day_name
from planner.model.limits import AXLE_TOLERANCE, MAX_STACKS, SIZE_TOLERANCE
from planner.model.plan import Trip
from planner.model.problems import Problem
from planner.model.rules.floor_proofs import why_it_cannot_load
from planner.model.rules.packs import Pack, crushed_pack
from planner.model.text import amount


class Block(NamedTuple):
    """A stack as a box in the truck. Sizes are in mm."""

    stop: int  # its supplier's place in the route, from 0
    x: float
    y: float
    along: float
    across: float
    height: float
    weight_kg: float
    packs: int


def blocks_of(case: Case, trip: Trip) -> list[Block]:
    """One for each of a trip's stacks, in their order. Empty unless the stacks hold exactly the load."""
    if _not_the_load(case, trip):
        return []
    blocks = []
    for stack in trip.stacks:
        layers = [(case.parts[case.part_index[layer.part]], layer.count) for layer in stack.packs]
        length, width, _ = layers[0][0].pack_mm
        along, across = (width, length) if stack.turned else (length, width)
        weight, packs = sum(part.pack_weight_kg * count for part, count in layers), sum(count for _, count in layers)
        stop = trip.route.index(stack.supplier)
        blocks.append(Block(stop, stack.x_mm, stack.y_mm, along, across, stack_height(layers), weight, packs))
    return blocks


def stack_height(layers: Sequence[tuple[Part, int]]) -> float:
    """Of so many packs of each part, from the bottom up. Every pack but the bottom one nests."""
    return layers[0][0].nesting_mm + sum((part.pack_mm[2] - part.nesting_mm) * count for part, count in layers)


def axle_loads(axles: Axles, blocks: Sequence[Block]) -> list[tuple[float, float]]:
    """What the load adds to the front and to the rear, after each stop."""
    loads, front, weight = [], 0.0, 0.0
    for stop in range(1 + max((block.stop for block in blocks), default=-1)):
        for block in blocks:
            if block.stop == stop:
                front += axles.on_front(block.weight_kg, block.x + block.along / 2)
                weight += block.weight_kg
        loads.append((front, weight - front))
    return loads


def floor_problems(case: Case, trip: Trip, name: str, blocks: Sequence[Block]) -> Iterator[Problem]:
    """Every breach of the floor rules by one trip, whose `blocks_of` are given. Stacks are numbered from 1."""
    truck = case.trucks[case.truck_index[trip.truck]]
    for fault in _faults(case, trip, truck, blocks):
        yield Problem(f"{name} on {day_name(case, trip.day)} {fault}", truck=truck.name, day=trip.day)


def _faults(case: Case, trip: Trip, truck: Truck, blocks: Sequence[Block]) -> Iterator[str]:
    if trip.load and not trip.stacks:
        remedy = "Take some packs off, or use a larger truck."
        if proof := why_it_cannot_load(case, trip):
            yield f"cannot be loaded: {proof}. {remedy}"
        else:
            yield f"has no floor plan: none was found, though one may exist. {remedy}"
    elif len(trip.stacks) > MAX_STACKS:
        yield f"has {len(trip.stacks):,} stacks, above the limit of {MAX_STACKS:,}. Put small boxes on pallets."
    elif fault := _not_the_load(case, trip):
        yield f"{fault}. Correct its stacks, or delete them to get a new floor plan."
    else:
        for number, (stack, block) in enumerate(zip(trip.stacks, blocks, strict=True), 1):
            layers = [(case.parts[case.part_index[part]], count) for part, count in stack.packs]
            for fault in _stack_faults(truck, layers, stack.turned, block):
                yield f"cannot be loaded as drawn: stack {number} {fault}"
        yield from _clashes(trip, blocks)
        yield from _overloaded_axles(trip, truck, blocks)


def _not_the_load(case: Case, trip: Trip) -> str | None:
    stacked: Counter[tuple[str, str]] = Counter()
    for number, stack in enumerate(trip.stacks, 1):
        if not stack.packs:
            return f"has nothing in stack {number}"
        for part, count in stack.packs:
            if (stack.supplier, part) not in case.source_index or count < 1 or count % 1:
                return f"has {amount(count)} packs of {part} from {stack.supplier} in stack {number}, which cannot be"
            stacked[stack.supplier, part] += count * case.parts[case.part_index[part]].pack_size
    loaded = dict(trip.goods)
    for supplier, part in (*loaded, *stacked):
        if (units := loaded.get((supplier, part), 0)) != stacked[supplier, part]:
            held = amount(stacked[supplier, part])
            return f"carries {amount(units)} of {part} from {supplier}, but its stacks hold {held}"
    return None


def _stack_faults(truck: Truck, layers: list[tuple[Part, int]], turned: bool, block: Block) -> Iterator[str]:
    (length, width, height), parts = truck.inside_mm, [part for part, _ in layers]
    if len({(*part.pack_mm[:2], part.stack_group) for part in parts}) > 1:
        yield "mixes packs of different footprints or stack groups. Give each kind a stack of its own."
    lowest = min(parts, key=lambda part: part.max_stack or block.packs)
    if lowest.max_stack and block.packs > lowest.max_stack:
        yield f"has {block.packs} packs, and {lowest.name} allows {lowest.max_stack}. Take the top ones off."
    is_limited = any(part.max_on_top_kg is not None for part in parts)
    if is_limited and (crushed := crushed_pack([(Pack.of(part), count) for part, count in layers])):
        pack, on_top = crushed
        yield (
            f"has {amount(on_top)} kg on a pack of {pack.part}, and its max_on_top_kg is {amount(pack.max_on_top_kg)}. "
            "Put that pack higher, or take packs off."
        )
    for part in parts:
        if part.orientation == ("lengthwise" if turned else "crosswise"):
            yield f"stands the wrong way: {part.name} must stand {part.orientation}. Turn it."
            break
    if block.height > height + SIZE_TOLERANCE:
        yield f"is {amount(block.height)} mm high, and {truck.name} has {amount(height)}. Take the top pack off."
    overhang = max(-block.x, -block.y, block.x + block.along - length, block.y + block.across - width)
    if not overhang <= SIZE_TOLERANCE:
        yield f"stands {amount(overhang)} mm outside the floor of {amount(length)} × {amount(width)}. Move it in."


def _clashes(trip: Trip, blocks: Sequence[Block]) -> Iterator[str]:
    """The first overlap and the first stack in another's way: one misplaced stack would otherwise be many faults."""
    overlap = in_the_way = None
    order = sorted(range(len(blocks)), key=lambda index: blocks[index].x)
    in_order = all(blocks[a].stop <= blocks[b].stop for a, b in zip(order, order[1:], strict=False))
    for place, index in enumerate(order):
        ahead = blocks[index]
        for later in order[place + 1 :]:
            behind = blocks[later]
            clear = behind.x >= ahead.x + ahead.along - SIZE_TOLERANCE
            if clear and in_order:
                break
            if min(ahead.y + ahead.across - behind.y, behind.y + behind.across - ahead.y) <= SIZE_TOLERANCE:
                continue
            if not clear:
                overlap = overlap or sorted((index + 1, later + 1))
            elif behind.stop < ahead.stop:
                in_the_way = in_the_way or (later, index)
    if overlap:
        yield f"cannot be loaded as drawn: stacks {overlap[0]} and {overlap[1]} overlap. Move one of them."
    if in_the_way:
        first, second = (f"stack {index + 1} from {trip.stacks[index].supplier}" for index in in_the_way)
        yield (
            f"cannot be loaded as drawn: {first} stands between the door and {second}, which is loaded later. "
            "Swap them, or change the order of the stops."
        )


def _overloaded_axles(trip: Trip, truck: Truck, blocks: Sequence[Block]) -> Iterator[str]:
    if (axles := truck.axles) is None:
        return
    loads = axle_loads(axles, blocks)
    for side, (axle, limit, way) in enumerate(
        [("front", axles.max_front_kg, "back"), ("rear", axles.max_rear_kg, "forward")]
    ):
        for supplier, load in zip(trip.route, loads, strict=False):
            if load[side] > limit + AXLE_TOLERANCE:
                yield (
                    f"puts {amount(load[side])} kg on the {axle} axle after loading at {supplier}, and {truck.name} "
                    f"allows {amount(limit)}. Move heavy stacks {way}, or take some off."
                )
                break

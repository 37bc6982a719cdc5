"""Makes a valid floor plan safer, with the same load, truck and order of stops.

The input is one trip with valid stacks. The candidates are its own layout with each stack's heavy packs moved down, and
then, only while a warning remains, new layouts: on the whole floor, and in two files and one file along the centre
line, which reach the front wall where a compact load must stand back. A local search balances the sides of each one.
The valid candidate with the least `Risk` is returned.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from planner.model.case import Case, Truck
from planner.model.plan import Stack, Trip
from planner.model.rules.floor import Block, blocks_of, floor_problems
from planner.model.rules.packs import Pack
from planner.model.rules.stability import MAX_SIDE_SHARE, heavier_side_share, sliding_stacks
from planner.solver.floor.placer import QUICK, arrange, by_footprint, floor_plan, in_loading_order
from planner.solver.floor.sides import balancing_steps
from planner.solver.floor.stacking import Pile, pile_of, piles_with_heavy_below

_SIDE_STEP = 0.05  # a smaller gain in side balance does not justify a stack that can slide


class Risk(NamedTuple):
    """What is unsafe about a floor plan, the worst first. Only `side_share` is above 0 in one that needs no warning."""

    top_heavy_kg: float
    side_steps: int  # beyond the share that gets a warning
    sliding_kg_mm: float
    side_share: float


def safer(case: Case, trip: Trip) -> Trip:
    """Returns the trip with the safest floor plan found, which may be the one that it has."""
    if not trip.stacks:
        return trip
    truck = case.trucks[case.truck_index[trip.truck]]
    packs = {line.part: Pack.of(case.parts[case.part_index[line.part]]) for line in trip.load}
    packs = {name: pack._replace(footprint=pack.footprint.on(truck)) for name, pack in packs.items()}
    best, least = trip.stacks, Risk(math.inf, 0, 0, 0)
    for stacks in _layouts(truck, trip, packs):
        top_heavy = sum(_top_heavy_kg([(packs[part], count) for part, count in stack.packs]) for stack in stacks)
        for blocks in balancing_steps(truck, blocks_of(case, replace(trip, stacks=stacks))):
            if (risk := _risk(truck, blocks, top_heavy)) < least:
                best = tuple(one._replace(x_mm=to.x, y_mm=to.y) for one, to in zip(stacks, blocks, strict=True))
                least = risk
        if not any(least[:-1]):
            break
    if best == trip.stacks:
        return trip
    changed = replace(trip, stacks=in_loading_order(best, trip.route))
    return trip if any(floor_problems(case, changed, "", blocks_of(case, changed))) else changed


def _layouts(truck: Truck, trip: Trip, packs: dict[str, Pack]) -> Iterator[tuple[Stack, ...]]:
    _, width, height = truck.inside_mm
    own = [pile_of([(packs[part], count) for part, count in stack.packs], height) for stack in trip.stacks]
    yield tuple(stack._replace(packs=pile.as_layers()) for stack, pile in zip(trip.stacks, own, strict=True))
    piles = [(stack.supplier, pile) for stack, pile in zip(trip.stacks, own, strict=True)]
    for chosen in dict.fromkeys([_with_heavy_below(piles, height), tuple(piles)]):
        widest = max(min(across for _, across, _ in pile.footprint.stances()) for _, pile in chosen)
        for strip in dict.fromkeys([width, min(width, 2 * widest), widest]):
            if bays := arrange(replace(truck, width_mm=strip), by_footprint(chosen), QUICK, trip.route, True):
                yield tuple(one._replace(y_mm=one.y_mm + (width - strip) // 2) for one in floor_plan(bays).stacks)
            elif strip == width:
                break


def _with_heavy_below(piles: list[tuple[str, Pile]], height: float) -> tuple[tuple[str, Pile], ...]:
    """Returns the stacks, with those that have a heavy pack on a lighter one built again."""
    kept, families = [], defaultdict[tuple[str, object], Counter[Pack]](Counter)
    for supplier, pile in piles:
        if not _top_heavy_kg(pile.layers):
            kept.append((supplier, pile))
            continue
        for pack, count in pile.layers:
            families[supplier, pack.family][pack] += count
    for (supplier, _), family in families.items():
        kept += [(supplier, pile) for pile in piles_with_heavy_below(list(family.items()), height)]
    return tuple(kept)


def _risk(truck: Truck, blocks: list[Block], top_heavy_kg: float) -> Risk:
    share = heavier_side_share(blocks, truck.inside_mm[1])
    sliding = sum(blocks[index].weight_kg * travel for index, travel in sliding_stacks(blocks).items())
    return Risk(top_heavy_kg, max(0, math.ceil((share - MAX_SIDE_SHARE) / _SIDE_STEP)), sliding, share)


def _top_heavy_kg(layers: Sequence[tuple[Pack, int]]) -> float:
    """Returns by how much the packs of a stack outweigh those directly below them."""
    return sum(max(0.0, upper.weight_kg - lower.weight_kg) for (lower, _), (upper, _) in pairwise(layers))

"""Makes a valid floor plan safer, with the same load, truck and order of stops.

The input is one trip with valid stacks. The candidates are its own layout and then, only while a warning remains, new
ones: on the whole floor, and in two files and one file along the centre line, which reach the front wall where a
compact load must stand back. Parts that make a stack top-heavy are stacked apart first. `sides` balances each
candidate, and the one with the least `Risk` is returned.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from planner.model.case import Case, Truck
from planner.model.plan import Stack, Trip
from planner.model.rules.floor import Block, blocks_of, floor_problems
from planner.model.rules.stability import MAX_SIDE_SHARE, heavier_side_share, sliding_stacks
from planner.solver.floor.placer import QUICK, Lot, in_loading_order, place
from planner.solver.floor.sides import SideParams, balancing_steps


class Risk(NamedTuple):
    """What is unsafe about a floor plan, the worst first. Only `side_share` is above 0 in one that needs no warning."""

    top_heavy_kg: float
    side_steps: int  # beyond the share that gets a warning
    sliding_kg_mm: float
    side_share: float


def safer(case: Case, truck: Truck, trip: Trip, lots: list[Lot]) -> Trip:
    """Returns the trip with the safest floor plan found, which may be the one that it has. `lots` are its load."""
    best, least = trip.stacks, Risk(math.inf, 0, 0, 0)
    for stacks in _layouts(case, truck, trip, lots):
        top_heavy = sum(_top_heavy_kg(case, stack) for stack in stacks)
        for blocks in balancing_steps(truck, blocks_of(case, replace(trip, stacks=stacks))):
            if (risk := _risk(truck, blocks, top_heavy)) < least:
                best = tuple(one._replace(x_mm=to.x, y_mm=to.y) for one, to in zip(stacks, blocks, strict=True))
                least = risk
        if not any(least[:-1]):
            break
    changed = replace(trip, stacks=in_loading_order(best, trip.route))
    return trip if best == trip.stacks or any(floor_problems(case, changed, "", blocks_of(case, changed))) else changed


def _layouts(case: Case, truck: Truck, trip: Trip, lots: list[Lot]) -> Iterator[tuple[Stack, ...]]:
    yield trip.stacks
    width = truck.inside_mm[1]
    widest = max(min(across for _, across, _ in pack.footprint.on(truck).stances()) for _, pack, _ in lots)
    top_heavy = {layer.part for stack in trip.stacks if _top_heavy_kg(case, stack) for layer in stack.packs}
    apart = [(name, pack._replace(group=pack.part) if pack.part in top_heavy else pack, n) for name, pack, n in lots]
    for chosen in [apart, lots] if top_heavy else [lots]:
        for strip in dict.fromkeys([width, min(width, 2 * widest), widest]):
            if found := place(replace(truck, width_mm=strip), chosen, QUICK, trip.route, keep_route=True):
                yield tuple(one._replace(y_mm=one.y_mm + (width - strip) // 2) for one in found.stacks)
            elif strip == width:
                break


def _risk(truck: Truck, blocks: list[Block], top_heavy_kg: float) -> Risk:
    share = heavier_side_share(blocks, truck.inside_mm[1])
    sliding = sum(blocks[index].weight_kg * travel for index, travel in sliding_stacks(blocks).items())
    return Risk(top_heavy_kg, max(0, math.ceil((share - MAX_SIDE_SHARE) / SideParams.step)), sliding, share)


def _top_heavy_kg(case: Case, stack: Stack) -> float:
    """Returns by how much the packs of a stack outweigh those directly below them."""
    weights = (case.parts[case.part_index[layer.part]].pack_weight_kg for layer in stack.packs)
    return sum(max(0.0, upper - lower) for lower, upper in pairwise(weights))

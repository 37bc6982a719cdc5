"""Puts two trips of a day on one truck, with the placer's most thorough search.

The sweeps and the local search try only a few layouts for each load, so they can miss one that `check --plan` finds.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, islice

import numpy as np

from planner.solver.floor.placer import THOROUGH
from planner.solver.instance.capacity import fits
from planner.solver.instance.solution import Solution, better_of
from planner.solver.instance.truck_rules import Load

_MOST_TRIES = 4
_EMPTIEST_OF_A_DAY = 4


def merge_trips(solution: Solution) -> Solution:
    """Returns the solution with such merges made, where they save money."""
    instance = solution.instance
    for one, other, kind in list(islice(_pairs(solution), _MOST_TRIES)):
        load = Load.of(one.day, kind, one.by_item(instance.items) + other.by_item(instance.items))
        if merged := instance.rules.load(*load[:4], tries=THOROUGH):
            solution = better_of(solution, solution.without([one, other]).plus([merged]))
    return solution


def _pairs(solution: Solution) -> Iterator[tuple[Load, Load, int]]:
    """Yields pairs that one truck type could take for less, by weight, volume and the area of their stacks."""
    instance, rules = solution.instance, solution.instance.rules
    floors = np.array([truck.inside_mm[0] * truck.inside_mm[1] for truck in rules.trucks])
    footprints = {part.name: part.pack_mm[0] * part.pack_mm[1] for part in instance.case.parts}

    def area(load: Load) -> float:
        return sum(footprints[stack.packs[0].part] for stack in load.floor.stacks) if load.floor else 0.0

    for day in range(instance.days):
        loads = sorted((load for load in solution.loads if load.day == day and area(load)), key=area)
        for one, other in combinations(loads[:_EMPTIEST_OF_A_DAY], 2):
            size = one.packs @ instance.size[one.items] + other.packs @ instance.size[other.items]
            paid = instance.price[one.kind] + instance.price[other.kind]
            suits = rules.has_floor & fits(size, instance.room) & (floors >= area(one) + area(other))
            suits &= (instance.price < paid) & (instance.delay == instance.delay[one.kind])
            if suits.any():
                yield one, other, int(np.where(suits, floors, 0).argmax())

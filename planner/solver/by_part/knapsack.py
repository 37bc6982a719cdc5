"""The best small change to one truck's load: a two-sided knapsack, met in the middle."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solver.tolerances import NEGLIGIBLE

REACH = 8
CHANGES = np.arange(-REACH, REACH + 1.0)  # the packs of one part that an exchange may take off or add


class _Half(NamedTuple):
    """Combinations of changes to half of the parts."""

    regret: Floats
    weight: Floats
    volume: Floats
    choices: list[tuple[Ints, Floats]]  # for each part: the combination that each one grew from, and its change

    def changes(self, index: int) -> list[float]:
        changes = []
        for parent, change in reversed(self.choices):
            changes.append(change[index])
            index = parent[index]
        return changes[::-1]


def best_exchange(
    size: Floats, regret: Floats, space: Floats, waste_cost: Callable[[Floats, Floats], Floats], width: int
) -> Floats | None:
    """The change in packs of each part that costs least in regret and in space left over; None if none beats no change.

    `regret` has a row for each part and a column for each of `CHANGES`: 0 for no change, infinite for one not allowed.
    Each half keeps its `width` least regretted combinations, so `width` squared loads are tried.
    """
    one, other = _combine(size[::2], regret[::2], width), _combine(size[1::2], regret[1::2], width)
    weight_left = (space[0] - one.weight)[:, None] - other.weight
    volume_left = (space[1] - one.volume)[:, None] - other.volume
    cost = waste_cost(weight_left, volume_left) + one.regret[:, None] + other.regret
    cost[np.minimum(weight_left, volume_left) < 0] = np.inf
    row, column = divmod(int(cost.argmin()), cost.shape[1])
    if not cost[row, column] < waste_cost(space[:1], space[1:])[0] - NEGLIGIBLE:
        return None
    change = np.zeros(len(size))
    change[::2], change[1::2] = one.changes(row), other.changes(column)
    return change


def _combine(size: Floats, regret: Floats, width: int) -> _Half:
    total, weight, volume = np.zeros(1), np.zeros(1), np.zeros(1)
    choices = []
    for (pack_weight, pack_volume), row in zip(size.tolist(), regret, strict=True):
        allowed = row < np.inf
        options = CHANGES[allowed]
        grown = (total[:, None] + row[allowed]).ravel()
        kept = np.argpartition(grown, width)[:width] if len(grown) > width else np.arange(len(grown))
        parent, option = np.divmod(kept, len(options))
        change = options[option]
        total, weight, volume = (
            grown[kept],
            weight[parent] + change * pack_weight,
            volume[parent] + change * pack_volume,
        )
        choices.append((parent, change))
    return _Half(total, weight, volume, choices)

"""One truck's share of a day's goods, with weight and volume kept in step for the trucks after it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solver.tolerances import NEGLIGIBLE, NEVER_ZERO

FEW_PARTS = 16  # up to here every truck takes some of each; with more, it takes neighbours in the pick-up order
_MIXES = np.linspace(0, 1, 33)
_GOAL = 2  # the goal's bulk: 1 of weight and 1 of volume
_LEAST_BULK = 1e-15


class _Class(NamedTuple):
    """The parts that are denser than the goal, or those that are lighter, as they add up in order, from 0."""

    rows: Ints
    bulk: Floats  # weight + volume, as shares of the goal's
    tilt: Floats  # weight - volume


def in_step(goods: Floats, room: Floats, all_room: Floats) -> Floats:
    """The weight and volume that fill this room on the side where the goods press on all the room the harder."""
    full = goods / all_room + NEGLIGIBLE
    return room * full / full.max()


def mix(size: Floats, packs: Floats, goal: Floats) -> Floats:
    """Fractions of packs that come to the goal: so much of the parts denser than it, and so much of the lighter."""
    weight, volume = (size / goal).T
    bulk, tilt = weight + volume + _LEAST_BULK, weight - volume
    some_of_each = np.count_nonzero(packs) <= FEW_PARTS

    def added_up(among: Ints) -> _Class:
        sums = [np.cumsum(np.append(0, measure[among] * packs[among])) for measure in (bulk, tilt)]
        return _Class(among, *(line[[0, -1]] if some_of_each else line for line in sums))

    dense, light = (added_up(np.flatnonzero((packs > 0) & side)) for side in (tilt > 0, tilt <= 0))
    if dense.bulk[-1] + light.bulk[-1] <= _GOAL:
        return packs.copy()
    least_dense, most_dense = max(0, _GOAL - light.bulk[-1]), min(_GOAL, dense.bulk[-1])
    tried = least_dense + _MIXES * (most_dense - least_dense)
    tilts = np.interp(tried, dense.bulk, dense.tilt) + np.interp(_GOAL - tried, light.bulk, light.tilt)
    dense_share = np.interp(0, tilts, tried)

    load = np.zeros(len(packs))
    for (rows, reached, _), share in (dense, dense_share), (light, _GOAL - dense_share):
        if some_of_each:
            load[rows] = packs[rows] * min(1.0, share / (reached[-1] + NEVER_ZERO))
        else:
            load[rows] = np.clip((share - reached[:-1]) / bulk[rows], 0, packs[rows])
    return load

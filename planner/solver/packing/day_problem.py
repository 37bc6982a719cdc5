"""What it is worth to ship a pack today rather than on the best day that is left to it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solver.core.instance import Instance
from planner.solver.packing.knapsack import REACH


@dataclass(frozen=True, eq=False)
class Offer:
    """One day's goods, in packs by part. A part's packs are numbered from 1, the most urgent first."""

    parts: Ints  # those with something to ship, in the instance's numbering
    size: Floats
    need: Floats  # must leave today
    target: Floats  # the relaxation's advice
    most: Floats
    due: Floats  # parts by later days: how many must have left by then
    gain: Floats  # for a pack due on each later day, and last for one that is never due
    pull: Floats  # towards the target, where gains alone would leave a tie
    space_price: Floats  # of weight and volume today

    def worth(self, rows: Ints, numbers: Floats) -> Floats:
        """Of these packs: `numbers` has a line for each of `rows`."""
        deadline = (self.due[rows, None, :] < numbers[:, :, None]).sum(axis=2)
        ahead = np.clip(self.target[rows, None] + 0.999 - numbers, -REACH, REACH)
        return self.gain[rows[:, None], deadline] + self.pull[rows, None] * ahead


def make_offer(
    instance: Instance, day: int, sent: Floats, due: Floats, target: Floats, space_prices: Floats, pull: float
) -> Offer:
    """`sent` has left before today, `due` are the least running totals, and `space_prices` are by side and day."""
    parts = instance.pickup_order[instance.most[instance.pickup_order, day] > sent[instance.pickup_order]]
    size, most = instance.size[parts], instance.most[parts, day] - sent[parts]
    waiting = np.maximum(0, due[parts, day:] - sent[parts, None])
    later = instance.holding[parts, day + 1 :] + size @ space_prices[:, day + 1 :]
    best_later = np.minimum.accumulate(np.column_stack([later, np.zeros(len(parts))]), axis=1)
    return Offer(
        parts=parts,
        size=size,
        need=waiting[:, 0],
        target=np.clip(target[parts], waiting[:, 0], most),
        most=most,
        due=waiting[:, 1:],
        gain=best_later - instance.holding[parts, day, None],
        pull=pull * instance.space_rate * size.max(axis=1),
        space_price=space_prices[:, day],
    )

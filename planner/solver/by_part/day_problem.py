"""One day's loading problem: what must leave, what may, and what each pack is worth.

A pack's marginal value is what it saves to ship it today, and not on the best day that is left to it. That is the
difference in holding cost, plus the room that it would take on that day, priced by the LP's capacity duals.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solver.instance.instance import Instance
from planner.solver.instance.truck_rules import Load

REACH = 8  # packs of one part, by which a load is changed at a time
_JUST_UNDER_ONE = 0.999  # so that the pack which the target has begun counts as within it


@dataclass(frozen=True, eq=False)
class DayProblem:
    """One day's goods, in packs by part. A part's packs are numbered from 1, the most urgent first."""

    parts: Ints  # those with something to ship, in the instance's numbering
    size: Floats
    need: Floats  # must leave today
    target: Floats  # what the relaxation ships today
    most: Floats
    due: Floats  # parts by later days: how many must have left by then
    gain: Floats  # for a pack due on each later day, and last for one that is never due
    proximity: Floats  # a pull towards the target, where gains alone would leave a tie
    capacity_dual: Floats  # of weight and volume today

    def marginal_value(self, rows: Ints, numbers: Floats) -> Floats:
        """Returns the value of these packs: `numbers` has a line for each of `rows`."""
        deadline = (self.due[rows, None, :] < numbers[:, :, None]).sum(axis=2)
        ahead = np.clip(self.target[rows, None] + _JUST_UNDER_ONE - numbers, -REACH, REACH)
        return self.gain[rows[:, None], deadline] + self.proximity[rows, None] * ahead


def day_problem(
    instance: Instance, day: int, sent: Floats, due: Floats, target: Floats, capacity_duals: Floats, proximity: float
) -> DayProblem:
    """Returns the problem of this day.

    `sent` has left before today, `due` are the least running totals, and `capacity_duals` are by side and day.
    """
    can_leave = (instance.most[:, day] > sent) & instance.can_leave[:, day]
    parts = instance.pickup_order[can_leave[instance.pickup_order]]
    size, most = instance.size[parts], instance.most[parts, day] - sent[parts]
    waiting = np.maximum(0, due[parts, day:] - sent[parts, None])
    later = instance.holding[parts, day + 1 :] + size @ capacity_duals[:, day + 1 :]
    best_later = np.minimum.accumulate(np.column_stack([later, np.zeros(len(parts))]), axis=1)
    return DayProblem(
        parts=parts,
        size=size,
        need=waiting[:, 0],
        target=np.clip(target[parts], waiting[:, 0], most),
        most=most,
        due=waiting[:, 1:],
        gain=best_later - instance.holding[parts, day, None],
        proximity=proximity * instance.space_rate * size.max(axis=1),
        capacity_dual=capacity_duals[:, day],
    )


def record_day(instance: Instance, day: int, loads: list[Load], sent: Floats, due: Floats) -> Floats:
    """Returns the running totals after these loads, and raises `due` in place to what they now imply."""
    sent = sent.copy()
    for load in loads:
        sent[load.items] += load.packs
    spans = instance.spans.where(instance.spans.after == day)
    np.maximum.at(due, (spans.part, spans.until), sent[spans.part] + spans.packs)
    due[:, day] = sent
    np.maximum.accumulate(due[:, day:], axis=1, out=due[:, day:])
    return sent

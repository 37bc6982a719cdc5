"""A lower bound by a labelling algorithm, as for shortest paths with resources (Irnich and Desaulniers).

The input is a `CalendarInstance`. Trucks are whole, and the goods count as one weight and one volume. A label says: by
this day, at this cost, at most so much weight and so much volume can have left. Each day extends the labels by every
set of trucks, and drops the dominated ones. Every valid plan is covered by a label that costs no more, so the cheapest
label on the last day is a true bound.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from planner.model.arrays import Floats
from planner.model.limits import LOAD_TOLERANCE
from planner.solver.by_part.calendar_instance import CalendarInstance
from planner.solver.clock import Clock

_LOOSE = 1 + 2 * LOAD_TOLERANCE
_SHIPPED, _COST, _LAST_DAY = slice(0, 2), 2, 3  # a label's columns; the last is the day of its latest truck


@dataclass(frozen=True)
class LabelParams:
    """Limits on the work."""

    levels: int = 120  # of weight, and of volume, that a day's labels tell apart
    most_fleets: int = 150  # sets of trucks for one day


LABELS = LabelParams()


def labelled_bound(instance: CalendarInstance, clock: Clock) -> float:
    """Returns a bound on what the trips add to the cost, or minus infinity where that would take too long."""
    least, most = (np.pad(window, ((0, 0), (1, 0))) for window in (instance.least, instance.most))
    fleets = _fleets(instance, ((most[:, 1:] - least[:, :-1]).T @ instance.size).max(axis=0))
    if fleets is None or clock.expired:
        return -np.inf
    labels = np.zeros((1, 4))
    for day, is_open in enumerate(instance.is_open, 1):
        # What is due by today and was not yet there for a label's latest truck has to leave today.
        short = np.maximum(0, least[:, day, None] - most[:, :day])
        last = labels[:, _LAST_DAY].astype(int)
        waiting = labels[short.sum(axis=0)[last] == 0]
        # Without a truck today, today's goods came on the latest one, and have been held since.
        early = np.maximum(instance.holding, 0) @ (least[:, day] - least[:, day - 1])
        waiting[:, _COST] += early * (day - waiting[:, _LAST_DAY])
        if is_open:
            label, fleet = np.nonzero(
                (fleets[:, _SHIPPED] * _LOOSE >= (short.T @ instance.size)[last, None]).all(axis=2)
            )
            leaving = labels[label, :_LAST_DAY] + fleets[fleet]
            leaving[:, _SHIPPED] = np.minimum(leaving[:, _SHIPPED], most[:, day] @ instance.size)
            leaving = _undominated(_enough(leaving, least[:, day] @ instance.size))
            waiting = np.vstack([waiting, np.column_stack([leaving, np.full(len(leaving), day)])])
        labels = _enough(waiting, least[:, day] @ instance.size)
        if clock.expired or not len(labels):
            return -np.inf
        labels[:, _COST] += _least_holding(instance, day - 1, labels[:, _SHIPPED])
    return float(labels[:, _COST].min())


def _enough(labels: Floats, due: Floats) -> Floats:
    return labels[(labels[:, _SHIPPED] * _LOOSE >= due).all(axis=1)]


def _fleets(instance: CalendarInstance, most_in_a_day: Floats) -> Floats | None:
    """Returns the weight, volume and cost of every undominated set of trucks, or None if they are too many."""
    singles = np.column_stack([instance.room * _LOOSE, instance.price])
    fleets = np.zeros((0, 3))
    for _ in range(LABELS.most_fleets):
        larger = np.vstack([singles, (fleets[:, None] + singles).reshape(-1, 3)])
        larger[:, _SHIPPED] = np.minimum(larger[:, _SHIPPED], most_in_a_day)
        larger = _undominated(larger)
        if np.array_equal(larger, fleets):
            return fleets
        if len(fleets := larger) > LABELS.most_fleets:
            break
    return None


def _undominated(labels: Floats) -> Floats:
    """Drops those that ship less for no less. Where there are too many levels, labels are rounded up to fewer."""
    if not len(labels):
        return labels
    levels, places = [], []
    for shipped in labels[:, _SHIPPED].T:
        distinct = np.unique(shipped)
        if len(distinct) > LABELS.levels:
            marks = np.linspace(distinct[0], distinct[-1], LABELS.levels)
            distinct = np.unique(distinct[np.searchsorted(distinct, marks, side="right") - 1])
        levels.append(distinct)
        places.append(np.searchsorted(distinct, shipped))
    cost = np.full((len(levels[0]) + 1, len(levels[1]) + 1), np.inf)
    np.minimum.at(cost, tuple(places), labels[:, _COST])
    # At each pair of levels, the cheapest label that ships at least as much on both sides.
    at_least = np.minimum.accumulate(np.minimum.accumulate(cost[::-1, ::-1], axis=0), axis=1)[::-1, ::-1]
    shipping_more = np.minimum(at_least[1:, :-1], at_least[:-1, 1:])
    weight, volume = np.nonzero(cost[:-1, :-1] < shipping_more)
    return np.column_stack([levels[0][weight], levels[1][volume], cost[weight, volume]])


def _least_holding(instance: CalendarInstance, day_index: int, shipped: Floats) -> Floats:
    """Returns each label's least holding cost of the day, by a fractional knapsack in weight and one in volume."""
    least, saves = instance.least[:, day_index], instance.holding < 0
    free = np.maximum(0, instance.most[:, day_index] - least)[saves]
    savings = []
    for side in 0, 1:
        size, holding = instance.size[saves, side], instance.holding[saves]
        order = np.argsort(size / -holding)
        taken, saved = np.cumsum(np.append(0, (size * free)[order])), np.cumsum(np.append(0, (holding * free)[order]))
        spare = np.maximum(0, shipped[:, side] * _LOOSE - least @ instance.size[:, side])
        savings.append(np.interp(spare, taken, saved))
    return np.asarray(least @ instance.holding + np.maximum(*savings))

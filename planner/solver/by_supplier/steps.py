"""The fleets and stops that are worth trying on a day, judged as if the trucks' room were pooled."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats
from planner.solver.by_supplier.day_costs import DayCosts
from planner.solver.by_supplier.truck_load import Departure
from planner.solver.tolerances import ROUNDING

_SQUEEZE = 0.02  # of a truck, by which goods may exceed the room on paper and still be tried
_RUNNERS_UP = 8  # candidates just beyond the room, which say what it is worth
_WORK = 0.5


class Step(NamedTuple):
    """So many trucks of one type, perhaps some of another, and the suppliers that they pass by."""

    kind: int
    trucks: int
    last: int | None
    room: float  # in trucks of the first type
    price: float
    more: int = 0  # trucks of the last type
    skipped: frozenset[int] = frozenset()


class _Queue:
    """Candidates, best first, with running totals of their gain and of the trucks that they fill."""

    def __init__(self, table: Floats, musts: int, packed: float) -> None:
        self.table, self.musts, self.packed = table, musts, packed
        self.gain, self.bulk, self.supplier = table[:, 0], table[:, 1:4].max(axis=1), table[:, 4].astype(np.int64)
        self.trucks = np.append(0, np.cumsum(table[:, 1:4], axis=0).max(axis=1) / packed)
        self._gains = np.append(0, np.cumsum(self.gain))
        self.fewest = float(self.trucks[musts] * packed - _SQUEEZE) if musts else 0.0

    def estimate(self, step: Step, dearest: float) -> float:
        """Its price less what it gains. Too few trucks for what must leave are charged for the others, and one more."""
        short = max(0.0, self.fewest - step.room) + (self.musts > 0 and not step.room)
        gain = np.interp(max(step.room, self.fewest), self.trucks, self._gains)
        return float(step.price - gain + (np.ceil(short) + (short > 0)) * dearest)

    def worth_of_stops(self, room: float) -> dict[int, float]:
        """For each supplier in this much room, what its goods gain beyond those that would take their place."""
        taken = max(self.musts, 1, int(np.searchsorted(self.trucks[1:], room, side="right")))
        rest = slice(taken, taken + _RUNNERS_UP)
        rate = self.gain[rest].sum() / (self.bulk[rest].sum() + ROUNDING)
        worth = np.bincount(self.supplier[:taken], (self.gain - rate * self.bulk)[:taken])
        return {supplier: worth[supplier] for supplier in np.unique(self.supplier[:taken]).tolist()}

    def without(self, suppliers: list[int]) -> _Queue:
        return _Queue(self.table[~np.isin(self.supplier, suppliers)], self.musts, self.packed)


def steps_from(today: DayCosts, sent: Floats, loads: Sequence[Departure]) -> list[tuple[float, Step]]:
    """The most promising, each with an estimate of what it adds to a state's score."""
    data, price = today.data, today.instance.price.tolist()
    data.work += _WORK
    limits, dock = today.trucks_left(loads)
    kinds = [kind for kind in data.by_rate if limits[kind] > 0]
    if not kinds or not (candidates := today.candidates(kind := kinds[0], sent)):
        return [(0.0, Step(0, 0, None, 0.0, 0.0))]
    table = np.array([(one.gain, one.floor, one.weight, one.volume, one.supplier) for one in candidates])
    queue = _Queue(table, sum(candidate.must for candidate in candidates), today.packed)
    most = int(min(np.ceil(queue.trucks[-1]) or 1, limits[kind]))
    plain = [Step(kind, n, None, n, n * price[kind]) for n in range(min(most, max(0, int(queue.fewest) - 1)), most + 1)]
    mixed = []
    for step, other in product(plain, kinds[1:]):
        each = data.relative_room[kind][other]
        # Several of another type are worth trying only once the first has run out.
        wanted = np.ceil((queue.trucks[-1] - step.trucks) / each) if step.trucks == limits[kind] else 1
        for more in range(1, int(min(max(1, wanted), limits[other], dock - step.trucks)) + 1):
            mixed.append(
                Step(kind, step.trucks, other, step.room + more * each, step.price + more * price[other], more)
            )
    best = sorted((queue.estimate(step, max(price)), index, step) for index, step in enumerate(plain + mixed))
    found = []
    for estimate, _, step in best[: today.params.steps]:
        found += _with_stops(today, step, queue) if step.room and today.instance.stops_matter else [(estimate, step)]
    return found


def _with_stops(today: DayCosts, step: Step, queue: _Queue) -> list[tuple[float, Step]]:
    """The step as it is, and without the suppliers whose goods are least worth a stop."""
    instance, trucks, found = today.instance, step.trucks + step.more, []
    stop_price, allowed = instance.stop_price[step.kind], int(trucks * instance.max_stops[step.kind])
    needed = set(queue.supplier[: queue.musts].tolist())
    while len(queue.table):
        worth = queue.worth_of_stops(step.room)
        optional, excess = sorted(worth.keys() - needed, key=worth.__getitem__), len(worth) - allowed
        if excess <= 0 or not optional:
            found.append((queue.estimate(step, instance.price.max()) + stop_price * max(0, len(worth) - trucks), step))
        if not optional or (excess <= 0 and worth[optional[0]] >= 2 * stop_price):
            break
        dropped = optional[: max(1, excess, sum(worth[supplier] < stop_price for supplier in optional) // 2)]
        step, queue = step._replace(skipped=step.skipped | set(dropped)), queue.without(dropped)
    return found

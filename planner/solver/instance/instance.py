"""A case reduced to what a search needs: packs of items, the days that matter, and the trucks worth using.

The stock rules are windows on running totals of packs. An item is a source, and has a row of windows for the packs
that have left it. A part has a further row, for the packs that have arrived, where its item's row cannot stand for it.
`presolve.merged` gives the instance whose items are parts.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Flags, Floats, Ints
from planner.model.case import Case
from planner.solver.instance.truck_rules import TruckRules
from planner.solver.instance.windows import Spans, rising, shifted, tightened
from planner.solver.tolerances import NEVER_ZERO

_TIGHTENING_ROUNDS = 4


class Bounds(NamedTuple):
    """The least and the most for running totals of packs, by row and day."""

    least: Floats
    most: Floats


@dataclass(frozen=True, eq=False)
class Instance:
    """Days count from 0. Booked trips are already taken out. Money is in units of `money`.

    Where all trucks take equally long, the days are the open ones. Otherwise they are consecutive, and a load that
    leaves on day t counts in its part's row on day t + `delay`.
    """

    rules: TruckRules
    case_days: Ints  # for each day, its column in the case
    least: Floats  # rows by days: first the items, then the parts that have a row
    most: Floats
    part_row: Ints  # for each item, the row of its part, which may be its own
    size: Floats  # items by (weight, volume) of a pack, as shares of the largest truck's
    can_leave: Flags  # items by days
    holding: Floats  # items by days: what a pack leaving that day with no delay adds to the cost, against not leaving
    plant_holding: Floats  # the plant's share of that, which a delay changes
    fits: Flags  # items by types: false only where a pack is proved not to ride
    room: Floats  # types by (weight, volume)
    price: Floats  # by type: no trip costs less
    stop_price: Floats
    max_stops: Floats
    delay: Ints  # by type: days on the road beyond those of the usual truck
    type_limit: Floats  # types by days
    dock_limit: Floats  # by day
    pickup_limit: Floats  # suppliers by days
    fixed_cost: float  # of booked trips, and of holding if nothing else left
    spans: Spans = Spans.none()
    unmerged: Instance | None = None  # where the items are parts: the instance whose items are their sources

    @property
    def case(self) -> Case:
        return self.rules.case

    @property
    def money(self) -> float:
        """What 1 of the instance's money is in the case's, so that rials and millions solve alike."""
        return self.rules.money

    @property
    def items(self) -> int:
        return len(self.size)

    @property
    def days(self) -> int:
        return len(self.dock_limit)

    @property
    def types(self) -> int:
        return len(self.price)

    @property
    def bounds(self) -> Bounds:
        return Bounds(self.least, self.most)

    @property
    def crossed(self) -> bool:
        """Whether a window is empty, which proves that there is no solution."""
        return bool((self.least > self.most).any())

    @property
    def supplier_of(self) -> Ints:
        """Each source's supplier."""
        return self.case.arrays.supplier_of

    @cached_property
    def shared(self) -> Ints:
        """The items whose part has a row of its own."""
        return np.flatnonzero(self.part_row >= self.items)

    @cached_property
    def stops_matter(self) -> bool:
        """Whether a further stop can cost something, or break a limit."""
        suppliers = len(self.pickup_limit)
        return suppliers > 1 and bool(self.stop_price.any() or (self.max_stops < suppliers).any())

    @cached_property
    def most_in_a_day(self) -> Floats:
        """Packs, by item and day."""
        today = self.most - shifted(self.least)
        own = today[: self.items]
        return np.asarray((own if self.delay.any() else np.minimum(own, today[self.part_row])) * self.can_leave)

    @cached_property
    def holding_of_totals(self) -> Floats:
        """Rows by days: what one more pack in that day's running total adds to the cost."""
        at_plant = self.plant_holding * self.delay.any()
        by_pack = np.zeros(self.least.shape)
        by_pack[self.part_row] = at_plant
        by_pack[: self.items] += self.holding - at_plant
        return -np.diff(by_pack, axis=1, append=0)

    @cached_property
    def space_rate(self) -> float:
        """Roughly what the largest truck's room costs. Never 0, since it scales tie-breaks and penalties."""
        return max(1.0, float((self.price / self.room.mean(axis=1)).min()))

    @cached_property
    def typical_pack(self) -> Floats:
        """The weight and volume of the pack that a random spot in a truck belongs to."""
        share = self.size * (self.least + self.most)[: self.items, -1:]
        return (share * self.size).sum(axis=0) / np.maximum(share.sum(axis=0), NEVER_ZERO)

    @cached_property
    def pickup_order(self) -> Ints:
        """Where the items are parts: these in an order that keeps those of one supplier together."""
        supplier_of = np.zeros(self.items)
        supplier_of[self.case.arrays.part_of] = self.supplier_of
        return np.argsort(supplier_of, kind="stable")

    def with_part_rows(self, left: np.ndarray, arrived: np.ndarray | None = None) -> Floats:
        """Returns a table with all rows, from the items' figures. The parts' rows add up `arrived`, if it is given."""
        rows = np.zeros((len(self.least), *left.shape[1:]))
        rows[: self.items] = left
        np.add.at(rows, self.part_row[self.shared], (left if arrived is None else arrived)[self.shared])
        return rows

    def with_days_of_trucks(self) -> Instance:
        """Returns the instance in which an item leaves only on days that have a truck and a pick-up left for it."""
        has_truck = self.fits @ (self.type_limit > 0)
        return replace(self, can_leave=self.can_leave & has_truck & (self.pickup_limit > 0)[self.supplier_of])

    def tightened(self) -> Instance:
        """Returns the instance with narrower windows: a total stands still unless its item can leave, and a part's
        total is the sum of its items'."""
        shared, parts, count = self.shared, self.part_row[self.shared], self.items
        if self.delay.any():  # then only the last day links a part to its items
            least, most = rising(self.least, self.most)
            most[:count] = np.minimum(most[:count], most[self.part_row, -1:])
            least[:count], most[:count] = tightened(least[:count], most[:count], self.can_leave)
            most[count:] = np.minimum(most[count:], self.with_part_rows(most[:count, -1:])[count:])
            return replace(self, least=least, most=most)
        can_leave = self.with_part_rows(self.can_leave) > 0
        least, most = tightened(self.least, self.most, can_leave)
        for _ in range(_TIGHTENING_ROUNDS if len(shared) else 0):
            all_least, all_most = self.with_part_rows(least[:count]), self.with_part_rows(most[:count])
            own_least = np.maximum(least[shared], least[parts] - all_most[parts] + most[shared])
            most[shared] = np.minimum(most[shared], most[parts] - all_least[parts] + least[shared])
            least[shared] = own_least
            least, most = tightened(np.maximum(least, all_least), np.minimum(most, all_most), can_leave)
        return replace(self, least=least, most=most)

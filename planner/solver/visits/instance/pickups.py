"""A case reduced for a search that keeps its suppliers."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Flags, Floats, Ints
from planner.model.case import Case, Truck
from planner.model.replay import replay
from planner.model.rules.floor_proofs import why_pack_cannot_ride
from planner.model.rules.packs import Pack
from planner.solver.core.capacity import fits, in_truck_shares
from planner.solver.core.instance import Reduction, shifted
from planner.solver.core.windows import tightened

_TIGHTENING_ROUNDS = 4


class Bounds(NamedTuple):
    """On running totals of packs, by day. The rows are the sources, and then the pools: parts with several sources."""

    least: Floats
    most: Floats

    @property
    def crossed(self) -> bool:
        return bool((self.least > self.most).any())

    @property
    def most_in_a_day(self) -> Floats:
        return self.most - shifted(self.least)


@dataclass(frozen=True, eq=False)
class Pickups:
    """Days are the open ones, counted from 0. Booked trips are taken out. Money is in units of `money`."""

    case: Case
    case_days: Ints  # for each open day, its column in the case
    trucks: tuple[Truck, ...]
    money: float
    fixed_cost: float  # of booked trips, and of holding if nothing else left
    bounds: Bounds
    pool_of: Ints  # for each source, its part's row of `bounds`: its own where it is the only source
    size: Floats  # sources by (weight, volume) of a pack, as shares of the largest truck's
    room: Floats  # types by the same
    fits: Flags  # sources by types: false only where a pack is proved not to ride
    can_leave: Flags  # sources by days
    holding: Floats  # sources by days: what a pack leaving that day adds to the cost, against not leaving
    type_limit: Floats  # types by days
    dock_limit: Floats

    @property
    def sources(self) -> int:
        return len(self.size)

    @property
    def days(self) -> int:
        return len(self.dock_limit)

    @property
    def supplier_of(self) -> Ints:
        return self.case.arrays.supplier_of

    @cached_property
    def price(self) -> Floats:
        """By type, of a trip with one stop."""
        return np.array([truck.cost for truck in self.trucks]) / self.money

    @cached_property
    def stop_price(self) -> Floats:
        return np.array([truck.stop_cost for truck in self.trucks]) / self.money

    @cached_property
    def max_stops(self) -> Floats:
        suppliers = len(self.case.suppliers)
        return np.array([min(truck.max_stops or suppliers, suppliers) for truck in self.trucks], dtype=float)

    @cached_property
    def packs(self) -> list[Pack]:
        """Each source's."""
        of_part = [Pack.of(part) for part in self.case.parts]
        return [of_part[part] for part in self.case.arrays.part_of]

    @cached_property
    def shared(self) -> Ints:
        """The sources that are in a pool."""
        return np.flatnonzero(self.pool_of >= self.sources)

    def with_pools(self, by_source: np.ndarray) -> Floats:
        """Rows by source, and after them their sums by pool."""
        rows = np.zeros((len(self.bounds.least), *by_source.shape[1:]))
        rows[: self.sources] = by_source
        np.add.at(rows, self.pool_of[self.shared], by_source[self.shared])
        return rows

    def tighten(self, bounds: Bounds, can_leave: Flags) -> Bounds:
        """New bounds, given the days on which each source can ship, and that a pool is the sum of its sources."""
        shared, pools, count = self.shared, self.pool_of[self.shared], self.sources
        can_leave = self.with_pools(can_leave) > 0
        least, most = tightened(*bounds, can_leave)
        for _ in range(_TIGHTENING_ROUNDS if len(shared) else 0):
            all_least, all_most = self.with_pools(least[:count]), self.with_pools(most[:count])
            own_least = np.maximum(least[shared], least[pools] - all_most[pools] + most[shared])
            most[shared] = np.minimum(most[shared], most[pools] - all_least[pools] + least[shared])
            least[shared] = own_least
            least, most = tightened(np.maximum(least, all_least), np.minimum(most, all_most), can_leave)
        return Bounds(least, most)


def stops_matter(case: Case) -> bool:
    """Whether a stop can cost something, or break a limit."""
    suppliers = len(case.suppliers)
    return suppliers > 1 and any(truck.stop_cost or (truck.max_stops or suppliers) < suppliers for truck in case.trucks)


def suppliers_matter(case: Case) -> bool:
    """Whether the case needs this search, and not the one that sees parts alone."""
    return case.by_floor or stops_matter(case) or bool(case.no_pickup)


def pickups_of(reduction: Reduction) -> Pickups | None:
    """None where the bounds cross, which proves that there is no plan. The reduction's choice of types is not used."""
    case, days, data = reduction.case, reduction.case_days, reduction.case.arrays
    dock_limit = reduction.instance.dock_limit
    type_limit = np.clip(data.max_per_day[:, None] - replay(case, case.booked).trips_by_type[:, days], 0, dock_limit)
    kinds = _useful_types(case, type_limit, dock_limit)
    trucks = tuple(case.trucks[kind] for kind in kinds)
    size, room = in_truck_shares(case)
    rides = fits(size[:, None], room[kinds])
    if case.by_floor:
        refused = [[bool(why_pack_cannot_ride(part, truck, case.parts)) for truck in trucks] for part in case.parts]
        rides &= ~np.array(refused, dtype=bool).reshape(rides.shape)

    count, is_pool = len(case.sources), np.bincount(data.part_of, minlength=len(case.parts)) > 1
    pool_of = np.where(is_pool[data.part_of], count + np.cumsum(is_pool)[data.part_of] - 1, np.arange(count))
    parts, alone = reduction.instance, ~is_pool[data.part_of, None]
    least = np.where(alone, parts.least[data.part_of], reduction.source_least)
    most = np.minimum(parts.most[data.part_of], reduction.source_most)
    loose = Bounds(np.vstack([least, parts.least[is_pool]]), np.vstack([most, parts.most[is_pool]]))
    pickups = Pickups(
        case=case,
        case_days=days,
        trucks=trucks,
        money=reduction.money,
        fixed_cost=parts.fixed_cost,
        bounds=loose,
        pool_of=pool_of,
        size=size[data.part_of],
        room=room[kinds],
        fits=rides[data.part_of],
        can_leave=(rides[data.part_of] @ (type_limit[kinds] > 0)) & data.can_collect[np.ix_(data.supplier_of, days)],
        holding=parts.holding[data.part_of],
        type_limit=type_limit[kinds],
        dock_limit=dock_limit,
    )
    loose.least[:], loose.most[:] = pickups.tighten(loose, pickups.can_leave)
    return None if loose.crossed else pickups


def outdoes(better: Truck, other: Truck, by_floor: bool) -> bool:
    """Whether any trip of the other truck is valid as it stands on the better one, and costs no more."""

    def merits(truck: Truck) -> list[float]:
        limits = truck.max_weight_kg, truck.max_volume_m3 or np.inf, truck.max_stops or np.inf
        return [*limits, -truck.cost, -truck.stop_cost, *(truck.inside_mm if by_floor else ())]

    own, others = better.axles, other.axles
    if by_floor and own and not (others and own[:2] == others[:2] and np.greater_equal(own[2:], others[2:]).all()):
        return False
    return bool(np.greater_equal(merits(better), merits(other)).all())


def _useful_types(case: Case, type_limit: Floats, dock_limit: Floats) -> Ints:
    """Drops a type when another, which never runs out, outdoes it."""
    never_runs_out, useful = (type_limit >= dock_limit).all(axis=1), type_limit.sum(axis=1) > 0
    for kind in reversed(range(len(useful))):
        rivals = (rival for rival in np.flatnonzero(useful & never_runs_out) if rival != kind)
        useful[kind] &= not any(outdoes(case.trucks[rival], case.trucks[kind], case.by_floor) for rival in rivals)
    return np.flatnonzero(useful)

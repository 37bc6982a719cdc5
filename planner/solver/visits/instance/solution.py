"""A plan in the search's terms, and the way from trips to it and back."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Flags, Floats
from planner.model.plan import LoadLine, Plan, Trip, booked_flags
from planner.solver.floor.balance import Bay
from planner.solver.floor.placer import FloorPlan, floor_plan
from planner.solver.visits.instance.pickups import Bounds, Pickups, outdoes


class Load(NamedTuple):
    """One trip. Whoever makes it has checked that it fits its truck."""

    day: int
    kind: int
    packs: dict[int, int]  # by source
    stops: int
    floor: FloorPlan | list[Bay] | None = None


@dataclass(frozen=True, eq=False)
class Solution:
    pickups: Pickups
    loads: tuple[Load, ...]

    @cached_property
    def shipped(self) -> Floats:
        """Packs by source and day."""
        shipped = np.zeros((self.pickups.sources, self.pickups.days))
        for load in self.loads:
            shipped[list(load.packs), load.day] += list(load.packs.values())
        return shipped

    @cached_property
    def totals(self) -> Floats:
        """In the shape of the bounds."""
        return self.pickups.with_pools(self.shipped).cumsum(axis=1)

    @cached_property
    def fleet(self) -> Floats:
        """Trucks by type and day."""
        fleet = np.zeros(self.pickups.type_limit.shape)
        for load in self.loads:
            fleet[load.kind, load.day] += 1
        return fleet

    @cached_property
    def cost_by_day(self) -> Floats:
        costs = (self.pickups.holding * self.shipped).sum(axis=0)
        for load in self.loads:
            costs[load.day] += self.pickups.trucks[load.kind].price(load.stops) / self.pickups.money
        return costs

    @cached_property
    def cost(self) -> float:
        return float(self.pickups.fixed_cost + self.cost_by_day.sum())

    @cached_property
    def is_valid(self) -> bool:
        """Exactly, where a solver's answer holds only within its tolerances."""
        pickups, (least, most) = self.pickups, self.pickups.bounds
        return bool(
            ((least <= self.totals) & (self.totals <= most)).all()
            and not self.shipped[~pickups.can_leave].any()
            and (self.fleet <= pickups.type_limit).all()
            and (self.fleet.sum(axis=0) <= pickups.dock_limit).all()
        )

    def spliced_with(self, other: Solution) -> Solution:
        """Between the days by which both have shipped the same, the cheaper one's loads."""
        joints = (self.totals == other.totals).all(axis=0)
        piece = np.concatenate([[0], np.cumsum(joints[:-1])])
        theirs = (np.bincount(piece, other.cost_by_day - self.cost_by_day) < 0)[piece]
        if not theirs.any() or theirs.all():
            return other if theirs.any() else self
        own = (load for load in self.loads if not theirs[load.day])
        return Solution(self.pickups, (*own, *(load for load in other.loads if theirs[load.day])))

    def as_trips(self) -> Plan:
        """The whole plan in order of day, booked trips included."""
        case = self.pickups.case
        trips = [*case.booked, *(self._trip(load) for load in self.loads)]
        return tuple(sorted(trips, key=lambda trip: (trip.day, case.truck_index[trip.truck])))

    def _trip(self, load: Load) -> Trip:
        pickups, case = self.pickups, self.pickups.case
        units = case.arrays.pack_size[case.arrays.part_of[list(load.packs)]].astype(np.int64).tolist()
        sources = (case.sources[source] for source in load.packs)
        lines = [
            LoadLine(source.supplier, source.part, packs * size)
            for source, packs, size in zip(sources, load.packs.values(), units, strict=True)
        ]
        route, stacks = floor_plan(load.floor) if isinstance(load.floor, list) else load.floor or ((), ())
        day = int(pickups.case_days[load.day]) + 1
        return Trip(day, pickups.trucks[load.kind].name, tuple(sorted(lines)), route=route, stacks=stacks)

    @classmethod
    def of_trips(cls, pickups: Pickups, trips: Plan) -> Solution:
        """A valid plan without its booked trips. A type that was dropped gives way to one that outdoes it."""
        flags = booked_flags(pickups.case.booked, trips)
        return cls(
            pickups, tuple(_loads(pickups, (trip for trip, booked in zip(trips, flags, strict=True) if not booked)))
        )


def _loads(pickups: Pickups, trips: Iterable[Trip]) -> Iterable[Load]:
    case = pickups.case
    day_of = {int(column) + 1: day for day, column in enumerate(pickups.case_days)}
    kind_of = {truck.name: kind for kind, truck in enumerate(pickups.trucks)}
    never_runs_out = np.flatnonzero((pickups.type_limit >= pickups.dock_limit).all(axis=1)).tolist()
    for trip in trips:
        if not trip.load:
            continue
        truck = case.trucks[case.truck_index[trip.truck]]
        if truck.name not in kind_of:
            kind_of[truck.name] = next(
                kind for kind in never_runs_out if outdoes(pickups.trucks[kind], truck, case.by_floor)
            )
        packs = {
            case.source_index[source]: int(units // case.parts[case.part_index[source[1]]].pack_size)
            for source, units in sorted(trip.identity()[2])
        }
        yield Load(day_of[trip.day], kind_of[truck.name], packs, trip.stops, FloorPlan(trip.route, trip.stacks))


class Leftover(NamedTuple):
    """What some loads leave to do, on some of the days."""

    kept: Solution
    bounds: Bounds
    type_limit: Floats
    dock_limit: Floats

    @classmethod
    def of(cls, kept: Solution, on_days: Flags) -> Leftover:
        pickups = kept.pickups
        dock_limit = np.where(on_days, pickups.dock_limit - kept.fleet.sum(axis=0), 0)
        bounds = Bounds(*(table - kept.totals for table in pickups.bounds))
        bounds = pickups.tighten(bounds, pickups.can_leave & (dock_limit > 0))
        return cls(kept, bounds, np.minimum(pickups.type_limit - kept.fleet, dock_limit), dock_limit)

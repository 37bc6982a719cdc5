"""What a truck may carry and what the trip costs: the one place where the solver asks the rules of `planner.model`.

`load` judges and prices a given load exactly. The arrays are the same rules in linear form, for the models: every
valid trip keeps them, and costs at least `price` plus `stop_price` for each stop after the first.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Flags, Floats, Ints
from planner.model.case import Case, Truck
from planner.model.limits import SIZE_TOLERANCE
from planner.model.routes import shortest_routes
from planner.model.rules.loads import within
from planner.model.rules.pack_fit import packs_fit, served
from planner.model.rules.packs import Pack
from planner.model.rules.part_loads import Measures, pack_measures, tariff_charge
from planner.model.rules.prices import route_price
from planner.solver.floor.placer import KEEN, FloorPlan, place
from planner.solver.instance.capacity import fits, in_truck_shares


class Load(NamedTuple):
    """One trip: so many packs of these items, on a truck of type `kind`."""

    day: int
    kind: int
    items: Ints
    packs: Floats
    surcharge: float = 0.0  # what it costs above its type's `price`: further stops, kilometres, or a tariff
    floor: FloorPlan | None = None  # the route and any stacks. None where suppliers are merged

    @classmethod
    def of(cls, day: int, kind: int, packs_by_item: Floats) -> Load:
        """Returns the load with this figure for every item."""
        items = np.flatnonzero(packs_by_item)
        return cls(int(day), int(kind), items, packs_by_item[items])

    def by_item(self, items: int) -> Floats:
        """Returns the packs of each of so many items."""
        packs = np.zeros(items)
        packs[self.items] = self.packs
        return packs


class TruckRules:
    """For some of a case's truck types, and all of its sources. Prices are in units of `money`."""

    def __init__(self, case: Case, kinds: Ints, money: float) -> None:
        self.case, self.money, data = case, money, case.arrays
        self.trucks = tuple(case.trucks[kind] for kind in kinds)
        self.part_load: Flags = data.part_load[kinds]
        self.has_floor: Flags = ~self.part_load & case.by_floor
        size, room = in_truck_shares(case)
        self.size, self.room = size[data.part_of], room[kinds]
        self.price: Floats = least_prices(case)[kinds] / money
        self.stop_price: Floats = data.stop_cost[kinds] * ~self.part_load / money
        self.km_price: Floats = np.array([truck.km_cost for truck in self.trucks]) * ~self.part_load / money
        self.max_stops: Floats = np.where(self.part_load, 1, np.minimum(data.max_stops[kinds], len(case.suppliers)))

    @cached_property
    def packs(self) -> list[Pack]:
        """Each source's pack, as the floor rules see it."""
        of_part = [Pack.of(part) for part in self.case.parts]
        return [of_part[part] for part in self.case.arrays.part_of]

    @cached_property
    def freight_measures(self) -> Floats:
        """Sources by the three measures of a pack by which groupage is charged."""
        return np.array([pack_measures(part) for part in self.case.parts]).reshape(-1, 3)[self.case.arrays.part_of]

    @cached_property
    def fits(self) -> Flags:
        """Sources by types. False only where it is proved that no load of that type holds such a pack."""
        case, data = self.case, self.case.arrays
        rides = packs_fit(case, case.parts)[data.part_of] & served(case)[data.supplier_of]
        return fits(self.size[:, None], self.room) & rides[:, [case.truck_index[one.name] for one in self.trucks]]

    @cached_property
    def stands_alone(self) -> Flags:
        """Sources by types. False where a pack is too high unless it nests in a lower one."""
        heights = np.array([truck.inside_mm[2] for truck in self.trucks])
        tall = np.array([pack.rise + pack.nesting for pack in self.packs])[:, None] > heights + SIZE_TOLERANCE
        return np.asarray(~(tall & self.has_floor))

    def load(
        self, day: int, kind: int, sources: Ints, packs: Floats, floor: FloorPlan | None = None, tries: int = KEEN
    ) -> Load | None:
        """Returns the priced load, or None if the truck may not take it or no floor plan is found.

        A `floor` that is given is trusted, and its route is kept.
        """
        case, truck = self.case, self.trucks[kind]
        route = floor.route if floor else tuple(dict.fromkeys(case.sources[source].supplier for source in sources))
        if len(route) > self.max_stops[kind] or not self.fits[sources, kind].all():
            return None
        if not fits(packs @ self.size[sources], self.room[kind]):
            return None
        if floor is None:
            if self.km_price[kind]:
                route = next(iter(shortest_routes(case, truck, route)), route)
            floor = (
                self._floor_plan(truck, sources, packs, route, tries) if self.has_floor[kind] else FloorPlan(route, ())
            )
        if floor is None or (price := self._price(kind, floor.route, sources, packs)) is None:
            return None
        return Load(day, kind, sources, packs, price / self.money - float(self.price[kind]), floor)

    def _floor_plan(
        self, truck: Truck, sources: Ints, packs: Floats, route: Sequence[str], tries: int
    ) -> FloorPlan | None:
        pairs = zip(sources.tolist(), packs.tolist(), strict=True)
        lots = [(self.case.sources[one].supplier, self.packs[one], int(count)) for one, count in pairs]
        return place(truck, lots, tries, route if truck.km_cost else ())

    def _price(self, kind: int, route: Sequence[str], sources: Ints, packs: Floats) -> float | None:
        truck = self.trucks[kind]
        if not self.part_load[kind]:
            return route_price(self.case, truck, route).total
        weight = Measures(*(packs @ self.freight_measures[sources])).chargeable_kg(truck)
        if not within(weight, truck.max_weight_kg):
            return None
        return tariff_charge(truck, self.case.bands(truck.name, route[0]), weight).price


def least_prices(case: Case) -> Floats:
    """Returns, for each of a case's truck types, a price that no trip undercuts."""
    prices = case.arrays.truck_cost.copy()
    for kind, truck in enumerate(case.trucks):
        if truck.km_cost and case.suppliers and not case.is_part_load(truck.name):
            legs = np.nan_to_num(case.leg_km)
            prices[kind] += truck.km_cost * (legs[:-1, -1].min() + truck.round_trip * legs[-1, :-1].min())
    return prices


def outdoes(case: Case, better: Truck, other: Truck) -> bool:
    """Returns whether every trip of the other truck is valid as it stands on the better one, and costs no more."""

    def merits(truck: Truck) -> list[float]:
        limits = truck.max_weight_kg, truck.max_volume_m3 or np.inf, truck.max_stops or np.inf
        prices = -truck.cost, -truck.stop_cost, -truck.km_cost, -truck.km_cost * truck.round_trip
        return [*limits, *prices, *(truck.inside_mm if case.by_floor else ())]

    if case.is_part_load(better.name) or case.is_part_load(other.name):
        return False
    if better.days_on_road(case.lead_time) != other.days_on_road(case.lead_time):
        return False
    own, others = better.axles, other.axles
    if case.by_floor and own and not (others and own[:2] == others[:2] and np.greater_equal(own[2:], others[2:]).all()):
        return False
    return bool(np.greater_equal(merits(better), merits(other)).all())

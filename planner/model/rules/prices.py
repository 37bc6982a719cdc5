"""The price of a trip: the truck, its stops and its kilometres, or a groupage tariff."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from planner.model.case import Case, Truck
from planner.model.dates import day_name
from planner.model.plan import Trip
from planner.model.problems import Problem
from planner.model.rules.part_loads import Charge, load_measures, tariff_charge


class TripPrice(NamedTuple):
    """A trip's price in its three terms, and the figures from which they come."""

    base: float = 0.0  # the truck's cost, or the whole price of a consignment
    stops: float = 0.0  # for the stops after the first
    distance: float = 0.0  # for the kilometres
    km: float | None = None  # None for a consignment, and where a leg has no distance
    chargeable_kg: float | None = None  # only for a consignment
    charge: Charge | None = None  # only for a consignment that has a tariff

    @property
    def total(self) -> float:
        return self.base + self.stops + self.distance


def trip_price(case: Case, trip: Trip) -> TripPrice:
    """Returns what a trip costs at its lane's rates, with its route as given. An unknown truck costs nothing."""
    truck = case.truck_of(trip)
    if truck is None:
        return TripPrice()
    if not case.is_part_load(truck.name):
        return route_price(case, truck, trip.route)
    weight = load_measures(case, trip).chargeable_kg(truck)
    bands = case.bands(truck.name, trip.route[0]) if trip.route else ()
    charge = tariff_charge(truck, bands, weight) if bands else None
    return TripPrice(charge.price if charge else truck.cost, chargeable_kg=weight, charge=charge)


def route_price(case: Case, truck: Truck, route: Sequence[str]) -> TripPrice:
    """Returns the price of a whole truck that stops at these suppliers in this order."""
    km = route_km(case, truck, route)
    return TripPrice(truck.cost, truck.stop_cost * max(0, len(route) - 1), truck.km_cost * (km or 0.0), km)


def route_km(case: Case, truck: Truck, route: Sequence[str]) -> float | None:
    """Returns the kilometres of a route, or None if one of its legs has no distance."""
    if not case.legs:
        return None
    legs = [case.legs.km(start, end) for start, end in route_legs(case, truck, route)]
    return None if None in legs else sum(filter(None, legs), 0.0)


def route_legs(case: Case, truck: Truck, route: Sequence[str]) -> list[tuple[str, str]]:
    """Returns the start and end of each leg: through the stops to the plant, and from the plant on a round trip."""
    return list(pairwise([*[case.plant] * truck.round_trip, *route, case.plant]))


def unpriced_legs(case: Case, trip: Trip, name: str) -> Iterator[Problem]:
    """Yields a problem for each leg that a whole truck is paid for and that has no distance."""
    truck = case.trucks[case.truck_index[trip.truck]]
    for start, end in route_legs(case, truck, trip.route) if truck.km_cost else ():
        if case.legs.km(start, end) is None:
            yield Problem(
                f"{name} on {day_name(case, trip.day)} has no price: the distance from {start} to {end} is missing. "
                "Add it to Distances, or give both places coordinates on Places.",
                truck=truck.name,
                day=trip.day,
            )

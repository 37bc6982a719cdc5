"""Groupage: a consignment's chargeable weight, its tariff, and what the service accepts."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from planner.model.case import Band, Case, Part, Truck
from planner.model.dates import day_name
from planner.model.limits import LOAD_TOLERANCE
from planner.model.plan import Trip
from planner.model.problems import Problem
from planner.model.rules.loads import within
from planner.model.text import amount, listed

LOADING_WIDTH_M = 2.4  # a loading metre is one metre of a floor this wide


class Measures(NamedTuple):
    """The three measures by which a forwarder charges."""

    kg: float
    m3: float
    loading_metres: float

    def as_weights(self, truck: Truck) -> tuple[float, float, float]:
        """Returns each measure in kg, at this service's conversion factors."""
        return self.kg, self.m3 * truck.kg_per_m3, self.loading_metres * truck.kg_per_ldm

    def chargeable_kg(self, truck: Truck) -> float:
        """Returns the chargeable weight, before it is rounded up for the price."""
        return max(self.as_weights(truck))


class Charge(NamedTuple):
    """What a consignment pays, the band that gives this price, and the weight that is billed in that band."""

    price: float
    band: Band
    billed_kg: float


def pack_measures(part: Part) -> Measures:
    """Returns the measures of one pack. A pack that can be stacked counts half its loading metres."""
    length, width, height = (side / 1000 for side in part.pack_mm)
    volume = length * width * height if part.volume_m3 is None else part.volume_m3 * part.pack_size
    loading_metres = length * width / LOADING_WIDTH_M / (1 if part.max_stack == 1 else 2)
    return Measures(part.pack_weight_kg, volume, loading_metres)


def load_measures(case: Case, trip: Trip) -> Measures:
    """Returns the measures of a trip's load. Parts that the case does not have count for nothing."""
    totals = [0.0, 0.0, 0.0]
    for _, name, quantity in trip.load:
        if name in case.part_index:
            part = case.parts[case.part_index[name]]
            for index, measure in enumerate(pack_measures(part)):
                totals[index] += measure * quantity / part.pack_size
    return Measures(*totals)


def tariff_charge(truck: Truck, bands: Sequence[Band], chargeable_kg: float) -> Charge:
    """Returns the lowest charge in the weight's own band or a heavier one. `bands` are from `Case.bands`, not empty.

    The price never falls as the weight rises.
    """
    step = truck.step_kg
    weight = math.ceil(chargeable_kg / step - LOAD_TOLERANCE) * step if step else chargeable_kg
    ends = [*(band.from_kg for band in bands[1:]), math.inf]
    offers = (
        Charge(band.price + band.per_100kg * (billed := max(weight, band.from_kg)) / 100, band, billed)
        for band, end in zip(bands, ends, strict=True)
        if weight <= end * (1 + LOAD_TOLERANCE)
    )
    best = min(offers, key=lambda offer: offer.price)
    return best._replace(price=max(truck.cost, best.price))


def consignment_problems(case: Case, trip: Trip, name: str) -> Iterator[Problem]:
    """Yields the reasons why a groupage service does not accept this trip, apart from those of rule 1."""
    truck, where = case.trucks[case.truck_index[trip.truck]], f"{name} on {day_name(case, trip.day)}"
    if trip.stops > 1:
        yield Problem(
            f"{where} collects from {listed(trip.route)}, but a {truck.name} consignment has one supplier. "
            "Make one consignment for each supplier.",
            truck=truck.name,
            day=trip.day,
        )
    for supplier in trip.route:
        if not case.bands(truck.name, supplier):
            yield Problem(
                f"{where} has no price: {truck.name} has no tariff for {supplier}. "
                "Use another truck, or add this supplier's rows to Tariffs.",
                supplier=supplier,
                truck=truck.name,
                day=trip.day,
            )
    measures = load_measures(case, trip)
    weight = measures.chargeable_kg(truck)
    if within(measures.kg, truck.max_weight_kg) and not within(weight, truck.max_weight_kg):
        yield Problem(
            f"{where} has a chargeable weight of {amount(weight)} kg, and the limit of {truck.name} is "
            f"{amount(truck.max_weight_kg)} kg. Split the consignment, or use a full truck.",
            truck=truck.name,
            day=trip.day,
        )

"""How a plan's transport is billed: the spend by mode, and each trip's price in its terms."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from planner.analysis.trip_facts import MODES, case_of, trip_mode
from planner.model.case import Band, Case, Truck
from planner.model.plan import Trip
from planner.model.result import Result
from planner.model.rules.loads import within
from planner.model.rules.part_loads import load_measures
from planner.model.rules.prices import TripPrice, route_price, trip_price
from planner.model.text import amount, counted
from planner.report.formatting import money

PRICE_TERMS = "truck_price", "stops_price", "distance_price", "tariff_price"
Row = tuple[str, str, str]


def has_freight(case: Case) -> bool:
    """Returns whether the case has distances, groupage or trucks of different speeds."""
    has_extra_days = any(truck.extra_days for own in case.plain_cases.values() for truck in own.trucks)
    return bool(case.legs or case.tariffs or has_extra_days)


def freight_columns(result: Result) -> pd.DataFrame:
    """Returns each trip's mode, kilometres, chargeable weight, band and price terms, with NaN for what it lacks."""
    case, rows = case_of(result), []
    for price in result.replayed.trip_prices:
        band_kg, billed_kg = (price.charge.band.from_kg, price.charge.billed_kg) if price.charge else (None, None)
        is_truck = price.chargeable_kg is None
        terms = (price.base, price.stops, price.distance, None) if is_truck else (None, None, None, price.base)
        rows.append((price.km, price.chargeable_kg, billed_kg, band_kg, *terms))
    table = pd.DataFrame(
        rows, columns=["km", "chargeable_weight_kg", "billed_weight_kg", "band_from_kg", *PRICE_TERMS], dtype=float
    )
    table.insert(0, "mode", pd.Series([trip_mode(case, trip) for trip in result.trips], dtype=object))
    return table


def spend_by_mode(result: Result) -> pd.DataFrame:
    """Returns the trips, weight, cost, share of the cost and cost per tonne of each mode that the plan uses."""
    case, replayed = case_of(result), result.replayed
    modes = pd.Categorical([trip_mode(case, trip) for trip in result.trips], MODES)
    trips = pd.DataFrame({"mode": modes, "trips": 1, "weight_kg": replayed.trip_weight, "cost": replayed.trip_cost})
    table = trips.groupby("mode", observed=True, as_index=False).sum()
    table["share"] = table["cost"] / (replayed.transport_cost or 1.0)
    table["cost_per_tonne"] = 1000 * table["cost"] / table["weight_kg"].where(table["weight_kg"] > 0)
    return table


def price_table(case: Case, trip: Trip) -> pd.DataFrame:
    """Returns how a trip's price is worked out, as text. It is empty for a truck that the case does not have."""
    truck, price = case.truck_of(trip), trip_price(case, trip)
    rows: list[Row] = []
    if truck and price.chargeable_kg is not None:
        rows = list(_consignment_rows(case, trip, truck, price))
    elif truck:
        rows = list(_truck_rows(case, trip, truck, price))
    return pd.DataFrame(rows, columns=["Item", "Calculation", "Amount"])


def other_mode_in_words(case: Case, trip: Trip) -> str:
    """Returns what a consignment would cost as a whole truck, or a truck's load as groupage. Empty if not on offer."""
    trucks = case.lane_case_of(trip).trucks
    if case.is_part_load(trip.truck):
        prices = [route_price(case, one, trip.route).total for one in trucks if not case.is_part_load(one.name)]
        return f"A whole truck from this supplier costs at least {money(min(prices), case.currency)}." if prices else ""
    offers = []
    for service in (truck for truck in trucks if case.is_part_load(truck.name)):
        loads = (tuple(line for line in trip.load if line.supplier == stop) for stop in trip.route)
        each = [trip_price(case, Trip(trip.day, service.name, load)) for load in loads]
        if each and all(one.charge and within(one.chargeable_kg or 0, service.max_weight_kg) for one in each):
            offers.append((sum(one.total for one in each), service.name))
    if not offers:
        return ""
    price, name = min(offers)
    return f"By {name}, in {counted(trip.stops, 'consignment')}, this load would cost {money(price, case.currency)}."


def _truck_rows(case: Case, trip: Trip, truck: Truck, price: TripPrice) -> Iterator[Row]:
    yield "Truck", "Fixed price of a trip", money(price.base, case.currency)
    if price.stops:
        yield "Further stops", f"{trip.stops - 1:,} × {amount(truck.stop_cost)}", money(price.stops, case.currency)
    if price.distance:
        way = ", from the plant and back" * truck.round_trip
        yield "Distance", f"{price.km:,.1f} km × {truck.km_cost:,.10g}{way}", money(price.distance, case.currency)
    yield "Price", "", money(price.total, case.currency)


def _consignment_rows(case: Case, trip: Trip, truck: Truck, price: TripPrice) -> Iterator[Row]:
    measures = load_measures(case, trip)
    actual, by_volume, by_metres = measures.as_weights(truck)
    yield "Actual weight", "", _kg(actual)
    if truck.kg_per_m3:
        yield "Weight by volume", f"{amount(measures.m3)} m³ × {_kg(truck.kg_per_m3)}", _kg(by_volume)
    if truck.kg_per_ldm:
        yield "Weight by loading metres", f"{measures.loading_metres:,.2f} m × {_kg(truck.kg_per_ldm)}", _kg(by_metres)
    yield (
        "Chargeable weight",
        "The highest of these" * bool(truck.kg_per_m3 or truck.kg_per_ldm),
        _kg(price.chargeable_kg or 0),
    )
    if charge := price.charge:
        if charge.billed_kg == charge.band.from_kg > (price.chargeable_kg or 0):
            yield "Billed weight", "The start of the band that is cheapest", _kg(charge.billed_kg)
        elif truck.step_kg:
            yield "Billed weight", f"In steps of {_kg(truck.step_kg)}", _kg(charge.billed_kg)
        yield "Tariff band", _band_price(charge.band), f"From {_kg(charge.band.from_kg)}"
    yield "Price", "The minimum charge" * (price.total == truck.cost), money(price.total, case.currency)


def _band_price(band: Band) -> str:
    terms = [amount(band.price)] * bool(band.price) + [f"{amount(band.per_100kg)} per 100 kg"] * bool(band.per_100kg)
    return " + ".join(terms)


def _kg(weight: float) -> str:
    return f"{amount(round(weight, 1))} kg"

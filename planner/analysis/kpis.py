"""A plan's headline figures."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from planner.analysis.trip_facts import case_of, trip_fills, truck_figure
from planner.model.result import Result


@dataclass(frozen=True)
class Figures:
    """Shares run from 0 to 1. Figures that do not exist are None."""

    cost: float
    transport_cost: float
    stop_cost: float  # the part of the transport cost that is for further stops
    supplier_holding_cost: float
    plant_holding_cost: float
    bound: float | None
    gap: float | None
    trips: int
    trips_by_truck: dict[str, int]
    mean_fill: float | None
    stops: int
    mean_stops: float | None
    km: float | None  # of the trips whose distances are known
    weight_kg: float
    volume_m3: float
    co2_kg: float | None  # only where every truck that the plan uses gives it

    @property
    def holding_cost(self) -> float:
        return self.supplier_holding_cost + self.plant_holding_cost


def plan_figures(result: Result) -> Figures:
    """Of one lane or a whole plant. Raises ValueError for a result that has no plan."""
    case, replayed, trips = case_of(result), result.replayed, result.trips
    fills = trip_fills(result).fullest
    fills = fills[~np.isnan(fills)]
    co2 = truck_figure(case, trips, "co2_kg").sum()
    gives_co2 = not np.isnan(co2) if trips else any(truck.co2_kg is not None for truck in case.trucks)
    stops = sum(trip.stops for trip in trips)
    counts = replayed.trips_by_type.sum(axis=1)
    distances = [price.km for price in replayed.trip_prices if price.km is not None]
    return Figures(
        cost=replayed.cost,
        transport_cost=replayed.transport_cost,
        stop_cost=replayed.stop_cost,
        supplier_holding_cost=replayed.supplier_holding_cost,
        plant_holding_cost=replayed.plant_holding_cost,
        bound=result.bound,
        gap=result.gap,
        trips=len(trips),
        trips_by_truck={truck.name: int(count) for truck, count in zip(case.trucks, counts, strict=True)},
        mean_fill=float(fills.mean()) if len(fills) else None,
        stops=stops,
        mean_stops=stops / len(trips) if trips else None,
        km=sum(distances) if distances else None,
        weight_kg=float(replayed.trip_weight.sum()),
        volume_m3=float(replayed.trip_volume.sum()),
        co2_kg=float(co2) if gives_co2 else None,
    )

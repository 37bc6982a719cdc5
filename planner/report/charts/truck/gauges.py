"""A loaded truck against each of its limits."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from planner.analysis.trip_facts import case_of
from planner.model.limits import AXLE_TOLERANCE
from planner.model.result import Result
from planner.model.rules.loads import within
from planner.report.charts.truck.stowage import stowage_of
from planner.report.charts.truck.vehicle import Vehicle

OF, METRES_OF = "{} of {}", "{} of {} loading metres"


class Gauge(NamedTuple):
    name: str
    share: float
    figures: str  # such as '6,966 of 24,000 kg'
    is_over: bool = False


def gauges(result: Result, place: int, say: Callable[[str], str] = str) -> Iterator[Gauge]:
    """Of the limits that a trip's truck has. An axle's figure is the most that it bears after any stop, which is
    named unless it is the last.
    """
    case, trip, replayed = case_of(result), result.trips[place], result.replayed
    if (truck := case.truck_of(trip)) is None:
        return

    def gauge(name: str, used: float, limit: float, is_over: bool, unit: str = "kg", decimals: int = 0) -> Gauge:
        figures = say(OF).format(f"{used:,.{decimals}f}", f"{limit:,.{decimals}f}")
        return Gauge(say(name), used / limit if limit else float(is_over), f"{figures} {say(unit)}", is_over)

    stowage = stowage_of(case, trip)
    if stowage and stowage.stacks:
        metres = f"{stowage.use.loading_metres:,.1f}", f"{truck.inside_mm[0] / 1000:,.1f}"
        yield Gauge(say("Floor area"), replayed.trip_floor[place], say(METRES_OF).format(*metres))
    weight, volume = replayed.trip_weight[place], replayed.trip_volume[place]
    yield gauge("Weight", weight, truck.max_weight_kg, not within(weight, truck.max_weight_kg))
    if (chargeable := replayed.trip_prices[place].chargeable_kg) is not None:
        yield gauge("Chargeable weight", chargeable, truck.max_weight_kg, not within(chargeable, truck.max_weight_kg))
    if volume and truck.max_volume_m3:
        yield gauge("Volume", volume, truck.max_volume_m3, not within(volume, truck.max_volume_m3), "m³", 1)
    if stowage and stowage.axle_loads and (axles := truck.axles):
        by_stop, limits = zip(*stowage.axle_loads, strict=True), (axles.max_front_kg, axles.max_rear_kg)
        for name, loads, limit in zip(Vehicle(truck).axle_names, by_stop, limits, strict=True):
            most = max(loads)
            found = gauge(name, most, limit, most > limit + AXLE_TOLERANCE)
            when = say("{}, at stop {}").format(found.name, loads.index(most) + 1)
            yield found if most == loads[-1] else found._replace(name=when)
    if stowage and stowage.stacks:
        left = round(100 * stowage.left_share)
        figures = say("left {} %, right {} %").format(left, 100 - left)
        yield Gauge(say("Side balance"), stowage.heavier_side_share, figures, stowage.is_one_sided)

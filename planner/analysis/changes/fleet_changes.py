"""A case with other trucks, prices or holding costs, on one lane or on all."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import fields, replace
from typing import Any

from planner.model.case import Case, Lane, Rate, Truck

RATE_FIGURES = tuple(field.name for field in fields(Rate) if field.name != "truck")
PRICE_DIGITS = 12  # 138 + 20 % is 165.6, with no error in the 16th digit


def with_trucks(case: Case, change: Callable[[Truck], Truck], lane: str | None = None) -> Case:
    """`change` is given each truck at each lane's rates. With a `lane`, the other lanes keep their rates.

    A truck's body, axles and max_stops are the same on every lane, so these change on all.
    """
    trucks = tuple(map(change, case.trucks))
    if not case.lanes:
        return replace(case, trucks=trucks)
    wanted = {
        one.name: tuple(map(change, own)) if lane in (None, one.name) else own
        for one in case.lanes
        for own in [case.lane_cases[one.name].trucks]
    }
    if lane is not None:
        trucks = tuple(replace(new, **_rates_of(old)) for old, new in zip(case.trucks, trucks, strict=True))
    # A blank in Rates takes the figure in Trucks, so a lane can be without a limit only if that is blank too.
    unlimited = {truck.name for own in wanted.values() for truck in own if truck.max_per_day is None}
    trucks = tuple(replace(truck, max_per_day=None) if truck.name in unlimited else truck for truck in trucks)
    return replace(case, trucks=trucks, lanes=tuple(_at_rates(one, wanted[one.name], trucks) for one in case.lanes))


def with_new_truck(case: Case, truck: Truck, lane: str | None = None) -> Case:
    """With one more truck type, on this lane alone or else on all."""
    trucks = (*case.trucks, truck)
    lanes = (
        _at_rates(one, case.lane_cases[one.name].trucks + (truck,) * (lane in (None, one.name)), trucks)
        for one in case.lanes
    )
    return replace(case, trucks=trucks, lanes=tuple(lanes))


def with_price(case: Case, truck: str, price: float) -> Case:
    """With one price for a trip by this truck, on every lane that has it."""
    return with_trucks(case, lambda kind: replace(kind, cost=price) if kind.name == truck else kind)


def with_scaled_price(case: Case, truck: str, factor: float, lane: str | None = None) -> Case:
    """Returns the case with a truck's price of a trip, its price of a kilometre and its tariff multiplied."""

    def scaled(price: float) -> float:
        return float(f"{price * factor:.{PRICE_DIGITS}g}")

    def change(kind: Truck) -> Truck:
        return replace(kind, cost=scaled(kind.cost), km_cost=scaled(kind.km_cost)) if kind.name == truck else kind

    if factor == 1:
        return case
    tariffs = [band for band in case.tariffs if band.truck == truck]
    if lane is not None and tariffs:  # a tariff has no lane, so the lane's suppliers get rows of their own
        suppliers = case.lane_cases[lane].suppliers
        tariffs = [band._replace(supplier=name) for name in suppliers for band in case.bands(truck, name)]
    new = {band: band._replace(price=scaled(band.price), per_100kg=scaled(band.per_100kg)) for band in tariffs}
    rows = tuple(new.get(band, band) for band in dict.fromkeys([*case.tariffs, *new]))
    return replace(with_trucks(case, change, lane), tariffs=rows)


def differ_in_prices_only(first: Case, second: Case) -> bool:
    """Returns whether two cases allow the same plans, with the same holding costs."""

    def without_prices(case: Case) -> Case:
        # Whether kilometres cost anything still counts, since a leg then needs a distance.
        trucks = (replace(kind, cost=0, stop_cost=0, km_cost=bool(kind.km_cost)) for kind in case.trucks)
        tariffs = (band._replace(price=0, per_100kg=0) for band in case.tariffs)
        return replace(case, trucks=tuple(trucks), tariffs=tuple(tariffs))

    old, new = first.plain_cases, second.plain_cases
    return old.keys() == new.keys() and all(without_prices(old[name]) == without_prices(new[name]) for name in old)


def with_holding_costs(case: Case, scale: float, lane: str | None = None) -> Case:
    """With the holding costs at both ends multiplied, for the parts of one lane or for all."""
    names = (case if lane is None else case.lane_cases[lane]).part_index
    parts = (
        replace(part, holding_cost=part.holding_cost * scale, plant_holding_cost=part.plant_holding_cost * scale)
        if part.name in names
        else part
        for part in case.parts
    )
    return case if scale == 1 else replace(case, parts=tuple(parts))


def on_each_lane(case: Case, truck: str) -> list[Truck]:
    """A truck at the rates of each lane that has it. Without lanes, or on none of them, it is as Trucks has it."""
    lanes = (case.lane_cases[lane.name] for lane in case.lanes)
    rated = [own.trucks[own.truck_index[truck]] for own in lanes if truck in own.truck_index]
    return rated or [case.trucks[case.truck_index[truck]]]


def has_one_price(case: Case, truck: str) -> bool:
    """Returns whether a trip by this truck has one price, whatever its lane, distance and weight."""
    rated = on_each_lane(case, truck)
    return len({one.cost for one in rated}) == 1 and not (case.is_part_load(truck) or any(one.km_cost for one in rated))


def _rates_of(truck: Truck) -> dict[str, Any]:
    return {figure: getattr(truck, figure) for figure in RATE_FIGURES}


def _at_rates(lane: Lane, wanted: tuple[Truck, ...], trucks: tuple[Truck, ...]) -> Lane:
    """The lane with the rates that make `wanted` of the plant's trucks. Figures that Rates gave stay there."""
    listed, given = {truck.name: _rates_of(truck) for truck in trucks}, {rate.truck: rate for rate in lane.rates}
    rates = {}
    for truck in wanted:
        old = given.get(truck.name, Rate(truck.name))
        figures = _rates_of(truck).items()
        own = {name: new for name, new in figures if new != listed[truck.name][name] or getattr(old, name) is not None}
        rates[truck.name] = Rate(truck.name, **own)
    if not given and list(rates.values()) == [Rate(truck.name) for truck in trucks]:
        return lane
    return replace(lane, rates=tuple(rates[name] for name in dict.fromkeys([*given, *rates]) if name in rates))

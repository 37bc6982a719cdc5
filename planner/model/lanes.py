"""A plant as its lanes' cases, side by side."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace

from planner.model.case import NO_LANE, Case, Lane, Part, Source, Truck
from planner.model.geography import Distance


def split_into_lanes(case: Case) -> dict[str, Case]:
    """Use `Case.lane_cases`, which keeps the answer."""
    if not case.lanes:
        return {}
    lane_of_part = {source.part: source.lane for source in case.sources}
    parts: dict[str, list[Part]] = defaultdict(list)
    sources: dict[str, list[Source]] = defaultdict(list)
    for part in case.parts:
        parts[lane_of_part.get(part.name, NO_LANE)].append(part)
    for source in case.sources:
        sources[source.lane].append(replace(source, lane=NO_LANE))
    lanes = (*case.lanes, Lane(NO_LANE)) if NO_LANE in parts else case.lanes
    distances = _distances_by_lane(case)
    return {
        lane.name: _case_of(case, lane, parts[lane.name], sources[lane.name], distances[lane.name]) for lane in lanes
    }


def _distances_by_lane(case: Case) -> dict[str, list[Distance]]:
    """Returns the rows that each lane's trucks could drive, so that a solver is not sent the whole plant's."""
    distances: dict[str, list[Distance]] = defaultdict(list)
    for row in case.distances:
        lanes = {case.lane_of_supplier.get(end) for end in (row.origin, row.destination) if end != case.plant}
        if len(lanes) == 1 and (lane := lanes.pop()):
            distances[lane].append(row)
    return distances


def only_lanes(case: Case, names: Collection[str]) -> Case:
    """Use `Case.only`."""
    kept = [own for name, own in case.lane_cases.items() if name in names]
    parts, span = {part.name for own in kept for part in own.parts}, max((own.span for own in kept), default=case.span)
    suppliers = {"", *(supplier for own in kept for supplier in own.suppliers)}
    tariffs = tuple(band for band in case.tariffs if band.supplier in suppliers)
    # A groupage service that is left with no tariff goes too, since it would become a whole truck.
    unused = {band.truck for band in case.tariffs} - {band.truck for band in tariffs}
    return replace(
        case,
        trucks=tuple(truck for truck in case.trucks if truck.name not in unused),
        tariffs=tariffs,
        parts=tuple(_until(part, span) for part in case.parts if part.name in parts),
        sources=tuple(source for source in case.sources if source.lane in names),
        booked=tuple(trip for trip in case.booked if case.lane_of(trip) in names),
        no_pickup=tuple(entry for entry in case.no_pickup if case.lane_of_supplier[entry[0]] in names),
        waivers=tuple(waiver for waiver in case.waivers if waiver.part in parts),
        lanes=tuple(
            replace(lane, rates=tuple(rate for rate in lane.rates if rate.truck not in unused))
            for lane in case.lanes
            if lane.name in names
        ),
    )


def _case_of(case: Case, lane: Lane, parts: list[Part], sources: list[Source], distances: list[Distance]) -> Case:
    lead_time = case.lead_time if lane.lead_time is None else lane.lead_time
    calendar: dict[int, int | None] = {**dict(case.calendar), **dict(lane.calendar)}
    names = {part.name for part in parts}
    places = dict.fromkeys([*(source.supplier for source in sources), case.plant])
    return replace(
        case,
        parts=tuple(_until(part, case.days + lead_time) for part in parts),
        sources=tuple(sources),
        trucks=_trucks_on(lane, case.trucks),
        lead_time=lead_time,
        calendar=tuple((day, limit) for day, limit in sorted(calendar.items()) if limit is not None),
        booked=tuple(trip for trip in case.booked if case.lane_of(trip) == lane.name),
        no_pickup=tuple(entry for entry in case.no_pickup if case.lane_of_supplier[entry[0]] == lane.name),
        waivers=tuple(waiver for waiver in case.waivers if waiver.part in names),
        places=tuple(case.place_named[name] for name in places if name in case.place_named),
        distances=tuple(distances),
        lanes=(),
        name=", ".join(filter(None, [case.name, lane.name])),
        notes=(),
        answers=(),
        repairs=tuple(repair for repair in case.repairs if repair.lane in (None, lane.name)),
    )


def _trucks_on(lane: Lane, trucks: tuple[Truck, ...]) -> tuple[Truck, ...]:
    if not lane.rates:
        return trucks
    given = {
        rate.truck: {name: value for name, value in vars(rate).items() if name != "truck" and value is not None}
        for rate in lane.rates
    }
    return tuple(replace(truck, **given[truck.name]) for truck in trucks if truck.name in given)


def _until(part: Part, last_day: int) -> Part:
    return replace(
        part,
        demand_by_day=part.demand_by_day and part.demand_by_day[:last_day],
        in_transit=tuple(arrival for arrival in part.in_transit if arrival[0] <= last_day),
    )

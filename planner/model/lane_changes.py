"""Changes made to lanes' own cases, carried back into their plant."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import fields, replace
from typing import TypeVar

from planner.model.case import Case, Lane, Part, Rate
from planner.model.replay import on_lane

Entry = TypeVar("Entry")


def with_lane_cases(case: Case, changed: Mapping[str, Case]) -> Case:
    """The plant with these in place of some `lane_cases`. They have the same rows as those, with other figures.

    Settings are the whole plant's, so the ending is open if any lane's is, and max_pickups is the highest.
    """
    before = case.lane_cases
    lanes = (before | dict(changed)).values()
    parts = {part.name: (part, own.span) for own in changed.values() for part in own.parts}
    sources = {(source.supplier, source.part): source for own in changed.values() for source in own.sources}
    repairs = (
        on_lane(repair, name) for name, own in changed.items() for repair in own.repairs if repair not in case.repairs
    )
    return replace(
        case,
        parts=tuple(_in_plant(part, *parts[part.name], case) if part.name in parts else part for part in case.parts),
        sources=tuple(
            replace(sources.get((source.supplier, source.part), source), lane=source.lane) for source in case.sources
        ),
        lanes=tuple(
            _with_limits(lane, before[lane.name], changed.get(lane.name, before[lane.name])) for lane in case.lanes
        ),
        ending="open" if any(own.ending == "open" for own in lanes) else case.ending,
        max_pickups=None if case.max_pickups is None else max(own.max_pickups or 0 for own in lanes),
        booked=_in_order(case.booked, [trip for own in lanes for trip in own.booked]),
        no_pickup=_in_order(case.no_pickup, [entry for own in lanes for entry in own.no_pickup]),
        waivers=tuple(sorted(waiver for own in lanes for waiver in own.waivers)),
        repairs=(*case.repairs, *repairs),
    )


def _in_order(old: tuple[Entry, ...], new: list[Entry]) -> tuple[Entry, ...]:
    place = {entry: index for index, entry in enumerate(old)}
    return tuple(sorted(new, key=lambda entry: place.get(entry, len(old))))


def _in_plant(old: Part, new: Part, last_day: int, case: Case) -> Part:
    """A lane's days may end before the plant's, and the later ones stay as they were."""
    later_demand = tuple(case.arrays.demand[case.part_index[old.name], last_day:].tolist())
    return replace(
        new,
        demand_by_day=new.demand_by_day and new.demand_by_day + later_demand,
        in_transit=new.in_transit + tuple(arrival for arrival in old.in_transit if arrival[0] > last_day),
    )


def _with_limits(lane: Lane, old: Case, new: Case) -> Lane:
    """Changed trucks become rates, and changed days become the lane's own Calendar rows."""
    if changed := {truck.name: truck for truck in new.trucks if truck not in old.trucks}:
        rates = {rate.truck: rate for rate in lane.rates}
        figures = [field.name for field in fields(Rate) if field.name != "truck"]
        for was in old.trucks:
            now = changed.get(was.name, was)
            differing = {name: getattr(now, name) for name in figures if getattr(now, name) != getattr(was, name)}
            rates[now.name] = replace(rates.get(now.name, Rate(now.name)), **differing)
        lane = replace(lane, rates=tuple(rates.values()))
    was_allowed, allowed = dict(old.calendar), dict(new.calendar)
    days = {day: allowed.get(day) for day in was_allowed | allowed if allowed.get(day) != was_allowed.get(day)}
    return replace(lane, calendar=tuple(sorted((dict(lane.calendar) | days).items())))

"""What differs between two cases, in a planner's words."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from planner.model.case import NO_LANE, Case, Truck
from planner.model.dates import WEEKDAYS, date_text
from planner.model.replay import lane_name
from planner.model.text import amount, counted, listed

TRUCK_FIGURES = {
    "cost": "price of a trip",
    "stop_cost": "price of a further stop",
    "max_stops": "most stops",
    "max_weight_kg": "weight limit (kg)",
    "max_volume_m3": "volume limit (m³)",
    "max_per_day": "trips a day",
    "co2_kg": "CO₂ of a trip (kg)",
    "length_mm": "inside length (mm)",
    "width_mm": "inside width (mm)",
    "height_mm": "inside height (mm)",
    "front_axle_mm": "place of the front axle (mm)",
    "rear_axle_mm": "place of the rear axle (mm)",
    "max_front_kg": "most on the front axle (kg)",
    "max_rear_kg": "most on the rear axle (kg)",
}
ENDINGS = {"cycle": "'ship all that is made'", "open": "'ship only what is needed'"}
NAMES_SHOWN = 3


def describe_changes(before: Case, after: Case) -> list[str]:
    """Trucks and settings figure by figure, and the long sheets by their rows. Empty where the cases are equal."""
    changes = _truck_changes, _stock_changes, _lane_changes, _setting_changes
    return [change for find in changes for change in find(before, after)]


def _truck_changes(before: Case, after: Case) -> Iterator[str]:
    for truck in after.trucks:
        if truck.name in before.truck_index:
            yield from _changes_of_truck(truck.name, _by_lane(before, truck.name), _by_lane(after, truck.name))
        else:
            limits = f"{amount(truck.max_weight_kg)} kg"
            limits += "" if truck.max_volume_m3 is None else f", {amount(truck.max_volume_m3)} m³"
            yield f"{truck.name}: added ({limits}, {amount(truck.cost)} a trip)"
    yield from (f"{truck.name}: removed" for truck in before.trucks if truck.name not in after.truck_index)


def _by_lane(case: Case, truck: str) -> dict[str, Truck]:
    lanes = {lane.name: case.lane_cases[lane.name] for lane in case.lanes} or {NO_LANE: case}
    return {name: own.trucks[own.truck_index[truck]] for name, own in lanes.items() if truck in own.truck_index}


def _changes_of_truck(name: str, before: dict[str, Truck], after: dict[str, Truck]) -> Iterator[str]:
    """A figure that changes on many lanes is one change."""
    shared = [lane for lane in after if lane in before]
    for figure, words in TRUCK_FIGURES.items():
        pairs = {lane: (getattr(before[lane], figure), getattr(after[lane], figure)) for lane in shared}
        if pairs := {lane: (old, new) for lane, (old, new) in pairs.items() if old != new}:
            where = "" if len(pairs) == len(shared) else f", on {_lanes(list(pairs))}"
            yield f"{name}: {_change_of_figure(figure, words, set(pairs.values()))}{where}"


def _change_of_figure(figure: str, words: str, pairs: set[tuple[Any, Any]]) -> str:
    if figure == "max_per_day" and all(new == 0 for _, new in pairs):
        return "switched off"
    shares = {_percent_change(new / old) if old else "" for old, new in pairs} if figure == "cost" else {""}
    share = shares.pop() if len(shares) == 1 else ""
    blank = "no limit" if figure.startswith("max_") else "blank"
    olds, news = ({blank if value is None else amount(value) for value in side} for side in zip(*pairs, strict=True))
    if len(news) > 1:
        return f"{words} {share or 'changes'}"
    return f"{words}{f' from {olds.pop()}' if len(olds) == 1 else ''} to {news.pop()}{f' ({share})' * bool(share)}"


def _lanes(names: list[str]) -> str:
    return lane_name(names[0]) if len(names) == 1 else counted(len(names), "lane")


def _lane_changes(before: Case, after: Case) -> Iterator[str]:
    """The rates' figures are told with the trucks."""
    known = before.truck_index.keys() & after.truck_index.keys()
    old, new = (
        {
            lane.name: (lane.lead_time, lane.calendar, known & case.lane_cases[lane.name].truck_index.keys())
            for lane in case.lanes
        }
        for case in (before, after)
    )
    yield from _row_changes("Lanes", old, new)


def _stock_changes(before: Case, after: Case) -> Iterator[str]:
    scale = _holding_scale(before, after)
    if scale != 1:
        yield f"Holding costs: {_percent_change(scale)}"
    old_parts, new_parts = (
        {part.name: part if scale == 1 else replace(part, holding_cost=0, plant_holding_cost=0) for part in case.parts}
        for case in (before, after)
    )
    yield from _row_changes("Parts", old_parts, new_parts)
    old_sources, new_sources = (
        {f"{source.part} from {source.supplier}": source for source in case.sources} for case in (before, after)
    )
    yield from _row_changes("Suppliers", old_sources, new_sources)


def _holding_scale(before: Case, after: Case) -> float:
    """The one factor by which every holding cost changed, or 1 where there is none."""
    if list(before.part_index) != list(after.part_index):
        return 1.0
    old, new = (
        [cost for part in case.parts for cost in (part.holding_cost, part.plant_holding_cost)]
        for case in (before, after)
    )
    scale = sum(new) / sum(old) if sum(old) else 1.0
    return scale if all(math.isclose(was * scale, now) for was, now in zip(old, new, strict=True)) else 1.0


def _row_changes(sheet: str, before: Mapping[str, Any], after: Mapping[str, Any]) -> Iterator[str]:
    groups = {
        "added": [name for name in after if name not in before],
        "removed": [name for name in before if name not in after],
        "other figures for": [name for name in after if name in before and after[name] != before[name]],
    }
    for words, names in groups.items():
        if names:
            more = f" and {len(names) - NAMES_SHOWN:,} more" if len(names) > NAMES_SHOWN else ""
            yield f"{sheet}: {words} {', '.join(names[:NAMES_SHOWN])}{more}"


def _setting_changes(before: Case, after: Case) -> Iterator[str]:
    old, new = _settings(before), _settings(after)
    yield from (f"{name}: from {old[name]} to {new[name]}" for name in old if old[name] != new[name])
    if before.calendar != after.calendar:
        yield "Calendar: other closed days or limits"
    if before.no_pickup != after.no_pickup:
        suppliers = dict.fromkeys(supplier for supplier, _ in sorted(set(before.no_pickup) ^ set(after.no_pickup)))
        yield f"No pick-up: other days for {listed(suppliers, NAMES_SHOWN + 1)}"
    if before.waivers != after.waivers:
        parts = dict.fromkeys(waiver.part for waiver in sorted(set(before.waivers) ^ set(after.waivers)))
        yield f"Shortfalls that a repair accepts: other figures for {listed(parts, NAMES_SHOWN + 1)}"
    if before.booked != after.booked and len(before.booked) == len(after.booked):
        yield "Booked: other trips"


def _settings(case: Case) -> dict[str, str]:
    return {
        "Days": str(case.days),
        "Lead time": str(case.lead_time),
        "Ending": ENDINGS[case.ending],
        "Loading": f"by {case.loading}",
        "Days of cover": str(case.min_cover_days),
        "Start date": date_text(case.start_date, case.date_calendar) if case.start_date else "none",
        "Days off": ", ".join(WEEKDAYS[day] for day in case.days_off) or "none",
        "Currency": case.currency or "none",
        "Booked trips": f"{len(case.booked):,}",
    }


def _percent_change(ratio: float) -> str:
    return f"{'+' if ratio >= 1 else '−'}{amount(abs(ratio - 1) * 100)} %"

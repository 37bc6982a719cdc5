"""What differs between two cases, in a planner's words."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from planner.model.case import NO_LANE, Band, Case, Truck
from planner.model.dates import WEEKDAYS, date_text
from planner.model.replay import lane_name
from planner.model.schema import TRUCKS
from planner.model.text import amount, counted, listed

ENDINGS = {"cycle": "'ship all that is produced'", "open": "'ship only what is needed'"}
NAMES_SHOWN = 3


def describe_changes(before: Case, after: Case) -> list[str]:
    """Trucks and settings figure by figure, and the long sheets by their rows. Empty where the cases are equal."""
    changes = _truck_changes, _tariff_changes, _distance_changes, _stock_changes, _lane_changes, _setting_changes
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
    for column in (column for column in TRUCKS.written_columns if column.name not in TRUCKS.key):
        figure, label = column.name, column.label
        words = label if label[:2].isupper() else label[0].lower() + label[1:]
        pairs = {lane: (getattr(before[lane], figure), getattr(after[lane], figure)) for lane in shared}
        if pairs := {lane: (old, new) for lane, (old, new) in pairs.items() if old != new}:
            where = "" if len(pairs) == len(shared) else f", on {_lanes(list(pairs))}"
            yield f"{name}: {_change_of_figure(figure, words, set(pairs.values()))}{where}"


def _change_of_figure(figure: str, words: str, pairs: set[tuple[Any, Any]]) -> str:
    if figure == "max_per_day" and all(new == 0 for _, new in pairs):
        return "switched off"
    if figure == "round_trip":
        return f"{'' if all(new for _, new in pairs) else 'not '}paid as a {words}"
    is_price = figure in ("cost", "km_cost")
    shares = {_percent_change(new / old) if old else "" for old, new in pairs} if is_price else {""}
    share = shares.pop() if len(shares) == 1 else ""
    blank = "no limit" if figure.startswith("max_") else "blank"
    olds, news = ({blank if value is None else amount(value) for value in side} for side in zip(*pairs, strict=True))
    if len(news) > 1:
        return f"{words} {share or 'changes'}"
    return f"{words}{f' from {olds.pop()}' if len(olds) == 1 else ''} to {news.pop()}{f' ({share})' * bool(share)}"


def _tariff_changes(before: Case, after: Case) -> Iterator[str]:
    for truck in (name for name in after.truck_index if name in before.truck_index):
        tariffs = ((before.bands(truck, name), after.bands(truck, name)) for name in after.suppliers)
        if changed := [(old, new) for old, new in tariffs if _prices(old) != _prices(new)]:
            shares = {_tariff_share(old, new) for old, new in changed}
            whose = "" if len(changed) == len(after.suppliers) else f", for {counted(len(changed), 'supplier')}"
            yield f"{truck}: tariff {shares.pop() if len(shares) == 1 else 'changes'}{whose}"


def _prices(bands: Sequence[Band]) -> dict[tuple[float, str], float]:
    return {(band.from_kg, name): getattr(band, name) for band in bands for name in ("price", "per_100kg")}


def _tariff_share(before: Sequence[Band], after: Sequence[Band]) -> str:
    old, new = _prices(before), _prices(after)
    scale = _common_scale(list(old.values()), list(new.values())) if old.keys() == new.keys() else 1.0
    return "changes" if scale == 1 else _percent_change(scale)


def _distance_changes(before: Case, after: Case) -> Iterator[str]:
    yield from _row_changes("Places", before.place_named, after.place_named)
    old, new = ({f"{start} to {end}": km for start, end, km in case.distances} for case in (before, after))
    yield from _row_changes("Distances", old, new)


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
    return _common_scale(old, new)


def _common_scale(old: Sequence[float], new: Sequence[float]) -> float:
    """Returns the one factor by which every figure changed, or 1 where there is none."""
    scale = sum(new) / sum(old) if sum(old) else 1.0
    return scale if all(math.isclose(was * scale, now) for was, now in zip(old, new, strict=True)) else 1.0


def _row_changes(sheet: str, before: Mapping[str, Any], after: Mapping[str, Any]) -> Iterator[str]:
    groups = {
        "added": [name for name in after if name not in before],
        "removed": [name for name in before if name not in after],
        "changed": [name for name in after if name in before and after[name] != before[name]],
    }
    for words, names in groups.items():
        if names:
            more = f" and {len(names) - NAMES_SHOWN:,} more" if len(names) > NAMES_SHOWN else ""
            yield f"{sheet}: {words} {', '.join(names[:NAMES_SHOWN])}{more}"


def _setting_changes(before: Case, after: Case) -> Iterator[str]:
    old, new = _settings(before), _settings(after)
    yield from (f"{name}: from {old[name]} to {new[name]}" for name in old if old[name] != new[name])
    if before.calendar != after.calendar:
        yield "Calendar: closed days or limits changed"
    if before.no_pickup != after.no_pickup:
        suppliers = dict.fromkeys(supplier for supplier, _ in sorted(set(before.no_pickup) ^ set(after.no_pickup)))
        yield f"No pick-up: days changed for {listed(suppliers, NAMES_SHOWN + 1)}"
    if before.waivers != after.waivers:
        parts = dict.fromkeys(waiver.part for waiver in sorted(set(before.waivers) ^ set(after.waivers)))
        yield f"Accepted shortages: changed for {listed(parts, NAMES_SHOWN + 1)}"
    if before.booked != after.booked and len(before.booked) == len(after.booked):
        yield "Booked: trips changed"


def _settings(case: Case) -> dict[str, str]:
    return {
        "Days": str(case.days),
        "Lead time": str(case.lead_time),
        "Closing stock rule": ENDINGS[case.ending],
        "Loading": f"by {case.loading}",
        "Days of cover": str(case.min_cover_days),
        "Start date": date_text(case.start_date, case.date_calendar) if case.start_date else "none",
        "Days off": ", ".join(WEEKDAYS[day] for day in case.days_off) or "none",
        "Currency": case.currency or "none",
        "Name of the plant": case.plant,
        "Detour factor": amount(case.detour_factor),
        "Maximum pick-ups a day": "no limit" if case.max_pickups is None else str(case.max_pickups),
        "Booked trips": f"{len(case.booked):,}",
    }


def _percent_change(ratio: float) -> str:
    return f"{'+' if ratio >= 1 else '−'}{amount(abs(ratio - 1) * 100)} %"

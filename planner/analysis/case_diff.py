"""What differs between two cases, in a planner's words."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from planner.model.case import Case, Part, Truck
from planner.model.dates import WEEKDAYS, date_text
from planner.model.text import amount

TRUCK_FIGURES = {
    "cost": "price of a trip",
    "max_weight_kg": "weight limit (kg)",
    "max_volume_m3": "volume limit (m³)",
    "max_per_day": "trips a day",
    "co2_kg": "CO₂ of a trip (kg)",
}
NAMES_SHOWN = 3


def describe_changes(before: Case, after: Case) -> list[str]:
    """Trucks and settings figure by figure, and the long sheets by their rows. Empty where the cases are equal."""
    return [*_truck_changes(before, after), *_stock_changes(before, after), *_setting_changes(before, after)]


def scale_holding_costs(parts: tuple[Part, ...], scale: float) -> tuple[Part, ...]:
    if scale == 1:
        return parts
    return tuple(
        replace(part, holding_cost=part.holding_cost * scale, plant_holding_cost=part.plant_holding_cost * scale)
        for part in parts
    )


def _truck_changes(before: Case, after: Case) -> Iterator[str]:
    for truck in after.trucks:
        if truck.name in before.truck_index:
            yield from _changes_of_truck(before.trucks[before.truck_index[truck.name]], truck)
        else:
            limits = f"{amount(truck.max_weight_kg)} kg"
            limits += "" if truck.max_volume_m3 is None else f", {amount(truck.max_volume_m3)} m³"
            yield f"{truck.name}: added ({limits}, {amount(truck.cost)} a trip)"
    yield from (f"{truck.name}: removed" for truck in before.trucks if truck.name not in after.truck_index)


def _changes_of_truck(before: Truck, after: Truck) -> Iterator[str]:
    for figure, words in TRUCK_FIGURES.items():
        old, new = getattr(before, figure), getattr(after, figure)
        if old == new:
            continue
        if figure == "max_per_day" and new == 0:
            yield f"{after.name}: switched off"
        else:
            share = f" ({_percent_change(new / old)})" if figure == "cost" and old else ""
            blank = "no limit" if figure == "max_per_day" else "blank"
            old_text, new_text = (blank if value is None else amount(value) for value in (old, new))
            yield f"{after.name}: {words} from {old_text} to {new_text}{share}"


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
    if before.booked != after.booked and len(before.booked) == len(after.booked):
        yield "Booked: other trips"


def _settings(case: Case) -> dict[str, str]:
    return {
        "Days": str(case.days),
        "Lead time": str(case.lead_time),
        "Ending": case.ending,
        "Start date": date_text(case.start_date, case.date_calendar) if case.start_date else "none",
        "Days off": ", ".join(WEEKDAYS[day] for day in case.days_off) or "none",
        "Currency": case.currency or "none",
        "Booked trips": f"{len(case.booked):,}",
    }


def _percent_change(ratio: float) -> str:
    return f"{'+' if ratio >= 1 else '−'}{amount(abs(ratio - 1) * 100)} %"

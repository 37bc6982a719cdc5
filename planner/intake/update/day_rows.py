"""Lays fresh Demand, Production and In transit over a case."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from planner.intake.apply.settings import Settings
from planner.intake.apply.typed import Typed
from planner.intake.notation.dates import WrittenDate, parse_day
from planner.intake.notation.normalise import quote
from planner.intake.update.fresh_tables import FreshTables
from planner.model.arrays import Floats
from planner.model.case import Case
from planner.model.text import counted

# For each row of a case's parts or sources, its figures by day. None is a blank cell.
Listed = dict[int, dict[int, float | None]]


def lay_days_over(case: Case, fresh: FreshTables) -> Case:
    """The case already has every part and source that the update adds."""
    parts, sources, data = list(case.parts), list(case.sources), case.arrays
    if typed := fresh.typed.get("Demand"):
        for row, series in _replaced(typed, case.part_index, data.demand, fresh.settings).items():
            parts[row] = replace(parts[row], demand_by_day=series)
    if typed := fresh.typed.get("Production"):
        for row, series in _replaced(typed, case.source_index, data.production, fresh.settings).items():
            sources[row] = replace(sources[row], production_by_day=series)
    if typed := fresh.typed.get("In transit"):
        on_the_road = _listed(typed, case.part_index, case.span)
        for row, part in enumerate(parts):
            before = dict(part.in_transit)
            units = {day: before.get(day) if new is None else new for day, new in on_the_road.get(row, {}).items()}
            parts[row] = replace(part, in_transit=tuple(sorted((day, n) for day, n in units.items() if n)))
    return replace(case, parts=tuple(parts), sources=tuple(sources))


def _replaced(typed: Typed, index: Mapping[Any, int], old: Floats, settings: Settings) -> dict[int, tuple[float, ...]]:
    """From the file's first day to its last, a listed line has the file's figures, and 0 on a day with no row."""
    last_day = old.shape[1]
    days = [day for day in (*typed.columns["day"], _first_heading(typed, settings)) if day is not None]
    covered = range(max(1, min(days, default=1)), min(last_day, max(days, default=0)) + 1)
    series = {}
    for row, figures in _listed(typed, index, last_day).items() if days else ():
        merged = old[row].tolist()
        for day in covered:
            if (units := figures.get(day, 0.0)) is not None:
                merged[day - 1] = units
        if merged != old[row].tolist():
            series[row] = tuple(merged)
    return series


def _first_heading(typed: Typed, settings: Settings) -> int | None:
    """With one column a day, the first column counts even if it is blank throughout."""
    day = parse_day(next(iter(typed.table.day_headings), None), settings.start_date)
    if isinstance(day, WrittenDate):
        return (day.date(settings.order) - settings.start_date).days + 1 if settings.start_date else None
    return day if day is not None and day + 1 in typed.columns["day"] else None


def _listed(typed: Typed, index: Mapping[Any, int], last_day: int) -> Listed:
    table, listed, outside, unknown = typed.table, Listed(), list[int](), set[Any]()
    for place, record in enumerate(typed.records()):
        key = (record["supplier"], record["part"]) if "supplier" in record else record["part"]
        if key not in index:
            if key not in unknown:
                message = f"the case has no {quote(record['part'])} from {quote(record.get('supplier'))}."
                table.flag("supplier", place, f"{message} Correct it, or add its row to Suppliers.")
            unknown.add(key)
            continue
        figures, day, units = listed.setdefault(index[key], {}), record["day"], record["quantity"]
        if day is not None and 1 <= day <= last_day:
            figures[day] = figures.get(day) if units is None else (figures.get(day) or 0.0) + units
        elif units:
            outside.append(place)
    if outside:
        message = f"left out {counted(len(outside), 'row')} outside days 1 to {last_day}, which the plan covers."
        table.note(f"{message} Raise days on Settings to include later ones.", table.cell("day", outside[0]))
    return listed

"""A plan given as a file of its own: a Loads sheet, or the JSON that a solve prints."""

from __future__ import annotations

import contextlib
import datetime as dt
import json
import os
from dataclasses import replace
from typing import Any, NamedTuple

from planner.intake.apply.figures import LARGEST_FIGURE
from planner.intake.apply.settings import Settings
from planner.intake.assemble.loads_sheet import read_loads
from planner.intake.decide.diagnostics import Diagnostics, Refusal
from planner.intake.notation.dates import WrittenDate, parse_day
from planner.intake.notation.normalise import cell_text, quote
from planner.intake.stacks_sheet import with_stacks
from planner.intake.uploads import FileTables, Upload, load_files
from planner.model.case import Case
from planner.model.later_start import counted_from
from planner.model.limits import MAX_TRIPS
from planner.model.plan import Layer, LoadLine, Plan, Stack, Trip
from planner.model.problems import InputError, Problem
from planner.model.result import JSON_FORMAT
from planner.model.schema import LOADS, SETTINGS, STACKS


class DatedPlan(NamedTuple):
    """A plan, with the date of its day 1 and the lowest number that a new trip of its case could have."""

    trips: Plan
    start_date: dt.date | None
    first_trip: int


def read_plan(path: str | os.PathLike[str], case: Case) -> Plan:
    """Returns the trips of `read_dated_plan`."""
    return read_dated_plan(path, case).trips


def read_dated_plan(path: str | os.PathLike[str], case: Case) -> DatedPlan:
    """Returns the plan in a file. One that does not state its own start has the case's.

    Raises InputError if the file cannot be read. Unknown names and broken rules are left for the replay.
    """
    (upload,) = load_files([path])
    diagnostics = Diagnostics()
    is_json = upload.name.lower().endswith(".json") or upload.data.lstrip()[:1] == b"{"
    try:
        plan = _from_json(upload, diagnostics) if is_json else _from_sheet(upload, case, diagnostics)
    except Refusal as refusal:
        raise InputError([refusal.problem]) from None
    if diagnostics.problems:
        raise InputError(diagnostics.all_problems())
    return DatedPlan(plan.trips, plan.start_date or case.start_date, max(plan.first_trip, case.first_trip))


def _from_sheet(upload: Upload, case: Case, diagnostics: Diagnostics) -> DatedPlan:
    source = FileTables([upload], diagnostics, only=LOADS)
    if not source.has(LOADS) and not diagnostics.problems:
        columns = ", ".join(LOADS.column_names)
        raise Refusal(f"{upload.name} has no Loads sheet. Add one with the columns {columns}.", LOADS.name)
    table, settings = source.table(LOADS, diagnostics), _own_settings(upload)
    start = settings.start_date or case.start_date
    trips = read_loads(table, replace(case, start_date=start))
    if case.by_floor and not diagnostics.problems:
        trips = with_stacks(trips, FileTables([upload], Diagnostics(), only=STACKS), case, diagnostics)
    first_day = min((trip.day for trip in trips), default=1)
    if start and first_day < 1 and all(isinstance(parse_day(day, start), WrittenDate) for day in table.written_days):
        trips, start = counted_from(trips, first_day), start + dt.timedelta(first_day - 1)
    return DatedPlan(trips, start, settings.first_trip)


def _own_settings(upload: Upload) -> Settings:
    """Returns the Settings beside a Loads sheet, as an export has them. What cannot be read takes its default."""
    ignored = Diagnostics()
    settings = Settings(FileTables([upload], ignored, only=SETTINGS).table(SETTINGS, ignored))
    settings.read_plain()
    settings.read_dates([])
    return settings


def _from_json(upload: Upload, diagnostics: Diagnostics) -> DatedPlan:
    remedy = "Use what 'solve --json' prints, or a workbook with a Loads sheet."
    try:
        document = json.loads(upload.data)
    except (ValueError, RecursionError) as error:
        raise Refusal(f"{upload.name} is not valid JSON ({error}). {remedy}") from None
    result = document if isinstance(document, dict) else {"trips": document}
    if result.get("format", JSON_FORMAT) != JSON_FORMAT:
        message = f"{upload.name} has format {quote(result['format'])}, and this version reads format {JSON_FORMAT}."
        raise Refusal(f"{message} Update Inbound Planner.")
    if not isinstance(result.get("trips"), list):
        raise Refusal(f"{upload.name} has no list of trips. {remedy}")
    if len(result["trips"]) > MAX_TRIPS:
        raise Refusal(f"{upload.name} has more than the limit of {MAX_TRIPS:,} trips in a plan. Plan fewer days.")
    trips = []
    for number, trip in enumerate(result["trips"], 1):
        try:
            trips.append(_trip(trip))
        except ValueError as error:
            if diagnostics.has_room(upload.name, "trips"):
                diagnostics.problems.append(Problem(f"{upload.name}, trip {number}: {error} {remedy}"))
    start, first_trip = None, result.get("first_trip")
    with contextlib.suppress(TypeError, ValueError):
        start = dt.date.fromisoformat(result.get("start_date", ""))
    return DatedPlan(tuple(trips), start, first_trip if isinstance(first_trip, int) else 1)


def _trip(trip: Any) -> Trip:
    day = _whole(trip, "day")
    lines = _field(trip, "load", list, "a list")
    load = tuple(LoadLine(_name(line, "supplier"), _name(line, "part"), _number(line, "quantity")) for line in lines)
    label = None if trip.get("trip") is None else _name(trip, "trip")
    route = tuple(_name({"route": stop}, "route") for stop in _optional_list(trip, "route"))
    stacks = tuple(map(_stack, _optional_list(trip, "stacks")))
    return Trip(day, _name(trip, "truck"), load, label, route, stacks)


def _stack(stack: Any) -> Stack:
    x, y = _number(stack, "x_mm"), _number(stack, "y_mm")
    turned = stack.get("turned") or False
    if not isinstance(turned, bool):
        raise ValueError(f"turned is {quote(json.dumps(turned))}, which is not true or false.")
    layers = (Layer(_name(layer, "part"), _whole(layer, "count")) for layer in _field(stack, "packs", list, "a list"))
    return Stack(x, y, turned, _name(stack, "supplier"), tuple(layers))


def _optional_list(record: dict[str, Any], key: str) -> list[Any]:
    return [] if record.get(key) is None else list(_field(record, key, list, "a list"))


def _whole(record: Any, key: str) -> int:
    number = _number(record, key)
    if number != int(number):
        raise ValueError(f"{key} is {number}, which is not a whole number.")
    return int(number)


def _name(record: Any, key: str) -> str:
    return cell_text(_field(record, key, str | int, "a name"))


def _number(record: Any, key: str) -> float:
    number: float = _field(record, key, int | float, "a number")
    if not abs(number) < LARGEST_FIGURE:
        raise ValueError(f"{key} is not a figure that can be planned with.")
    return number


def _field(record: Any, key: str, kind: Any, expected: str) -> Any:
    if not isinstance(record, dict) or key not in record:
        raise ValueError(f"{key} is missing.")
    if not isinstance(record[key], kind) or isinstance(record[key], bool):
        raise ValueError(f"{key} is {quote(json.dumps(record[key]))}, which is not {expected}.")
    return record[key]

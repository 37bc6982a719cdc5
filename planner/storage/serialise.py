"""A result with its case as compressed JSON: the body of a saved plan.

The keys are the names of the data classes' fields. Renaming one changes the store's format, which a test of a kept
file then shows.
"""

from __future__ import annotations

import datetime as dt
import json
import zlib
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from planner.model.case import Case, Part, Source, Truck
from planner.model.plan import LoadLine, Plan, Trip
from planner.model.problems import Problem
from planner.model.result import Result, judge


def encode(result: Result) -> bytes:
    return zlib.compress(json.dumps(result, default=_plain, separators=(",", ":")).encode())


def decode(body: bytes) -> Result:
    """The plan is replayed, so its figures are never taken on trust. Raises ValueError for a damaged body."""
    try:
        saved = json.loads(zlib.decompress(body))
        case, notes = _case(saved["case"]), _problems(saved["notes"])
        method, seconds, bound = saved["method"], saved["seconds"], saved["bound"]
        if saved["cost"] is None:
            problems = _problems(saved["problems"])
            return Result(saved["status"], case, method, seconds, bound=bound, problems=problems, notes=notes)
        return judge(case, _trips(saved["trips"]), bound=bound, method=method, seconds=seconds, notes=notes)
    except (zlib.error, LookupError, TypeError, AttributeError) as error:
        raise ValueError("not a saved plan") from error


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in fields(value)}
    if isinstance(value, dt.date):
        return value.isoformat()
    if isinstance(value, np.generic):
        return value.item()
    raise TypeError(f"{type(value).__name__} has no place in a saved plan")


def _case(saved: dict[str, Any]) -> Case:
    rebuilt = {
        "parts": tuple(Part(**_frozen(part)) for part in saved["parts"]),
        "sources": tuple(Source(**_frozen(source)) for source in saved["sources"]),
        "trucks": tuple(Truck(**truck) for truck in saved["trucks"]),
        "start_date": saved["start_date"] and dt.date.fromisoformat(saved["start_date"]),
        "days_off": _frozen(saved["days_off"]),
        "calendar": _frozen(saved["calendar"]),
        "booked": _trips(saved["booked"]),
        "notes": _problems(saved["notes"]),
        "repairs": _problems(saved.get("repairs", [])),
    }
    return Case(**_frozen({key: saved[key] for key in saved.keys() - rebuilt.keys()}) | rebuilt)


def _trips(saved: list[dict[str, Any]]) -> Plan:
    return tuple(
        Trip(trip["day"], trip["truck"], tuple(LoadLine(*line) for line in trip["load"]), trip["label"])
        for trip in saved
    )


def _problems(saved: list[dict[str, Any]]) -> tuple[Problem, ...]:
    return tuple(Problem(**problem) for problem in saved)


def _frozen(value: Any) -> Any:
    """JSON gives lists where a case has tuples."""
    if isinstance(value, dict):
        return {key: _frozen(item) for key, item in value.items()}
    return tuple(map(_frozen, value)) if isinstance(value, list) else value

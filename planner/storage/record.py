"""The body of a saved plan: a result with its case, compressed.

The keys are the names of the data classes' fields, so a new field with a default is saved with no change here, and is
filled in for older records. Renaming one changes the format, which the tests of the kept files then show.
"""

from __future__ import annotations

import copy
import json
import zlib
from dataclasses import replace
from typing import Any

import msgspec
import numpy as np

from planner.model.case import Case
from planner.model.plan import Plan, Trip
from planner.model.result import Result, judge


def encode(result: Result) -> bytes:
    """MessagePack, since JSON has no infinity. Raises ValueError for a result that would not open again."""
    lanes = tuple((name, replace(own, case=None)) for name, own in result.lanes)  # the plant's case holds theirs
    case = result.case and replace(result.case, booked=tuple(map(_without_implied_route, result.case.booked)))
    packed = msgspec.msgpack.encode(replace(result, case=case, lanes=lanes), enc_hook=_plain_number)
    _unpack(packed)
    return zlib.compress(packed)


def decode(body: bytes) -> Result:
    """Reads every format. Plans are replayed, so their figures are never taken on trust. ValueError means damage."""
    try:
        saved = _unpack(zlib.decompress(body))
        if saved.case is None:
            raise ValueError("no case")
        return _replayed(saved, replace(saved.case, booked=_with_whole_quantities(saved.case.booked)))
    except (zlib.error, LookupError, TypeError) as error:
        raise ValueError("not a saved plan") from error


def _unpack(packed: bytes) -> Result:
    try:
        if packed.startswith(b"{"):  # format 1: Python's own JSON, which may hold `Infinity`
            return msgspec.convert(json.loads(packed), Result, strict=False)
        return msgspec.msgpack.decode(packed, type=Result, strict=False)
    except msgspec.MsgspecError as error:
        raise ValueError(str(error)) from error


def _without_implied_route(trip: Trip) -> Trip:
    """Returns the trip as it is stored. An order of stops that nobody chose must not open as a chosen one."""
    if not trip.has_route:
        object.__setattr__(trip := copy.copy(trip), "route", ())
    return trip


def _plain_number(value: Any) -> Any:
    if isinstance(value, np.generic):
        return value.item()
    raise ValueError(f"{type(value).__name__} has no place in a saved plan")


def _replayed(saved: Result, case: Case) -> Result:
    lanes = tuple((name, _replayed(own, case.lane_cases[name])) for name, own in saved.lanes)
    result = replace(saved, case=case, trips=_with_whole_quantities(saved.trips), lanes=lanes)
    if not result.has_plan:
        return result
    judged = judge(case, result.trips, bound=result.bound, notes=result.notes)
    figures = "status", "cost", "transport_cost", "holding_cost", "bound", "problems", "notes"
    result = replace(result, **{name: getattr(judged, name) for name in figures})
    vars(result)["replayed"] = judged.replayed  # spares a large plan a second replay
    return result


def _with_whole_quantities(trips: Plan) -> Plan:
    """msgspec reads 12 into a float field as 12.0, which the JSON result would then show."""

    def whole(trip: Trip) -> Trip:
        lines = (line._replace(quantity=int(line.quantity)) if line.quantity % 1 == 0 else line for line in trip.load)
        return replace(trip, load=tuple(lines))

    return tuple(map(whole, trips))

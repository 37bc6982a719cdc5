"""What commands read: a case with its updates, and an earlier plan on that case's days."""

from __future__ import annotations

import contextlib
import datetime as dt
import json
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from planner.intake import load_answers, read_case, read_plan
from planner.intake.update import update_from_files
from planner.intake.uploads import load_files
from planner.model.case import Case
from planner.model.later_start import trips_from
from planner.model.plan import Plan, next_number, numbered
from planner.model.problems import InputError


class EarlierPlan(NamedTuple):
    """`trips` have labels, and leave out those that have left. No number below `next_trip` is free."""

    trips: Plan
    next_trip: int


def updated(case: Case, updates: Sequence[Path], answers: Path | None) -> Case:
    """With these files laid over it, and with the notes of both readings. Raises InputError."""
    if not updates:
        return case
    fresh = update_from_files(case, updates, load_answers(answers) if answers else None)
    return replace(fresh, notes=(*case.notes, *fresh.notes))


def read_earlier_plan(path: Path, made_for: Case, case: Case) -> EarlierPlan:
    """A file that does not tell its own first day is taken to be a plan of `made_for`. Raises InputError."""
    start_date, first_trip = made_for.start_date, made_for.first_trip
    try:
        stated = json.loads(load_files([path])[0].data)
    except (ValueError, RecursionError):  # a sheet, or something that `read_plan` puts into words
        stated = None
    if stated is None:
        with contextlib.suppress(InputError):  # only an export holds its case
            made_for = read_case(path)
            start_date, first_trip = made_for.start_date or start_date, max(made_for.first_trip, first_trip)
    elif isinstance(stated, dict):
        with contextlib.suppress(TypeError, ValueError):
            start_date = dt.date.fromisoformat(stated.get("start_date", ""))
        if isinstance(number := stated.get("first_trip"), int):
            first_trip = max(first_trip, number)
    trips = numbered(read_plan(path, made_for), first_trip)
    later = (case.start_date - start_date).days if case.start_date and start_date else 0
    return EarlierPlan(
        trips_from(trips, later + 1) if later else trips, next_number(trips, max(first_trip, case.first_trip))
    )

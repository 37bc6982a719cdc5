"""What commands read: a case with its updates, and an earlier plan on that case's days."""

from __future__ import annotations

import datetime as dt
from argparse import Namespace
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import planner
from planner.intake import load_answers
from planner.intake.plan_reader import DatedPlan, read_dated_plan
from planner.intake.update import UpdateOptions, update_case
from planner.intake.uploads import load_files
from planner.model.case import Case
from planner.model.later_start import counted_from, departures_in_words, starting_on, trips_from
from planner.model.plan import Plan, next_number, numbered
from planner.model.problems import InputError, Problem

_STRICT = "With --strict, delete what is not read, or confirm the layout in the dashboard and use --answers."


class Inputs(NamedTuple):
    """`trips` are the plan's, with labels and without those that have left. No number below `next_trip` is free."""

    case: Case
    trips: Plan | None
    next_trip: int


def read_files(options: Namespace) -> Case:
    """Returns the case in the command's files, without updates. Raises InputError."""
    case = planner.read_case(*options.files, answers=options.answers)
    _check_all_read(options, case.notes)
    return case


def _check_all_read(options: Namespace, notes: Iterable[Problem]) -> None:
    if options.strict and (unread := [note for note in notes if note.unread]):
        raise InputError(replace(note, message=f"{note.message} {_STRICT}", level=None) for note in unread)


def read_inputs(options: Namespace, plan_file: Path | None) -> Inputs:
    """Returns the case with its updates and the notes of all readings, and the plan on its days. Raises InputError."""
    case = read_files(options)
    plan = read_dated_plan(plan_file, case) if plan_file else DatedPlan((), case.start_date, case.first_trip)
    trips = numbered(plan.trips, plan.first_trip)
    day = _day_of(case.start_date, plan)
    if day > 1:
        case = _with_goods_on_the_road(case, counted_from(trips, day))
    if options.update:
        case = _updated(case, options, trips_from(trips, day))
    day = _day_of(case.start_date, plan)
    rest = trips if day == 1 else trips_from(trips, day)
    return Inputs(case, rest if plan_file else None, next_number(trips, max(plan.first_trip, case.first_trip)))


def _day_of(date: dt.date | None, plan: DatedPlan) -> int:
    """Returns the plan's number for this date, or 1 where either has no dates."""
    return (date - plan.start_date).days + 1 if date and plan.start_date else 1


def _with_goods_on_the_road(case: Case, trips: Plan) -> Case:
    """Returns the case with the trips that left before it as In transit, unless it has such rows of its own."""
    is_added = not any(part.in_transit for part in case.parts)
    departures = departures_in_words(case, 1, trips, is_added=is_added)
    message = f"The plan starts earlier than the case. {departures}".strip()
    notes = (*case.notes, Problem(message, level=None if is_added else "warning"))
    return replace(starting_on(case, 1, plan=trips) if is_added else case, notes=notes)


def _updated(case: Case, options: Namespace, plan: Plan) -> Case:
    meanings = dict.fromkeys(("Demand", "Production"), options.update_as) if options.update_as else {}
    choices = UpdateOptions(meanings=meanings, skip_backlog=options.skip_backlog)
    answers = load_answers(options.answers) if options.answers else None
    updated = update_case(case, load_files(options.update), answers, choices, plan=plan)
    if updated.case is None:
        raise InputError(updated.problems)
    _check_all_read(options, updated.notes)
    return replace(updated.case, notes=(*case.notes, *updated.notes))

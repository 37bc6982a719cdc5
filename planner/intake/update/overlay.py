"""A case and files of fresh figures, to the case as it stands with them."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from planner.intake.case_reader import read_tables
from planner.intake.case_to_tables import case_rows, text_frames
from planner.intake.decide.diagnostics import Diagnostics, Refusal
from planner.intake.decide.questions import Question, kept_answers
from planner.intake.notation.units import parse_unit
from planner.intake.update.changes import Change, changes_between
from planner.intake.update.day_rows import lay_days_over
from planner.intake.update.fresh_tables import FreshTables
from planner.intake.update.keyed_rows import lay_rows_over
from planner.intake.uploads import FileTables, Upload, load_files
from planner.model.case import Case
from planner.model.dates import date_text, day_name
from planner.model.later_start import starting_on
from planner.model.problems import InputError, Problem
from planner.model.schema import CASE_SHEETS, LOADS
from planner.model.text import counted, listed

# The case on the morning of a day, with that morning's stocks. None where they cannot be told.
Roll = Callable[[int], Case | None]
_OWN_CELL = re.compile(r", cell [A-Z]+\d+(?=:)")


@dataclass(frozen=True)
class Updated:
    """There is a case exactly when there are no problems."""

    case: Case | None
    problems: tuple[Problem, ...] = ()
    notes: tuple[Problem, ...] = ()
    questions: tuple[Question, ...] = ()
    changes: tuple[Change, ...] = ()
    days_dropped: int = 0


def update_from_files(
    case: Case, paths: Iterable[str | os.PathLike[str]], choices: Mapping[str, str] | None = None
) -> Case:
    """The case with these files laid over it, and with their notes. Raises InputError with every problem found."""
    updated = update_case(case, load_files(paths), choices)
    if updated.case is None:
        raise InputError(updated.problems)
    return updated.case


def update_case(
    case: Case,
    uploads: Sequence[Upload],
    choices: Mapping[str, str] | None = None,
    *,
    day: int = 1,
    roll: Roll | None = None,
) -> Updated:
    """Lays the files over the case. Of two with the same sheet, the later has the last word.

    They are the figures of the morning of `day`, unless they set start_date. The days before it are dropped, by `roll`
    where that is given. The case's own answers count as `choices`.
    """
    diagnostics = Diagnostics({**{key: answer for key, _, answer in case.answers}, **(choices or {})})
    laid, changes, dropped = case.strict, list[Change](), 0
    try:
        for batch in _batches(uploads, diagnostics.choices):
            overlay = _Overlay(laid, batch, diagnostics, 1 if dropped else day)
            if (after := overlay.case(None if changes or dropped else roll)) is None:
                break
            laid, changes, dropped = after, changes + overlay.changes, dropped + overlay.past
    except Refusal as refusal:
        diagnostics.problems.insert(0, refusal.problem)
    questions = tuple(sorted(diagnostics.questions, key=lambda question: not question.required))
    if diagnostics.problems:
        return Updated(None, diagnostics.all_problems(), tuple(dict.fromkeys(diagnostics.notes)), questions)
    sheets = listed(dict.fromkeys(change.sheet for change in changes))
    said = (
        f"The update changed {counted(len(changes), 'figure')}, in {sheets}."
        if changes
        else "The update changed no figure."
    )
    notes = tuple(dict.fromkeys([Problem(said), *diagnostics.notes]))
    answers = {entry[0]: entry for entry in (*case.answers, *kept_answers(diagnostics.answered.values()))}
    laid = replace(laid, name=case.name, notes=notes, repairs=case.strict.repairs, answers=tuple(answers.values()))
    return Updated(laid, (), notes, questions, tuple(changes), dropped)


def _batches(uploads: Sequence[Upload], choices: Mapping[str, str]) -> Iterator[list[Upload]]:
    """Files are read together, so that a new start date holds for all, until one repeats another's sheet."""
    batch: list[Upload] = []
    held: set[str] = set()
    for upload in uploads:
        source = FileTables([upload], Diagnostics(choices), partial=True) if len(uploads) > 1 else None
        sheets = {sheet.name for sheet in CASE_SHEETS if source and source.has(sheet)}
        if held & sheets:
            yield batch
            batch, held = [], set()
        batch, held = [*batch, upload], held | sheets
    yield batch


class _Overlay:
    def __init__(self, case: Case, uploads: list[Upload], diagnostics: Diagnostics, day: int) -> None:
        self.before, self.diagnostics = case, diagnostics
        source = FileTables(uploads, diagnostics, partial=True)
        if not diagnostics.problems and not any(map(source.has, CASE_SHEETS)):
            message = f"Nothing in {listed(upload.name for upload in uploads)} could be laid over the case."
            remedy = (
                "Name the sheet after one of the case's, or head its columns as there, such as part and plant_stock."
            )
            diagnostics.problems.append(Problem(f"{message} {remedy}"))
        if source.has(LOADS):
            diagnostics.notes.append(Problem("The update's Loads sheet was ignored: an update holds no plan.", "Loads"))
        self.fresh = FreshTables(source, case, diagnostics, day)
        start = self.fresh.settings.start_date
        self.past = max(0, (start - case.start_date).days) if start and case.start_date else day - 1
        self.changes: list[Change] = []

    def case(self, roll: Roll | None) -> Case | None:
        """The updated case, or None after reporting every problem."""
        fresh, settings = self.fresh, self.fresh.settings
        days = settings.days = settings.days if "days" in fresh.given else self.before.days - self.past
        if days is not None and days < 1:
            message = f"the new start lies after the plan's last day, {day_name(self.before, self.before.days)}."
            settings.table.problem(f"{message} Add the setting days, to say how many to plan from there.")
        fresh.read_rows()
        self._check_currency()
        if days is None or days < 1:
            return None
        base = self._from_new_start(days, roll)
        rows = case_rows(base)
        values = settings.table.values("value")
        given = {name: values[settings.rows[name]] for name in fresh.given}
        if settings.start_date and "start_date" in given:  # in a form with one reading, and in the case's calendar
            calendar = base.date_calendar if base.start_date else settings.date_calendar
            given["start_date"] = date_text(settings.start_date, calendar)
        rows["Settings"] = list((dict(rows["Settings"]) | given | {"days": days}).items())
        lay_rows_over(rows, fresh)
        if self.diagnostics.problems:
            return None
        reading = read_tables(text_frames(rows))
        self.diagnostics.problems += map(_of_the_case, reading.problems)
        self.diagnostics.notes += [_of_the_case(note) for note in reading.notes if note not in self.before.notes]
        if reading.case is None:
            return None
        after = lay_days_over(replace(reading.case, first_trip=max(base.first_trip, reading.case.first_trip)), fresh)
        self.changes = changes_between(base, after)
        if days != self.before.days - self.past:
            self.changes.append(
                Change("Settings", "days", "value", str(max(0, self.before.days - self.past)), str(days))
            )
        return None if self.diagnostics.problems else after

    def _from_new_start(self, days: int, roll: Roll | None) -> Case:
        case, past, notes = self.before, self.past, self.diagnostics.notes
        if late := [trip.label or "one with no label" for trip in case.booked if trip.day > past + days]:
            message = f"days is {days}, and these booked trips leave later: {listed(late)}."
            self.fresh.settings.table.problem(f"{message} Raise days, or cancel the bookings first.")
        if days > case.days - past and any(part.demand_by_day for part in case.parts):
            first = max(1, case.span - past + 1)
            notes.append(
                Problem(f"From day {first} on, Demand and Production by day are 0 unless the update has them.")
            )
        if (start := self.fresh.settings.start_date) and case.start_date and start < case.start_date:
            message = "start_date is earlier than the case's, so its figures by day and its bookings move earlier too."
            self.fresh.settings.table.note(message)
        if past and roll and (rolled := roll(past + 1)):
            notes += rolled.notes
            return starting_on(rolled.strict, 1, days)
        if past:
            left = sum(trip.day <= past for trip in case.booked)
            message = f"The case starts on its {day_name(case, past + 1)}. Booked trips that have left: {left:,}."
            notes.append(Problem(f"{message} Any opening stock that the update does not give is the earlier one."))
        return starting_on(case, past + 1, days)

    def _check_currency(self) -> None:
        own = parse_unit(self.fresh.settings.currency)
        for currency, place in self.fresh.currencies.items():
            if own and own.currency not in ("", currency):
                message = f"The update gives {currency} under {place}, and the case is in {own.currency}."
                self.diagnostics.problems.append(Problem(f"{message} Give all costs in one currency."))


def _of_the_case(remark: Problem) -> Problem:
    """What is said of the case with the update in it names no cell, since no file has it."""
    return replace(remark, message=f"After the update: {_OWN_CELL.sub('', remark.message, 1)}", cell=None)

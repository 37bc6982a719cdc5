"""Lays files of fresh figures over a case, and says what that changed and what it had to assume."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from planner.intake.apply.typed import Typed
from planner.intake.assemble.outside_days import backlog_rows, later_rows, past_rows
from planner.intake.case_reader import read_tables
from planner.intake.case_to_tables import Row, case_rows, text_frames
from planner.intake.decide.accounts import SheetUse
from planner.intake.decide.diagnostics import Diagnostics, Refusal
from planner.intake.decide.questions import Question, kept_answers
from planner.intake.notation.normalise import quote
from planner.intake.update.changes import Change, changes_between
from planner.intake.update.day_rows import Doubt, Schedule, with_deliveries
from planner.intake.update.day_sheets import DAY_SHEETS, DEMAND_DAYS
from planner.intake.update.fresh_tables import FreshTables
from planner.intake.update.horizon import Gaps, days_with_demand
from planner.intake.update.keyed_rows import key_text, lay_rows_over
from planner.intake.update.left_out import settle_gaps, settle_lines_left_out, settle_stocks_left_out
from planner.intake.update.options import Meaning, Offer, Offers, UpdateOptions, warning
from planner.intake.update.stock_lists import STOCK_SHEETS, add_up_warehouses, keys_with_stock
from planner.intake.uploads import FileTables, Upload
from planner.model.case import Case
from planner.model.dates import date_text, day_name
from planner.model.later_start import departures_in_words, starting_on, trips_from
from planner.model.limits import MAX_DAYS
from planner.model.plan import Plan
from planner.model.problems import Problem
from planner.model.schema import CASE_SHEETS, SHEETS
from planner.model.text import counted, listed

# Returns the case on the morning of a day, with the stocks that its plan expects, or None if they cannot be told.
# The second argument says whether the case is to keep its length.
Roll = Callable[[int, bool], Case | None]
_OWN_CELL = re.compile(r", cell [A-Z]+(\d+)(?=:)")


@dataclass(frozen=True)
class Updated:
    """There is a case unless there are problems or a `doubt`. The warning of each offer is among the notes."""

    case: Case | None
    problems: tuple[Problem, ...] = ()
    notes: tuple[Problem, ...] = ()
    questions: tuple[Question, ...] = ()
    changes: tuple[Change, ...] = ()
    days_dropped: int = 0
    offers: tuple[Offer, ...] = ()
    doubt: Doubt | None = None
    sheets: tuple[SheetUse, ...] = ()


def update_case(
    case: Case,
    uploads: Sequence[Upload],
    choices: Mapping[str, str] | None = None,
    options: UpdateOptions | None = None,
    *,
    plan: Plan = (),
    roll: Roll | None = None,
) -> Updated:
    """Returns the case with the files laid over it. Of two files with the same sheet, the later one counts.

    With a later start, the bookings and the trips of `plan` that have left become In transit, and `roll` gives the
    stocks. The case's own answers count as `choices`.
    """
    diagnostics = Diagnostics({**{key: answer for key, _, answer in case.answers}, **(choices or {})})
    update = _Update(case.strict, diagnostics, options or UpdateOptions(), plan, roll)
    try:
        if all(map(update.lay_over, _batches(uploads, diagnostics.choices))):
            update.finish()
    except Refusal as refusal:
        diagnostics.problems.insert(0, refusal.problem)
    questions = tuple(sorted(diagnostics.questions, key=lambda question: not question.required))
    notes = diagnostics.all_notes()
    if diagnostics.problems:
        return Updated(None, diagnostics.all_problems(), notes, questions)
    if update.doubt:
        return Updated(None, (), notes, questions, doubt=update.doubt)
    changes = tuple(update.changes)
    sheets = listed(dict.fromkeys(change.sheet for change in changes))
    summary = f"{counted(len(changes), 'figure')}, in {sheets}" if changes else "no figure"
    notes = (Problem(f"The update changed {summary}."), *notes)
    answers = {entry[0]: entry for entry in (*case.answers, *kept_answers(diagnostics.answered.values()))}
    laid = replace(
        update.case, name=case.name, notes=notes, repairs=case.strict.repairs, answers=tuple(answers.values())
    )
    return Updated(
        laid, (), notes, questions, changes, update.past, tuple(update.offers.made), sheets=tuple(diagnostics.sheets)
    )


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


class _Update:
    """One update in progress. `case` and `plan` start `past` days after the original case."""

    def __init__(
        self, case: Case, diagnostics: Diagnostics, options: UpdateOptions, plan: Plan, roll: Roll | None
    ) -> None:
        self.diagnostics, self.options, self.roll = diagnostics, options, roll
        self.case, self.plan, self.past = case, plan, 0
        self.wanted_days = options.days
        self.is_rolled = False
        self.gaps = {sheet: Gaps(sheet, case) for sheet in DAY_SHEETS}
        self.given: dict[str, set[Any]] = {}  # by sheet: the keys in its stock lists or complete schedules
        self.changes: list[Change] = []
        self.offers = Offers(options, diagnostics.notes)
        self.doubt: Doubt | None = None

    def lay_over(self, uploads: list[Upload]) -> bool:
        """Lays files over the case, each with other sheets. Returns False after a problem or a doubt."""
        before, day = self.case, 1 if self.past else self.options.day
        fresh = FreshTables(uploads, before, self.diagnostics, day)
        start = fresh.settings.start_date
        past = max(0, (start - before.start_date).days) if start and before.start_date else day - 1
        days = self._read_and_count_days(fresh, past)
        if days is None:
            return False
        base = self._from_new_start(fresh, past, days)
        after = self._with_rows(base, fresh)
        if after is None:
            return False
        for sheet in DAY_SHEETS:
            after = self.gaps[sheet].extend(before, past, after)
            if typed := fresh.typed.get(sheet.name):
                after = self._with_schedule(after, Schedule(sheet, typed, after, fresh.settings), typed)
        if typed := fresh.typed.get("In transit"):
            after = with_deliveries(after, typed)
        if past and before.start_date:
            self.changes.append(Change("Settings", "start_date", "value", *map(_start_text, (before, after))))
        if days != before.days:
            self.changes.append(Change("Settings", "days", "value", str(before.days), str(days)))
        if days < before.days and not (self.wanted_days or "days" in fresh.given):
            message = f"The plan now covers {counted(days, 'day')} instead of {before.days}, and ends on the same day."
            self.diagnostics.notes.append(Problem(f"{message} To plan further ahead, add the setting days."))
        self.changes += changes_between(base, after)
        self.case, self.plan, self.past = after, trips_from(self.plan, past + 1), self.past + past
        return not (self.diagnostics.problems or self.doubt)

    def _read_and_count_days(self, fresh: FreshTables, past: int) -> int | None:
        """Reads the rows, and returns the number of days to plan. None after a problem with that number."""
        settings, case = fresh.settings, self.case
        if "days" in fresh.given:
            self.wanted_days = None
        else:
            settings.days = self.wanted_days or case.days - past
        if settings.days is not None and settings.days < 1:
            message = f"the new start is after the plan's last day, {day_name(case, case.days)}."
            settings.table.problem(f"{message} Add the setting days, to say how many days to plan from there.")
        fresh.read_rows()
        for stocks in STOCK_SHEETS:
            if typed := fresh.typed.get(stocks.name):
                add_up_warehouses(typed, stocks.column)
                if keys := keys_with_stock(typed, stocks.column):
                    self.given.setdefault(stocks.name, set()).update(keys)
        if self.wanted_days and not self.options.continue_at_mean:
            settings.days = days_with_demand(case, past, self.wanted_days, fresh.typed.get("Demand"))
        return settings.days if settings.days and settings.days > 0 else None

    def _from_new_start(self, fresh: FreshTables, past: int, days: int) -> Case:
        """Returns the case without the days that have passed."""
        case, table, notes = self.case, fresh.settings.table, self.diagnostics.notes
        if late := [trip.label or "one with no label" for trip in case.booked if trip.day > past + days]:
            message = f"days is {days}, and these booked trips leave later: {listed(late)}."
            table.problem(f"{message} Raise days, or cancel the bookings first.")
        if (start := fresh.settings.start_date) and case.start_date and start < case.start_date:
            table.warn("The case's daily figures and bookings move to earlier dates, because start_date is earlier.")
        if past:
            departures = departures_in_words(case, past + 1, self.plan, is_added="In transit" not in fresh.typed)
            message = f"The new day 1 is {day_name(case, past + 1)} of the earlier case. {departures}"
            notes.append(Problem(message.strip()))
        is_unchanged = not (self.changes or self.past)
        if past and is_unchanged and self.roll and (rolled := self.roll(past + 1, days > case.days - past)):
            self.is_rolled = True
            if rolled.ending != case.ending:
                message = "The closing stock rule changed from cycle to open, because only a part of the cycle is left."
                notes.append(warning(f"{message} A new plan may end with less stock at the plant.", "Settings"))
            return starting_on(rolled.strict, 1, days)
        return starting_on(case, past + 1, days, self.plan)

    def _with_rows(self, base: Case, fresh: FreshTables) -> Case | None:
        """Returns the case with the settings and the keyed rows, checked as edits are. None after a problem."""
        if self.diagnostics.problems and any(question.required for question in self.diagnostics.questions):
            return None  # the rows cannot be judged before the answers
        rows = case_rows(base)
        rows["Settings"] = list((dict(rows["Settings"]) | fresh.given_settings(base) | {"days": base.days}).items())
        lay_rows_over(rows, fresh)
        if self.diagnostics.problems:
            return None
        frames = text_frames(rows).items()
        reading = read_tables({name: frame for name, frame in frames if len(frame) or not SHEETS[name].for_freight})
        self.diagnostics.problems += [_of_the_case(problem, rows) for problem in reading.problems]
        known = set(map(_finding, self.case.notes))
        self.diagnostics.notes += [_of_the_case(note, rows) for note in reading.notes if _finding(note) not in known]
        return reading.case and replace(reading.case, first_trip=max(base.first_trip, reading.case.first_trip))

    def _with_schedule(self, case: Case, schedule: Schedule, typed: Typed) -> Case:
        sheet, options = schedule.sheet, self.options
        with_backlog = sheet is DEMAND_DAYS and not options.skip_backlog
        meaning = options.meanings.get(sheet.name)
        if meaning is None and options.asks_meaning:
            self.doubt = self.doubt or schedule.doubt(with_backlog=with_backlog)
        elif meaning is None:
            schedule.tell_what_is_assumed()
        figures = schedule.figures(meaning or "range", with_backlog=with_backlog)
        schedule.tell_totals(figures)
        self._record_days_given(schedule, meaning or "range")
        if with_backlog and (backlog := backlog_rows(typed)):
            self.offers.add(backlog, "Leave out the backlog", skip_backlog=True)
        elif past := past_rows(typed, "They were left out."):
            self.diagnostics.notes.append(past)
        self._tell_later_rows(schedule, typed)
        return sheet.with_figures(case, figures)

    def _record_days_given(self, schedule: Schedule, meaning: Meaning) -> None:
        sheet, case, gaps = schedule.sheet, schedule.case, self.gaps[schedule.sheet]
        later = [day for day in schedule.all_days if day > schedule.last_day and not case.is_day_off(day)]
        for row in schedule.listed:
            if meaning == "schedule":
                gaps.end(row, later)
            else:
                gaps.fill(row, schedule.days_given(row, meaning))
        if meaning == "schedule":
            self.given.setdefault(sheet.name, set()).update(schedule.listed)

    def _tell_later_rows(self, schedule: Schedule, typed: Typed) -> None:
        if later := later_rows(typed, len(schedule.all_days)):
            longer = schedule.case.days + schedule.last_day - len(schedule.all_days)
            if schedule.sheet is DEMAND_DAYS and longer <= min(MAX_DAYS, 2 * (self.wanted_days or 0)):
                self.offers.add(later, f"Plan {counted(longer, 'day')}", days=longer)
            else:
                self.diagnostics.notes.append(later)

    def finish(self) -> None:
        """Deals with what none of the files gives."""
        case, offers = self.case, self.offers
        for sheet, gaps in self.gaps.items():
            if sheet.name in self.given:
                case = settle_lines_left_out(case, gaps, self.given[sheet.name], offers)
        case = settle_gaps(case, self.gaps.values(), self.wanted_days or 0, offers)
        case = settle_stocks_left_out(case, self.given, offers, is_later=self.past > 0, is_from_plan=self.is_rolled)
        if case is not self.case:
            self.changes += changes_between(self.case, case)
            self.case = case


def _start_text(case: Case) -> str:
    return date_text(case.start_date, case.date_calendar) if case.start_date else ""


def _finding(note: Problem) -> str:
    """Returns a note's message without the file or sheet that it names first."""
    return note.message.partition(": ")[2] or note.message


def _of_the_case(remark: Problem, rows: Mapping[str, list[Row]]) -> Problem:
    """Returns a remark on the updated case with its row's key in place of its cell, which no file has."""
    message, sheet = remark.message, SHEETS.get(remark.sheet or "")
    if sheet and (cell := _OWN_CELL.search(message)):
        found = rows[sheet.name][int(cell[1]) - 2 :][:1]
        key = [row[sheet.column_names.index(name)] for row in found for name in sheet.key]
        message = message.replace(cell[0], f", row {quote(key_text(tuple(key)))}" if key else "", 1)
    return replace(remark, message=f"After the update: {message}", cell=None)

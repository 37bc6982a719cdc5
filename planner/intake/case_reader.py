"""From files or edited tables to a case, with everything that there is to say about them."""

from __future__ import annotations

import gc
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PurePath
from typing import TYPE_CHECKING

from planner.intake.answers_file import load_answers
from planner.intake.apply.settings import Settings
from planner.intake.assemble.build_case import Assembly
from planner.intake.assemble.loads_sheet import read_loads
from planner.intake.assemble.plausibility import suspect_values
from planner.intake.assemble.size_limits import check_horizon
from planner.intake.case_to_tables import Rows, case_tables, text_frames
from planner.intake.decide.accounts import SheetUse
from planner.intake.decide.diagnostics import Diagnostics, Refusal
from planner.intake.decide.questions import Question, kept_answers
from planner.intake.detect.unknown_names import settle_unknown_names
from planner.intake.stacks_sheet import stack_rows_as_read, with_stacks
from planner.intake.table import Table
from planner.intake.uploads import EditedTables, FileTables, Upload, load_files
from planner.model.case import Case
from planner.model.plan import Plan
from planner.model.problems import InputError, Problem
from planner.model.schema import (
    CASE_SHEETS,
    LANES,
    LOADS,
    PARTS,
    RATES,
    SETTINGS,
    STACKS,
    SUPPLIERS,
    TRUCKS,
    WAIVERS,
    Sheet,
)

if TYPE_CHECKING:
    import pandas as pd

Source = FileTables | EditedTables


@dataclass(frozen=True)
class Reading:
    """There is a case exactly when there are no problems. `loads` is the plan on a Loads sheet."""

    case: Case | None
    problems: tuple[Problem, ...] = ()
    notes: tuple[Problem, ...] = ()
    questions: tuple[Question, ...] = ()
    loads: Plan | None = None
    rows_as_read: Rows = field(default_factory=dict, repr=False)
    answered: tuple[Question, ...] = ()  # those that the choices settled
    repairs: tuple[Problem, ...] = ()
    sheets: tuple[SheetUse, ...] = field(default=(), compare=False, repr=False)  # how each one was used

    @property
    def kept(self) -> tuple[tuple[str, str, str], ...]:
        """The answers that were put to use, as a case keeps them."""
        return kept_answers(self.answered)

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The case's tables or, where there are problems, as much as could be read, as text."""
        return case_tables(self.case) if self.case else text_frames(self.rows_as_read)


def read_case(*paths: str | os.PathLike[str], answers: str | os.PathLike[str] | None = None) -> Case:
    """The case in a workbook, or in one file for each sheet. Raises InputError with every problem found.

    `answers` is a file of answers to the reader's questions, as the dashboard's Data page gives it.
    """
    uploads, choices = load_files(paths), load_answers(answers) if answers else {}
    reading = _read(
        lambda diagnostics: FileTables(uploads, diagnostics),
        Diagnostics(choices),
        _case_name(uploads),
        with_loads=False,
    )
    if reading.case is None:
        raise InputError(reading.problems)
    return reading.case


def read_uploads(uploads: Iterable[Upload], choices: Mapping[str, str] | None = None) -> Reading:
    """`choices` holds the answers to the questions of an earlier reading."""
    files = list(uploads)
    return _read(lambda diagnostics: FileTables(files, diagnostics), Diagnostics(choices or {}), _case_name(files))


def read_tables(tables: Mapping[str, pd.DataFrame], name: str = "", repairs: tuple[Problem, ...] = ()) -> Reading:
    """Checks tables from an editor as an upload is checked. Cells may be text."""
    return _read(lambda _: EditedTables(tables, repairs), Diagnostics(), name)


def with_loads_from(uploads: Iterable[Upload], choices: Mapping[str, str], reading: Reading) -> Reading:
    """Adds the plan on the files' Loads sheet to a reading whose case was corrected after they were uploaded."""
    diagnostics = Diagnostics(choices)
    try:
        source = FileTables(uploads, Diagnostics(choices))
        if reading.case is None or not source.has(LOADS):
            return reading
        loads = _loads_if_readable(source, reading.case, diagnostics)
    except Refusal as refusal:
        return replace(reading, notes=(*reading.notes, refusal.problem))
    return replace(reading, loads=loads, notes=(*reading.notes, *diagnostics.notes))


def _case_name(uploads: list[Upload]) -> str:
    """The file's name or, for several, what their names share."""
    stems = [PurePath(upload.name).stem for upload in uploads]
    shared = os.path.commonprefix(stems)
    return shared if len(stems) < 2 else shared.strip(" -_.") if len(shared) > 2 else stems[0]


@contextmanager
def _without_garbage_collection() -> Iterator[None]:
    """Each collection looks at every row read so far, so ten times the rows would take far over ten times as long."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_without_garbage_collection()
def _read(
    open_source: Callable[[Diagnostics], Source], diagnostics: Diagnostics, name: str, with_loads: bool = True
) -> Reading:
    case, loads, rows = None, None, {}
    repairs: tuple[Problem, ...] = ()
    try:
        source = open_source(diagnostics)
        all_found, repairs = not diagnostics.problems, source.repairs
        tables, settings = _tables(source, diagnostics)
        assembly = Assembly(tables, settings, diagnostics, all_found)
        case = assembly.case()
        if case is None:
            rows = {sheet: typed.rows_as_read() for sheet, typed in assembly.typed.items()}
            rows[SETTINGS.name] = list(zip(*map(settings.table.values, SETTINGS.column_names), strict=True))
            rows[STACKS.name] = stack_rows_as_read(source)
        else:
            diagnostics.notes += suspect_values(case, tables)
            case = replace(case, booked=with_stacks(case.booked, source, case, diagnostics))
            if with_loads and source.has(LOADS):
                loads = _loads_if_readable(source, case, diagnostics)
    except Refusal as refusal:
        case = None
        diagnostics.problems.insert(0, refusal.problem)
    notes = diagnostics.all_notes()
    answered = tuple(diagnostics.answered.values())
    case = case and replace(case, name=name, notes=notes, repairs=repairs, answers=kept_answers(answered))
    questions = sorted(diagnostics.questions, key=lambda question: not question.required)
    return Reading(
        case,
        diagnostics.all_problems(),
        notes,
        tuple(questions),
        loads,
        rows,
        answered,
        repairs,
        tuple(diagnostics.sheets),
    )


def _tables(source: Source, diagnostics: Diagnostics) -> tuple[dict[str, Table], Settings]:
    """The small sheets that can break a limit come first, so that a refusal never waits for the large ones."""
    settings = Settings(source.table(SETTINGS, diagnostics))
    settings.read_plain()
    tables = {sheet.name: source.table(sheet, diagnostics) for sheet in (TRUCKS, PARTS, SUPPLIERS)}
    check_horizon(settings.days or 1, tables[SUPPLIERS.name].size, 0, settings.table)
    for sheet in (*CASE_SHEETS, WAIVERS):
        if sheet is not SETTINGS and sheet.name not in tables:
            is_idle = sheet in (LANES, RATES) and "lane" not in tables[SUPPLIERS.name].columns
            tables[sheet.name] = _left_out(source, sheet, diagnostics) if is_idle else source.table(sheet, diagnostics)
        if sheet.required and source.has(sheet) and not tables[sheet.name].size:
            tables[sheet.name].problem(f"the sheet has no rows. Enter {sheet.meaning.lower()}.")
    settings.read_dates(tables.values())
    settle_unknown_names(tables)
    return tables, settings


def _left_out(source: Source, sheet: Sheet, diagnostics: Diagnostics) -> Table:
    source.leave_out(sheet, "Suppliers has no lane column. Add one to plan by lane", diagnostics)
    return Table(sheet, sheet.name, sheet.name, "", diagnostics)


def _loads_if_readable(source: Source, case: Case, diagnostics: Diagnostics) -> Plan | None:
    """A Loads sheet that cannot be read costs the user that plan, but not the case."""
    own = Diagnostics(diagnostics.choices, diagnostics.answered)
    loads = read_loads(source.table(LOADS, own), case)
    diagnostics.notes += own.notes
    diagnostics.questions += [replace(question, required=False) for question in own.questions]
    if own.problems:
        diagnostics.notes += [Problem("The plan on the Loads sheet was left out, for these reasons.", LOADS.name)]
        diagnostics.notes += own.all_problems()
    return None if own.problems else with_stacks(loads, source, case, diagnostics)

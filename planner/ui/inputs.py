"""What a user has given so far: files, answers and edits, and the case or the problems that come of them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PurePath

import pandas as pd

from planner.case import Case
from planner.intake import Question, Reading, Upload, read_tables, read_uploads, text_tables, with_loads_from
from planner.plan import Plan
from planner.problems import Problem
from planner.solver.explain import quick_causes

ONE_SHEET_FILES = (".csv", ".tsv", ".txt")


@dataclass(frozen=True, eq=False)
class Inputs:
    """`case` is None while there are problems. Every change makes a new Inputs."""

    name: str
    case: Case | None
    problems: tuple[Problem, ...] = ()
    notes: tuple[Problem, ...] = ()
    questions: tuple[Question, ...] = ()
    loads: Plan | None = None
    uploads: tuple[Upload, ...] = ()
    choices: Mapping[str, str] = field(default_factory=dict)
    draft: Mapping[str, pd.DataFrame] | None = None  # the tables, where they are not simply the case's own
    unmended: Inputs | None = None  # an upload with problems, whose Loads sheet waits until edits give a case

    @classmethod
    def of_case(cls, case: Case) -> Inputs:
        return cls(case.name, case, notes=case.notes)

    @classmethod
    def of_uploads(cls, uploads: Sequence[Upload], choices: Mapping[str, str] | None = None) -> Inputs:
        reading = read_uploads(uploads, choices)
        inputs = cls._of_reading(reading.case.name if reading.case else PurePath(uploads[0].name).stem, reading)
        draft = None if reading.case else reading.tables
        return replace(inputs, questions=reading.questions, uploads=tuple(uploads), choices=choices or {}, draft=draft)

    @classmethod
    def of_tables(cls, tables: Mapping[str, pd.DataFrame], name: str) -> Inputs:
        return replace(cls._of_reading(name, read_tables(tables, name)), draft=tables)

    @classmethod
    def _of_reading(cls, name: str, reading: Reading) -> Inputs:
        return cls(name, reading.case, reading.problems, reading.notes, loads=reading.loads)

    @cached_property
    def tables(self) -> Mapping[str, pd.DataFrame]:
        """Every cell as text, so that the editor reads no number in a way of its own."""
        return text_tables(self.case) if self.draft is None and self.case else self.draft or {}

    @property
    def awaits_answers(self) -> bool:
        return self.case is None and any(question.required for question in self.questions)

    @property
    def has_rows(self) -> bool:
        return not all(table.empty for table in self.tables.values())

    @cached_property
    def causes(self) -> tuple[Problem, ...]:
        """Why no plan exists, as far as that shows without a solve."""
        return quick_causes(self.case) if self.case else ()

    def with_table(self, sheet: str, table: pd.DataFrame) -> Inputs:
        tables = {**self.tables, sheet: table}
        reading = read_tables(tables, self.name)
        unmended = self if self.uploads and self.case is None else self.unmended
        if unmended and reading.case:
            reading, unmended = with_loads_from(unmended.uploads, unmended.choices, reading), None
        return replace(self._of_reading(self.name, reading), draft=tables, unmended=unmended)

    def with_answer(self, question: str, option: str) -> Inputs:
        return Inputs.of_uploads(self.uploads, {**self.choices, question: option})

    def with_uploads(self, uploads: Sequence[Upload]) -> Inputs:
        """Files that hold only some sheets join the ones already here, each replacing its namesake."""
        alone = Inputs.of_uploads(uploads)
        names = {upload.name for upload in uploads}
        kept = [upload for upload in self.uploads if upload.name not in names]
        corrects_one = len(kept) < len(self.uploads)
        single_sheets = all(name.lower().endswith(ONE_SHEET_FILES) for name in names)
        if alone.case is None and kept and (corrects_one or single_sheets):
            return Inputs.of_uploads([*kept, *uploads])
        return alone

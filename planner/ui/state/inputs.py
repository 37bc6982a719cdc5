"""What a user has given so far: files, answers and edits, and the case or the problems that come of them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import PurePath

import pandas as pd

from planner.intake import (
    Question,
    Reading,
    SheetUse,
    Upload,
    read_tables,
    read_uploads,
    text_tables,
    with_loads_from,
)
from planner.model.case import Case
from planner.model.plan import Plan
from planner.model.problems import Problem
from planner.solver.diagnosis.explain import quick_causes

Answers = tuple[tuple[str, str, str], ...]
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
    choices: Mapping[str, str] = field(default_factory=dict)  # every answer at hand, needed for these files or not
    answered: tuple[Question, ...] = ()  # the questions about the uploads that those settled
    kept: Answers = ()  # as a case has them, also while there is none
    draft: Mapping[str, pd.DataFrame] | None = None  # the tables, where they are not simply the case's own
    unedited: Inputs | None = None  # the upload that edits began from
    repairs: tuple[Problem, ...] = ()
    sheets: tuple[SheetUse, ...] = ()  # how each sheet of the uploads was used

    @classmethod
    def of_case(cls, case: Case) -> Inputs:
        return cls(case.name, case, notes=case.notes, repairs=case.repairs, kept=case.answers)

    @classmethod
    def of_uploads(cls, uploads: Sequence[Upload], choices: Mapping[str, str] | None = None) -> Inputs:
        reading = read_uploads(uploads, choices)
        inputs = cls._of_reading(reading.case.name if reading.case else PurePath(uploads[0].name).stem, reading)
        draft = None if reading.case else reading.tables
        return replace(
            inputs,
            questions=reading.questions,
            uploads=tuple(uploads),
            choices=choices or {},
            answered=reading.answered,
            kept=reading.kept,
            draft=draft,
            sheets=reading.sheets,
        )

    @classmethod
    def _of_reading(cls, name: str, reading: Reading) -> Inputs:
        return cls(name, reading.case, reading.problems, reading.notes, loads=reading.loads, repairs=reading.repairs)

    @cached_property
    def tables(self) -> Mapping[str, pd.DataFrame]:
        """Every cell as text, so that the editor reads no number in a way of its own."""
        return text_tables(self.case) if self.draft is None and self.case else self.draft or {}

    @property
    def awaits_answers(self) -> bool:
        return self.case is None and any(question.required for question in self.questions)

    @property
    def answers(self) -> Answers:
        """Without those that the user wants to be asked again, which are kept blank so as to outweigh older ones."""
        return tuple(entry for entry in self.kept if entry[2])

    @property
    def known_answers(self) -> dict[str, str]:
        """The choices for reading a further file."""
        return {**(self.as_uploaded or self).choices, **{key: answer for key, _, answer in self.kept}}

    @property
    def as_uploaded(self) -> Inputs | None:
        return self if self.uploads else self.unedited

    @property
    def awaits_confirmation(self) -> bool:
        return self.case is not None and not all(use.is_confirmed for use in self.sheets)

    @property
    def has_rows(self) -> bool:
        return not all(table.empty for table in self.tables.values())

    @cached_property
    def causes(self) -> tuple[Problem, ...]:
        """Why no plan exists, as far as that shows without a solve."""
        return quick_causes(self.case) if self.case else ()

    def with_case(self, case: Case) -> Inputs:
        return replace(Inputs.of_case(case), unedited=self.as_uploaded)

    def with_table(self, sheet: str, table: pd.DataFrame) -> Inputs:
        return self.with_tables({**self.tables, sheet: table})

    def with_tables(self, tables: Mapping[str, pd.DataFrame]) -> Inputs:
        reading, upload = read_tables(tables, self.name, self.repairs), self.as_uploaded
        if upload and upload.case is None and self.case is None and reading.case:  # its Loads sheet waited for a case
            reading = with_loads_from(upload.uploads, upload.choices, reading)
        return replace(self._of_reading(self.name, reading), draft=tables, unedited=upload)._keeping(self.kept)

    def with_answers(self, answers: Mapping[str, str]) -> Inputs:
        return Inputs.of_uploads(self.uploads, {**self.choices, **answers})

    def without_answer(self, key: str) -> Inputs:
        return self._keeping(tuple((k, prompt, "" if k == key else answer) for k, prompt, answer in self.kept))

    def _keeping(self, answers: Answers) -> Inputs:
        return replace(self, case=self.case and replace(self.case, answers=answers), kept=answers)

    def with_uploads(self, uploads: Sequence[Upload], saved: Mapping[str, str] | None = None) -> Inputs:
        """Files that hold only some sheets join the ones already here, each replacing its namesake."""
        names, earlier = {upload.name for upload in uploads}, self.as_uploaded or self
        is_correction = any(upload.name in names for upload in earlier.uploads)
        choices = {**(saved or {}), **self.known_answers}
        alone = Inputs.of_uploads(uploads, choices)
        kept = [upload for upload in self.uploads if upload.name not in names]
        single_sheets = all(name.lower().endswith(ONE_SHEET_FILES) for name in names)
        if alone.case is None and kept and (is_correction or single_sheets):
            return Inputs.of_uploads([*kept, *uploads], choices)
        return alone

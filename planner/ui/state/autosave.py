"""Saves a workspace's case and plans after each change, and restores them."""

from __future__ import annotations

import logging
import threading
from dataclasses import replace
from pathlib import Path
from typing import cast

import pandas as pd

from planner.analysis.current_plan.plan import CurrentPlan
from planner.intake import Upload
from planner.model.case import Case
from planner.model.result import Result
from planner.model.text import counted
from planner.report.formatting import money
from planner.storage import record
from planner.storage.autosaves import Autosave, Autosaves, PlanCopy, WorkCopy
from planner.storage.store import StoreError
from planner.ui.state.inputs import Inputs
from planner.ui.state.version import Version
from planner.ui.state.workspace import Workspace


class Autosaver:
    """One browser's automatic copies. `offers` are those that it may continue."""

    def __init__(self, workspace: Workspace, files: Autosaves, browser: str, offers: list[Autosave]) -> None:
        self.offers = offers
        self.failure = ""  # why the last save failed, for the user
        self._workspace, self._files, self._browser = workspace, files, browser
        self._lock = threading.RLock()
        self._saved: Version | None = None
        self._path: Path | None = None

    def save(self) -> None:
        """Writes the work if it has changed, with the plan of a search that has ended. Closing a case deletes it."""
        workspace = self._workspace
        with self._lock:
            with workspace.lock:
                if workspace.job is not None and workspace.job.state == "done":
                    workspace.collect()
                version, path = workspace.history.now, self._files.path(self._browser, workspace.key("case"))
            if version is self._saved:
                return
            try:
                if version is not None:
                    self._files.save(path, _work_copy(version), _summary(version))
                elif self._path is not None:
                    self._files.delete(self._path)
                self._path, self.failure = path, ""
            except OSError as error:  # tried again at the next call
                self.failure = f"The folder {self._files.folder} cannot be written: {error.strerror}."
                return
            except Exception:
                logging.getLogger(__name__).exception("The open work could not be saved")
                self.failure = "The cause is in the server's log."
            self._saved = version

    def resume(self, offer: Autosave) -> None:
        """Opens the copy, which then belongs to this browser. Raises StoreError."""
        try:
            version = _version(self._files.load(offer))
        except ValueError as error:
            raise StoreError(f"This work cannot be opened, because {offer.path} is damaged.") from error
        with self._lock:
            self._workspace.begin(version)
            self.save()
            if not self.failure:
                self.discard(offer)

    def discard(self, offer: Autosave) -> None:
        self._files.delete(offer.path)
        self.offers = [other for other in self.offers if other != offer]


def _summary(version: Version) -> str:
    if version.plan is None:
        return "no plan yet" if version.inputs.case else "data with problems"
    result = version.plan.result
    return f"{counted(len(result.trips), 'trip')}, {money(result.cost, version.plan.case.currency)}"


def _work_copy(version: Version) -> WorkCopy:
    inputs = version.inputs
    upload, is_edited = inputs.as_uploaded, inputs.case is None and not inputs.uploads
    return WorkCopy(
        name=inputs.name,
        case=_case_body(inputs.case) if inputs.case else None,
        uploads=tuple((file.name, file.data) for file in upload.uploads) if upload else (),
        choices=dict(upload.choices) if upload else {},
        answers=inputs.kept,
        tables={sheet: _columns(table) for sheet, table in inputs.tables.items()} if is_edited else None,
        solved=_plan_copy(version.solved) if version.solved else None,
        own=_plan_copy(version.own) if version.own else None,
        showing_own=version.showing_own,
    )


def _version(work: WorkCopy) -> Version:
    """The stored case counts, since the same files may read differently on another day."""
    case = _case(work.case) if work.case else None
    uploads = [Upload(*file) for file in work.uploads]
    inputs = Inputs.of_uploads(uploads, work.choices) if uploads else Inputs(work.name, None)
    if work.tables is not None:
        tables = {sheet: pd.DataFrame(columns, dtype="str") for sheet, columns in work.tables.items()}
        inputs = replace(inputs, name=work.name, kept=work.answers).with_tables(tables)
    elif case is not None:
        inputs = replace(inputs, case=case, kept=work.answers) if inputs.case == case else inputs.with_case(case)
    solved, own = (_plan(copy) if copy else None for copy in (work.solved, work.own))
    return Version(inputs, solved, own, work.showing_own)


def _plan_copy(plan: CurrentPlan) -> PlanCopy:
    return PlanCopy(
        result=record.encode(plan.result),
        made_at=plan.made_at,
        next_number=plan.next_number,
        by_hand=plan.by_hand,
        case=_case_body(plan.case) if plan.unplanned else None,
        made_for=_case_body(plan.made_for) if plan.out_of_date else None,
        earlier=record.encode(plan.earlier) if plan.earlier else None,
    )


def _plan(copy: PlanCopy) -> CurrentPlan:
    plan = CurrentPlan.of(record.decode(copy.result), copy.made_at.astimezone())
    case = _case(copy.case) if copy.case else plan.case
    return replace(
        plan,
        case=case,
        made_for=_case(copy.made_for) if copy.made_for else case,
        unplanned=frozenset(case.lane_cases.keys() - plan.case.lane_cases.keys()),
        earlier=record.decode(copy.earlier) if copy.earlier else None,
        next_number=copy.next_number,
        by_hand=copy.by_hand,
    )


def _case_body(case: Case) -> bytes:
    return record.encode(Result("no_plan_found", case))


def _case(body: bytes) -> Case:
    return cast(Case, record.decode(body).case)


def _columns(table: pd.DataFrame) -> dict[str, list[str | None]]:
    return {name: [None if pd.isna(cell) else str(cell) for cell in cells] for name, cells in table.items()}

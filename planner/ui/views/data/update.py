"""Update: today's files are laid over the open case, and what they changed is listed."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import pandas as pd
import streamlit as st

from planner.analysis.replan import rest_of_plan, roll_forward
from planner.intake import Upload
from planner.intake.update import Updated, update_case
from planner.model.case import Case
from planner.model.later_start import starting_on
from planner.model.limits import MAX_FILE_BYTES
from planner.model.problems import Problem
from planner.model.result import Result
from planner.model.text import counted, listed
from planner.report.formatting import day_label
from planner.report.tables.headings import heading
from planner.ui.state.inputs import Inputs, saved_answers
from planner.ui.state.workspace import Workspace
from planner.ui.views.data.questions import question_form
from planner.ui.widgets.elements import problem_list, table
from planner.ui.widgets.escape import plain

FEW_CHANGES, CHANGES_PX = 5, 215
HOW_IT_WORKS = (
    "Only the figures in the file change, and bookings are kept. "
    "From a later morning, the plan is rolled forward to it first."
)


@dataclass(frozen=True)
class Attempt:
    """The last update. It is shown for as long as `inputs` are the open ones."""

    inputs: Inputs | None
    uploads: Sequence[Upload]
    day: int
    choices: Mapping[str, str]
    updated: Updated


def update_button(workspace: Workspace, inputs: Inputs) -> None:
    """Takes the files, and makes the update at once."""
    if (case := inputs.case) is None:
        return
    st.caption("Bring in today's stock or demand file:", width="content")
    with st.popover("Update", icon=":material/sync:", key=f"update_{id(inputs)}_{_taken()}"):
        st.caption(HOW_IT_WORKS, width=420)
        mornings = range(1, case.days + 1)
        day = st.selectbox("Figures of the morning of", mornings, format_func=partial(day_label, case), width=420)
        files = st.file_uploader(
            "Fresh figures",
            accept_multiple_files=True,
            key=f"fresh_{_taken()}",
            max_upload_size=MAX_FILE_BYTES // 2**20,
            width=420,
        )
    if files:
        st.session_state["updates_taken"] = _taken() + 1
        with st.spinner("Reading and checking …"):
            _update(workspace, [Upload(file.name, file.getvalue()) for file in files], day, {})
        st.rerun()


def last_update(workspace: Workspace, inputs: Inputs) -> None:
    """What it changed, or why it could not be made."""
    _offer_instead(workspace, inputs)
    attempt = workspace.pages.find(Attempt)
    if attempt is None or attempt.inputs is not inputs:
        return
    updated, files = attempt.updated, listed(plain(upload.name) for upload in attempt.uploads)
    if updated.case is not None:
        _changes(updated, updated.case, files)
        return
    if asked := [question for question in updated.questions if question.required or question.likely]:
        question_form(asked, partial(_answer, workspace, attempt), f"update_{id(attempt)}", "**About your update**")
    st.error(
        f"**Nothing was updated:** {counted(len(updated.problems), 'problem')} in {files}.", icon=":material/error:"
    )
    problem_list(updated.problems)
    st.button("Dismiss", on_click=workspace.pages.drop, args=(Attempt,))


def _answer(workspace: Workspace, attempt: Attempt, answers: Mapping[str, str]) -> None:
    _update(workspace, attempt.uploads, attempt.day, {**attempt.choices, **answers})


def _taken() -> int:
    return int(st.session_state.get("updates_taken", 0))


def meant_as_update(inputs: Inputs, earlier: Inputs) -> list[Upload]:
    """The files just uploaded, where they make no case alone, nor fit in among the earlier case's."""
    added = [upload for upload in inputs.uploads if upload not in earlier.uploads]
    if len(added) < len(inputs.uploads):
        fits = inputs.case is not None and not any(upload.name in inputs.left_out for upload in added)
    else:
        fits = inputs.case is not None or not inputs.tables["Trucks"].empty
    return [] if fits or earlier.case is None else added


def _offer_instead(workspace: Workspace, inputs: Inputs) -> None:
    earlier = workspace.history.closed.inputs if workspace.history.closed else None
    if earlier and inputs.uploads and (files := meant_as_update(inputs, earlier)):
        label = f"Update {plain(earlier.name or 'the last case')} with this instead"
        if st.button(label, type="primary", icon=":material/sync:"):
            workspace.reopen_closed()
            _update(workspace, files, 1, {})
            st.rerun()


def _update(workspace: Workspace, uploads: Sequence[Upload], day: int, choices: Mapping[str, str]) -> None:
    inputs, result = workspace.inputs, workspace.result
    if inputs is None or (case := inputs.case) is None:
        return
    known = {**saved_answers(), **inputs.known_answers, **choices}
    updated = update_case(case, uploads, known, day=day, roll=partial(_rolled, case, result) if result else None)
    with workspace.lock:
        if workspace.inputs is inputs and (fresh := updated.case):
            rest = rest_of_plan(result, updated.days_dropped + 1) if result and updated.days_dropped else None
            workspace.change_case(fresh, "the update", trips=rest)
        workspace.pages.put(Attempt(workspace.inputs, uploads, day, choices, updated))


def _rolled(case: Case, result: Result, day: int) -> Case:
    """The case as the plan leaves it on that morning. A plan that runs short, or lacks a lane, cannot tell stocks."""
    if result.case == case:
        with suppress(ValueError):
            return roll_forward(result, day)
    said = (
        "The plan's trucks on the road are In transit, but it cannot tell that morning's stocks. "
        "Any opening stock that the update does not give is the earlier one."
    )
    unplanned = tuple(trip for trip in case.booked if trip not in result.trips)
    return replace(
        starting_on(case, day, max(1, case.days - day + 1), result.trips + unplanned), notes=(Problem(said),)
    )


def _changes(updated: Updated, case: Case, files: str) -> None:
    moved = f", after rolling forward by {counted(updated.days_dropped, 'day')}" * (updated.days_dropped > 0)
    said = f"**Updated from {files}:** {counted(len(updated.changes), 'figure')} changed{moved}."
    with st.expander(said, expanded=bool(updated.changes), icon=":material/sync:"):
        rows = [change._replace(figure=heading(change.figure, case.currency)) for change in updated.changes]
        frame = pd.DataFrame(rows, columns=["Sheet", "Row", "Figure", "Before", "Now"])
        table(frame, height="content" if len(rows) <= FEW_CHANGES else CHANGES_PX)

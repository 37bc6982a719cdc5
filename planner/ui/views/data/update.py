"""Update: today's files are laid over the open case, with what that changed and what the planner may choose instead."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

import pandas as pd
import streamlit as st

from planner.analysis.replan import rest_of_plan, roll_forward
from planner.intake import Upload
from planner.intake.decide.questions import OR_ANSWER
from planner.intake.update import Doubt, Meaning, Updated, UpdateOptions, update_case
from planner.model.case import Case
from planner.model.limits import MAX_FILE_BYTES
from planner.model.plan import numbered
from planner.model.problems import Problem
from planner.model.result import Result
from planner.model.text import counted, listed
from planner.report.excel.template import stock_workbook
from planner.report.formatting import day_label
from planner.report.tables.headings import heading
from planner.ui.state.inputs import Inputs
from planner.ui.state.remembered import remember, saved_answers
from planner.ui.state.workspace import Workspace
from planner.ui.views.data.layout import confirm_layout
from planner.ui.views.data.questions import question_form
from planner.ui.widgets.elements import excel_download, problem_list, table, warning_list
from planner.ui.widgets.escape import plain, sentence

FEW_ROWS, TABLE_PX, POPOVER_PX = 5, 215, 420
HOW_IT_WORKS = (
    "Only the figures in your files change, and bookings are kept. "
    "If the plan starts on a later day, trucks that have left count as in transit."
)
MEANINGS: dict[Meaning, tuple[str, str]] = {
    "corrections": ("A few corrections", "Only the listed days change."),
    "schedule": ("A complete new schedule", "Every day without a row becomes 0."),
    "range": ("Complete for its own dates", "Days without a row become 0 only from {days}."),
}


@dataclass(frozen=True)
class Request:
    """What the planner asked for, and the case and plan that were open then."""

    case: Case
    result: Result | None
    uploads: Sequence[Upload]
    options: UpdateOptions
    choices: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Attempt:
    """The last update. It is shown for as long as `inputs` are the open ones."""

    inputs: Inputs | None
    request: Request
    updated: Updated


def update_button(workspace: Workspace, inputs: Inputs) -> None:
    """Takes the files, and makes the update at once."""
    if (case := inputs.case) is None:
        return
    st.caption("Upload today's stock or demand:", width="content")
    with st.popover("Update", icon=":material/sync:", key=f"update_{id(inputs)}_{_taken()}"):
        st.caption(HOW_IT_WORKS, width=POPOVER_PX)
        mornings, label = range(1, case.days + 2), partial(day_label, case)
        day = st.selectbox("Figures of the morning of", mornings, format_func=label, width=POPOVER_PX)
        keeps_length = st.checkbox(f"Keep planning {counted(case.days, 'day')} ahead", value=True)
        files = st.file_uploader(
            "Files with new figures",
            accept_multiple_files=True,
            key=f"fresh_{_taken()}",
            max_upload_size=MAX_FILE_BYTES // 2**20,
            width=POPOVER_PX,
        )
        excel_download("Download a stock sheet to fill in", partial(stock_workbook, case), case.name, "stock.xlsx")
    if files:
        st.session_state["updates_taken"] = _taken() + 1
        with st.spinner("Reading and checking …"):
            _begin(workspace, [Upload(file.name, file.getvalue()) for file in files], day, keeps_length)
        st.rerun()


def last_update(workspace: Workspace, inputs: Inputs) -> list[Problem]:
    """Shows what the update changed, or why it was not made. Returns the case's warnings that it has shown."""
    _offer_instead(workspace, inputs)
    attempt = workspace.pages.find(Attempt)
    if attempt is None or attempt.inputs is not inputs:
        return []
    request, updated = attempt.request, attempt.updated
    files = listed(plain(upload.name) for upload in request.uploads)
    if updated.case is not None:
        _changes(updated, updated.case, files)
        _offers(workspace, attempt)
        return [offer.warning for offer in updated.offers]
    if updated.doubt:
        _ask_meaning(workspace, attempt, updated.doubt)
    elif updated.problems:
        _problems(workspace, attempt, files)
    else:
        take, warnings = partial(_answer, workspace, attempt), partial(warning_list, updated.notes)
        confirm_layout(updated.sheets, take, f"update_{id(attempt)}", warnings)
        st.button("Cancel the update", on_click=workspace.pages.drop, args=(Attempt,), type="tertiary")
    return []


def awaits_the_planner(workspace: Workspace, inputs: Inputs) -> bool:
    """Returns whether an update has stopped at a question or a problem."""
    attempt = workspace.pages.find(Attempt)
    return attempt is not None and attempt.inputs is inputs and attempt.updated.case is None


def meant_as_update(inputs: Inputs, earlier: Inputs) -> list[Upload]:
    """Returns the files just uploaded, where they make no case alone, nor fit in among the earlier case's."""
    added = [upload for upload in inputs.uploads if upload not in earlier.uploads]
    if len(added) < len(inputs.uploads):
        unused = [use.label for use in inputs.sheets if not use.role]
        fits = inputs.case is not None and not any(upload.name in unused for upload in added)
    else:
        fits = inputs.case is not None or not inputs.tables["Trucks"].empty
    return [] if fits or earlier.case is None else added


def _taken() -> int:
    return int(st.session_state.get("updates_taken", 0))


def _offer_instead(workspace: Workspace, inputs: Inputs) -> None:
    earlier = workspace.history.closed.inputs if workspace.history.closed else None
    if earlier and inputs.uploads and (files := meant_as_update(inputs, earlier)):
        label = f"Update {plain(earlier.name or 'the last case')} with this instead"
        if st.button(label, type="primary", icon=":material/sync:"):
            workspace.reopen_closed()
            _begin(workspace, files)
            st.rerun()


def _begin(workspace: Workspace, uploads: Sequence[Upload], day: int = 1, keeps_length: bool = True) -> None:
    if case := workspace.case:
        options = UpdateOptions(day, case.days if keeps_length else None, asks_meaning=True)
        _update(workspace, Request(case, workspace.result, uploads, options))


def _update(workspace: Workspace, request: Request, *, is_revision: bool = False) -> None:
    """Makes the update. A revision replaces the case that the same files gave, so the plan has already moved."""
    inputs, result = workspace.inputs, request.result
    if inputs is None:
        return
    known = {**saved_answers(), **inputs.known_answers, **request.choices}
    plan, roll = numbered(result.trips) if result else (), partial(_rolled, request)
    updated = update_case(request.case, request.uploads, known, request.options, plan=plan, roll=roll)
    if updated.case and request.choices:
        remember(entry for entry in updated.case.answers if entry[0] in request.choices)
    if not all(use.is_confirmed for use in updated.sheets):
        updated = replace(updated, case=None)
    with workspace.lock:
        if workspace.inputs is inputs and (fresh := updated.case):
            if is_revision and inputs.case:
                workspace.change_case(replace(fresh, first_trip=inputs.case.first_trip), "the choice")
            else:
                rest = rest_of_plan(result, updated.days_dropped + 1) if result and updated.days_dropped else None
                workspace.change_case(fresh, "the update", trips=rest)
        workspace.pages.put(Attempt(workspace.inputs, request, updated))


def _rolled(request: Request, day: int, keep_length: bool) -> Case | None:
    """Returns the case as its plan leaves it on that morning. None if the plan runs short, or lacks a lane."""
    if request.result and request.result.case == request.case:
        with suppress(ValueError):
            return roll_forward(request.result, day, keep_length=keep_length)
    return None


def _answer(workspace: Workspace, attempt: Attempt, answers: Mapping[str, str]) -> None:
    choices = {**attempt.request.choices, **answers}
    _update(workspace, replace(attempt.request, choices=choices, result=workspace.result))


def _problems(workspace: Workspace, attempt: Attempt, files: str) -> None:
    problems = attempt.updated.problems
    if asked := [question for question in attempt.updated.questions if question.required or question.likely]:
        question_form(asked, partial(_answer, workspace, attempt), f"update_{id(attempt)}", "**About your update**")
    st.error(f"**Nothing was updated:** {counted(len(problems), 'problem')} in {files}.", icon=":material/error:")
    problem_list([replace(problem, message=problem.message.removesuffix(OR_ANSWER)) for problem in problems])
    st.button("Dismiss", on_click=workspace.pages.drop, args=(Attempt,))


def _ask_meaning(workspace: Workspace, attempt: Attempt, doubt: Doubt) -> None:
    options = attempt.request.options
    with st.container(border=True):
        st.markdown(f"**What does the new {doubt.sheet.lower()} replace?** Nothing is updated until you choose.")
        totals = {f"As {MEANINGS[meaning][0].lower()}": units for meaning, units in doubt.after.items()}
        frame = pd.DataFrame({"Part": doubt.names, f"Total {doubt.sheet.lower()} before": doubt.before, **totals})
        table(frame.round(2), height="content" if len(frame) <= FEW_ROWS else TABLE_PX)
        for meaning in doubt.after:
            label, effect = MEANINGS[meaning]
            chosen = replace(options, meanings={**options.meanings, doubt.sheet: meaning})
            request = replace(attempt.request, options=chosen, result=workspace.result)
            with st.container(horizontal=True, vertical_alignment="center"):
                st.button(label, on_click=_update, args=(workspace, request), width=230)
                st.caption(effect.format(days=doubt.days))
        st.button("Cancel the update", on_click=workspace.pages.drop, args=(Attempt,), type="tertiary")


def _offers(workspace: Workspace, attempt: Attempt) -> None:
    for number, offer in enumerate(attempt.updated.offers):
        revise = partial(_update, workspace, replace(attempt.request, options=offer.options), is_revision=True)
        text, action = st.columns([3, 1], vertical_alignment="center")
        text.warning(sentence(offer.warning.message), icon=":material/warning:")
        action.button(offer.label, f"offer_{number}", on_click=revise, width="stretch")


def _changes(updated: Updated, case: Case, files: str) -> None:
    said = f"**Updated from {files}:** {counted(len(updated.changes), 'figure')} changed."
    if updated.days_dropped:
        later, length = counted(updated.days_dropped, "day"), counted(case.days, "day")
        said += f" The plan starts {later} later, and covers {length}."
    with st.expander(said, expanded=bool(updated.changes) and not updated.offers, icon=":material/sync:"):
        rows = [change._replace(figure=heading(change.figure, case.currency)) for change in updated.changes]
        frame = pd.DataFrame(rows, columns=["Sheet", "Row", "Figure", "Before", "Now"])
        table(frame, height="content" if len(rows) <= FEW_ROWS else TABLE_PX)

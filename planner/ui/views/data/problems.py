"""What the checks found in the inputs: questions, problems and notes."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from functools import partial

import streamlit as st

from planner.intake.decide.questions import OR_ANSWER
from planner.model.case import Case
from planner.model.problems import Problem
from planner.model.text import counted
from planner.report.excel.case_sheets import case_workbook
from planner.report.formatting import date_label
from planner.ui.frame.no_plan import impossible_case
from planner.ui.frame.page import go_to, plan_warnings, solve_button
from planner.ui.state.inputs import Inputs
from planner.ui.state.workspace import Workspace
from planner.ui.views.data.layout import confirm_layout, layout_details
from planner.ui.views.data.questions import answers_given, open_questions, take_answers
from planner.ui.widgets.elements import excel_download, notes_list, problem_list, repairs_made, warning_list
from planner.ui.widgets.escape import plain


def verdict(workspace: Workspace, inputs: Inputs, shown: Collection[Problem] = ()) -> None:
    """Shows whether the case can be planned, and the next step. The notes in `shown` are already on the page."""
    if len(inputs.uploads) > 1:
        st.caption("Read from " + ", ".join(plain(upload.name) for upload in inputs.uploads))
    take = partial(take_answers, workspace, inputs)
    if inputs.awaits_confirmation:
        confirm_layout(inputs.sheets, take, f"layout_{id(inputs)}", partial(warning_list, inputs.notes))
        notes_list([note for note in inputs.notes if not note.level])
        answers_given(workspace, inputs, take)
        return
    open_questions(inputs, take)
    answers_given(workspace, inputs, take)
    if inputs.case is None:
        _problems(inputs)
    else:
        st.caption(_size(inputs.case))
        repairs_made(inputs.repairs)
        if causes := inputs.causes or _causes_from_solve(workspace):
            impossible_case(workspace, causes)
            _download(inputs.case)
        else:
            _ready(workspace, inputs.case, all_read=not any(note.unread and note.level for note in inputs.notes))
    notes_list([note for note in inputs.notes if note not in shown])
    layout_details(inputs.sheets, take, f"layout_{id(inputs)}")
    if inputs.unedited and (earlier := [note for note in inputs.unedited.notes if note not in inputs.notes]):
        warning_list([note for note in earlier if note.unread])
        with st.expander(f"{counted(len(earlier), 'note')} on the file as it was uploaded", icon=":material/info:"):
            problem_list(earlier)


def _causes_from_solve(workspace: Workspace) -> tuple[Problem, ...]:
    failure = workspace.failure
    return failure.problems if failure is not None and failure.status == "infeasible" else ()


def _size(case: Case) -> str:
    sizes = [(len(case.parts), "part"), (len(case.suppliers), "supplier"), (len(case.trucks), "truck type")]
    if case.booked:
        sizes.append((len(case.booked), "booked trip"))
    span = counted(case.days, "day")
    if case.start_date is not None:
        span += f" from {date_label(case, 1)}"
    way = counted(len(case.lanes), "lane") if case.lanes else f"lead time {counted(case.lead_time, 'day')}"
    loading = "loaded by floor plan" if case.by_floor else "loaded by volume"
    on_call = len({source.supplier for source in case.sources if source.on_call})
    texts = [
        counted(*size) + (f" ({on_call:,} on call)" if on_call and size[1] == "supplier" else "") for size in sizes
    ]
    return " · ".join([*texts, span, way, loading])


def _ready(workspace: Workspace, case: Case, all_read: bool) -> None:
    plan_warnings(workspace)
    if not workspace.out_of_date:
        where = "the data" if all_read else "the data that was read"
        if any(note.level for note in case.notes):
            st.info(f"**No problems found in {where}.** Check the warnings before you plan.", icon=":material/info:")
        else:
            st.success(f"**No problems found in {where}.**", icon=":material/check_circle:")
    with st.container(horizontal=True, vertical_alignment="center"):
        if workspace.solved_plan is None:
            solve_button(workspace, "Solve")
        if st.button("See the plan" if workspace.result or workspace.job else "Choose method and time limit"):
            go_to("Plan")
        _download(case)


def _download(case: Case) -> None:
    excel_download("Download this data", lambda: case_workbook(case), case.name, "case.xlsx")


def _problems(inputs: Inputs) -> None:
    upload_again = "in your file and upload it again at the bottom of this page"
    if inputs.awaits_answers:
        remedy = f"Answer above, or fix them {upload_again}."
    elif inputs.uploads:
        remedy = f"Fix them {upload_again}{', or edit the tables' if inputs.has_rows else ''}."
    else:
        remedy = "Fix them in the tables below."
    if len(inputs.problems) == 1:
        remedy = remedy.replace("them", "it")
    st.error(f"**{counted(len(inputs.problems), 'problem')} found.** {remedy}", icon=":material/error:")
    problem_list([replace(problem, message=problem.message.removesuffix(OR_ANSWER)) for problem in inputs.problems])

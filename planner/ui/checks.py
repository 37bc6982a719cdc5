"""What the checks found in the inputs: questions, problems and notes."""

from __future__ import annotations

import streamlit as st

from planner.case import Case
from planner.intake import Question
from planner.problems import Problem, counted
from planner.report.case_sheets import case_workbook
from planner.report.wording import date_label
from planner.ui.inputs import Inputs
from planner.ui.no_plan import impossible_case, repairs_made
from planner.ui.pieces import excel_download, notes_list, problem_list
from planner.ui.shell import go_to, plan_warnings, solve_button
from planner.ui.text import plain, sentence
from planner.ui.workspace import Workspace


def verdict(workspace: Workspace, inputs: Inputs) -> None:
    """Whether the case can be planned, and the next step."""
    st.subheader(plain(inputs.name or "Unnamed case"), anchor=False)
    if len(inputs.uploads) > 1:
        st.caption("Read from " + ", ".join(plain(upload.name) for upload in inputs.uploads))
    _questions(workspace, inputs)
    if inputs.case is None:
        _problems(inputs)
    else:
        st.caption(_size(inputs.case))
        repairs_made(workspace)
        if causes := inputs.causes or _causes_from_solve(workspace):
            impossible_case(workspace, causes)
        else:
            _ready(workspace, inputs.case)
    notes_list(inputs.notes)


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
    return " · ".join([*(counted(*size) for size in sizes), span, f"lead time {counted(case.lead_time, 'day')}"])


def _ready(workspace: Workspace, case: Case) -> None:
    plan_warnings(workspace)
    if not workspace.out_of_date:
        st.success("**No problems found in the data.**", icon=":material/check_circle:")
    with st.container(horizontal=True, vertical_alignment="center"):
        if workspace.solved_plan is None:
            solve_button(workspace, "Solve")
        if st.button("See the plan" if workspace.result or workspace.job else "Choose method and deadline"):
            go_to("Plan")
        excel_download("Download this data", lambda: case_workbook(case), case.name, "case.xlsx")


def _problems(inputs: Inputs) -> None:
    remedy = "Mend them in your file and upload it again at the foot of this page" + (
        ", or edit the tables." if inputs.has_rows and not inputs.awaits_answers else "."
    )
    if len(inputs.problems) == 1:
        remedy = remedy.replace("them", "it")
    st.error(f"**{counted(len(inputs.problems), 'problem')} found.** {remedy}", icon=":material/error:")
    problem_list(inputs.problems)


def _questions(workspace: Workspace, inputs: Inputs) -> None:
    def ask(question: Question) -> None:
        def answer() -> None:
            workspace.change(inputs.with_answer(question.key, st.session_state[key]))

        key, chosen = f"answer_{id(inputs)}_{question.key}", inputs.choices.get(question.key)
        index = question.options.index(chosen) if chosen in question.options else None
        st.selectbox(sentence(question.prompt), question.options, index, key=key, on_change=answer, width=640)

    if inputs.awaits_answers:
        with st.container(border=True):
            st.markdown("**Help us read your file.** Pick from each list, and the reading goes on.")
            for question in inputs.questions:
                if question.required:
                    ask(question)
    if optional := [question for question in inputs.questions if not question.required]:
        with st.expander("Some of your file was left out. Should any of it be read?", icon=":material/help:"):
            for question in optional:
                ask(question)
    if inputs.choices:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption("You picked: " + ", ".join(map(plain, inputs.choices.values())), width="content")
            st.button("Pick again", on_click=lambda: workspace.change(Inputs.of_uploads(inputs.uploads)))

"""When there is no plan: why not, and the repair that lets trucks leave all the same."""

from __future__ import annotations

from collections.abc import Sequence

import streamlit as st

from planner.model.case import NO_LANE, Case
from planner.model.problems import Problem
from planner.model.result import Result
from planner.runs import repair
from planner.ui.frame.page import go_to
from planner.ui.state.workspace import Workspace
from planner.ui.widgets.causes import cause_table
from planner.ui.widgets.elements import notes_list, problem_list


def impossible_case(workspace: Workspace, causes: Sequence[Problem]) -> None:
    """The causes with their remedies, and the offer of a repair."""
    st.error(
        "**No valid plan exists for this data.** The table shows each cause and what to do.", icon=":material/block:"
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        pressed = st.button("Repair a copy and plan it", type="primary", icon=":material/build:")
        st.caption(
            "Adds the trucks and storage capacity listed below, but no goods. A shortage first uses the safety stock, "
            "and then stops the line. You can undo the repair."
        )
    cause_table(causes)
    if pressed and workspace.case is not None:
        _repair_and_plan(workspace, workspace.case, causes)


def failed_solve(workspace: Workspace, failure: Result) -> None:
    """Why a solve gave no plan."""
    if failure.status == "infeasible":
        impossible_case(workspace, failure.problems)
        return
    st.warning(
        "**No plan was found, but one may exist.** The cause and the next step are below.", icon=":material/timer_off:"
    )
    problem_list(failure.problems)
    notes_list(failure.notes)


def _repair_and_plan(workspace: Workspace, case: Case, causes: Sequence[Problem]) -> None:
    lanes = {cause.lane or NO_LANE for cause in causes} | workspace.failed_lanes.keys()
    with st.spinner("Searching for the smallest repair …", show_time=True):
        found = repair(case, workspace.solves.seconds, lanes)
    if found is None:
        st.warning(
            f"No repair was found in {workspace.solves.seconds:,} s. Make the changes in the table on the Data page, "
            "or set a longer time limit on the Plan page and try again."
        )
        return
    workspace.change_case(found, "the repair")
    workspace.solve()
    go_to("Plan")

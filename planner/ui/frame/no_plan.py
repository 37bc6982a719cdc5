"""When there is no plan: why not, and the repair that lets trucks leave all the same."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from planner.model.case import Case
from planner.model.problems import Problem
from planner.model.result import Result
from planner.runs import repair
from planner.ui.frame.page import go_to
from planner.ui.state.workspace import Workspace
from planner.ui.widgets.elements import notes_list, problem_list

REPAIRED = " (repaired)"


def impossible_case(workspace: Workspace, causes: Sequence[Problem]) -> None:
    st.error(
        "**No plan can keep every rule of this case.** Here is why, and what would mend it.", icon=":material/block:"
    )
    problem_list(causes)
    with st.container(horizontal=True, vertical_alignment="center"):
        pressed = st.button("Repair a copy and plan it", type="primary", icon=":material/build:")
        st.caption("Makes the smallest changes that it can find, and lists them. Your own case is kept.")
    if pressed and workspace.case is not None:
        _repair_and_plan(workspace, workspace.case)


def failed_solve(workspace: Workspace, failure: Result) -> None:
    if failure.status == "infeasible":
        impossible_case(workspace, failure.problems)
        return
    st.warning("**The solve ended without a plan.** That does not mean that none exists.", icon=":material/timer_off:")
    problem_list(failure.problems)
    notes_list(failure.notes)


def _repair_and_plan(workspace: Workspace, case: Case) -> None:
    with st.spinner("Looking for the smallest repair …", show_time=True):
        found = repair(case, workspace.seconds)
    if found is None:
        st.warning(
            f"No repair was found in {workspace.seconds:,} s. Make the changes named above on the Data page, "
            "or set a later deadline on the Plan page and try again."
        )
        return
    name = case.name.removesuffix(REPAIRED) + REPAIRED
    workspace.open_case(replace(found, name=name))
    workspace.solve()
    go_to("Plan")

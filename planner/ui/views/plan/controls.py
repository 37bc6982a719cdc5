"""The Plan page's controls: method, deadline, Solve, and the solve as it runs."""

from __future__ import annotations

import streamlit as st

from planner.solver import METHODS
from planner.ui.frame.no_plan import failed_solve, impossible_case
from planner.ui.state.workspace import Workspace
from planner.ui.widgets.progress import watch

METHOD_NAMES = {"heuristic": "Heuristic", "paper": "Paper", "exact": "Exact"}
METHOD_HELP = (
    "**Heuristic** is fast and nearly always the one to use.\n\n"
    "**Paper** is the published method of Shaelaie and Ranjbar, as a baseline.\n\n"
    "**Exact** goes on until it has proved its plan the cheapest, or the deadline comes."
)
LONGEST_DEADLINE = 7200


def solve_panel(workspace: Workspace) -> None:
    causes = workspace.inputs.causes if workspace.inputs else ()
    if workspace.job is not None:
        method = METHOD_NAMES[workspace.job.method].lower()
        step = f"Comparing methods, {len(workspace.compared) + 1} of {len(METHODS)}: {method}"
        watch(workspace.job, step if workspace.comparing else f"Planning with the {method} method", workspace.stop)
        return
    _controls(workspace, possible=workspace.case is not None and not causes)
    if causes:
        impossible_case(workspace, causes)
    elif workspace.failure is not None:
        failed_solve(workspace, workspace.failure)


def _controls(workspace: Workspace, possible: bool) -> None:
    def remember() -> None:
        workspace.method, workspace.seconds = st.session_state["method"], st.session_state["deadline"]

    st.session_state["method"], st.session_state["deadline"] = workspace.method, workspace.seconds
    with st.container(border=True, horizontal=True, vertical_alignment="bottom"):
        st.segmented_control(
            "Method",
            METHODS,
            format_func=METHOD_NAMES.__getitem__,
            required=True,
            key="method",
            on_change=remember,
            help=METHOD_HELP,
        )
        st.number_input(
            "Deadline (seconds)",
            min_value=1,
            max_value=LONGEST_DEADLINE,
            step=5,
            key="deadline",
            on_change=remember,
            width=160,
            help="A solve that is done earlier ends earlier.",
        )
        st.button(
            "Solve", on_click=workspace.solve, type="primary", icon=":material/play_arrow:", disabled=not possible
        )
        st.button(
            "Compare methods",
            on_click=workspace.compare,
            icon=":material/compare_arrows:",
            disabled=not possible,
            help="Runs all three in turn, each with this deadline, and keeps the cheapest plan.",
        )

"""The Plan page's controls: planning, its options, and the solve as it runs."""

from __future__ import annotations

import streamlit as st

from planner.analysis.trip_facts import case_of
from planner.model.result import Result
from planner.report.excel.plan_workbook import plan_workbook
from planner.solver import METHODS
from planner.ui.frame.no_plan import failed_solve, impossible_case
from planner.ui.state.workspace import Workspace
from planner.ui.widgets.elements import excel_download
from planner.ui.widgets.progress import watch
from planner.ui.widgets.save_form import save_form

METHOD_MEANINGS = {
    "heuristic": "Fast, and nearly always the one to use.",
    "exact": "Goes on until it has proved its plan the cheapest, or the deadline comes.",
    "paper": "The published method of Shaelaie and Ranjbar, to compare with. It always starts from scratch.",
}
ENDING_MEANINGS = {
    "cycle": "The plan can repeat: each supplier ships all that it makes (ending 'cycle').",
    "open": "The plan ships only what is needed, so stocks may end lower than they began (ending 'open').",
}
LONGEST_DEADLINE = 7200


def solve_panel(workspace: Workspace, result: Result | None) -> None:
    """`result` is the plan in view, which can be saved and exported."""
    if workspace.job is not None:
        method = workspace.job.method
        step = f"Comparing methods, {len(workspace.solves.compared) + 1} of {len(METHODS)}: {method}"
        watch(
            workspace.job,
            step if workspace.solves.comparing else f"Planning with the {method} method",
            workspace.solves.stop,
        )
        return
    with st.container(horizontal=True, vertical_alignment="center", key="toolbar"):
        _solve_buttons(workspace)
        _options(workspace)
        if result is not None:
            st.space("stretch")
            name = case_of(result).name
            with st.popover("Save", icon=":material/bookmark_add:"):
                save_form(workspace.to_save or result, "save_plan", name)
            excel_download("Export to Excel", lambda: plan_workbook(result), name, "plan.xlsx")


def why_no_plan(workspace: Workspace) -> bool:
    """Gives the causes that the case, or the lane in view, has no plan. False if none is known."""
    if workspace.job is not None or workspace.inputs is None:
        return False
    failed = workspace.failed_lanes
    failure = workspace.failure if workspace.lane is None else failed.get(workspace.lane)
    causes = [cause for cause in workspace.inputs.causes if workspace.lane in (None, cause.lane)]
    if failure is not None:
        failed_solve(workspace, failure)
    elif causes:
        impossible_case(workspace, causes)
    return failure is not None or bool(causes)


def _can_solve(workspace: Workspace) -> bool:
    """A plant is worth a solve while any of its lanes may have a plan."""
    if workspace.inputs is None or workspace.case is None:
        return False
    impossible = {cause.lane for cause in workspace.inputs.causes}
    return not impossible or any(lane.name not in impossible for lane in workspace.case.lanes)


def _solve_buttons(workspace: Workspace) -> None:
    result, disabled, icon = workspace.result, not _can_solve(workspace), ":material/play_arrow:"
    if result is None:
        st.button("Solve", on_click=workspace.solve, type="primary", icon=icon, disabled=disabled)
        return
    st.button(
        "Plan again",
        on_click=workspace.solve,
        type="primary" if workspace.out_of_date or result.problems else "secondary",
        icon=icon,
        disabled=disabled,
        help="Changes as few trips as it can, for about 1 % of the cost at most.",
    )
    st.button(
        "Plan from scratch",
        on_click=workspace.solve,
        kwargs={"from_scratch": True},
        icon=":material/restart_alt:",
        disabled=disabled,
        help="Looks for the cheapest plan. Any trip that is not booked may change.",
    )


def _options(workspace: Workspace) -> None:
    def remember() -> None:
        workspace.solves.method, workspace.solves.seconds = st.session_state["method"], st.session_state["deadline"]

    st.session_state["method"], st.session_state["deadline"] = workspace.solves.method, workspace.solves.seconds
    with st.popover("Options", icon=":material/settings:"):
        captions = [METHOD_MEANINGS[method] for method in METHODS]
        st.radio("Method", METHODS, format_func=str.capitalize, captions=captions, key="method", on_change=remember)
        with st.container(horizontal=True, vertical_alignment="bottom"):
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
                "Compare methods",
                on_click=workspace.compare,
                icon=":material/compare_arrows:",
                disabled=not _can_solve(workspace),
                help="Runs all three in turn, each with this deadline, and keeps the cheapest plan.",
            )
        if workspace.case is not None:
            st.caption(f"{ENDING_MEANINGS[workspace.case.ending]} Change that under Settings on the Data page.")

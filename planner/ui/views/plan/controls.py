"""The Plan page's controls: planning, its options, and the solve as it runs."""

from __future__ import annotations

from collections import Counter

import streamlit as st

from planner.analysis.trip_facts import case_of
from planner.model.result import Result
from planner.report.excel.plan_workbook import plan_workbook
from planner.solver import METHODS
from planner.ui.frame.no_plan import failed_solve, impossible_case
from planner.ui.state.workspace import Workspace
from planner.ui.widgets.elements import excel_download
from planner.ui.widgets.plan_options import plan_options
from planner.ui.widgets.save_form import save_form

METHOD_MEANINGS = {
    "heuristic": "Fast, and nearly always the one to use.",
    "exact": "Searches until its plan is proved the cheapest, or until the time limit.",
    "paper": "The published method of Shaelaie and Ranjbar, for comparison. It always makes a new plan.",
}
ENDING_MEANINGS = {
    "cycle": "The closing stock rule is 'cycle': each supplier ships all that it produces, so the plan can repeat.",
    "open": "The closing stock rule is 'open': only what is needed is shipped, so stocks may end lower.",
}
LONGEST_TIME_LIMIT = 7200


def solve_panel(workspace: Workspace, result: Result | None) -> None:
    """`result` is the plan in view, which can be saved and exported."""
    if workspace.job is None or result is not None:
        with st.container(horizontal=True, vertical_alignment="center", key="toolbar"):
            _solve_buttons(workspace)
            _options(workspace)
            if result is not None:
                _save_and_export(workspace, result)
    options, plan = workspace.solves.options, workspace.plan
    if options and plan is not None and plan.earlier is not None:
        shown = Counter(trip.identity() for trip in plan.result.trips)
        same = (name for name, one in options.items() if Counter(trip.identity() for trip in one.trips) == shown)
        if pressed := plan_options(plan.earlier, options, next(same, None)):
            workspace.choose_option(pressed)
            st.rerun()


def _save_and_export(workspace: Workspace, result: Result) -> None:
    def export() -> bytes:
        workspace.hold_plan()
        return plan_workbook(result)

    name = case_of(result).name
    st.space("stretch")
    with st.popover("Save", icon=":material/bookmark_add:"):
        save_form(workspace.to_save or result, "save_plan", name)
    excel_download("Export to Excel", export, name, "plan.xlsx")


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
    if workspace.inputs is None or workspace.case is None or workspace.job is not None:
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
        help="Changes as few trips as possible. The plan costs at most about 1 % more than a new one.",
    )
    st.button(
        "Plan from scratch" if result.problems else "Improve this plan",
        on_click=workspace.solve,
        kwargs={"few_changes": False},
        icon=":material/restart_alt:" if result.problems else ":material/trending_down:",
        disabled=disabled,
        help="Searches for the cheapest plan. Any trip that is not booked may change.",
    )


def _options(workspace: Workspace) -> None:
    def remember() -> None:
        workspace.solves.method, workspace.solves.seconds = st.session_state["method"], st.session_state["time_limit"]

    st.session_state["method"], st.session_state["time_limit"] = workspace.solves.method, workspace.solves.seconds
    with st.popover("Options", icon=":material/settings:"):
        captions = [METHOD_MEANINGS[method] for method in METHODS]
        st.radio("Method", METHODS, format_func=str.capitalize, captions=captions, key="method", on_change=remember)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.number_input(
                "Time limit (seconds)",
                min_value=1,
                max_value=LONGEST_TIME_LIMIT,
                step=5,
                key="time_limit",
                on_change=remember,
                width=160,
                help="The search ends earlier if more time is unlikely to help.",
            )
            st.button(
                "Compare methods",
                on_click=workspace.compare,
                icon=":material/compare_arrows:",
                disabled=not _can_solve(workspace),
                help="Runs all three in turn, each with this time limit, and keeps the cheapest plan.",
            )
        if workspace.case is not None:
            st.caption(f"{ENDING_MEANINGS[workspace.case.ending]} Change it under Settings on the Data page.")

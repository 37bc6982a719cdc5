"""The banner on every page that says whether the plan is valid for the latest data."""

from __future__ import annotations

import streamlit as st

from planner.analysis.disruptions.shortage import shortages
from planner.model.result import Result
from planner.model.text import counted, listed
from planner.ui.state.workspace import Workspace
from planner.ui.widgets.elements import problem_list, repairs_made
from planner.ui.widgets.escape import plain
from planner.ui.widgets.shortages import shortage_report


def plan_validity(workspace: Workspace, whole: Result, in_view: Result, details: bool) -> None:
    """Shows the shortages, the broken rules, or that the plan is still valid. `whole` is the plant's plan."""
    is_short = shortage_report(in_view, expanded=details)
    if workspace.case is None:
        st.warning(
            "**This plan uses your earlier data,** because the new data has problems. Correct them on the Data page.",
            icon=":material/history:",
        )
    if is_short:
        _other_broken_rules(in_view)
    elif in_view.problems:
        _broken_rules(workspace, in_view)
    elif whole.problems or shortages(whole):
        st.warning(
            "**Another lane's plan is not valid.** Select all lanes, at the top right, to see why.",
            icon=":material/warning:",
        )
    elif workspace.out_of_date and workspace.case is not None:
        st.success("**The plan is still valid** with the new data.", icon=":material/check_circle:")
    elif workspace.showing_own:
        st.info("This is **your plan**, from the Loads sheet. It meets all rules.", icon=":material/person:")
    if workspace.lane is None and workspace.plan is not None and workspace.plan.unplanned:
        names = listed([plain(name) or "the parts with no supplier" for name in sorted(workspace.plan.unplanned)])
        st.warning(
            f"**No plan for {names}.** This page shows only the other lanes. See the cause on the Plan page.",
            icon=":material/block:",
        )


def plan_repairs(result: Result, *, expanded: bool = True) -> None:
    """What a repair changed in the plan's case. What it left short stands in `plan_validity`."""
    if result.case is not None:
        repairs_made((result.case.strict if shortages(result) else result.case).repairs, expanded=expanded)


def _broken_rules(workspace: Workspace, result: Result) -> None:
    whose = "your plan" if workspace.showing_own else "the plan"
    subject = f"With the new data, {whose}" if workspace.out_of_date else whose.capitalize()
    broken = counted(len(result.problems), "rule")
    st.error(
        f"**{subject} breaks {broken}.** Do not book trucks from it. Correct it, or press **Plan again**.",
        icon=":material/error:",
    )
    with st.expander("Broken rules", expanded=True):
        problem_list(result.problems)


def _other_broken_rules(result: Result) -> None:
    """Lists the broken rules that the table of shortages does not already show."""
    short = {one.part for one in shortages(result)}
    if others := [one for one in result.problems if one.supplier or one.trip or one.part not in short]:
        with st.expander(f"The plan also breaks {counted(len(others), 'other rule')}", icon=":material/error:"):
            problem_list(others)

"""The card under the menu: what is open, and how its plan stands."""

from __future__ import annotations

import streamlit as st

from planner.analysis.disruptions.shortage import shortages
from planner.model.text import counted
from planner.report.formatting import money
from planner.ui.state.workspace import Workspace
from planner.ui.widgets.escape import plain


def status(workspace: Workspace) -> None:
    """Draws the open case and its plan, of the whole plant."""
    if workspace.is_empty:
        return
    case, result = workspace.case, workspace.result
    with st.container(border=True, key="status", gap="xsmall"):
        st.markdown(f"**{plain(workspace.name or 'Unnamed case')}**")
        if case is None:
            st.badge("Data has problems", icon=":material/error:", color="red")
        else:
            sizes = (len(case.parts), "part"), (len(case.suppliers), "supplier"), (case.days, "day")
            st.caption(" · ".join(_unbroken(*size) for size in sizes))
        if result is not None and result.case is not None:
            st.markdown(f"{money(result.cost, plain(result.case.currency))} · {_unbroken(len(result.trips), 'trip')}")
            if result.case.booked:
                st.caption(f"{counted(len(result.case.booked), 'trip')} booked")
            if short := shortages(result):
                st.badge(f"{counted(len(short), 'part')} short", icon=":material/error:", color="red")
            elif result.problems:
                st.badge("Breaks rules", icon=":material/error:", color="red")
            elif workspace.out_of_date and case is not None:
                st.badge("Still valid", icon=":material/check_circle:", color="green")
        if workspace.own_plan is not None and workspace.solved_plan is not None:
            _plan_switch(workspace)


def _unbroken(number: int, noun: str) -> str:
    return counted(number, noun).replace(" ", "\N{NO-BREAK SPACE}")


def _plan_switch(workspace: Workspace) -> None:
    def switch() -> None:
        workspace.show_own(st.session_state["plan_on_show"] == "Your plan")

    st.session_state["plan_on_show"] = "Your plan" if workspace.showing_own else "Solved plan"
    st.radio("Plan shown on all pages", ["Solved plan", "Your plan"], key="plan_on_show", on_change=switch)

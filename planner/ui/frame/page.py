"""What every page begins with: sign-in, the sidebar, the title, and the browser's workspace."""

from __future__ import annotations

import functools
import gc
from typing import NamedTuple, NoReturn

import streamlit as st

from planner.model.case import Case
from planner.model.result import Result
from planner.model.text import counted
from planner.ui.frame.continue_work import continue_work
from planner.ui.frame.plan_health import plan_repairs, plan_validity
from planner.ui.frame.search_status import search_status
from planner.ui.frame.sidebar import status
from planner.ui.frame.sign_in import Guard, require_sign_in
from planner.ui.frame.theme import ICON, LOGO, STYLES
from planner.ui.state.sessions import current_visitor
from planner.ui.state.workspace import Workspace
from planner.ui.widgets.escape import sentence


class Page(NamedTuple):
    script: str
    icon: str
    purpose: str


PAGES = {
    "Data": Page("pages/data.py", "table_view", "Open a case, check it and edit it."),
    "Plan": Page("pages/plan.py", "route", "Which trucks leave on which day, and what that costs."),
    "Inventory": Page("pages/inventory.py", "inventory_2", "Stock at the plant and at each supplier, day by day."),
    "Loading": Page("pages/loading.py", "local_shipping", "What each truck carries, and which trips are booked."),
    "Documents": Page(
        "pages/documents.py", "print", "Load sheets, pick-up notices and the booking list, ready to send."
    ),
    "What if": Page("pages/what_if.py", "tune", "Test a disruption, or try other prices and trucks."),
    "Savings": Page("pages/savings.py", "savings", "What sharing trucks saves, in all and for each supplier."),
    "Saved plans": Page("pages/saved_plans.py", "bookmarks", "Keep plans, reopen them and compare any two."),
}
HOLD_THE_PLAN = "Loading", "Documents"  # where trips are edited, booked and printed
FOLLOW_THE_SEARCH = "Plan", "Inventory"  # these have no form that a new plan would interrupt
WANTED_TRIP = "wanted_trip"  # in the session's state: the trip that the Loading page shows when it next runs


def open_page(title: str) -> Workspace:
    """A page's first call. A first visit may come straight to any page, so each one does all of this itself."""
    st.set_page_config(f"{title} · Inbound Planner", ICON, "wide", 250)
    st.html(STYLES)
    require_sign_in()
    _freeze_modules()
    visitor = current_visitor(is_shared=Guard.has_password)
    workspace = visitor.workspace
    st.logo(LOGO, size="large", icon_image=ICON)
    with st.sidebar:
        with st.container(key="navigation", gap="xxsmall"):
            for name in PAGES:
                link_to(name)
        status(workspace)
    with st.container(horizontal=True, vertical_alignment="center", key="heading"):
        with st.container(gap=None):
            st.title(title, anchor=False)
            st.caption(PAGES[title].purpose)
        _undo_button(workspace)
        if title != "Data":
            _lane_choice(workspace)
    if title in HOLD_THE_PLAN:
        workspace.hold_plan()
    search_status(workspace, live=title in FOLLOW_THE_SEARCH)
    with st.container():
        if continue_work(workspace, visitor.saver):
            go_to("Data" if workspace.result is None else "Plan" if title == "Data" else title)
    return workspace


@functools.cache
def _freeze_modules() -> None:
    """Streamlit collects garbage after every run of a page, which takes 0.1 s if it must look through the libraries."""
    gc.collect()
    gc.freeze()


def _undo_button(workspace: Workspace) -> None:
    if what := workspace.history.last_change:
        st.button(f"Undo {sentence(what)}", "undo", on_click=workspace.undo, icon=":material/undo:")


def _lane_choice(workspace: Workspace) -> None:
    if workspace.case is None or not workspace.case.lanes:
        return
    whole_plant = ""  # no lane has this name, and None would show as an empty box
    names = {whole_plant: f"All {counted(len(workspace.case.lanes), 'lane')}"}
    names |= {lane.name: lane.name for lane in workspace.case.lanes}
    st.session_state["lane"] = workspace.lane or whole_plant
    st.selectbox(
        "Lane",
        list(names),
        format_func=names.__getitem__,
        key="lane",
        on_change=lambda: workspace.choose_lane(st.session_state["lane"] or None),
        width=220,
        label_visibility="collapsed",
    )


def link_to(title: str, label: str | None = None) -> None:
    st.page_link(PAGES[title].script, label=label or title, icon=f":material/{PAGES[title].icon}:")


def go_to(title: str) -> NoReturn:
    st.switch_page(PAGES[title].script)


def require_case(workspace: Workspace) -> Case:
    """The case, or else the page ends by saying what to do next."""
    is_unconfirmed = workspace.inputs is not None and workspace.inputs.awaits_confirmation
    if (case := workspace.case) is None or is_unconfirmed:
        with st.container(border=True):
            if is_unconfirmed:
                st.subheader("The layout of your file is not confirmed", anchor=False)
                st.write("Check on the Data page how each column is read, and confirm it.")
            elif workspace.is_empty:
                st.subheader("No case is open yet", anchor=False)
                st.write("Upload your workbook or try a sample, and come back here.")
            else:
                st.subheader("The case has problems", anchor=False)
                st.write("The Data page lists each one with its sheet and cell. Correct them, and come back here.")
            if st.button("Go to Data", type="primary", icon=":material/arrow_forward:"):
                go_to("Data")
        st.stop()
    return case


def require_plan(workspace: Workspace) -> tuple[Case, Result]:
    """The chosen lane's plan, or the whole plant's, under any warning that is due. Without one, the page ends."""
    result = workspace.in_view(workspace.result)
    if result is None or result.case is None:
        require_case(workspace)
        with st.container(border=True):
            if workspace.job is not None:
                st.subheader("Planning is in progress", anchor=False)
                st.write("This page updates as soon as there is a plan.")
            elif workspace.result is not None:
                st.subheader("This lane has no plan", anchor=False)
                link_to("Plan", "See the cause on the Plan page")
            else:
                st.subheader("This case has no plan yet", anchor=False)
                st.write("Press **Solve** to create one.")
                solve_button(workspace, "Solve")
        st.stop()
    with st.container():
        plan_warnings(workspace)
        plan_repairs(result, expanded=False)
    return result.case, result


def solve_button(workspace: Workspace, label: str, key: str | None = None) -> None:
    """Solves with the method and time limit last chosen, and turns to the Plan page."""
    if st.button(label, key, type="primary", icon=":material/play_arrow:", disabled=workspace.job is not None):
        workspace.solve()
        go_to("Plan")


def plan_warnings(workspace: Workspace, offer_solve: bool = True) -> None:
    """Whether the plan in view holds on the latest figures. The Plan page has its own buttons, and the details open."""
    whole, result = workspace.result, workspace.in_view(workspace.result)
    if whole is None or result is None:
        return
    with st.container(horizontal=True, key="warnings"):
        with st.container(gap="xsmall"):
            plan_validity(workspace, whole, result, details=not offer_solve)
        if offer_solve and workspace.case is not None and (result.problems or workspace.out_of_date):
            solve_button(workspace, "Plan again")

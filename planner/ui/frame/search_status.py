"""The line on every page while a search runs, and the offer of a better plan that came while the plan was in use."""

from __future__ import annotations

import time

import streamlit as st

from planner.analysis.trip_facts import case_of
from planner.model.result import Result
from planner.report.formatting import money
from planner.ui.state.solves import Search
from planner.ui.state.workspace import Workspace
from planner.ui.widgets.escape import plain
from planner.ui.widgets.plan_comparison import cost_difference
from planner.ui.widgets.progress import watch

REDRAW_SECONDS = 4  # the least time that a plan stays on a page before a better one replaces it


def search_status(workspace: Workspace, live: bool) -> None:
    """A `live` page draws each better plan by itself. Any page draws the first plan, and the end of the search."""
    drawn, drawn_at = workspace.plan, time.monotonic()

    def has_news() -> bool:
        if drawn is not None and not (live and time.monotonic() > drawn_at + REDRAW_SECONDS):
            return False
        workspace.collect()
        return workspace.plan is not drawn

    with st.container():  # always there, so that the elements below it keep their state
        if (search := workspace.solves.search) is not None:
            watch(search.job, lambda: _news(workspace, search), has_news)
        elif (offer := workspace.solves.offer) is not None and workspace.result is not None:
            _offer(workspace, workspace.result, offer.result)


def _news(workspace: Workspace, search: Search) -> str:
    progress, shown = search.job.progress, workspace.result
    if shown is None or (shown.problems and not search.held):
        return "**Searching for a valid plan.**" + (f" {progress.lanes}." if progress.lanes else "")
    best = f" Best so far: {money(progress.cost, plain(search.case.currency))}." * (progress.cost is not None)
    effect = "This plan stays until you accept another." if search.held else "This plan may still change."
    return f"**Searching for a better plan.** {effect}{best}"


def _offer(workspace: Workspace, shown: Result, found: Result) -> None:
    news = "**A new plan is ready.**"
    if found.has_plan and not shown.problems and case_of(found) == case_of(shown):
        news = f"**A cheaper plan is ready.** It costs {cost_difference(shown, found)}."
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        st.markdown(f"{news} Your plan was not changed, because you were working with it.", width="stretch")
        st.button("Use the new plan", on_click=workspace.accept_offer, type="primary")
        st.button("Keep my plan", on_click=workspace.solves.abandon)

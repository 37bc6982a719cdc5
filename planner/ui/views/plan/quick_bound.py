"""A gap for a plan that has none, such as the user's own. The search runs behind the page."""

from __future__ import annotations

from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass

import streamlit as st

from planner.analysis.current_plan.bounds import Proof, quick_proofs
from planner.model.case import Case
from planner.ui.state.workspace import Workspace

BOUND_SECONDS = 10
_searches = ThreadPoolExecutor(1, "quick bound")  # one at a time, as they run beside the queue of solves


@dataclass
class QuickBound:
    case: Case
    search: Future[tuple[Proof, ...]] | None  # None once its answer is taken

    def stop(self) -> None:
        if self.search is not None:
            self.search.cancel()


def take_quick_bound(workspace: Workspace) -> None:
    """Hands an answer that has come to the plan on show."""
    state = workspace.pages.find(QuickBound)
    if state is not None and (search := state.search) is not None and search.done():
        state.search = None
        workspace.add_proofs(search.result())


def seek_quick_bound(workspace: Workspace) -> None:
    """Once for each case."""
    result, state = workspace.result, workspace.pages.find(QuickBound)
    if result is None or result.case is None or result.status != "valid" or workspace.job is not None:
        return
    if state is None or state.case != result.case:
        state = workspace.pages.put(QuickBound(result.case, _searches.submit(quick_proofs, result.case, BOUND_SECONDS)))
    if state.search is not None:
        _await(state.search)


@st.fragment(run_every=1)
def _await(search: Future[tuple[Proof, ...]]) -> None:
    if search.done():
        st.rerun()
    st.caption(":material/hourglass_top: Working out the least that any plan could cost …")

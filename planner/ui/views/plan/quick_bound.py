"""A bound for a plan that has none or a weak one, such as the user's own. It is worked out in the background."""

from __future__ import annotations

from dataclasses import dataclass

import streamlit as st

from planner.analysis.current_plan.bounds import Proof, quick_proofs
from planner.model.case import Case
from planner.model.result import Result
from planner.runs.queue import Job
from planner.ui.state.workspace import Workspace

BOUND_SECONDS = 10
WIDE_GAP = 0.1  # a short search, as when planning again, can end before it has a useful bound


@dataclass
class QuickBound:
    case: Case
    job: Job[tuple[Proof, ...]] | None  # None once its answer is taken

    def stop(self) -> None:
        if self.job is not None:
            self.job.stop()


def take_quick_bound(workspace: Workspace) -> None:
    """Gives a bound that has come to the plan on show. A search proves its own, and needs the processor."""
    state = workspace.pages.find(QuickBound)
    if workspace.job is not None:
        workspace.pages.drop(QuickBound)
    elif state is not None and (job := state.job) is not None and job.state == "done":
        state.job = None
        workspace.add_proofs(job.wait())


def has_weak_bound(result: Result, out_of_date: bool) -> bool:
    """A bound from before the figures changed may be true, but far too low."""
    return result.status != "optimal" and (result.gap is None or result.gap >= WIDE_GAP or out_of_date)


def seek_quick_bound(workspace: Workspace) -> None:
    """Starts once for each case."""
    result, state = workspace.result, workspace.pages.find(QuickBound)
    if result is None or (case := result.case) is None or result.problems or workspace.job is not None:
        return
    if not has_weak_bound(result, workspace.out_of_date):
        return
    if state is None or state.case != case:
        job = workspace.solves.queue.run(lambda job: job.call(quick_proofs, case, BOUND_SECONDS), BOUND_SECONDS)
        state = workspace.pages.put(QuickBound(case, job))
    if state.job is not None:
        _await(state.job)


@st.fragment(run_every=1)
def _await(job: Job[tuple[Proof, ...]]) -> None:
    if job.state == "done":
        st.rerun()
    st.caption(":material/hourglass_top: Calculating the lowest possible cost …")

"""A solve as it runs: its place in the queue, then time, best cost and bound, and Stop."""

from __future__ import annotations

from collections.abc import Callable

import streamlit as st

from planner.report.formatting import gap_in_words, money
from planner.runs.queue import Job
from planner.ui.widgets.escape import plain

REFRESH_SECONDS = 1  # sooner, and a slow machine begins the next drawing before this one is done


@st.fragment(run_every=REFRESH_SECONDS)
def watch(job: Job, title: str = "Planning", stop: Callable[[], None] | None = None) -> None:
    """Shows a job live, and runs the whole page again when it is done. Call it only for a job that is not done."""
    if job.state == "done":
        st.rerun()
    with st.container(border=True, key=f"progress_{job.id}"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**{title}**", width="stretch")
            st.button(
                "Stop",
                key=f"stop_{job.id}",
                on_click=stop or job.stop,
                icon=":material/stop_circle:",
                help="Stop now and keep the best plan so far.",
            )
        if job.state == "waiting":
            st.progress(0.0, f"Waiting for a free core: number {job.place} in the queue. It starts by itself.")
        else:
            _running(job)


def _running(job: Job) -> None:
    cost, bound, currency = job.cost, job.bound, plain(job.case.currency)
    news = "Looking for a first plan." if cost is None else f"The best plan so far is {gap_in_words(cost, bound)}."
    if lanes := job.lanes:
        news = f"{lanes}. {news}"
    st.progress(min(1.0, job.elapsed / job.seconds), news)
    time, best, least = st.columns(3)
    time.metric("Time", f"{job.elapsed:,.0f} of {job.seconds:,g} s")
    best.metric("Best cost so far", money(cost, currency))
    least.metric("Bound: no plan can cost less", money(bound, currency))

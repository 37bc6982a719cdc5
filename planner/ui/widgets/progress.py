"""Background work as one line: what it does, how far it is, and Stop."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import streamlit as st

from planner.runs.queue import Job

REFRESH_SECONDS = 0.5


@st.fragment(run_every=REFRESH_SECONDS)
def watch(job: Job[Any], text: str | Callable[[], str], has_news: Callable[[], bool] = lambda: False) -> None:
    """Shows a job that is not done. It runs the whole page again when the job is done, or when there is news."""
    if job.state == "done" or has_news():
        st.rerun()
    if place := job.place:
        status = f"Waiting for a free processor: number {place} in the queue."
    else:
        status = f"{job.step} {job.elapsed:,.0f} s of up to {job.seconds:,.0f} s.".strip()
    with st.container(horizontal=True, vertical_alignment="center", key=f"progress_{job.id}"):
        words = text if isinstance(text, str) else text()
        st.progress(min(1.0, job.elapsed / job.seconds), f"{words} :gray[{status}]")
        meaning = "Stops the search and keeps the best plan so far."
        st.button("Stop", f"stop_{job.id}", meaning, job.stop, icon=":material/stop_circle:")

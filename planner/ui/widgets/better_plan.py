"""The offer of a better plan for today's data, which a comparison found on its way."""

from __future__ import annotations

import streamlit as st

from planner.analysis.known_plans import is_better
from planner.analysis.trip_facts import case_of
from planner.model.result import Result
from planner.report.formatting import money
from planner.ui.widgets.escape import plain
from planner.ui.widgets.plan_comparison import cost_difference


def better_plan_offer(present: Result, best: Result, more: str = "") -> bool:
    """Draws the offer if `best` beats the present plan, with any `more` to say. Returns whether it was accepted."""
    if not is_better(best, present):
        return False
    news = "**The search also found a valid plan for today's data.**"
    if not present.problems:
        cost = money(present.cost, plain(case_of(present).currency))
        news = (
            "**The search also found a cheaper plan for today's data:** "
            f"{cost_difference(present, best)} than your plan of {cost}."
        )
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        st.markdown(f"{news} The figures here start from that plan. {more}", width="stretch")
        meaning = "Replaces your plan, and leaves your data as it is. You can undo it."
        return st.button("Use that plan", icon=":material/arrow_forward:", help=meaning)

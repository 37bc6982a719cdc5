"""Plans to choose from after a large change: fewer changes, or a lower cost."""

from __future__ import annotations

from collections.abc import Mapping

import streamlit as st

from planner.analysis.plan_diff import plan_changes
from planner.analysis.trip_facts import case_of
from planner.model.result import Result
from planner.model.text import counted
from planner.report.formatting import money, percent
from planner.ui.widgets.escape import plain


def plan_options(before: Result, options: Mapping[str, Result], chosen: str | None) -> str | None:
    """Draws the options side by side, each with its changes to the plan `before`. Returns the one that was pressed."""
    least, pressed = min(plan.replayed.cost for plan in options.values()), None
    st.markdown("**Keeping most of your trips costs over 1 % more than a new plan.** Choose which plan to use.")
    for column, (name, plan) in zip(st.columns(len(options), border=True), options.items(), strict=True):
        extra = plan.replayed.cost / least - 1 if least else 0.0
        cost = money(plan.cost, plain(case_of(plan).currency)) + f" :gray[({percent(extra, 1, signed=True)})]" * bool(
            extra
        )
        changes = counted(len(plan_changes(before, plan).trips), "trip")
        with column, st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**{name}**  \n{cost}  \n{changes} to change", width="stretch")
            if st.button("Chosen" if name == chosen else "Choose", f"option_{name}", disabled=name == chosen):
                pressed = name
    return pressed

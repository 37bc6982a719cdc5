"""The choice among the page's three questions."""

from __future__ import annotations

from dataclasses import dataclass, field

import streamlit as st

from planner.analysis.trip_facts import case_of
from planner.model.result import Result
from planner.model.text import counted
from planner.ui.state.workspace import Workspace
from planner.ui.views.what_if.disruption import disruption_panel
from planner.ui.views.what_if.sweep import sweep_panel
from planner.ui.views.what_if.trial import what_if_panel
from planner.ui.widgets.number_box import Form

DISRUPTION = "Disruption"
PANELS = {DISRUPTION: disruption_panel, "Prices and trucks": what_if_panel, "Sweep a price": sweep_panel}


@dataclass
class Choice:
    form: Form = field(default_factory=Form)


def chosen_panel(workspace: Workspace, in_view: Result) -> None:
    """Draws the choice, and the question that is chosen."""
    key = workspace.pages.get(Choice).form.field("panel", DISRUPTION)
    panel = st.segmented_control("Question", list(PANELS), key=key, required=True, label_visibility="collapsed")
    if panel != DISRUPTION and (booked := case_of(in_view).booked):
        st.info(
            f"**{counted(len(booked), 'booked trip')}** will stay in every plan here, at the prices that you "
            "try. To include them in the search, release them on the Loading page and plan again.",
            icon=":material/lock:",
        )
    PANELS[panel or DISRUPTION](workspace, in_view)

"""The What if page: try changes beside the plan, or sweep one truck's price."""

import streamlit as st

from planner.model.text import counted
from planner.ui.frame.page import open_page, require_plan
from planner.ui.views.what_if.sweep import sweep_panel
from planner.ui.views.what_if.trial import what_if_panel
from planner.ui.widgets.number_box import Form

PANELS = {"Try changes": what_if_panel, "Sweep a price": sweep_panel}

workspace = open_page("What if")
case, result = require_plan(workspace)
if case.booked:
    st.info(
        f"**{counted(len(case.booked), 'booked trip')}** will stay in every plan here, charged at the prices that you "
        "try. To plan those too, release them on the Loading page and plan again.",
        icon=":material/lock:",
    )
key = workspace.extras.setdefault("what if page", Form()).field("panel", "Try changes")
panel = st.segmented_control("Question", list(PANELS), key=key, required=True, label_visibility="collapsed")
PANELS[panel or "Try changes"](workspace, result)

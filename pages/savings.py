"""The Savings page: the plan beside each supplier on its own trucks."""

import streamlit as st

from planner.ui.frame.page import open_page, require_plan
from planner.ui.views.savings import savings_panel

workspace = open_page("Savings")
case, result = require_plan(workspace)
if result.problems:
    st.write("Savings are measured from a plan that keeps every rule. Mend yours, or solve the case on the Plan page.")
else:
    savings_panel(workspace, result)

"""The Savings page: the plan beside each supplier on its own trucks."""

import streamlit as st

from planner.ui.savings_view import savings_panel
from planner.ui.shell import open_page, require_plan

workspace = open_page("Savings")
case, result = require_plan(workspace)
if result.problems:
    st.write("Savings are measured from a plan that keeps every rule. Mend yours, or solve the case on the Plan page.")
else:
    savings_panel(workspace, result)

"""The Plan page: solve the case, and see the plan at a glance."""

import streamlit as st

from planner.ui.frame.page import open_page, plan_warnings, require_case
from planner.ui.views.plan.controls import solve_panel
from planner.ui.views.plan.overview import bound_own_plan, comparisons, headline, solver_notes, trucks_and_trips
from planner.ui.widgets.elements import repairs_made

workspace = open_page("Plan")
result = workspace.result
if result is None:
    require_case(workspace)
with st.container():
    solve_panel(workspace)
    if (planned := result.case if result else workspace.case) is not None:
        repairs_made(planned.repairs)
    plan_warnings(workspace, offer_solve=False)

if result is not None and result.case is not None:
    solver_notes(result.case, result)
    headline(result.case, result, workspace.out_of_date)
    comparisons(workspace)
    trucks_and_trips(result.case, result, workspace.out_of_date)
    bound_own_plan(workspace)  # last, so that the page is drawn while it waits
elif workspace.job is None and workspace.failure is None and workspace.inputs and not workspace.inputs.causes:
    st.info("This case has no plan yet. Press **Solve** to make one.", icon=":material/lightbulb:")

"""The Plan page: solve the case, and see the day's work and the plan at a glance."""

import streamlit as st

from planner.report.tables.plan import trips_table
from planner.ui.frame.page import open_page, plan_warnings, require_case
from planner.ui.frame.plan_health import plan_repairs
from planner.ui.views.plan.controls import solve_panel, why_no_plan
from planner.ui.views.plan.days_work import days_work
from planner.ui.views.plan.overview import comparisons, headline, solver_notes, what_changed
from planner.ui.views.plan.pickups import pickups_by_day
from planner.ui.views.plan.quick_bound import seek_quick_bound, take_quick_bound
from planner.ui.views.plan.trips import trucks_and_trips
from planner.ui.widgets.elements import repairs_made

workspace = open_page("Plan")
if workspace.result is None:
    require_case(workspace)
take_quick_bound(workspace)
result = workspace.in_view(workspace.result)
with st.container():
    solve_panel(workspace, result)
    plan_warnings(workspace, offer_solve=False)
    explained = why_no_plan(workspace)
    if result is not None:
        plan_repairs(result)
    elif workspace.case is not None:
        repairs_made(workspace.case.repairs)

if result is not None and (case := result.case) is not None:
    trips = trips_table(result)
    with st.container():
        what_changed(workspace, result)
    days_work(workspace, case, result, trips)
    headline(workspace, case, result)
    with st.container():
        solver_notes(case, result)
        seek_quick_bound(workspace)
        comparisons(workspace)
    trucks_and_trips(workspace, case, result, trips)
    pickups_by_day(case, result)
elif workspace.job is None and not explained:
    what, button = ("lane", "Plan again") if workspace.result else ("case", "Solve")
    st.info(f"This {what} has no plan yet. Press **{button}** to make one.", icon=":material/lightbulb:")

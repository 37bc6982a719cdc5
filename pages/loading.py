"""The Loading page: one day's trucks and manifests, with booking and rolling forward."""

import streamlit as st

from planner.report.tables.plan import trips_table
from planner.ui.frame.page import open_page, require_plan
from planner.ui.views.loading.booking import booking_panel, roll_panel
from planner.ui.views.loading.trucks import day_trucks, pick_day

workspace = open_page("Loading")
case, result = require_plan(workspace)
day = pick_day(case, result)
trips = trips_table(result).query("day == @day")
place = None
with st.container():
    if trips.empty:
        st.info("No truck leaves on this day. Pick another one above.", icon=":material/event_busy:")
    else:
        place = day_trucks(case, result, trips)

booking, rolling = st.columns(2, border=True)
with booking:
    booking_panel(workspace, case, result, day, place)
with rolling:
    roll_panel(workspace, case, result, day)

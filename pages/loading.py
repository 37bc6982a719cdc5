"""The Loading page: one day's trucks and manifests, with booking and rolling forward."""

import streamlit as st

from planner.report.tables import trips_table
from planner.ui.booking import booking_panel, roll_panel
from planner.ui.load_view import day_trucks, pick_day
from planner.ui.shell import open_page, require_plan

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

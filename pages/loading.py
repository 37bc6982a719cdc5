"""The Loading page: one day's trucks as they are loaded, with changes by hand, booking and rolling forward."""

import streamlit as st

from planner.analysis.trip_facts import places_by_number
from planner.ui.frame.page import open_page, require_plan
from planner.ui.views.loading.booking import booking_panel, roll_panel
from planner.ui.views.loading.day import day_trucks, pick_day, pick_split, pick_trip
from planner.ui.views.loading.trip import FLAT, pick_view, trip_card

workspace = open_page("Loading")
case, result = require_plan(workspace)
controls, body = st.container(horizontal=True, vertical_alignment="center", gap="xsmall"), st.container(gap="xsmall")
with controls:
    day = pick_day(workspace, case, result)
place = None
if places := places_by_number(result, [day]):
    with controls:
        place, split = pick_trip(workspace, case, result, places), pick_split()
        view = pick_view() if case.by_floor else FLAT
    with body:
        with st.container():
            day_trucks(case, result, places, place, split)
        trip_card(workspace, case, result, place, split, view)
else:
    body.info("No truck leaves on this day. Pick another one above.", icon=":material/event_busy:")

booking, rolling = st.columns(2, border=True)
with booking:
    booking_panel(workspace, case, result, day, place)
with rolling:
    roll_panel(workspace, case, result, day)

"""The Loading page's choice of a day and a trip, and its picture of the day's trucks."""

from __future__ import annotations

from collections import Counter

import streamlit as st

from planner.analysis.trip_facts import closed_days
from planner.model.case import Case
from planner.model.plan import Trip
from planner.model.result import Result
from planner.model.text import amount, counted
from planner.report.charts.palette import Split
from planner.report.charts.truck_loads import truck_loads
from planner.report.formatting import day_label
from planner.report.tables.plan import loads_table, trips_table
from planner.ui.frame.page import WANTED_TRIP
from planner.ui.state.workspace import Workspace
from planner.ui.views.loading.markup import fleet_markup, show
from planner.ui.widgets.elements import chart, one_page_of

BARS_A_PAGE = 8
TRUCKS_A_PAGE = 40
SPLITS: tuple[Split, ...] = ("part", "supplier")


def turn_to(trip: Trip) -> None:
    """Has the page show this trip when it next runs."""
    st.session_state[WANTED_TRIP] = trip


def pick_day(workspace: Workspace, case: Case, result: Result) -> int:
    """Earlier and Later skip the days on which no truck leaves, and so does a change of lane."""
    trips, closed = Counter(trip.day for trip in result.trips), closed_days(case)
    busy = [day for day in range(1, case.days + 1) if trips[day]]
    key, state = workspace.key(f"day_{case.start_date}_{case.days}"), st.session_state
    if (wanted := state.get(WANTED_TRIP)) is not None and wanted.day in busy:
        state[key] = wanted.day
    elif key not in state or state.get("lane_of_day") != workspace.lane:
        state[key] = next((day for day in busy if day >= state.get(key, 1)), busy[-1] if busy else 1)
    else:
        state[key] = state[key]  # so that the box takes the day's new count of trips
    state["lane_of_day"] = workspace.lane

    def describe(day: int) -> str:
        news = "closed" if closed[day - 1] and not trips[day] else counted(trips[day], "trip")
        return f"{day_label(case, day)} · {news}"

    day = st.selectbox(
        "Day",
        range(1, case.days + 1),
        format_func=describe,
        key=key,
        width=275,
        label_visibility="collapsed",
        persist_state="session",
    )
    earlier, later = [one for one in reversed(busy) if one < day], [one for one in busy if one > day]
    for name, days, side in ("Earlier", earlier, "left"), ("Later", later, "right"):
        target = {key: days[0] if days else day}
        st.button(name, on_click=state.update, args=(target,), icon=f":material/chevron_{side}:", disabled=not days)
    return day


def pick_trip(workspace: Workspace, case: Case, result: Result, places: list[int]) -> int:
    """One of the trips at these places in the plan."""
    place_of = {result.trips[place].label: place for place in places}
    key, wanted = workspace.key("trip"), st.session_state.pop(WANTED_TRIP, None)
    chosen = wanted.label if wanted else st.session_state.get(key)
    st.session_state[key] = chosen if chosen in place_of else next(iter(place_of))

    def describe(label: str | None) -> str:
        trip = result.trips[place_of[label]]
        return f"Trip {label} · {case.lane_of(trip) or trip.truck}"

    return place_of[
        st.selectbox(
            "Trip",
            place_of,
            format_func=describe,
            key=key,
            width=230,
            label_visibility="collapsed",
            persist_state="session",
        )
    ]


def pick_split() -> Split:
    return st.segmented_control(
        "Colour",
        SPLITS,
        default="part",
        format_func="By {}".format,
        required=True,
        key="split",
        label_visibility="collapsed",
        persist_state="session",
    )


def day_trucks(case: Case, result: Result, places: list[int], chosen: int, split: Split) -> None:
    """By floor, a row of small trucks to pick from. By volume, each truck's weight and volume as bars."""
    if not case.by_floor:
        _bars(case, result, places, split)
    elif len(places) > 1:
        first = places.index(chosen) // TRUCKS_A_PAGE * TRUCKS_A_PAGE
        markup = fleet_markup(result, places[first : first + TRUCKS_A_PAGE], chosen, split)
        if (picked := show(markup, "fleet")) in places:
            turn_to(result.trips[picked])
            st.rerun()
        if len(places) > TRUCKS_A_PAGE:
            st.caption(f"{TRUCKS_A_PAGE} of the day's {len(places):,} trucks are shown. Choose any other under Trip.")


def _bars(case: Case, result: Result, places: list[int], split: Split) -> None:
    trips = trips_table(result).loc[places]
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="center"):
            totals = f"{trips['weight_kg'].sum():,.0f} kg · {amount(round(trips['volume_m3'].sum(), 1))} m³"
            st.caption(f"{counted(len(trips), 'truck')} · {totals}", width="stretch")
            shown = one_page_of(places, BARS_A_PAGE, f"trucks_{places[0]}", "Trucks")
        figure = truck_loads(case, trips.loc[shown], loads_table(result), split)
        chart(figure, "truck_loads", "Each truck's weight and volume against its limits")

"""The Loading page's view of one day: its trucks, and one trip's manifest."""

from __future__ import annotations

from collections import Counter

import pandas as pd
import streamlit as st

from planner.model.case import Case
from planner.model.result import Result
from planner.model.text import amount, counted
from planner.report.charts.truck_loads import Split, truck_loads
from planner.report.formatting import day_label
from planner.report.tables.plan import loads_table
from planner.ui.widgets.elements import chart, one_page_of, table

TRUCKS_A_PAGE = 8
SPLITS: tuple[Split, ...] = ("part", "supplier")


def pick_day(case: Case, result: Result) -> int:
    trips = Counter(trip.day for trip in result.trips)
    days = range(1, case.days + 1)
    if st.session_state.get("day") not in days:
        st.session_state["day"] = next((day for day in days if trips[day]), 1)

    def describe(day: int) -> str:
        closed = not trips[day] and case.arrays.max_trucks[day - 1] == 0
        return f"{day_label(case, day)} · {'closed' if closed else counted(trips[day], 'trip')}"

    def step(by: int) -> None:
        st.session_state["day"] = min(max(st.session_state["day"] + by, 1), case.days)

    with st.container(horizontal=True, vertical_alignment="bottom"):
        day = st.selectbox("Day", days, format_func=describe, key="day", width=320, persist_state="session")
        st.button("Earlier", on_click=step, args=(-1,), icon=":material/chevron_left:", disabled=day == 1)
        last = day == case.days
        st.button(
            "Later", on_click=step, args=(1,), icon=":material/chevron_right:", icon_position="right", disabled=last
        )
    return day


def day_trucks(case: Case, result: Result, trips: pd.DataFrame) -> int:
    """Draws these rows of `trips_table`, and returns the place in the plan of the trip whose manifest is open."""
    loads = loads_table(result)
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="center"):
            split = st.segmented_control(
                "Split the loads",
                SPLITS,
                default="part",
                format_func="By {}".format,
                required=True,
                key="split",
                label_visibility="collapsed",
                persist_state="session",
            )
            totals = f"{trips['weight_kg'].sum():,.0f} kg · {amount(round(trips['volume_m3'].sum(), 1))} m³"
            st.caption(f"{counted(len(trips), 'truck')} · {totals}", width="stretch")
            places = one_page_of(list(trips.index), TRUCKS_A_PAGE, f"trucks_{trips.index[0]}", "Trucks")
        figure = truck_loads(case, trips.loc[places], loads, split)
        chart(figure, "truck_loads", "Each truck's weight and volume against its limits")
    st.subheader("Manifest", anchor=False)
    names = {place: f"Trip {trip} · {truck}" for place, trip, truck in trips[["trip", "truck"]].itertuples()}
    place = st.selectbox("Trip", list(names), list(names).index(places[0]), names.__getitem__, width=320)
    _manifest(loads[loads.index == place])
    return int(place)


def _manifest(lines: pd.DataFrame) -> None:
    config = st.column_config
    columns = {
        "supplier": config.TextColumn("Supplier"),
        "part": config.TextColumn("Part"),
        "description": config.TextColumn("Description"),
        "quantity": config.NumberColumn("Units", format="localized"),
        "packs": config.NumberColumn("Packs", format="localized"),
        "weight_kg": config.NumberColumn("Weight (kg)", format="%,.1f"),
        "volume_m3": config.NumberColumn("Volume (m³)", format="%,.2f"),
    }
    shown = [name for name in columns if name != "description" or lines[name].any()]
    table(lines.sort_values(["supplier", "part"])[shown], column_config=columns, alt="The trip's manifest")

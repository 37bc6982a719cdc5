"""A plan's trucks and trips: by day, by lane, and one by one."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from planner.analysis.trip_facts import case_of, closed_days
from planner.model.case import Case
from planner.model.result import Result
from planner.report.charts.palette import DANGER
from planner.report.charts.trip_fill import trip_fill
from planner.report.charts.trucks_by_day import trucks_by_day
from planner.report.formatting import route_text
from planner.report.tables.across_lanes import lanes_table
from planner.report.tables.freight import freight_columns, has_freight
from planner.ui.frame.page import WANTED_TRIP, go_to
from planner.ui.state.workspace import Workspace
from planner.ui.views.plan.freight import routes_and_spend
from planner.ui.widgets.elements import chart, chart_by_day, money_column, table

ROW_PX = 32
LANES_SHOWN = 9
PROBLEM_STYLE = f"color: {DANGER}; background-color: #FDECEA"
CHARGEABLE = "The weight by which groupage is priced. For bulky goods, it is above the actual weight."
FILL = st.column_config.ProgressColumn("Fill", format="%.0f %%", min_value=0, max_value=100, color="blue", width=110)


def trucks_and_trips(workspace: Workspace, case: Case, result: Result, trips: pd.DataFrame) -> None:
    """`trips` is the plan's `trips_table`."""
    if case.lanes and workspace.case is not None and workspace.case.lanes:
        lanes, by_day = st.columns([3, 2], border=True)
        with lanes:
            _lanes(workspace, workspace.case, result)
        with by_day:
            _trucks_by_day(result, most_ticks=6)
    elif result.trips:
        by_day, fill = st.columns([3, 2], border=True)
        with by_day:
            _trucks_by_day(result, most_ticks=10)
        with fill:
            st.markdown("**Truck fill** :small[:gray[A dot on the dashed line is a full truck.]]")
            chart(trip_fill(result), "trip_fill", "Each trip's share of its truck's weight and space")
    routes_and_spend(workspace, case, result)
    if result.trips:
        st.subheader("Trips", anchor=False)
        trips_list(result, trips, "Every trip of the plan")
    else:
        st.info("This plan has no trips: nothing is shipped on these days.")


def trips_list(
    result: Result, trips: pd.DataFrame, alt: str, only: Sequence[str] | None = None, rows: int = 10, key: str = ""
) -> None:
    """These rows of the plan's `trips_table`, `rows` of them in sight. With a `key`, a click opens a trip's load."""
    config, case = st.column_config, case_of(result)
    columns = {
        "trip": config.TextColumn("Trip", width=56 if trips["trip"].str.len().max() <= 5 else None),
        "lane": config.TextColumn("Lane"),
        "day": config.NumberColumn("Day", width=48),
        "date": config.Column("Date"),
        "truck": config.TextColumn("Truck"),
        "fill": FILL,
        "weight_kg": config.NumberColumn("Weight (kg)", format="%,.0f"),
        "loading_m" if case.by_floor else "volume_m3": config.NumberColumn(
            "Loading metres" if case.by_floor else "Volume (m³)", format="%,.1f"
        ),
        "km": config.NumberColumn("km", format="%,.0f", width=56),
        "chargeable_weight_kg": config.NumberColumn("Chargeable (kg)", format="%,.0f", help=CHARGEABLE),
        "cost": money_column("Cost", result),
        "booked": config.CheckboxColumn("Booked"),
        "route": config.TextColumn("Stops, in order"),
    }
    if only is None and has_freight(case):
        trips = trips.join(freight_columns(result).dropna(axis="columns", how="all"))
        trips = trips.drop(columns=["loading_m", "volume_m3"], errors="ignore")  # so that the stops stay in sight
    as_numbers = pd.to_numeric(trips["trip"], errors="coerce")
    trips = trips.assign(number=as_numbers).sort_values(["day", "number"], kind="stable")
    routes = [route_text(result.trips[place].route) for place in trips.index]
    frame = trips.assign(fill=100 * trips["fill"], route=routes).round({"weight_kg": 0})
    shown = [name for name in columns if name in frame and name in (only or columns)]
    shown = [name for name in shown if name != "booked" or case.booked]
    clicks = {"key": key, "on_select": "rerun", "selection_mode": "single-cell"} if key else {}
    height = table_height(min(rows, len(frame)))
    table(frame[shown], column_config=columns, alt=alt, row_height=ROW_PX, height=height, **clicks)
    for row, _ in st.session_state[key]["selection"]["cells"] if key else ():
        st.session_state[WANTED_TRIP] = result.trips[frame.index[row]]
        go_to("Loading")


def table_height(rows: int) -> int:
    heading_and_borders = 37
    return heading_and_borders + ROW_PX * rows


def _trucks_by_day(result: Result, most_ticks: int) -> None:
    closed = " :small[:gray[No departures on grey days.]]" if closed_days(case_of(result)).any() else ""
    st.markdown(f"**Trucks by day**{closed}")
    chart_by_day(trucks_by_day(result, most_ticks), "trucks_by_day", "Trucks leaving on each day, by type")


def _lanes(workspace: Workspace, case: Case, result: Result) -> None:
    lanes, config, key = lanes_table(case, result.by_lane | workspace.failed_lanes), st.column_config, "lanes"
    has_problem = lanes["problem"] != ""
    order = "Sorted by problems, then lowest fill." if has_problem.any() else "Lowest fill first."
    st.markdown(f"**Lanes** :small[:gray[{order} Click a lane to open it.]]")

    def choose() -> None:
        for row, _ in st.session_state[key]["selection"]["cells"]:
            workspace.choose_lane(lanes["lane"].iloc[row])

    columns = {
        "lane": config.TextColumn("Lane"),
        "problem": config.TextColumn("Problem") if has_problem.any() else None,
        "cost": money_column("Cost", result),
        "trips": config.NumberColumn("Trips", format="%,.0f"),
        "fill": FILL,
        "gap": config.TextColumn("Gap", alignment="right", help="The most that a cheaper plan could save."),
        "suppliers": config.NumberColumn("Suppliers"),
    }
    marked = pd.IndexSlice[has_problem, ["lane", "problem"]]
    st.dataframe(
        lanes.assign(fill=100 * lanes["fill"]).style.map(lambda _: PROBLEM_STYLE, subset=marked),
        column_config=columns,
        hide_index=True,
        placeholder="",
        key=key,
        on_select=choose,
        selection_mode="single-cell",
        row_height=ROW_PX,
        height=table_height(min(LANES_SHOWN, len(lanes))),
        alt="Each lane's cost, trips, fill and gap",
    )

"""One trip on the Loading page: its route, its truck as loaded, why it leaves that day, and its manifest."""

from __future__ import annotations

from collections.abc import Iterable

import pandas as pd
import streamlit as st

from planner.analysis.trip_facts import arrival_day
from planner.analysis.trips.why import why
from planner.model.case import Case
from planner.model.plan import Trip
from planner.model.result import Result
from planner.model.rules.prices import TripPrice
from planner.report.charts.palette import Split
from planner.report.charts.truck.advice import advice
from planner.report.charts.truck.gauges import Gauge, gauges
from planner.report.charts.truck.solid import truck_in_3d
from planner.report.charts.truck.stowage import Stowage, stowage_of
from planner.report.formatting import date_label, money
from planner.report.tables.freight import has_freight
from planner.report.tables.manifest import manifest_table, why_this_day
from planner.ui.state.workspace import Workspace
from planner.ui.views.loading.by_hand import hand_controls
from planner.ui.views.loading.markup import gauges_markup, has_webgl, show, truck_markup
from planner.ui.widgets.elements import chart, table
from planner.ui.widgets.escape import plain, sentence
from planner.ui.widgets.trip_price import price_breakdown

MOST_STOPS_NAMED = 12
FLAT, SOLID = "2-D", "3-D"


def pick_view() -> str:
    return st.segmented_control(
        "View",
        (FLAT, SOLID),
        default=FLAT,
        required=True,
        key="view",
        label_visibility="collapsed",
        persist_state="session",
    )


def trip_card(workspace: Workspace, case: Case, result: Result, place: int, split: Split, view: str) -> None:
    trip, reasons = result.trips[place], why(result, place)
    with st.container(border=True, gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(_heading(case, trip, result.replayed.trip_prices[place]), width="stretch")
            with st.container(horizontal=True, width="content", gap="xsmall"):  # so that the buttons stay together
                hand_controls(workspace, case, result, place)
        for problem in result.problems:
            if problem.trip == trip.label:
                st.error(sentence(problem.message), icon=":material/error:")
        if stowage := stowage_of(case, trip, split):
            _picture(stowage, gauges(result, place), view)
        if reasons is not None:
            st.markdown(f"**Why this day?** {sentence(why_this_day(case, trip, reasons))}")
        if has_freight(case):
            with st.expander("How the price is calculated", expanded=case.is_part_load(trip.truck)):
                price_breakdown(case, trip)
    st.subheader("Manifest", anchor=False)
    _manifest(manifest_table(result, place, reasons))


def _heading(case: Case, trip: Trip, price: TripPrice) -> str:
    arrives = arrival_day(case, trip)
    facts = [f"**Trip {plain(trip.label or '')}**", plain(case.lane_of(trip)), plain(trip.truck)]
    facts += ["" if price.km is None else f"{price.km:,.0f} km", money(price.total, plain(case.currency))]
    stops = [f":gray-badge[**{stop}**]&nbsp;{plain(name)}" for stop, name in enumerate(trip.route, 1)]
    if len(stops) > MOST_STOPS_NAMED:
        stops[MOST_STOPS_NAMED:] = [f"{len(stops) - MOST_STOPS_NAMED:,} more"]
    route = " → ".join([*stops, f"plant, {date_label(case, arrives) or f'day {arrives}'}"])
    return f"{' · '.join(filter(None, facts))}  \n{route}"


def _picture(stowage: Stowage, limits: Iterable[Gauge], view: str) -> None:
    for heading, text, values in advice(stowage):
        st.warning(f"**{heading}** {text.format(*values)}", icon=":material/warning:")
    if view == SOLID and has_webgl():
        chart(truck_in_3d(stowage), "truck_in_3d", "The loaded truck in 3-D. Drag to turn it")
        show(gauges_markup(stowage, limits), "truck")
    else:
        show(truck_markup(stowage, limits, slanted=view == SOLID), "truck")


def _manifest(lines: pd.DataFrame) -> None:
    config = st.column_config
    columns = {
        "supplier": config.TextColumn("Supplier"),
        "stop": config.NumberColumn("Stop", width=48),
        "part": config.TextColumn("Part"),
        "description": config.TextColumn("Description"),
        "quantity": config.NumberColumn("Units", format="localized", width=62),
        "packs": config.NumberColumn("Packs", format="localized", width=56),
        "weight_kg": config.NumberColumn("kg", format="%,.1f", width=72),
        "volume_m3": config.NumberColumn("m³", format="%,.2f", width=56),
        "needed": config.TextColumn(
            "Plant needs it", help="The day on which the plant would run short without this trip."
        ),
        "why": config.TextColumn("Why it leaves now", width=280),
    }
    shown = [name for name in columns if name in lines and lines[name].any()]
    table(lines[shown], column_config=columns, alt="The trip's manifest")

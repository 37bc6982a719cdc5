"""The Plan page's map of routes, and its spend by mode."""

from __future__ import annotations

import pandas as pd
import streamlit as st

from planner.analysis.kpis import plan_figures
from planner.analysis.trip_facts import case_of, labels_of, places_by_number
from planner.model.case import Case
from planner.model.result import Result
from planner.model.text import amount, counted, listed
from planner.report.charts.map.routes import located, route_map
from planner.report.formatting import MISSING, day_label, isolated, money_decimals, percent, route_text
from planner.report.tables.freight import has_freight, spend_by_mode
from planner.ui.state.workspace import Workspace
from planner.ui.widgets.elements import chart
from planner.ui.widgets.escape import sentence
from planner.ui.widgets.text_tables import figure_table
from planner.ui.widgets.trip_price import price_breakdown

WHOLE_ROUTE, SUPPLIERS = "With plant", "Suppliers"
MAP_NOTE = "Lines are straight, not roads. Drag to move the map. Map data: Natural Earth and GeoNames."


@st.fragment
def routes_and_spend(workspace: Workspace, case: Case, result: Result) -> None:
    """Draws nothing for a case without distances, groupage or express trucks."""
    if not result.trips or not has_freight(case):
        return
    if not located(case):
        with st.container(border=True):
            _spend(result)
            st.caption("To see the routes on a map, give each supplier a town on the Data page, in the table Places.")
        return
    routes, figures = st.columns([3, 2], border=True)
    with routes:
        trip = _map(workspace, result)
    with figures:
        _spend(result)
        if trip is not None:
            _trip(result, trip)
        else:
            st.caption("Choose a trip above the map to see how its price is calculated.")


def _map(workspace: Workspace, result: Result) -> int | None:
    """Draws the map and its choices. Returns the place in the plan of the trip, if one is chosen."""
    case, labels = case_of(result), labels_of(result)
    days = sorted({trip.day for trip in result.trips if 1 <= trip.day <= case.days})
    st.markdown("**Routes**")
    with st.container(horizontal=True, gap="xsmall"):
        day = st.selectbox(
            "Day on the map",
            [0, *days],
            min(1, len(days)),
            lambda day: day_label(case, day) if day else "All days",
            key=workspace.key("map_day"),
            label_visibility="collapsed",
        )
        places = places_by_number(result, [day] if day else days)
        names = {-1: f"All trips ({len(places):,})"}
        names |= {place: f"Trip {labels[place]} · {isolated(result.trips[place].truck)}" for place in places}
        chosen = st.selectbox("Trip on the map", names, format_func=names.__getitem__, label_visibility="collapsed")
        view = st.segmented_control(
            "Area", (WHOLE_ROUTE, SUPPLIERS), default=WHOLE_ROUTE, required=True, label_visibility="collapsed"
        )
    figure = route_map(result, places if chosen < 0 else [chosen], with_plant=view == WHOLE_ROUTE)
    chart(figure, "route_map", "A map of the suppliers, the plant and the chosen trips' routes")
    st.caption(MAP_NOTE)
    on_map = located(case)
    if missing := [name for name in (*case.suppliers, case.plant) if name not in on_map]:
        st.caption(f"Not on the map: {sentence(listed(missing))}. Pick their towns on the Data page, in Places.")
    return None if chosen < 0 else chosen


def _spend(result: Result) -> None:
    currency, spend = case_of(result).currency, spend_by_mode(result)
    costs, per_tonne = _column_of_money(spend["cost"]), _column_of_money(spend["cost_per_tonne"])
    rows = zip(spend["mode"], map(amount, spend["trips"]), costs, map(percent, spend["share"]), per_tonne, strict=True)
    st.markdown(f"**Spend by mode** :small[:gray[Whole plan{f', in {sentence(currency)}' * bool(currency)}]]")
    figure_table(pd.DataFrame(rows, columns=["Mode", "Trips", "Cost", "Share", "Per tonne"]), range(1, 5))
    if km := plan_figures(result).km:
        unknown = sum(price.km is None and price.chargeable_kg is None for price in result.replayed.trip_prices)
        st.caption(
            f"The trucks drive {km:,.0f} km."
            + f" Distances are missing for {counted(unknown, 'trip')}." * bool(unknown)
        )


def _column_of_money(sums: pd.Series) -> list[str]:
    return [MISSING if pd.isna(one) else f"{one:,.{money_decimals(sums.max())}f}" for one in sums]


def _trip(result: Result, place: int) -> None:
    trip = result.trips[place]
    st.markdown(f"**Trip {sentence(labels_of(result)[place])}:** {sentence(route_text(trip.route))}")
    price_breakdown(case_of(result), trip)

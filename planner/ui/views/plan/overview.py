"""A plan at a glance: its figures, its trucks, its trips, and other plans beside it."""

from __future__ import annotations

from dataclasses import dataclass

import streamlit as st

from planner.analysis.kpis import plan_figures
from planner.model.case import Case
from planner.model.result import Result
from planner.report.charts.trip_fill import trip_fill
from planner.report.charts.trucks_by_day import trucks_by_day
from planner.report.excel.plan_workbook import haulier_workbook, plan_workbook
from planner.report.formatting import MISSING, gap_in_words, money, percent
from planner.report.tables.across_methods import side_by_side
from planner.report.tables.plan import trips_table
from planner.ui.state.workspace import Workspace
from planner.ui.views.plan.controls import METHOD_NAMES
from planner.ui.widgets.elements import bullets, chart, excel_download, table
from planner.ui.widgets.escape import plain, sentence
from planner.ui.widgets.save_form import save_form

BOUND_SECONDS = 10
OLD_FIGURES = "These figures, and the export, are for the data as it was when the plan was made."


@dataclass
class QuickBound:
    tried_for: Case | None = None


def bound_own_plan(workspace: Workspace) -> None:
    """Looks for a bound for the user's own plan, once for each case."""
    result, state = workspace.result, workspace.pages.get(QuickBound)
    if not workspace.showing_own or result is None or result.status != "valid" or workspace.job is not None:
        return
    if state.tried_for != result.case:
        with st.spinner("Working out the least that any plan could cost …"):
            workspace.find_bound(BOUND_SECONDS)
            state.tried_for = result.case
        st.rerun()


def headline(case: Case, result: Result, out_of_date: bool) -> None:
    figures = plan_figures(result)
    holding = (
        f"{money(figures.supplier_holding_cost)} at the suppliers, {money(figures.plant_holding_cost)} at the plant."
    )
    stops = MISSING if figures.mean_stops is None else f"{figures.mean_stops:.1f}"
    currency = plain(case.currency)
    cards = [
        ("Total cost", money(figures.cost, currency), None),
        ("Transport", money(figures.transport_cost, currency), None),
        ("Holding", money(figures.holding_cost, currency), f"The cost of keeping stock: {holding}"),
        ("Trips", f"{figures.trips:,}", None),
        (
            "Mean fill",
            percent(figures.mean_fill, 1),
            "A truck's fill is its weight or its volume, whichever is fuller.",
        ),
        ("Stops per trip", stops, "How many suppliers a truck calls at, on average."),
    ]
    with st.container(horizontal=True, key="headline"):
        for label, value, meaning in cards:
            st.metric(label, value, help=meaning, border=True)
    with st.container(horizontal=True, vertical_alignment="center", key="quality"):
        st.markdown(OLD_FIGURES if out_of_date else _quality(result, currency), width="stretch")
        with st.popover("Save", icon=":material/bookmark_add:"):
            save_form(result, "save_plan", case.name)
        excel_download("Export to Excel", lambda: plan_workbook(result), case.name, "plan.xlsx", "primary")


def _quality(result: Result, currency: str) -> str:
    if result.problems:
        return "These figures price the plan as it is written."
    verdict = (
        f":green[:material/verified:] This plan keeps every rule, and is **{gap_in_words(result.cost, result.bound)}**."
    )
    details = [] if result.bound is None else [f"No plan can cost less than {money(result.bound, currency)}."]
    if result.method in METHOD_NAMES and result.seconds is not None:
        details.append(f"Found by the {METHOD_NAMES[result.method].lower()} method in {result.seconds:,.1f} s.")
    return f"{verdict}  \n:small[:gray[{' '.join(details)}]]" if details else verdict


def solver_notes(case: Case, result: Result) -> None:
    """What the solve itself has to say, such as that it was stopped. Notes on the data stand on the Data page."""
    of_data = set(case.notes)
    if notes := [note for note in result.notes if note not in of_data]:
        st.info(bullets(notes) if len(notes) > 1 else sentence(notes[0].message), icon=":material/info:")


def comparisons(workspace: Workspace) -> None:
    if workspace.compared:
        st.subheader("Methods side by side", anchor=False)
        _comparison({METHOD_NAMES[method]: result for method, result in workspace.compared.items()}, "Method")
    own, solved = workspace.own_plan, workspace.solved_plan
    if own is not None and solved is not None and own.case == solved.case:
        st.subheader("Your plan beside the solved one", anchor=False)
        _comparison({"Your plan": own, "Solved plan": solved}, "Plan")


def _comparison(results: dict[str, Result], heading: str) -> None:
    st.table(side_by_side(results, heading).map(plain), hide_index=True, border="horizontal")


def trucks_and_trips(case: Case, result: Result, out_of_date: bool) -> None:
    if not result.trips:
        st.info("This plan has no trips: nothing needs to be shipped on these days.")
        return
    by_day, fill = st.columns([3, 2], border=True)
    with by_day:
        st.markdown(
            "**Trucks by day**" + (" :small[:gray[Grey days are closed.]]" if 0 in case.arrays.max_trucks else "")
        )
        chart(trucks_by_day(result), "trucks_by_day", "Trucks leaving on each day, by type")
    with fill:
        st.markdown("**How full they are** :small[:gray[A dot on the dashed line is a full truck.]]")
        chart(trip_fill(result), "trip_fill", "Each trip's share of its truck's weight and volume")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("Trips", anchor=False, width="stretch")
        if not result.problems and not out_of_date:
            st.caption("Trips and pick-ups only, with no prices or stocks:", width="content")
            excel_download("Export for the haulier", lambda: haulier_workbook(result), case.name, "haulier.xlsx")
    _trips(case, result)


def _trips(case: Case, result: Result) -> None:
    config, trips = st.column_config, trips_table(result)
    columns = {
        "trip": config.TextColumn("Trip"),
        "day": config.NumberColumn("Day"),
        "date": config.Column("Date"),
        "truck": config.TextColumn("Truck"),
        "fill": config.ProgressColumn("Fill", format="%.0f %%", min_value=0, max_value=100, color="blue"),
        "weight_kg": config.NumberColumn("Weight (kg)", format="%,.0f"),
        "volume_m3": config.NumberColumn("Volume (m³)", format="%,.1f"),
        "cost": config.NumberColumn(f"Cost ({case.currency})" if case.currency else "Cost", format="localized"),
        "booked": config.CheckboxColumn("Booked"),
        "stops": config.NumberColumn("Stops"),
        "suppliers": config.TextColumn("Suppliers"),
    }
    shown = [name for name in columns if name in trips and (name != "booked" or case.booked)]
    table(
        trips.assign(fill=100 * trips["fill"]).round({"weight_kg": 0})[shown],
        column_config=columns,
        alt="Every trip of the plan",
    )

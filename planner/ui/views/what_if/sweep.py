"""A sweep of one truck's price: its range, its progress, and the curve."""

from __future__ import annotations

from dataclasses import dataclass
from statistics import median_low

import numpy as np
import pandas as pd
import streamlit as st

from planner.analysis.changes.fleet_changes import on_each_lane
from planner.analysis.kpis import plan_figures
from planner.analysis.price_curve import PriceCurve
from planner.analysis.sweep import Sweep
from planner.analysis.trip_facts import case_of
from planner.model.case import Case
from planner.model.result import Result
from planner.model.text import counted
from planner.report.charts.sweep_cost import sweep_cost
from planner.report.charts.sweep_mix import sweep_mix
from planner.report.formatting import gap_percent, money
from planner.report.tables.across_cases import mix_text
from planner.ui.state.workspace import Workspace
from planner.ui.views.what_if.question import Question, current
from planner.ui.widgets.elements import chart, problem_list
from planner.ui.widgets.escape import plain, sentence
from planner.ui.widgets.number_box import typed
from planner.ui.widgets.progress import REFRESH_SECONDS
from planner.ui.widgets.text_tables import figure_table

POINTS = (3, 5, 7, 9, 11, 15, 21, 31)
SECONDS = (2, 5, 10, 30, 60, 120)


@dataclass
class Sweeping(Question):
    sweep: Sweep | None = None

    def stop(self) -> None:
        if self.sweep is not None:
            self.sweep.stop()


def sweep_panel(workspace: Workspace, base: Result) -> None:
    """Sweeps the plan in view: one lane's, or the whole plant's."""
    state = current(workspace, Sweeping)
    running = state.sweep is not None and state.sweep.done < state.sweep.total
    with st.container(border=True):
        _controls(workspace, state, base, running)
    if state.sweep is not None and running:
        _watch(state.sweep)
    elif state.sweep is not None:
        _answer(case_of(base), state.sweep)


def _controls(workspace: Workspace, state: Sweeping, base: Result, running: bool) -> None:
    case, form = case_of(base), state.form
    form.faults = []
    spent = base.replayed.trips_by_type.sum(axis=1) * [_price_now(case, name) for name in case.truck_index]
    st.caption(
        "Plans the case at a range of prices for one truck type, to show where another mix of trucks takes over."
        + " Each price holds on every lane: choose a lane above to sweep its rate alone." * bool(case.lanes)
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        truck = st.selectbox("Truck type", case.truck_index, key=form.field("truck", case.trucks[spent.argmax()].name))
        now = _price_now(case, truck)
        ends = [
            st.text_input(label, key=form.field(f"{label} {truck}", typed(now * share)), width=140)
            for label, share in (("Lowest price", 0.6), ("Highest price", 1.4))
        ]
        points = st.selectbox("Prices to try", POINTS, key=form.field("points", 9), width=120)
        seconds = st.selectbox("Seconds for each", SECONDS, key=form.field("seconds", 10), width=130)
        pressed = st.button("Sweep", type="primary", icon=":material/play_arrow:", disabled=running)
    lowest, highest = form.number(ends[0], "The lowest price"), form.number(ends[1], "The highest price")
    if not form.faults and (lowest is None or highest is None or lowest >= highest):
        form.faults.append("Type a lowest price, and a highest price above it.")
    for fault in form.faults:
        st.error(sentence(fault), icon=":material/error:")
    if pressed and not running and not form.faults and lowest is not None and highest is not None:
        prices = [float(typed(price)) for price in np.linspace(lowest, highest, points)]
        state.sweep = Sweep(workspace.solves.queue, case, truck, prices, seconds, base)
        st.rerun()


def _price_now(case: Case, truck: str) -> float:
    """Where lanes differ, that of the middle one."""
    return median_low(rated.cost for rated in on_each_lane(case, truck))


@st.fragment(run_every=REFRESH_SECONDS)
def _watch(sweep: Sweep) -> None:
    done = sweep.done
    if done == sweep.total:
        st.rerun()
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**Sweeping the price of {plain(sweep.truck)}**", width="stretch")
            st.button(
                "Stop", on_click=sweep.stop, icon=":material/stop_circle:", help="Stop now and keep what is found."
            )
        waiting = f" Waiting for a free core: number {place} in the queue." if (place := sweep.place) else ""
        st.progress(done / sweep.total, f"{done} of {sweep.total} prices planned.{waiting}")


def _answer(case: Case, sweep: Sweep) -> None:
    curve = sweep.curve()
    if not curve.runs[0].result.has_plan:
        st.error("**The sweep found no plan.**", icon=":material/block:")
        problem_list(curve.runs[0].result.problems)
        return
    if sweep.stopped:
        st.info("The sweep was stopped. Prices that it did not finish show the best plan found by then.")
    st.subheader("Where the best mix changes", anchor=False)
    st.markdown(_changes(curve, plain(case.currency)))
    cost, mix = st.columns(2, border=True)
    with cost:
        st.markdown("**Total cost**")
        chart(sweep_cost(curve, _price_now(case, curve.truck)), "sweep_cost", "Total cost by price")
    with mix:
        st.markdown("**Truck mix**")
        chart(sweep_mix(curve), "sweep_mix", "Trips of each truck type by price")
    figure_table(_points(curve), range(3))


def _changes(curve: PriceCurve, currency: str) -> str:
    first, last = curve.runs[0], curve.runs[-1]
    if not curve.changes:
        prices = f"{money(first.truck_cost, currency)} to {money(last.truck_cost, currency)}"
        mix = mix_text(_trips(first.result), plain)
        return f"Nowhere in this range. From {prices} a trip, the best mix found is {mix}."
    lines = [
        f"- Up to **{money(curve.changes[0].price, currency)}** a trip: {mix_text(curve.changes[0].before, plain)}"
    ]
    lines += [
        f"- From **{money(change.price, currency)}**: {mix_text(change.after, plain)}" for change in curve.changes
    ]
    plans = counted(len(curve.runs), "price")
    return "\n".join(lines) + f"\n\n:small[:gray[These are the break-even prices of the plans found at {plans}.]]"


def _points(curve: PriceCurve) -> pd.DataFrame:
    currency = case_of(curve.runs[0].result).currency
    rows = [
        (money(price, currency), money(result.cost, currency), gap_percent(result.gap), mix_text(_trips(result)))
        for price, result in curve.runs
    ]
    return pd.DataFrame(rows, columns=["Price of a trip", "Total cost", "Gap", "Trucks"])


def _trips(result: Result) -> dict[str, int]:
    return plan_figures(result).trips_by_truck

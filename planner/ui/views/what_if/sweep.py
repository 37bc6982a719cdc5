"""A sweep of one truck's price: its range, its progress, and the curve."""

from __future__ import annotations

import pandas as pd
import streamlit as st

from planner.analysis.changes.fleet_changes import has_one_price, on_each_lane
from planner.analysis.kpis import plan_figures
from planner.analysis.sweep import PriceCurve, Sweep, round_values, start_sweep
from planner.analysis.trip_facts import case_of
from planner.model.result import Result
from planner.report.charts.sweep_cost import sweep_cost, value_text
from planner.report.charts.sweep_mix import sweep_mix
from planner.report.formatting import gap_percent, money
from planner.report.tables.across_cases import mix_text
from planner.ui.frame.page import go_to
from planner.ui.state.workspace import Workspace
from planner.ui.views.what_if.question import PERCENT_SIGNS, Question, current, known_plans
from planner.ui.widgets.better_plan import better_plan_offer
from planner.ui.widgets.elements import chart, problem_list
from planner.ui.widgets.escape import plain, sentence
from planner.ui.widgets.number_box import typed
from planner.ui.widgets.progress import watch
from planner.ui.widgets.text_tables import figure_table

POINTS = (3, 5, 7, 9, 11, 15, 21, 31)
SECONDS = (2, 5, 10, 30, 60, 120)
USUAL_PERCENT = 40


class Sweeping(Question[PriceCurve]):
    pass


def sweep_panel(workspace: Workspace, base: Result) -> None:
    """Sweeps the plan in view: one lane's, or the whole plant's."""
    state = current(workspace, Sweeping)
    with st.container(border=True):
        _controls(workspace, state, base)
    if state.job is not None and state.busy:
        watch(state.job, "**Planning at each price.**")
    elif state.job is not None:
        _answer(workspace, base, state.job.wait(), state.job.stopped)


def _controls(workspace: Workspace, state: Sweeping, base: Result) -> None:
    case, form = case_of(base), state.form
    form.faults = []
    spent = dict.fromkeys(case.truck_index, 0.0)
    for trip, cost in zip(base.trips, base.replayed.trip_cost.tolist(), strict=True):
        spent[trip.truck] = spent.get(trip.truck, 0.0) + cost
    explanation = st.empty()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        most_spent = max(case.truck_index, key=spent.__getitem__)
        truck = st.selectbox("Truck type", case.truck_index, key=form.field("truck", most_spent))
        in_percent = bool(case.lanes) or not has_one_price(case, truck)
        today = 0.0 if in_percent else on_each_lane(case, truck)[0].cost
        noun, reach = ("change (%)", USUAL_PERCENT) if in_percent else ("price", today * USUAL_PERCENT / 100)
        ends = [
            st.text_input(f"{end} {noun}", key=form.field(f"{end} {truck}", typed(value)), width=150)
            for end, value in (("Lowest", today - reach), ("Highest", today + reach))
        ]
        points = st.selectbox("Prices to try", POINTS, key=form.field("points", 9), width=120)
        seconds = st.selectbox("Seconds for each", SECONDS, key=form.field("seconds", 10), width=130)
        pressed = st.button("Compare prices", type="primary", icon=":material/play_arrow:", disabled=state.busy)
    explanation.caption(
        "Plans at a range of prices for one truck type, to show where another truck mix becomes cheaper."
        + " All its rates change by the same percentage, except the price of further stops." * in_percent
    )
    lowest, highest = (
        form.number(text.strip().strip(PERCENT_SIGNS * in_percent), f"The {end} {noun}", least=-100 * in_percent)
        for end, text in zip(("lowest", "highest"), ends, strict=True)
    )
    if not form.faults and (lowest is None or highest is None or lowest >= highest):
        form.faults.append(f"Type a lowest {noun}, and a highest {noun} above it.")
    for fault in form.faults:
        st.error(sentence(fault), icon=":material/error:")
    if pressed and not state.busy and not form.faults and lowest is not None and highest is not None:
        sweep = Sweep.of(case, truck, round_values(lowest, highest, points, today), in_percent)
        state.job = start_sweep(workspace.solves.queue, known_plans(workspace, base).plans, sweep, seconds)
        st.rerun()


def _answer(workspace: Workspace, present: Result, curve: PriceCurve, stopped: bool) -> None:
    if not curve.runs[0].result.has_plan:
        st.error("**No plan was found at these prices.**", icon=":material/block:")
        problem_list(curve.runs[0].result.problems)
        return
    if stopped:
        st.info("**The search was stopped.** Prices that were not searched show the best plan from the other prices.")
    st.subheader("Break-even prices", anchor=False)
    st.markdown(_changes(curve))
    cost, mix = st.columns(2, border=True)
    with cost:
        st.markdown("**Total cost**")
        chart(sweep_cost(curve), "sweep_cost", "Total cost by price")
    with mix:
        st.markdown("**Truck mix**")
        chart(sweep_mix(curve), "sweep_mix", "Trips of each truck type by price")
    if better_plan_offer(present, curve.today):
        workspace.take_plan(curve.today)
        go_to("Plan")
    figure_table(_points(curve), range(3))


def _changes(curve: PriceCurve) -> str:
    def price(value: float) -> str:
        return value_text(curve, value, plain)

    first, last = curve.runs[0], curve.runs[-1]
    if not curve.changes:
        mixes = [plan_figures(run.result).trips_by_truck for run in curve.runs]
        unused = not any(mix[curve.sweep.truck] for mix in mixes)
        return f"**No break-even was found between {price(first.value)} and {price(last.value)}.** " + (
            f"{plain(curve.sweep.truck)} is not used at any of these prices."
            if unused
            else f"No truck mix is clearly cheaper than {mix_text(mixes[0], plain)}."
        )
    lines = [
        f"- Between **{price(one.low)}** and **{price(one.high)}**, the best mix changes from "
        f"{mix_text(one.before, plain)} to {mix_text(one.after, plain)}."
        for one in curve.changes
    ]
    return "\n".join(lines) + "\n\n:small[:gray[To narrow a range, sweep again between its two ends.]]"


def _points(curve: PriceCurve) -> pd.DataFrame:
    rows = [
        (
            "Today: " * (value == curve.sweep.today) + value_text(curve, value),
            money(result.cost, curve.sweep.case.currency),
            gap_percent(result.gap),
            mix_text(plan_figures(result).trips_by_truck),
        )
        for value, result in curve.runs
    ]
    heading = "Change of rates" if curve.sweep.in_percent else "Price of a trip"
    return pd.DataFrame(rows, columns=[heading, "Total cost", "Gap", "Trucks"])

"""What sharing saves: the plans with and without sharing, and each supplier's bill."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from planner.analysis.current_plan.bounds import same_figures
from planner.analysis.disruptions.shortage import shortages
from planner.analysis.kpis import plan_figures
from planner.analysis.plan_diff import same_cost
from planner.analysis.savings import Savings, SavingsSearch
from planner.analysis.trip_facts import case_of
from planner.model.case import Case
from planner.model.result import Result
from planner.model.text import counted
from planner.report.charts.supplier_bills import supplier_bills
from planner.report.excel.savings_workbook import (
    HOW_ALONE_IS_PLANNED,
    HOW_TRIPS_ARE_SPLIT,
    bills_table,
    lane_savings_table,
    savings_workbook,
)
from planner.report.formatting import gap_in_words, money, percent
from planner.runs.queue import Job
from planner.ui.frame.page import go_to
from planner.ui.state.known import Known
from planner.ui.state.workspace import Workspace
from planner.ui.widgets.better_plan import better_plan_offer
from planner.ui.widgets.elements import chart, excel_download, money_column, problem_list, table
from planner.ui.widgets.escape import plain
from planner.ui.widgets.plan_comparison import figures_and_mix, small_difference_warning
from planner.ui.widgets.progress import watch

MOST_CHARTED = 12
WIDE_GAP = 0.05


@dataclass
class Study:
    """The searches for the plant and for single lanes. They depend on the figures only, so they outlive a solve."""

    case: Case
    search: SavingsSearch = field(default_factory=SavingsSearch)
    job: Job[None] | None = None
    _last: tuple[Result, Savings | None] | None = None

    def start(self, workspace: Workspace, present: Result) -> None:
        workspace.hold_plan()
        self.job, self._last = self.search.start(workspace.solves.queue, present, workspace.solves.seconds), None
        st.rerun()

    def stop(self) -> None:
        if self.job is not None:
            self.job.stop()

    def savings(self, workspace: Workspace, present: Result) -> Savings | None:
        if self._last is None or self._last[0] is not present:  # a plant takes a second to replay
            self._last = present, (found := self.search.savings(present))
            if found is not None:
                workspace.pages.get(Known).plans.add(found.shared)
        return self._last[1]


def savings_panel(workspace: Workspace, present: Result) -> None:
    if shortages(present):
        st.write("Savings cannot be calculated for a plan with shortages. Remove the shortages, and plan again.")
        return
    if present.problems:
        st.write("Savings need a valid plan. Fix this plan, or plan again.")
        return
    study, case = workspace.pages.find(Study), case_of(workspace.result or present)
    if study is None or not same_figures(study.case, case):
        study = workspace.pages.put(Study(case))
    if study.job is not None and study.job.state != "done":
        watch(study.job, "**Planning each supplier on its own trucks.**")
    elif (savings := study.savings(workspace, present)) is None:
        if study.job is not None:
            problem_list(study.search.alone(present).problems)
        _invitation(workspace, study, present)
    else:
        _answer(workspace, study, present, savings)


def _invitation(workspace: Workspace, study: Study, present: Result) -> None:
    with st.container(border=True):
        st.subheader("What would it cost if nobody shared a truck?", anchor=False)
        st.write(HOW_ALONE_IS_PLANNED)
        with st.container(horizontal=True, vertical_alignment="center"):
            if st.button("Plan each supplier alone", type="primary", icon=":material/play_arrow:"):
                study.start(workspace, present)
            st.caption(f"Takes up to {workspace.solves.seconds:,} s, the time limit on the Plan page.")


def _answer(workspace: Workspace, study: Study, present: Result, savings: Savings) -> None:
    case = case_of(savings.shared)
    _cards(savings)
    verdict, actions = st.columns([3, 2], vertical_alignment="center")
    verdict.markdown(_verdict(savings))
    with actions, st.container(horizontal=True, horizontal_alignment="right"):
        more = f"Improves both plans for up to {workspace.solves.seconds:,} s, the time limit on the Plan page."
        proved = savings.alone.status == savings.shared.status == "optimal"
        if not proved and st.button("Search further", icon=":material/replay:", help=more):
            study.start(workspace, present)
        excel_download("Export to Excel", lambda: savings_workbook(savings), case.name, "savings.xlsx", "primary")
    if savings.too_small_to_rely_on:
        small_difference_warning("Press **Search further** to check it.")
    elif savings.saving > 0 >= savings.proved_saving and (savings.alone.gap or 0.0) > WIDE_GAP:
        st.warning(
            "**The saving may be too high.** A cheaper plan may exist without sharing. Press **Search further**."
        )
    own_saving = money(savings.alone.replayed.cost - present.replayed.cost, plain(case.currency))
    if better_plan_offer(present, savings.shared, f"With your own plan, the saving is {own_saving}."):
        workspace.take_plan(savings.shared)
        go_to("Plan")
    figures_and_mix(["Alone", "Sharing"], [savings.alone, savings.shared], "savings")
    st.caption(HOW_ALONE_IS_PLANNED)
    if case.lanes:
        _lanes(savings)
    _bills(savings)


def _cards(savings: Savings) -> None:
    currency = plain(case_of(savings.shared).currency)
    shared, alone = plan_figures(savings.shared), plan_figures(savings.alone)
    cards = [
        ("Sharing saves", money(savings.saving, currency), f"{percent(savings.share_saved, 1)} of the cost alone"),
        ("Trips saved", f"{alone.trips - shared.trips:,}", f"{shared.trips:,} instead of {alone.trips:,}"),
        ("Mean fill", percent(shared.mean_fill, 1), f"instead of {percent(alone.mean_fill, 1)}"),
    ]
    if shared.stop_cost:
        further = counted(shared.stops - shared.trips, "further stop")
        cards.append(("Paid for stops", money(shared.stop_cost, currency), f"{further}, counted in the saving"))
    if shared.co2_kg is not None and alone.co2_kg is not None:
        both = f"{shared.co2_kg:,.0f} instead of {alone.co2_kg:,.0f}"
        cards.append(("CO₂ saved", f"{alone.co2_kg - shared.co2_kg:,.0f} kg", both))
    with st.container(horizontal=True, key="cards_savings"):
        for label, value, detail in cards:
            st.metric(label, value, delta_description=detail, border=True)


def _verdict(savings: Savings) -> str:
    alone, currency = savings.alone, plain(case_of(savings.shared).currency)
    quality = f"The plan for shipping alone is {gap_in_words(alone.cost, alone.bound)} without sharing."
    if same_cost(alone.replayed.cost, savings.shared.replayed.cost):
        return f"Sharing saves nothing here. {quality}"
    if savings.saving < 0:
        return f"Shipping alone is cheaper, because it ignores daily truck limits and bookings. {quality}"
    if savings.proved_saving > 0:
        least = money(savings.proved_saving, currency)
        return f"Sharing saves **at least {least}**, compared with any plan without sharing. {quality}"
    return quality


def _lanes(savings: Savings) -> None:
    st.subheader("Each lane", anchor=False)
    frame, columns = (
        lane_savings_table(savings),
        {"lane": st.column_config.TextColumn("Lane")} | _money_columns(savings),
    )
    table(frame.assign(share_saved=100 * frame["share_saved"]), column_config=columns, alt="Each lane's saving")


def _money_columns(savings: Savings) -> dict[str, Any]:
    amounts = {name: money_column(name.capitalize(), savings.shared) for name in ("alone", "sharing", "saving")}
    return {**amounts, "share_saved": st.column_config.NumberColumn("Saving (%)", format="%.1f %%")}


def _bills(savings: Savings) -> None:
    case, bills = case_of(savings.shared), savings.bills()
    st.subheader("Each supplier's bill", anchor=False)
    st.caption(HOW_TRIPS_ARE_SPLIT)
    largest = sorted(bills, key=lambda bill: -max(bill.alone, bill.shared))[:MOST_CHARTED]
    with st.container(border=True):
        if len(largest) < len(bills):
            st.markdown(f"**The {len(largest)} largest bills** :small[:gray[The table has all {len(bills):,}.]]")
        chart(supplier_bills(largest, case.currency), "supplier_bills", "Each supplier's bill, alone and sharing")
    frame, config = bills_table(savings), st.column_config
    totals = frame[["alone", "sharing", "saving"]].sum()
    columns = {
        "supplier": config.TextColumn("Supplier"),
        "lane": config.TextColumn("Lane"),
        **_money_columns(savings),
        "stop_cost": money_column("Of which stops", savings.shared),
        "trips_alone": config.NumberColumn("Trips alone"),
        "trips_sharing": config.NumberColumn("Pick-ups sharing"),
    }
    table(frame.assign(share_saved=100 * frame["share_saved"]), column_config=columns, alt="Each supplier's bill")
    alone, sharing = (money(totals[side], plain(case.currency)) for side in ("alone", "sharing"))
    st.caption(f"The bills add up to the transport cost: {alone} without sharing, and {sharing} with sharing.")

"""What sharing saves: planning the rival, the two side by side, and each supplier's bill."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import streamlit as st

from planner.analysis.kpis import plan_figures
from planner.analysis.plan_diff import same_cost
from planner.analysis.savings import Savings, is_rival, plan_alone, searched_further
from planner.analysis.trip_facts import case_of
from planner.analysis.trouble.shortage import shortages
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
from planner.ui.state.workspace import Workspace
from planner.ui.widgets.elements import chart, excel_download, money_column, notes_list, problem_list, table
from planner.ui.widgets.escape import plain
from planner.ui.widgets.plan_comparison import figures_and_mix, gap_caveat
from planner.ui.widgets.progress import watch

MOST_CHARTED = 12
WIDE_GAP = 0.05


@dataclass
class Search:
    """One search for shipping alone."""

    job: Job
    earlier: Result | None

    @cached_property
    def alone(self) -> Result:
        return searched_further(self.job.wait(), self.earlier)


class Rivals:
    """Shipping alone, for the plant and for single lanes. It depends on the figures only, so it outlives a solve."""

    def __init__(self) -> None:
        self.searches: dict[str | None, Search] = {}

    def stop(self) -> None:
        for search in self.searches.values():
            search.job.stop()

    def find(self, lane: str | None, shared: Result) -> Job | Result | None:
        """The running search or the answer for these figures. A lane without its own takes the plant's."""
        for name in lane, None:
            if (search := self.searches.get(name)) is None:
                continue
            case = search.job.case if name == lane else search.job.case.lane_cases.get(lane or "")
            if case is not None and is_rival(case, shared):
                if search.job.state != "done":
                    return search.job
                return search.alone if name == lane else search.alone.by_lane.get(lane or "")
        return None

    def start(self, workspace: Workspace, shared: Result, earlier: Result | None) -> None:
        if replaced := self.searches.get(workspace.lane):
            replaced.job.stop()
        self.searches[workspace.lane] = Search(
            plan_alone(workspace.solves.queue, shared, workspace.solves.seconds, earlier), earlier
        )


def savings_panel(workspace: Workspace, shared: Result) -> None:
    if shortages(shared):
        st.write("A plan in which parts run short counts as no saving. Remove the shortage, and plan again.")
        return
    if shared.problems:
        st.write("Savings are measured from a plan that keeps every rule. Mend this one, or plan again.")
        return
    rival = workspace.pages.get(Rivals).find(workspace.lane, shared)
    if rival is None:
        _invitation(workspace, shared)
    elif isinstance(rival, Job):
        watch(rival, "Planning each supplier on its own trucks")
    elif not rival.has_plan:
        problem_list(rival.problems)
        _invitation(workspace, shared)
    else:
        _answer(workspace, Savings(shared, rival))


def _invitation(workspace: Workspace, shared: Result) -> None:
    with st.container(border=True):
        st.subheader("What would it cost if nobody shared a truck?", anchor=False)
        st.write(HOW_ALONE_IS_PLANNED)
        with st.container(horizontal=True, vertical_alignment="center"):
            if st.button("Plan each supplier alone", type="primary", icon=":material/play_arrow:"):
                _start(workspace, shared, None)
            st.caption(f"Takes up to {workspace.solves.seconds:,} s, the deadline on the Plan page.")


def _start(workspace: Workspace, shared: Result, earlier: Result | None) -> None:
    workspace.pages.get(Rivals).start(workspace, shared, earlier)
    st.rerun()


def _answer(workspace: Workspace, savings: Savings) -> None:
    case = case_of(savings.shared)
    _cards(savings)
    verdict, actions = st.columns([3, 2], vertical_alignment="center")
    verdict.markdown(_verdict(savings))
    with actions, st.container(horizontal=True, horizontal_alignment="right"):
        more = "Goes on from the present plan for shipping alone, with the deadline on the Plan page."
        if savings.alone.status != "optimal" and st.button("Search further", icon=":material/replay:", help=more):
            _start(workspace, savings.shared, savings.alone)
        excel_download("Export to Excel", lambda: savings_workbook(savings), case.name, "savings.xlsx", "primary")
    if (savings.alone.gap or 0.0) > WIDE_GAP:
        st.warning("The search for shipping alone is far from done, so the saving may be overstated. Search further.")
    gap_caveat(savings.alone, savings.shared)
    notes_list(savings.alone.notes)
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
    quality = f"The plan for shipping alone is {gap_in_words(alone.cost, alone.bound)} of its kind."
    if same_cost(alone.replayed.cost, savings.shared.replayed.cost):
        return f"Sharing saves nothing here. {quality}"
    if savings.saving < 0:
        return f"Shipping alone is cheaper than this plan. Daily truck limits and bookings do not bind it. {quality}"
    if savings.proved_saving > 0:
        least = money(savings.proved_saving, currency)
        return f"However well the suppliers planned alone, sharing would save **at least {least}**. {quality}"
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
    st.caption(f"The bills add up to the transport cost: {alone} alone, and {sharing} sharing.")

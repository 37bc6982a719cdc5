"""What sharing saves: planning the rival, the two side by side, and each supplier's bill."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import streamlit as st

from planner.analysis.kpis import plan_figures
from planner.analysis.plan_diff import same_cost
from planner.analysis.savings import Savings, plan_alone
from planner.analysis.trip_facts import case_of
from planner.model.result import Result, judge
from planner.report.charts.supplier_bills import supplier_bills
from planner.report.excel.savings_workbook import (
    HOW_ALONE_IS_PLANNED,
    HOW_TRIPS_ARE_SPLIT,
    bills_table,
    savings_workbook,
)
from planner.report.formatting import gap_in_words, money, percent
from planner.report.tables.plan import money_decimals
from planner.runs.queue import Job
from planner.ui.state.workspace import Workspace
from planner.ui.widgets.elements import chart, excel_download, problem_list, table
from planner.ui.widgets.escape import plain, sentence
from planner.ui.widgets.plan_comparison import figures_and_mix, gap_caveat
from planner.ui.widgets.progress import watch

MOST_CHARTED = 12
WIDE_GAP = 0.05


@dataclass
class Rival:
    """Shipping alone, as one browser planned it. It depends on the case only, so it outlives a new solve."""

    shared: Result
    job: Job
    earlier_bound: float = 0.0

    @cached_property
    def alone(self) -> Result:
        """The job's answer. A further search that was stopped early does not lose the bound already proved."""
        found = self.job.wait()
        if not found.has_plan or (found.bound or 0.0) >= self.earlier_bound:
            return found
        return judge(self.job.case, found.trips, bound=self.earlier_bound, notes=found.notes)

    def stop(self) -> None:
        self.job.stop()


def savings_panel(workspace: Workspace, shared: Result) -> None:
    rival = workspace.pages.find(Rival)
    if rival is not None and rival.shared is not shared and rival.shared.case != shared.case:
        workspace.pages.drop(Rival)
        rival = None
    if rival is None:
        _invitation(workspace, shared)
    elif rival.job.state != "done":
        watch(rival.job, "Planning each supplier on its own trucks")
    elif not (alone := rival.alone).has_plan:
        problem_list(alone.problems)
        _invitation(workspace, shared)
    else:
        _answer(workspace, Savings(shared, alone))


def _invitation(workspace: Workspace, shared: Result) -> None:
    with st.container(border=True):
        st.subheader("What would it cost if nobody shared a truck?", anchor=False)
        st.write(HOW_ALONE_IS_PLANNED)
        with st.container(horizontal=True, vertical_alignment="center"):
            if st.button("Plan each supplier alone", type="primary", icon=":material/play_arrow:"):
                _start(workspace, shared, None)
            st.caption(f"Takes up to {workspace.seconds:,} s, the deadline on the Plan page.")


def _start(workspace: Workspace, shared: Result, earlier: Result | None) -> None:
    job = plan_alone(workspace.queue, shared, workspace.seconds, earlier)
    workspace.pages.put(Rival(shared, job, (earlier.bound if earlier else None) or 0.0))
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
    for note in savings.alone.notes:
        st.info(sentence(note.message), icon=":material/info:")
    figures_and_mix(["Alone", "Sharing"], [savings.alone, savings.shared], "savings")
    st.caption(HOW_ALONE_IS_PLANNED)
    _bills(savings)


def _cards(savings: Savings) -> None:
    currency = plain(case_of(savings.shared).currency)
    shared, alone = plan_figures(savings.shared), plan_figures(savings.alone)
    cards = [
        ("Sharing saves", money(savings.saving, currency), f"{percent(savings.share_saved, 1)} of the cost alone"),
        ("Trips saved", f"{alone.trips - shared.trips:,}", f"{shared.trips:,} instead of {alone.trips:,}"),
        ("Mean fill", percent(shared.mean_fill, 1), f"instead of {percent(alone.mean_fill, 1)}"),
    ]
    if shared.co2_kg is not None and alone.co2_kg is not None:
        both = f"{shared.co2_kg:,.0f} instead of {alone.co2_kg:,.0f}"
        cards.append(("CO₂ saved", f"{alone.co2_kg - shared.co2_kg:,.0f} kg", both))
    with st.container(horizontal=True):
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


def _bills(savings: Savings) -> None:
    case, bills = case_of(savings.shared), savings.bills()
    st.subheader("Each supplier's bill", anchor=False)
    st.caption(HOW_TRIPS_ARE_SPLIT)
    largest = sorted(bills, key=lambda bill: -max(bill.alone, bill.shared))[:MOST_CHARTED]
    with st.container(border=True):
        if len(largest) < len(bills):
            st.markdown(f"**The {len(largest)} largest bills** :small[:gray[The table has all {len(bills):,}.]]")
        chart(supplier_bills(largest, case.currency), "supplier_bills", "Each supplier's bill, alone and sharing")
    frame = bills_table(savings)
    unit, config = f" ({case.currency})" if case.currency else "", st.column_config
    totals = frame[["alone", "sharing", "saving"]].sum()
    digits = f"%,.{money_decimals(savings.shared.replayed.cost)}f"
    columns = {
        "supplier": config.TextColumn("Supplier"),
        "alone": config.NumberColumn(f"Alone{unit}", format=digits),
        "sharing": config.NumberColumn(f"Sharing{unit}", format=digits),
        "saving": config.NumberColumn(f"Saving{unit}", format=digits),
        "share_saved": config.NumberColumn("Saving (%)", format="%.1f %%"),
        "trips_alone": config.NumberColumn("Trips alone"),
        "trips_sharing": config.NumberColumn("Pick-ups sharing"),
    }
    table(frame.assign(share_saved=100 * frame["share_saved"]), column_config=columns, alt="Each supplier's bill")
    alone, sharing = (money(totals[side], plain(case.currency)) for side in ("alone", "sharing"))
    st.caption(f"The bills add up to the transport cost: {alone} alone, and {sharing} sharing.")

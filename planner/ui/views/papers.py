"""The Papers page: a choice of days and lanes, and for each kind of paper a first page and a button that makes it."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from planner.analysis.current_plan.plan import CurrentPlan
from planner.analysis.trip_facts import case_of, today_in
from planner.model.result import Result
from planner.model.text import counted
from planner.report.formatting import day_label
from planner.report.papers.booking_list import booking_list, booking_paper, bookings
from planner.report.papers.load_sheets import load_sheet, load_sheets
from planner.report.papers.notices import notice, notices, pick_ups
from planner.report.papers.pdf import Paper, first_page
from planner.report.papers.selection import File, Report, Selection
from planner.ui.state.workspace import Workspace
from planner.ui.widgets.escape import sentence

DAYS_AT_FIRST = 7
LINES_IN_PREVIEW = 40
FILE_KINDS = {"pdf": "PDF", "xlsx": "Excel"}


class Kind(NamedTuple):
    title: str
    purpose: str
    make: Callable[[Selection, Report], list[File]]


LOAD_SHEETS = Kind("load sheets", "One for each trip, for the driver and the docks.", load_sheets)
NOTICES = Kind("pick-up notices", "One for each supplier, as PDF and Excel.", notices)
BOOKING_LIST = Kind("booking list", "Every truck and its stops, for the haulier.", booking_list)


@dataclass
class Papers:
    """What has been made for one choice. It is dropped when the choice or the plan changes."""

    selection: Selection
    files: dict[Kind, list[File]] = field(default_factory=dict)

    @cached_property
    def contents(self) -> dict[Kind, tuple[str, bytes]]:
        """Of each kind that has anything in it: how much, and its first page."""
        selection = self.selection
        firsts: dict[Kind, tuple[str, Paper]] = {}
        if places := selection.places:
            firsts[LOAD_SHEETS] = counted(len(places), "sheet"), load_sheet(selection, places[0])
        if by_supplier := pick_ups(selection):
            supplier, own = next(iter(by_supplier.items()))
            firsts[NOTICES] = counted(len(by_supplier), "supplier"), notice(selection, supplier, own[:LINES_IN_PREVIEW])
        if listed := bookings(selection):
            firsts[BOOKING_LIST] = counted(len(places), "trip"), booking_paper(selection, listed[:LINES_IN_PREVIEW])
        return {kind: (size, first_page(selection, paper)) for kind, (size, paper) in firsts.items()}


def choose_papers(workspace: Workspace, plan: CurrentPlan) -> Papers:
    """It opens on a week from the next departure."""
    case, lane = case_of(plan.result), workspace.lane
    days, key = range(1, case.days + 1), workspace.key(f"papers_{case.start_date}_{case.days}")
    start = _next_departure(plan.result, lane)

    def day_box(label: str, default: int) -> int:
        return st.selectbox(
            label,
            days,
            default - 1,
            lambda day: day_label(case, day),
            f"{key}_{label}",
            width=220,
            persist_state="session",
        )

    with st.container(horizontal=True, vertical_alignment="bottom"):
        first, last = sorted([day_box("From", start), day_box("To", min(case.days, start + DAYS_AT_FIRST - 1))])
        lanes = [] if lane is None else [lane]
        if lane is None and case.lanes:
            names = [one.name for one in case.lanes]
            lanes = st.multiselect("Only these lanes", names, key=f"{key}_lanes", placeholder="All lanes", width=300)
        marked = plan.earlier is not None and st.toggle(
            "Mark changes", True, help="Against the plan before the last re-plan, or before your changes by hand."
        )
    chosen = Selection(
        plan.result, plan.made_at, range(first, last + 1), frozenset(lanes), plan.earlier if marked else None
    )
    kept = st.session_state.get("papers")
    if kept is None or not kept.selection.is_same(chosen):
        kept = st.session_state["papers"] = Papers(chosen)
    return kept


def paper_cards(papers: Papers) -> None:
    if not papers.contents:
        st.info("No truck leaves on these days and lanes. Choose others above.", icon=":material/event_busy:")
        return
    if papers.selection.is_draft:
        st.caption("These papers are marked as drafts, since the plan breaks rules.")
    wanted = None
    for column, (kind, (size, picture)) in zip(st.columns(3, border=True), papers.contents.items(), strict=False):
        with column:
            st.markdown(f"**{kind.title.capitalize()}** · {size}  \n:small[:gray[{kind.purpose}]]")
            slot = st.empty()
            if kind in papers.files:
                _downloads(slot.container(horizontal=True), kind, papers.files[kind])
            elif slot.button(f"Make the {kind.title}", icon=":material/print:"):
                wanted = kind, slot
            st.image(picture, width="stretch", alt=f"The first page of the {kind.title}")
    if wanted:
        _make(papers, *wanted)


def _make(papers: Papers, kind: Kind, slot: DeltaGenerator) -> None:
    slot.progress(0.0, "Starting")
    try:
        papers.files[kind] = kind.make(
            papers.selection, lambda done, count: slot.progress(done / count, f"{done:,} of {count:,}")
        )
    except OSError as error:  # a workbook's sheets are drafted on disk
        cause = sentence(error.strerror or str(error))
        slot.error(f"The {kind.title} could not be made: {cause}. Free some disk space, and try again.")
    else:
        st.rerun()


def _downloads(row: DeltaGenerator, kind: Kind, files: list[File]) -> None:
    for name, data in files:
        label = FILE_KINDS[name.rpartition(".")[2]] if len(files) > 1 else f"Download the {kind.title}"
        row.download_button(label, data, name, on_click="ignore", type="primary", icon=":material/download:")


def _next_departure(result: Result, lane: str | None) -> int:
    """From today on, where the plan covers today."""
    case = case_of(result)
    today = today_in(case, dt.date.today())
    days = (trip.day for trip in result.trips if today <= trip.day <= case.days and lane in (None, case.lane_of(trip)))
    return min(days, default=today)

"""The Documents page: a choice of days and lanes, and a preview and a button for each kind of document."""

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
from planner.report.documents.booking_list import booking_document, booking_list, bookings, count_of
from planner.report.documents.fonts import font_notes
from planner.report.documents.groupage_list import consignments, groupage_document, groupage_list
from planner.report.documents.load_sheets import load_sheet, load_sheets
from planner.report.documents.notices import notice, notices, pick_ups
from planner.report.documents.pdf import Document, first_page
from planner.report.documents.selection import File, Report, Selection
from planner.report.formatting import day_label
from planner.ui.state.workspace import Workspace
from planner.ui.widgets.escape import sentence

DAYS_AT_FIRST = 7
LINES_IN_PREVIEW = 40
FILE_KINDS = {"pdf": "PDF", "xlsx": "Excel"}


class Kind(NamedTuple):
    title: str
    purpose: str
    make: Callable[[Selection, Report], list[File]]


LOAD_SHEETS = Kind("load sheets", "One per trip, for driver and dock staff.", load_sheets)
NOTICES = Kind("pick-up notices", "One for each supplier, as PDF and Excel.", notices)
BOOKING_LIST = Kind("booking list", "Every truck and its stops, for the carrier.", booking_list)
GROUPAGE_LIST = Kind("groupage list", "Every consignment, for the forwarder.", groupage_list)


@dataclass
class Documents:
    """What has been made for one choice. It is dropped when the choice or the plan changes."""

    selection: Selection
    files: dict[Kind, list[File]] = field(default_factory=dict)

    @cached_property
    def contents(self) -> dict[Kind, tuple[str, bytes]]:
        """Returns the size and the first page of each kind of document that is not empty."""
        selection = self.selection
        firsts: dict[Kind, tuple[str, Document]] = {}
        if places := selection.places:
            firsts[LOAD_SHEETS] = counted(len(places), "sheet"), load_sheet(selection, places[0])
        if by_supplier := pick_ups(selection):
            supplier, own = next(iter(by_supplier.items()))
            firsts[NOTICES] = counted(len(by_supplier), "supplier"), notice(selection, supplier, own[:LINES_IN_PREVIEW])
        if listed := bookings(selection):
            size = counted(count_of(listed), "trip")
            firsts[BOOKING_LIST] = size, booking_document(selection, listed[:LINES_IN_PREVIEW])
        if by_service := consignments(selection):
            service, listed = next(iter(by_service.items()))
            size = counted(sum(map(count_of, by_service.values())), "consignment")
            firsts[GROUPAGE_LIST] = size, groupage_document(selection, service, listed[:LINES_IN_PREVIEW])
        return {kind: (size, first_page(selection, document)) for kind, (size, document) in firsts.items()}


def choose_documents(workspace: Workspace, plan: CurrentPlan) -> Documents:
    """Draws the choice of days and lanes, which starts as one week from the next departure."""
    case, lane = case_of(plan.result), workspace.lane
    days, key = range(1, case.days + 1), workspace.key(f"documents_{case.start_date}_{case.days}")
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
            "Mark changes", True, help="Marks what changed in the last re-plan, or in your manual changes."
        )
    chosen = Selection(
        plan.result, plan.made_at, range(first, last + 1), frozenset(lanes), plan.earlier if marked else None
    )
    kept = st.session_state.get("documents")
    if kept is None or not kept.selection.is_same(chosen):
        kept = st.session_state["documents"] = Documents(chosen)
    return kept


def document_cards(documents: Documents) -> None:
    if not documents.contents:
        st.info(
            "No truck leaves on these days and lanes. Choose other days or lanes above.", icon=":material/event_busy:"
        )
        return
    if documents.selection.is_draft:
        st.caption("These documents are marked as drafts, because the plan is not valid.")
    for note in font_notes(documents.selection.case):
        st.warning(sentence(note.message), icon=":material/font_download_off:")
    wanted, columns = None, st.columns(max(3, len(documents.contents)), border=True)
    for column, (kind, (size, picture)) in zip(columns, documents.contents.items(), strict=False):
        with column:
            st.markdown(f"**{kind.title.capitalize()}** · {size}  \n:small[:gray[{kind.purpose}]]")
            slot = st.empty()
            if kind in documents.files:
                _downloads(slot.container(horizontal=True), kind, documents.files[kind])
            elif slot.button(f"Create the {kind.title}", icon=":material/print:"):
                wanted = kind, slot
            st.image(picture, width="stretch", alt=f"The first page of the {kind.title}")
    if wanted:
        _make(documents, *wanted)


def _make(documents: Documents, kind: Kind, slot: DeltaGenerator) -> None:
    slot.progress(0.0, "Starting")
    try:
        documents.files[kind] = kind.make(
            documents.selection, lambda done, count: slot.progress(done / count, f"{done:,} of {count:,}")
        )
    except OSError as error:  # a workbook's sheets are drafted on disk
        cause = sentence(error.strerror or str(error))
        slot.error(f"The {kind.title} could not be created: {cause}. Free some disk space, and try again.")
    else:
        st.rerun()


def _downloads(row: DeltaGenerator, kind: Kind, files: list[File]) -> None:
    for name, data in files:
        label = FILE_KINDS[name.rpartition(".")[2]] if len(files) > 1 else f"Download the {kind.title}"
        row.download_button(label, data, name, on_click="ignore", type="primary", icon=":material/download:")


def _next_departure(result: Result, lane: str | None) -> int:
    """Returns the first day from today on which a truck leaves."""
    case = case_of(result)
    today = today_in(case, dt.date.today())
    days = (trip.day for trip in result.trips if today <= trip.day <= case.days and lane in (None, case.lane_of(trip)))
    return min(days, default=today)

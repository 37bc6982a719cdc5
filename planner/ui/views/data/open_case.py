"""The ways to open a case: an upload, a sample, or the template."""

from __future__ import annotations

from dataclasses import replace

import streamlit as st

from planner.intake import Upload, read_case
from planner.model.limits import MAX_FILE_BYTES
from planner.report.excel.template import template_workbook
from planner.system.samples import SAMPLES, Sample
from planner.ui.frame.page import go_to
from planner.ui.state.inputs import Inputs
from planner.ui.state.remembered import saved_answers
from planner.ui.state.workspace import Workspace
from planner.ui.widgets.elements import excel_download
from planner.ui.widgets.escape import plain


def welcome(workspace: Workspace) -> None:
    """The first thing that a new user sees."""
    st.write(
        "Inbound Planner decides **which trucks leave on which day, and what each one carries**, so that suppliers "
        "share trucks, the plant never runs short, and the cost is as low as it can be."
    )
    _way_back(workspace)
    st.subheader("Try a sample", anchor=False)
    with st.grid(len(SAMPLES), min_column_width=220, border=True):
        for sample in SAMPLES:
            _sample_card(workspace, sample)
    st.subheader("Or plan your own case", anchor=False)
    with st.container(border=True):
        _uploader(workspace)
        with st.container(horizontal=True, vertical_alignment="center"):
            _template_button()
            st.caption("To start, you need only a list of parts with their suppliers and demand, and one truck.")


def open_another(workspace: Workspace) -> None:
    """The same ways, in little room, for when a case is open."""
    with st.container(border=True):
        _uploader(workspace, "Upload a corrected file, or another case")
        with st.container(horizontal=True):
            with st.popover("Samples", icon=":material/science:", key=f"samples_{id(workspace.inputs)}"):
                for sample in SAMPLES:
                    st.button(plain(sample.title), on_click=_open_sample, args=(workspace, sample), type="tertiary")
            _template_button()
            st.button("Close this case", on_click=workspace.close, icon=":material/close:")
            _way_back(workspace)


def _way_back(workspace: Workspace) -> None:
    if workspace.history.closed is not None:
        name = workspace.history.closed.inputs.name
        label = "Back to the earlier version" if name == workspace.name else f"Back to {plain(name or 'the last case')}"
        st.button(label, on_click=workspace.reopen_closed, icon=":material/undo:")


def _sample_card(workspace: Workspace, sample: Sample) -> None:
    with st.container(height="stretch"):
        with st.container(height="stretch", gap="xsmall"):
            st.markdown(f"**{plain(sample.title)}**")
            st.caption(plain(sample.blurb))
        with st.container(horizontal=True):
            if st.button("Plan it", f"plan_{sample.key}", type="primary", icon=":material/play_arrow:"):
                _open_sample(workspace, sample)
                workspace.solve()
                go_to("Plan")
            st.button("See its data", f"see_{sample.key}", on_click=_open_sample, args=(workspace, sample))


def _open_sample(workspace: Workspace, sample: Sample) -> None:
    workspace.open_case(replace(read_case(sample.path), name=sample.title))


def _uploader(workspace: Workspace, label: str = "Upload an Excel workbook, or one CSV file for each sheet") -> None:
    """Empties itself once it has handed its files over, so that a corrected file of the same name is read afresh."""
    number = st.session_state.setdefault("uploads_taken", 0)
    files = st.file_uploader(
        label, accept_multiple_files=True, key=f"upload_{number}", max_upload_size=MAX_FILE_BYTES // 2**20
    )
    if files:
        uploads = [Upload(file.name, file.getvalue()) for file in files]
        with st.spinner("Reading and checking …"):
            inputs, saved = workspace.inputs, saved_answers()
            workspace.open(inputs.with_uploads(uploads, saved) if inputs else Inputs.of_uploads(uploads, saved))
        st.session_state["uploads_taken"] = number + 1
        st.rerun()


def _template_button() -> None:
    excel_download("Download the template", template_workbook, "Inbound Planner", "template.xlsx")

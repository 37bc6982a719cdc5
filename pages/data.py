"""The Data page: open a case, see what the checks found, and edit its tables."""

import streamlit as st

from planner.ui.frame.page import open_page
from planner.ui.views.data.editor.tables import edit_tables
from planner.ui.views.data.open_case import open_another, welcome
from planner.ui.views.data.problems import verdict
from planner.ui.views.data.update import awaits_the_planner, last_update, update_button
from planner.ui.widgets.escape import plain

workspace = open_page("Data")
if (inputs := workspace.inputs) is None:
    welcome(workspace)
else:
    # One container for whatever the checks say keeps the editor in its place, and so keeps the cell being typed in.
    with st.container(key="verdict"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.subheader(plain(inputs.name or "Unnamed case"), anchor=False, width="stretch")
            if not inputs.awaits_confirmation:
                update_button(workspace, inputs)
        with st.container():
            shown = last_update(workspace, inputs)
        if not awaits_the_planner(workspace, inputs):
            verdict(workspace, inputs, shown)
    if not inputs.awaits_confirmation:
        edit_tables(workspace, inputs)
    open_another(workspace)

"""The Data page: open a case, see what the checks found, and edit its tables."""

import streamlit as st

from planner.ui.checks import verdict
from planner.ui.editor import edit_tables
from planner.ui.opening import open_another, welcome
from planner.ui.shell import open_page

workspace = open_page("Data")
if (inputs := workspace.inputs) is None:
    welcome(workspace)
else:
    # One container for whatever the checks say keeps the editor in its place, and so keeps the cell being typed in.
    with st.container():
        verdict(workspace, inputs)
    edit_tables(workspace, inputs)
    open_another(workspace)

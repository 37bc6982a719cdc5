"""The Saved plans page: save the plan on show, and reopen, compare or delete saved ones."""

import streamlit as st

from planner.runs.store import StoreError
from planner.ui.saved_view import compare_any_two, save_current, saved_list
from planner.ui.saving import store
from planner.ui.shell import open_page
from planner.ui.text import sentence

workspace = open_page("Saved plans")
save_current(workspace)
try:
    saved = store().list()
except StoreError as error:
    st.error(sentence(str(error)), icon=":material/error:")
    saved = []
else:
    saved_list(workspace, saved)
compare_any_two(workspace, saved)

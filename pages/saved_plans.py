"""The Saved plans page: save the plan on show, and reopen, compare or delete saved ones."""

import streamlit as st

from planner.storage.store import StoreError
from planner.ui.frame.page import open_page
from planner.ui.views.saved_plans import compare_any_two, save_current, saved_list
from planner.ui.widgets.escape import sentence
from planner.ui.widgets.save_form import store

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

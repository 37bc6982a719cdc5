"""How a trip's price is calculated, and what another mode would cost."""

from __future__ import annotations

import streamlit as st

from planner.model.case import Case
from planner.model.plan import Trip
from planner.report.tables.freight import other_mode_in_words, price_table
from planner.ui.widgets.escape import sentence
from planner.ui.widgets.text_tables import figure_table


def price_breakdown(case: Case, trip: Trip) -> None:
    figure_table(price_table(case, trip), [2])
    if comparison := other_mode_in_words(case, trip):
        st.caption(sentence(comparison))

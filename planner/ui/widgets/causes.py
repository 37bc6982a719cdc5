"""Why no plan exists, as one table with a row for each part."""

from __future__ import annotations

from collections.abc import Sequence

import streamlit as st

from planner.model.problems import Problem
from planner.report.tables.causes import causes_table
from planner.ui.widgets.elements import table
from planner.ui.widgets.plan_comparison import text_table

MOST_ROWS = 8  # in full. The rest are in a table that can be searched


def cause_table(causes: Sequence[Problem]) -> None:
    """The first rows in full, and all of them on request."""
    frame = causes_table(causes)
    text_table(frame.head(MOST_ROWS), "Causes and remedies")
    if len(frame) > MOST_ROWS:
        with st.expander(f"These are the first {MOST_ROWS}. See all {len(frame):,}"):
            table(frame)

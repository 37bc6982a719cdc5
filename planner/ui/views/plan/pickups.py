"""The Plan page's grid of pick-ups by supplier and day."""

from __future__ import annotations

from typing import get_args

import streamlit as st

from planner.model.case import Case
from planner.model.result import Result
from planner.report.excel.table_workbooks import pickup_workbook
from planner.report.tables.pickup_grid import Measure, pickup_grid
from planner.ui.widgets.elements import excel_download, table

ROW_PX = 30


@st.fragment
def pickups_by_day(case: Case, result: Result) -> None:
    if not result.trips:
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("Pick-ups by supplier and day", anchor=False, width="stretch")
        measure: Measure = st.segmented_control(
            "Show",
            get_args(Measure),
            default="Trucks",
            required=True,
            key="pickup_measure",
            label_visibility="collapsed",
            persist_state="session",
        )
        excel_download("Export the grid", lambda: pickup_workbook(result), case.name, "pick-ups.xlsx")
    grid, config = pickup_grid(result, measure), st.column_config
    columns = {name: config.NumberColumn(format="%,.0f", alignment="left") for name in grid.columns[1:]}
    columns["Supplier"] = config.TextColumn(pinned=True)
    table(grid, column_config=columns, row_height=ROW_PX, alt="Pick-ups at each supplier on each day")

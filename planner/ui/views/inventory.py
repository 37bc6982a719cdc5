"""The Inventory page: the charts of one part, above the table of all parts."""

from __future__ import annotations

import datetime as dt
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from planner.analysis.trip_facts import today_in
from planner.model.case import Case
from planner.model.result import Result
from planner.model.text import counted, listed
from planner.report.charts.palette import DANGER
from planner.report.charts.stock_by_day import all_suppliers_chart, plant_stock_chart, supplier_stock_chart
from planner.report.excel.table_workbooks import cover_workbook
from planner.report.formatting import day_label
from planner.report.tables.inventory import cover_table
from planner.report.tables.plan import plant_stock_table, supplier_stock_table
from planner.ui.state.workspace import Workspace
from planner.ui.widgets.elements import chart_by_day, excel_download, table
from planner.ui.widgets.escape import plain

ROW_PX = 30
SEARCHED = ("Part", "Description", "Supplier", "Lane", "Status")
COVER = (
    "How many working days the stock at the end of a day would last with no more deliveries. "
    "At 0, the next day with demand depends on a delivery. A negative figure is a shortage."
)


def inventory(workspace: Workspace, case: Case, result: Result) -> None:
    today = today_in(case, dt.date.today())
    _charts_and_table(workspace, case, result, cover_table(result, today), today)


@st.fragment
def _charts_and_table(workspace: Workspace, case: Case, result: Result, cover: pd.DataFrame, today: int) -> None:
    charts = st.container()
    shown = _cover_list(workspace, case, result, cover, today)
    at_plant, at_suppliers = charts.columns(2, border=True)
    with at_plant, st.container(gap=None):
        name = _part_choice(workspace, case, (cover if shown.empty else shown)["Part"].tolist())
        figure = plant_stock_chart(result, case.part_index[name])
        chart_by_day(figure, "plant_stock", "The plant's stock of the part, by day")
    with at_suppliers, st.container(gap=None):
        _supplier_stock(workspace, case, result, case.part_index[name])
    if st.toggle(f"Show the daily figures of {plain(name)}", key="stock_figures", persist_state="session"):
        left, right = st.columns(2)
        with left:
            table(_headed(plant_stock_table(result, name), "Plant stock (IC)"))
        with right:
            table(_headed(supplier_stock_table(result, name), "Supplier stock (IS)"))


def _cover_list(workspace: Workspace, case: Case, result: Result, cover: pd.DataFrame, today: int) -> pd.DataFrame:
    """Draws the table, in which a click chooses the part for the charts. Returns the rows that match the search."""
    with st.container(horizontal=True, vertical_alignment="center"):
        title = st.empty()
        words = st.text_input(
            "Search",
            placeholder="Search part, supplier or status",
            key=workspace.key("stock_search"),
            label_visibility="collapsed",
            icon=":material/search:",
            width=280,
            persist_state="session",
        )
        shown = matching(cover, words)
        excel_download("Export the table", lambda: cover_workbook(result, shown), case.name, "days of cover.xlsx")
    count = f"{len(shown):,} of " * (len(shown) < len(cover)) + counted(len(cover), "part")
    hint = "Click a part to see its charts." if len(shown) else "No part matches the search."
    title.markdown(f"**Days of cover** :small[:gray[{count}. {hint}]]", width="stretch")
    key = f"cover_{workspace.lane}_{words}"

    def choose() -> None:
        for row, _ in st.session_state[key]["selection"]["cells"]:
            st.session_state[workspace.key("part")] = shown["Part"].iloc[row]

    st.dataframe(
        shown.style.map(lambda _: f"color: {DANGER}", subset="Status") if "Status" in shown else shown,
        column_config=_columns(case, today),
        hide_index=True,
        placeholder="",
        row_height=ROW_PX,
        key=key,
        on_select=choose,
        selection_mode="single-cell",
        alt="Each part's days of cover",
    )
    return shown


def matching(cover: pd.DataFrame, words: str) -> pd.DataFrame:
    """Returns the rows whose text has each of the words, in any letter case."""
    texts = [" ".join(row).casefold() for row in cover.filter(SEARCHED).to_numpy()]
    wanted = words.casefold().split()
    return cover[[all(word in text for word in wanted) for text in texts]]


def _columns(case: Case, today: int) -> dict[str, Any]:
    config, on_day = st.column_config, day_label(case, today)
    return {
        "Lowest cover": config.NumberColumn(format="%,.1f", help=COVER),
        "Lowest on": config.Column("Lowest on" if case.start_date else "Lowest on day"),
        "Cover by day": config.AreaChartColumn(width=120, y_min=0, color="blue", help="Each chart has its own scale."),
        f"Cover on day {today}": config.NumberColumn(format="%,.1f", help=on_day),
        f"Stock on day {today}": config.NumberColumn(format="%,.0f", help=f"{on_day}: units at the plant, before use."),
        "Supplier": config.TextColumn(width=150),
        "Plant storage": config.NumberColumn(format="percent", step=0.01, help="The highest use of its capacity."),
        "Supplier storage": config.NumberColumn(format="percent", step=0.01, help="The highest use at any supplier."),
    }


def _part_choice(workspace: Workspace, case: Case, names: list[str]) -> str:
    """Returns the first of these parts, unless the user has chosen another."""
    key, first_key = workspace.key("part"), workspace.key("first_part")
    chosen, first_before = st.session_state.get(key), st.session_state.get(first_key)
    st.session_state[first_key] = names[0]
    if chosen not in names or chosen == first_before != names[0]:
        st.session_state[key] = names[0]
    described = {part.name: f"{part.name} · {part.description}" for part in case.parts if part.description}
    with _chart_heading("Plant stock (IC)", "After the day's arrivals, and before its use."):
        return st.selectbox(
            "Part",
            sorted(names),
            format_func=lambda name: described.get(name, name),
            key=key,
            label_visibility="collapsed",
            persist_state="session",
        )


def _supplier_stock(workspace: Workspace, case: Case, result: Result, part: int) -> None:
    sources = {case.sources[row].supplier: int(row) for row in np.flatnonzero(case.arrays.part_of == part)}
    everyone = f"All {len(sources):,} suppliers"
    with _chart_heading("Supplier stock (IS)", "In the morning, before loading."):
        row = st.selectbox(
            "Supplier",
            [-1] * (len(sources) > 1) + list(sources.values()),
            format_func=lambda row: everyone if row < 0 else case.sources[row].supplier,
            key=workspace.key(f"stock_supplier_{workspace.lane}_{part}"),
            placeholder="No supplier makes this part",
            disabled=not sources,
            label_visibility="collapsed",
        )
    if row is None:
        return
    rows = list(sources.values()) if row < 0 else [row]
    figure = all_suppliers_chart(result, rows) if row < 0 else supplier_stock_chart(result, row)
    chart_by_day(figure, "supplier_stock", "The suppliers' stock of the part, by day")
    if on_call := [plain(case.sources[one].supplier) for one in rows if case.sources[one].on_call]:
        st.caption(f"On call, so the stock is not known: {listed(on_call)}.")


def _chart_heading(title: str, meaning: str) -> DeltaGenerator:
    """Returns a row that starts with the title, and has room for a select box."""
    row = st.container(horizontal=True, vertical_alignment="center")
    row.markdown(f"**{title}**", help=meaning, width="content")
    return row


def _headed(figures: pd.DataFrame, stock: str) -> pd.DataFrame:
    return figures.rename(columns=lambda name: {"stock": stock, "floor": "Minimum"}.get(name, name.capitalize()))

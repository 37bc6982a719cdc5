"""The Inventory page's two halves: the tightest parts, and one part's stocks."""

from __future__ import annotations

import numpy as np
import streamlit as st

from planner.analysis.stock_tightness import Limit, tightness
from planner.model.case import Case
from planner.model.result import Result
from planner.report.charts.stock_by_day import plant_stock_chart, supplier_stock_chart
from planner.report.charts.stock_overview import stock_overview
from planner.report.tables.plan import plant_stock_table, supplier_stock_table
from planner.ui.widgets.elements import chart, one_page_of, table
from planner.ui.widgets.escape import plain

PARTS_A_PAGE = 10
SUPPLIERS_A_PAGE = 6
VIEWS: dict[Limit, tuple[str, str, str]] = {
    "floor": (
        "Closest to running short",
        "Days of demand that the plant holds above its floor. At 0 it has just enough. Blank: none is needed.",
        "No part has any demand.",
    ),
    "plant_capacity": (
        "Fullest at the plant",
        "How full the plant's store of each part is.",
        "No part has a capacity at the plant, so no store there can fill up.",
    ),
    "supplier_capacity": (
        "Fullest at a supplier",
        "How full the store is at each part's fullest supplier.",
        "No supplier has a capacity, so no store there can fill up.",
    ),
}


def overview(case: Case, result: Result) -> None:
    """The parts that are closest to a limit. A click on one picks it for `part_stocks`."""
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="center"):
            limit = st.segmented_control(
                "Order the parts by",
                list(VIEWS),
                default="floor",
                format_func=lambda limit: VIEWS[limit][0],
                required=True,
                key="stock_view",
                label_visibility="collapsed",
                persist_state="session",
            )
            st.space("stretch")
            tight = tightness(result, limit)
            parts = one_page_of(tight.order.tolist(), PARTS_A_PAGE, f"parts_{limit}", "Parts")
        _, meaning, none = VIEWS[limit]
        if not parts:
            st.caption(none)
            return
        broken = " An orange frame marks a broken rule." if tight.broken.any() else ""
        st.caption(f"{meaning} Darker is tighter.{broken} Click a row to see that part below.")
        key = f"overview_{limit}_{parts[0]}"

        def pick() -> None:
            for point in st.session_state[key]["selection"]["points"]:
                st.session_state["part"] = case.parts[parts[round(point["y"])]].name

        chart(stock_overview(case, tight, parts), key, meaning, on_select=pick, selection_mode="points")


@st.fragment
def part_stocks(case: Case, result: Result) -> None:
    if st.session_state.get("part") not in case.part_index:
        tightest = tightness(result, "floor").order
        st.session_state["part"] = case.parts[tightest[0] if len(tightest) else 0].name
    described = {part.name: f"{part.name} · {part.description}" for part in case.parts if part.description}
    name = st.selectbox(
        "Part",
        list(case.part_index),
        format_func=lambda name: described.get(name, name),
        key="part",
        width=480,
        persist_state="session",
    )
    part = case.part_index[name]
    with st.container(border=True):
        st.markdown(f"**{plain(name)} at the plant** :small[:gray[after each day's arrivals, before its use]]")
        chart(plant_stock_chart(result, part), "plant_stock", "The plant's stock of the part, by day")
    _suppliers(case, result, part)
    if st.toggle("Show the figures", key="stock_figures", persist_state="session"):
        at_plant, at_suppliers = st.columns(2)
        with at_plant:
            st.caption("At the plant")
            table(plant_stock_table(result, name).rename(columns=str.capitalize))
        with at_suppliers:
            st.caption("At the suppliers")
            table(supplier_stock_table(result, name).rename(columns=str.capitalize))


def _suppliers(case: Case, result: Result, part: int) -> None:
    sources = np.flatnonzero(case.arrays.part_of == part).tolist()
    if not sources:
        st.caption("No supplier makes this part.")
        return
    sources = one_page_of(sources, SUPPLIERS_A_PAGE, "suppliers", "Suppliers")
    across = min(2, len(sources))
    with st.grid(across, min_column_width=400, border=True):
        for place, source in enumerate(sources):
            with st.container():
                st.markdown(
                    f"**At {plain(case.sources[source].supplier)}** :small[:gray[each morning, before loading]]"
                )
                figure = supplier_stock_chart(result, source, most_ticks=14 // across)
                chart(figure, f"supplier_stock_{place}", "A supplier's stock of the part, by day")

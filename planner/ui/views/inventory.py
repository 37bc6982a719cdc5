"""The Inventory page's two halves: the tightest parts, and one part's stocks."""

from __future__ import annotations

import numpy as np
import pandas as pd
import streamlit as st

from planner.analysis.stock_tightness import Limit, Tightness, tightness
from planner.model.case import Case
from planner.model.result import Result
from planner.model.text import counted
from planner.report.charts.stock_by_day import plant_stock_chart, supplier_stock_chart
from planner.report.charts.stock_overview import COLOURS, least_width, risk_names, stock_overview
from planner.report.tables.plan import plant_stock_table, supplier_stock_table
from planner.ui.state.workspace import Workspace
from planner.ui.widgets.elements import chart_by_day, one_page_of, table
from planner.ui.widgets.escape import plain

PARTS_A_PAGE = 10
SUPPLIERS_A_PAGE = 6
VIEWS: dict[Limit, tuple[str, str, str]] = {
    "floor": (
        "Running short",
        "Days of demand in stock after that day's arrivals, above the minimum: the day's demand and any spare. "
        "Blank: none is needed.",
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


def overview(workspace: Workspace, case: Case, result: Result) -> list[int]:
    """The parts at risk first. A click on one picks it for `part_stocks`. Returns the chosen supplier's parts."""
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
            supplier = st.selectbox(
                "Supplier",
                sorted(case.suppliers),
                index=None,
                placeholder="All suppliers",
                key=workspace.key(f"stock_supplier_{workspace.lane}"),
                label_visibility="collapsed",
                width=240,
                persist_state="session",
            )
        tight = tightness(result, limit)
        supplied = {case.part_index[source.part] for source in case.sources if source.supplier == supplier}
        ranked = [part for part in tight.order.tolist() if supplier is None or part in supplied]
        if ranked:
            _ranking(workspace, case, tight, ranked, f"{limit}_{workspace.lane}_{supplier}")
        else:
            st.caption(VIEWS[limit][2])
    return list(dict.fromkeys([*ranked, *(range(len(case.parts)) if supplier is None else sorted(supplied))]))


def _ranking(workspace: Workspace, case: Case, tight: Tightness, ranked: list[int], choice: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        _legend(tight, ranked)
        parts = one_page_of(ranked, PARTS_A_PAGE, workspace.key(f"parts_{choice}"), "Parts")
    key, meaning = f"overview_{tight.limit}_{parts[0]}", VIEWS[tight.limit][1]

    def pick() -> None:
        for point in st.session_state[key]["selection"]["points"]:
            st.session_state[workspace.key("part")] = case.parts[parts[round(point["y"])]].name

    figure = stock_overview(case, tight, parts)
    chart_by_day(figure, key, meaning, least_width(tight), on_select=pick, selection_mode="points")
    st.caption(f"{meaning} Click a row to see that part below.")


def _legend(tight: Tightness, parts: list[int]) -> None:
    """Each colour, with the number of parts for which it is the worst."""
    worst = tight.worst[parts]
    entries = [
        f"<span><i style='background: {COLOURS[risk]}'></i>{name}: <b>{counted(int((worst == risk).sum()), 'part')}</b>"
        "</span>"
        for risk, name in risk_names(tight).items()
        if (tight.risk[parts] == risk).any()
    ]
    st.html(f"<div class='legend'>{''.join(entries) or 'No part is at risk.'}</div>", width="stretch")


@st.fragment
def part_stocks(workspace: Workspace, case: Case, result: Result, parts: list[int]) -> None:
    """One of `parts`, the first unless the user has picked another."""
    names, key = [case.parts[part].name for part in parts], workspace.key("part")
    chosen, first_key = st.session_state.get(key), workspace.key("first_part")
    first_before, st.session_state[first_key] = st.session_state.get(first_key), names[0]
    if chosen not in names or chosen == first_before != names[0]:
        st.session_state[key] = names[0]
    described = {part.name: f"{part.name} · {part.description}" for part in case.parts if part.description}
    name = st.selectbox(
        "Part",
        sorted(names),
        format_func=lambda name: described.get(name, name),
        key=key,
        width=480,
        persist_state="session",
    )
    part = case.part_index[name]
    with st.container(border=True):
        st.markdown(f"**{plain(name)} at the plant** :small[:gray[Plant stock (IC), after arrivals and before use]]")
        chart_by_day(plant_stock_chart(result, part), "plant_stock", "The plant's stock of the part, by day")
    _suppliers(case, result, part)
    if st.toggle("Show the figures", key="stock_figures", persist_state="session"):
        at_plant, at_suppliers = st.columns(2)
        with at_plant:
            st.caption("At the plant")
            table(_headed(plant_stock_table(result, name), "Plant stock (IC)"))
        with at_suppliers:
            st.caption("At the suppliers")
            table(_headed(supplier_stock_table(result, name), "Supplier stock (IS)"))


def _headed(figures: pd.DataFrame, stock: str) -> pd.DataFrame:
    return figures.rename(columns=lambda name: {"stock": stock, "floor": "Minimum"}.get(name, name.capitalize()))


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
                    f"**At {plain(case.sources[source].supplier)}** :small[:gray[Supplier stock (IS), before loading]]"
                )
                figure = supplier_stock_chart(result, source, most_ticks=14 // across)
                chart_by_day(figure, f"supplier_stock_{place}", "A supplier's stock of the part, by day")

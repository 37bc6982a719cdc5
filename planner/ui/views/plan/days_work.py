"""The top of the Plan page: the next departures, the critical deliveries and warnings of low stock."""

from __future__ import annotations

import datetime as dt

import numpy as np
import pandas as pd
import streamlit as st

from planner.analysis.current_plan.closing_stock import can_keep_more, parts_ending_low, with_cover, with_final_stock
from planner.analysis.disruptions.shortage import shortages
from planner.analysis.stock_tightness import StockStatus, stock_status
from planner.analysis.trip_facts import labels_of, today_in
from planner.analysis.trips.delays import delay_risks
from planner.model.case import Case
from planner.model.dates import day_name
from planner.model.result import Result
from planner.model.text import counted, listed
from planner.report.formatting import day_label, isolated
from planner.report.tables.plan import shown_date
from planner.ui.frame.page import WANTED_TRIP, go_to, link_to
from planner.ui.state.inputs import Inputs
from planner.ui.state.workspace import Workspace
from planner.ui.views.plan.trips import ROW_PX, table_height, trips_list
from planner.ui.widgets.elements import table
from planner.ui.widgets.escape import plain, sentence

DEPARTURES_SHOWN = 4
PARTS_NAMED = 2
MOST_COVER_DAYS = 30


def days_work(workspace: Workspace, case: Case, result: Result, trips: pd.DataFrame) -> None:
    """`trips` is the plan's `trips_table`."""
    today = today_in(case, dt.date.today())
    departures, risks = st.columns(2, border=True)
    with departures, st.container(gap="xsmall", key="next_departures"):
        _departures(result, case, trips[trips["day"].between(today, case.days)].sort_values("day", kind="stable"))
    with risks, st.container(gap="xsmall", key="risks"):
        _critical_deliveries(case, result, today)
    with st.container(gap="xsmall"):
        _parts_at_risk(case, result, today)
        _closing_stock(workspace, case, result)


def _heading(text: str, page: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(text, width="stretch")
        link_to(page)


def _departures(result: Result, case: Case, coming: pd.DataFrame) -> None:
    if coming.empty:
        st.markdown("**Next departures**  \n:gray[No more trucks leave in this plan.]")
        return
    first, last = coming["day"].iloc[0], coming["day"].head(DEPARTURES_SHOWN).iloc[-1]
    trucks = counted(int((coming["day"] == first).sum()), "truck")
    _heading(f"**Next departures** :small[:gray[{day_label(case, first)}: {trucks}.]]", "Loading")
    columns = ["trip", "date" if case.start_date else "day", "truck", "route", "booked"]
    trips_list(
        result, coming[coming["day"] <= last], "The next trucks to leave", columns, DEPARTURES_SHOWN, "departures"
    )


def _critical_deliveries(case: Case, result: Result, today: int) -> None:
    """Ranks the deliveries whose delay would stop the line soonest. A click opens a trip's load."""
    risks, labels = delay_risks(result, today), labels_of(result)
    _heading("**Critical deliveries** :small[:gray[When the line stops if a truck is late]]", "Inventory")
    if not risks:
        st.markdown(":gray[None. The stock would cover the delay of any one truck.]")
        return
    rows = [
        {
            "Trip": "In transit" if risk.delivery.place is None else labels[risk.delivery.place],
            "Due": shown_date(case, risk.delivery.arrival_day) or risk.delivery.arrival_day,
            "Line stops": shown_date(case, risk.stop_day) or risk.stop_day,
            "Spare days": risk.spare_days,
            "Short part": listed(map(isolated, risk.parts), PARTS_NAMED),
            "Suppliers": listed(map(isolated, risk.delivery.suppliers)),
        }
        for risk in risks
    ]
    config, key, on_day = st.column_config, "critical_deliveries", "" if case.start_date else " on day"
    columns = {
        "Due": config.Column(f"Due{on_day}", help="The day of arrival at the plant."),
        "Spare days": config.NumberColumn(help="How many days late it may be, if all other trucks are on time."),
        "Line stops": config.Column(
            f"Line stops{on_day}", help="The line stops on this day if the delivery has not arrived."
        ),
    }
    table(
        pd.DataFrame(rows),
        column_config=columns,
        row_height=ROW_PX,
        height=table_height(min(DEPARTURES_SHOWN, len(rows))),
        key=key,
        on_select="rerun",
        selection_mode="single-cell",
        alt="The deliveries whose delay would stop the line soonest",
    )
    for row, _ in st.session_state[key]["selection"]["cells"]:
        if (place := risks[row].delivery.place) is not None:
            st.session_state[WANTED_TRIP] = result.trips[place]
            go_to("Loading")


def _parts_at_risk(case: Case, result: Result, today: int) -> None:
    """Warns of low stock that breaks no rule, as before the first arrival. Shortages have their own banner."""
    is_low = stock_status(result)[:, today - 1 :] == StockStatus.BELOW_MINIMUM
    if is_low.any() and not shortages(result):
        column = int(is_low.any(axis=0).argmax())
        names = listed((plain(case.parts[part].name) for part in np.flatnonzero(is_low[:, column])), PARTS_NAMED + 1)
        st.markdown(
            f":orange[:material/warning:] **Stock is below the minimum** on {day_name(case, today + column)}: {names}. "
            "No planned truck can arrive in time. Check the stock figure, or arrange an express delivery."
        )


def _closing_stock(workspace: Workspace, case: Case, result: Result) -> None:
    if not len(low_parts := parts_ending_low(result)):
        return
    parts = counted(len(low_parts), "part")
    low = f"**Closing stock is low for {parts}:** less than one day of demand above the safety stock."
    if not can_keep_more(case, low_parts):
        st.markdown(f":gray[:material/trending_down: {low} To keep more, raise production or storage capacity.]")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f":orange[:material/trending_down:] {low}")
        if workspace.case is not None and workspace.job is None:
            with st.popover("Keep more stock", icon=":material/shield:"):
                _prevention(workspace, workspace.case)


def _prevention(workspace: Workspace, case: Case) -> None:
    days = st.number_input("Days of demand to keep", 1, MOST_COVER_DAYS, key="days_to_keep", width=200)
    ways = [
        (
            "Keep on the last day",
            with_final_stock,
            "Sets each part's min_final_stock, within its production and storage capacity.",
        ),
        ("Keep on every day", with_cover, "Sets min_cover_days, which also protects against late trucks."),
    ]
    for label, change, meaning in ways:
        pressed = st.button(label)
        st.caption(sentence(meaning))
        if pressed and _try(workspace, case, change(case, days)):
            st.rerun()


def _try(workspace: Workspace, case: Case, changed: Case) -> bool:
    """Plans again with the change, unless it plainly cannot help."""
    known = workspace.inputs.causes if workspace.inputs else ()
    if changed == case:
        st.warning("No closing stock can be raised. Raise production or storage capacity first.")
    elif causes := [cause for cause in Inputs.of_case(changed).causes if cause not in known]:
        st.warning(f"**Nothing was changed, because no plan can keep that much stock.** {sentence(causes[0].message)}")
    else:
        workspace.change_case(changed, "keeping more stock")
        workspace.solve()
        return True
    return False

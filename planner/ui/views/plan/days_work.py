"""What the Plan page leads with: the next departures, and anything at risk."""

from __future__ import annotations

import datetime as dt

import numpy as np
import pandas as pd
import streamlit as st

from planner.analysis.current_plan.open_ending import can_keep_more, drained_parts, with_cover, with_final_stock
from planner.analysis.stock_tightness import Risk, tightness
from planner.analysis.trip_facts import today_in
from planner.model.case import Case
from planner.model.dates import day_name
from planner.model.result import Result
from planner.model.text import counted
from planner.report.formatting import arrival_days_note, day_label
from planner.ui.frame.page import link_to
from planner.ui.state.inputs import Inputs
from planner.ui.state.workspace import Workspace
from planner.ui.views.plan.trips import trips_list
from planner.ui.widgets.escape import plain, sentence

DEPARTURES_SHOWN = 4
PARTS_NAMED = 2
DAYS_AHEAD = 7  # further ahead, nearly every part of a lean plant depends on some truck
MOST_COVER_DAYS = 30
RISKS = {  # an icon, and what befalls the parts
    Risk.BROKEN: (":red[:material/error:]", "would stop the line"),
    Risk.BELOW_FLOOR: (":orange[:material/warning:]", "would be below the stock to keep spare"),
    Risk.CLOSE: (
        ":orange[:material/schedule:]",
        f"would stop the line within {DAYS_AHEAD} days if a truck came a day late",
    ),
}


def days_work(workspace: Workspace, case: Case, result: Result, trips: pd.DataFrame) -> None:
    """`trips` is the plan's `trips_table`."""
    today = today_in(case, dt.date.today())
    departures, risks = st.columns([3, 2], border=True)
    with departures, st.container(gap="xsmall"):
        _departures(result, case, trips[trips["day"].between(today, case.days)].sort_values("day", kind="stable"))
    with risks, st.container(gap="xsmall"):
        _heading("**At risk**", "Inventory")
        found = [_parts_at_risk(case, result, today), _open_ending(workspace, case, result)]
        if not any(found):
            st.markdown(f":gray[No part runs short, even if a truck of the next {DAYS_AHEAD} days is a day late.]")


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
    _heading(
        f"**Next departures** :small[:gray[{day_label(case, first)}: {trucks}. Click one to see its load.]]", "Loading"
    )
    columns = ["trip", "date" if case.start_date else "day", "truck", "route", "booked"]
    trips_list(
        result, coming[coming["day"] <= last], "The next trucks to leave", columns, DEPARTURES_SHOWN, "departures"
    )


def _parts_at_risk(case: Case, result: Result, today: int) -> bool:
    coming = tightness(result, "floor").risk[:, today - 1 :]
    later = coming[:, DAYS_AHEAD:]
    later[later == Risk.CLOSE] = Risk.NONE
    worst = coming.max(axis=1)
    for risk, (icon, fate) in RISKS.items():
        if len(parts := np.flatnonzero(worst == risk)):
            days = (coming[parts] == risk).argmax(axis=1) + today
            first = parts[days == days.min()]
            names = " · ".join(plain(case.parts[part].name) for part in first[:PARTS_NAMED])
            more = f" and {len(first) - PARTS_NAMED:,} more" if len(first) > PARTS_NAMED else ""
            day = int(days.min())
            st.markdown(
                f"{icon} **{counted(len(parts), 'part')}** {fate}.  \n"
                f":small[:gray[First on {day_name(case, day)}: {names}{more}.{arrival_days_note(case, [day])}]]"
            )
    return bool(worst.any())


def _open_ending(workspace: Workspace, case: Case, result: Result) -> bool:
    if not len(drained := drained_parts(result)):
        return False
    leaves = f"leaves {counted(len(drained), 'part')} with less than a day's demand to spare"
    if not can_keep_more(case, drained):
        st.markdown(f":small[:gray[The open ending {leaves}. To keep more, more must be made, or have room.]]")
        return True
    st.markdown(f":orange[:material/trending_down:] **The open ending drains the plant.** It {leaves}.")
    if workspace.case is not None and workspace.job is None:
        with st.popover("Prevent it", icon=":material/shield:"):
            _prevention(workspace, workspace.case)
    return True


def _prevention(workspace: Workspace, case: Case) -> None:
    days = st.number_input("Days of demand to keep", 1, MOST_COVER_DAYS, key="days_to_keep", width=200)
    ways = [
        (
            "Keep them on the last day",
            with_final_stock,
            "Sets each part's min_final_stock, to no more than its suppliers make and its store holds.",
        ),
        ("Keep them on every day", with_cover, "Sets min_cover_days, which also guards against late trucks."),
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
        st.warning("No part can end with more: the suppliers make no more than is used, or the stores are full.")
    elif causes := [cause for cause in Inputs.of_case(changed).causes if cause not in known]:
        st.warning(f"**No plan can keep that much, so nothing was changed.** {sentence(causes[0].message)}")
    else:
        workspace.change_case(changed, "keeping more stock")
        workspace.solve()
        return True
    return False

"""The Loading page's actions: book trips, plan the rest again, and roll forward."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TypeVar

import streamlit as st

from planner.analysis.replan import book, book_through, rest_of_plan, roll_forward
from planner.model.case import Case
from planner.model.plan import Trip, booked_flags, trip_labels
from planner.model.result import Result
from planner.model.text import counted, listed
from planner.report.formatting import day_label
from planner.ui.frame.page import go_to, solve_button
from planner.ui.state.workspace import Workspace
from planner.ui.widgets.escape import plain, sentence

Changed = TypeVar("Changed")


def booking_panel(workspace: Workspace, case: Case, result: Result, day: int, place: int | None) -> None:
    """`place` is that of the trip whose manifest is open, if the day has any."""
    booked = booked_flags(case.booked, result.trips)
    locked = workspace.case is None
    st.markdown("**Book trips**")
    st.caption(f"A booked trip does not change when you plan again. Booked: {sum(booked):,} of {len(booked):,}.")
    change: Callable[[], Case] | None = None
    with st.container(horizontal=True):
        if place is not None:
            trip, name = result.trips[place], plain(trip_labels(result.trips)[place])
            if booked[place] and st.button(f"Release trip {name}", icon=":material/lock_open:", disabled=locked):
                change = partial(_without, case, trip)
            if not booked[place] and st.button(f"Book trip {name}", icon=":material/lock:", disabled=locked):
                change = partial(book, result, [trip])
        done = all(flag for flag, trip in zip(booked, result.trips, strict=True) if trip.day <= day)
        if st.button(f"Book all up to day {day}", icon=":material/lock_clock:", disabled=locked or done):
            change = partial(book_through, result, day)
        if case.booked:
            if st.button("Release all", icon=":material/lock_open:", disabled=locked):
                change = partial(replace, case, booked=())
            if not locked:
                solve_button(workspace, "Plan the rest again")
    if change is not None and (changed := attempt(change)) is not None:
        workspace.set_bookings(changed.booked)
        st.rerun()


def roll_panel(workspace: Workspace, case: Case, result: Result, day: int) -> None:
    st.markdown("**Roll forward**")
    st.caption("Creates the next case from one morning's stock. Trucks on the road become In transit.")
    # Rolling a plant without one of its lanes would drop that lane's figures.
    unplanned = sorted(workspace.plan.unplanned) if workspace.plan and workspace.lane is None else []
    mornings = range(2, case.days + 2)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        morning = st.selectbox(
            "From the morning of", mornings, max(0, day - 2), lambda day: day_label(case, day), width=230
        )
        barred = workspace.out_of_date or bool(unplanned)
        pressed = st.button("Roll forward", icon=":material/fast_forward:", disabled=barred)
    keep_length = st.checkbox(f"Plan a full {counted(case.days, 'day')} again, not only the days that are left")
    if workspace.out_of_date:
        st.caption("Plan again first: this plan was made before your latest changes.")
    elif unplanned:
        st.caption(f"Every lane needs a plan first. Without one: {sentence(listed(unplanned))}.")
    elif workspace.lane is not None:
        st.caption("The next case will have only this lane. Select all lanes to roll the whole plant forward.")
    if pressed and (rolled := attempt(partial(roll_forward, result, morning, keep_length=keep_length))):
        workspace.change_case(rolled, "rolling forward", trips=rest_of_plan(result, morning))
        go_to("Data")


def _without(case: Case, trip: Trip) -> Case:
    alike = [place for place, booked in enumerate(case.booked) if booked.identity() == trip.identity()]
    place = next((place for place in alike if case.booked[place].label == trip.label), alike[-1])
    return replace(case, booked=case.booked[:place] + case.booked[place + 1 :])


def attempt(change: Callable[[], Changed]) -> Changed | None:
    """What a change gives, or else None, and the page says why it was refused."""
    try:
        return change()
    except ValueError as refusal:
        st.error(sentence(str(refusal)), icon=":material/error:")
        return None

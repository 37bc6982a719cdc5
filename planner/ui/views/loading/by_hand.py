"""The Loading page's changes by hand: move packs, and move or cancel a trip."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from planner.analysis.trip_facts import case_of, trip_fills
from planner.analysis.trips.by_hand import cancel_trip, move_goods, move_trip, reorder_stops, units_by_source
from planner.model.case import Case
from planner.model.plan import LoadLine, Plan, Trip, booked_flags
from planner.model.result import Result
from planner.model.rules.prices import trip_price
from planner.model.text import counted
from planner.report.formatting import day_label, isolated, money, percent, route_text
from planner.ui.state.workspace import Workspace
from planner.ui.views.loading.booking import attempt
from planner.ui.views.loading.day import turn_to
from planner.ui.widgets.escape import plain, sentence

FORM_WIDTH = 380
_ANSWER = "answer_to_the_change"


def hand_controls(workspace: Workspace, case: Case, result: Result, place: int) -> None:
    """Draws the buttons that change a trip, for a row. The page's heading has Undo."""
    trip, plan = result.trips[place], workspace.plan
    if answer := st.session_state.pop(_ANSWER, None):
        st.toast(answer)
    if plan is None or workspace.case is None:
        return
    if booked_flags(case.booked, result.trips)[place]:
        st.badge(
            "Booked", icon=":material/lock:", help="To change this trip, first release it at the bottom of the page."
        )
        return
    # A form starts afresh, and closed, for each trip and after each change.
    key = f"{trip.label}_{plan.made_at.timestamp()}"
    with st.popover("Move packs", icon=":material/move_down:", key=f"packs_{key}", disabled=not trip.load):
        _move_packs(workspace, result, place, plan.next_number, key)
    with st.popover("Move trip", icon=":material/event:", key=f"move_{key}"):
        _move_trip(workspace, result, place, key)
    if case.legs and trip.stops > 1:
        with st.popover("Reorder stops", icon=":material/route:", key=f"stops_{key}"):
            _reorder_stops(workspace, result, place, key)
    if st.button("Cancel trip", icon=":material/cancel:"):
        _apply(workspace, result, partial(cancel_trip, case, result.trips, place), f"cancelling trip {trip.label}")


def _move_packs(workspace: Workspace, result: Result, place: int, new_number: int, key: str) -> None:
    case, trip = case_of(result), result.trips[place]
    units = units_by_source(trip)
    if not units:
        return
    with st.container(width=FORM_WIDTH):
        supplier, part = st.selectbox(
            "Goods", units, format_func=lambda pair: " from ".join(map(isolated, pair[::-1])), key=f"goods_{key}"
        )
        size = case.parts[case.part_index[part]].pack_size if part in case.part_index else 1
        most = max(1, -int(-units[supplier, part] // size))
        packs = st.number_input(f"Packs, of {most:,}", 1, most, most, key=f"count_{key}_{supplier}_{part}")
        day = _pick_day("To day", case, trip, f"to_day_{key}")
        targets = _targets(result, place, day, supplier)
        onto = st.selectbox("Onto", targets, format_func=targets.__getitem__, key=f"onto_{key}_{day}")
        is_new, truck = onto == len(result.trips), trip.truck
        if is_new and len(trucks := _trucks(case, trip)) > 1:
            truck = st.selectbox("By", trucks, key=f"by_{key}")
        if st.button("Move the packs", type="primary"):
            goods = LoadLine(supplier, part, min(packs * size, units[supplier, part]))
            taker = Trip(day, truck, (), str(new_number)) if is_new else result.trips[onto]
            change = partial(move_goods, case, result.trips, place, goods, taker if is_new else onto)
            _apply(workspace, result, change, f"moving {counted(packs, 'pack')} to trip {taker.label}", taker)


def _targets(result: Result, place: int, day: int, supplier: str) -> dict[int, str]:
    """Returns the free trips of a day that could collect from a supplier. The place after the last is a new trip."""
    case, lane = case_of(result), case_of(result).lane_of(result.trips[place])
    fills, booked = trip_fills(result).fullest, booked_flags(case.booked, result.trips)
    return {
        at: f"Trip {trip.label} · {isolated(trip.truck)}"
        if case.is_part_load(trip.truck)
        else f"Trip {trip.label} · {percent(fills[at])} full · {counted(trip.stops, 'stop')}"
        for at, trip in enumerate(result.trips)
        if trip.day == day and at != place and not booked[at] and case.lane_of(trip) == lane
        if supplier in trip.route or not case.is_part_load(trip.truck)
    } | {len(result.trips): "A new trip"}


def _move_trip(workspace: Workspace, result: Result, place: int, key: str) -> None:
    case, trip = case_of(result), result.trips[place]
    with st.container(width=FORM_WIDTH):
        day = _pick_day("Leaves on", case, trip, f"leaves_{key}")
        truck = st.selectbox("Truck", _trucks(case, trip), key=f"truck_{key}")
        if st.button("Move the trip", type="primary", disabled=(day, truck) == (trip.day, trip.truck)):
            change = partial(move_trip, case, result.trips, place, day, truck)
            _apply(workspace, result, change, f"moving trip {trip.label}", Trip(day, truck, (), trip.label))


def _reorder_stops(workspace: Workspace, result: Result, place: int, key: str) -> None:
    case, trip = case_of(result), result.trips[place]
    with st.container(width=FORM_WIDTH):
        stop = st.selectbox("Supplier", trip.route, format_func=isolated, key=f"stop_{key}")
        number = st.number_input("Becomes stop", 1, trip.stops, trip.route.index(stop) + 1, key=f"number_{key}_{stop}")
        route = [other for other in trip.route if other != stop]
        route.insert(number - 1, stop)
        km = trip_price(case, replace(trip, route=tuple(route))).km
        st.caption(sentence(route_text(route)) + ("" if km is None else f" · {km:,.0f} km"))
        if st.button("Use this order", type="primary", disabled=tuple(route) == trip.route):
            change = partial(reorder_stops, case, result.trips, place, route)
            _apply(workspace, result, change, f"reordering the stops of trip {trip.label}")


def _trucks(case: Case, trip: Trip) -> list[str]:
    """Returns the trucks of a trip's lane, its own first."""
    return list(dict.fromkeys([trip.truck, *case.lane_case_of(trip).truck_index]))


def _pick_day(label: str, case: Case, trip: Trip, key: str) -> int:
    limits = case.lane_case_of(trip).arrays.max_trucks

    def describe(day: int) -> str:
        return day_label(case, day) + ("" if limits[day - 1] else " · closed")

    return st.selectbox(label, range(1, case.days + 1), trip.day - 1, describe, key=key)


def _apply(
    workspace: Workspace, before: Result, change: Callable[[], Plan], what: str, show: Trip | None = None
) -> None:
    if (trips := attempt(change)) is None:
        return
    workspace.change_trips(trips, what)
    after = workspace.in_view(workspace.result)
    if after is not None and not after.problems:  # or else the page's own warning is the answer
        cost = money(after.replayed.cost - before.replayed.cost, plain(case_of(after).currency), signed=True)
        st.session_state[_ANSWER] = f"The plan **meets all rules**. Change in cost: {cost}."
    if show is not None:
        turn_to(show)
    st.rerun()

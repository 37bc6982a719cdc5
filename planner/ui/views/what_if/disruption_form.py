"""What goes wrong: to which supplier, parts or trip, and when."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import streamlit as st

from planner.analysis.disruptions.events import DemandMoves, Disruption, NoPickUp, NoProduction, TripCancelled, TripLate
from planner.analysis.trip_facts import case_of
from planner.model.case import Case
from planner.model.limits import MAX_DAYS
from planner.model.plan import Trip, numbered
from planner.model.result import Result
from planner.report.formatting import day_label, isolated, route_text
from planner.ui.views.what_if.question import PERCENT_SIGNS
from planner.ui.widgets.number_box import Form

DAY_WIDTH, NAME_WIDTH = 215, 240


def chosen_disruption(form: Form, in_view: Result, whole_plant: bool) -> Disruption | None:
    """Draws the form, for the suppliers, parts and trips in view. None while it has a fault or lacks a figure."""
    fields: dict[str, Callable[[Form, Result], Disruption | None]] = {
        "A supplier produces nothing": partial(_supplier_days, NoProduction),
        "No pick-up at a supplier": partial(_supplier_days, NoPickUp),
        "Demand changes": partial(_demand, whole_plant),
        "A trip is cancelled": _cancelled,
        "A trip is late": _late,
    }
    kind = st.pills("What goes wrong?", list(fields), key=form.field("kind", next(iter(fields))), required=True)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        return fields[kind or next(iter(fields))](form, in_view)


def _supplier_days(kind: Callable[[str, int, int], Disruption], form: Form, result: Result) -> Disruption | None:
    case = case_of(result)
    names = sorted(case.suppliers, key=str.casefold)
    supplier = st.selectbox("Supplier", names, key=form.field("supplier", next(iter(names), None)), width=NAME_WIDTH)
    first = _day(form, case, "From", "from", range(1, case.days + 1))
    last = _day(form, case, "Up to and including", f"until {first}", range(first, case.days + 1))
    return None if supplier is None else kind(supplier, first, last)


def _demand(whole_plant: bool, form: Form, result: Result) -> Disruption | None:
    case = case_of(result)
    text = st.text_input("Change of demand (%)", key=form.field("percent", ""), placeholder="+30 or -10", width=170)
    first = _day(form, case, "From", "demand from", range(1, case.span + 1))
    every = "All parts" if whole_plant else "All parts of this lane"
    parts = st.multiselect("Parts", list(case.part_index), key=form.field("parts", []), placeholder=every, width=320)
    percent = form.number(text.strip().strip(PERCENT_SIGNS), "The change of demand", least=-100)
    return DemandMoves(percent, first, tuple(parts or (() if whole_plant else case.part_index))) if percent else None


def _cancelled(form: Form, result: Result) -> Disruption | None:
    trip = _trip(form, result)
    return None if trip is None else TripCancelled(trip)


def _late(form: Form, result: Result) -> Disruption | None:
    trip = _trip(form, result)
    days = st.number_input("Days late", 1, MAX_DAYS, key=form.field("days late", 1), width=130)
    return None if trip is None else TripLate(trip, int(days))


def _trip(form: Form, result: Result) -> Trip | None:
    case = case_of(result)
    trips = {trip.label: trip for trip in numbered(result.trips, case.first_trip) if trip.day <= case.days}

    def describe(label: str | None) -> str:
        trip = trips[label]
        return f"Trip {isolated(label or '')} · {day_label(case, trip.day)} · {route_text(trip.route)}"

    key = form.field("trip", next(iter(trips), None))
    if st.session_state[key] not in trips:  # the plan has changed since
        st.session_state[key] = next(iter(trips), None)
    return trips.get(st.selectbox("Trip", list(trips), format_func=describe, key=key, width=560))


def _day(form: Form, case: Case, label: str, name: str, days: range) -> int:
    key = form.field(name, days[0])
    return st.selectbox(label, days, format_func=partial(day_label, case), key=key, width=DAY_WIDTH) or days[0]

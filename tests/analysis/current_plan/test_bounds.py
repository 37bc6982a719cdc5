import dataclasses
import datetime as dt
from dataclasses import replace

import pytest

from planner.analysis.current_plan.bounds import Proof, best_bound, bound_holds, merged
from planner.model.case import Lane, Rate, Waiver
from planner.model.geography import Distance
from planner.model.problems import Problem
from planner.model.result import judge
from tests.cases import random_case_with_plan, tiny_case, tiny_plan, trip
from tests.freight_cases import freight_case
from tests.runs.plants import plant_of

BOOKING = trip(1, "Lorry", ("Alpha", "Disc", 10), ("Beta", "Pad", 10))
CASE = freight_case(booked=(BOOKING,))
# The only fields whose changes keep a bound: in either direction, or only as the figure rises or falls.
ANY = {"name", "notes", "repairs", "answers", "first_trip", "date_calendar", "description", "co2_kg", "label", "stacks"}
RISING = {"cost", "stop_cost", "km_cost", "price", "per_100kg", "no_pickup"}
RISING |= {"holding_cost", "plant_holding_cost", "safety_stock", "min_final_stock"}
FALLING = {"max_pickups", "plant_capacity", "capacity", "max_weight_kg", "max_volume_m3", "max_per_day", "max_stops"}
ROWS = "parts", "sources", "trucks", "tariffs", "places", "distances", "booked"
OTHER_VALUES = {
    "start_date": (None, dt.date(2027, 1, 4)),
    "lanes": ((), (Lane("North"),)),
    "no_pickup": ((), (("Alpha", 2),)),
    "waivers": ((), (Waiver("Disc", 2, 1.0),)),
    "notes": ((), (Problem("Note"),)),
    "load": (BOOKING.load, BOOKING.load[:1]),
    "route": (("Alpha", "Beta"), ("Beta", "Alpha")),
}


def names(row):
    return row._fields if isinstance(row, tuple) else [field.name for field in dataclasses.fields(row)]


def changed(case, sheet, name, value):
    """The case with one field changed: its own, or that of the first row of a sheet."""
    if sheet is None:
        return replace(case, **{name: value})
    first, *rest = getattr(case, sheet)
    row = first._replace(**{name: value}) if isinstance(first, tuple) else replace(first, **{name: value})
    return replace(case, **{sheet: (row, *rest)})


def low_and_high(sheet, name):
    value = getattr(CASE if sheet is None else getattr(CASE, sheet)[0], name)
    if name in OTHER_VALUES:
        return OTHER_VALUES[name]
    return (value, f"{value}x") if isinstance(value, str) else ((), (1,)) if isinstance(value, tuple) else (1, 2)


FIELDS = [(None, name) for name in names(CASE) if name not in ROWS]
FIELDS += [(sheet, name) for sheet in ROWS for name in names(getattr(CASE, sheet)[0])]


@pytest.mark.parametrize(("sheet", "name"), FIELDS)
def test_a_change_to_any_field_drops_the_bound_unless_it_is_known_to_be_safe(sheet, name):
    low, high = (changed(CASE, sheet, name, value) for value in low_and_high(sheet, name))
    harmless = name in ANY and not (sheet and name == "name")
    assert bound_holds(low, high) == (harmless or name in RISING)
    assert bound_holds(high, low) == (harmless or name in FALLING)


@pytest.mark.parametrize("sheet", ROWS)
def test_only_a_truck_may_go_and_only_a_booking_may_come(sheet):
    fewer = replace(CASE, **{sheet: getattr(CASE, sheet)[1:]})
    assert (bound_holds(CASE, fewer), bound_holds(fewer, CASE)) == (sheet == "trucks", sheet == "booked")


def test_a_late_booking_is_never_just_one_more_booking():
    assert not bound_holds(freight_case(), freight_case(booked=(replace(BOOKING, days_late=2),)))


def test_no_limit_is_the_highest_limit():
    limited = freight_case(max_pickups=9)
    assert bound_holds(freight_case(), limited) and not bound_holds(limited, freight_case())


@pytest.mark.parametrize(
    ("lane", "holds"),
    [
        (Lane("A", rates=(Rate("Van", 61.0),)), True),
        (Lane("A", rates=(Rate("Van", 59.0),)), False),
        (Lane("A", rates=(Rate("Van", extra_days=1),)), False),
        (Lane("A", lead_time=2), False),
        (Lane("A", calendar=((1, 3),)), False),
    ],
)
def test_a_plant_is_judged_lane_by_lane(lane, holds):
    assert bound_holds(plant_of("AB"), plant_of("AB", lanes=(lane, Lane("B")))) == holds
    assert not bound_holds(plant_of("AB"), plant_of("AB", distances=(Distance("Alpha A", "Plant", 5.0),)))


@pytest.mark.parametrize("seed", range(20))
def test_a_change_that_keeps_the_bound_never_makes_a_plan_valid_or_cheaper(seed):
    case, plan = random_case_with_plan(seed, tight=True)
    for sheet, name in FIELDS:
        if sheet in ("parts", "sources", "trucks") and name in RISING | FALLING - {"km_cost"}:
            value = getattr(getattr(case, sheet)[0], name)
            cases = case, changed(case, sheet, name, value // 2 if value else 1)
            before, after = (judge(one, plan) for one in (cases if bound_holds(*cases) else cases[::-1]))
            assert after.problems or (not before.problems and before.cost <= after.cost + 1e-9)


def test_the_best_bound_is_kept_and_useless_ones_are_not():
    free, booked = tiny_case(), tiny_case(booked=tiny_plan()[:1])
    proofs = merged([Proof(free, 200), Proof(booked, 230)], [Proof(free, 190), Proof(booked, 195)])
    assert (len(proofs), best_bound(proofs, free), best_bound(proofs, booked)) == (2, 200, 230)

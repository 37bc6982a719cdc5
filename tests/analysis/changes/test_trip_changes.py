import datetime as dt
from dataclasses import replace

from planner.analysis.changes.trip_changes import compare_trips
from planner.analysis.plan_diff import differing_days, plan_changes
from planner.analysis.replan import rest_of_plan, roll_forward
from planner.model.plan import numbered
from planner.model.result import judge
from tests.cases import tiny_case, tiny_plan, trip

DISCS, SEATS = ("Alpha", "Brake disc"), ("Beta", "Seat")


def test_changes_are_listed_by_supplier_and_trip():
    first, _, third, _ = before = numbered(tiny_plan())
    after = (
        first,
        trip(2, "Van", (*DISCS, 10), (*SEATS, 3), label="2"),
        replace(third, day=4, truck="Lorry"),
        trip(3, "Van", (*SEATS, 5), label="5"),
    )
    changes = compare_trips(before, after)
    assert changes.summary == (
        "Unchanged: 1 of 4 trips. Changes: 1 with another load, 1 on another day or truck, 1 cancelled and 1 new, "
        "for 2 suppliers."
    )
    assert [(one.supplier, one.label, one.text(tiny_case())) for one in changes.by_supplier] == [
        ("Alpha", "3", "Moved from day 3. By Lorry, not Van"),
        ("Alpha", "4", "Cancelled: 10 of Brake disc"),
        ("Beta", "2", "Seat from 4 to 3"),
        ("Beta", "5", "New pick-up: 5 of Seat"),
        ("Beta", "3", "Moved from day 3. By Lorry, not Van"),
        ("Beta", "4", "Cancelled: 4 of Seat"),
    ]


def test_the_same_goods_on_other_loads_are_a_difference():
    before = trip(1, "Van", (*DISCS, 10)), trip(1, "Van", (*SEATS, 4))
    after = trip(1, "Van", (*DISCS, 5), (*SEATS, 2)), trip(1, "Van", (*DISCS, 5), (*SEATS, 2))
    plans = judge(tiny_case(), before), judge(tiny_case(), after)
    assert plan_changes(*plans).loads_differ == 2
    assert [(day.parts_changed, day.trips_changed) for day in differing_days(*plans)] == [(0, 2)]


def test_another_order_or_number_is_no_change():
    assert compare_trips(tiny_plan(), tiny_plan()[::-1]).summary == "Every trip stays as it is."


def test_trips_that_have_left_are_not_cancelled():
    whole = judge(tiny_case(start_date=dt.date(2027, 1, 4)), tiny_plan())
    changes = plan_changes(whole, judge(roll_forward(whole, 3), rest_of_plan(whole, 3)))
    assert (changes.unchanged, changes.trips) == (2, [])

from dataclasses import replace

import pytest

from planner.analysis.trips.why import why
from planner.model.result import judge
from planner.report.tables.manifest import manifest_table, why_this_day
from tests.cases import part, random_case_with_plan, source, tiny_case, trip
from tests.floor_cases import plant_case, plant_plan
from tests.freight_cases import freight_case


def bolts(capacity=None, stock=10.0, **changes):
    """Two bolts a day are used, and the plant's stock lasts for days 1 and 2."""
    return tiny_case(
        parts=(part("Bolt", weight_kg=1.0, volume_m3=0.01, daily_demand=2.0, plant_stock=4.0),),
        sources=(source("Alpha", "Bolt", daily_production=2.0, stock=stock, capacity=capacity),),
        **{"ending": "open"} | changes,
    )


def explained(case, loads, place=0):
    result = judge(case, tuple(trip(day, "Van", ("Alpha", "Bolt", units)) for day, units in loads))
    reasons = why(result, place)
    line = manifest_table(result, place, reasons).iloc[0]
    return line["needed"], line["why"], why_this_day(case, result.trips[place], reasons)


def test_goods_that_are_due_hold_their_trip():
    assert explained(bolts(), [(2, 6)]) == (
        "Day 3",
        "Needed at the plant: 2 of 6 packs",
        "It cannot wait. The plant needs Bolt on day 3.",
    )


def test_goods_that_leave_early_only_fill_the_truck():
    assert explained(bolts(), [(1, 6)]) == (
        "Day 3",
        "Fills the truck",
        "It could leave as late as day 2, if no other trip changes. The plant needs Bolt on day 3.",
    )
    assert explained(bolts(), [(2, 6), (3, 2)], place=1)[:2] == ("After the plan", "Fills the truck")


def test_a_trip_that_can_wait_is_not_said_to_be_needed_earlier():
    assert explained(bolts(), [(2, 2), (2, 4)]) == (
        "Day 5",
        "Fills the truck",
        "It could leave as late as day 4, if no other trip changes. The plant needs Bolt on day 5.",
    )


@pytest.mark.parametrize(("truck", "last_day"), [("Groupage", 2), ("Lorry", 3), ("Van", 4)])
def test_a_trip_is_explained_by_its_trucks_days_on_the_road(truck, last_day):
    reasons = why(judge(freight_case(ending="open"), (trip(1, truck, ("Alpha", "Disc", 20)),)), 0)
    assert (reasons.lines[0].needed_day, reasons.can_wait_until) == (4, last_day)


def test_a_trip_cannot_wait_for_a_day_on_which_its_supplier_has_its_most_pickups():
    trips = trip(1, "Van", ("Alpha", "Bolt", 4)), trip(2, "Van", ("Alpha", "Bolt", 0))
    assert [why(judge(bolts(max_pickups=most), trips), 0).can_wait_until for most in (None, 1)] == [2, None]


def test_a_full_store_holds_a_trip():
    assert explained(bolts(capacity=10.0), [(1, 8)])[1:] == (
        "Supplier's storage is full: 2 of 8 packs",
        "It cannot wait. Alpha has no room for more Bolt after day 1.",
    )


@pytest.mark.parametrize("closing", [{"calendar": ((2, 0),)}, {"no_pickup": (("Alpha", 2),)}])
def test_goods_are_due_before_a_closed_day(closing):
    _, line, whole = explained(bolts(**closing), [(1, 6)])
    assert line == "Needed at the plant: 2 of 6 packs"
    assert whole.startswith("No later day is possible") and whole.endswith("The plant needs Bolt on day 3.")


def test_closing_a_cycle_and_being_late_are_told_apart_from_being_due():
    assert explained(bolts(ending="cycle"), [(2, 6), (4, 2)], place=1)[1] == "Closing stock rule"
    _, line, whole = explained(bolts(), [(3, 6)])
    assert line.startswith("Late") and whole.startswith("It leaves too late: it must leave by day 2.")


def test_a_trip_is_explained_by_its_own_lanes_lead_time():
    result = judge(plant_case(), plant_plan())
    south = next(place for place, one in enumerate(result.trips) if one.route == ("Gamma",))
    assert why(result, south).lines[0].needed_day == 4
    assert why(result, south).can_wait_until == 2


def test_a_trip_of_unknown_goods_is_not_explained():
    assert why(judge(bolts(), (trip(1, "Van", ("Nobody", "Bolt", 1)),)), 0) is None


@pytest.mark.parametrize("seed", range(25))
def test_a_trip_can_wait_just_as_long_as_it_is_said_to(seed):
    case, plan = random_case_with_plan(seed)
    case = replace(case, booked=())
    for place, one in enumerate(plan[:4]):
        later = range(one.day + 1, case.days + 1)
        valid = [
            day for day in later if not judge(case, (*plan[:place], replace(one, day=day), *plan[place + 1 :])).problems
        ]
        reasons = why(judge(case, plan), place)
        assert reasons.can_wait_until == max(valid, default=None)
        needed = [line.needed_day for line in reasons.lines if line.needed_day]
        assert all(day >= max(valid, default=one.day) + case.lead_time for day in needed)

from dataclasses import replace

import pytest

from planner.analysis.trips.why import why
from planner.model.result import judge
from planner.report.tables.manifest import manifest_table, why_this_day
from tests.cases import part, random_case_with_plan, source, tiny_case, trip
from tests.floor_cases import plant_case, plant_plan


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
        "Due at the plant: 2 of 6 packs",
        "It cannot wait: the plant needs Bolt on day 3.",
    )


def test_goods_that_leave_early_only_fill_the_truck():
    assert explained(bolts(), [(1, 6)]) == (
        "Day 3",
        "Fills the truck",
        "Nothing forces this day: it could leave as late as day 2.",
    )
    assert explained(bolts(), [(2, 6), (3, 2)], place=1)[:2] == ("After the plan", "Fills the truck")


def test_due_goods_that_another_truck_also_brings_do_not_hold_a_trip():
    _, line, whole = explained(bolts(), [(2, 2), (2, 4)])
    assert line == "Due at the plant"
    assert whole.startswith("It carries what is due (Bolt), but other trucks") and whole.endswith("as late as day 4.")


def test_a_full_store_holds_a_trip():
    assert explained(bolts(capacity=10.0), [(1, 8)])[1:] == (
        "The supplier's store is full: 2 of 8 packs",
        "It cannot wait: Alpha has no room for more Bolt after day 1.",
    )


@pytest.mark.parametrize("closing", [{"calendar": ((2, 0),)}, {"no_pickup": (("Alpha", 2),)}])
def test_goods_are_due_before_a_closed_day(closing):
    _, line, whole = explained(bolts(**closing), [(1, 6)])
    assert line == "Due at the plant: 2 of 6 packs"
    assert whole.startswith("This is its last chance: the plant needs Bolt on day 3")


def test_closing_a_cycle_and_being_late_are_told_apart_from_being_due():
    assert explained(bolts(ending="cycle"), [(2, 6), (4, 2)], place=1)[1] == "Must leave by the plan's end"
    _, line, whole = explained(bolts(), [(3, 6)])
    assert line.startswith("Late") and whole.endswith("It would have to leave by day 2.")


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
        assert why(judge(case, plan), place).can_wait_until == max(valid, default=None)

from dataclasses import replace

import pytest

from planner.analysis.disruptions.shortage import is_shorter, shortages, true_plant_stock
from planner.model.case import Lane, Waiver
from planner.model.result import judge
from planner.report.tables.across_cases import comparison_table
from planner.report.tables.shortages import shortage_headline, shortage_table
from tests.cases import one_part_case, tiny_case, tiny_plan, trip

DAILY = tuple(trip(day, "Lorry", ("Alpha", "Brake disc", 10)) for day in range(1, 5))
LATE = replace(DAILY[0], days_late=2), replace(DAILY[1], days_late=1)

# A case on which the daily plan is replayed, and the kind, first day, last day and units of its shortage.
SHORT = {
    "more demand": (one_part_case({"daily_demand": 13.0}), ("line_stops", 4, 5, 5)),
    "safety stock": (one_part_case({"daily_demand": 11.0, "safety_stock": 7.0}), ("safety_stock", 4, 5, 2)),
    "cover": (one_part_case(min_cover_days=2), ("safety_stock", 2, 5, 10)),
    "final stock": (one_part_case({"min_final_stock": 25.0}), ("closing_stock", 5, 5, 15)),
    "more is made than shipped": (one_part_case(None, {"daily_production": 11.0}), ("closing_stock", 5, 5, 4)),
    "goods are not made": (one_part_case(None, {"production_by_day": (0, 0, 10, 10)}), ("line_stops", 4, 5, 10)),
    "no pick-up": (one_part_case(no_pickup=(("Alpha", 1), ("Alpha", 2))), ("line_stops", 3, 5, 10)),
    "closed days": (one_part_case(calendar=((1, 0), (2, 0))), ("line_stops", 3, 5, 10)),
    "late trips": (one_part_case(booked=LATE), ("line_stops", 3, 3, 10)),
}


@pytest.mark.parametrize(("case", "expected"), SHORT.values(), ids=SHORT)
def test_a_shortage_has_its_kind_days_and_units(case, expected):
    assert [one[1:5] for one in shortages(judge(case, DAILY))] == [expected]


def test_goods_that_are_not_there_do_not_reach_the_plant():
    result = judge(SHORT["goods are not made"][0], DAILY)
    assert true_plant_stock(result).tolist() == [[20, 20, 10, 0, 0]]


def test_a_plan_that_holds_has_none():
    result = judge(one_part_case(), DAILY)
    assert (shortages(result), shortage_headline(result), len(shortage_table(result))) == ([], "", 0)


def test_a_waiver_makes_the_plan_valid_and_hides_nothing():
    waivers = Waiver("Brake disc", 4, 2.0), Waiver("Brake disc", 5, 5.0)
    result = judge(replace(SHORT["more demand"][0], waivers=waivers), DAILY)
    assert result.status == "valid"
    assert shortage_headline(result) == "The line stops on day 4. Shortage: Brake disc, 5 units."


def test_a_short_plan_is_no_saving():
    healthy, short = judge(one_part_case(), DAILY), judge(one_part_case(), DAILY[:2])
    assert is_shorter(short, healthy) and not is_shorter(healthy, short) and not is_shorter(short, short)
    lines = comparison_table(["A", "B"], [healthy, short]).to_numpy().tolist()
    assert lines[:2] == [["Parts that stop the line", "0", "1", "+1"], ["Total cost", "400.00", "200.00", "No saving"]]


def test_each_lane_has_its_own_lead_time():
    case = tiny_case(lanes=(Lane("Near"), Lane("Far", lead_time=2)), ending="open")
    case = replace(case, sources=(replace(case.sources[0], lane="Near"), replace(case.sources[1], lane="Far")))
    trips = tuple(replace(one, load=(line,)) for one in tiny_plan() for line in one.load)
    assert not shortages(judge(case, trips))
    (short,) = shortages(judge(replace(case, no_pickup=(("Beta", 2),)), trips))
    assert (short.part, short.first_day, short.last_day, short.units, short.lane) == ("Seat", 4, 6, 4, "Far")


def test_a_fraction_is_rounded_up_and_a_day_past_the_last_departure_is_explained():
    result = judge(one_part_case({"daily_demand": 12.25}), DAILY)
    assert shortage_headline(result) == (
        "The line stops on day 5. Shortage: Brake disc, 2 units. Days after day 4 are for arrivals only."
    )
    assert shortage_table(result)["Short by"].tolist() == [2]

import datetime as dt
from dataclasses import replace

import pytest

from planner.analysis.plan_diff import DayDifference, differing_days, over_shared_days, within_gaps
from planner.analysis.replan import rest_of_plan, roll_forward
from planner.model.result import Result, judge
from tests.cases import random_case_with_plan, tiny_case, tiny_plan, trip


def test_a_day_differs_by_its_trucks_or_its_goods():
    first, second, third, _ = tiny_plan()
    other = (first, trip(2, "Lorry", *second.load[::-1]), third, trip(4, "Van", ("Alpha", "Brake disc", 10)))
    assert differing_days(judge(tiny_case(), tiny_plan()), judge(tiny_case(), other)) == [
        DayDifference(2, {"Van": 1}, {"Lorry": 1}, 0, 1),
        DayDifference(4, {"Van": 1}, {"Van": 1}, 1, 1),
    ]


def test_plans_with_dates_are_compared_date_by_date():
    plan = (*tiny_plan()[:3], trip(4, "Lorry", *tiny_plan()[3].load))
    whole = judge(tiny_case(start_date=dt.date(2027, 1, 4)), plan)
    rest = judge(roll_forward(whole, 3), rest_of_plan(whole, 3))
    assert differing_days(whole, rest) == differing_days(rest, whole) == []


def test_a_difference_is_within_the_gaps_when_the_dearer_plans_bound_allows_the_cheaper_cost():
    def plan(cost, bound):
        return Result("feasible", cost=cost, bound=bound)

    assert within_gaps(plan(100, 99), plan(101, 99.5))
    assert within_gaps(plan(101, 99.5), plan(100, 99))
    assert not within_gaps(plan(100, 90), plan(101, 100.5))
    assert not within_gaps(plan(100, 90), plan(100, 90))


@pytest.mark.parametrize("seed", range(20))
def test_a_plan_and_the_rest_of_it_are_the_same_over_the_days_that_they_share(seed):
    case, plan = random_case_with_plan(seed)
    whole = judge(replace(case, start_date=case.start_date or dt.date(2027, 1, 4)), plan)
    rest = judge(roll_forward(whole, 2), rest_of_plan(whole, 2))
    for old, new in over_shared_days(whole, rest), over_shared_days(rest, whole):
        assert (old.cost, new.cost) == pytest.approx((rest.cost, rest.cost))
        assert (old.trips, old.closing_stock) == (new.trips, new.closing_stock)


def test_a_plan_that_ships_less_on_the_shared_days_closes_with_less():
    old, new = over_shared_days(judge(tiny_case(), tiny_plan()), judge(tiny_case(days=3), tiny_plan()[:2]))
    assert (old.transport_cost, old.closing_stock["Seat"]) == (180, 4)
    assert (new.transport_cost, new.closing_stock["Seat"]) == (120, 0)

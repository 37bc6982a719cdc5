from dataclasses import replace

import pytest

from planner.analysis.price_curve import SweepRun, price_curve
from planner.model.problems import Problem
from planner.model.result import Result, judge
from tests.cases import tiny_case, tiny_plan

BY_VAN = tiny_plan()
BY_LORRY = tuple(replace(trip, truck="Lorry") for trip in BY_VAN)
HOLDING = 3.6


def at(price):
    lorry, van = tiny_case().trucks
    return tiny_case(trucks=(lorry, replace(van, cost=price)))


def run(price, trips, bound=0):
    return SweepRun(price, judge(at(price), trips, bound=bound))


def test_every_plan_competes_at_every_price_so_the_curve_never_falls():
    curve = price_curve("Van", [run(50, BY_LORRY), run(80, BY_VAN), run(120, BY_VAN)])
    assert [point.result.transport_cost for point in curve.runs] == [200, 320, 400]
    assert [point.result.case for point in curve.runs] == [at(50), at(80), at(120)]


def test_the_mix_changes_at_the_break_even_price_and_not_at_a_point():
    (change,) = price_curve("Van", [run(50, BY_VAN), run(170, BY_LORRY)]).changes
    assert (change.price, change.cost) == pytest.approx((100, 400 + HOLDING))
    assert (change.before, change.after) == ({"Lorry": 0, "Van": 4}, {"Lorry": 4, "Van": 0})


def test_a_plan_that_only_ties_at_the_break_even_price_is_no_step():
    half = BY_VAN[:2] + BY_LORRY[2:]
    assert len(price_curve("Van", [run(50, BY_VAN), run(100, half), run(170, BY_LORRY)]).changes) == 1


def test_a_change_beyond_the_range_is_not_named():
    assert price_curve("Van", [run(50, BY_VAN), run(90, BY_LORRY)]).changes == []


def test_a_bound_carries_up_whole_and_down_in_proportion():
    missed = [SweepRun(price, Result("no_plan_found", at(price))) for price in (40, 90)]
    curve = price_curve("Van", [missed[0], run(80, BY_VAN, bound=300), missed[1]])
    assert [(point.result.status, point.result.bound) for point in curve.runs] == [
        ("feasible", 150),
        ("feasible", 300),
        ("feasible", 300),
    ]


def test_the_base_plan_competes_too():
    curve = price_curve("Van", [run(50, BY_LORRY)], base=judge(at(60), BY_VAN))
    assert curve.runs[0].result.trips == BY_VAN


def test_a_case_that_is_impossible_at_one_price_is_so_at_all():
    proof = Result("infeasible", at(50), problems=(Problem("Why"),))
    curve = price_curve("Van", [SweepRun(50, proof), SweepRun(60, Result("no_plan_found", at(60)))])
    assert [(point.result.status, point.result.problems) for point in curve.runs] == [
        ("infeasible", proof.problems)
    ] * 2

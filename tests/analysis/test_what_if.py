from dataclasses import replace

import pytest

from planner.analysis.what_if import starting_plan, what_if
from planner.model.result import Result, judge
from tests.cases import tiny_case, tiny_plan

BASE = judge(tiny_case(), tiny_plan(), bound=200)
BY_LORRY = tuple(replace(trip, truck="Lorry") for trip in tiny_plan())


def with_van(**changes):
    lorry, van = tiny_case().trucks
    return tiny_case(trucks=(lorry, replace(van, **changes)))


def test_the_price_effect_is_told_from_what_planning_again_wins_back():
    dear = with_van(cost=130.0)
    outcome = what_if(BASE, dear, judge(dear, BY_LORRY, bound=300))
    assert starting_plan(BASE, dear) == BASE.trips
    assert (outcome.price_effect, outcome.won_back) == pytest.approx((4 * 70, 4 * 30))


@pytest.mark.parametrize("price", [70.0, 100.0])
def test_a_dearer_or_equal_answer_gives_way_to_the_base_plan(price):
    case = with_van(cost=price)
    outcome = what_if(BASE, case, judge(case, BY_LORRY, bound=250))
    assert (outcome.answer.trips, outcome.answer.bound, outcome.won_back) == (BASE.trips, 250, 0)


def test_a_solve_that_found_nothing_leaves_the_base_plan():
    case = with_van(cost=70.0)
    assert what_if(BASE, case, Result("no_plan_found", case)).answer.status == "feasible"


def test_a_base_plan_that_no_longer_holds_says_what_it_breaks():
    small = with_van(max_weight_kg=1000.0)
    outcome = what_if(BASE, small, judge(small, BY_LORRY, bound=300))
    assert starting_plan(BASE, small) is None
    assert (outcome.price_effect, outcome.won_back, outcome.answer.trips) == (None, None, BY_LORRY)
    assert "carries 1,080 kg, and Van takes 1,000" in outcome.kept.problems[0].message


def test_the_answers_trips_have_the_numbers_that_they_would_have_after_a_re_plan():
    small = with_van(max_weight_kg=1000.0)
    answer = what_if(BASE, small, judge(small, (replace(BY_LORRY[0], load=()), *BY_LORRY), bound=300)).answer
    assert ([trip.label for trip in answer.trips], answer.bound) == (["5", "1", "2", "3", "4"], 300)

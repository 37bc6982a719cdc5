import random
from dataclasses import replace

import pytest

from planner.analysis.changes.fleet_changes import with_new_truck, with_scaled_price, with_trucks
from planner.analysis.known_plans import KnownPlans
from planner.analysis.what_if import quick_seconds, start_what_if, what_if
from planner.model.result import Result, judge
from planner.runs.queue import SolveQueue
from tests.cases import random_case_with_plan, tiny_case, tiny_plan, trip, truck
from tests.freight_cases import freight_case
from tests.runs.plants import plant_of
from tests.runs.solvers import lane_plan

BASE = judge(tiny_case(), tiny_plan(), bound=200)
BY_LORRY = tuple(replace(one, truck="Lorry") for one in tiny_plan())


def with_van(**changes):
    lorry, van = tiny_case().trucks
    return tiny_case(trucks=(lorry, replace(van, **changes)))


def compared(present, found):
    return what_if(KnownPlans(present, found), present, found.case)


def searched(present, changed):
    return start_what_if(SolveQueue(slots=1), KnownPlans(present), present, changed, 1).wait()


def test_the_price_effect_is_told_from_what_planning_again_wins_back():
    outcome = compared(BASE, judge(with_van(cost=130.0), BY_LORRY, bound=300))
    assert (outcome.price_effect, outcome.won_back, outcome.effect) == pytest.approx((4 * 70, 4 * 30, 4 * 40))
    assert not outcome.too_small_to_rely_on and not outcome.unused_trucks


@pytest.mark.parametrize("price", [70.0, 100.0])
def test_a_dearer_or_equal_answer_gives_way_to_the_base_plan(price):
    outcome = compared(BASE, judge(with_van(cost=price), BY_LORRY, bound=250))
    assert (outcome.answer.trips, outcome.answer.bound, outcome.won_back) == (BASE.trips, 250, 0)


def test_a_solve_that_found_nothing_leaves_the_base_plan():
    assert compared(BASE, Result("no_plan_found", with_van(cost=70.0))).answer.status == "feasible"


def test_a_lucky_search_improves_the_base_plan_and_is_no_effect_of_an_unused_truck():
    present = judge(tiny_case(), BY_LORRY)
    outcome = compared(present, judge(with_new_truck(tiny_case(), truck("Gold", cost=9000.0)), tiny_plan()))
    assert (outcome.effect, outcome.unused_trucks, outcome.too_small_to_rely_on) == (0, ["Gold"], False)
    assert (outcome.present.trips, outcome.base.trips, outcome.base.case) == (BY_LORRY, tiny_plan(), tiny_case())


def test_a_base_plan_that_is_no_longer_valid_says_what_it_breaks_and_gets_the_full_time():
    outcome = compared(BASE, judge(with_van(max_weight_kg=1000.0), BY_LORRY, bound=300))
    assert (outcome.price_effect, outcome.won_back, outcome.answer.trips) == (None, None, BY_LORRY)
    assert "carries 1,080 kg, but the limit of Van is 1,000" in outcome.kept.problems[0].message
    assert quick_seconds(BASE, 30) < quick_seconds(outcome.kept, 30) == 30


@pytest.mark.parametrize(("price", "bound", "doubtful"), [(60.1, 200, True), (60.1, 244, False), (70.0, 200, False)])
def test_only_a_small_unproved_difference_between_unlike_plans_is_too_small_to_rely_on(price, bound, doubtful):
    changed = with_new_truck(with_van(max_per_day=0), truck("Pickup", cost=price))
    answer = judge(changed, tuple(replace(one, truck="Pickup") for one in tiny_plan()), bound=bound)
    assert compared(BASE, answer).too_small_to_rely_on == doubtful


def test_the_answers_trips_have_the_numbers_that_they_would_have_after_a_re_plan():
    found = judge(with_van(max_weight_kg=1000.0), (trip(1, "Lorry"), *BY_LORRY), bound=300)
    answer = compared(BASE, found).answer
    assert ([one.label for one in answer.trips], answer.bound) == (["5", "1", "2", "3", "4"], 300)


def test_both_sides_get_the_same_search_and_unchanged_lanes_get_none(lucky_solver):
    plant = plant_of("AB")
    present = judge(plant, tuple(one for lane in plant.lane_cases.values() for one in lane_plan(lane)))
    outcome = searched(present, with_scaled_price(plant, "Van", 1.1, "B"))
    (changed, *effort), (today, *same_effort) = lucky_solver
    assert (today, list(changed.lane_cases), effort) == (plant.only("B"), ["B"], same_effort)
    assert (outcome.on_lane("A").effect, outcome.on_lane("B").effect) == (0, pytest.approx(4 * 6))


@pytest.mark.parametrize("seed", range(40))
def test_whatever_the_searches_find_a_change_moves_the_cost_only_in_its_own_direction(seed, lucky_solver):
    rng, (case, plan) = random.Random(seed), random_case_with_plan(seed, booked=False)
    present, name = judge(case, plan), rng.choice(case.trucks).name
    rise = searched(present, with_scaled_price(case, name, rng.choice([1.001, 1.01, 1.5])))
    assert 0 <= rise.effect <= rise.price_effect + 1e-9 and rise.base.cost <= present.cost
    assert searched(present, with_scaled_price(case, name, rng.choice([0.999, 0.5]))).effect <= 0
    assert searched(present, with_new_truck(case, truck("New", cost=rng.uniform(20, 90)))).effect <= 0
    assert searched(present, with_new_truck(case, truck("Gold", cost=9000.0))).effect == 0
    assert searched(present, with_trucks(case, lambda one: replace(one, max_per_day=None))).effect <= 0


@pytest.mark.parametrize("seed", range(12))
def test_kilometres_and_tariffs_obey_the_same_order(seed, lucky_solver):
    rng, goods = random.Random(seed), [("Alpha", "Disc", 20), ("Beta", "Pad", 20)]
    trips = tuple(trip(day, rng.choice(["Lorry", "Groupage"]), line) for day in (1, 2) for line in goods)
    present, name = judge(freight_case(), trips), rng.choice(trips).truck
    rise = searched(present, with_scaled_price(freight_case(), name, 1.1))
    spent = sum(
        cost for one, cost in zip(rise.base.trips, rise.base.replayed.trip_cost, strict=True) if one.truck == name
    )
    assert not present.problems and 0 <= rise.effect <= rise.price_effect + 1e-9
    assert rise.price_effect == pytest.approx(0.1 * spent)
    assert searched(present, with_scaled_price(freight_case(), name, 0.9)).effect <= 0

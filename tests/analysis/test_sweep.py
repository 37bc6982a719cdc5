import random
from dataclasses import replace

import pytest

from planner.analysis.changes.fleet_changes import with_price
from planner.analysis.known_plans import KnownPlans
from planner.analysis.sweep import MixChange, Sweep, round_values, start_sweep
from planner.model.case import Lane, Rate
from planner.model.problems import InputError
from planner.model.result import judge
from planner.runs.queue import SolveQueue
from tests.cases import one_part_case, random_case_with_plan, tiny_case, tiny_plan
from tests.runs.plants import plant_of
from tests.runs.solvers import lane_plan

BY_VAN = judge(tiny_case(), tiny_plan())
BY_LORRY = judge(tiny_case(), tuple(replace(trip, truck="Lorry") for trip in tiny_plan()))


def swept(sweep, *plans, seconds=1):
    return start_sweep(SolveQueue(), KnownPlans(*plans), sweep, seconds).wait()


@pytest.mark.slow
def test_each_price_gets_its_own_best_plan():
    cheap, middle, dear = (run.result for run in swept(Sweep.of(tiny_case(), " van", [200, 10, 60]), seconds=60).runs)
    assert [run.case.trucks[1].cost for run in (cheap, middle, dear)] == [10, 60, 200]
    assert {trip.truck for trip in cheap.trips} == {"Van"} and {trip.truck for trip in dear.trips} == {"Lorry"}
    assert 0 < cheap.bound <= cheap.cost < middle.cost <= dear.cost


def test_every_fault_in_the_question_is_named_at_once():
    with pytest.raises(InputError) as refusal:
        Sweep.of(tiny_case(), "Lory", [10, -1, float("nan")])
    assert len(refusal.value.problems) == 3 and "Did you mean Lorry?" in str(refusal.value)
    with pytest.raises(InputError, match="cannot change by -101 %"):
        Sweep.of(tiny_case(), "Van", [-100, -101], in_percent=True)


@pytest.mark.slow
def test_an_impossible_case_is_infeasible_at_every_price():
    curve = swept(Sweep.of(one_part_case({"weight_kg": 9000.0}), "Lorry", range(10, 70, 10)), seconds=60)
    assert {run.result.status for run in curve.runs} == {"infeasible"} and not curve.changes


@pytest.mark.parametrize("plans", [(), (BY_VAN,)])
def test_a_stopped_sweep_answers_for_every_price(plans):
    job = start_sweep(SolveQueue(), KnownPlans(*plans), Sweep.of(tiny_case(), "Van", range(10, 100, 10)), 60)
    job.stop()
    assert [run.result.has_plan for run in job.wait().runs] == [bool(plans)] * 9


@pytest.mark.parametrize(
    ("prices", "ends"),
    [([50, 90, 110, 170], (90, 110)), ([50, 90, 99.9, 100.1, 110], (90, 110)), ([50, 90, 100.1], None)],
)
def test_a_break_even_is_a_range_that_is_wider_where_the_plans_nearly_tie(prices, ends, lucky_solver):
    changes = swept(Sweep.of(tiny_case(), "Van", prices), BY_VAN, BY_LORRY).changes
    assert changes == ([MixChange(*ends, {"Van": 4}, {"Lorry": 4})] if ends else [])


def test_a_bound_holds_at_higher_prices_only(lucky_solver):
    proved = judge(with_price(tiny_case(), "Van", 80), tiny_plan(), bound=300)
    assert [run.result.bound for run in swept(Sweep.of(tiny_case(), "Van", [40, 80, 90]), proved).runs] == [0, 300, 300]


def test_in_percent_each_lane_keeps_its_own_rate(lucky_solver):
    plant = plant_of("AB", lanes=(Lane("A", rates=(Rate("Van", 30.0),)), Lane("B", rates=(Rate("Van", 90.0),))))
    present = judge(plant, tuple(trip for lane in plant.lane_cases.values() for trip in lane_plan(lane)))
    curve = swept(Sweep.of(plant, "Van", [-10, 0, 10], in_percent=True), present)
    assert [run.result.transport_cost for run in curve.runs] == pytest.approx([432, 480, 528])
    assert (curve.runs[1].result.case, curve.today.cost) == (plant, present.cost)


def test_with_time_each_price_is_searched_twice_and_always_from_a_plan(lucky_solver):
    start_sweep(SolveQueue(slots=1), KnownPlans(BY_VAN), Sweep.of(tiny_case(), "Van", [20, 60, 70]), 10).wait()
    assert [case.trucks[1].cost for case, *_ in lucky_solver] == [60, 70, 20, 20, 70, 60]
    assert sum(seconds for *_, seconds, start in lucky_solver if start) == 30


def test_the_prices_to_try_are_round_and_include_todays():
    assert round_values(583.2, 1360.8, 5, 972.5) == [583.2, 780, 972.5, 1170, 1360.8]
    assert round_values(-40, 40, 9, 0) == list(range(-40, 41, 10))


@pytest.mark.parametrize("seed", range(30))
def test_whatever_the_searches_find_the_cost_never_falls_as_the_price_rises(seed, lucky_solver):
    rng, (case, plan) = random.Random(seed), random_case_with_plan(seed, booked=False)
    values = [rng.uniform(0, 150) for _ in range(6)]
    curve = swept(Sweep.of(case, rng.choice(case.trucks).name, values, bool(seed % 2)), judge(case, plan))
    costs = [run.result.cost for run in curve.runs]
    assert costs == sorted(costs)
    for run in curve.runs:
        assert all(run.result.cost <= judge(run.result.case, other.result.trips).cost + 1e-9 for other in curve.runs)

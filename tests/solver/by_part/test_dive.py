import numpy as np
import pytest

from benchmarks.cases import RACKS, week_case
from planner.model.replay import replay
from planner.solver.by_part.construction import greedy_solution
from planner.solver.by_part.dive import DiveParams, Diver
from planner.solver.by_part.fix_and_optimise import reload_some
from planner.solver.clock import Clock
from planner.solver.instance.presolve import instance_of
from planner.solver.instance.solution import splice
from planner.solver.instance.trips import to_trips
from planner.solver.models.cuts import strengthened
from planner.solver.models.fleet_tree import any_fleet
from tests.cases import one_part_case, tiny_case, truck

PARAMS = DiveParams(beam_width=64, buffer=0.5, proximity=0.01)


def dived(case, trucks=None):
    """The instance, the relaxation's first fleet, and the dive on that or on these trucks."""
    instance = instance_of(case)
    relaxation, _ = strengthened(instance, Clock(600))
    fleet = any_fleet(instance, mix_first=True).search(relaxation, effort=0)
    trucks = fleet.trucks if trucks is None else np.array(trucks, dtype=float)
    return instance, fleet, Diver(relaxation).dive(trucks, PARAMS, np.random.default_rng(0))


def test_a_dive_gives_a_valid_plan_close_to_the_cost_of_its_fleet():
    case = week_case(2, RACKS)
    instance, fleet, solution = dived(case)
    seen = replay(case, to_trips(solution))
    assert seen.problems == ()
    assert seen.cost == pytest.approx(solution.cost * instance.money)
    assert solution.cost <= 1.03 * fleet.cost


def test_a_fleet_that_is_too_small_is_chosen_again():
    assert dived(tiny_case(), np.zeros((2, 4)))[2].is_valid


@pytest.mark.parametrize(("max_per_day", "trips"), [(None, 3), (2, None)])
def test_packs_that_cannot_share_get_more_trucks_if_the_limits_allow(max_per_day, trips):
    rates = {"weight_kg": 1800.0, "daily_demand": 3.0, "plant_stock": 3.0}
    case = one_part_case(
        rates, {"daily_production": 3.0, "stock": 3.0}, trucks=(truck(max_per_day=max_per_day),), days=1
    )
    instance = instance_of(case)
    diver = Diver(strengthened(instance, Clock(600), rounds=0)[0])
    solution = diver.dive(np.array([[2.0]]), PARAMS, np.random.default_rng(0))
    assert (solution and len(solution.loads)) == trips


def test_fix_and_optimise_improves_a_greedy_plan_and_a_splice_is_no_dearer_than_either():
    instance, _, solution = dived(tiny_case(days=6))
    rng, clock = np.random.default_rng(0), Clock(600)
    greedy = greedy_solution(instance, rng, clock)
    reloaded = reload_some(greedy, range(6), 2, rng, clock)
    assert reloaded.is_valid and reloaded.cost < greedy.cost
    spliced = splice(solution, greedy)
    assert spliced.is_valid and spliced.cost <= min(solution.cost, greedy.cost) + 1e-6

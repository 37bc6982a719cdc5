import numpy as np
import pytest

from benchmarks.cases import RACKS, week_case
from planner.model.replay import replay
from planner.solver.core.clock import Clock
from planner.solver.core.instance import reduce_case
from planner.solver.core.postsolve import to_trips
from planner.solver.core.schedule import splice
from planner.solver.matheuristic.construction import greedy_schedule
from planner.solver.matheuristic.dive import DiveParameters, Diver
from planner.solver.matheuristic.fix_and_optimise import reload_some
from planner.solver.mip.branch_and_bound import any_fleet
from planner.solver.mip.cuts import strengthened
from tests.cases import one_part_case, tiny_case, truck

PARAMETERS = DiveParameters(beam_width=64, buffer=0.5, proximity=0.01)


def dived(case, trucks=None):
    """The reduction, the relaxation's first fleet, and the dive on that or on these trucks."""
    reduction = reduce_case(case)
    relaxation, _ = strengthened(reduction.instance, Clock(600))
    fleet = any_fleet(reduction.instance, mix_first=True).search(relaxation, effort=0)
    trucks = fleet.trucks if trucks is None else np.array(trucks, dtype=float)
    return reduction, fleet, Diver(relaxation).dive(trucks, PARAMETERS, np.random.default_rng(0))


def test_a_dive_gives_a_valid_plan_close_to_the_cost_of_its_fleet():
    case = week_case(2, RACKS)
    reduction, fleet, schedule = dived(case)
    seen = replay(case, to_trips(reduction, schedule))
    assert seen.problems == ()
    assert seen.cost == pytest.approx(schedule.cost * reduction.money)
    assert schedule.cost <= 1.03 * fleet.cost


def test_a_fleet_that_is_too_small_is_chosen_again():
    assert dived(tiny_case(), np.zeros((2, 4)))[2].is_valid


@pytest.mark.parametrize(("max_per_day", "trips"), [(None, 3), (2, None)])
def test_packs_that_cannot_share_get_more_trucks_if_the_limits_allow(max_per_day, trips):
    rates = {"weight_kg": 1800.0, "daily_demand": 3.0, "plant_stock": 3.0}
    case = one_part_case(
        rates, {"daily_production": 3.0, "stock": 3.0}, trucks=(truck(max_per_day=max_per_day),), days=1
    )
    instance = reduce_case(case).instance
    diver = Diver(strengthened(instance, Clock(600), rounds=0)[0])
    schedule = diver.dive(np.array([[2.0]]), PARAMETERS, np.random.default_rng(0))
    assert (schedule and len(schedule.loads)) == trips


def test_fix_and_optimise_improves_a_greedy_plan_and_a_splice_is_no_dearer_than_either():
    reduction, _, schedule = dived(tiny_case(days=6))
    rng, clock = np.random.default_rng(0), Clock(600)
    greedy = greedy_schedule(reduction.instance, rng, clock)
    reloaded = reload_some(greedy, range(6), 2, rng, clock)
    assert reloaded.is_valid and reloaded.cost < greedy.cost
    spliced = splice(schedule, greedy)
    assert spliced.is_valid and spliced.cost <= min(schedule.cost, greedy.cost) + 1e-6

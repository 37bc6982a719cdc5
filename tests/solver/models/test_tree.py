import itertools

import numpy as np
import pytest

from planner.solver.clock import Clock
from planner.solver.instance.presolve import by_source, instance_of
from planner.solver.models.cuts import separator
from planner.solver.models.fleet_tree import any_fleet, fleet_changed_on, rounded_up_fleet
from planner.solver.models.formulation import Formulation
from planner.solver.models.highs import Model
from planner.solver.models.lower_bound import LowerBound, Pseudocosts
from planner.solver.models.measures import Measures
from tests.cases import tiny_case, truck
from tests.freight_cases import freight_case

ALL_IT_TAKES = 1e9


@pytest.fixture
def relaxation():
    trucks = truck(max_per_day=1), truck("Van", max_weight_kg=1200.0, max_volume_m3=5.0, cost=60.0, max_per_day=1)
    return Formulation(instance_of(tiny_case(trucks=trucks, days=3)), Model(Clock(600)))


@pytest.fixture
def costs(relaxation):
    """Of every fleet that can carry the goods, by an LP for each, the cheapest first."""
    own, found = Formulation(relaxation.instance, Model(Clock(600))), []
    for trucks in itertools.product([0, 1], repeat=own.fleet.size):
        own.limit_fleet(np.reshape(trucks, own.fleet.shape))
        found.append(own.model.solve())
    return sorted(cost for cost in found if cost < np.inf)


@pytest.mark.parametrize("mix_first", [True, False])
def test_a_search_in_small_steps_keeps_a_true_bound_and_ends_on_the_best_fleet(relaxation, costs, mix_first):
    tree = any_fleet(relaxation.instance, mix_first=mix_first)
    while not tree.finished:
        tree.search(relaxation, effort=0.1, cutoff=np.inf)
        assert tree.bound <= costs[0] + 1e-6
    assert [tree.bound, tree.best.cost] == pytest.approx([costs[0], costs[0]])


def test_fleets_are_taken_in_order_of_cost_and_each_once(relaxation, costs):
    tree = any_fleet(relaxation.instance, mix_first=True)
    fleets = list(iter(lambda: tree.take_cheapest(relaxation, ALL_IT_TAKES, np.inf), None))
    assert [fleet.cost for fleet in fleets] == pytest.approx(costs)
    assert len({fleet.trucks.tobytes() for fleet in fleets}) == len(fleets)


def test_a_cutoff_below_every_fleet_gives_none_and_still_a_true_bound(relaxation, costs):
    tree = any_fleet(relaxation.instance, mix_first=True)
    assert tree.search(relaxation, ALL_IT_TAKES, cutoff=costs[0] - 1) is None
    assert costs[0] - 1 - 1e-6 <= tree.bound <= costs[0] + 1e-6


def test_a_search_out_of_time_rules_nothing_out(relaxation):
    relaxation.model.clock.stop()
    tree = any_fleet(relaxation.instance, mix_first=True)
    assert tree.search(relaxation, ALL_IT_TAKES) is None
    assert (tree.finished, tree.bound) == (False, -np.inf)


def test_a_search_among_a_few_days_leaves_the_others(relaxation):
    every_truck = relaxation.instance.type_limit
    found = fleet_changed_on(relaxation, every_truck, slice(1, 2), mix_first=False).search(relaxation, ALL_IT_TAKES)
    assert found.trucks.sum(axis=0).tolist() == [2, 0, 2]


def test_rounding_up_gives_a_fleet_that_carries_the_goods(relaxation, costs):
    assert any(cost == pytest.approx(rounded_up_fleet(relaxation).cost) for cost in costs)


def test_branch_and_cut_rises_step_by_step_to_the_relaxations_optimum():
    search = LowerBound(Measures(by_source(freight_case(days=3))), Clock(600))
    search.cut(0, ALL_IT_TAKES)
    bounds = [search.bound]
    while not search.finished:
        search.branch(5, np.inf)
        bounds.append(search.bound)
    assert bounds == sorted(bounds) and bounds[0] < bounds[-1]
    assert bounds[-1] == pytest.approx(search.bound_by_highs(nodes=10_000))


def test_pseudocosts_turn_to_the_count_that_has_lifted_the_bound():
    rule, counts = Pseudocosts(np.array([2.0, 1.0, 9.0]), most_gain=100), np.array([0.5, 1.5, 3.0])
    assert rule.choose(None, counts) == 0
    rule.learn(1, 1.5, [4.0, 4.0])
    assert rule.choose(None, counts) == 1
    assert rule.choose(None, counts.round()) is None


def test_an_lp_that_is_paused_rules_nothing_out_and_goes_on_where_it_stood():
    instance = by_source(freight_case())
    quick, slow = (Formulation(instance, Model(Clock(600))) for _ in range(2))
    slow.model.most_effort = 0.2
    for relaxation in quick, slow:
        relaxation.model.solve()
        separator(relaxation)(relaxation.model.values())
    answers = [slow.model.solve() for _ in range(200)]
    assert answers[0] is None and answers[-1] == pytest.approx(quick.model.solve())

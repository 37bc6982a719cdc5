import itertools
import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.model.case import Case
from planner.model.replay import replay
from planner.solver.by_part.column_generation import ColumnGeneration
from planner.solver.by_part.construction import greedy_solution
from planner.solver.by_part.exact_fills import full_loads
from planner.solver.by_part.fix_and_optimise import repack_days
from planner.solver.by_part.pattern_pricing import greatest_value, valuable_loads
from planner.solver.clock import Clock
from planner.solver.instance.presolve import instance_of
from planner.solver.instance.simple_bounds import in_whole_trucks
from planner.solver.instance.trips import to_trips
from planner.solver.search import search
from tests.cases import coil_case, one_part_case, part, random_case, source, truck
from tests.solver.oracle import optimal_cost


def all_loads(most):
    return np.array(list(itertools.product(*(range(int(count) + 1) for count in most))), dtype=float)


def one_day_of(weights):
    """A pack of each weight, all due today, and trucks that take 1,000 kg for 100."""
    rates = {"volume_m3": 0.01, "daily_demand": 1.0, "plant_stock": 1.0}
    parts = tuple(part(f"P{number}", weight_kg=float(weight), **rates) for number, weight in enumerate(weights))
    sources = tuple(source("Mill", one.name, daily_production=1.0, stock=1.0) for one in parts)
    return Case(parts, sources, (truck(max_weight_kg=1000.0),), days=1)


@given(st.integers(0, 10**6), st.booleans())
def test_priced_loads_fit_and_none_beats_the_greatest_value(seed, by_weight_alone):
    rng = np.random.default_rng(seed)
    share = rng.integers(5, 50, (4, 2)) / [100, 10_000 if by_weight_alone else 100] * (1 - 1e-10)
    value, most = rng.random(4), np.minimum(3, 1 // share.max(axis=1))
    loads = all_loads(most)
    best = (loads[(loads @ share <= 1).all(axis=1)] @ value).max()
    found = np.array(valuable_loads(share, value, most, worth=0.0))
    assert (found @ share <= 1).all() and (found <= most).all()
    assert greatest_value(share, value, most) >= best - 1e-12
    if by_weight_alone:
        assert [(found @ value).max(), greatest_value(share, value, most)] == pytest.approx([best, best])


@given(st.integers(0, 10**6))
def test_every_load_that_wastes_no_more_than_is_spare_is_listed(seed):
    rng = np.random.default_rng(seed)
    size, most = rng.integers(1, 9, (4, 2)).astype(float), rng.integers(0, 6, 4).astype(float)
    room, spare, loads = rng.integers(0, most + 1) @ size, np.array([0.0, rng.integers(5)]), all_loads(most)
    waste = room - loads @ size
    expected = loads[((waste >= 0) & (waste <= spare)).all(axis=1)]
    assert sorted(full_loads(size, most, room, spare, rng).tolist()) == expected.tolist()


def test_packs_that_fill_trucks_exactly_in_threes_are_found_again():
    rng = random.Random(0)
    firsts = [rng.randint(380, 490) for _ in range(12)]
    pairs = [(first, rng.randint(250, (1000 - first) // 2)) for first in firsts]
    result = search(one_day_of([weight for pair in pairs for weight in (*pair, 1000 - sum(pair))]), "heuristic", 600)
    assert (result.status, len(result.trips)) == ("optimal", 12)


def test_the_bound_sees_that_only_two_packs_share_a_truck():
    instance = instance_of(one_day_of(range(340, 361)))
    patterns = ColumnGeneration(instance, Clock(600))
    assert patterns.bound * instance.money < 1100
    assert patterns.best_fleet(None).tolist() == [[11]]
    assert patterns.bound * instance.money == pytest.approx(1100)


@pytest.mark.parametrize("seed", range(15))
def test_with_several_days_and_types_the_bound_is_true_and_the_dive_valid(seed):
    case = random_case(seed, max_days=3)
    instance, optimum = instance_of(case), optimal_cost(case)
    if instance.most.any():
        patterns = ColumnGeneration(instance, Clock(600))
        solution = patterns.dive(patterns.best_fleet(None), np.random.default_rng(0), noise=0)
        assert patterns.bound * instance.money <= optimum + 1e-6
        assert replay(case, to_trips(solution)).problems == ()


def test_repacking_a_few_days_saves_a_truck():
    instance, rng, clock = instance_of(coil_case(0)), np.random.default_rng(0), Clock(600)
    greedy = greedy_solution(instance, rng, clock)
    repacked = repack_days(greedy, range(1, 4), rng, clock, noise=0)
    assert repacked.is_valid and repacked.cost < greedy.cost - 0.9 * instance.price.min()


@pytest.mark.parametrize(
    ("prices", "holding_cost", "bound", "rounded"),
    [
        ((100,), 0, 8210, 8300),
        ((100,), 0, 8300.000001, 8300),
        ((100, 60), 0, 8210, 8220),
        ((100, 60.001), 0, 8210, 8210),
        ((100,), 0.1, 8210, 8210),
    ],
)
def test_a_bound_rounds_up_only_where_every_cost_is_a_whole_number_of_steps(prices, holding_cost, bound, rounded):
    trucks = tuple(truck(str(price), cost=float(price), max_weight_kg=30.0 * price) for price in prices)
    instance = instance_of(one_part_case({"holding_cost": holding_cost}, trucks=trucks))
    found = in_whole_trucks(instance, bound / instance.money) * instance.money
    assert found == pytest.approx(rounded, rel=1e-12)

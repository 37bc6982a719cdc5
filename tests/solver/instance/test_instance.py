"""The reduced instance allows just the plans that the case allows, at the same cost."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.model.replay import replay
from planner.solver.by_part.construction import greedy_solution
from planner.solver.clock import Clock
from planner.solver.instance.presolve import instance_of
from planner.solver.instance.simple_bounds import simple_bound
from planner.solver.instance.trips import from_trips, to_trips
from planner.solver.models.cuts import strengthened
from tests.cases import one_part_case, part, random_case_with_plan, source, truck

SEEDS = st.integers(0, 10**6)


@given(SEEDS, st.booleans())
def test_a_valid_plan_survives_the_round_trip_and_no_cut_excludes_it(seed, tight):
    case, plan = random_case_with_plan(seed, tight=tight, max_days=8)
    instance = instance_of(case)
    if not instance.most.any():
        return
    solution = from_trips(instance, plan)
    assert solution.is_valid
    seen = replay(case, to_trips(solution))
    assert seen.problems == ()
    assert seen.cost == pytest.approx(solution.cost * instance.money)
    assert seen.cost <= replay(case, plan).cost + 1e-6

    relaxation, bound = strengthened(instance, Clock(60))
    assert simple_bound(instance) - 1e-6 <= bound <= solution.cost + 1e-6
    relaxation.limit_totals(solution.totals, solution.totals)
    relaxation.limit_fleet(solution.fleet)
    assert relaxation.model.solve() == pytest.approx(solution.cost)


@given(SEEDS)
def test_any_schedule_can_be_split_over_suppliers(seed):
    case, _ = random_case_with_plan(seed, tight=True, max_days=8)
    instance = instance_of(case)
    if instance.most.any() and (solution := greedy_solution(instance, np.random.default_rng(seed), Clock(60))):
        assert solution.is_valid
        assert replay(case, to_trips(solution)).problems == ()


def test_a_small_store_must_be_emptied_daily_though_the_parts_totals_would_allow_a_pause():
    sources = (source(capacity=10.0), source("Beta", stock=100.0))
    instance = instance_of(one_part_case(parts=(part(plant_stock=100.0),), sources=sources, ending="open"))
    assert instance.least.tolist() == [[10, 20, 30, 40]]
    assert {(0, 1, 10), (1, 2, 10), (2, 3, 10)} <= set(zip(*instance.spans[1:], strict=True))


@pytest.mark.parametrize(("limit", "kept"), [(None, [1]), (2, [0, 1])])
def test_an_outdone_type_is_dropped_only_if_the_better_one_never_runs_out(limit, kept):
    trucks = (truck("Small", max_weight_kg=2000.0), truck(max_per_day=limit))
    assert instance_of(one_part_case(trucks=trucks)).rules.trucks == tuple(trucks[kind] for kind in kept)

"""The reduced instance allows just the plans that the case allows, at the same cost."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.model.replay import replay
from planner.solver.core.bounds import simple_bound
from planner.solver.core.clock import Clock
from planner.solver.core.instance import reduce_case
from planner.solver.core.postsolve import from_trips, to_trips
from planner.solver.matheuristic.construction import greedy_schedule
from planner.solver.mip.cuts import strengthened
from tests.cases import one_part_case, part, random_case_with_plan, source, truck

SEEDS = st.integers(0, 10**6)


@given(SEEDS, st.booleans())
def test_a_valid_plan_survives_the_round_trip_and_no_cut_excludes_it(seed, tight):
    case, plan = random_case_with_plan(seed, tight=tight, max_days=8)
    reduction = reduce_case(case)
    if not reduction.instance.most.any():
        return
    schedule = from_trips(reduction, plan)
    assert schedule.is_valid
    seen = replay(case, to_trips(reduction, schedule))
    assert seen.problems == ()
    assert seen.cost == pytest.approx(schedule.cost * reduction.money)
    assert seen.cost <= replay(case, plan).cost + 1e-6

    relaxation, bound = strengthened(reduction.instance, Clock(60))
    assert simple_bound(reduction.instance) - 1e-6 <= bound <= schedule.cost + 1e-6
    relaxation.limit_totals(schedule.totals, schedule.totals)
    relaxation.limit_fleet(schedule.fleet)
    assert relaxation.model.solve() == pytest.approx(schedule.cost)


@given(SEEDS)
def test_any_schedule_can_be_split_over_suppliers(seed):
    case, _ = random_case_with_plan(seed, tight=True, max_days=8)
    reduction = reduce_case(case)
    if reduction.instance.most.any() and (
        schedule := greedy_schedule(reduction.instance, np.random.default_rng(seed), Clock(60))
    ):
        assert schedule.is_valid
        assert replay(case, to_trips(reduction, schedule)).problems == ()


def test_a_small_store_must_be_emptied_daily_though_the_parts_totals_would_allow_a_pause():
    sources = (source(capacity=10.0), source("Beta", stock=100.0))
    instance = reduce_case(one_part_case(parts=(part(plant_stock=100.0),), sources=sources, ending="open")).instance
    assert instance.least.tolist() == [[10, 20, 30, 40]]
    assert {(0, 1, 10), (1, 2, 10), (2, 3, 10)} <= set(zip(*instance.spans[1:], strict=True))


@pytest.mark.parametrize(("limit", "kept"), [(None, [1]), (2, [0, 1])])
def test_an_outdone_type_is_dropped_only_if_the_better_one_never_runs_out(limit, kept):
    trucks = (truck("Small", max_weight_kg=2000.0), truck(max_per_day=limit))
    assert reduce_case(one_part_case(trucks=trucks)).case_types.tolist() == kept

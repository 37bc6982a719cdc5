"""bound <= optimum <= cost on seeded cases that use every feature, with the optimum from an independent model."""

import pytest

from benchmarks.cases import RACKS, SMALL_UNITS, week_case
from planner.model.replay import replay
from planner.model.result import FALSE_BOUND
from planner.solver.search import quick_bound, search
from tests.cases import random_case, shaken_case
from tests.solver.oracle import optimal_cost

BATCH = 25
KINDS = {
    "roomy": lambda seed: random_case(seed, max_days=4),
    "tight docks and nearly full stores": lambda seed: random_case(seed, tight=True),
    "perhaps impossible": shaken_case,
}


def check(case, optimum, method):
    heard = []
    result, where = search(case, method, 60, on_progress=heard.append), (case.name, method)
    if optimum is None:
        assert result.status == "infeasible", where
        assert result.problems, where
        return
    slack = 1e-6 * max(1, optimum)
    assert result.status in (("optimal",) if method == "exact" else ("optimal", "feasible")), where
    assert replay(case, result.trips).problems == (), where
    assert result.bound - slack <= optimum <= result.cost + slack, where
    assert FALSE_BOUND not in result.notes, where
    assert all(news.bound <= optimum + slack for news in heard if news.bound is not None), where


@pytest.mark.parametrize("batch", range(4))
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.slow
def test_bounds_are_true_and_a_plan_is_found_whenever_one_exists(kind, batch):
    for seed in range(batch * BATCH, (batch + 1) * BATCH):
        case = KINDS[kind](seed)
        optimum = optimal_cost(case)
        check(case, optimum, "heuristic")
        if seed % 3 == 0:
            check(case, optimum, "exact")
        if optimum is not None:
            assert quick_bound(case) <= optimum + 1e-6 * max(1, optimum), seed


def test_the_random_cases_use_every_feature():
    cases = [KINDS["roomy"](seed) for seed in range(4 * BATCH)]
    parts = [part for case in cases for part in case.parts]
    assert {case.lead_time for case in cases} == {0, 1, 2, 3}
    assert {case.ending for case in cases} == {"cycle", "open"}
    assert {part.holding_cost < part.plant_holding_cost for part in parts} == {True, False}
    assert any(part.pack_size > 1 and part.safety_stock and part.in_transit for part in parts)
    assert any(case.booked and len(case.sources) > len(case.parts) for case in cases)
    assert any((case.arrays.max_trucks == 0).any() and case.trucks[0].max_per_day for case in cases)


@pytest.mark.parametrize("unit_m3", [SMALL_UNITS, RACKS])
@pytest.mark.slow
def test_the_same_seed_gives_the_same_plan(unit_m3):
    first, second = (search(week_case(2, unit_m3), "heuristic", 300, seed=7) for _ in range(2))
    assert first.trips == second.trips

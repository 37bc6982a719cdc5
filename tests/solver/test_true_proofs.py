"""No bound exceeds the cost of a valid plan, and no case that has one is called infeasible, under every rule.

`python -m benchmarks.proofs` runs ten thousand of these cases.
"""

import math
import random
from dataclasses import replace

import pytest

from planner.model.replay import replay
from planner.solver.search import search
from tests.cases import one_part_case, truck
from tests.solver.exhaustive import optimum, tiny_floor_case, tiny_freight_case
from tests.solver.planted_loads import planted_loads_case, with_dear_truck, with_unused_part
from tests.solver.proofs import false_claims, false_proofs

both_methods = pytest.mark.parametrize("method", ["heuristic", "exact"])


def test_the_planted_cases_use_every_rule():
    cases = [planted_loads_case(seed)[0] for seed in range(60)]
    trucks, parts = [one for case in cases for one in case.trucks], [one for case in cases for one in case.parts]
    assert {one.extra_days for one in trucks} >= {-1, 0, 1}
    assert any(one.axles for one in trucks) and any(one.km_cost and one.round_trip for one in trucks)
    assert any(one.nesting_mm > one.pack_height_mm / 2 for one in parts) and any(one.max_on_top_kg for one in parts)
    assert any(max(case.arrays.truck_cost) > 1e6 * min(case.arrays.truck_cost) > 0 for case in cases)
    for rule in "tariffs", "max_pickups", "no_pickup", "booked":
        assert any(getattr(case, rule) for case in cases), rule
    assert any(case.arrays.on_call.any() for case in cases)


def test_no_quick_proof_cuts_off_a_planted_plan():
    assert {seed: faults for seed in range(60) if (faults := false_proofs(*planted_loads_case(seed)))} == {}


@pytest.mark.slow
@both_methods
def test_no_search_cuts_off_a_planted_plan(method):
    for seed in range(60, 72) if method == "exact" else range(72, 84):
        assert false_proofs(*planted_loads_case(seed), 0.3, method) == [], seed


@pytest.mark.slow
@both_methods
def test_bound_optimum_and_cost_are_in_order_under_freight(method):
    for seed in range(20) if method == "exact" else range(20, 40):
        case = tiny_freight_case(seed)
        assert false_claims(case, optimum(case), 0.5, method) == [], seed


@pytest.mark.slow
@pytest.mark.parametrize("tiny_case", [tiny_floor_case, tiny_freight_case])
def test_an_unused_part_or_a_truck_too_dear_to_use_changes_no_optimum(tiny_case):
    proved = 0
    for seed in range(12):
        case = tiny_case(seed)
        if (best := optimum(case)) == math.inf or search(case, "exact", 1, cores=1).status != "optimal":
            continue
        proved += 1
        for changed in with_unused_part(case, random.Random(seed)), with_dear_truck(case):
            result = search(changed, "exact", 20, cores=1)
            assert result.cost == pytest.approx(best, rel=1e-4) and result.bound <= best + 1e-6, seed
    assert proved > 3


def test_a_booked_part_load_needs_no_floor_plan():
    case, plan = next(
        (case, plan)
        for case, plan in map(planted_loads_case, range(1, 99, 2))
        if case.by_floor and any(case.is_part_load(one.truck) for one in plan)
    )
    result = search(replace(case, booked=plan), seconds=2, cores=1)
    assert result.has_plan and result.cost <= replay(case, plan).cost


@pytest.mark.parametrize("extra_days", [-1, 1])
def test_the_bound_is_true_where_every_truck_has_extra_days(extra_days):
    stock = {"plant_stock": 30.0, "plant_holding_cost": 30.0}
    case = one_part_case(stock, {"stock": 90.0}, trucks=(truck(extra_days=extra_days),), days=5, ending="open")
    assert false_claims(case, search(case, "exact", 20, cores=1).cost, 20) == []


def test_a_pack_that_is_in_no_valid_stack_cuts_off_no_plan():
    assert false_proofs(*planted_loads_case(5873)) == []

"""The integer model on its own: on small cases the heuristic leaves it nothing to prove."""

import numpy as np
import pytest

from planner.model.replay import replay
from planner.solver import exact
from planner.solver.clock import Clock
from planner.solver.incumbent import Incumbent, ProgressReporter
from planner.solver.instance.presolve import instance_of
from planner.solver.instance.trips import from_trips, to_trips
from planner.solver.search import search
from tests.cases import one_part_case, random_case_with_plan, truck
from tests.solver.oracle import optimal_cost


@pytest.mark.parametrize("warm", [False, True], ids=["from nothing", "from a poor plan"])
@pytest.mark.parametrize("seed", range(12))
def test_it_finds_and_proves_the_optimum(seed, warm):
    case, plan = random_case_with_plan(seed, tight=seed % 2 == 0, max_days=4)
    instance, clock, news = instance_of(case), Clock(120), []
    known = Incumbent(from_trips(instance, plan) if warm else None)
    found = exact.prove(instance, known, 1e-9, ProgressReporter(clock, news.append, instance.money), clock, seed)
    optimum, seen = optimal_cost(case), replay(case, to_trips(found.solution))
    assert seen.problems == ()
    assert [seen.cost, found.bound * instance.money] == pytest.approx([optimum, optimum], rel=1e-6)
    assert all(item.bound <= optimum + 1e-6 for item in news)
    assert news[-1].cost == pytest.approx(optimum, rel=1e-6)


def test_it_proves_that_no_plan_exists():
    lorry = truck(max_weight_kg=1500.0, max_per_day=7)
    instance, clock = instance_of(one_part_case({"weight_kg": 1000.0}, trucks=(lorry,))), Clock(60)
    found = exact.prove(instance, Incumbent(), 1e-9, ProgressReporter(clock, None), clock, 0)
    assert (found.solution, found.bound) == (None, np.inf)


def test_a_case_too_large_gets_the_heuristics_plan_and_says_so(monkeypatch):
    monkeypatch.setattr(exact, "LARGEST_MODEL", 0)
    monkeypatch.setattr("planner.solver.portfolio.Portfolio.run", lambda self, known, *rest: known)
    case, plan = random_case_with_plan(1)
    result = search(case, "exact", 60, start=plan)
    assert result.status == "feasible"
    assert "too large for the exact model" in result.notes[0].message

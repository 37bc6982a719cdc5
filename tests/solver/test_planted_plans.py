"""Where goods fill trucks and stores exactly, a solver's tolerances can cut off valid plans. No proof may do so.

`PLANTED_CASES=3000 pytest tests/solver/test_planted_plans.py` tries more cases than the suite has time for.
"""

import os

import numpy as np
import pytest

from planner.model.replay import replay
from planner.model.result import FALSE_BOUND, is_false_bound
from planner.solver.baselines.alone_beam import calendar_instance_of
from planner.solver.baselines.alone_relaxation import JointRelaxation
from planner.solver.baselines.alone_rules import alone_case
from planner.solver.baselines.alone_subproblem import Cluster
from planner.solver.baselines.paper_relax import relax
from planner.solver.by_part.labelling_bound import labelled_bound
from planner.solver.clock import Clock
from planner.solver.incumbent import ProgressReporter
from planner.solver.instance.presolve import instance_of
from planner.solver.instance.residual_case import ResidualCase
from planner.solver.instance.trips import from_trips
from planner.solver.models.cuts import strengthen, strengthened
from planner.solver.models.formulation import Formulation
from planner.solver.models.highs import Model
from planner.solver.search import search
from tests.solver.planted import planted_case

EASILY_CUT_OFF = [1, 259, 276, 433, 588]  # HiGHS 1.15 calls these infeasible, given a hair more room than they need
NEED_EXACT_FILLS = [3, 54, 1075]  # branching on packs finds no plan for these in time
SEEDS = sorted({*range(int(os.environ.get("PLANTED_CASES", 8))), *EASILY_CUT_OFF})


def raw_bounds(case, plan):
    """Of the LP with its cuts, of the model with whole packs a day, and of that with whole packs a vehicle."""
    instance = instance_of(case)
    fleet = from_trips(instance, plan).fleet
    relaxation, root = strengthened(instance, Clock(600))
    model = relaxation.model
    model.set_integer(np.append(relaxation.counts, relaxation.totals[relaxation.bundle == 1]))
    by_day = model.branch(nodes=5, gap=0).bound
    by_truck = Formulation(instance, Model(Clock(600)), fleet)
    strengthen(by_truck)
    return [bound * instance.money for bound in (root, by_day, by_truck.model.branch(nodes=5, gap=0).bound)]


@pytest.mark.parametrize("seed", SEEDS)
def test_no_model_cuts_off_the_planted_plan(seed):
    case, plan = planted_case(seed)
    planted = replay(case, plan)
    assert planted.problems == ()
    assert not any(is_false_bound(bound, planted.cost) for bound in raw_bounds(case, plan))


@pytest.mark.parametrize("seed", sorted({*SEEDS[::3], *NEED_EXACT_FILLS}))
@pytest.mark.slow
def test_the_searches_find_a_plan_and_a_true_bound(seed):
    case, plan = planted_case(seed)
    cost, heard = replay(case, plan).cost, []
    result = search(case, "exact" if seed % 2 else "heuristic", 600, on_progress=heard.append)
    assert result.status in ("optimal", "feasible")
    assert FALSE_BOUND not in result.notes
    assert not any(is_false_bound(news.bound, cost) for news in [*heard, result])


@pytest.mark.parametrize("seed", SEEDS)
def test_the_papers_relaxation_and_shipping_alone_have_true_bounds(seed):
    case, plan = planted_case(seed, most_suppliers=1)
    cost, cluster = replay(case, plan).cost, Cluster.of(alone_case(case))
    relaxed = relax(ResidualCase(case), Clock(600), Clock(600), seed)
    assert not relaxed.infeasible and not is_false_bound(relaxed.bound, cost)
    joint, _ = JointRelaxation(cluster, ["S0"], Clock(600)).solve()
    labelled = labelled_bound(calendar_instance_of(cluster, "S0", cluster.loosest("S0")), Clock(600))
    assert not is_false_bound(cluster.idle_cost + max(joint, labelled), cost)


def test_a_false_bound_is_passed_on_as_it_is():
    case, plan = planted_case(0)
    instance, heard = instance_of(case), []
    solution = from_trips(instance, plan)
    ProgressReporter(Clock(60), heard.append).show(solution, 2 * solution.cost)
    assert heard[0].bound == pytest.approx(2 * heard[0].cost)

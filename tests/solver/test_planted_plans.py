"""Where goods fill trucks and stores exactly, a solver's tolerances can cut off valid plans. No proof may do so.

`PLANTED_CASES=3000 pytest tests/solver/test_planted_plans.py` tries more cases than the suite has time for.
"""

import os

import numpy as np
import pytest

from planner.model.replay import replay
from planner.model.result import is_false_bound
from planner.solver.core.clock import Clock
from planner.solver.core.instance import reduce_case
from planner.solver.core.postsolve import from_trips
from planner.solver.mip.cuts import strengthened
from planner.solver.mip.vehicle_model import VehicleModel
from tests.solver.planted import planted_case

CUT_OFF_BY_PRESOLVE = [1, 71, 77, 259, 276, 388, 433]  # HiGHS 1.15 with its presolve calls these infeasible
SEEDS = sorted({*range(int(os.environ.get("PLANTED_CASES", 8))), *CUT_OFF_BY_PRESOLVE})


def raw_bounds(case, plan):
    """Of the LP with its cuts, of the model with whole packs a day, and of that with whole packs a vehicle."""
    reduction = reduce_case(case)
    fleet = from_trips(reduction, plan).fleet
    relaxation, root = strengthened(reduction.instance, Clock(600))
    model = relaxation.model
    model.set_integer(np.append(relaxation.counts, relaxation.totals[relaxation.bundle == 1]))
    by_day = model.branch(nodes=5, gap=0).bound
    VehicleModel(relaxation, fleet, model)
    return [bound * reduction.money for bound in (root, by_day, model.branch(nodes=5, gap=0).bound)]


@pytest.mark.parametrize("seed", SEEDS)
def test_no_model_cuts_off_the_planted_plan(seed):
    case, plan = planted_case(seed)
    planted = replay(case, plan)
    assert planted.problems == ()
    assert not any(is_false_bound(bound, planted.cost) for bound in raw_bounds(case, plan))

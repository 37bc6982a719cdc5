"""What the paper's two integer programs share."""

from __future__ import annotations

import numpy as np

from planner.model.arrays import Floats
from planner.model.case import Case
from planner.solver.clock import Clock
from planner.solver.instance.capacity import in_truck_shares
from planner.solver.models.highs import Model
from planner.solver.models.python_mip import MipBuilder

# In the unit of money, the least cost is this where the others allow it, and the greatest is within these.
_LEAST_COST = 1e-3
_GREATEST_COST = 1e2, 1e8


def new_model(case: Case, seed: int) -> MipBuilder:
    """An empty python-mip model. Each `optimize` gives it its time."""
    target = Model(Clock(0))
    target.allow_for(in_truck_shares(case)[0])
    target.set(random_seed=seed % 2**31)
    return MipBuilder(target)


def cost_unit(costs: Floats) -> float:
    """A sum of money to count in. The solver's tolerances are absolute, and would swallow a clip's holding cost."""
    sizes = np.abs(costs[costs != 0])
    if not len(sizes):
        return 1.0
    low, high = _GREATEST_COST
    return float(np.clip(sizes.min() / _LEAST_COST, sizes.max() / high, sizes.max() / low))

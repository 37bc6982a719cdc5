"""What the paper's two integer programs share."""

from __future__ import annotations

from collections.abc import Sequence

import mip
import numpy as np

from planner.model.arrays import Floats
from planner.model.limits import TINY_PACK
from planner.solver.core.residual_case import ResidualCase

SOLVED = (mip.OptimizationStatus.OPTIMAL, mip.OptimizationStatus.FEASIBLE)
_TRUCK_SCALE = 1e3  # a truck's room in its rows, whatever the units


def new_model(leeway: ResidualCase, seed: int) -> mip.Model:
    model = mip.Model(solver_name=mip.HIGHS)
    model.verbose = 0
    model.threads = 1  # HiGHS refuses a run whose thread count differs from that of an earlier one
    # python-mip passes neither of these on to HiGHS.
    model.solver._set_int_option_value("random_seed", seed % 2**31)
    model.solver._set_string_option_value("presolve", leeway.presolve)
    return model


def cost_unit(costs: Floats) -> float:
    """A sum of money to count in. The solver's tolerances are absolute, and would swallow a clip's holding cost."""
    sizes = np.abs(costs[costs != 0])
    return float(np.clip(sizes.min() * 1e3, sizes.max() / 1e8, sizes.max() / 100)) if len(sizes) else 1.0


def add_capacity(
    model: mip.Model, packs: Sequence[mip.Var], pack_load: Floats, most: Floats, room: Floats, trucks: mip.Var
) -> None:
    """Equations 2 and 3, or 15 and 16. Packs of next to no weight and volume still need a truck."""
    shares = pack_load / np.maximum(room, 1e-12)
    for row in (shares * _TRUCK_SCALE).T.tolist():
        model.add_constr(mip.LinExpr([*packs, trucks], [*row, -_TRUCK_SCALE], sense=mip.LESS_OR_EQUAL))
    for index in np.flatnonzero(shares.max(axis=1) < TINY_PACK).tolist():
        model.add_constr(packs[index] <= float(most[index]) * trucks)

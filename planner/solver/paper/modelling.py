"""What the paper's two integer programs share."""

from __future__ import annotations

from collections.abc import Sequence

import mip
import numpy as np

from planner.case import Floats

SOLVED = (mip.OptimizationStatus.OPTIMAL, mip.OptimizationStatus.FEASIBLE)
_TRUCK_SCALE = 1e3  # a truck's room in its rows, whatever the units


def new_model(seed: int) -> mip.Model:
    model = mip.Model(solver_name=mip.HIGHS)
    model.verbose = 0
    model.threads = 1  # HiGHS refuses a run whose thread count differs from that of an earlier one
    # python-mip does not pass its seed on to HiGHS.
    model.solver._set_int_option_value("random_seed", seed % 2**31)
    return model


def cost_unit(costs: Floats) -> float:
    """A sum of money in which the largest cost is 100: the solver's tolerances are absolute."""
    return float(np.abs(costs).max(initial=0)) / 100 or 1.0


def add_capacity(
    model: mip.Model, packs: Sequence[mip.Var], pack_load: Floats, most: Floats, room: Floats, trucks: mip.Var
) -> None:
    """Equations 2 and 3, or 15 and 16. Packs that weigh nothing and take no room still need a truck."""
    for shares in (pack_load / np.maximum(room, 1e-12) * _TRUCK_SCALE).T.tolist():
        model.add_constr(mip.LinExpr([*packs, trucks], [*shares, -_TRUCK_SCALE], sense=mip.LESS_OR_EQUAL))
    for index in np.flatnonzero(~pack_load.any(axis=1)).tolist():
        model.add_constr(packs[index] <= float(most[index]) * trucks)

"""Step 1: whole trucks of each type on each day, with goods divisible."""

from __future__ import annotations

import time
from typing import NamedTuple

import mip
import numpy as np

from planner.model.arrays import Floats
from planner.model.replay import replay
from planner.solver.core.residual_case import ResidualCase
from planner.solver.paper.shared import SOLVED, add_capacity, cost_unit, new_model


class Relaxed(NamedTuple):
    totals: Floats | None = None  # running totals of X' in packs, booked trips apart: sources by days
    bound: float | None = None
    infeasible: bool = False


def relax(leeway: ResidualCase, soft_deadline: float, deadline: float, seed: int) -> Relaxed:
    """Stops at the soft deadline if it has an answer by then, and else at its first answer."""
    case, data = leeway.case, leeway.case.arrays
    fixed_cost = replay(case, case.booked).linear_cost
    daily_cost = data.pack_holding[data.part_of]
    if not leeway.most.any():
        return Relaxed(np.zeros(leeway.source_most.shape), fixed_cost)
    unit = cost_unit(np.append(data.truck_cost, daily_cost))
    model = new_model(leeway, seed)
    model.objective_const = fixed_cost / unit
    totals: list[list[mip.Var]] = []
    for column in range(case.days):
        if time.monotonic() > deadline:
            return Relaxed()
        totals.append(_add_sources(model, leeway, column, daily_cost / unit))
        _add_day(model, leeway, column, totals, _add_trucks(model, leeway, column, data.truck_cost / unit))

    status = model.optimize(max_seconds=max(soft_deadline - time.monotonic(), 0.05))
    if status == mip.OptimizationStatus.NO_SOLUTION_FOUND and time.monotonic() < deadline:
        status = model.optimize(max_seconds=max(deadline - time.monotonic(), 0.01), max_solutions=1)
    if status not in SOLVED:
        return Relaxed(infeasible=status == mip.OptimizationStatus.INFEASIBLE)
    values = np.array([[total.x for total in day] for day in totals]).T
    bound = max(model.objective_bound * unit, 0.0)
    return Relaxed(np.clip(values, leeway.source_least, leeway.source_most), bound)


def _add_sources(model: mip.Model, leeway: ResidualCase, column: int, cost: Floats) -> list[mip.Var]:
    """Equations 4, 6, 7 and 9 are bounds on a source's running total."""
    least, most = leeway.source_least[:, column].tolist(), leeway.source_most[:, column].tolist()
    return [model.add_var(lb=lb, ub=ub, obj=obj) for lb, ub, obj in zip(least, most, cost.tolist(), strict=True)]


def _add_trucks(model: mip.Model, leeway: ResidualCase, column: int, cost: Floats) -> list[list[mip.Var]]:
    """Y for each type. Returns each part's loads, by type: trucks need not know whose packs they carry."""
    loads: list[list[mip.Var]] = [[] for _ in leeway.fits]
    most, fleet = leeway.most[:, column], []
    for kind, room in enumerate(leeway.truck_room):
        allowed = min(leeway.trucks_left[kind, column], leeway.docks_left[column])
        parts = np.flatnonzero(leeway.fits[:, kind] & (most > 0))
        if allowed > 0 and len(parts):
            fleet.append(model.add_var(ub=allowed, obj=cost[kind], var_type=mip.INTEGER))
            packs = [model.add_var() for _ in parts]
            add_capacity(model, packs, leeway.pack_load[parts], most[parts], room, fleet[-1])
            for part, load in zip(parts.tolist(), packs, strict=True):
                loads[part].append(load)
    if fleet and np.isfinite(leeway.docks_left[column]):
        model.add_constr(mip.xsum(fleet) <= float(leeway.docks_left[column]))
    return loads


def _add_day(
    model: mip.Model, leeway: ResidualCase, column: int, totals: list[list[mip.Var]], loads: list[list[mip.Var]]
) -> None:
    """What leaves the suppliers is what the trucks carry, and keeps the plant within equations 5, 8 and 10."""
    sources_of: dict[int, list[int]] = {}
    for source, part in enumerate(leeway.case.arrays.part_of.tolist()):
        sources_of.setdefault(part, []).append(source)
    for part, sources in sources_of.items():
        now = [totals[column][source] for source in sources]
        before = [totals[column - 1][source] for source in sources] if column else []
        for earlier, later in zip(before if len(sources) > 1 else [], now, strict=False):
            model.add_constr(earlier <= later)
        shipped = mip.xsum(now)
        model.add_constr(shipped == mip.xsum(before + loads[part]))
        model.add_constr(shipped >= float(leeway.plant_least[part, column]))
        if np.isfinite(leeway.plant_most[part, column]):
            model.add_constr(shipped <= float(leeway.plant_most[part, column]))

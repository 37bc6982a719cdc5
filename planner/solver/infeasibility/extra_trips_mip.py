"""The least rise in the truck limits that lets a plan exist, by an integer program with every vehicle in it."""

from __future__ import annotations

import time
from typing import Any

import highspy
import numpy as np

from planner.model.arrays import Floats
from planner.model.limits import TINY_PACK
from planner.solver.core.residual_case import ResidualCase
from planner.solver.infeasibility.extra_trips_greedy import travels_freely

_MAX_VARIABLES = 20_000  # beyond this the model finds nothing in the seconds that it gets
_TRUCK_SCALE = 1e4  # a truck's room in its rows, so that the solver's tolerance is within that of the rules


def fewest_extra_trips(leeway: ResidualCase, enough: Floats, deadline: float) -> tuple[Floats | None, bool]:
    """Further trips by truck type and day if any are found, and whether the limits are proved too low.

    `enough` is a fleet known to carry everything. Every fleet within the limits is in the model too.
    """
    allowed = np.minimum(leeway.trucks_left, leeway.docks_left)
    beyond = np.maximum(enough - allowed, 0).max(axis=0) + 1
    vehicles = np.where(np.isfinite(allowed) & (leeway.case.arrays.max_trucks > 0), allowed + beyond, 0)
    size = vehicles.sum() * len(leeway.fits) + leeway.source_least.size
    if size > _MAX_VARIABLES or time.monotonic() >= deadline:
        return None, False
    model: Any = highspy.Highs()
    model.silent()
    model.setOptionValue("threads", 1)  # as in every other model: HiGHS refuses a change of thread count
    model.setOptionValue("presolve", leeway.presolve)
    runs, shipped = _add_vehicles(model, leeway, vehicles.astype(int))
    _add_stocks(model, leeway, shipped)
    _add_limits(model, leeway, runs)
    model.setOptionValue("time_limit", max(deadline - time.monotonic(), 0.01))
    model.run()
    info = model.getInfo()
    if info.primal_solution_status != highspy.kSolutionStatusFeasible:
        return None, False
    values = np.array(model.getSolution().col_value)
    trips = np.zeros(enough.shape)
    for (kind, column), flags in runs.items():
        trips[kind, column] = np.round(values[[flag.index for flag in flags]]).sum()
    return trips, info.mip_dual_bound > 0.5


def _add_vehicles(model: Any, leeway: ResidualCase, vehicles: Any) -> tuple[dict[Any, list[Any]], dict[Any, list[Any]]]:
    """Whether each vehicle runs, by (type, day), and the packs that it carries, by (part, day)."""
    runs: dict[Any, list[Any]] = {}
    shipped: dict[Any, list[Any]] = {}
    for column in range(leeway.case.days):
        freely = travels_freely(leeway, column)
        most = leeway.most[:, column] - (leeway.least[:, column - 1] if column else 0)
        for part in np.flatnonzero(freely).tolist():
            shipped[part, column] = [model.addIntegral()]
        for kind, room in enumerate(leeway.truck_room):
            parts = np.flatnonzero(leeway.fits[:, kind] & ~freely & (most > 0)).tolist()
            for _ in range(vehicles[kind, column] if parts else 0):
                flag, packs = model.addBinary(), [model.addIntegral(ub=most[part]) for part in parts]
                shares = leeway.pack_load[parts] / np.maximum(room, 1e-12) * _TRUCK_SCALE
                for share in (
                    shares.T
                    if shares.max(axis=1).min() > TINY_PACK * _TRUCK_SCALE
                    else [*shares.T, 1 / most[parts] / len(parts)]
                ):
                    columns = np.array([flag.index, *(variable.index for variable in packs)], dtype=np.int32)
                    model.addRow(-np.inf, 0, len(columns), columns, np.append(-_TRUCK_SCALE, share))
                if (kind, column) in runs:
                    model.addConstr(flag <= runs[kind, column][-1])
                runs.setdefault((kind, column), []).append(flag)
                for part, variable in zip(parts, packs, strict=True):
                    shipped.setdefault((part, column), []).append(variable)
    return runs, shipped


def _add_stocks(model: Any, leeway: ResidualCase, shipped: dict[Any, list[Any]]) -> None:
    """Sources may ship fractions: with whole totals for the part, a whole split exists too."""
    for part in range(len(leeway.fits)):
        sources = np.flatnonzero(leeway.case.arrays.part_of == part)
        before: list[Any] = []
        for column in range(leeway.case.days if len(sources) else 0):
            windows = zip(leeway.source_least[sources, column], leeway.source_most[sources, column], strict=True)
            totals = [model.addVariable(least, most) for least, most in windows]
            for earlier, later in zip(before, totals, strict=False):
                model.addConstr(earlier <= later)
            model.addConstr(leeway.least[part, column] <= model.qsum(totals) <= leeway.most[part, column])
            model.addConstr(model.qsum(totals) - model.qsum(before + shipped.get((part, column), [])) == 0)
            before = totals


def _add_limits(model: Any, leeway: ResidualCase, runs: dict[Any, list[Any]]) -> None:
    more_of_type = [model.addIntegral(obj=1) for _ in leeway.case.trucks]
    for (kind, column), flags in runs.items():
        if np.isfinite(leeway.trucks_left[kind, column]):
            model.addConstr(model.qsum(flags) - more_of_type[kind] <= leeway.trucks_left[kind, column])
    for column in np.flatnonzero(np.isfinite(leeway.docks_left)).tolist():
        flags = [flag for kind in range(len(more_of_type)) for flag in runs.get((kind, column), [])]
        model.addConstr(model.qsum(flags) - model.addIntegral(obj=1) <= leeway.docks_left[column])

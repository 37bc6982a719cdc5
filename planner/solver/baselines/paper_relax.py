"""Step 1: whole trucks of each type on each day, with goods divisible."""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import mip
import numpy as np

from planner.model.arrays import Floats, Ints
from planner.model.limits import TINY_PACK
from planner.model.replay import replay
from planner.solver.baselines.paper_shared import cost_unit, new_model
from planner.solver.clock import Clock
from planner.solver.diagnosis.cargo import stops_are_limited
from planner.solver.instance.capacity import in_truck_shares
from planner.solver.instance.residual_case import ResidualCase
from planner.solver.instance.truck_rules import least_prices
from planner.solver.models.highs import Terms, previous
from planner.solver.models.python_mip import SOLVED, MipBuilder
from planner.solver.models.vehicles import TRUCK_ROW
from planner.solver.tolerances import NEVER_ZERO

_LEAST_SECONDS = 0.05


class Relaxed(NamedTuple):
    """With no totals and not `infeasible`, time ran out."""

    totals: Floats | None = None  # running totals of X' in packs, booked trips apart: sources by days
    bound: float | None = None
    infeasible: bool = False


def relax(residual: ResidualCase, soft: Clock, clock: Clock, seed: int) -> Relaxed:
    """Stops at the soft deadline if it has an answer by then, and else at its first answer."""
    case, data = residual.case, residual.case.arrays
    fixed_cost = replay(case, case.booked).linear_cost
    daily_cost = (data.plant_holding_cost[data.part_of] - data.source_holding_cost) * data.pack_size[data.part_of]
    prices = least_prices(case)
    if (residual.arrivals.least > residual.arrivals.most).any():
        return Relaxed(infeasible=True)
    if not residual.most.any():
        return Relaxed(np.zeros(residual.source_most.shape), fixed_cost)
    unit = cost_unit(np.concatenate([prices, data.stop_cost, daily_cost]))
    builder = new_model(case, seed)
    builder.add_constant(fixed_cost / unit)
    totals = _add_stocks(builder, residual, daily_cost / unit)
    for column in range(case.days):
        if clock.expired:
            return Relaxed()
        fleet = _add_day(builder, residual, column, totals, prices / unit)
        _add_pickups(builder, residual, column, totals)
        if fleet and (stops_are_limited(case) or data.stop_cost.all()):
            _add_stops(builder, residual, column, totals, fleet, data.stop_cost.min() / unit)

    model = builder.model
    status = model.optimize(max_seconds=max(soft.left, _LEAST_SECONDS))
    if status == mip.OptimizationStatus.NO_SOLUTION_FOUND and not clock.expired:
        status = model.optimize(max_seconds=max(clock.left, _LEAST_SECONDS), max_solutions=1)
    if status not in SOLVED:
        return Relaxed(infeasible=status == mip.OptimizationStatus.INFEASIBLE)
    values = builder.values()[totals]
    bound = max(model.objective_bound * unit, 0.0)
    return Relaxed(np.clip(values, residual.source_least, residual.source_most), bound)


def _add_stocks(builder: MipBuilder, residual: ResidualCase, cost: Floats) -> Ints:
    """A column for each source's running total. Equations 4 to 10 limit it, and the sum of those of a part."""
    part_of = residual.case.arrays.part_of
    is_only_source = (np.bincount(part_of)[part_of] == 1)[:, None]
    least = np.where(is_only_source, residual.least[part_of], residual.source_least)
    most = np.where(is_only_source, residual.most[part_of], residual.source_most)
    totals = builder.add_columns(cost[:, None], least, most)
    could_fall = most[:, :-1] > least[:, 1:]
    builder.add_rows([(totals[:, 1:][could_fall], 1.0), (totals[:, :-1][could_fall], -1.0)], 0, np.inf)
    barred = ~residual.can_collect
    builder.add_rows([(totals[barred], 1.0), (previous(totals)[barred], -1.0)], -np.inf, 0)
    # Step 3 could hand a split pack to a supplier on a day which is a No pick-up day there. So it splits none.
    builder.set_integer(totals[barred.any(axis=1) & ~is_only_source[:, 0]])
    for part in np.unique(part_of[~is_only_source[:, 0]]):
        builder.add_rows([(totals[part_of == part].T, 1.0)], residual.plant_least[part], residual.plant_most[part])
    return totals


def _add_day(
    builder: MipBuilder, residual: ResidualCase, column: int, totals: Ints, cost: Floats
) -> dict[int, mip.Var]:
    """Returns Y for each type. Adds what each type carries of each part: trucks need not know whose packs they are."""
    model, part_of = builder.model, residual.case.arrays.part_of
    most = residual.most[:, column] - (residual.least[:, column - 1] if column else 0)
    leaving: dict[int, mip.LinExpr] = defaultdict(mip.LinExpr)
    for source in np.flatnonzero(most[part_of] > 0):
        leaving[part_of[source]].add_var(model.vars[totals[source, column]], 1)
        if column:
            leaving[part_of[source]].add_var(model.vars[totals[source, column - 1]], -1)
    allowed = np.minimum(residual.trucks_left[:, column], residual.docks_left[column])
    loads: list[dict[int, mip.LinExpr]] = [{} for _ in allowed]
    for part, packs in leaving.items():
        kinds = np.flatnonzero(residual.fits[part] & (allowed > 0))
        if len(kinds) == 1:
            loads[kinds[0]][part] = packs
            continue
        for kind in kinds:
            loads[kind][part] = mip.xsum([model.add_var()])
        model.add_constr(packs == mip.xsum(loads[kind][part] for kind in kinds))
    fleet = {}
    for kind in np.flatnonzero([bool(load) for load in loads]):
        trucks = fleet[int(kind)] = model.add_var(ub=allowed[kind], obj=cost[kind], var_type=mip.INTEGER)
        shares = residual.pack_load / np.maximum(residual.case.arrays.truck_room[kind], NEVER_ZERO)
        _add_capacity(model, loads[kind], shares, most, trucks)
    if fleet and np.isfinite(residual.docks_left[column]):
        model.add_constr(mip.xsum(fleet.values()) <= float(residual.docks_left[column]))
    return fleet


def _add_pickups(builder: MipBuilder, residual: ResidualCase, column: int, totals: Ints) -> None:
    """Under `max_pickups`, a supplier ships no more than so many of the largest trucks hold."""
    case, data = residual.case, residual.case.arrays
    if case.max_pickups is not None:
        own = data.supplier_of == np.arange(len(case.suppliers))[:, None]
        today, before = (np.where(own, table[:, column], -1) for table in (totals, previous(totals)))
        for share in TRUCK_ROW * in_truck_shares(case)[0][data.part_of].T:
            most = TRUCK_ROW * np.maximum(0, residual.pickups_left[:, column])
            builder.add_rows([(today, share), (before, -share)], -np.inf, most)


def _add_stops(
    builder: MipBuilder, residual: ResidualCase, column: int, totals: Ints, fleet: dict[int, mip.Var], price: float
) -> None:
    """A supplier that ships is called at. Calls beyond one a truck are paid at the lowest `price` of any type."""
    model, data = builder.model, residual.case.arrays
    most = residual.source_most[:, column] - (residual.source_least[:, column - 1] if column else 0)
    sources = np.flatnonzero((most > 0) & residual.source_can_leave[:, column])
    suppliers, whose = np.unique(data.supplier_of[sources], return_inverse=True)
    calls = builder.add_columns(np.zeros(len(suppliers)), 0, 1)
    builder.set_integer(calls)
    leaving: Terms = [(totals[sources, column], 1.0), (previous(totals[sources])[:, column], -1.0)]
    builder.add_rows([*leaving, (calls[whose], -most[sources, None])], -np.inf, 0)
    all_calls = mip.xsum(model.vars[call] for call in calls.tolist())
    model.add_constr(all_calls <= mip.xsum(fleet.values()) + model.add_var(obj=price))
    most_stops = np.minimum(data.max_stops, len(suppliers)).tolist()
    model.add_constr(all_calls <= mip.xsum(most_stops[kind] * trucks for kind, trucks in fleet.items()))


def _add_capacity(
    model: mip.Model, load: dict[int, mip.LinExpr], shares: Floats, most: Floats, trucks: mip.Var
) -> None:
    """Equations 2 and 3. Packs of next to no weight and volume still need a truck."""
    for share in (shares * TRUCK_ROW).T.tolist():
        model.add_constr(mip.xsum(packs * share[part] for part, packs in load.items()) <= TRUCK_ROW * trucks)
    for part, packs in load.items():
        if shares[part].max() < TINY_PACK:
            model.add_constr(packs <= float(most[part]) * trucks)

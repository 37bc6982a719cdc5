"""Finds the least rise in the truck limits that lets a plan exist.

The input is a case in which only weight and volume limit a load, and a fleet that is known to be enough. It is an
integer program: the flow of `source_totals`, with whole packs in each single vehicle.
"""

from __future__ import annotations

import numpy as np

from planner.model.arrays import Floats
from planner.solver.clock import Clock
from planner.solver.diagnosis.source_totals import add_source_totals
from planner.solver.instance.capacity import in_truck_shares
from planner.solver.instance.residual_case import ResidualCase
from planner.solver.models.highs import NO_LIMIT, Model
from planner.solver.models.vehicles import Vehicles

_MAX_VARIABLES = 20_000  # beyond this the model finds nothing in the seconds that it gets
_AT_LEAST_ONE = 0.5  # a bound above this, on a whole number


def fewest_extra_trips(residual: ResidualCase, enough: Floats, clock: Clock) -> tuple[Floats | None, bool]:
    """Returns further trips by truck type and day if any are found, and whether the limits are proved too low.

    `enough` is a fleet known to carry everything. Every fleet within the limits is in the model too.
    """
    allowed = np.minimum(residual.trucks_left, residual.docks_left)
    beyond = np.maximum(enough - allowed, 0).max(axis=0) + 1
    counts = np.where(np.isfinite(allowed) & (residual.case.arrays.max_trucks > 0), allowed + beyond, 0)
    if counts.sum() * len(residual.fits) + residual.source_least.size > _MAX_VARIABLES or clock.expired:
        return None, False
    model = Model(clock)
    size, room = in_truck_shares(residual.case)
    model.allow_for(size)
    in_a_day = residual.most - np.pad(residual.least[:, :-1], ((0, 0), (1, 0)))
    travels_freely = residual.fits @ residual.is_unlimited
    vehicles = Vehicles(model, counts, size, room, np.where(travels_freely, 0, in_a_day))
    (totals,) = add_source_totals(model, residual, np.ones(len(size), dtype=bool)).by_part
    # Sources may ship fractions: with whole totals for the part, a whole split exists too.
    unlimited = model.add_columns(0.0, 0, np.where(travels_freely, np.inf, 0))
    model.set_integer(unlimited)
    for day in range(residual.case.days):
        before = [(totals[:, day - 1], -1.0)] if day else []
        carried = [(vehicles.packs_on(day), -1.0), (unlimited[:, day], -1.0)]
        model.add_rows([(totals[:, day], 1.0), *before, *carried], 0, 0)
    _add_limits(model, residual, vehicles)
    outcome = model.branch(nodes=NO_LIMIT, gap=0, lean=False)
    if outcome.values is None:
        return None, False
    trips = np.zeros(enough.shape)
    for load in vehicles.read(outcome.values):
        trips[load.kind, load.day] += 1
    return trips, outcome.bound > _AT_LEAST_ONE


def _add_limits(model: Model, residual: ResidualCase, vehicles: Vehicles) -> None:
    more_of_type = model.add_columns(np.ones(len(residual.trucks_left)), 0, np.inf)
    more_on_day = model.add_columns(np.ones(residual.case.days), 0, np.inf)
    model.set_integer(np.append(more_of_type, more_on_day))
    for day, docks in enumerate(residual.docks_left):
        used = vehicles.used_on(day)
        model.add_rows([(used, 1.0), (more_of_type, -1.0)], -np.inf, residual.trucks_left[:, day])
        model.add_rows([(used.reshape(1, -1), 1.0), (more_on_day[day : day + 1], -1.0)], -np.inf, docks)

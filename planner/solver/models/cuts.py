"""Inequalities that every plan obeys and the relaxation's fractional trucks do not. They raise the bound."""

from __future__ import annotations

import numpy as np

from planner.model.arrays import Floats
from planner.solver.clock import Clock
from planner.solver.instance.capacity import nominal
from planner.solver.instance.instance import Instance
from planner.solver.instance.windows import shifted
from planner.solver.models.highs import Model, previous
from planner.solver.models.relaxation import Relaxation
from planner.solver.models.run_cuts import LEAST_VIOLATION, best_of, run_cuts, runs_of
from planner.solver.tolerances import NEGLIGIBLE

_ROUNDS = 40
_EFFORT = 1000  # as `Model.effort` counts it
_STALLED = 5e-5  # rise of the bound over three rounds
_TOTALS_AN_EFFORT = 10  # a model with more than this many running totals for each unit of `_EFFORT` gets more
_MEASURED_PARTS = 24  # the bulkiest parts, each of which gives measures
_ROUNDED_TYPES = 3  # the types in most use, each of which serves as a truckload to round by
_SMALLEST_DENSITY_SIDE, _SMALLEST_ROUNDED_PACK = 1e-6, 5e-3  # of a truck
_NEARLY_WHOLE = 0.999  # rounding by a larger fraction would give huge coefficients


def strengthened(instance: Instance, clock: Clock, rounds: int = _ROUNDS) -> tuple[Relaxation, float]:
    """A new relaxation with its cuts, and its bound."""
    relaxation = Relaxation(instance, Model(clock))
    return relaxation, strengthen(relaxation, rounds)


def strengthen(relaxation: Relaxation, rounds: int = _ROUNDS) -> float:
    """Adds cuts until they stop paying. Returns the bound: infinite with no solution, 0 with no time."""
    model, instance = relaxation.model, relaxation.instance
    sizes, rooms = _measures(instance)
    first_cut = model.highs.getNumRow()
    bounds: list[float] = []
    enough = model.effort + max(_EFFORT, instance.least.size / _TOTALS_AN_EFFORT)
    while (bound := model.solve()) is not None:
        bounds.append(bound)
        if bound == np.inf:
            break
        totals, fleet = relaxation.read(model.values())
        model.drop_slack_rows(first_cut)
        stalled = len(bounds) > 3 and bound - bounds[-4] < _STALLED * abs(bound)
        if len(bounds) > rounds or model.effort > enough or stalled:
            break
        if not _add_load_cuts(relaxation, sizes, rooms, totals, fleet) + _add_run_cuts(relaxation, totals, fleet):
            break
    return max(bounds, default=0.0)


def _measures(instance: Instance) -> tuple[Floats, Floats]:
    """Other ways to measure packs and trucks such that any load that fits still fits: by measure, part and type."""
    both = np.vstack([instance.size, nominal(instance.room)])
    bulk = instance.size * instance.most[:, -1:]
    measures = [np.concatenate([np.zeros(instance.items), np.ones(instance.types)])]
    for part in np.argsort(-bulk.max(axis=1), kind="stable")[:_MEASURED_PARTS]:
        size = instance.size[part]
        if size.min() > _SMALLEST_DENSITY_SIDE:
            # A truck holds no more of one density than its tighter side allows, whatever a sister truck has spare.
            measures.append((both / size).min(axis=1))
        for side in np.flatnonzero(size > _SMALLEST_ROUNDED_PACK):
            # Room for 51.6 racks is room for 51 (mixed-integer rounding, which is superadditive).
            whole, rest = np.divmod(both[:, side] / size[side], 1)
            odd_rooms = [odd for odd in rest[instance.items :] if odd < _NEARLY_WHOLE]
            measures += [whole + np.maximum(0, rest - odd) / (1 - odd) for odd in odd_rooms]
    for fits in instance.fits.T:
        # The packs that this type cannot take must fit into the other types alone.
        too_large = ~fits & (instance.most[:, -1] > 0)
        carries = instance.fits[too_large].any(axis=0)
        measures += [both[:, side] * np.concatenate([too_large, carries]) for side in (0, 1) if too_large.any()]
    table = np.array(measures)
    table /= np.maximum(table[:, instance.items :].max(axis=1, keepdims=True), NEGLIGIBLE)
    return table[:, : instance.items], table[:, instance.items :]


def _add_load_cuts(relaxation: Relaxation, sizes: Floats, rooms: Floats, totals: Floats, fleet: Floats) -> int:
    """For each day, the measure by which its trucks are most overloaded."""
    overload = sizes @ (totals - shifted(totals)) - rooms @ fleet
    worst, violated = overload.argmax(axis=0), overload.max(axis=0) > LEAST_VIOLATION
    for measure in np.unique(worst[violated]):
        days = np.flatnonzero(violated & (worst == measure))
        relaxation.model.add_rows(relaxation.overload(sizes[measure], rooms[measure], days), -np.inf, 0)
    return int(violated.sum())


def _add_run_cuts(relaxation: Relaxation, totals: Floats, fleet: Floats) -> int:
    instance = relaxation.instance
    most_used = np.argsort(-fleet.sum(axis=1), kind="stable")[:_ROUNDED_TYPES].tolist()
    kinds = sorted({*most_used, int(instance.room.sum(axis=1).argmax())})
    runs = runs_of(instance.days, len(kinds) * instance.items)
    room = nominal(instance.room)
    found = [
        run_cuts(instance.size[:, side], room[:, side], kind, instance.least, instance.most, runs, totals, fleet)
        for side in (0, 1)
        for kind in kinds
    ]
    _, first, end, late, early, per_truck, needed = best_of(found)

    days, bundle = np.arange(instance.days), relaxation.bundle
    within = (days >= first[:, None]) & (days < end[:, None])
    terms = [
        (relaxation.totals[:, end - 1].T, -late.T * bundle),
        (previous(relaxation.totals)[:, first].T, early.T * bundle),
        *((np.where(within, columns, -1), per_truck[kind, :, None]) for kind, columns in enumerate(relaxation.fleet)),
    ]
    edges = late * instance.most[:, end - 1] - early * shifted(instance.least)[:, first]
    relaxation.model.add_rows(terms, needed - edges.sum(axis=0), np.inf)
    return len(needed)

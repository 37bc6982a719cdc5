"""The `exact` method's second half: the integer model, from the heuristic's plan and bound to a proof."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from planner.model.arrays import Floats
from planner.solver.clock import Clock
from planner.solver.incumbent import Incumbent, ProgressReporter
from planner.solver.instance.instance import Instance
from planner.solver.instance.solution import Solution
from planner.solver.models import visit_vehicles
from planner.solver.models.cuts import strengthen, strengthened
from planner.solver.models.fleet_tree import FleetTree
from planner.solver.models.highs import NO_LIMIT, Model
from planner.solver.models.measures import Measures
from planner.solver.models.relaxation import Relaxation
from planner.solver.models.vehicle_model import LARGEST_MODEL, VehicleModel, enough_vehicles, model_size

_LARGEST_WITH_SPARES = 4 * LARGEST_MODEL
_COUNTING_EFFORT = 2000  # as `Model.effort` counts it, over all types and days


def prove(
    instance: Instance, known: Incumbent, goal: float, reporter: ProgressReporter, clock: Clock, seed: int
) -> Incumbent | None:
    """Works until the gap is within the goal or time is up. None when the model would be too large."""
    if known.solution and model_size(instance, known.solution.fleet + 1) > LARGEST_MODEL:
        return None
    counts = _vehicles_to_beat(known.solution, clock) if known.solution else enough_vehicles(instance)
    if clock.expired:  # and so the counts may be too few
        return known
    if model_size(instance, counts) > _LARGEST_WITH_SPARES:
        return None
    from planner.solver.models.python_mip import MipBuilder  # python-mip is slow to import

    model = Model(clock)
    builder = MipBuilder(model)
    relaxation = Relaxation(instance, model, builder)
    vehicles = VehicleModel(relaxation, counts, builder)
    builder.solver.flush()
    strengthen(relaxation)
    model.set(random_seed=seed % 2**31, objective_target=known.bound / (1 - goal))

    def on_solution(values: Floats) -> None:
        nonlocal known
        known = known.merge(Incumbent(vehicles.read(values)))
        reporter.show(known.solution)

    outcome = model.branch(
        nodes=NO_LIMIT,
        gap=goal,
        lean=False,
        start=vehicles.write(known.solution) if known.solution else None,
        on_solution=on_solution,
        on_bound=lambda bound: reporter.show(bound=bound),
    )
    if outcome.values is not None:
        on_solution(outcome.values)
    # The known plan is in the model, and the plans left out cost no less, so its bound holds for all.
    return known.merge(Incumbent(bound=outcome.bound))


def _vehicles_to_beat(solution: Solution, clock: Clock) -> Floats:
    """By type and day, as many trucks as any cheaper plan can have: one more lifts the relaxation above this cost."""
    instance = solution.instance
    relaxation, _ = strengthened(instance, clock)
    counts, enough = solution.fleet.copy(), enough_vehicles(instance)
    for where in np.ndindex(counts.shape):
        while counts[where] < enough[where] and not clock.expired:
            lower = np.zeros(counts.shape)
            lower[where] = counts[where] + 1
            tree = FleetTree(lower, instance.type_limit, mix_first=True)
            if not tree.search(relaxation, _COUNTING_EFFORT / counts.size, solution.cost) and tree.finished:
                break
            counts[where] += 1
    return counts


def prove_by_supplier(
    measures: Measures, known: Incumbent, goal: float, clock: Clock, nodes: int = NO_LIMIT, largest: int | None = None
) -> Iterator[tuple[Incumbent, Floats | None]]:
    """Solves the integer model, whose bound holds although it leaves the floor plans open. Yields nothing if too large.

    With each finding come the running totals of a solution that the placer could not load, or else None.
    """
    instance = measures.instance
    vehicles = known.solution.fleet + 1 if known.solution else _enough_with_stops(measures)
    if instance.delay.any() or np.minimum(vehicles, instance.type_limit).sum() * instance.items > (
        largest or LARGEST_MODEL
    ):
        return
    model = visit_vehicles.VehicleModel(measures, instance, vehicles, clock, overflow=True)
    while True:
        outcome = model.model.branch(nodes=nodes, gap=goal / 2, lean=False)
        if outcome.values is None:
            yield Incumbent(bound=outcome.bound), None
            return
        if (loads := model.loads(outcome)) is None:
            yield Incumbent(bound=outcome.bound), model.rows.totals_in(outcome.values)
        else:
            yield Incumbent(Solution(instance, loads), outcome.bound), None
        if not model.rows.add_violated_scales(outcome.values, everywhere=True):
            return


def _enough_with_stops(measures: Measures) -> Floats:
    instance = measures.instance
    today, floor_shares = instance.most_in_a_day, measures.floor_shares()
    loads = (today.T @ instance.size / instance.room[:, None]).max(axis=2)
    if floor_shares is not None:
        loads = np.maximum(loads, floor_shares @ today)
    return np.asarray(np.minimum(today.sum(axis=0), np.ceil(1.5 * loads) + len(instance.case.suppliers)))

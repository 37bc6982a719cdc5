"""The `exact` method's second half: the integer model, from the heuristic's plan and bound to a proof."""

from __future__ import annotations

import numpy as np

from planner.model.arrays import Floats
from planner.solver.core.clock import Clock
from planner.solver.core.instance import Instance
from planner.solver.core.progress import ProgressReporter
from planner.solver.core.schedule import Schedule
from planner.solver.matheuristic.incumbent import Incumbent
from planner.solver.mip.branch_and_bound import FleetTree
from planner.solver.mip.cuts import strengthen, strengthened
from planner.solver.mip.highs import NO_LIMIT, Model
from planner.solver.mip.relaxation import Relaxation
from planner.solver.mip.vehicle_model import LARGEST_MODEL, VehicleModel, enough_vehicles, model_size

_LARGEST_WITH_SPARES = 4 * LARGEST_MODEL
_COUNTING_EFFORT = 2000  # as `Model.effort` counts it, over all types and days


def prove(
    instance: Instance, known: Incumbent, goal: float, reporter: ProgressReporter, clock: Clock, seed: int
) -> Incumbent | None:
    """Works until the gap is within the goal or time is up. None when the model would be too large."""
    if known.schedule and model_size(instance, known.schedule.fleet + 1) > LARGEST_MODEL:
        return None
    counts = _vehicles_to_beat(known.schedule, clock) if known.schedule else enough_vehicles(instance)
    if clock.expired:  # and so the counts may be too few
        return known
    if model_size(instance, counts) > _LARGEST_WITH_SPARES:
        return None
    from planner.solver.mip.python_mip import MipBuilder  # python-mip is slow to import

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
        reporter.show(known.schedule)

    outcome = model.branch(
        nodes=NO_LIMIT,
        gap=goal,
        lean=False,
        start=vehicles.write(known.schedule) if known.schedule else None,
        on_solution=on_solution,
        on_bound=lambda bound: reporter.show(bound=bound),
    )
    if outcome.values is not None:
        on_solution(outcome.values)
    # The known plan is in the model, and the plans left out cost no less, so its bound holds for all.
    return known.merge(Incumbent(bound=outcome.bound))


def _vehicles_to_beat(schedule: Schedule, clock: Clock) -> Floats:
    """By type and day, as many trucks as any cheaper plan can have: one more lifts the relaxation above this cost."""
    instance = schedule.instance
    relaxation, _ = strengthened(instance, clock)
    counts, enough = schedule.fleet.copy(), enough_vehicles(instance)
    for where in np.ndindex(counts.shape):
        while counts[where] < enough[where] and not clock.expired:
            lower = np.zeros(counts.shape)
            lower[where] = counts[where] + 1
            tree = FleetTree(lower, instance.type_limit, mix_first=True)
            if not tree.search(relaxation, _COUNTING_EFFORT / counts.size, schedule.cost) and tree.finished:
                break
            counts[where] += 1
    return counts

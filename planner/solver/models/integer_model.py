"""Solves the formulation with each truck on its own, by HiGHS's branch and bound.

Each type and day gets one truck more than the known solution has, and a pool for any further ones, so the bound holds
for every plan. If the answer needs the pool, the model is built again with more trucks. If it violates a floor scale or
a route cut, those are added and it is solved again.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats
from planner.solver.clock import Clock
from planner.solver.instance.instance import Instance
from planner.solver.instance.solution import Solution
from planner.solver.models.cuts import add_trip_cuts, strengthen
from planner.solver.models.formulation import Formulation
from planner.solver.models.highs import NO_LIMIT, Builder, Model
from planner.solver.models.measures import Measures
from planner.solver.models.vehicles import enough_to_carry

LARGEST_MODEL = 20_000  # load variables, beyond which HiGHS does not get past its first node in minutes
_SPARE_ROOM = 1.5  # trucks for each truckload, where floors and stops leave some of it empty


class Finding(NamedTuple):
    """A bound on all plans, and an answer of the model."""

    bound: float = -np.inf
    solution: Solution | None = None
    unplaced: Floats | None = None  # the running totals of an answer that the placer could not load


def solve_integer_model(
    instance: Instance,
    known: Solution | None,
    clock: Clock,
    *,
    gap: float,
    nodes: int = NO_LIMIT,
    largest: int = LARGEST_MODEL,
    measures: Measures | None = None,
    builder_for: Callable[[Model], Builder] | None = None,
    on_finding: Callable[[Finding], None] | None = None,
) -> Iterator[Finding]:
    """Yields what each solve ends with, and nothing if the model is too large. `on_finding` hears of it earlier."""
    measures = None if instance.unmerged else (measures or Measures(instance)).apart()
    enough = _enough_trucks(instance, measures)
    single = np.minimum(known.fleet + 1, np.maximum(enough, known.fleet)) if known else enough
    while single.sum(axis=0) @ (instance.most_in_a_day > 0).sum(axis=0) <= largest:
        model, overflow = Model(clock), measures is not None or bool((single < enough).any())
        builder = builder_for(model) if builder_for else None
        formulation = Formulation(instance, model, single, overflow=overflow, measures=measures, builder=builder)
        strengthen(formulation)
        start = formulation.write(known) if known and instance.unmerged else None
        while True:
            finding, values = _solve(formulation, gap, nodes, start, on_finding)
            yield finding
            if values is None or clock.expired:
                return
            if ((fleet := values[formulation.fleet].round()) > single + 1).any():
                single = np.maximum(single, fleet)
                break
            if not add_trip_cuts(formulation, values, everywhere=True):
                return


def _solve(
    formulation: Formulation, gap: float, nodes: int, start: Floats | None, hear: Callable[[Finding], None] | None
) -> tuple[Finding, Floats | None]:
    bound, _, values = formulation.model.branch(
        nodes=nodes,
        gap=gap,
        lean=False,
        start=start,
        on_solution=hear and (lambda values: hear(Finding(solution=formulation.solution(values)))),
        on_bound=hear and (lambda bound: hear(Finding(bound))),
    )
    if values is None:
        return Finding(bound), None
    solution = formulation.solution(values)
    return Finding(bound, solution, None if solution else formulation.read(values)[0]), values


def _enough_trucks(instance: Instance, measures: Measures | None) -> Floats:
    """Returns trucks by type and day: enough for an optimal plan where the items are parts, and else a guess."""
    today = instance.most_in_a_day
    if measures is None:
        return np.minimum(instance.type_limit, enough_to_carry(instance.size, instance.room, today))
    loads = np.maximum((today.T @ instance.size / instance.room[:, None]).max(axis=2), measures.floor_shares() @ today)
    guess = np.minimum(today.sum(axis=0), np.ceil(_SPARE_ROOM * loads) + len(instance.case.suppliers))
    return np.minimum(instance.type_limit, guess)

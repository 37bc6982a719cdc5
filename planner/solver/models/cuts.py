"""The cutting plane loop, which raises the bound of a formulation.

Each round solves the LP, drops the cuts that have gone slack, and asks every separator for cuts that the solution
violates. It ends when there are none, the bound stalls, or the effort is spent. Every cut holds for all plans, whatever
limits the LP had when it was found.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from planner.model.arrays import Floats
from planner.solver.clock import Clock
from planner.solver.instance.instance import Instance
from planner.solver.models.carriers import counting_consignments, fleet_carrier, supplier_carriers
from planner.solver.models.cut_params import PARAMS
from planner.solver.models.formulation import Formulation
from planner.solver.models.highs import Model, read
from planner.solver.models.load_cuts import add_load_cuts, load_measures
from planner.solver.models.mixing_cuts import add_mixing_cuts
from planner.solver.models.run_cuts import add_run_cuts
from planner.solver.models.setup_cuts import add_setup_cuts
from planner.solver.models.vehicles import Usage


def strengthened(instance: Instance, clock: Clock, rounds: int = PARAMS.rounds) -> tuple[Formulation, float]:
    """Returns a new relaxation with its cuts, and its bound."""
    relaxation = Formulation(instance, Model(clock))
    return relaxation, strengthen(relaxation, rounds)


def strengthen(formulation: Formulation, rounds: int = PARAMS.rounds, effort: float | None = None) -> float:
    """Adds cuts until they stop paying. Returns the bound: infinite with no solution, and -infinite with no time."""
    model, instance, add_cuts = formulation.model, formulation.instance, separator(formulation)
    first_cut, bounds = model.rows, []
    enough = model.effort + (effort or max(PARAMS.least_effort, PARAMS.effort_a_total * instance.least.size))
    while (bound := model.solve()) is not None:
        bounds.append(bound)
        if bound == np.inf:
            break
        values = model.values()
        model.drop_slack_rows(first_cut)
        stalled = len(bounds) > 3 and bound - bounds[-4] < PARAMS.stalled * abs(bound)
        if len(bounds) > rounds or stalled or model.effort > enough:
            break
        if len(bounds) in PARAMS.fitting_rounds and not instance.unmerged:
            formulation.stacks.fit_scales(values, PARAMS.fitted_slots, model.clock)
        if not add_cuts(values):
            break
    return max(bounds, default=-np.inf)


def add_trip_cuts(formulation: Formulation, values: Floats, everywhere: bool = False) -> bool:
    """Adds the scales and route cuts that these values violate, and returns whether there were any.

    The integer model needs them to judge a single trip rightly. With `everywhere` it gets them for all its slots.
    """
    if formulation.instance.unmerged:
        return False
    model, vehicles, rows = formulation.model, formulation.vehicles, formulation.model.rows
    usages = [Usage(vehicles.packs, vehicles.shares[:, :, side], formulation.instance.supplier_of) for side in (0, 1)]
    formulation.stacks.add_cuts(model, values, everywhere)
    formulation.routes.add_cuts(model, values, [*usages, formulation.stacks.usage(values)], everywhere)
    return model.rows > rows


def separator(formulation: Formulation) -> Callable[[Floats], bool]:
    """Returns the function that adds a round of every family's cuts, and says whether it found any."""
    families: list[partial[Any]]
    if formulation.instance.unmerged:
        load_cuts = partial(add_load_cuts, formulation, *load_measures(formulation.instance))
        families = [load_cuts, partial(_round_fleet, formulation)]
    else:
        families = [partial(add, formulation) for add in (add_trip_cuts, add_mixing_cuts, _add_links, _round_carriers)]

    def add_cuts(values: Floats) -> bool:
        rows = formulation.model.rows
        formulation.cut_rounds += 1
        for family in families:
            is_early = formulation.cut_rounds <= PARAMS.quick_rounds and formulation.model.rows > rows
            if not (formulation.model.clock.expired or (is_early and family.func is _round_carriers)):
                family(values)
        return formulation.model.rows > rows

    return add_cuts


def _round_fleet(formulation: Formulation, values: Floats) -> None:
    add_run_cuts(formulation, fleet_carrier(formulation, values), values, PARAMS.run_cuts_of_fleet)


def _round_carriers(formulation: Formulation, values: Floats) -> None:
    for carrier in supplier_carriers(formulation, values):
        if formulation.model.clock.expired:
            return
        add_run_cuts(formulation, carrier, values, PARAMS.run_cuts_a_carrier)
        if (part_load := formulation.instance.rules.part_load).any():
            add_run_cuts(formulation, counting_consignments(carrier, part_load), values, PARAMS.run_cuts_a_carrier)
        add_setup_cuts(formulation, carrier, values)
        formulation.model.effort += PARAMS.effort_a_carrier


def _add_links(formulation: Formulation, values: Floats) -> None:
    """Adds the violated variable upper bounds: a visit takes no more of an item than its day and its truck allow."""
    vehicles, visits = formulation.vehicles, formulation.visits
    calls = visits[:, formulation.instance.supplier_of] if visits.size else vehicles.used[:, None]
    calls = np.broadcast_to(calls, vehicles.packs.shape)
    broken = read(values, vehicles.packs) > vehicles.most * (read(values, calls) + PARAMS.least_link_violation)
    terms = [(vehicles.packs[broken], np.ones(1)), (calls[broken], -vehicles.most[broken, None])]
    formulation.model.add_rows(terms, -np.inf, 0)

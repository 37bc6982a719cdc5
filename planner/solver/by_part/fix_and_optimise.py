"""Fix-and-optimise (Helber and Sahling): plans some trucks of a few days again, and keeps the rest of a solution.

The freed trucks and their packs become an instance of their own. The integer model solves it where they are few, which
fits packs more exactly than a dive does. Column generation solves it where packs are large. The new loads are kept if
they are cheaper.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from planner.model.arrays import Floats
from planner.solver.by_part.column_generation import ColumnGeneration
from planner.solver.clock import Clock
from planner.solver.instance.instance import Instance
from planner.solver.instance.solution import Solution, better_of
from planner.solver.instance.truck_rules import Load
from planner.solver.instance.windows import Spans
from planner.solver.models.formulation import Formulation
from planner.solver.models.highs import Model


@dataclass(frozen=True)
class RepackParams:
    """Which trucks and parts are freed, and how long they are searched."""

    fill_noise: float = 0.004  # so that trucks that are about as full take turns at being freed
    most_parts: int = 40  # that may move between days
    prefer_loaded: float = 0.7  # against a random number from 0 to 1, in the choice of parts
    prefer_movable: float = 2
    nodes: int = 60
    least_gain: float = 1e-5  # of the cost


REPACK = RepackParams()


def reload_some(solution: Solution, days: range, trucks_a_day: int, rng: np.random.Generator, clock: Clock) -> Solution:
    """Returns the solution with the emptiest trucks of these days loaded again, if that is cheaper."""
    instance = solution.instance
    freed: list[Load] = []
    for day in days:
        loads = [load for load in solution.loads if load.day == day]
        fill = [(load.packs @ instance.size[load.items] / instance.room[load.kind]).max() for load in loads]
        freed += [
            loads[index] for index in np.argsort(fill + rng.normal(0, REPACK.fill_noise, len(fill)))[:trucks_a_day]
        ]
    if not freed:
        return solution
    kept, start = _split(solution, freed, days, rng)
    local = start.instance

    # With one spare truck a day, a load can move to another type or day.
    spare = np.arange(instance.types)[:, None] == rng.integers(instance.types, size=len(days))
    model = Model(clock)
    formulation = Formulation(local, model, start.fleet + spare)
    model.set(mip_abs_gap=REPACK.least_gain * abs(solution.cost))
    values = model.branch(nodes=REPACK.nodes, gap=0, proves=False, start=formulation.write(start)).values
    reloaded = None if values is None else formulation.solution(values)
    return _joined(solution, kept, reloaded, days) if reloaded else solution


def repack_days(solution: Solution, days: range, rng: np.random.Generator, clock: Clock, noise: float) -> Solution:
    """Returns the solution with all trucks of these days loaded again by patterns, if that is cheaper."""
    kept, start = _split(solution, [load for load in solution.loads if load.day in days], days, rng)
    if not start.loads:
        return solution
    patterns = ColumnGeneration(start.instance, clock)
    fleet = patterns.best_fleet(start)
    if fleet is None or start.cost - patterns.bound < REPACK.least_gain * abs(solution.cost):
        return solution
    repacked = patterns.dive(fleet, rng, noise)
    return _joined(solution, kept, repacked, days) if repacked else solution


def _split(solution: Solution, freed: list[Load], days: range, rng: np.random.Generator) -> tuple[Solution, Solution]:
    """Returns the loads that are kept, and the freed ones as a solution of the instance that is left."""
    kept = solution.without(freed)
    local = _left_to_decide(solution, kept, days, rng)
    return kept, Solution(local, tuple(load._replace(day=load.day - days.start) for load in freed))


def _joined(solution: Solution, kept: Solution, local: Solution, days: range) -> Solution:
    loads = tuple(load._replace(day=load.day + days.start) for load in local.loads)
    return better_of(solution, kept.plus(loads))


def _left_to_decide(solution: Solution, kept: Solution, days: range, rng: np.random.Generator) -> Instance:
    """Returns these days as an instance of their own, once the kept loads and all other days are given."""
    instance, totals, spans = solution.instance, solution.totals, solution.instance.spans
    window, free = slice(days.start, days.stop), np.zeros(totals.shape, dtype=bool)
    free[:, days.start : days.stop - (days.stop < instance.days)] = True
    free &= instance.least < instance.most
    loaded = (solution.shipped - kept.shipped).any(axis=1)
    rank = rng.random(instance.items) - REPACK.prefer_loaded * loaded - REPACK.prefer_movable * free.any(axis=1)
    free[np.argsort(rank)[REPACK.most_parts :]] = False
    least: Floats = np.where(free, instance.least, totals) - kept.totals
    most: Floats = np.where(free, instance.most, totals) - kept.totals
    spans = spans._replace(
        packs=spans.packs - kept.totals[spans.part, spans.until] + kept.totals[spans.part, spans.after]
    )
    least = np.maximum(least, 0)
    spans.tighten(least, most)
    spans = spans.binding(least, most)
    return replace(
        instance,
        least=least[:, window],
        most=most[:, window],
        spans=Spans(spans.part, spans.after - days.start, spans.until - days.start, spans.packs),
        holding=instance.holding[:, window],
        type_limit=(instance.type_limit - kept.fleet)[:, window],
        dock_limit=(instance.dock_limit - kept.fleet.sum(axis=0))[window],
        case_days=instance.case_days[window],
        can_leave=instance.can_leave[:, window],
        plant_holding=instance.plant_holding[:, window],
        fixed_cost=0.0,
    )

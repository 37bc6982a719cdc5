"""Fix-and-optimise: keeps most of a solution, and plans the rest again as an instance of its own."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from planner.model.arrays import Floats
from planner.solver.by_part.pattern_search import PatternSearch
from planner.solver.clock import Clock
from planner.solver.instance.instance import Instance
from planner.solver.instance.solution import Solution, better_of
from planner.solver.instance.truck_rules import Load
from planner.solver.instance.windows import Spans
from planner.solver.models.formulation import Formulation
from planner.solver.models.highs import Model

_MOST_PARTS = 40
_NODES = 60
_WORTH_WINNING = 1e-5  # of the cost
_FILL_NOISE = 0.004  # so that trucks that are about as full take turns at being freed
_PREFER_ABOARD, _PREFER_MOVABLE = 0.7, 2  # against a random number from 0 to 1, in the choice of parts


def reload_some(solution: Solution, days: range, trucks_a_day: int, rng: np.random.Generator, clock: Clock) -> Solution:
    """Frees the emptiest trucks of these days, and some others, keeping the rest. Never dearer."""
    instance = solution.instance
    freed: list[Load] = []
    for day in days:
        loads = [load for load in solution.loads if load.day == day]
        fill = [(load.packs @ instance.size[load.items] / instance.room[load.kind]).max() for load in loads]
        freed += [loads[index] for index in np.argsort(fill + rng.normal(0, _FILL_NOISE, len(fill)))[:trucks_a_day]]
    if not freed:
        return solution
    kept, start = _split(solution, freed, days, rng)
    local = start.instance

    # With one spare truck a day, a load can move to another type or day.
    spare = np.arange(instance.types)[:, None] == rng.integers(instance.types, size=len(days))
    model = Model(clock)
    formulation = Formulation(local, model, start.fleet + spare)
    model.set(mip_abs_gap=_WORTH_WINNING * abs(solution.cost))
    values = model.branch(nodes=_NODES, gap=0, proves=False, start=formulation.write(start)).values
    reloaded = None if values is None else formulation.solution(values)
    return _joined(solution, kept, reloaded, days) if reloaded else solution


def repack_days(solution: Solution, days: range, rng: np.random.Generator, clock: Clock, noise: float) -> Solution:
    """Frees every truck of these days, and loads them by patterns. Never dearer."""
    kept, start = _split(solution, [load for load in solution.loads if load.day in days], days, rng)
    if not start.loads:
        return solution
    patterns = PatternSearch(start.instance, clock)
    fleet = patterns.best_fleet(start)
    if fleet is None or start.cost - patterns.bound < _WORTH_WINNING * abs(solution.cost):
        return solution
    repacked = patterns.dive(fleet, rng, noise)
    return _joined(solution, kept, repacked, days) if repacked else solution


def _split(solution: Solution, freed: list[Load], days: range, rng: np.random.Generator) -> tuple[Solution, Solution]:
    """The loads that are kept, and the freed ones as a solution of the instance that is left."""
    kept = solution.without(freed)
    local = _left_to_decide(solution, kept, days, rng)
    return kept, Solution(local, tuple(load._replace(day=load.day - days.start) for load in freed))


def _joined(solution: Solution, kept: Solution, local: Solution, days: range) -> Solution:
    loads = tuple(load._replace(day=load.day + days.start) for load in local.loads)
    return better_of(solution, kept.plus(loads))


def _left_to_decide(solution: Solution, kept: Solution, days: range, rng: np.random.Generator) -> Instance:
    """These days as an instance of their own, once the kept loads and all other days are given."""
    instance, totals, spans = solution.instance, solution.totals, solution.instance.spans
    window, free = slice(days.start, days.stop), np.zeros(totals.shape, dtype=bool)
    free[:, days.start : days.stop - (days.stop < instance.days)] = True
    free &= instance.least < instance.most
    aboard = (solution.shipped - kept.shipped).any(axis=1)
    rank = rng.random(instance.items) - _PREFER_ABOARD * aboard - _PREFER_MOVABLE * free.any(axis=1)
    free[np.argsort(rank)[_MOST_PARTS:]] = False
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

"""Fix-and-optimise for large packs (Helber and Sahling): plans a few days of a solution again, and keeps the others.

The freed days become an instance of their own, whose windows end at the solution's running totals. Column generation
solves it, and the new loads are kept if they are cheaper.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from planner.model.arrays import Floats
from planner.solver.by_part.column_generation import ColumnGeneration
from planner.solver.clock import Clock
from planner.solver.instance.instance import Instance
from planner.solver.instance.solution import Solution, better_of
from planner.solver.instance.windows import Spans


@dataclass(frozen=True)
class RepackParams:
    """Which parts may move between the freed days, and when a repack is worth trying."""

    most_parts: int = 40
    prefer_loaded: float = 0.7  # against a random number from 0 to 1, in the choice of parts
    prefer_movable: float = 2
    least_gain: float = 1e-5  # of the cost


REPACK = RepackParams()


def repack_days(solution: Solution, days: range, rng: np.random.Generator, clock: Clock, noise: float) -> Solution:
    """Returns the solution with these days loaded again by patterns, or as it was if that is no cheaper."""
    freed = [load for load in solution.loads if load.day in days]
    kept = solution.without(freed)
    local = _left_to_decide(solution, kept, days, rng)
    start = Solution(local, tuple(load._replace(day=load.day - days.start) for load in freed))
    if not freed:
        return solution
    patterns = ColumnGeneration(local, clock)
    fleet = patterns.best_fleet(start)
    if fleet is None or start.cost - patterns.bound < REPACK.least_gain * abs(solution.cost):
        return solution
    if (repacked := patterns.dive(fleet, rng, noise)) is None:
        return solution
    return better_of(solution, kept.plus(load._replace(day=load.day + days.start) for load in repacked.loads))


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

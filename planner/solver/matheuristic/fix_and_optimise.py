"""Fix-and-optimise: keeps most of a schedule, and plans the rest again as an instance of its own."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from planner.model.arrays import Floats
from planner.solver.core.clock import Clock
from planner.solver.core.instance import Instance, Spans, binding, tighten
from planner.solver.core.schedule import Schedule, Truckload, better_of
from planner.solver.mip.highs import Model
from planner.solver.mip.relaxation import Relaxation
from planner.solver.mip.vehicle_model import VehicleModel
from planner.solver.patterns.search import PatternSearch

_MOST_PARTS = 40
_NODES = 60
_WORTH_WINNING = 1e-5  # of the cost
_FILL_NOISE = 0.004  # so that trucks that are about as full take turns at being freed
_PREFER_ABOARD, _PREFER_MOVABLE = 0.7, 2  # against a random number from 0 to 1, in the choice of parts


def reload_some(schedule: Schedule, days: range, trucks_a_day: int, rng: np.random.Generator, clock: Clock) -> Schedule:
    """Frees the emptiest trucks of these days, and some others, keeping the rest. Never dearer."""
    instance = schedule.instance
    freed: list[Truckload] = []
    for day in days:
        loads = [load for load in schedule.loads if load.day == day]
        fill = [(load.packs @ instance.size[load.parts] / instance.room[load.kind]).max() for load in loads]
        freed += [loads[index] for index in np.argsort(fill + rng.normal(0, _FILL_NOISE, len(fill)))[:trucks_a_day]]
    if not freed:
        return schedule
    kept, start = _split(schedule, freed, days, rng)
    local = start.instance

    # With one spare truck a day, a load can move to another type or day.
    spare = np.arange(instance.types)[:, None] == rng.integers(instance.types, size=len(days))
    model = Model(clock)
    vehicles = VehicleModel(Relaxation(local, model), np.minimum(start.fleet + spare, local.type_limit), model)
    model.set(mip_abs_gap=_WORTH_WINNING * abs(schedule.cost))
    values = model.branch(nodes=_NODES, gap=0, proves=False, start=vehicles.write(start)).values
    return schedule if values is None else _joined(schedule, kept, vehicles.read(values), days)


def repack_days(schedule: Schedule, days: range, rng: np.random.Generator, clock: Clock, noise: float) -> Schedule:
    """Frees every truck of these days, and loads them by patterns. Never dearer."""
    kept, start = _split(schedule, [load for load in schedule.loads if load.day in days], days, rng)
    if not start.loads:
        return schedule
    patterns = PatternSearch(start.instance, clock)
    fleet = patterns.best_fleet(start)
    if fleet is None or start.cost - patterns.bound < _WORTH_WINNING * abs(schedule.cost):
        return schedule
    repacked = patterns.dive(fleet, rng, noise)
    return _joined(schedule, kept, repacked, days) if repacked else schedule


def _split(
    schedule: Schedule, freed: list[Truckload], days: range, rng: np.random.Generator
) -> tuple[Schedule, Schedule]:
    """The loads that are kept, and the freed ones as a schedule of the instance that is left."""
    freed_ids = set(map(id, freed))
    kept = Schedule(schedule.instance, tuple(load for load in schedule.loads if id(load) not in freed_ids))
    local = _left_to_decide(schedule, kept, days, rng)
    return kept, Schedule(local, tuple(load._replace(day=load.day - days.start) for load in freed))


def _joined(schedule: Schedule, kept: Schedule, local: Schedule, days: range) -> Schedule:
    loads = tuple(load._replace(day=load.day + days.start) for load in local.loads)
    return better_of(schedule, Schedule(schedule.instance, kept.loads + loads))


def _left_to_decide(schedule: Schedule, kept: Schedule, days: range, rng: np.random.Generator) -> Instance:
    """These days as an instance of their own, once the kept loads and all other days are given."""
    instance, totals, spans = schedule.instance, schedule.totals, schedule.instance.spans
    window, free = slice(days.start, days.stop), np.zeros(totals.shape, dtype=bool)
    free[:, days.start : days.stop - (days.stop < instance.days)] = True
    free &= instance.least < instance.most
    aboard = (schedule.shipped - kept.shipped).any(axis=1)
    rank = rng.random(instance.parts) - _PREFER_ABOARD * aboard - _PREFER_MOVABLE * free.any(axis=1)
    free[np.argsort(rank)[_MOST_PARTS:]] = False
    least: Floats = np.where(free, instance.least, totals) - kept.totals
    most: Floats = np.where(free, instance.most, totals) - kept.totals
    spans = spans._replace(
        packs=spans.packs - kept.totals[spans.part, spans.until] + kept.totals[spans.part, spans.after]
    )
    least = np.maximum(least, 0)
    tighten(least, most, spans)
    spans = binding(spans, least, most)
    return replace(
        instance,
        least=least[:, window],
        most=most[:, window],
        spans=Spans(spans.part, spans.after - days.start, spans.until - days.start, spans.packs),
        holding=instance.holding[:, window],
        type_limit=(instance.type_limit - kept.fleet)[:, window],
        dock_limit=(instance.dock_limit - kept.fleet.sum(axis=0))[window],
        days_left=instance.days_left[window],
        fixed_cost=0.0,
    )

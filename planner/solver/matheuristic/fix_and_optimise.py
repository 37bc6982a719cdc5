"""Better schedules from good ones: reloading a few trucks by the integer model, and splicing two schedules."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from planner.model.arrays import Floats
from planner.solver.core.clock import Clock
from planner.solver.core.instance import Instance, Spans, binding, tighten
from planner.solver.core.schedule import Schedule, Truckload
from planner.solver.mip.highs import Model
from planner.solver.mip.relaxation import Relaxation
from planner.solver.mip.vehicle_model import VehicleModel

_MOST_PARTS = 40
_NODES = 60


def reload_some(schedule: Schedule, days: range, trucks_a_day: int, rng: np.random.Generator, clock: Clock) -> Schedule:
    """Frees the emptiest trucks of these days, and some others, keeping the rest. Never dearer."""
    instance = schedule.instance
    freed: list[Truckload] = []
    for day in days:
        loads = [load for load in schedule.loads if load.day == day]
        fill = [(load.packs @ instance.size[load.parts] / instance.room[load.kind]).max() for load in loads]
        freed += [loads[index] for index in np.argsort(fill + rng.normal(0, 0.004, len(fill)))[:trucks_a_day]]
    if not freed:
        return schedule
    freed_ids = set(map(id, freed))
    kept = Schedule(instance, tuple(load for load in schedule.loads if id(load) not in freed_ids))
    local = _left_to_decide(schedule, kept, days, rng)
    start = Schedule(local, tuple(load._replace(day=load.day - days.start) for load in freed))

    # With one spare truck a day, a load can move to another type or day.
    spare = np.arange(instance.types)[:, None] == rng.integers(instance.types, size=len(days))
    model = Model(clock)
    vehicles = VehicleModel(Relaxation(local, model), np.minimum(start.fleet + spare, local.type_limit), model)
    model.set(mip_abs_gap=1e-5 * abs(schedule.cost))
    values = model.branch(nodes=_NODES, gap=0, proves=False, start=vehicles.write(start)).values
    if values is None:
        return schedule
    reloaded = tuple(load._replace(day=load.day + days.start) for load in vehicles.read(values).loads)
    return better_of(schedule, Schedule(instance, kept.loads + reloaded))


def _left_to_decide(schedule: Schedule, kept: Schedule, days: range, rng: np.random.Generator) -> Instance:
    """These days as an instance of their own, once the kept loads and all other days are given."""
    instance, totals, spans = schedule.instance, schedule.totals, schedule.instance.spans
    window, free = slice(days.start, days.stop), np.zeros(totals.shape, dtype=bool)
    free[:, days.start : days.stop - (days.stop < instance.days)] = True
    free &= instance.least < instance.most
    aboard = (schedule.shipped - kept.shipped).any(axis=1)
    free[np.argsort(rng.random(instance.parts) - 0.7 * aboard - 2 * free.any(axis=1))[_MOST_PARTS:]] = False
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


def splice(one: Schedule, other: Schedule) -> Schedule:
    """Between the days by which both have shipped the same, takes the cheaper one. Never dearer than either."""
    instance = one.instance
    stretch = np.append(0, np.cumsum((one.totals == other.totals).all(axis=0)[:-1]))
    extra = (instance.holding * (other.shipped - one.shipped)).sum(axis=0) + instance.price @ (other.fleet - one.fleet)
    from_other = (np.bincount(stretch, extra) < 0)[stretch]
    loads = [load for load in one.loads if not from_other[load.day]]
    loads += [load for load in other.loads if from_other[load.day]]
    return better_of(better_of(one, other), Schedule(instance, tuple(loads)))


def better_of(valid: Schedule, candidate: Schedule) -> Schedule:
    return candidate if candidate.cost < valid.cost - 1e-7 and candidate.is_valid else valid

"""Loads one day's fleet, adds trucks if it is too small, and moves each load to the cheapest type that takes it."""

from __future__ import annotations

import numpy as np

from planner.model.arrays import Floats
from planner.solver.by_part.day_problem import DayProblem
from planner.solver.by_part.loader import Loader
from planner.solver.instance.capacity import fits
from planner.solver.instance.instance import Instance
from planner.solver.instance.truck_rules import Load

_STEPS_TRIED = 4  # fleets with one truck changed or added, before the largest truck is simply added


def load_day(instance: Instance, day: int, trucks: Floats, problem: DayProblem, loader: Loader) -> list[Load] | None:
    """Returns the loads of these trucks, or None when they do not take what must leave."""
    by_size = np.argsort(instance.room.sum(axis=1), kind="stable")
    kinds = np.repeat(by_size, trucks[by_size].astype(int))
    packs = loader.load(problem, instance.room[kinds])
    if packs is None:
        return None
    loads = [Load(day, int(kind), *load) for kind, load in zip(kinds, packs, strict=True)]
    return _on_cheapest_trucks(instance, day, [load for load in loads if len(load.items)])


def load_more_trucks(
    instance: Instance, day: int, trucks: Floats, problem: DayProblem, loader: Loader
) -> list[Load] | None:
    """After `load_day` has failed: loads a larger fleet, the cheapest that works of those tried, if limits allow."""
    steps, room = _ways_to_grow(instance), instance.room

    def allowed() -> Floats:
        larger = trucks + steps
        within = (larger >= 0).all(axis=1) & (larger <= instance.type_limit[:, day]).all(axis=1)
        return steps[within & (larger.sum(axis=1) <= instance.dock_limit[day])]

    while not loader.clock.expired:
        short, before = loader.left_over, trucks
        pressed = short > 0
        for step in [step for step in allowed() if ((step @ room)[pressed] >= short[pressed]).all()][:_STEPS_TRIED]:
            if (loads := load_day(instance, day, trucks + step, problem, loader)) is not None:
                return loads
        while len(growth := allowed() @ room) and growth.sum(axis=1).max() > 0:
            trucks = trucks + allowed()[growth.sum(axis=1).argmax()]
            if ((trucks - before) @ room >= short).all():
                break
        if trucks is before:
            break
        if (loads := load_day(instance, day, trucks, problem, loader)) is not None:
            return loads
    return None


def _ways_to_grow(instance: Instance) -> Floats:
    """Returns changes to the trucks by type, the cheapest first: one more, or one in place of a smaller one."""
    one = np.eye(instance.types)
    is_larger = (instance.room[:, None] > instance.room).any(axis=2)
    steps = np.vstack([one, *(one[new] - one[old] for new, old in np.argwhere(is_larger))])
    return np.asarray(steps[np.argsort(steps @ instance.price, kind="stable")])


def _on_cheapest_trucks(instance: Instance, day: int, loads: list[Load]) -> list[Load]:
    unused = instance.type_limit[:, day] - np.bincount([load.kind for load in loads], minlength=instance.types)
    for index, load in enumerate(loads):
        cheaper = (instance.price < instance.price[load.kind]) & (unused > 0)
        if cheaper.any():
            cheaper &= fits(load.packs @ instance.size[load.items], instance.room)
        if cheaper.any():
            kind = int(np.where(cheaper, instance.price, np.inf).argmin())
            unused[[load.kind, kind]] += 1, -1
            loads[index] = load._replace(kind=kind)
    return loads

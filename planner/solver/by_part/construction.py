"""A first plan with no LP, by a greedy construction.

A backward pass moves to the day before what a day's trucks could not take. A forward pass then gives each day the
trucks for what must leave, and fills them up with what is due next. Tight truck limits can defeat it.
"""

from __future__ import annotations

import numpy as np

from planner.model.arrays import Floats
from planner.solver.by_part.choose_trucks import load_day, load_more_trucks
from planner.solver.by_part.day_problem import DayProblem, day_problem, record_day
from planner.solver.by_part.loader import Loader
from planner.solver.clock import Clock
from planner.solver.instance.instance import Instance
from planner.solver.instance.solution import Solution
from planner.solver.instance.truck_rules import Load
from planner.solver.tolerances import ROUNDING, SAME_COST

_PACKED = 0.98  # how full trucks get without exchanges


def greedy_solution(instance: Instance, rng: np.random.Generator, clock: Clock) -> Solution | None:
    """Returns a solution, or None if a day cannot be loaded or time runs out."""
    loader = Loader(instance.typical_pack, 0, rng, clock)
    goods = instance.most[:, -1] @ instance.size + ROUNDING
    capacity_duals = np.repeat((instance.space_rate * goods / goods.sum())[:, None], instance.days, axis=1)
    due, sent = _due_in_time_for_trucks(instance), np.zeros(instance.items)
    loads: list[Load] = []
    for day in range(instance.days):
        problem = day_problem(instance, day, sent, due, np.zeros(instance.items), capacity_duals, proximity=0.0)
        trucks = _trucks_for(instance, day, _goods_worth_trucks(instance, day, problem))
        problem.target[:] = _topped_up(problem, trucks @ instance.room)
        today = load_day(instance, day, trucks, problem, loader)
        if today is None:
            today = load_more_trucks(instance, day, trucks, problem, loader)
        if today is None or clock.expired:
            return None
        loads += today
        sent = record_day(instance, day, today, sent, due)
    return Solution(instance, tuple(loads))


def _goods_worth_trucks(instance: Instance, day: int, problem: DayProblem) -> Floats:
    """Returns what must leave, or nearly all that is cheaper to hold at the plant, if that is more."""
    sooner_is_cheaper = instance.holding[problem.parts, day] < 0
    due_at_last = np.minimum(problem.most, np.column_stack([problem.need, problem.due])[:, -1])
    early = np.where(sooner_is_cheaper, due_at_last, problem.need) @ problem.size
    return np.maximum(problem.need @ problem.size, early - instance.room.max(axis=0))


def _due_in_time_for_trucks(instance: Instance) -> Floats:
    """Returns the least running totals, with what a day's trucks could not take moved to the day before."""
    due = instance.least.copy()
    for day in range(instance.days - 1, 0, -1):
        leaving = due[:, day] - due[:, day - 1]
        goods = leaving @ instance.size
        excess = goods - _PACKED * (_trucks_for(instance, day, goods / _PACKED) @ instance.room)
        if (excess > 0).any():
            movable = np.minimum(leaving, instance.most[:, day - 1] - due[:, day - 1])
            share = min(1.0, (excess / (movable @ instance.size + ROUNDING)).max())
            due[:, day - 1] += np.ceil(share * movable)
    return due


def _trucks_for(instance: Instance, day: int, goods: Floats) -> Floats:
    """Returns trucks of the best rate for these goods, as far as the limits allow."""
    trucks = np.zeros(instance.types)
    while (left := np.maximum(0, goods - trucks @ instance.room)).any():
        allowed = np.minimum(instance.type_limit[:, day] - trucks, instance.dock_limit[day] - trucks.sum())
        if not allowed.any():
            break
        needed = (left / instance.room).max(axis=1)
        kind = np.where(allowed > 0, (instance.price + SAME_COST) * np.maximum(1, needed), np.inf).argmin()
        trucks[kind] += min(allowed[kind], max(1.0, np.floor(needed[kind])))
    return trucks


def _topped_up(problem: DayProblem, room: Floats) -> Floats:
    """Returns what must leave, and of the following days' packs as many as are worth it and fit."""
    target = problem.need
    for later in range(problem.due.shape[1]):
        more = np.maximum(0, np.minimum(problem.due[:, later], problem.most) - target) * (problem.gain[:, later] > 0)
        share = max(0.0, ((room - target @ problem.size) / (more @ problem.size + ROUNDING)).min())
        target = target + np.floor(min(1.0, share) * more)
        if share < 1:
            break
    return target

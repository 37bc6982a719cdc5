"""Brings a mended plan's cost down to a limit, changing few more trips."""

from __future__ import annotations

import numpy as np

from planner.model.case import Case
from planner.model.plan import Plan
from planner.model.result import Result, judge
from planner.solver.core.clock import Clock
from planner.solver.keep_plan.replanning import Replanning

TRIES_A_WIDTH = 4  # wasteful trips that fail in a row, after which twice as many trips are freed around each
RESTORING_SHARE = 0.15  # of the time, kept back for putting old trips back


def economise(
    case: Case, old: Plan, kept: Plan, cheap: Plan, most_cost: float, seconds: float, seed: int = 0, cores: int = 2
) -> Plan:
    """A valid plan within `most_cost`. Of the two valid plans, `kept` is above it, and `cheap` is the last resort."""
    task = Replanning(case, old, (1 - RESTORING_SHARE) * seconds, seed, cores)
    plan, fallback = judge(case, kept), judge(case, task.loaded_as_before(cheap, case.booked))
    # A step is taken if it saves more for each further change than going over to the cheap plan would.
    most_calls = task.calls(cheap)
    rate = (plan.replayed.cost - most_cost) / max(1, most_calls - task.calls(kept))
    width = 0
    while plan.replayed.cost > most_cost and not task.clock.expired:
        if better := _step(task, plan, width, rate, most_cost):
            plan = better
        elif width >= len(plan.trips):
            break
        else:
            width = max(1, 2 * width)
    task.clock = Clock(task.clock.left + RESTORING_SHARE * seconds)
    plans = [plan] if plan.replayed.cost <= most_cost else []
    if not plans or task.calls(plan.trips) > most_calls / 2:
        plans.append(fallback)
    return min((task.restored(one, most_cost).trips for one in plans), key=task.calls)


def _step(task: Replanning, plan: Result, width: int, rate: float, most_cost: float) -> Result | None:
    """A cheaper plan, from freeing the changed trips and `width` others around a wasteful one."""
    trips, changed, calls = plan.trips, task.changed(plan.trips), task.calls(plan.trips)

    def is_worth_it(found: Result) -> bool:
        saving, further = plan.replayed.cost - found.replayed.cost, task.calls(found.trips) - calls
        return found.replayed.cost <= most_cost or saving > rate * max(further, 0.1)

    tried: set[int] = set()
    tries = 0
    for place in _most_wasteful_first(task, plan):
        if task.clock.expired or tries == TRIES_A_WIDTH:
            break
        if place in tried:
            continue
        trip, tries = trips[place], tries + 1
        if not width:
            found = task.topped_up(trips[:place] + trips[place + 1 :])
        else:
            near = [other for other in task.nearest(trips, [(trip.day, trip.route)]) if other != place]
            free = [place, *near][: width + (place in changed)]
            tried.update(free)
            found = task.searched(trips, changed + free, is_valid=True)
            if found and found.replayed.cost < plan.replayed.cost:
                found = task.restored(found, max(found.replayed.cost, most_cost))
        if found and is_worth_it(found):
            return found
    return None


def _most_wasteful_first(task: Replanning, plan: Result) -> list[int]:
    """By the money paid for room that is empty, or that holds goods which need never leave."""
    case, replayed = task.case, plan.replayed
    room = case.arrays.truck_room[[case.truck_index[trip.truck] for trip in plan.trips]].reshape(-1, 2)
    fill = np.max([replayed.trip_weight / room[:, 0], replayed.trip_volume / room[:, 1], replayed.trip_floor], axis=0)
    waste = replayed.trip_cost * (1 - fill * (1 - np.array(task.patch(plan.trips).needless_share())))
    return sorted(task.unbooked(plan.trips), key=lambda place: -waste[place])

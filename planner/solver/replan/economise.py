"""Brings a restored plan's cost down to a limit, changing few more trips."""

from __future__ import annotations

import numpy as np

from planner.model.case import Case
from planner.model.plan import Plan
from planner.model.result import Result, judge
from planner.solver.clock import Clock
from planner.solver.replan.replanning import Replanning

TRIES_A_WIDTH = 4  # wasteful trips that fail in a row, after which twice as many trips are freed around each
PACE = 0.5  # of the time left, in which the steps are to reach the limit
RESTORING_SHARE = 0.2  # of the time, kept back for the fallback and for putting old trips back


def economise(
    case: Case, old: Plan, kept: Plan, cheap: Plan, most_cost: float, seconds: float, seed: int = 0, cores: int = 2
) -> Plan:
    """Returns a valid plan within `most_cost`. Of the valid plans, `kept` costs more and `cheap` is the fallback."""
    task = Replanning(case, old, (1 - RESTORING_SHARE) * seconds, seed, cores)
    plan = judge(case, kept)
    # A step is taken if it saves more for each further change than going over to the cheap plan would.
    most_changes = task.changes(cheap)
    rate = (plan.replayed.cost - most_cost) / max(1, most_changes - task.changes(kept))
    width = 0
    while plan.replayed.cost > most_cost and not task.clock.expired:
        began, better = task.clock.elapsed, _step(task, plan, width, rate, most_cost)
        if better is None and width >= len(plan.trips):
            break
        saving, plan = plan.replayed.cost - (better or plan).replayed.cost, better or plan
        # Wider steps change more for what they save, so they are taken only where these would not get there in time.
        if saving * PACE * task.clock.left <= (plan.replayed.cost - most_cost) * (task.clock.elapsed - began):
            width = max(1, 2 * width)
    task.clock = Clock(task.clock.left + RESTORING_SHARE * seconds)
    plans = [plan] if plan.replayed.cost <= most_cost else []
    if not plans or task.changes(plan.trips) > most_changes / 2:
        plans.append(judge(case, task.loaded_as_before(cheap, case.booked)))
    restored = (task.restored(one, most_cost) for one in plans)
    return min(restored, key=lambda one: (task.changes(one.trips), one.cost)).trips


def _step(task: Replanning, plan: Result, width: int, rate: float, most_cost: float) -> Result | None:
    """Returns a cheaper plan, from freeing the changed trips and `width` others around a wasteful one."""
    trips, changed, changes = plan.trips, task.changed(plan.trips), task.changes(plan.trips)

    def is_worth_it(found: Result) -> bool:
        saving, further = plan.replayed.cost - found.replayed.cost, task.changes(found.trips) - changes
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
            found = task.topped_up(trips[:place] + trips[place + 1 :]) or task.without_surplus(trips, place)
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
    """Returns the places of the trips, by the money paid for room that is empty or holds surplus goods."""
    case, replayed = task.case, plan.replayed
    room = case.arrays.truck_room[[case.truck_index[trip.truck] for trip in plan.trips]].reshape(-1, 2)
    fill = np.max([replayed.trip_weight / room[:, 0], replayed.trip_volume / room[:, 1], replayed.trip_floor], axis=0)
    patch = task.patch(plan.trips)
    waste = {
        place: replayed.trip_cost[place] * (1 - fill[place] * patch.needed_share(place))
        for place in task.unbooked(plan.trips)
    }
    return sorted(waste, key=lambda place: -waste[place])

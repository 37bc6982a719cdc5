"""Makes an earlier plan valid for a changed case, with few changes and whatever they cost."""

from __future__ import annotations

from planner.model.case import Case
from planner.model.plan import Plan
from planner.model.result import Result
from planner.model.shipment_windows import too_many_trips
from planner.solver.diagnosis.explain import quick_causes
from planner.solver.replan.old_trips import allowed_trips
from planner.solver.replan.replanning import Replanning

WIDENING = 3  # times as many trips are freed after each failure


def restore(case: Case, old: Plan, seconds: float, seed: int = 0, cores: int = 2) -> Plan | None:
    """Returns a valid plan, or None if none was found that keeps any old trip. The old trips all have labels."""
    if too_many_trips(case) or quick_causes(case):
        return None
    task = Replanning(case, old, seconds, seed, cores)
    trips = task.allowed
    by_hand = task.valid(trips) or task.topped_up(trips)

    # The other way: take off what must not leave, and plan the rest on new trips.
    trimming = task.patch(trips)
    trimming.restore(task.clock, top_up=False)
    trimmed = allowed_trips(case, trimming.trips())
    if by_hand and task.changes(by_hand.trips) <= task.changes(trimmed) + 1:
        return by_hand.trips
    breaches = {(trimmed[place].day, trimmed[place].route) for place in task.changed(trimmed)}
    breaches |= {(day + 1, (case.sources[source].supplier,)) for source, day in trimming.unplaced}
    searched = _widened(task, trimmed, task.nearest(trimmed, breaches), most=0 if by_hand else len(trimmed))
    plans = [plan for plan in (by_hand, searched) if plan]
    return min(plans, key=lambda plan: (task.changes(plan.trips), plan.cost)).trips if plans else None


def _widened(task: Replanning, trips: Plan, nearest: list[int], most: int) -> Result | None:
    changed, count = task.changed(trips), 0
    while not task.clock.expired:
        if found := task.searched(trips, changed + nearest[:count]):
            return task.restored(found, found.replayed.cost) if count else found
        if count >= min(most, len(nearest)):
            break
        count = max(1, WIDENING * count)
    return None

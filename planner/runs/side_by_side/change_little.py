"""Planning again with few changes: make the old plan valid while a search finds a reference plan, then lower its cost.

After a small change the search is short: the old plan was a good one, and the restored plan costs little more. After a
large change that no longer holds, so the search gets nearly all the time. A plant's lanes share one allowance, so that
a small lane may take a further truck.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from planner.model.case import NO_LANE
from planner.model.plan import Plan
from planner.model.result import Result
from planner.runs.pool.interruptions import STOPPED, Interruption
from planner.runs.pool.solver_pool import PendingTask, SolverPool
from planner.runs.side_by_side.search import Search
from planner.solver.replan.old_trips import as_loaded

RESTORE = "planner.solver.replan.restore:restore"
ECONOMISE = "planner.solver.replan.economise:economise"

ABOVE_BOUND = 0.01  # what a kept plan may cost more than the bound, whatever the search finds
ABOVE_QUICK_REFERENCE = 0.005  # up to which the short search is believed
SMALL_CHANGE = 0.008  # the most that restoring adds to the cost, if the change is small
UNSEARCHED_SHARE = 0.25  # of its allowance, that an unchanged lane lends: it may have used its own already
LEAST_ASKED = 0.8  # of a lane's excess, where it is asked to save any
RESTORING = 0.5  # of the time left


class Effort(NamedTuple):
    """The search's shares of the time, and what a kept plan may cost more than the search's best plan."""

    least_time: float
    most_time: float
    allowance: float  # below 1 %, since a new plan may undercut the reference plan a little


AFTER_SMALL_CHANGE, AFTER_LARGE_CHANGE = Effort(0.12, 0.5, 0.008), Effort(0.85, 0.85, 0.004)


class ChangeLittle:
    """`old` has each lane's earlier trips, all with labels. Lanes that `search` holds as done are not searched."""

    def __init__(
        self,
        search: Search,
        old: Mapping[str, Plan],
        earlier: Result | None,
        pool: SolverPool,
        deadline: float,
        stop: threading.Event | None,
    ) -> None:
        self._search, self._old, self._pool, self._deadline, self._stop = search, old, pool, deadline, stop
        self._unchanged = {name for name, lane in search.lanes.items() if lane.done}
        self._kept: dict[str, Result] = {}
        self._unmended: set[str] = set()
        self._old_costs: dict[str, float] = {}  # of the lanes that need restoring
        # A plan that has lost a trip costs less than it did, so its replacement would pass for a large change.
        lanes = {} if earlier is None else earlier.by_lane or {NO_LANE: earlier}
        self._earlier_costs = {name: lane.cost or 0.0 for name, lane in lanes.items()}
        self.fewest_changes: dict[str, Result] | None = None  # the restored plans, where they cost too much to stay
        search.plan_so_far = self._plan_so_far

    def run(self) -> dict[str, Result]:
        """Returns the plans to answer with. A lane that is left out takes the search's best."""
        restoring, began = self._restoring(), time.monotonic()
        self._search.run(self._pool, self._deadline, self._stop, lambda: self._knows_enough(began), restoring)
        if not self._is_stopped() and (excess := self._excess(self._effort().allowance)) > 0:
            self.fewest_changes = dict(self._kept)
            self._economise(excess)
        self._search.interruption = STOPPED if self._is_stopped() else self._pool.broken or self._search.interruption
        return self._kept

    def _restoring(self) -> Callable[[], PendingTask | None]:
        """Keeps the lanes' plans that hold, and returns the tasks that restore the others."""
        broken: dict[str, dict[str, Any]] = {}
        for name, lane in self._search.lanes.items():
            old, best = self._old[name], lane.best
            if best.ruled_out:
                continue
            if best.plan and _are_alike(best.plan.trips, old):
                self._kept[name] = best.plan
            elif (judged := self._keep(name, as_loaded(best.case, old))).problems and old:
                broken[name] = {}
                self._old_costs[name] = max(judged.replayed.cost, self._earlier_costs.get(name, 0.0))
        self._unchanged -= broken.keys()
        self._unmended = set(broken)
        return self._pool.pending_tasks(RESTORE, self._calls(broken), self._after(RESTORING), self._take_restored)

    def _take_restored(self, name: str, outcome: Plan | Interruption | None) -> None:
        self._unmended.remove(name)
        if outcome is not None and not isinstance(outcome, Interruption):
            self._keep(name, outcome)
        self._search.tell()

    def _plan_so_far(self, name: str) -> Plan | None:
        """Returns the kept plan of a lane. The search's plan stands in only once restoring has failed."""
        if name in self._kept:
            return self._kept[name].trips
        return None if name in self._unmended else self._search.lanes[name].best.trips

    def _economise(self, excess: float) -> None:
        """Asks the lanes that can save most for each of their trips."""
        lanes = self._search.lanes
        references = {
            name: plan for name in self._kept if name not in self._unchanged and (plan := lanes[name].best.plan)
        }
        above = {name: self._kept[name].replayed.cost - plan.replayed.cost for name, plan in references.items()}
        share = max(LEAST_ASKED, excess / sum(above.values()))
        asked = {}
        for name in sorted(above, key=lambda name: -above[name] / (1 + len(self._kept[name].trips))):
            if (saving := min(excess, share * above[name])) > 0:
                excess -= saving
                kept = self._kept[name]
                asked[name] = {
                    "kept": kept.trips,
                    "cheap": references[name].trips,
                    "most_cost": kept.replayed.cost - saving,
                }
        found = self._pool.each(ECONOMISE, self._calls(asked), self._deadline, self._stop)
        for name in asked:
            if (name not in found or self._keep(name, found[name]).problems) and not self._is_stopped():
                del self._kept[name]

    def _calls(self, calls: Mapping[str, Mapping[str, Any]]) -> dict[str, dict[str, Any]]:
        search = self._search
        shared = {"seed": search.seed, "cores": max(1, search.cores // max(1, len(calls)))}
        return {
            name: {"case": search.lanes[name].best.case, "old": self._old[name], **shared, **own}
            for name, own in calls.items()
        }

    def _keep(self, name: str, trips: Plan) -> Result:
        judged = self._search.lanes[name].best.offer(trips)
        if not judged.problems:
            self._kept[name] = judged
        return judged

    def _excess(self, allowance: float | None) -> float:
        """Returns by how much the kept plans cost more than they may. With None, they are held to the bound alone."""
        cost = by_bound = by_reference = 0.0
        for name, lane in self._search.lanes.items():
            if (reference := lane.best.cost) is not None:
                own = self._kept[name].replayed.cost if name in self._kept else reference
                cost += own
                by_bound += (1 + ABOVE_BOUND) * lane.best.bound
                if allowance is not None:
                    unchanged = name in self._unchanged
                    by_reference += (
                        own * (1 + UNSEARCHED_SHARE * allowance) if unchanged else reference * (1 + allowance)
                    )
        return cost - max(by_bound, by_reference)

    def _effort(self) -> Effort:
        """Returns the effort that the change calls for. It is large if restoring has clearly raised the cost."""
        old = sum(self._old_costs.get(name, plan.replayed.cost) for name, plan in self._kept.items())
        is_small = sum(plan.replayed.cost for plan in self._kept.values()) <= (1 + SMALL_CHANGE) * old
        return AFTER_SMALL_CHANGE if is_small else AFTER_LARGE_CHANGE

    def _knows_enough(self, began: float) -> bool:
        """Returns whether the search can end. A lane with no kept plan needs all the time."""
        if not all(self._search.lanes[name].best.ruled_out for name in self._unmended):
            return False
        least, most, allowance = self._effort()
        now = time.monotonic()
        quick, longer = (began + share * (self._deadline - began) for share in (least, most))
        unfinished = {name: lane.best for name, lane in self._search.lanes.items() if not lane.done}
        all_planned = all(best.cost is not None for best in unfinished.values())
        if now > longer and all_planned and self._excess(allowance) > 0:  # the rest is needed for economising
            return True
        if not all(name in self._kept and best.bound > 0 for name, best in unfinished.items()):
            return False
        return now > longer or self._excess(ABOVE_QUICK_REFERENCE if now > quick else None) <= 0

    def _is_stopped(self) -> bool:
        return self._stop is not None and self._stop.is_set()

    def _after(self, share: float) -> float:
        now = time.monotonic()
        return min(self._deadline, now + share * (self._deadline - now))


def _are_alike(one: Plan, other: Plan) -> bool:
    return one == other and all(first.stacks == second.stacks for first, second in zip(one, other, strict=True))

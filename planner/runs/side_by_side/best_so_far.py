"""What the solvers have found for one lane, or for a case without lanes. No plan is believed until it is replayed."""

from __future__ import annotations

import logging
import time
from collections import deque
from dataclasses import replace

from planner.model.case import Case
from planner.model.limits import BOUND_TOLERANCE
from planner.model.plan import Plan
from planner.model.problems import Problem
from planner.model.result import FALSE_BOUND, Progress, Result, is_false_bound, judge
from planner.runs.pool.interruptions import FAILED, Interruption
from planner.solver.clock import Clock
from planner.solver.floor.plans import with_safe_floor_plans

REPLAY_SECONDS_A_LINE = 4e-6
REPLAY_SECONDS_A_STACK = 3e-5
_SAFETY_SECONDS = 0.3
_SAME_COST = 1e-12  # relative: what another order of summing can change

_log = logging.getLogger(__name__)


class BestSoFar:
    """The cheapest valid plan and the highest bound, over any number of searches.

    Once one bound has proved false none is trusted, since they all come from the same model.
    """

    def __init__(self, case: Case) -> None:
        self.case = case
        self.plan: Result | None = None
        self.fault: Interruption | None = None  # of the last search
        self.replay_seconds = 0.0  # roughly, for the newest plan
        self._bound = 0.0  # no cost is negative
        self._bound_dropped = False
        self._reported: deque[tuple[float, Plan]] = deque(maxlen=3)  # earlier ones stand in if the newest is invalid
        self._notes: tuple[Problem, ...] = ()
        self._refusal: Result | None = None

    @property
    def cost(self) -> float | None:
        """With the word of a running search."""
        replayed = self.plan.cost if self.plan else None
        if not self._reported:
            return replayed
        return self._reported[-1][0] if replayed is None else min(self._reported[-1][0], replayed)

    @property
    def trips(self) -> Plan | None:
        """Returns the plan that `cost` belongs to. It may not have been replayed yet."""
        if self._reported and self._reported[-1][0] == self.cost:
            return self._reported[-1][1]
        return self.plan.trips if self.plan else None

    @property
    def bound(self) -> float:
        cost = self.cost
        return 0.0 if self._bound_dropped or (cost is not None and is_false_bound(self._bound, cost)) else self._bound

    @property
    def ruled_out(self) -> bool:
        """Whether a search has shown that no more time will bring a plan."""
        return self.cost is None and self._refusal is not None and self._refusal.status != "no_plan_found"

    def offer(self, trips: Plan) -> Result:
        """Takes a valid plan unless it is dearer than the best. Returns how it was judged."""
        began = time.monotonic()
        judged = judge(self.case, trips)
        if not judged.problems and self._would_do(judged.replayed.cost):
            self.plan, self.replay_seconds = judged, time.monotonic() - began
        return judged

    def resume(self, earlier: Result) -> None:
        """Takes a valid result of this very case as it is, since it was replayed when it was made."""
        self.plan, self._bound, self._notes = earlier, earlier.bound or 0.0, earlier.notes

    def record(self, progress: Progress) -> None:
        """Takes the news of a running search."""
        self._bound = max(self._bound, progress.bound or 0.0)
        cost, trips = progress.cost, progress.trips
        if trips is not None and cost is not None and (not self._reported or cost <= self._reported[-1][0]):
            self._reported.append((cost, trips))
            lines, stacks = sum(2 + len(trip.load) for trip in trips), sum(len(trip.stacks) for trip in trips)
            self.replay_seconds = max(
                self.replay_seconds, REPLAY_SECONDS_A_LINE * lines + REPLAY_SECONDS_A_STACK * stacks
            )

    def take(self, outcome: Result | Interruption) -> None:
        """Takes the end of a search."""
        self.fault = None
        if isinstance(outcome, Interruption):
            self.fault = outcome
        else:
            self._bound = max(self._bound, outcome.bound or 0.0)
            self._bound_dropped |= FALSE_BOUND in outcome.notes
            if not outcome.has_plan:
                self._refusal = self._refusal if self.ruled_out and outcome.status == "no_plan_found" else outcome
            elif problems := self.offer(outcome.trips).problems:
                _log.error("The solver's plan breaks a rule: %s", problems[0].message)
                self.fault = FAILED
            else:
                self._notes = tuple(note for note in outcome.notes if note != FALSE_BOUND)
        self.settle()

    def settle(self) -> None:
        """Replays the best plan that a search reported and did not answer with."""
        while self._reported:
            cost, trips = self._reported.pop()
            cheaper = self.plan is None or cost < self.plan.replayed.cost * (1 - BOUND_TOLERANCE)
            if not cheaper or not self.offer(trips).problems:
                self._reported.clear()
                if cheaper and self.case.by_floor:  # a search does this only when it ends by itself
                    self.offer(with_safe_floor_plans(self.case, trips, Clock(_SAFETY_SECONDS)))

    def result(self, why: Interruption, plan: Result | None = None) -> Result:
        """The best plan, or another valid `plan`, with the bound. `why` is the reason if nothing at all came back."""
        self.settle()
        if self.plan is None:
            if self._refusal is not None and (self.ruled_out or not self.fault):
                return replace(self._refusal, case=self.case)
            return Result("no_plan_found", self.case, problems=((self.fault or why).with_no_plan,))
        if self._refusal is not None and self._refusal.status == "infeasible":
            _log.error("False bound: a case with a valid plan was called infeasible")
            self._bound_dropped = True
        notes = (*self._notes, *([self.fault.with_a_plan] if self.fault else []))
        best = self.plan.amended(notes=(*notes, FALSE_BOUND) if self._bound_dropped else notes)
        best = best.with_bound(0.0 if self._bound_dropped else self._bound)
        return best if plan is None else plan.amended(notes=best.notes).with_bound(best.bound or 0.0)

    def _would_do(self, cost: float) -> bool:
        """Of two plans of one cost, the later is the more finished."""
        return self.plan is None or cost <= self.plan.replayed.cost * (1 + _SAME_COST)

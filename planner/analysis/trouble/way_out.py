"""Trouble and its answer: the plan replayed on the changed case, and then the cheapest way out that keeps it most."""

from __future__ import annotations

import threading

import numpy as np

from planner.analysis.trip_facts import case_of
from planner.analysis.trouble.events import Trouble
from planner.analysis.trouble.shortage import true_plant_stock
from planner.model.case import Case
from planner.model.limits import STOCK_TOLERANCE
from planner.model.plan import numbered
from planner.model.problems import Problem
from planner.model.result import Result, judge
from planner.runs import repair
from planner.runs.queue import Job, SolveQueue
from planner.solver.diagnosis.explain import quick_causes

_REPAIRS = 2  # the second is for a lane whose trucks turn out to be too few once the first has been planned


class WayOut:
    """`kept` is there at once. The search runs in the background, and any thread may read how far it is.

    Where the rules cannot be kept, `causes` says why, and the answer is a plan for a repaired copy.
    """

    def __init__(self, queue: SolveQueue, base: Result, trouble: Trouble, seconds: float) -> None:
        self.base, self.trouble, self.seconds = base, trouble, seconds
        case, trips = trouble.strike(case_of(base).strict, numbered(base.trips, case_of(base).first_trip))
        self.kept = judge(case, trips, method=base.method)
        self.causes: tuple[Problem, ...] = ()
        self.answer = self.kept  # once done, it has no plan where no way out was found
        self.job: Job | None = None
        self._queue, self._stopped, self._done = queue, threading.Event(), threading.Event()
        if self.holds:
            self._done.set()
        else:
            threading.Thread(target=self._run, daemon=True).start()

    @property
    def holds(self) -> bool:
        """Whether the plan keeps every rule in spite of the trouble."""
        return not self.kept.problems

    @property
    def done(self) -> bool:
        return self._done.is_set()

    def wait(self) -> Result:
        """Blocks until the answer."""
        self._done.wait()
        return self.answer

    def stop(self) -> None:
        """Ends the search with the best plan so far."""
        self._stopped.set()
        if self.job is not None:
            self.job.stop()

    def _run(self) -> None:
        case = case_of(self.kept)
        self.answer = Result("no_plan_found", case)
        try:
            self.answer = self._search(case)
        finally:
            self._done.set()

    def _search(self, case: Case) -> Result:
        self.causes = quick_causes(case)
        found = Result("infeasible", case, problems=self.causes) if self.causes else self._plan(case, self.base)
        for _ in range(_REPAIRS):
            if found.has_plan or self._stopped.is_set():
                break
            if found.status == "infeasible":
                self.causes = tuple(dict.fromkeys(self.causes + found.problems))
            repaired = repair(case, self.seconds, {problem.lane or "" for problem in found.problems})
            if repaired is None or repaired == case:
                break
            case, found = repaired, self._plan(repaired, found if found.lanes else self.base)
        return found

    def _plan(self, case: Case, earlier: Result) -> Result:
        self.job = self._queue.submit(case, "heuristic", self.seconds, earlier=earlier, keep=self.kept.trips)
        if self._stopped.is_set():
            self.job.stop()
        return self.job.wait()


def parts_ending_lower(base: Result, other: Result) -> list[str]:
    """The parts of which the plant ends with less than under the base plan, the largest loss first."""
    case = case_of(other)
    rows, last = np.arange(len(case.parts)), case.days + case.lead_times - 1
    before, after = ((true_plant_stock(one) - case_of(one).arrays.demand)[rows, last] for one in (base, other))
    return [case.parts[row].name for row in np.argsort(after - before) if after[row] < before[row] - STOCK_TOLERANCE]

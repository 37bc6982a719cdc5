"""A workspace's search for a plan: its options, the job that runs, and what it found besides the plan on show."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from planner.analysis.current_plan.plan import CurrentPlan
from planner.analysis.known_plans import is_better
from planner.analysis.plan_again import plan_again
from planner.model.case import Case
from planner.model.plan import Plan
from planner.model.result import Result, judge
from planner.runs.queue import Job, SolveQueue
from planner.solver import METHODS


class Found(NamedTuple):
    """A search's result, with any plans to choose from, and any results of the methods that were compared."""

    result: Result
    options: dict[str, Result]
    compared: dict[str, Result]


@dataclass
class Search:
    """One press of a button that plans, from then until its result is on show or is declined."""

    job: Job[Found]
    case: Case
    after: CurrentPlan | None  # the plan that its plans follow
    held: bool = False  # the user is working with the plan on show, so a better one is only offered
    shown: bool = False  # one of its plans is on show
    _seen: Plan | None = field(default=None, repr=False)

    def new_plan(self) -> Result | None:
        """Returns the best plan so far, if it is valid and has not been asked for before."""
        progress = self.job.progress
        if progress.trips is None or progress.trips is self._seen:
            return None
        self._seen = progress.trips
        trips = tuple(sorted(progress.trips, key=lambda trip: trip.day))
        plan = judge(self.case, trips, bound=progress.bound or 0.0)
        return None if plan.problems else plan


class Solves:
    def __init__(self, queue: SolveQueue) -> None:
        self.queue = queue
        self.method = METHODS[0]
        self.seconds = 30
        self.search: Search | None = None
        self.offer: Found | None = None  # a better plan that came while the plan on show was held
        self.options: dict[str, Result] = {}  # of the last re-plan, by name
        self.compared: dict[str, Result] = {}  # by method
        self._improvements = 0

    def start(self, case: Case, after: CurrentPlan | None, few_changes: bool) -> None:
        """Plans the case. Without `few_changes`, the answer is still no dearer than a valid plan `after`."""
        method, seconds = self.method, self.seconds
        start = None if after is None or method == "paper" else after.result
        self._improvements = seed = 0 if start is None else self._improvements + 1  # so that each tries other moves

        def work(job: Job[Found]) -> Found:
            if start is not None and few_changes:
                return Found(*plan_again(job, case, method, seconds, start.trips, start), {})
            return Found(job.solve(case, method, seconds, seed=seed, start=start and start.trips), {}, {})

        self._begin(work, seconds, case, after)

    def compare(self, case: Case, after: CurrentPlan | None) -> None:
        """Runs each method from nothing and one after another, so that their times can be compared."""
        seconds = self.seconds

        def work(job: Job[Found]) -> Found:
            compared: dict[str, Result] = {}
            best = None
            for number, method in enumerate(METHODS, 1):
                job.step = f"Method {number} of {len(METHODS)}: {method}."
                compared[method] = result = job.solve(case, method, seconds)
                best = result if best is None or is_better(result, best) else best
                if job.stopped or result.status == "infeasible":
                    break
            return Found(best or result, {}, compared)

        self._begin(work, seconds * len(METHODS), case, after)

    def abandon(self) -> None:
        """Stops the search, and drops whatever it found that is not on show."""
        if self.search is not None:
            self.search.job.stop()
        self.search, self.offer, self.options = None, None, {}

    def _begin(
        self, work: Callable[[Job[Found]], Found], seconds: float, case: Case, after: CurrentPlan | None
    ) -> None:
        self.abandon()
        self.search = Search(self.queue.run(work, seconds), case, after)

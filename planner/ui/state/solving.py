"""A workspace's running solve: one job, or the methods one after another."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from planner.analysis.current_plan.plan import CurrentPlan
from planner.model.case import Case
from planner.runs.queue import Job, SolveQueue
from planner.solver import METHODS


@dataclass
class Solving:
    job: Job
    after: CurrentPlan | None  # the plan that was on show when it began
    comparing: bool = False
    methods_left: list[str] = field(default_factory=list)

    @classmethod
    def one_method(
        cls, queue: SolveQueue, case: Case, after: CurrentPlan | None, method: str, seconds: float, from_scratch: bool
    ) -> Solving:
        if after is None or method == "paper":
            job = queue.submit(case, method, seconds)
        elif from_scratch:  # from the plan all the same, so that the answer is no dearer while that holds
            job = queue.submit(case, method, seconds, start=after.result.trips)
        else:
            job = queue.submit(case, method, seconds, keep=after.result.trips, earlier=after.result)
        return cls(job, after)

    @classmethod
    def all_methods(cls, queue: SolveQueue, case: Case, after: CurrentPlan | None, seconds: float) -> Solving:
        """From nothing and one after another, so that their times can be compared."""
        return cls(queue.submit(case, METHODS[0], seconds), after, comparing=True, methods_left=list(METHODS[1:]))

    def next_method(self, queue: SolveQueue, seconds: float) -> Solving | None:
        if not self.methods_left:
            return None
        return replace(self, job=queue.submit(self.job.case, self.methods_left.pop(0), seconds))

    def stop(self) -> None:
        self.methods_left.clear()
        self.job.stop()

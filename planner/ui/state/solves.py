"""A workspace's solves: their options, and the one that runs, alone or as one of the methods in turn."""

from __future__ import annotations

from planner.analysis.current_plan.plan import CurrentPlan
from planner.model.case import Case
from planner.model.result import Result
from planner.runs.queue import Job, SolveQueue
from planner.solver import METHODS


class Solves:
    def __init__(self, queue: SolveQueue) -> None:
        self.queue = queue
        self.method = METHODS[0]
        self.seconds = 30
        self.job: Job | None = None
        self.after: CurrentPlan | None = None  # the plan that was on show when it began
        self.comparing = False  # whether the job is one of the methods in turn
        self.compared: dict[str, Result] = {}  # by method
        self._methods_left: list[str] = []

    def start(self, case: Case, after: CurrentPlan | None, from_scratch: bool) -> None:
        self.abandon()
        self.after, method, seconds = after, self.method, self.seconds
        if after is None or method == "paper":
            self.job = self.queue.submit(case, method, seconds)
        elif from_scratch:  # from the plan all the same, so that the answer is no dearer while that holds
            self.job = self.queue.submit(case, method, seconds, start=after.result.trips)
        else:
            self.job = self.queue.submit(case, method, seconds, keep=after.result.trips, earlier=after.result)

    def compare(self, case: Case, after: CurrentPlan | None) -> None:
        """From nothing and one after another, so that their times can be compared."""
        self.abandon()
        self.after, self.comparing, self.compared, self._methods_left = after, True, {}, list(METHODS[1:])
        self.job = self.queue.submit(case, METHODS[0], self.seconds)

    def stop(self) -> None:
        """Ends the solve early. Its best plan so far is still collected."""
        self._methods_left = []
        if (job := self.job) is not None:
            job.stop()

    def abandon(self) -> None:
        self.stop()
        self.job, self.after, self.comparing = None, None, False

    def collect(self, case: Case | None, best: Result | None) -> Result | None:
        """The answer of a job that has ended. A compared method's counts only if it is for `case` and beats `best`."""
        job = self.job
        if job is None or job.state != "done" or (found := job.result) is None:
            return None
        self.job = None
        if not self.comparing:
            return found
        if job.case != case:
            return None
        self.compared[job.method] = found
        if found.status != "infeasible" and (left := self._methods_left):
            self.job = self.queue.submit(job.case, left.pop(0), self.seconds)
        to_beat = best.cost if best is not None and not best.problems else None
        return found if to_beat is None or (found.cost is not None and found.cost <= to_beat) else None

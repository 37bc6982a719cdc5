"""A queue whose solves run until the test ends them, with the answer that the test gives."""

import queue
from types import SimpleNamespace

from planner.model.result import Progress
from planner.runs.queue import Job, SolveQueue

PATIENCE_SECONDS = 60


class HeldJob(Job):
    def __init__(self, *arguments):
        self._asked, self._answers, self._now = queue.SimpleQueue(), queue.SimpleQueue(), None
        super().__init__(*arguments)
        self._answer.add_done_callback(lambda _: self._asked.put(None))

    def solve(self, case, method, seconds, **options):
        self._asked.put(SimpleNamespace(case=case, method=method, **{"start": None, "keep": None, **options}))
        return self._answers.get()

    @property
    def asked(self):
        """The arguments of the solve that waits, or None once the job has ended."""
        if self._now is None and self.state != "done":
            self._now = self._asked.get(timeout=PATIENCE_SECONDS)
        return self._now

    def report(self, trips, bound=100.0):
        self._record(Progress(0.0, None, bound, trips))

    def answer(self, result):
        """Returns when the job has ended, or has asked for its next solve."""
        assert self.asked is not None
        self._answers.put(result)
        self._now = self._asked.get(timeout=PATIENCE_SECONDS)


class HeldQueue(SolveQueue):
    def run(self, work, seconds):
        return HeldJob(self, work, seconds)

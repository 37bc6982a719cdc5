"""One browser's unsaved work: its inputs, its plans and its running solve."""

from __future__ import annotations

import threading
from collections import Counter
from dataclasses import replace
from typing import Any, NamedTuple

from planner.model.case import Case
from planner.model.plan import Plan
from planner.model.result import Result, judge
from planner.runs.queue import Job, SolveQueue
from planner.ui.state.inputs import Inputs

METHODS = ("heuristic", "paper", "exact")


class Closed(NamedTuple):
    """The case that was open before this one, kept so that one click brings it back."""

    inputs: Inputs
    solved_plan: Result | None
    own_plan: Result | None


class Workspace:
    """It outlives pages and reloads. A browser's tabs share it from their own threads, hence the lock."""

    def __init__(self, queue: SolveQueue) -> None:
        self.queue = queue
        self.lock = threading.RLock()
        self.method = "heuristic"
        self.seconds = 30
        self.job: Job | None = None
        self.comparing = False
        self.closed: Closed | None = None
        self._methods_to_compare: list[str] = []
        self._clear()

    def _clear(self) -> None:
        self.inputs: Inputs | None = None
        self.solved_plan: Result | None = None
        self.own_plan: Result | None = None  # an uploaded Loads sheet
        self.showing_own = False
        self.failure: Result | None = None  # the last solve, if it gave no plan
        self.compared: dict[str, Result] = {}  # by method
        self.extras: dict[str, Any] = {}  # what pages keep about this case; those with a stop() end with it
        self._start: Plan | None = None
        self._as_solved: Result | None = None  # solved_plan before any booking

    @property
    def is_empty(self) -> bool:
        return self.inputs is None

    @property
    def name(self) -> str:
        return self.inputs.name if self.inputs else ""

    @property
    def case(self) -> Case | None:
        """The inputs as they stand now, or None while they have problems. A plan's own case is `result.case`."""
        return self.inputs.case if self.inputs else None

    @property
    def result(self) -> Result | None:
        """The plan that the pages show."""
        return self.own_plan if self.showing_own else self.solved_plan

    @property
    def out_of_date(self) -> bool:
        return self.result is not None and not self.is_current(self.result)

    def is_current(self, result: Result) -> bool:
        return result.case is self.case or result.case == self.case

    def close(self) -> None:
        with self.lock:
            self._abandon_solve()
            for extra in self.extras.values():
                if hasattr(extra, "stop"):
                    extra.stop()
            if self.inputs is not None and (self.case or self.result or not self.closed):
                self.closed = Closed(self.inputs, self.solved_plan, self.own_plan)
            self._clear()

    def reopen_closed(self) -> None:
        with self.lock:
            if (closed := self.closed) is not None:
                self.closed = None
                self.close()
                self.inputs, self.solved_plan, self.own_plan = closed
                self._as_solved = self.solved_plan
                self.showing_own = self.solved_plan is None and self.own_plan is not None

    def open(self, inputs: Inputs) -> None:
        """Takes uploaded inputs. The solved plan stays if they are its case, or a correction under the same name."""
        with self.lock:
            solved = self.solved_plan
            same = inputs.name == self.name or (solved is not None and solved.case == inputs.case)
            self.close()
            self.inputs = inputs
            if same:
                self.solved_plan = self._as_solved = solved
            self.change(inputs)

    def open_case(self, case: Case, start: Plan | None = None) -> None:
        """Starts afresh with this case. Its first solve begins from `start`."""
        with self.lock:
            self.close()
            self.inputs, self._start = Inputs.of_case(case), start

    def open_result(self, result: Result) -> None:
        """Starts afresh with this plan and its case."""
        if result.case is None:
            raise ValueError(f"A result with the status {result.status} has no case to open.")
        with self.lock:
            self.open_case(result.case)
            if result.method is None and result.has_plan:
                self.own_plan, self.showing_own = result, True
            else:
                self._take(result)

    def change(self, inputs: Inputs) -> None:
        """Takes edited inputs. The solved plan goes out of date, and the user's own is checked again."""
        with self.lock:
            if inputs.case != self.case:
                self.failure, self.compared, self._methods_to_compare = None, {}, []
            self.inputs = inputs
            if inputs.case is None:
                return
            if self.own_plan is None and inputs.loads is not None:
                self.own_plan, self.showing_own = judge(inputs.case, inputs.loads), True
            elif self.own_plan is not None and not self.is_current(self.own_plan):
                self.own_plan = judge(inputs.case, self.own_plan.trips)

    def set_bookings(self, booked: Plan) -> None:
        """Books trips of the plan on show, or releases them. That plan stays as current as it was."""
        with self.lock:
            shown, inputs, case = self.result, self.inputs, self.case
            if shown is None or shown.case is None or inputs is None or case is None:
                return
            if self.is_current(shown):
                self.change(inputs.with_case(replace(case, booked=booked)))
            else:  # the data has changed, so the trips must pass the same checks as a Booked sheet
                others = tuple(trip for trip in case.booked if trip not in shown.case.booked)
                self.change(inputs.with_tables(Inputs.of_case(replace(case, booked=booked + others)).tables))
            if shown is self.solved_plan:
                self.solved_plan = _with_bookings(self._as_solved or shown, booked)

    def solve(self) -> None:
        """Plans the case, starting from the plan on show, so that the answer is no dearer while that is valid."""
        with self.lock:
            self._abandon_solve()
            start = self.result.trips if self.result else self._start
            self._submit(self.method, None if self.method == "paper" else start)

    def compare(self) -> None:
        """Runs the methods from scratch and one after another, so that their times can be compared."""
        with self.lock:
            self._abandon_solve()
            self.compared, self.comparing, self._methods_to_compare = {}, True, list(METHODS[1:])
            self._submit(METHODS[0])

    def stop(self) -> None:
        """Ends the solve early. Its best plan so far is still collected."""
        with self.lock:
            self._methods_to_compare = []
            if self.job is not None:
                self.job.stop()

    def collect(self) -> None:
        """Takes the answer of a solve that has ended."""
        with self.lock:
            job = self.job
            if job is None or job.state != "done" or job.result is None:
                return
            self.job = None
            if self.comparing:
                self._collect_compared(job.method, job.result)
            else:
                self._take(job.result)

    def _collect_compared(self, method: str, result: Result) -> None:
        """The cheapest plan goes on show."""
        if not self.is_current(result):
            return
        self.compared[method] = result
        best = self.solved_plan
        to_beat = best.cost if best is not None and self.is_current(best) else None
        if to_beat is None or (result.cost is not None and result.cost <= to_beat):
            self._take(result)
        if self._methods_to_compare and result.status != "infeasible":
            self._submit(self._methods_to_compare.pop(0))

    def _take(self, result: Result) -> None:
        if result.has_plan:
            self.solved_plan = self._as_solved = result
            self.showing_own, self.failure = False, None
        elif result.case is None or self.is_current(result):
            self.failure = result

    def _submit(self, method: str, start: Plan | None = None) -> None:
        if self.case is not None:
            self.failure = None
            self.job = self.queue.submit(self.case, method, self.seconds, start=start)

    def _abandon_solve(self) -> None:
        self.stop()
        self.job, self.comparing = None, False


def _with_bookings(solved: Result, booked: Plan) -> Result:
    """More bookings leave a bound true. With one released, a cheaper plan may exist, so the bound goes."""
    assert solved.case is not None
    released = Counter(trip.identity() for trip in solved.case.booked) - Counter(trip.identity() for trip in booked)
    return judge(
        replace(solved.case, booked=booked),
        solved.trips,
        bound=None if released else solved.bound,
        method=solved.method,
        seconds=solved.seconds,
        notes=solved.notes,
    )

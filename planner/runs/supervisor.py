"""Watches one solve in a child process, so that it answers on time whatever the solver does."""

from __future__ import annotations

import logging
import threading
import time
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from planner.model.case import Case
from planner.model.plan import Plan
from planner.model.problems import Problem
from planner.model.result import Progress, Result, judge
from planner.runs.options import ALONE, check_options
from planner.runs.process import Ended, SolverProcess
from planner.runs.worker import Answer, Fault

SEARCH = "planner.solver.search:search"
SEARCH_ALONE = "planner.solver.ship_alone.search:search_alone"
GRACE_SECONDS = 1.2  # of the 2 s that an answer may be late; the rest is for ending the process and the replay
REPLAY_SECONDS_A_LINE = 4e-6
POLL_SECONDS = 0.05

_log = logging.getLogger(__name__)


class Interruption(NamedTuple):
    what_happened: str
    remedy: str


STOPPED = Interruption("The solve was stopped on request", "Solve again, and let it run for longer.")
OVERRAN = Interruption(
    "The solver had not finished by the deadline, so it was stopped", "Solve again with a longer deadline."
)
OUT_OF_MEMORY = Interruption("The solver ran out of memory", "Close other programs, or plan fewer days or parts.")
KILLED = Interruption(
    "The solver was shut down from outside, as happens when the computer is short of memory",
    "Solve again. If it happens again, close other programs, or plan fewer days or parts.",
)
FAILED = Interruption(
    "The solver broke down through a fault in the program, not in your data", "Solve again, or try another method."
)
NOT_STARTED = Interruption("The computer could not start the solver", "Close other programs, and solve again.")


def solve(
    case: Case,
    method: str = "heuristic",
    seconds: float = 30,
    seed: int = 0,
    *,
    start: Plan | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    cores: int = 2,
    stop: threading.Event | None = None,
    process: SolverProcess | None = None,
) -> Result:
    """Blocks until the answer. A solver's fault is a note or a problem in the result, and never raises."""
    check_options(method, seconds, seed, also=(ALONE,))
    seconds = float(seconds)
    watch = _Watch(case, start, on_progress)
    if stop and stop.is_set():
        outcome: Result | Interruption = STOPPED
    else:
        deadline = watch.began + seconds
        with process or SolverProcess(SEARCH_ALONE if method == ALONE else SEARCH) as process:
            process.send({"case": case, "method": method, "seed": int(seed), "start": start, "cores": cores}, deadline)
            outcome = watch.follow(process, deadline, stop)
    result = watch.answer(outcome)
    # Not `replace`, which would drop the replay that `judge` has cached.
    vars(result).update(method=method, seconds=time.monotonic() - watch.began)
    return result


def call(task: str, case: Case, seconds: float) -> Any:
    """What a function of a case returns in a child process, or None after a fault or the deadline."""
    deadline = time.monotonic() + seconds
    with SolverProcess(task) as process:
        process.send({"case": case}, deadline)
        message = process.receive(seconds + GRACE_SECONDS)
    if isinstance(message, Fault | Ended):
        _diagnose(message)
    return message.value if isinstance(message, Answer) else None


class _Watch:
    """Keeps what the solver has reported, and makes the answer of it."""

    def __init__(self, case: Case, start: Plan | None, on_progress: Callable[[Progress], None] | None) -> None:
        self.began = time.monotonic()
        self._case, self._start, self._on_progress = case, start, on_progress
        self._plans: deque[Plan] = deque(maxlen=3)  # the earlier ones stand in if the newest fails its replay
        self._bound = 0.0  # no cost is negative
        self._replay_seconds = 0.0

    def follow(self, process: SolverProcess, deadline: float, stop: threading.Event | None) -> Result | Interruption:
        interruption = None
        while True:
            if interruption is None:
                late = time.monotonic() > deadline + GRACE_SECONDS - self._replay_seconds
                interruption = STOPPED if stop and stop.is_set() else OVERRAN if late else None
                if interruption:
                    process.end()  # and read on: a better plan may already be on its way
            match message := process.receive(POLL_SECONDS):
                case Progress():
                    self._record(message, tell=interruption is None)
                case Answer(result):
                    return result
                case Fault() | Ended():
                    return interruption or _diagnose(message)
                case None if interruption:
                    return interruption

    def _record(self, progress: Progress, tell: bool) -> None:
        self._bound = max(self._bound, progress.bound or 0.0)
        if progress.trips is not None:
            self._plans.append(progress.trips)
            self._replay_seconds = REPLAY_SECONDS_A_LINE * sum(2 + len(trip.load) for trip in progress.trips)
        if tell and self._on_progress:
            self._on_progress(progress._replace(seconds=time.monotonic() - self.began))

    def answer(self, outcome: Result | Interruption) -> Result:
        if isinstance(outcome, Interruption):
            return self._best_so_far(outcome)
        if not outcome.has_plan:
            return replace(outcome, case=self._case)
        result = judge(self._case, outcome.trips, bound=outcome.bound or self._bound, notes=outcome.notes)
        if not result.problems:
            return result
        _log.error("The solver's plan breaks a rule: %s", result.problems[0].message)
        return self._best_so_far(FAILED)

    def _best_so_far(self, why: Interruption) -> Result:
        notes = (Problem(f"{why.what_happened}. This is the best plan found by then, and it keeps every rule."),)
        valid = []
        for candidates in reversed(self._plans), [] if self._start is None else [self._start]:
            for trips in candidates:
                if not (result := judge(self._case, trips, bound=self._bound, notes=notes)).problems:
                    valid.append(result)
                    break
        if valid:
            return min(valid, key=lambda result: result.replayed.cost)
        problem = Problem(f"{why.what_happened}. It had found no plan by then, though one may exist. {why.remedy}")
        return Result("no_plan_found", self._case, problems=(problem,))


def _diagnose(message: Fault | Ended) -> Interruption:
    """The detail goes to the log, for whoever maintains the program."""
    if isinstance(message, Fault):
        if message.out_of_memory:
            return OUT_OF_MEMORY
        _log.error("The solver failed:\n%s", message.detail)
        return FAILED
    if "bad_alloc" in message.last_output or "MemoryError" in message.last_output:
        return OUT_OF_MEMORY
    if message.code in (-9, -15):  # SIGKILL and SIGTERM
        return KILLED
    _log.error("The solver's process ended with code %s: %s", message.code, message.last_output)
    return NOT_STARTED if message.code is None else FAILED

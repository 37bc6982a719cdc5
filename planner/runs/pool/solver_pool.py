"""The solvers of one solve. They take its tasks side by side, and are ended on time whatever they do."""

from __future__ import annotations

import logging
import queue
import threading
import time
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple, Self

from planner.model.case import Case
from planner.model.result import Progress
from planner.runs.pool.interruptions import FAILED, KILLED, NOT_STARTED, OUT_OF_MEMORY, OVERRAN, STOPPED, Interruption
from planner.runs.pool.process import Deliver, Ended, Message, Solver, SolverProcess, Task
from planner.runs.pool.worker import Answer, Fault

GRACE_SECONDS = 1.2  # of the 2 s that an answer may be late; the rest is for ending the processes and the replay
POLL_SECONDS = 0.05

_log = logging.getLogger(__name__)


class PendingTask(NamedTuple):
    """A task, and who hears of it. `on_end` is given the task's value, or an `Interruption`."""

    task: Task
    on_end: Callable[[Any], None]
    on_progress: Callable[[Progress], None] = lambda _: None


class SolverPool:
    """Up to `size` solvers, started when needed and kept until it is closed. Callbacks run in the caller's thread."""

    def __init__(self, size: int = 2, start: Callable[[str, Deliver], Solver] = SolverProcess) -> None:
        self._size, self._start = size, start
        self.broken: Interruption | None = None  # what ails every solver alike
        self._inbox: queue.SimpleQueue[tuple[Solver, Message]] = queue.SimpleQueue()
        self._users = 0
        self._idle: list[Solver] = []
        self._busy: dict[Solver, PendingTask] = {}

    def __enter__(self) -> Self:
        self._users += 1
        return self

    def __exit__(self, *_: object) -> None:
        """Idle solvers last until the outermost `with` ends, so that several solves in a row start them only once."""
        self._users -= 1
        while self._busy:
            self._busy.popitem()[0].end()
        while self._idle and self._users <= 0:
            self._idle.pop().end()

    @property
    def size(self) -> int:
        return self._size

    def warm_up(self, task: str) -> None:
        """Starts a solver, which loads the task while the caller does something else."""
        if not self._idle:
            inbox = self._inbox
            self._idle.append(self._start(task, lambda solver, message: inbox.put((solver, message))))

    def run(
        self,
        next_task: Callable[[], PendingTask | None],
        deadline: float,
        stop: threading.Event | None = None,
        *,
        closing_seconds: Callable[[], float] = lambda: 0.0,
        enough: Callable[[], bool] = lambda: False,
    ) -> Interruption | None:
        """Hands out tasks until none is offered or running, or until there is `enough`. Returns what cut it short.

        `closing_seconds` is what the caller will need afterwards, which comes out of the grace.
        """
        begun = False
        while not (why := STOPPED if stop and stop.is_set() else self.broken):
            if enough():
                return self._interrupt(None)
            if not begun or time.monotonic() < deadline:
                self._hand_out(next_task, deadline)
            begun = True
            if not self._busy:
                return None
            if time.monotonic() > deadline + GRACE_SECONDS - closing_seconds():
                return self._interrupt(OVERRAN)
            self._receive(POLL_SECONDS)
        return self._interrupt(why)

    def each(
        self, task: str, calls: Mapping[str, dict[str, Any]], deadline: float, stop: threading.Event | None = None
    ) -> dict[str, Any]:
        """The values of one task for each set of arguments, without those that gave none by the deadline."""
        values: dict[str, Any] = {}
        self.run(self.pending_tasks(task, calls, deadline, values.__setitem__), deadline, stop)
        return {name: value for name, value in values.items() if not isinstance(value, Interruption)}

    def pending_tasks(
        self, task: str, calls: Mapping[str, dict[str, Any]], until: float, on_end: Callable[[str, Any], None]
    ) -> Callable[[], PendingTask | None]:
        """For `run`: one task for each set of arguments, which share the time `until` then.

        Each has a `case`. The smallest go first, so that the time which they leave passes on to the largest.
        """
        waiting = sorted(calls, key=lambda name: size_of(calls[name]["case"]), reverse=True)

        def next_task() -> PendingTask | None:
            if not waiting:
                return None
            seconds = (until - time.monotonic()) * min(1, self.size / len(waiting))
            name = waiting.pop()
            return PendingTask(Task(task, calls[name], max(seconds, POLL_SECONDS)), partial(on_end, name))

        return next_task

    def _hand_out(self, next_task: Callable[[], PendingTask | None], deadline: float) -> None:
        while len(self._busy) < self.size and (pending := next_task()):
            self.warm_up(pending.task.name)
            solver = self._idle.pop()
            self._busy[solver] = pending
            solver.send(pending.task, deadline)

    def _receive(self, timeout: float, ended_by_us: bool = False) -> bool:
        try:
            solver, message = self._inbox.get(timeout=timeout)
        except queue.Empty:
            return False
        match message:
            case Progress() if solver in self._busy:
                self._busy[solver].on_progress(message)
            case Answer(value) if solver in self._busy:
                if not ended_by_us:
                    self._idle.append(solver)
                self._busy.pop(solver).on_end(value)
            case Interruption():
                self.broken = message
            case Fault() | Ended() if not ended_by_us:
                solver.end()
                self._idle = [other for other in self._idle if other is not solver]
                if solver in self._busy:
                    self._busy.pop(solver).on_end(_diagnose(message))
        return True

    def _interrupt(self, why: Interruption | None) -> Interruption | None:
        for solver in self._busy:
            solver.end()
        while self._busy and self._receive(0, ended_by_us=True):  # a better plan may already be on its way
            pass
        self._busy = {}
        return why


def size_of(case: Case) -> int:
    """Roughly how much work a case is."""
    return len(case.sources) * case.days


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

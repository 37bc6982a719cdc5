"""The background work of one server. As many solves run as it has cores, and the others wait their turn."""

from __future__ import annotations

import contextlib
import logging
import os
import secrets
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from functools import partial
from typing import Any, Generic, Literal, TypeVar

from planner.model.case import Case
from planner.model.problems import Problem
from planner.model.result import Progress, Result
from planner.runs.cluster import CLUSTER_VARIABLE, ClusterError, connect
from planner.runs.options import ALONE, check_options
from planner.runs.pool.interruptions import FAILED
from planner.runs.pool.solver_pool import SolverPool
from planner.runs.supervisor import solve

Answer = TypeVar("Answer")
Item = TypeVar("Item")
Turn = threading.Event  # set when a slot is given, or when the job that waits for one is stopped


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Job(Generic[Answer]):
    """A function that runs in the background and may solve several times, with one Stop and one progress.

    Each solve waits for its own turn in the queue, so a long job does not keep others out. Any thread may read a job.
    """

    def __init__(self, queue: SolveQueue, work: Callable[[Job[Answer]], Answer], seconds: float) -> None:
        self.id = secrets.token_urlsafe(16)
        self.seconds = seconds  # how long all of its work may take
        self.step = ""  # what it is doing, in words for the user
        self.progress = Progress(0.0, None, None)  # with the trips of the newest plan that was reported
        self.stop_event = threading.Event()
        self._queue = queue
        self._of_thread = threading.local()
        self._began: float | None = None
        self._ended: float | None = None
        self._unused = [queue._ask(self)]  # so that jobs have their first turns in the order of their making
        self._answer = _in_background(partial(self._run, work))

    @property
    def state(self) -> Literal["waiting", "running", "done"]:
        if self._answer.done():
            return "done"
        return "waiting" if self.place else "running"

    @property
    def place(self) -> int:
        """Returns its place in the queue: 1 for the next to run, and 0 for a job that is not waiting."""
        waits_for_worker = bool(self._queue.cluster) and self._began is None and not self._answer.done()
        return self._queue._place_of(self) or int(waits_for_worker)

    @property
    def elapsed(self) -> float:
        """Returns the seconds since its first turn."""
        return 0.0 if self._began is None else (self._ended or time.monotonic()) - self._began

    @property
    def stopped(self) -> bool:
        return self.stop_event.is_set()

    def stop(self) -> None:
        """Ends its running solves with their best plans. Later solves answer at once, with the plan they start from."""
        self.stop_event.set()
        self._queue._withdraw(self)

    def wait(self, seconds: float | None = None) -> Answer:
        """Returns the function's answer, or raises its error. Raises TimeoutError after so many seconds."""
        return self._answer.result(seconds)

    # For the function that it runs

    def solve(self, case: Case, method: str, seconds: float, *, watched: bool = True, **options: Any) -> Result:
        """Returns `runs.solve` with these arguments, in its turn. Only a `watched` solve reports its progress."""
        try:
            with self._slot():
                pool = self._queue._pool_for(self.stop_event) or getattr(self._of_thread, "pool", None)
                self._began = self._began or time.monotonic()
                on_progress = self._record if watched else None
                return solve(case, method, seconds, on_progress=on_progress, stop=self.stop_event, pool=pool, **options)
        except ClusterError as error:
            problem = Problem(str(error))
        except Exception:  # the job's other solves may still give an answer
            logging.getLogger(__name__).exception("A solve failed")
            problem = Problem(f"{FAILED.what_happened}. {FAILED.remedy}")
        return Result("no_plan_found", case, method, self.elapsed, problems=(problem,))

    def call(self, task: Callable[..., Item], *arguments: Any) -> Item:
        """Returns the value of another task that needs a solver, in its turn. The task is also given `stop`."""
        with self._slot():
            self._began = self._began or time.monotonic()
            return task(*arguments, stop=self.stop_event)

    def side_by_side(self, tasks: Sequence[Callable[[], object]]) -> None:
        """Runs the tasks in order, as many at once as the queue has slots. Each slot keeps one solver process."""
        left = deque(tasks)

        def run_the_rest() -> None:
            with SolverPool(1) as self._of_thread.pool:
                while True:
                    try:
                        task = left.popleft()
                    except IndexError:
                        return
                    task()

        for thread in [_in_background(run_the_rest) for _ in range(min(self._queue.slots, len(tasks)))]:
            thread.result()

    def _run(self, work: Callable[[Job[Answer]], Answer]) -> Answer:
        try:
            return work(self)
        finally:
            self._ended = time.monotonic()
            for turn in self._unused:
                self._queue._end(turn)

    @contextlib.contextmanager
    def _slot(self) -> Iterator[None]:
        try:
            turn = self._unused.pop()
        except IndexError:
            turn = self._queue._ask(self)
        try:
            turn.wait()
            yield
        finally:
            self._queue._end(turn)

    def _record(self, progress: Progress) -> None:
        news = {name: value for name, value in progress._asdict().items() if value is not None}
        self.progress = self.progress._replace(**news)


def _in_background(work: Callable[[], Item]) -> Future[Item]:
    """Starts a thread that, unlike an executor's, does not keep a server from ending."""
    future: Future[Item] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return future


class SolveQueue:
    """Gives out slots in order. It holds no finished job, so one is freed as soon as its owner lets go of it."""

    def __init__(self, slots: int | None = None, cluster: str | None = None) -> None:
        """With the address of a `cluster`, here or in the environment, it has a slot for each worker's thread."""
        self.slots = slots or core_count()
        self.cluster = cluster or os.environ.get(CLUSTER_VARIABLE)
        self._lock = threading.Lock()
        self._running: dict[Turn, Job[Any]] = {}
        self._waiting: dict[Turn, Job[Any]] = {}  # in order
        if self.cluster:
            with contextlib.suppress(ClusterError), connect(self.cluster) as pool:  # or else each solve reports it
                self.slots = pool.threads

    def run(self, work: Callable[[Job[Answer]], Answer], seconds: float) -> Job[Answer]:
        """Starts a function that is given its job, through which it solves. `seconds` is for the progress bar."""
        return Job(self, work, seconds)

    def submit(self, case: Case, method: str, seconds: float, seed: int = 0, **options: Any) -> Job[Result]:
        """Starts one `runs.solve` with these arguments."""
        check_options(method, seconds, seed, also=(ALONE,))
        return self.run(lambda job: job.solve(case, method, seconds, seed=seed, **options), seconds)

    def _ask(self, job: Job[Any]) -> Turn:
        turn = Turn()
        with self._lock:
            if job.stopped:  # its solve answers without a process, and so needs no slot
                turn.set()
            else:
                self._waiting[turn] = job
                self._give_slots()
        return turn

    def _end(self, turn: Turn) -> None:
        with self._lock:
            self._running.pop(turn, None)
            self._waiting.pop(turn, None)
            self._give_slots()

    def _withdraw(self, job: Job[Any]) -> None:
        with self._lock:
            for turn in [turn for turn, owner in self._waiting.items() if owner is job]:
                del self._waiting[turn]
                turn.set()

    def _give_slots(self) -> None:
        while len(self._running) < self.slots and self._waiting:
            turn = next(iter(self._waiting))
            self._running[turn] = self._waiting.pop(turn)
            turn.set()

    def _place_of(self, job: Job[Any]) -> int:
        with self._lock:
            waiting = list(self._waiting.values())
            return waiting.index(job) + 1 if job in waiting and job not in self._running.values() else 0

    def _pool_for(self, stop: threading.Event) -> SolverPool | None:
        """Returns None for this computer. Others may be using a cluster, so a turn begins when a worker is free."""
        if not self.cluster or stop.is_set():
            return None
        pool = connect(self.cluster, sharing=lambda: len(self._running))
        with self._lock:
            self.slots = pool.threads  # workers come and go
            self._give_slots()
        pool.wait_for_a_worker(stop)
        return pool

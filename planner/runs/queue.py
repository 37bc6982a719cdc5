"""The solves of one server: as many run as it has cores, and the rest wait their turn."""

from __future__ import annotations

import contextlib
import logging
import os
import secrets
import threading
import time
from collections import deque
from typing import Any, Literal, cast

from planner.model.case import Case
from planner.model.plan import Plan
from planner.model.problems import Problem
from planner.model.result import LaneCount, Progress, Result
from planner.runs.cluster import CLUSTER_VARIABLE, ClusterError, connect
from planner.runs.options import ALONE, check_options
from planner.runs.pool.interruptions import FAILED
from planner.runs.pool.solver_pool import SolverPool
from planner.runs.supervisor import solve


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Job:
    """One solve. Any thread may read it. Its deadline counts from when its turn comes."""

    def __init__(self, queue: SolveQueue, case: Case, method: str, seconds: float, **options: Any) -> None:
        self.id = secrets.token_urlsafe(16)
        self.case, self.method, self.seconds = case, method, seconds
        self.cost: float | None = None
        self.bound: float | None = None
        self.lanes: LaneCount | None = None  # of a plant, once it runs
        self.result: Result | None = None
        self._queue, self._options = queue, options
        self._began: float | None = None
        self._ended: float | None = None
        self._stop, self._done = threading.Event(), threading.Event()

    @property
    def state(self) -> Literal["waiting", "running", "done"]:
        if self._done.is_set():
            return "done"
        return "waiting" if self._began is None else "running"

    @property
    def place(self) -> int:
        """1 for the next to run, and 0 for a job that is not waiting."""
        return self._queue._place_of(self)

    @property
    def elapsed(self) -> float:
        return 0.0 if self._began is None else (self._ended or time.monotonic()) - self._began

    def stop(self) -> None:
        """Ends the solve with its best plan so far, or takes it out of the queue."""
        self._stop.set()
        self._queue._withdraw(self)

    def wait(self) -> Result:
        self._done.wait()
        return cast(Result, self.result)

    def _run(self) -> None:
        try:
            pool = self._queue._pool_for(self._stop)
            self._began = self._began or time.monotonic()
            result = solve(
                self.case,
                self.method,
                self.seconds,
                on_progress=self._record,
                stop=self._stop,
                pool=pool,
                **self._options,
            )
        except ClusterError as error:
            result = Result("no_plan_found", self.case, self.method, 0.0, problems=(Problem(str(error)),))
        except Exception:  # whoever waits for this job, or behind it, must not wait for ever
            logging.getLogger(__name__).exception("A solve failed")
            problem = Problem(f"{FAILED.what_happened}. {FAILED.remedy}")
            result = Result("no_plan_found", self.case, self.method, self.elapsed, problems=(problem,))
        self._ended, self._options = time.monotonic(), {}
        self.result, self.cost, self.bound = result, result.cost, result.bound
        self._done.set()

    def _record(self, progress: Progress) -> None:
        self.cost = self.cost if progress.cost is None else progress.cost
        self.bound = self.bound if progress.bound is None else progress.bound
        self.lanes = progress.lanes


class SolveQueue:
    """It holds only the jobs that wait, so a finished one is freed as soon as its owner lets go of it."""

    def __init__(self, slots: int | None = None, cluster: str | None = None) -> None:
        """With the address of a `cluster`, here or in the environment, it has a slot for each worker's thread."""
        self.slots = slots or core_count()
        self._cluster = cluster or os.environ.get(CLUSTER_VARIABLE)
        self._running = 0
        self._lock = threading.Lock()
        self._waiting: deque[Job] = deque()
        if self._cluster:
            with contextlib.suppress(ClusterError), connect(self._cluster) as pool:  # or else each solve reports it
                self.slots = pool.threads

    def submit(
        self,
        case: Case,
        method: str,
        seconds: float,
        seed: int = 0,
        start: Plan | None = None,
        cores: int = 2,
        earlier: Result | None = None,
        keep: Plan | None = None,
    ) -> Job:
        """Queues `runs.solve` with these arguments."""
        check_options(method, seconds, seed, also=(ALONE,))
        job = Job(self, case, method, seconds, seed=seed, start=start, cores=cores, earlier=earlier, keep=keep)
        with self._lock:
            self._waiting.append(job)
            self._start_next()
        return job

    def _start_next(self) -> None:
        while self._running < self.slots and self._waiting:
            job = self._waiting.popleft()
            job._began = None if self._cluster else time.monotonic()
            threading.Thread(target=self._run_in_slot, args=(job,), daemon=True).start()
            self._running += 1

    def _pool_for(self, stop: threading.Event) -> SolverPool | None:
        """None for this computer. Others may be using a cluster, so a job's turn comes when a worker is free."""
        if not self._cluster or stop.is_set():
            return None
        pool = connect(self._cluster, sharing=lambda: self._running)
        with self._lock:
            self.slots = pool.threads  # workers come and go
            self._start_next()
        pool.wait_for_a_worker(stop)
        return pool

    def _run_in_slot(self, job: Job) -> None:
        job._run()
        with self._lock:
            self._running -= 1
            self._start_next()

    def _withdraw(self, job: Job) -> None:
        with self._lock:
            if job not in self._waiting:
                return
            self._waiting.remove(job)
        job._run()  # being stopped already, it answers without a process

    def _place_of(self, job: Job) -> int:
        with self._lock:
            return self._waiting.index(job) + 1 if job in self._waiting else int(job.state == "waiting")

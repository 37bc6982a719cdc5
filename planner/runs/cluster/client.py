"""The client's end of a cluster: a pool whose solvers are Dask tasks, each followed by a thread."""

from __future__ import annotations

import contextlib
import logging
import pickle
import pkgutil
import threading
import time
from collections.abc import Callable, Iterator

from distributed import Client, Future, KilledWorker, Queue

from planner.model.result import Progress
from planner.runs.cluster import ClusterError
from planner.runs.cluster.relay import LOADED_CODE
from planner.runs.cluster.workers import Workers, own_python
from planner.runs.pool.interruptions import CLUSTER_BUSY, CLUSTER_LOST, NO_WORKERS, OTHER_VERSION, WORKERS_LOST
from planner.runs.pool.process import Deliver, Message, Task
from planner.runs.pool.solver_pool import GRACE_SECONDS, POLL_SECONDS, SolverPool
from planner.runs.pool.worker import Answer

CONNECT_SECONDS = 5
RESTART_SECONDS = 5  # that a solve waits for a new worker after the last one is lost
CLOSE_SECONDS = 0.3  # that an answer waits for the connection to close
FIRST_POLL_SECONDS, LAST_POLL_SECONDS = 0.01, 0.2
NEXT_TASK_SECONDS = 0.5  # that a thread is kept after an answer, since getting one again takes several round trips
MOST_LOST_WORKERS = 3  # for one task
RELAY = "planner.runs.cluster.relay:relay"

_log = logging.getLogger(__name__)


class ClusterPool(SolverPool):
    """Its size is its share of the workers' threads, within those that others leave. Closing it cancels its tasks."""

    def __init__(self, address: str, sharing: Callable[[], int]) -> None:
        self._client, self._sharing = _connected(address), sharing
        try:
            self._workers = _checked_workers(self._client, address)
        except ClusterError:
            self._client.close()
            raise
        self.threads = self._workers.threads
        self._solvers: list[_RemoteSolver] = []
        self._closed = threading.Event()
        threading.Thread(target=self._workers.keep_fresh, args=(self._closed,), daemon=True).start()
        super().__init__(self.threads, self._new_solver)

    def __exit__(self, *_: object) -> None:
        super().__exit__()
        self._closed.set()
        closing = threading.Thread(target=self._close, daemon=True)
        closing.start()
        closing.join(CLOSE_SECONDS)

    @property
    def size(self) -> int:
        share = self._workers.threads // max(1, self._sharing())
        return max(1, min(share, self._workers.threads_left_by_others))

    def wait_for_a_worker(self, stop: threading.Event) -> None:
        """Reserves a thread for the first task. Returns when it has one, or when the cluster has failed."""
        self.warm_up(RELAY)
        self._solvers[-1].reserve()
        while not self._solvers[-1].wait_is_over.wait(POLL_SECONDS) and not stop.is_set():
            pass

    def _new_solver(self, _task: str, deliver: Deliver) -> _RemoteSolver:
        self._solvers.append(_RemoteSolver(self._client, self._workers, deliver))
        return self._solvers[-1]

    def _close(self) -> None:
        for solver in self._solvers:  # each first removes its queues from the scheduler
            solver.follower.join(CONNECT_SECONDS)
        self._client.close()


def _connected(address: str) -> Client:
    try:
        if not address.strip():  # Dask would start a cluster of its own
            raise ValueError(address)
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (ValueError, TypeError):
        message = f"{address!r} is not the address of a Dask scheduler. Give one such as tcp://127.0.0.1:8786."
    except (OSError, RuntimeError):
        message = (
            f"No Dask scheduler answered at {address} within {CONNECT_SECONDS} s. Check the address, start one there "
            "with `dask scheduler`, or leave out --cluster."
        )
    raise ClusterError(message)


def _checked_workers(client: Client, address: str) -> Workers:
    """Raises ClusterError if there are none, or if any has another Python: a task's bytecode would crash it."""
    workers = Workers(client)
    try:
        client.wait_for_workers(1, timeout=CONNECT_SECONDS)
        workers.refresh()
        pythons = {f"the worker at {name}": python for name, python in workers.other_pythons().items()}
        pythons["the scheduler"] = workers.scheduler_python()
    except OSError:  # a time-out is one
        raise ClusterError(
            f"The Dask scheduler at {address} has no workers. Start one with `dask worker {address}`."
        ) from None
    for name, python in pythons.items():
        if python != own_python():
            raise ClusterError(
                f"The cluster cannot be used, because {name} has Python {python} and this computer has Python "
                f"{own_python()}. Use the same version of Python here, on the scheduler and on every worker."
            )
    return workers


class _RemoteSolver:
    """Holds a thread of the least busy worker for its tasks, and gives it up between two of them if another waits.

    It moves to another worker when it waits behind a task while one is free, or when its worker is lost.
    """

    def __init__(self, client: Client, workers: Workers, deliver: Deliver) -> None:
        self._client, self._workers, self._deliver = client, workers, deliver
        self.wait_is_over = threading.Event()  # a worker's thread is reserved, or the cluster has failed
        self._request: tuple[Task, float] | None = None  # with its deadline
        self._worker: str | None = None  # the last one used, which has a solver process ready
        self._lost_workers = 0  # during this task
        self._news = threading.Event()
        self._reserved = self._ended = False
        self.follower = threading.Thread(target=self._run, daemon=True)
        self.follower.start()

    def reserve(self) -> None:
        """Takes a worker's thread for the next `send`."""
        self._reserved = True
        self._news.set()

    def send(self, task: Task, deadline: float) -> None:
        self._request = task, deadline
        self._reserved = False
        self._news.set()

    def end(self) -> None:
        self._ended = True
        self._news.set()

    @property
    def _needs_worker(self) -> bool:
        return self._reserved or self._request is not None

    def _wait(self, seconds: float) -> None:
        self._news.wait(seconds)
        self._news.clear()

    def _run(self) -> None:
        last: Message | None
        try:
            last = self._run_on_any_worker()
        except (ImportError, AttributeError):
            last = OTHER_VERSION
        except Exception as error:  # Dask has many ways to say that a connection has gone
            _log.info("The cluster failed: %r", error)
            last = CLUSTER_LOST
        self._finish(last)

    def _finish(self, last: Message | None) -> None:
        if last is not None and not self._ended:
            self._deliver(self, last)
        self.wait_is_over.set()

    def _run_on_any_worker(self) -> Message | None:
        while not self._ended:
            if self._client.status != "running":
                return CLUSTER_LOST
            if self._lost_workers >= MOST_LOST_WORKERS:
                return WORKERS_LOST
            if self._needs_worker and self._workers.seconds_without_any > RESTART_SECONDS:
                return NO_WORKERS
            if not self._needs_worker or (worker := self._workers.take(self._worker)) is None:
                self._wait(POLL_SECONDS)
                continue
            self._worker = worker
            with self._submitted(worker) as (future, requests, replies), contextlib.suppress(KilledWorker):
                if (last := self._follow(worker, future, requests, replies)) is not None:
                    return last
            self._lost_workers += worker not in self._workers
        return None

    @contextlib.contextmanager
    def _submitted(self, worker: str) -> Iterator[tuple[Future, Queue, Queue]]:
        with contextlib.ExitStack() as stack:
            stack.callback(self._workers.give_back, worker)
            requests, replies = (stack.enter_context(contextlib.closing(Queue(client=self._client))) for _ in range(2))
            # By name and in a lambda, so that the scheduler itself needs no Inbound Planner.
            future = self._client.submit(
                lambda *names: pkgutil.resolve_name(RELAY)(*names),
                *(requests.name, replies.name),
                key=f"{self._workers.key_prefix}-{replies.name}",
                workers=[worker],
            )
            stack.callback(future.release)
            future.add_done_callback(self._on_done)
            yield future, requests, replies

    def _on_done(self, _future: Future) -> None:
        self._news.set()
        if self._client.status != "running":  # the follower may be stuck in a call to it
            self._finish(CLUSTER_LOST)

    def _follow(self, worker: str, future: Future, requests: Queue, replies: Queue) -> Message | None:
        """Passes tasks and messages on. Returns what ends this solver, or None to give up the worker's thread."""
        begun, sent, pause = False, False, FIRST_POLL_SECONDS
        while not self._ended:
            self._wait(pause)
            was_done, pause = future.done(), min(1.5 * pause, LAST_POLL_SECONDS)
            for reply in replies.get(batch=True):
                if isinstance(reply, str):
                    if reply != LOADED_CODE:
                        return OTHER_VERSION
                    begun, sent = True, False
                    self.wait_is_over.set()
                elif isinstance(message := pickle.loads(reply), Progress):
                    self._deliver(self, message)
                elif not isinstance(message, Answer):
                    return message
                elif not self._goes_on_after(message, worker):
                    return None
                else:
                    sent = False
            if was_done:
                future.result(timeout=CLOSE_SECONDS)  # raises what went wrong
                return CLUSTER_LOST
            if worker not in self._workers or (not begun and self._workers.has_better_than(worker)):
                return None
            if self._request is not None and not sent:
                task, deadline = self._request
                if sent := begun:
                    requests.put(pickle.dumps((task, deadline - time.monotonic()), pickle.HIGHEST_PROTOCOL))
                    pause = FIRST_POLL_SECONDS
                elif time.monotonic() > deadline + GRACE_SECONDS / 2:
                    return CLUSTER_BUSY
        return None

    def _goes_on_after(self, answer: Answer, worker: str) -> bool:
        """Delivers the answer. Returns whether a next task follows at once, and nobody waits for this thread."""
        self._request, self._lost_workers = None, 0
        self._news.clear()
        self._deliver(self, answer)
        self._wait(NEXT_TASK_SECONDS)
        return self._request is not None and not self._workers.is_overloaded(worker)

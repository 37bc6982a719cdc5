"""This end of a cluster: a pool whose solvers are Dask tasks, each followed by a thread."""

from __future__ import annotations

import contextlib
import logging
import pickle
import pkgutil
import threading
import time
from collections.abc import Callable

from distributed import Client, KilledWorker, Queue

from planner.model.result import Progress
from planner.runs.cluster import ClusterError
from planner.runs.cluster.relay import fingerprint
from planner.runs.pool.interruptions import CLUSTER_BUSY, CLUSTER_LOST, OTHER_VERSION, WORKERS_LOST
from planner.runs.pool.process import Deliver, Message, Task
from planner.runs.pool.solver_pool import GRACE_SECONDS, POLL_SECONDS, SolverPool

CONNECT_SECONDS = 5
CLOSE_SECONDS = 0.3  # that an answer waits for the connection to close
FIRST_POLL_SECONDS, LAST_POLL_SECONDS = 0.01, 0.2
RELAY = "planner.runs.cluster.relay:relay"

_log = logging.getLogger(__name__)


class ClusterPool(SolverPool):
    """As wide as its share of the workers' threads. Closing it cancels its tasks."""

    def __init__(self, address: str, sharing: Callable[[], int]) -> None:
        self._client = client = _connected(address)
        self._sharing = sharing
        try:
            client.wait_for_workers(1, timeout=CONNECT_SECONDS)
            self.threads: int = sum(client.nthreads().values())
        except OSError:  # a time-out is one
            client.close()
            raise ClusterError(
                f"The Dask scheduler at {address} has no workers. Start one with `dask worker {address}`."
            ) from None
        super().__init__(self.threads, lambda _, deliver: _RemoteSolver(client, deliver))

    def __exit__(self, *_: object) -> None:
        super().__exit__()
        closing = threading.Thread(target=self._client.close, daemon=True)
        closing.start()
        closing.join(CLOSE_SECONDS)

    @property
    def size(self) -> int:
        return max(1, self.threads // max(1, self._sharing()))

    def wait_for_a_worker(self, stop: threading.Event) -> None:
        """Returns when a worker has had a thread free, or the scheduler has gone."""
        turn = self._client.submit(int, pure=False, priority=1)
        while not turn.done() and self._client.status == "running" and not stop.wait(POLL_SECONDS):
            pass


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


class _RemoteSolver:
    """When a worker is lost, Dask begins its task again on another, which is then told the time that is left."""

    def __init__(self, client: Client, deliver: Deliver) -> None:
        self._client, self._deliver = client, deliver
        self._ended = False

    def send(self, task: Task, deadline: float) -> None:
        threading.Thread(target=self._see_through, args=(task, deadline), daemon=True).start()

    def end(self) -> None:
        self._ended = True

    def _see_through(self, task: Task, deadline: float) -> None:
        last: Message | None
        try:
            with (
                contextlib.closing(Queue(client=self._client)) as requests,
                contextlib.closing(Queue(client=self._client)) as replies,
            ):
                last = self._follow(task, deadline, requests, replies)
        except KilledWorker:
            last = WORKERS_LOST
        except (ImportError, AttributeError):
            last = OTHER_VERSION
        except Exception as error:  # Dask has many ways to say that a connection has gone
            _log.info("The cluster failed: %r", error)
            last = CLUSTER_LOST
        if last is not None and not self._ended:
            self._deliver(self, last)

    def _wake(self, over: threading.Event) -> None:
        over.set()
        if self._client.status != "running" and not self._ended:  # the follower may be stuck in a call to it
            self._deliver(self, CLUSTER_LOST)

    def _follow(self, task: Task, deadline: float, requests: Queue, replies: Queue) -> Message | None:
        # By name and in a lambda, so that the scheduler itself needs no Inbound Planner. Short tasks go first.
        future = self._client.submit(
            lambda *names: pkgutil.resolve_name(RELAY)(*names),
            *(task.name, requests.name, replies.name),
            key=f"solve-{replies.name}",
            priority=-min(task.seconds, deadline - time.monotonic()),
        )
        over = threading.Event()
        future.add_done_callback(lambda _: self._wake(over))
        begun, pause = False, FIRST_POLL_SECONDS
        try:
            while not self._ended:
                was_over = over.wait(pause)
                pause = min(1.5 * pause, LAST_POLL_SECONDS)
                for reply in replies.get(batch=True):
                    if isinstance(reply, str):
                        if reply != fingerprint():
                            return OTHER_VERSION
                        begun = True
                        requests.put(pickle.dumps((task, deadline - time.monotonic()), pickle.HIGHEST_PROTOCOL))
                    elif isinstance(message := pickle.loads(reply), Progress):
                        self._deliver(self, message)
                    else:
                        return message
                if was_over:
                    future.result(timeout=CLOSE_SECONDS)  # raises what went wrong
                    return CLUSTER_LOST
                if not begun and time.monotonic() > deadline + GRACE_SECONDS / 2:
                    return CLUSTER_BUSY
            return None
        finally:
            future.release()

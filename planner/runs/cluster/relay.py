"""The Dask task. It runs a client's requests in a solver's process on the worker, and passes the messages on.

A process of its own can be killed on Stop or at the deadline, and its crash does not take the worker along.
"""

from __future__ import annotations

import contextlib
import hashlib
import pickle
import queue
import threading
import time
from collections.abc import Callable
from pathlib import Path

from distributed import Queue, get_client, get_worker

from planner.model.result import Progress
from planner.runs.pool.process import Message, SolverProcess, Task
from planner.runs.pool.worker import Answer

POLL_SECONDS = 0.02
IDLE_SECONDS = 10  # for which a process waits for the next task, since starting one takes as long as a lane's slice

_of_thread = threading.local()


class _Spare:
    """A worker thread's process. Whoever takes `idle` has it: the next task, or the timer that ends it."""

    def __init__(self, task_name: str) -> None:
        self.inbox: queue.SimpleQueue[Message] = queue.SimpleQueue()
        self.process = SolverProcess(task_name, lambda _, message: self.inbox.put(message))
        self._idle = threading.Semaphore(0)
        self._timer: threading.Timer | None = None

    def rest(self) -> None:
        self._timer = threading.Timer(IDLE_SECONDS, self._end_if_idle)
        self._timer.daemon = True
        self._idle.release()
        self._timer.start()

    def wake(self) -> bool:
        """False if it has ended meanwhile."""
        if self._timer:
            self._timer.cancel()
        if not self._idle.acquire(blocking=False):
            return False
        if not (sound := self.inbox.empty()):
            self.process.end()
        return sound

    def _end_if_idle(self) -> None:
        if self._idle.acquire(blocking=False):
            self.process.end()


def fingerprint(package: Path = Path(__file__).parents[2]) -> str:
    """Returns a hash of the package's source. Line ends, compiled code and a wheel's copy of the pages do not count."""
    digest = hashlib.sha256()
    for name in sorted(path.relative_to(package).as_posix() for path in package.rglob("*.py")):
        if not name.startswith("_app/"):
            digest.update(f"{name}\n{(package / name).read_text(encoding='utf-8')}".encode())
    return digest.hexdigest()


LOADED_CODE = fingerprint()


def relay(requests_name: str, replies_name: str) -> None:
    """Reports that it has begun, and only then is told the task and the time left, so no two clocks need agree."""
    worker = get_worker()
    state = worker.state.tasks[worker.get_current_task()]
    requests, replies = (Queue(name, get_client()) for name in (requests_name, replies_name))

    def is_wanted() -> bool:
        return state.state == "executing"  # it is "cancelled" on Stop, and when the client has gone

    # The scheduler keeps a queue until all who opened it have closed it, which a lost worker never does.
    # So only the client's claim keeps these. They stay usable.
    requests.close()
    replies.close()
    spare = getattr(_of_thread, "spare", None)
    if spare is not None and not spare.wake():
        spare = None
    is_free = True
    try:
        # A new process loads what is on the disk, which an upgrade may have changed since this worker started.
        replies.put(LOADED_CODE if spare or fingerprint() == LOADED_CODE else "changed")
        while is_free and (request := _wait_for_request(requests, is_wanted)):
            task, deadline = request
            spare = _of_thread.spare = spare or _Spare(task.name)
            is_free = False
            spare.process.send(task, deadline)
            is_free = isinstance(_pass_on(spare, replies, is_wanted), Answer)
    finally:
        if spare and is_free:
            spare.rest()
        elif spare:
            spare.process.end()
        if not is_wanted():  # a client that was killed could not close them
            requests.close()
            replies.close()


def _wait_for_request(requests: Queue, is_wanted: Callable[[], bool]) -> tuple[Task, float] | None:
    """Returns the task, and its deadline on this computer's clock."""
    while is_wanted():
        if sent := requests.get(batch=True):
            task, left = pickle.loads(sent[-1])
            return task, time.monotonic() + left
        time.sleep(POLL_SECONDS)
    return None


def _pass_on(spare: _Spare, replies: Queue, is_wanted: Callable[[], bool]) -> Message | None:
    """Sends the solver's messages to the client, and returns the last one."""
    message = None
    while is_wanted() and (message is None or isinstance(message, Progress)):
        with contextlib.suppress(queue.Empty):
            message = spare.inbox.get(timeout=POLL_SECONDS)
            replies.put(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
    return message

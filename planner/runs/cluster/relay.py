"""The Dask task. It runs one request in a solver's process on the worker, and passes the messages on.

A process of its own can be killed on Stop or at the deadline, and its crash does not take the worker along.
"""

from __future__ import annotations

import contextlib
import hashlib
import pickle
import queue
import threading
import time
from functools import cache
from pathlib import Path

from distributed import Queue, get_client, get_worker

from planner.model.result import Progress
from planner.runs.pool.process import Message, SolverProcess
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


@cache
def fingerprint() -> str:
    """Equal for two installs that mean the same by a case and by a request."""
    package = Path(__file__).parents[2]
    files = sorted((path for name in ("model", "runs") for path in (package / name).rglob("*.py")), key=Path.as_posix)
    return hashlib.sha256("".join(path.read_text(encoding="utf-8") for path in files).encode()).hexdigest()


def relay(task_name: str, requests_name: str, replies_name: str) -> None:
    """Reports that it has begun, and only then is told the task and the time left, so no two clocks need agree."""
    worker, client = get_worker(), get_client()
    state = worker.state.tasks[worker.get_current_task()]
    spare = getattr(_of_thread, "spare", None)
    if spare is None or not spare.wake():
        spare = _of_thread.spare = _Spare(task_name)
    message = None
    try:
        with (
            contextlib.closing(Queue(requests_name, client)) as requests,
            contextlib.closing(Queue(replies_name, client)) as replies,
        ):
            replies.put(fingerprint())
            while state.state == "executing":  # it is "cancelled" on Stop, and when the client has gone
                if sent := requests.get(batch=True):
                    task, left = pickle.loads(sent[-1])
                    spare.process.send(task, time.monotonic() + left)
                    break
                time.sleep(POLL_SECONDS)
            while state.state == "executing" and (message is None or isinstance(message, Progress)):
                with contextlib.suppress(queue.Empty):
                    message = spare.inbox.get(timeout=POLL_SECONDS)
                    replies.put(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
    finally:
        if isinstance(message, Answer):
            spare.rest()
        else:
            spare.process.end()

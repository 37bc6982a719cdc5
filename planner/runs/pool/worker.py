"""The solver's process: takes requests one by one, and for each sends back progress and then an answer or a fault."""

from __future__ import annotations

import contextlib
import faulthandler
import gc
import inspect
import os
import pickle
import pkgutil
import queue
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable
from dataclasses import replace
from typing import Any, BinaryIO, NamedTuple

from planner.model.result import Progress, Result

GREETING = b"inbound-planner solver\n"  # what comes before it on the pipe is noise from Python's start
LAST_RESORT_SECONDS = 10  # past the deadline
MOST_OVERRUN = 5  # times its seconds, after which a task with time left in the solve is taken to hang


class Request(NamedTuple):
    """`task` is module:function. It is given those of `arguments`, `seconds` and `on_progress` that it names."""

    task: str
    arguments: dict[str, Any]
    deadline: float  # on time.monotonic(), which all processes share
    least_seconds: float  # allowed even if starting up took until the deadline
    most_seconds: float  # counted from when the task is loaded


class Answer(NamedTuple):
    value: Any


class Fault(NamedTuple):
    out_of_memory: bool
    detail: str


def main(first_task: str) -> None:
    """Loads `first_task` at once, and serves requests until the parent ends it or a task fails."""
    pipe, replies = _take_pipes()
    _yield_to_parent()
    gc.set_threshold(200_000)  # by default, collecting takes most of the time to build a plan of a million lines
    lock = threading.Lock()

    def send(message: Progress | Answer | Fault) -> None:
        data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
        with lock:
            replies.write(data)
            replies.flush()

    try:
        pkgutil.resolve_name(first_task)
        gc.freeze()  # so that collecting between tasks passes over the modules
        requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        threading.Thread(target=_read_until_closed, args=(pipe, requests), daemon=True).start()
        while True:
            send(_run(pickle.loads(requests.get()), send))
            gc.collect()
    except Exception as error:
        send(Fault(isinstance(error, MemoryError) or "bad_alloc" in str(error), traceback.format_exc()))
    os._exit(0)  # without waiting for the solver's threads


def _run(request: Request, send: Callable[[Progress], None]) -> Answer:
    task = pkgutil.resolve_name(request.task)
    left = max(request.deadline - time.monotonic(), request.least_seconds)
    seconds = min(left, request.most_seconds)
    # This timer is a native thread, so it ends even a solver that has stopped every Python thread.
    faulthandler.dump_traceback_later(min(left, MOST_OVERRUN * seconds) + LAST_RESORT_SECONDS, exit=True)
    offered = request.arguments | {"seconds": seconds, "on_progress": send}
    value = task(**{name: offered[name] for name in inspect.signature(task).parameters if name in offered})
    faulthandler.cancel_dump_traceback_later()
    return Answer(replace(value, case=None) if isinstance(value, Result) else value)  # the parent has the case


def _take_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Moves the pipes off standard input and output, where native solvers print."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(nowhere, 1)
    replies.write(GREETING)
    return requests, replies


def _yield_to_parent() -> None:
    """Asks Linux to end this process with its parent, and before its parent when memory runs out."""
    if sys.platform == "linux":
        import ctypes

        set_parent_death_signal = 1
        ctypes.CDLL(None).prctl(set_parent_death_signal, int(signal.SIGKILL))
        with contextlib.suppress(OSError), open("/proc/self/oom_score_adj", "w") as score:
            score.write("1000")


def _read_until_closed(pipe: BinaryIO, requests: queue.SimpleQueue[bytes]) -> None:
    """The pipe closes when the parent ends, however it ends, on any system."""
    try:
        while True:
            requests.put(pickle.load(pipe))
    finally:
        os._exit(1)

"""The parent's end of a solver's process: start it, talk to it without ever blocking, and end it."""

from __future__ import annotations

import contextlib
import math
import os
import pickle
import subprocess
import threading
import time
from collections.abc import Callable
from typing import IO, Any, NamedTuple, Protocol, cast

from planner.model.result import Progress
from planner.runs.pool.interruptions import Interruption
from planner.runs.pool.worker import GREETING, Answer, Fault, Request
from planner.system.processes import start_python

_BOOT = "from planner.runs.pool.worker import main; main({!r})"
_EARLY_SHARE, _EARLY_SECONDS = 0.02, 0.5
_LEAST_SECONDS = 0.5


class Ended(NamedTuple):
    """The process has gone. A negative code is the signal that ended it."""

    code: int | None
    last_output: str


Message = Progress | Answer | Fault | Ended | Interruption


class Task(NamedTuple):
    """A function, named as module:function, with its arguments and the most time that it is to take."""

    name: str
    arguments: dict[str, Any]
    seconds: float = math.inf


class Solver(Protocol):
    """Runs one task at a time, here or on a cluster. Neither method blocks for long."""

    def send(self, task: Task, deadline: float) -> None: ...

    def end(self) -> None: ...


Deliver = Callable[[Solver, Message], None]


class SolverProcess:
    """It loads `first_task` at once, so one that is made early hides that time. Another thread calls `deliver`.

    On Linux it lives no longer than the thread that made it.
    """

    def __init__(self, first_task: str, deliver: Deliver) -> None:
        self._deliver = deliver
        self._threads: list[threading.Thread] = []
        self._last_output = b""
        self._child: subprocess.Popen[bytes] | None = None
        try:
            self._child = child = _spawn(first_task)
        except OSError as error:
            deliver(self, Ended(None, str(error)))
        else:
            output = self._in_thread(self._keep_last_output, child.stderr)
            self._in_thread(self._listen, child, output)

    def send(self, task: Task, deadline: float) -> None:
        """The task is given a slightly earlier deadline, so that it normally ends by itself."""
        left = max(deadline - time.monotonic(), 0.0)
        early = min(_EARLY_SHARE * left, _EARLY_SECONDS)
        request = Request(task.name, task.arguments, deadline - early, min(left, _LEAST_SECONDS), task.seconds)
        if self._child:
            # Wrapped twice, so that the child reads it in one thread and loads what it names in another.
            data = pickle.dumps(pickle.dumps(request, pickle.HIGHEST_PROTOCOL))
            self._in_thread(_write, self._child.stdin, data)

    def end(self) -> None:
        """Kills the process. What it had sent is delivered first."""
        child, self._child = self._child, None
        if child is None:
            return
        child.kill()
        child.wait()
        for thread in self._threads:
            thread.join()
        for pipe in child.stdin, child.stdout, child.stderr:
            with contextlib.suppress(OSError):
                cast(IO[bytes], pipe).close()

    def _in_thread(self, job: Callable[..., None], *arguments: object) -> threading.Thread:
        thread = threading.Thread(target=job, args=arguments, daemon=True)
        thread.start()
        self._threads = [*filter(threading.Thread.is_alive, self._threads), thread]
        return thread

    def _keep_last_output(self, pipe: IO[bytes]) -> None:
        while chunk := os.read(pipe.fileno(), 65536):
            self._last_output = (self._last_output + chunk)[-4000:]

    def _listen(self, child: subprocess.Popen[bytes], output: threading.Thread) -> None:
        replies = cast(IO[bytes], child.stdout)
        for line in replies:
            if line.endswith(GREETING):
                break
        with contextlib.suppress(EOFError, pickle.UnpicklingError):  # a kill can cut the last message short
            while True:
                self._deliver(self, pickle.load(replies))
        output.join()
        self._deliver(self, Ended(child.wait(), self._last_output.decode(errors="replace")))


def _spawn(task: str) -> subprocess.Popen[bytes]:
    return start_python(_BOOT.format(task), stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE)


def _write(pipe: IO[bytes], data: bytes) -> None:
    with contextlib.suppress(OSError):  # a child that has died is reported by the listener
        pipe.write(data)
        pipe.flush()

"""The parent's end of a solver's process: start it, talk to it without ever blocking, and end it."""

from __future__ import annotations

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any, NamedTuple, cast

from planner.model.result import Progress
from planner.runs.worker import GREETING, Answer, Fault, Request

# Not multiprocessing, which would run the user's script again in the child.
_BOOT = "import sys; sys.path[:] = sys.argv[2:]; from planner.runs.worker import main; main(sys.argv[1])"


class Ended(NamedTuple):
    """The process has gone. A negative code is the signal that ended it."""

    code: int | None
    last_output: str


Message = Progress | Answer | Fault | Ended


class SolverProcess:
    """Runs one task, named as module:function. It loads the task at once, so one that is made early hides that time."""

    def __init__(self, task: str) -> None:
        self._messages: queue.SimpleQueue[Message] = queue.SimpleQueue()
        self._threads: list[threading.Thread] = []
        self._last_output = b""
        self._child: subprocess.Popen[bytes] | None = None
        try:
            self._child = child = _spawn(task)
        except OSError as error:
            self._messages.put(Ended(None, str(error)))
        else:
            output = self._in_thread(self._keep_last_output, child.stderr)
            self._in_thread(self._listen, child, output)

    def __enter__(self) -> SolverProcess:
        return self

    def __exit__(self, *_: object) -> None:
        self.end()

    def send(self, arguments: dict[str, Any], deadline: float) -> None:
        """The task is given a slightly earlier deadline, so that it normally ends by itself."""
        seconds = max(deadline - time.monotonic(), 0.0)
        request = Request(arguments, deadline - min(0.02 * seconds, 0.5), least_seconds=min(seconds, 0.5))
        if self._child:
            self._in_thread(_write, self._child.stdin, pickle.dumps(request, pickle.HIGHEST_PROTOCOL))

    def receive(self, timeout: float) -> Message | None:
        try:
            return self._messages.get(timeout=timeout)
        except queue.Empty:
            return None

    def end(self) -> None:
        """Kills the process. What it had sent can still be received."""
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
        self._threads.append(thread)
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
                self._messages.put(pickle.load(replies))
        output.join()
        self._messages.put(Ended(child.wait(), self._last_output.decode(errors="replace")))


def _spawn(task: str) -> subprocess.Popen[bytes]:
    # A group of its own keeps the terminal's Ctrl-C from the child: the parent decides what that means.
    apart: dict[str, Any]
    if sys.platform == "win32":
        apart = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW}
    else:
        apart = {"start_new_session": True}
    import_path = [*map(str, sys.path), str(Path(__file__).parents[2])]
    return subprocess.Popen(
        [sys.executable, "-c", _BOOT, task, *import_path],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},  # its idle threads would spin on the solver's cores
        **apart,
    )


def _write(pipe: IO[bytes], data: bytes) -> None:
    with contextlib.suppress(OSError):  # a child that has died is reported by the listener
        pipe.write(data)
        pipe.flush()

"""For tests that start, watch and end processes."""

import contextlib
import sys
import time
from pathlib import Path

import psutil
import pytest

ROOT = Path(__file__).parents[1]
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals or limits")
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.02)
    return value


def solvers_of(pid=None):
    found = []
    for child in psutil.Process(pid).children(recursive=True):
        with contextlib.suppress(psutil.Error):
            if "planner.runs.pool.worker" in " ".join(child.cmdline()):
                found.append(child)
    return found


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def fill_the_disk(room):
    """Code for a child process, after which no file can grow past `room` bytes."""
    return f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({room}, {room}))"


def die_on_writing(room):
    """Code for a child process, which the system then kills in the middle of the write that passes `room` bytes."""
    no_core_file = "resource.setrlimit(resource.RLIMIT_CORE, (0, 0))"
    return f"{fill_the_disk(room)}; {no_core_file}; import signal; signal.signal(signal.SIGXFSZ, signal.SIG_DFL)"


def python(code, *arguments):
    return [sys.executable, "-B", "-c", f"import sys; sys.path.insert(0, {str(ROOT)!r})\n{code}", *map(str, arguments)]

"""Which workers a scheduler has and how busy they are. Dask would queue a task behind a long one, so we place them."""

from __future__ import annotations

import contextlib
import platform
import random
import secrets
import threading
import time
from collections import Counter
from typing import Any

from distributed import Client

REFRESH_SECONDS = 0.2
ANSWER_SECONDS = 5


class Workers:
    """One solve's view of the workers. Only `refresh` asks the scheduler, so no other method can block."""

    def __init__(self, client: Client) -> None:
        self._client, self._lock = client, threading.Lock()
        self.key_prefix = f"solve-{secrets.token_hex(8)}"  # of this solve's tasks
        self._pythons: dict[str, str] = {}  # by address
        self._threads: dict[str, int] = {}  # of the workers that have this computer's Python
        self._others: Counter[str] = Counter()  # the tasks of other solves, running or waiting
        self._ours: Counter[str] = Counter()
        self._last_seen = time.monotonic()

    def refresh(self) -> None:
        threads, tasks = self._ask("ncores"), self._ask("processing")
        if new := [address for address in threads if address not in self._pythons]:
            with contextlib.suppress(TimeoutError):  # a worker that does not answer stays unused
                answers = self._ask("broadcast", msg={"op": "versions"}, workers=new, on_error="ignore")
                self._pythons |= {address: _minor(answer["host"]["python"]) for address, answer in answers.items()}
        others = (address for address, keys in tasks.items() for key in keys if self.key_prefix not in str(key))
        with self._lock:
            self._threads = {name: count for name, count in threads.items() if self._pythons.get(name) == own_python()}
            self._others = Counter(others)
            if self._threads:
                self._last_seen = time.monotonic()

    def keep_fresh(self, closed: threading.Event) -> None:
        """Refreshes until the pool is closed."""
        while not closed.wait(REFRESH_SECONDS) and self._client.status == "running":
            with contextlib.suppress(Exception):  # each task reports a lost connection itself
                self.refresh()

    def other_pythons(self) -> dict[str, str]:
        """Returns, by address, the versions of Python that differ from this computer's."""
        return {address: python for address, python in self._pythons.items() if python != own_python()}

    def scheduler_python(self) -> str:
        return _minor(self._ask("versions")["host"]["python"])

    def __contains__(self, address: str) -> bool:
        return address in self._threads

    @property
    def threads(self) -> int:
        return sum(self._threads.values())

    @property
    def threads_left_by_others(self) -> int:
        with self._lock:
            return sum(max(0, count - self._others[address]) for address, count in self._threads.items())

    @property
    def seconds_without_any(self) -> float:
        return 0.0 if self._threads else time.monotonic() - self._last_seen

    def take(self, preferred: str | None) -> str | None:
        """Returns the worker with the most free threads, and counts a task on it until `give_back`."""
        with self._lock:
            if not self._threads:
                return None
            # At random among equals, so that two solves do not keep choosing the same one.
            chosen = max(self._threads, key=lambda name: (self._free(name), name == preferred, random.random()))
            self._ours[chosen] += 1
            return chosen

    def give_back(self, address: str) -> None:
        with self._lock:
            self._ours[address] -= 1

    def is_overloaded(self, address: str) -> bool:
        """Returns whether a task waits at this worker."""
        with self._lock:
            return self._free(address) < 0

    def has_better_than(self, address: str) -> bool:
        """Returns whether this worker has more tasks than threads while another has a free thread."""
        with self._lock:
            return self._free(address) < 0 and any(self._free(other) > 0 for other in self._threads)

    def _free(self, address: str) -> int:
        return self._threads.get(address, 0) - self._others[address] - self._ours[address]

    def _ask(self, question: str, **arguments: Any) -> Any:
        call = getattr(self._client.scheduler, question)
        return self._client.sync(call, callback_timeout=ANSWER_SECONDS, **arguments)


def own_python() -> str:
    """Returns this computer's version of Python, such as 3.11."""
    return _minor(platform.python_version())


def _minor(version: str) -> str:
    return ".".join(version.split(".")[:2])

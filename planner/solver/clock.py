"""The time that a solve has left."""

from __future__ import annotations

import time


class Clock:
    """Counts from its making. `stop` ends the time early, for every thread that shares it."""

    def __init__(self, seconds: float) -> None:
        self._started = time.monotonic()
        self.seconds = seconds

    @property
    def elapsed(self) -> float:
        """In seconds."""
        return time.monotonic() - self._started

    @property
    def left(self) -> float:
        """In seconds, and never below 0."""
        return max(0.0, self.seconds - self.elapsed)

    @property
    def expired(self) -> bool:
        """Whether no time is left."""
        return self.left <= 0

    def stop(self) -> None:
        """Ends the time now."""
        self.seconds = 0.0

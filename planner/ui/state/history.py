"""The open version, the changes that led to it, and the case that was open before."""

from __future__ import annotations

from collections import deque
from typing import NamedTuple

from planner.ui.state.version import Version

MOST_UNDONE = 20


class Step(NamedTuple):
    """A change that can be undone, in words that follow 'Undo', such as 'the update'."""

    what: str
    before: Version


class History:
    def __init__(self) -> None:
        self.now: Version | None = None
        self.closed: Version | None = None
        self._steps: deque[Step] = deque(maxlen=MOST_UNDONE)

    def begin(self, version: Version | None) -> None:
        """Closes what is open. An unreadable upload does not displace the case that was closed for it."""
        if self.now is not None and (self.now.inputs.case or self.now.plan or not self.closed):
            self.closed = self.now
        self.now = version
        self._steps.clear()

    def take_closed(self) -> Version | None:
        """The case that was open before, to begin with again."""
        closed, self.closed = self.closed, None
        if closed and closed.plan and self.now and closed.goes_on_in(self.now.inputs):
            return closed.restored_after(self.now)
        return closed

    def step(self, what: str, version: Version) -> None:
        if self.now is not None:
            self._steps.append(Step(what, self.now))
        self.now = version

    @property
    def last_change(self) -> str | None:
        """What `undo` would take back."""
        return self._steps[-1].what if self._steps else None

    def undo(self) -> None:
        if self._steps and self.now is not None:
            self.now = self._steps.pop().before.restored_after(self.now)

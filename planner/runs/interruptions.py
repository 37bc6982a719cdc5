"""The ways in which a solve can be cut short, in a planner's words."""

from __future__ import annotations

import logging
from typing import NamedTuple

from planner.model.problems import Problem
from planner.runs.process import Ended
from planner.runs.worker import Fault

_log = logging.getLogger(__name__)


class Interruption(NamedTuple):
    """Why a task gave no answer."""

    what_happened: str
    remedy: str

    @property
    def with_a_plan(self) -> Problem:
        return Problem(f"{self.what_happened}. This is the best plan found by then, and it keeps every rule.")

    @property
    def with_no_plan(self) -> Problem:
        return Problem(f"{self.what_happened}. It had found no plan by then, though one may exist. {self.remedy}")


STOPPED = Interruption("The solve was stopped on request", "Solve again, and let it run for longer.")
OVERRAN = Interruption(
    "The solver had not finished by the deadline, so it was stopped", "Solve again with a longer deadline."
)
OUT_OF_MEMORY = Interruption("The solver ran out of memory", "Close other programs, or plan fewer days or parts.")
KILLED = Interruption(
    "The solver was shut down from outside, as happens when the computer is short of memory",
    "Solve again. If it happens again, close other programs, or plan fewer days or parts.",
)
FAILED = Interruption(
    "The solver broke down through a fault in the program, not in your data", "Solve again, or try another method."
)
NOT_STARTED = Interruption("The computer could not start the solver", "Close other programs, and solve again.")


def diagnose(message: Fault | Ended) -> Interruption:
    """The detail goes to the log, for whoever maintains the program."""
    if isinstance(message, Fault):
        if message.out_of_memory:
            return OUT_OF_MEMORY
        _log.error("The solver failed:\n%s", message.detail)
        return FAILED
    if "bad_alloc" in message.last_output or "MemoryError" in message.last_output:
        return OUT_OF_MEMORY
    if message.code in (-9, -15):  # SIGKILL and SIGTERM
        return KILLED
    _log.error("The solver's process ended with code %s: %s", message.code, message.last_output)
    return NOT_STARTED if message.code is None else FAILED

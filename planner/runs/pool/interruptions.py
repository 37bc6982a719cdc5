"""The ways in which a solve can be cut short, in a planner's words."""

from __future__ import annotations

from typing import NamedTuple

from planner.model.problems import Problem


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
CLUSTER_LOST = Interruption(
    "The connection to the cluster was lost", "Check that its scheduler still runs, and solve again."
)
CLUSTER_BUSY = Interruption(
    "No worker of the cluster came free by the deadline", "Solve again when it is less busy, or add workers."
)
WORKERS_LOST = Interruption(
    "One worker of the cluster after another was lost while it ran this solve",
    "See whether they are short of memory, and solve again.",
)
OTHER_VERSION = Interruption(
    "A worker of the cluster has another version of Inbound Planner, or none",
    "Install this version on every worker, and start them again.",
)

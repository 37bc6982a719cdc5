"""The reasons why a solve can end early, with their messages."""

from __future__ import annotations

from typing import NamedTuple

from planner.model.problems import Problem


class Interruption(NamedTuple):
    """Why a task gave no answer."""

    what_happened: str
    remedy: str

    @property
    def with_a_plan(self) -> Problem:
        return Problem(f"{self.what_happened}. This is the best plan found until then, and it meets all rules.")

    @property
    def with_no_plan(self) -> Problem:
        return Problem(f"No plan was found, but one may exist. {self.what_happened}. {self.remedy}")


STOPPED = Interruption("The solve was stopped on request", "Solve again, and let it run for longer.")
OVERRAN = Interruption("The solver was stopped at the time limit", "Solve again with a longer time limit.")
OUT_OF_MEMORY = Interruption("The solver ran out of memory", "Close other programs, or plan fewer days or parts.")
KILLED = Interruption(
    "The system shut down the solver, probably because memory was low",
    "Solve again. If it happens again, close other programs, or plan fewer days or parts.",
)
FAILED = Interruption(
    "The solver failed because of a fault in the program, not in your data", "Solve again, or try another method."
)
NOT_STARTED = Interruption("The computer could not start the solver", "Close other programs, and solve again.")
CLUSTER_LOST = Interruption(
    "The connection to the cluster was lost", "Check that its scheduler is running, and solve again."
)
CLUSTER_BUSY = Interruption(
    "All workers of the cluster were busy until the time limit", "Solve again when it is less busy, or add workers."
)
NO_WORKERS = Interruption("The cluster has no workers left", "Start a worker, and solve again.")
WORKERS_LOST = Interruption(
    "Several workers of the cluster were lost during this solve", "Check that they have enough memory, and solve again."
)
OTHER_VERSION = Interruption(
    "A worker of the cluster does not have this version of Inbound Planner",
    "Install this version on every worker, and restart the workers.",
)

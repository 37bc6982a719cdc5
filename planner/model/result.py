"""The outcome of a solve or a check."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, NamedTuple

from planner.model.case import Case
from planner.model.limits import OPTIMAL_GAP
from planner.model.plan import Plan
from planner.model.problems import Problem
from planner.model.replay import Replay, replay

Status = Literal["optimal", "feasible", "valid", "invalid_input", "infeasible", "invalid_plan", "no_plan_found"]
JSON_FORMAT = 1


class Progress(NamedTuple):
    """News from a running solve. `trips` is set only when the plan is new."""

    seconds: float
    cost: float | None
    bound: float | None
    trips: Plan | None = None


@dataclass(frozen=True)
class Result:
    """A status, and where there is a plan, its trips and figures. Figures that do not exist are None."""

    status: Status
    case: Case | None = None
    method: str | None = None
    seconds: float | None = None
    trips: Plan = ()
    cost: float | None = None
    transport_cost: float | None = None
    holding_cost: float | None = None
    bound: float | None = None
    problems: tuple[Problem, ...] = ()
    notes: tuple[Problem, ...] = ()

    @property
    def gap(self) -> float | None:
        return None if self.cost is None or self.bound is None else gap_between(self.cost, self.bound)

    @property
    def has_plan(self) -> bool:
        """True also for a user's own plan that breaks rules. A plan of no trips is a plan."""
        return self.cost is not None

    @cached_property
    def replayed(self) -> Replay:
        if self.case is None:
            raise ValueError(f"A result with the status {self.status} has no case to replay.")
        return replay(self.case, self.trips)

    def as_json(self) -> dict[str, Any]:
        figures = "status", "method", "seconds", "cost", "transport_cost", "holding_cost", "bound", "gap"
        return {
            "format": JSON_FORMAT,
            **{name: getattr(self, name) for name in figures},
            "trips": [
                {"day": trip.day, "truck": trip.truck, "load": [line._asdict() for line in trip.load]}
                for trip in self.trips
            ],
            "problems": [problem.as_json() for problem in self.problems],
            "notes": [note.as_json() for note in self.notes],
        }


def gap_between(cost: float, bound: float) -> float:
    return max(0.0, (cost - bound) / cost) if cost > 0 else 0.0


def judge(
    case: Case,
    trips: Plan,
    *,
    bound: float | None = None,
    method: str | None = None,
    seconds: float | None = None,
    notes: tuple[Problem, ...] = (),
) -> Result:
    """The only way from trips to a result. A sound plan is `optimal` or `feasible` with a bound, else `valid`."""
    replayed = replay(case, trips)
    status: Status
    if replayed.problems:
        status, bound = "invalid_plan", None
    elif bound is None:
        status = "valid"
    else:
        bound = min(float(bound), replayed.cost)
        status = "optimal" if gap_between(replayed.cost, bound) <= OPTIMAL_GAP else "feasible"
    result = Result(
        status=status,
        case=case,
        method=method,
        seconds=seconds,
        trips=trips,
        cost=replayed.cost,
        transport_cost=replayed.transport_cost,
        holding_cost=replayed.holding_cost,
        bound=bound,
        problems=replayed.problems,
        notes=notes,
    )
    result.__dict__["replayed"] = replayed  # fills the cache, sparing large plans a second replay
    return result

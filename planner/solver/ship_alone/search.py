"""Plans a case with each supplier on its own trucks: the rival that sharing is measured against."""

from __future__ import annotations

from collections.abc import Callable

from planner.model.case import Case
from planner.model.plan import Plan
from planner.model.result import Progress, Result
from planner.solver.floor.plans import with_floor_plans


def search_alone(
    case: Case,
    seconds: float,
    seed: int,
    start: Plan,
    on_progress: Callable[[Progress], None] | None = None,
    cores: int = 2,
) -> Result:
    """`case` comes from `rules.alone_case`, and `start` is a valid plan for it that shares no trip."""
    from planner.solver.ship_alone.coordinate import AloneSearch  # here, so that the dashboard does not load the solver

    return AloneSearch(case, seconds, seed, with_floor_plans(case, start), on_progress).run(cores)

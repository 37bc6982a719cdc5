"""Planning again, with a choice for the planner where the fewest changes and the lowest cost lie far apart."""

from __future__ import annotations

from typing import Any, NamedTuple

from planner.analysis.known_plans import is_better
from planner.model.case import Case
from planner.model.plan import Plan
from planner.model.result import Result
from planner.runs.queue import Job

WORTH_A_CHOICE = 0.01  # of the lowest cost
FEWEST_CHANGES, BALANCED, LOWEST_COST = "Fewest changes", "Balanced", "Lowest cost"


class Replan(NamedTuple):
    """The answer, which is within about 1 % of the lowest cost. It is one of the `options`, if there are any."""

    answer: Result
    options: dict[str, Result]


def plan_again(job: Job[Any], case: Case, method: str, seconds: float, keep: Plan, earlier: Result) -> Replan:
    """Solves the case with few changes to the trips of `keep`. Lanes that are as in `earlier` are not searched."""
    others: list[Result] = []
    answer = job.solve(
        case, method, seconds, keep=keep, earlier=earlier, on_alternatives=lambda *plans: others.extend(plans)
    )
    if not (answer.has_plan and others):
        return Replan(answer, {})
    fewest, cheapest = others
    cheaper = is_better(cheapest, answer)
    least = (cheapest if cheaper else answer).replayed.cost
    if fewest.replayed.cost <= (1 + WORTH_A_CHOICE) * least or not is_better(answer, fewest):
        return Replan(answer, {})
    options = {BALANCED: answer, LOWEST_COST: cheapest} if cheaper else {LOWEST_COST: answer}
    return Replan(answer, {FEWEST_CHANGES: fewest, **options})

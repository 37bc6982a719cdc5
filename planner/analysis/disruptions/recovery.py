"""A disruption and its answer: the plan replayed on the changed case, and then a recovery plan with few changes."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from planner.analysis.current_plan.plan import CurrentPlan
from planner.analysis.disruptions.events import Disruption, TripCancelled
from planner.analysis.disruptions.no_replacement import accepted, postponed, with_line_running
from planner.analysis.disruptions.shortage import line_stops, true_plant_stock
from planner.analysis.plan_again import Replan, plan_again
from planner.analysis.trip_facts import case_of
from planner.model.case import Case
from planner.model.limits import STOCK_TOLERANCE
from planner.model.plan import Trip, numbered
from planner.model.problems import Problem
from planner.model.result import Result, judge
from planner.runs import repair
from planner.runs.queue import Job, SolveQueue
from planner.solver.diagnosis.explain import quick_causes

_REPAIRS = 2  # the second is for a lane whose trucks turn out to be too few once the first has been planned


@dataclass(frozen=True)
class Recovery:
    """Where the rules cannot be kept, `causes` says why, and the answer is a plan for a repaired copy of the case."""

    answer: Result  # it has no plan where no recovery plan was found
    causes: tuple[Problem, ...] = ()
    options: dict[str, Result] = field(default_factory=dict)  # as in `Replan`


def disrupted(base: Result, disruption: Disruption) -> Result:
    """Returns what is left of the plan, judged in the changed case. Without problems, it needs no recovery plan."""
    case = case_of(base)
    return judge(*disruption.strike(case.strict, numbered(base.trips, case.first_trip)), method=base.method)


def start_recovery(
    queue: SolveQueue, base: Result, disruption: Disruption, kept: Result, seconds: float
) -> Job[Recovery]:
    """Searches for a recovery plan. `kept` is the base plan after the disruption."""
    return queue.run(lambda job: _Search(job, base, kept, seconds).run(disruption), seconds)


def first_recovery(job: Job[Recovery], base: Result, kept: Result) -> Result | None:
    """Returns the running search's plan so far, if it meets all rules of the changed case."""
    if (trips := job.progress.trips) is None:
        return None
    plan = judge(case_of(kept), tuple(sorted(trips, key=lambda trip: trip.day)), method="heuristic")
    return None if plan.problems else CurrentPlan.of(base).replanned(plan).result


@dataclass
class _Search:
    job: Job[Recovery]
    base: Result
    kept: Result
    seconds: float

    def run(self, disruption: Disruption) -> Recovery:
        case = case_of(self.kept)
        found, options = self._plan(case)
        causes = found.problems if found.status == "infeasible" else ()
        cancelled = disruption.trip if isinstance(disruption, TripCancelled) else None
        if not found.has_plan and cancelled and (plan := self._without_replacement(cancelled)):
            return Recovery(plan, causes)
        for _ in range(_REPAIRS):
            if found.has_plan or self.job.stopped:
                break
            if found.status == "infeasible":
                causes = tuple(dict.fromkeys(causes + found.problems))
            repaired = self.job.call(repair, case, self.seconds, {problem.lane or "" for problem in found.problems})
            if repaired is None or repaired == case:
                break
            case, (found, options) = repaired, self._plan(repaired, earlier=found if found.lanes else None)
        return Recovery(found, causes, options)

    def _without_replacement(self, cancelled: Trip) -> Result | None:
        """Returns the postponed plan, unless that stops the line and another is found that does not."""
        if (plan := postponed(self.kept, cancelled)) is None or not line_stops(plan):
            return plan
        running = self._plan(with_line_running(plan, cancelled.day), keep=plan).answer
        if not running.has_plan:
            return plan
        return accepted(replace(case_of(self.kept), first_trip=case_of(running).first_trip), running.trips)

    def _plan(self, case: Case, keep: Result | None = None, earlier: Result | None = None) -> Replan:
        if causes := quick_causes(case):
            return Replan(Result("infeasible", case, problems=causes), {})
        return plan_again(self.job, case, "heuristic", self.seconds, (keep or self.kept).trips, earlier or self.base)


def parts_ending_lower(base: Result, other: Result) -> list[str]:
    """Returns the parts whose closing stock at the plant is lower than in the base plan, the largest loss first."""
    case = case_of(other)
    rows, last = np.arange(len(case.parts)), case.days + case.lead_times - 1
    before, after = ((true_plant_stock(one) - case_of(one).arrays.demand)[rows, last] for one in (base, other))
    return [case.parts[row].name for row in np.argsort(after - before) if after[row] < before[row] - STOCK_TOLERANCE]

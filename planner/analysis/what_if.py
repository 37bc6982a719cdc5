"""A changed case beside its base plan: what the change did, and what planning again won back."""

from __future__ import annotations

from dataclasses import dataclass, replace

from planner.analysis.current_plan.plan import CurrentPlan
from planner.analysis.plan_diff import same_cost
from planner.model.case import Case
from planner.model.lane_changes import with_lane_cases
from planner.model.plan import Plan
from planner.model.result import Result, judge
from planner.solver.floor.plans import with_floor_plans


@dataclass(frozen=True)
class WhatIf:
    base: Result
    kept: Result  # the base plan's trips in the changed case; its problems are what they break there
    answer: Result

    def on_lane(self, lane: str | None) -> WhatIf:
        """One lane's share of it, or with None all of it."""
        if lane is None:
            return self
        return WhatIf(self.base.by_lane[lane], self.kept.by_lane[lane], self.answer.by_lane.get(lane, self.answer))

    @property
    def base_still_valid(self) -> bool:
        return not self.kept.problems

    @property
    def price_effect(self) -> float | None:
        """What the change adds to the cost if the plan stays as it is."""
        return _difference(self.kept, self.base) if self.base_still_valid else None

    @property
    def won_back(self) -> float | None:
        """What planning again saves against the same trips at the new prices."""
        return _difference(self.kept, self.answer) if self.base_still_valid else None


def starting_plan(base: Result, changed: Case) -> Plan | None:
    """The base plan, where it is still valid. Of a plant it always is, since some of its lanes may be."""
    kept = replayed_on(changed, base)
    return None if kept.problems and not changed.lanes else kept.trips


def replayed_on(changed: Case, base: Result) -> Result:
    """The base plan's trips in the changed case, with new floor plans where a truck has changed under them."""
    same_trucks = base.case is not None and changed.trucks == base.case.trucks
    return judge(changed, base.trips if same_trucks else with_floor_plans(changed, base.trips, mend=True))


def within_plant(plant: Case, changed: Case) -> Case:
    """The plant with a changed copy of some of its lanes in their place."""
    lanes = {lane.name: lane for lane in changed.lanes}
    plant = replace(plant, trucks=changed.trucks, lanes=tuple(lanes.get(lane.name, lane) for lane in plant.lanes))
    return replace(
        with_lane_cases(plant, changed.lane_cases), repairs=tuple(dict.fromkeys(plant.repairs + changed.repairs))
    )


def what_if(base: Result, changed: Case, solved: Result) -> WhatIf:
    """`solved` is a solve of the changed case. However that ended, a base plan that is still valid is not beaten by
    a dearer one, nor swapped for another of the same cost: days should differ only where that saves money."""
    kept = replayed_on(changed, base)
    cost = kept.replayed.cost
    if not kept.problems and (solved.cost is None or solved.cost > cost or same_cost(solved.cost, cost)):
        answer = kept.with_bound(solved.bound or 0.0)
        notes = answer.notes + solved.notes + solved.problems
        solved = answer.amended(method=solved.method, seconds=solved.seconds, notes=notes)
    elif solved.has_plan:  # numbered as a re-plan, so that what is listed and exported here holds once it is adopted
        solved = CurrentPlan.of(base).replanned(solved).result
    return WhatIf(base, kept, solved)


def _difference(first: Result, second: Result) -> float | None:
    return None if first.cost is None or second.cost is None else first.cost - second.cost

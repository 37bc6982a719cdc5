"""The inputs and the plans at one moment. Undo goes back to an earlier one."""

from __future__ import annotations

from dataclasses import dataclass, replace

from planner.analysis.current_plan.plan import CurrentPlan
from planner.model.case import Case
from planner.model.plan import Plan, Trip
from planner.model.replay import trips_by_lane
from planner.model.result import Result
from planner.ui.state.inputs import Inputs


@dataclass(frozen=True, eq=False)
class Version:
    inputs: Inputs
    solved: CurrentPlan | None = None
    own: CurrentPlan | None = None  # an uploaded Loads sheet
    showing_own: bool = False
    failure: Result | None = None  # the last solve, if it left the case or a lane without a plan

    @property
    def plan(self) -> CurrentPlan | None:
        """The one on show."""
        return self.own if self.showing_own else self.solved

    def with_plan(self, plan: CurrentPlan) -> Version:
        """In place of the one on show."""
        return replace(self, own=plan) if self.showing_own else replace(self, solved=plan)

    def with_inputs(self, inputs: Inputs) -> Version:
        """Both plans are replayed on the new figures. While these have problems, the plans stay as they were."""
        if (case := inputs.case) is None:
            return replace(self, inputs=inputs)
        changed = replace(self, inputs=inputs, solved=_on(self.solved, case), own=_on(self.own, case))
        if self.own is None and inputs.loads is not None:
            own = CurrentPlan.of_trips(case, inputs.loads)
            own = own.with_proofs(self.solved.proofs) if self.solved else own
            return replace(changed, own=own, showing_own=True)
        return changed

    def goes_on_in(self, inputs: Inputs) -> bool:
        """Whether an upload is the plan's own case, or a correction: under the same name, and of the same goods."""
        if self.plan is None or inputs.case is None:
            return inputs.name == self.inputs.name
        shares_goods = not inputs.case.source_index.keys().isdisjoint(self.plan.case.source_index)
        return inputs.case == self.plan.made_for or (inputs.name == self.inputs.name and shares_goods)

    def with_trips(self, trips: Plan, lane: str | None) -> Version:
        """Changed by hand: these in place of one lane's trips, or of all."""
        plan = self.plan
        return self if plan is None else self.with_plan(plan.with_trips(self._beside(plan.result.trips, trips, lane)))

    def with_bookings(self, booked: Plan, lane: str | None) -> Version:
        """These in place of one lane's bookings, or of those of all the lanes that have a plan."""
        if (case := self.inputs.case) is None:
            return self
        return self.with_inputs(self.inputs.with_case(replace(case, booked=self._beside(case.booked, booked, lane))))

    def _beside(self, old: Plan, new: Plan, lane: str | None) -> Plan:
        others: list[Trip] = []
        if self.plan is not None and self.plan.case.lanes:
            for name, places in trips_by_lane(self.plan.case, old).items():
                if name in self.plan.unplanned or lane not in (None, name):
                    others += (old[place] for place in places)
        return tuple(sorted((*others, *new), key=lambda trip: trip.day))

    def with_answer(self, found: Result, after: CurrentPlan | None) -> Version:
        """Takes a solve's result as the plan that follows `after`."""
        failure = None if found.has_plan else found
        if found.planned is None:
            return replace(self, failure=failure)
        solved = after.replanned(found) if after else CurrentPlan.of(found)
        own = self.own.with_proofs(solved.proofs) if self.own else None
        return Version(self.inputs, _on(solved, self.inputs.case), own, failure=failure)


def _on(plan: CurrentPlan | None, case: Case | None) -> CurrentPlan | None:
    return plan.on(case) if plan and case else plan

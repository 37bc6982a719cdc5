"""The inputs and the plans at one moment. Undo goes back to an earlier one."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass, replace

from planner.analysis.current_plan.plan import CurrentPlan, in_plant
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

    @classmethod
    def of_result(cls, result: Result, made_at: dt.datetime | None) -> Version:
        """A saved plan with its case."""
        if result.case is None:
            raise ValueError(f"A result with the status {result.status} has no case to open.")
        plan = CurrentPlan.of(result, made_at) if result.planned else None
        empty = cls(
            Inputs.of_case(result.case),
            showing_own=plan is not None and result.method is None,
            failure=None if result.has_plan else result,
        )
        return empty.with_plan(plan) if plan else empty

    @property
    def plan(self) -> CurrentPlan | None:
        """The one on show."""
        return self.own if self.showing_own else self.solved

    @property
    def failed_lanes(self) -> dict[str, Result]:
        """The lanes that the last solve left without a plan, and that have not changed since."""
        lanes = self.inputs.case.lane_cases if self.inputs.case else {}
        found = self.failure.lanes if self.failure else ()
        return {name: lane for name, lane in found if not lane.has_plan and lane.case == lanes.get(name)}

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

    def with_upload(self, inputs: Inputs) -> Version:
        """The plans stay if the case goes on in it, but a Loads sheet replaces the planner's own."""
        if not self.goes_on_in(inputs):
            return Version(inputs).with_inputs(inputs)
        return (self if inputs.loads is None else Version(inputs, self.solved)).with_inputs(inputs)

    def rolled(self, inputs: Inputs, trips: Plan) -> Version:
        """A later case, in which these trips are what is left of the plan on show."""
        if self.plan is None or inputs.case is None:
            return replace(self, inputs=inputs)
        return Version(inputs, showing_own=self.showing_own).with_plan(self.plan.with_trips(trips, inputs.case))

    def restored_after(self, later: Version) -> Version:
        """Numbers given since stay used up, as documents may have gone out. Bounds and a first plan stay too."""
        if self.plan is None:
            return replace(self, solved=_on(later.solved, self.inputs.case))
        number = max((plan.next_number for plan in (later.solved, later.own) if plan), default=1)
        proofs = later.plan.proofs if later.plan else ()
        solved, own = (plan and plan.numbering_from(number).with_proofs(proofs) for plan in (self.solved, self.own))
        return replace(self, solved=solved, own=own)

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

    def adopting(self, result: Result, case: Case) -> Version:
        """A changed case and a plan of some or all of its lanes, under the numbers that the planner has seen."""
        changed = self.with_inputs(self.inputs.with_case(case))
        return changed.with_answer(in_plant(result, case, self.failed_lanes), changed.plan, as_numbered=True)

    def with_answer(self, found: Result, after: CurrentPlan | None, *, as_numbered: bool = False) -> Version:
        """Takes a solve's result as the plan that follows `after`."""
        failure = None if found.has_plan else found
        if found.planned is None:
            return replace(self, failure=failure)
        solved = after.replanned(found, as_numbered=as_numbered) if after else CurrentPlan.of(found)
        own = self.own.with_proofs(solved.proofs) if self.own else None
        return Version(self.inputs, _on(solved, self.inputs.case), own, failure=failure)


def _on(plan: CurrentPlan | None, case: Case | None) -> CurrentPlan | None:
    return plan.on(case) if plan and case else plan

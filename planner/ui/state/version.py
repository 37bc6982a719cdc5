"""The inputs and the plans at one moment. Undo goes back to an earlier one."""

from __future__ import annotations

from dataclasses import dataclass, replace

from planner.analysis.current_plan.plan import CurrentPlan
from planner.model.case import Case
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

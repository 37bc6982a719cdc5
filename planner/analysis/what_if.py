"""A changed case beside its base plan: what the change did, and what planning again won back."""

from __future__ import annotations

from dataclasses import dataclass, replace

from planner.model.case import Case
from planner.model.plan import Plan
from planner.model.result import Result, judge


@dataclass(frozen=True)
class WhatIf:
    base: Result
    kept: Result  # the base plan's trips in the changed case; its problems are what they break there
    answer: Result

    @property
    def base_still_valid(self) -> bool:
        return not self.kept.problems

    @property
    def price_effect(self) -> float | None:
        """What the change adds to the cost if the plan stays as it is."""
        return _difference(self.kept, self.base) if self.base_still_valid else None

    @property
    def won_back(self) -> float | None:
        return _difference(self.kept, self.answer) if self.base_still_valid else None


def starting_plan(base: Result, changed: Case) -> Plan | None:
    """The base plan, where it is still valid."""
    return None if judge(changed, base.trips).problems else base.trips


def what_if(base: Result, changed: Case, solved: Result) -> WhatIf:
    """`solved` is a solve of the changed case. However that ended, a base plan that is still valid is not beaten by
    a dearer one, nor swapped for another of the same cost: days should differ only where that saves money."""
    kept = judge(changed, base.trips)
    saving = _difference(kept, solved)
    if not kept.problems and (saving is None or saving <= 1e-9 * (kept.cost or 0)):
        answer = judge(changed, base.trips, bound=solved.bound or 0.0, method=solved.method, seconds=solved.seconds)
        solved = replace(answer, notes=solved.notes + solved.problems)
    return WhatIf(base, kept, solved)


def _difference(first: Result, second: Result) -> float | None:
    return None if first.cost is None or second.cost is None else first.cost - second.cost

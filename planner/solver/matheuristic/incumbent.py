"""What a search knows."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from planner.model.result import gap_between
from planner.solver.core.schedule import Schedule, splice
from planner.solver.mip.branch_and_bound import Fleet


class Incumbent(NamedTuple):
    """The best schedule, the highest bound, and the fleet that is cheapest in the relaxation."""

    schedule: Schedule | None = None
    bound: float = 0.0
    fleet: Fleet | None = None

    @property
    def cost(self) -> float:
        """Infinite with no schedule."""
        return self.schedule.cost if self.schedule else np.inf

    @property
    def fleet_cost(self) -> float:
        """The least that the relaxation is known to cost with whole trucks."""
        return min(self.cost, self.fleet.cost if self.fleet else np.inf)

    @property
    def gap(self) -> float:
        """1 with no schedule."""
        return gap_between(self.cost, self.bound) if self.schedule else 1.0

    @property
    def impossible(self) -> bool:
        """Whether it is proved that there is no plan. Beside a schedule, such a bound is false, as `judge` finds."""
        return self.schedule is None and self.bound == np.inf

    def merge(self, other: Incumbent) -> Incumbent:
        """The best of both. A schedule that is not valid is dropped here, whatever made it."""
        schedule, fleet = self.schedule, self.fleet
        if other.schedule and other.schedule is not schedule and other.schedule.is_valid:
            schedule = splice(schedule, other.schedule) if schedule else other.schedule
        if other.fleet and (fleet is None or other.fleet.cost < fleet.cost):
            fleet = other.fleet
        return Incumbent(schedule, max(self.bound, other.bound), fleet)

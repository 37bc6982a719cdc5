"""From a fleet to a solution, by an LP-based dive with a rolling horizon (relax-and-fix).

For each day in turn, an LP plans the remaining days on the fleet with divisible goods. Its shipments and its capacity
duals guide the loader, and the day's loads are then fixed. If a day cannot be loaded, the dive backtracks a few days
and has the LP leave more room free. Only then does it add trucks, and choose the later fleet again.
"""

from __future__ import annotations

from collections import Counter, deque
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats
from planner.solver.by_part.choose_trucks import load_day, load_more_trucks
from planner.solver.by_part.day_problem import DayProblem, day_problem, record_day
from planner.solver.by_part.loader import Loader
from planner.solver.instance.solution import Solution
from planner.solver.instance.truck_rules import Load
from planner.solver.models.fleet_tree import fleet_changed_on
from planner.solver.models.formulation import Formulation
from planner.solver.models.highs import Model

_BUFFER_PRICE, _NO_TRUCK_PRICE = 3, 1e3  # of room in the buffer, and on a day with no truck, in `space_rate`s


@dataclass(frozen=True)
class DiveParams:
    """How one dive loads, and what it does when a day fails. The search varies the first three."""

    beam_width: int  # the loader's effort
    buffer: float  # typical packs of room that the LP leaves free each day, for what packing will waste
    proximity: float  # the weight of keeping loads close to the LP's
    near_miss: float = 2  # typical packs left over, up to which backtracking is worth trying
    rewound_days: tuple[int, ...] = (2, 5)  # at the first and the second failure of a day
    days_a_backtrack: int = 4  # a dive may backtrack twice, and once more for so many days of the plan
    more_buffer: float = 0.4  # for each failure, from the day rewound to until two days after the failure
    width_after_failure: int = 128
    replanned_days: int = 5  # whose trucks are chosen again first
    replanning_effort: float = 60  # as `Model.effort` counts it


class _Checkpoint(NamedTuple):
    """Where a dive stands before a day is loaded."""

    day: int
    sent: Floats
    due: Floats
    loads: tuple[Load, ...]


class Diver:
    """Keeps its LPs between dives, so that each starts from the last basis."""

    def __init__(self, relaxation: Formulation) -> None:
        self.instance = instance = relaxation.instance
        self.relaxation = relaxation
        self.clock = relaxation.model.clock
        # Without cuts, which would take over the duals that price each day's room.
        self.flow = flow = Formulation(instance, Model(self.clock))
        self.buffer_used = flow.model.add_slack(flow.capacity_rows, _BUFFER_PRICE * instance.space_rate)

    def dive(
        self, fleet: Floats, params: DiveParams, rng: np.random.Generator, guide: Floats | None = None
    ) -> Solution | None:
        """Returns a solution on this fleet or one near it, or None if a day cannot be loaded or time runs out.

        `guide` holds running totals to aim at in place of the LP's.
        """
        instance, fleet = self.instance, fleet.copy()
        loader = Loader(instance.typical_pack, params.beam_width, rng, self.clock)
        buffer = np.full(instance.days, float(params.buffer))
        trail = deque(
            [_Checkpoint(0, np.zeros(instance.items), instance.least, ())], maxlen=max(params.rewound_days) + 1
        )
        failures: Counter[int] = Counter()

        def attempt(at: _Checkpoint) -> tuple[DayProblem | None, list[Load] | None]:
            problem = self._day_problem(at, fleet, buffer, params.proximity, guide)
            return problem, load_day(instance, at.day, fleet[:, at.day], problem, loader) if problem else None

        while (day := (at := trail[-1]).day) < instance.days and not self.clock.expired:
            problem, today = attempt(at)
            may_backtrack = (
                failures[day] < len(params.rewound_days)
                and failures.total() < 2 + instance.days // params.days_a_backtrack
            )
            near_miss = problem is None or (loader.left_over < params.near_miss * loader.typical_pack).all()
            if today is None and near_miss and may_backtrack:
                for _ in range(min(params.rewound_days[failures[day]], len(trail) - 1)):
                    trail.pop()
                failures[day] += 1
                buffer[trail[-1].day + 1 : day + 3] += params.more_buffer * failures[day]
                loader.width = max(loader.width, params.width_after_failure)
                continue
            if problem is None and self._replan(fleet, at, params):
                problem, today = attempt(at)
            grown = today is None
            if problem and grown:
                today = load_more_trucks(instance, day, fleet[:, day], problem, loader)
            if today is None:
                return None
            due = at.due.copy()
            sent = record_day(instance, day, today, at.sent, due)
            trail.append(_Checkpoint(day + 1, sent, due, at.loads + tuple(today)))
            if grown:
                fleet[:, day] = np.bincount([load.kind for load in today], minlength=instance.types)
                self._replan(fleet, trail[-1], params)
        return Solution(instance, at.loads) if day == instance.days else None

    def _windows(self, at: _Checkpoint) -> tuple[Floats, Floats]:
        return at.due, np.where(np.arange(self.instance.days) < at.day, at.due, self.instance.most)

    def _day_problem(
        self, at: _Checkpoint, fleet: Floats, buffer: Floats, proximity: float, guide: Floats | None
    ) -> DayProblem | None:
        """Returns the day's problem, or None when this fleet cannot carry the rest even with divisible goods."""
        instance, flow, day = self.instance, self.flow, at.day
        kept_free = instance.typical_pack[:, None] * buffer * np.sqrt(fleet.sum(axis=0))
        kept_free[:, :day] = 0
        flow.limit_totals(*self._windows(at))
        flow.limit_fleet(fleet)
        flow.model.set_column_bounds(self.buffer_used, 0, kept_free)
        flow.model.set_row_bounds(flow.capacity_rows, -np.inf, -kept_free)
        if flow.model.solve() in (None, np.inf):
            return None
        totals = flow.model.values_of(flow.totals[:, day]) * flow.bundle if guide is None else guide[:, day]
        capacity_duals = np.maximum(0, -flow.model.duals_of(flow.capacity_rows))
        capacity_duals[:, ~fleet.any(axis=0)] = _NO_TRUCK_PRICE * instance.space_rate
        return day_problem(instance, day, at.sent, at.due, totals - at.sent, capacity_duals, proximity)

    def _replan(self, fleet: Floats, at: _Checkpoint, params: DiveParams) -> bool:
        """Chooses the remaining fleet again in place, the next few days' first. Returns whether it found one."""
        instance, relaxation = self.instance, self.relaxation
        relaxation.limit_totals(*self._windows(at))
        for end in sorted({min(at.day + params.replanned_days, instance.days), instance.days}):
            tree = fleet_changed_on(relaxation, fleet, slice(at.day, end), mix_first=False)
            if found := tree.search(relaxation, params.replanning_effort):
                fleet[:] = found.trucks
                break
        relaxation.limit_totals(instance.least, instance.most)
        return found is not None

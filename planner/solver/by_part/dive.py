"""From a fleet to a solution, a day at a time: load today's trucks, then let the LP plan the rest again."""

from __future__ import annotations

from collections import Counter, deque
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats
from planner.solver.by_part.choose_trucks import load_day, load_more_trucks, record_day
from planner.solver.by_part.day_problem import DayProblem, day_problem
from planner.solver.by_part.pack_trucks import Loader
from planner.solver.instance.solution import Solution
from planner.solver.instance.truck_rules import Load
from planner.solver.models.fleet_tree import fleet_changed_on
from planner.solver.models.formulation import Formulation
from planner.solver.models.highs import Model

_REPLANNED_DAYS = 5
_REPLANNING_EFFORT = 60  # as `Model.effort` counts it
_REWOUND_DAYS = (2, 5)  # at the first and the second failure of a day
_DAYS_A_BACKTRACK = 4  # a dive may backtrack twice, and once more for so many days of the plan
_NEAR_MISS = 2  # typical packs left over
_MORE_BUFFER = 0.4  # typical packs for each failure, from the day rewound to until two days after the failure
_WIDTH_AFTER_FAILURE = 128
_BUFFER_PRICE, _NO_TRUCK_PRICE = 3, 1e3  # of room in the buffer, and on a day with no truck, in `space_rate`s


class DiveParameters(NamedTuple):
    """No one set suits every case, so the search tries many."""

    beam_width: int  # the loader's effort
    buffer: float  # typical packs of room that the LP leaves free each day, for what packing will waste
    proximity: float  # the weight of keeping loads close to the LP's advice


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
        self, fleet: Floats, parameters: DiveParameters, rng: np.random.Generator, advice: Floats | None = None
    ) -> Solution | None:
        """A day that fails is approached again with a larger buffer; only then does the fleet change.

        `advice` are running totals to aim at in place of the LP's.
        """
        instance, fleet = self.instance, fleet.copy()
        loader = Loader(instance.typical_pack, parameters.beam_width, rng, self.clock)
        buffer = np.full(instance.days, float(parameters.buffer))
        trail = deque([_Checkpoint(0, np.zeros(instance.items), instance.least, ())], maxlen=max(_REWOUND_DAYS) + 1)
        failures: Counter[int] = Counter()

        def attempt(at: _Checkpoint) -> tuple[DayProblem | None, list[Load] | None]:
            problem = self._day_problem(at, fleet, buffer, parameters.proximity, advice)
            return problem, load_day(instance, at.day, fleet[:, at.day], problem, loader) if problem else None

        while (day := (at := trail[-1]).day) < instance.days and not self.clock.expired:
            problem, today = attempt(at)
            may_backtrack = (
                failures[day] < len(_REWOUND_DAYS) and failures.total() < 2 + instance.days // _DAYS_A_BACKTRACK
            )
            near_miss = problem is None or (loader.left_over < _NEAR_MISS * loader.typical_pack).all()
            if today is None and near_miss and may_backtrack:
                for _ in range(min(_REWOUND_DAYS[failures[day]], len(trail) - 1)):
                    trail.pop()
                failures[day] += 1
                buffer[trail[-1].day + 1 : day + 3] += _MORE_BUFFER * failures[day]
                loader.width = max(loader.width, _WIDTH_AFTER_FAILURE)
                continue
            if problem is None and self._replan(fleet, at):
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
                self._replan(fleet, trail[-1])
        return Solution(instance, at.loads) if day == instance.days else None

    def _windows(self, at: _Checkpoint) -> tuple[Floats, Floats]:
        return at.due, np.where(np.arange(self.instance.days) < at.day, at.due, self.instance.most)

    def _day_problem(
        self, at: _Checkpoint, fleet: Floats, buffer: Floats, proximity: float, advice: Floats | None
    ) -> DayProblem | None:
        """None when this fleet cannot carry the rest even with divisible goods."""
        instance, flow, day = self.instance, self.flow, at.day
        kept_free = instance.typical_pack[:, None] * buffer * np.sqrt(fleet.sum(axis=0))
        kept_free[:, :day] = 0
        flow.limit_totals(*self._windows(at))
        flow.limit_fleet(fleet)
        flow.model.set_column_bounds(self.buffer_used, 0, kept_free)
        flow.model.set_row_bounds(flow.capacity_rows, -np.inf, -kept_free)
        if flow.model.solve() in (None, np.inf):
            return None
        totals = flow.model.values_of(flow.totals[:, day]) * flow.bundle if advice is None else advice[:, day]
        capacity_duals = np.maximum(0, -flow.model.duals_of(flow.capacity_rows))
        capacity_duals[:, ~fleet.any(axis=0)] = _NO_TRUCK_PRICE * instance.space_rate
        return day_problem(instance, day, at.sent, at.due, totals - at.sent, capacity_duals, proximity)

    def _replan(self, fleet: Floats, at: _Checkpoint) -> bool:
        """Chooses the fleet from this day on again, in place: that of the next few days if that is enough."""
        instance, relaxation = self.instance, self.relaxation
        relaxation.limit_totals(*self._windows(at))
        for end in sorted({min(at.day + _REPLANNED_DAYS, instance.days), instance.days}):
            tree = fleet_changed_on(relaxation, fleet, slice(at.day, end), mix_first=False)
            if found := tree.search(relaxation, _REPLANNING_EFFORT):
                fleet[:] = found.trucks
                break
        relaxation.limit_totals(instance.least, instance.most)
        return found is not None

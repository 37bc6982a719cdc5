"""Searches a case's lanes side by side, and joins what is found. A case without lanes is one lane."""

from __future__ import annotations

import math
import operator
import threading
import time
from collections.abc import Callable, Mapping
from functools import partial

from planner.model.case import NO_LANE, Case
from planner.model.plan import Plan, numbered
from planner.model.problems import Problem
from planner.model.replay import trips_by_lane
from planner.model.result import LaneCount, Progress, Result, join_lanes
from planner.runs.options import MAX_SEED
from planner.runs.pool.interruptions import OVERRAN, Interruption
from planner.runs.pool.process import Task
from planner.runs.pool.solver_pool import PendingTask, SolverPool
from planner.runs.side_by_side.best_so_far import BestSoFar
from planner.runs.side_by_side.time_slices import FIRST_PLAN_SECONDS, LaneSearch, Slice, is_finished, next_slice
from planner.solver import METHODS

MANY_LANES, QUIET_SECONDS = 50, 0.25  # adding up more lanes at every piece of news would hold the solvers up


def split_plan(case: Case, trips: Plan) -> dict[str, Plan]:
    """The trips of each of `plain_cases`."""
    if not case.lanes:
        return {NO_LANE: trips}
    return {name: tuple(trips[place] for place in places) for name, places in trips_by_lane(case, trips).items()}


class Search:
    """One solve's lanes, with the best that is known of each."""

    def __init__(
        self, case: Case, task: str, method: str, seed: int, cores: int, on_progress: Callable[[Progress], None] | None
    ) -> None:
        self.case, self.began = case, time.monotonic()
        self.lanes = {name: LaneSearch(BestSoFar(own)) for name, own in case.plain_cases.items()}
        self.interruption: Interruption | None = None
        self.task, self._method, self.seed, self.cores, self._on_progress = task, method, seed, cores, on_progress
        self._one_go = method == "paper"
        self._quiet_until = 0.0
        self._told: list[Plan | None] = []
        self.plan_so_far: Callable[[str], Plan | None] = lambda name: self.lanes[name].best.trips  # of one lane

    def run(
        self,
        pool: SolverPool,
        deadline: float,
        stop: threading.Event | None,
        enough: Callable[[], bool] = lambda: False,
        others: Callable[[], PendingTask | None] = lambda: None,
    ) -> None:
        """Searches until every lane is done, time is up, or there is `enough`. Any `others` are handed out first."""
        lanes = list(self.lanes.values())

        def next_task() -> PendingTask | None:
            if other := others():
                return other
            if self.case.lanes:
                chosen = next_slice(lanes, max(0.0, deadline - time.monotonic()), pool.size, self._one_go)
            else:
                unsearched = not lanes[0].turns
                chosen = Slice(lanes[0], max(0.0, deadline - time.monotonic()), self.cores) if unsearched else None
            return chosen and self._pending_task(chosen)

        self.interruption = pool.run(next_task, deadline, stop, closing_seconds=self._closing_seconds, enough=enough)
        for lane in lanes:
            lane.running = False
            lane.best.settle()
        if self._quiet_until:
            self._quiet_until = 0.0
            self.tell()

    def lane_results(self, plans: Mapping[str, Result] | None = None) -> dict[str, Result]:
        """Each lane's best plan, or its entry in `plans`, with the lane's bound."""
        why = self.interruption or OVERRAN
        return {
            name: lane.best.result(why, (plans or {}).get(name)).amended(method=self._method)
            for name, lane in self.lanes.items()
        }

    def joined(self, case: Case, results: Mapping[str, Result], notes: tuple[Problem, ...] = ()) -> Result:
        """The answer, with every trip numbered. `case` is the one searched, though its `first_trip` may be higher."""
        if case.lanes:
            result = join_lanes(case, results, method=self._method)
        else:
            result = results[NO_LANE].amended(case=case, trips=numbered(results[NO_LANE].trips, case.first_trip))
        if result.has_plan:
            notes = (*notes, *([self.interruption.with_a_plan] if self.interruption else []))
        return result.amended(notes=result.notes + notes, seconds=time.monotonic() - self.began)

    def _pending_task(self, chosen: Slice) -> PendingTask:
        lane = chosen.lane
        arguments = {
            "case": lane.best.case,
            "method": METHODS[0] if chosen.quick else self._method,
            "seed": (self.seed + lane.turns) % (MAX_SEED + 1),
            "start": lane.best.plan and lane.best.plan.trips,
            "cores": min(chosen.cores, self.cores),
        }
        seconds = chosen.seconds if self.case.lanes else math.inf
        if chosen.quick and lane.best.cost is None:
            arguments["enough_seconds"], seconds = seconds, max(seconds, FIRST_PLAN_SECONDS)
        lane.turns, lane.seconds, lane.running = lane.turns + 1, chosen.seconds, True
        task = Task(self.task, arguments, seconds)
        return PendingTask(task, partial(self._take, chosen), partial(self._record, lane))

    def _record(self, lane: LaneSearch, progress: Progress) -> None:
        lane.best.record(progress)
        self.tell()

    def _take(self, ended: Slice, outcome: Result | Interruption) -> None:
        lane = ended.lane
        lane.best.take(outcome)
        lane.running, lane.faults = False, lane.faults + bool(lane.best.fault)
        lane.done = is_finished(ended, outcome, self._one_go)
        if self.case.lanes:
            self.tell()

    def tell(self) -> None:
        """Reports the progress, with the plan so far if that is new and every lane has one."""
        if self._on_progress is None:
            return
        if (seconds := time.monotonic() - self.began) < self._quiet_until:
            return
        if len(self.lanes) > MANY_LANES:
            self._quiet_until = seconds + QUIET_SECONDS
        trips = self._new_plan()
        if not self.case.lanes:
            best = self.lanes[NO_LANE].best
            self._on_progress(Progress(seconds, best.cost, best.bound, trips))
            return
        named = [lane for name, lane in self.lanes.items() if name != NO_LANE]
        planned = sum(lane.best.cost is not None for lane in named)
        count = LaneCount(planned, sum(lane.done for lane in named), len(named))
        possible = [lane.best for lane in self.lanes.values() if not lane.best.ruled_out]
        costs = [cost for best in possible if (cost := best.cost) is not None]
        if planned and len(costs) == len(possible):
            self._on_progress(Progress(seconds, sum(costs), sum(best.bound for best in possible), trips, count))
        else:
            self._on_progress(Progress(seconds, None, None, lanes=count))

    def _new_plan(self) -> Plan | None:
        plans = [self.plan_so_far(name) for name in self.lanes]
        if None in plans or (self._told and all(map(operator.is_, plans, self._told))):
            return None
        self._told = plans
        return tuple(trip for plan in plans for trip in plan or ())

    def _closing_seconds(self) -> float:
        return sum(lane.best.replay_seconds for lane in self.lanes.values() if lane.running)

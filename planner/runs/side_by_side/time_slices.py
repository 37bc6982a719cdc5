"""Which lane is searched next, and for how long.

Every lane first gets a moment, to have a plan. After that, time goes to the money in the gaps. A search proves its
bound from scratch each time, so a lane's slices are few, and each is at least twice the last.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from planner.model.limits import OPTIMAL_GAP
from planner.model.result import Result, gap_between
from planner.runs.pool.interruptions import Interruption
from planner.runs.pool.solver_pool import size_of
from planner.runs.side_by_side.best_so_far import BestSoFar

FIRST_SECONDS = 0.12
FIRST_PLAN_SECONDS = 1.0  # a first slice goes on so long if it has no plan yet
FIRST_SECONDS_A_SOURCE_DAY = 5e-5  # a large lane takes this long just to be set up
FIRST_SHARE = 0.4  # of all the time, at most, for the first slices
RETRY_FACTOR = 3  # for a lane that has no plan yet
LEAST_SECONDS = 0.5  # of a later slice
USUAL_SECONDS = 2.0  # of a later slice, where there is that much for every lane
GAP_SHARE = 0.5  # of a lane's share of the time left, in one slice: gaps are known better afterwards
EXPLAINING_SECONDS = 4.0
EARLY = 0.7  # of its slice. A search that returns sooner has nothing more to try
MOST_FAULTS = 2


@dataclass(eq=False)
class LaneSearch:
    """One lane's searches so far."""

    best: BestSoFar
    turns: int = 0
    seconds: float = 0.0  # of the last slice
    faults: int = 0
    running: bool = False
    done: bool = False

    @property
    def gap_money(self) -> float:
        return max(0.0, (self.best.cost or 0.0) - self.best.bound)


class Slice(NamedTuple):
    """A quick one is only for a first plan."""

    lane: LaneSearch
    seconds: float
    cores: int = 1
    quick: bool = False


def next_slice(lanes: Sequence[LaneSearch], left: float, solvers: int, one_go: bool = False) -> Slice | None:
    """With `left` seconds on each of so many solvers. `one_go` is for a method that cannot improve on a plan."""
    unfinished = [lane for lane in lanes if not lane.done]
    waiting = [lane for lane in unfinished if not lane.running]
    if not waiting or (left < LEAST_SECONDS and all(lane.turns and lane.best.cost is not None for lane in waiting)):
        return None
    lane = min(waiting, key=_urgency)
    if len(unfinished) <= solvers and (lane.turns or one_go or len(lanes) == 1):
        return Slice(lane, left, cores=solvers // len(unfinished))
    if one_go:
        return Slice(lane, min(left, max(left * solvers / len(waiting), RETRY_FACTOR * lane.seconds)))
    if not lane.turns:
        share = FIRST_SHARE * left * solvers / sum(not other.turns for other in waiting)
        seconds = max(min(FIRST_SECONDS, share), FIRST_SECONDS_A_SOURCE_DAY * size_of(lane.best.case))
        return Slice(lane, min(left, seconds), quick=True)
    if lane.best.ruled_out:
        return Slice(lane, min(left, EXPLAINING_SECONDS))
    if lane.best.cost is None:
        seconds = max(RETRY_FACTOR * lane.seconds, RETRY_FACTOR * FIRST_PLAN_SECONDS)
        return Slice(lane, min(left, seconds))
    budget = left * solvers
    by_gap = budget * lane.gap_money / (sum(other.gap_money for other in unfinished) or math.inf)
    usual = min(max(budget / len(unfinished), LEAST_SECONDS), USUAL_SECONDS)
    seconds = max(usual, 2 * lane.seconds, GAP_SHARE * by_gap)
    return Slice(lane, seconds if left - seconds > usual else left)


def is_finished(ended: Slice, outcome: Result | Interruption, one_go: bool = False) -> bool:
    """Whether another slice would be wasted on the lane."""
    best = ended.lane.best
    if best.fault or isinstance(outcome, Interruption):
        return ended.lane.faults >= MOST_FAULTS
    if best.cost is not None and (one_go or gap_between(best.cost, best.bound) <= OPTIMAL_GAP):
        return True
    return not ended.quick and (best.ruled_out or (outcome.seconds or 0.0) < EARLY * ended.seconds)


def _urgency(lane: LaneSearch) -> tuple[int, float]:
    """Lowest first: plans, then bounds for plans that were given, then causes, and then money for the time taken."""
    if not lane.turns:
        return (0 if lane.best.cost is None else 2), size_of(lane.best.case)
    if lane.best.cost is None:
        return (3 if lane.best.ruled_out else 1), lane.seconds
    return 4, -lane.gap_money / max(lane.seconds, USUAL_SECONDS / 2)

"""The default method: rounds of two moves at once, aimed at wherever the gap comes from.

The two lanes share findings only between rounds, so the plan depends on the seed and never on which lane was quicker.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from planner.solver.board import Board
from planner.solver.clock import Clock
from planner.solver.findings import Findings
from planner.solver.fleets import FleetTree
from planner.solver.greedy import simple_bound
from planner.solver.instance import Instance
from planner.solver.tactics import Lane

GOOD_ENOUGH = 5e-4
_SMALL = 700  # undecided running totals, up to which HiGHS can branch on whole packs
Move = Callable[[Lane, Findings, int], Iterator[Findings]]


class _Option(NamedTuple):
    move: Move
    promise: float  # the share of the cost that the move could win or prove
    patience: int  # turns in a row without progress, after which it rests
    in_both_lanes: bool = False


class Heuristic:
    def __init__(self, instance: Instance, board: Board, clock: Clock, seed: int, cores: int) -> None:
        self.instance, self.board, self.clock, self.cores = instance, board, clock, cores
        self.tree = FleetTree(np.zeros(instance.type_limit.shape), instance.type_limit, mix_first=True)
        self.lanes = [Lane(instance, self.tree, np.random.default_rng([abs(seed), lane]), clock) for lane in (0, 1)]
        self.tries: Counter[Move] = Counter()
        self.idle: Counter[Move] = Counter()

    def run(self, known: Findings, goal: float = GOOD_ENOUGH) -> Findings:
        """Improves on what is known until the gap is within the goal, every move has stalled, or time is up."""
        known = known.merge(Findings(bound=simple_bound(self.instance)))
        self.board.show(known.schedule, known.bound)
        with ThreadPoolExecutor(min(2, max(1, self.cores))) as pool:
            if not self.tries:
                if known.schedule is None:
                    known = self._play(self.lanes[0], Lane.pack_greedily, 0, known, goal)
                known = self._round(pool, [Lane.first_fleet, Lane.search_all_fleets], known, goal)
            while known.gap > goal and not known.impossible and not self.clock.expired:
                if not (moves := self._choose(known, goal)):
                    break
                known = self._round(pool, moves, known, goal)
        return known

    def _round(self, pool: ThreadPoolExecutor, moves: list[Move], known: Findings, goal: float) -> Findings:
        turns = []
        for lane, move in zip(self.lanes, moves, strict=False):
            turns.append(pool.submit(self._play, lane, move, self.tries[move], known, goal))
            self.tries[move] += 1
        try:
            outcomes = [turn.result() for turn in turns]
        except BaseException:
            self.clock.stop()
            raise
        merged = known
        step = max(goal / 25, known.gap / 50) * known.bound if known.schedule else 0
        for move, found in zip(moves, outcomes, strict=True):
            merged = merged.merge(found)
            better_fleet = found.fleet_cost < min(known.fleet_cost, found.cost) - step
            progressed = better_fleet or found.cost < known.cost - step or found.bound > known.bound + step
            self.idle[move] = 0 if progressed else self.idle[move] + 1
            if better_fleet:
                self.idle[Lane.dive] = 0
        self.board.show(merged.schedule, merged.bound)
        return merged

    def _play(self, lane: Lane, move: Move, tries: int, known: Findings, goal: float) -> Findings:
        if known.gap <= goal:
            return known
        for found in move(lane, known, tries):
            known = known.merge(found)
            self.board.show(known.schedule, known.bound)
            if known.gap <= goal or known.impossible or self.clock.expired:
                break
        return known

    def _choose(self, known: Findings, goal: float) -> list[Move]:
        """The two most promising moves. One with far less promise than the best is not worth its wait."""
        ranked = [
            (option.promise / (1 + self.idle[option.move] + turn), option.move)
            for option in self._options(known)
            for turn in range(1 + option.in_both_lanes)
            if option.promise > goal / 10 and (self.idle[option.move] + turn < option.patience or not known.schedule)
        ]
        ranked.sort(key=lambda entry: -entry[0])
        return [move for promise, move in ranked[:2] if promise > ranked[0][0] / 30]

    def _options(self, known: Findings) -> Iterator[_Option]:
        """The gap has two parts: from the bound up to the best fleet, and from there up to the best schedule."""
        scale = known.cost if known.schedule else np.inf
        in_fleet = max(0.0, known.fleet_cost - known.bound) / scale if known.schedule else 0.1
        in_packing = min(known.gap, (known.cost - known.fleet_cost) / scale) if known.schedule else 1.0
        if not self.tree.finished:
            yield _Option(Lane.search_all_fleets, 0.7 * in_fleet, 4)
        if known.fleet:
            yield _Option(Lane.dive, in_packing, 6, in_both_lanes=self.tries[Lane.dive] > 0)
            if not self.tree.finished:
                yield _Option(Lane.vary_fleet, in_fleet, 6, in_both_lanes=True)
        if known.fleet and not self.tries[Lane.dive]:
            return
        if not known.schedule:
            yield _Option(Lane.solve_whole, 0.3, 0)
        elif known.fleet:
            if (known.schedule.fleet != known.fleet.trucks).any():
                yield _Option(Lane.dive_with_margin, 0.3 * in_packing, 3)
            yield _Option(Lane.polish, 0.25 * in_packing, 3)
        if (self.instance.least < self.instance.most).sum() <= _SMALL:
            yield _Option(Lane.count_whole_packs, 0.4 * known.gap, 1)

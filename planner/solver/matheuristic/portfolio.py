"""The default method: rounds of moves in two lanes, aimed at wherever the gap comes from.

The lanes share findings only between rounds, so the plan depends on the seed and never on which lane was quicker.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from planner.solver.core.clock import Clock
from planner.solver.core.instance import Instance
from planner.solver.core.progress import ProgressReporter
from planner.solver.few_trucks.calendar_instance import Freight
from planner.solver.matheuristic.construction import simple_bound
from planner.solver.matheuristic.incumbent import Incumbent
from planner.solver.matheuristic.operators import Trees, Worker

GOOD_ENOUGH = 5e-4
_SMALL = 1500  # undecided running totals, up to which HiGHS can branch on whole packs
_FEW_TRUCKS_A_DAY = 2.5
_BEAM_CELLS = 5000  # parts × days, up to which going truck by truck takes about a second
Move = Callable[[Worker, Incumbent, int], Iterator[Incumbent]]


class _Option(NamedTuple):
    move: Move
    promise: float  # the share of the cost that the move could win or prove
    patience: int  # turns in a row without progress, after which it rests
    work: int = 1  # roughly how long it takes, in dives
    repeatable: bool = True  # within one round


class _Turn(NamedTuple):
    move: Move
    tries: int  # the move's earlier turns


class Heuristic:
    def __init__(self, instance: Instance, board: ProgressReporter, clock: Clock, seed: int, cores: int) -> None:
        self.instance, self.board, self.clock, self.cores = instance, board, clock, cores
        self.trees = Trees(instance)
        self.lanes = [Worker(instance, self.trees, np.random.default_rng([abs(seed), lane]), clock) for lane in (0, 1)]
        self.tries: Counter[Move] = Counter()
        self.idle: Counter[Move] = Counter()
        self.opening = self._opening()

    def run(self, known: Incumbent, goal: float = GOOD_ENOUGH) -> Incumbent:
        """Improves on what is known until the gap is within the goal, every move has stalled, or time is up."""
        known = known.merge(Incumbent(bound=simple_bound(self.instance)))
        self.board.show(known.schedule, known.bound)
        with ThreadPoolExecutor(min(2, max(1, self.cores))) as pool:
            while known.gap > goal and not known.impossible and not self.clock.expired:
                lanes = next(self.opening, None) or self._choose(known, goal)
                if not any(lanes):
                    break
                known = self._round(pool, lanes, known, goal)
        return known

    def _opening(self) -> Iterator[list[list[_Turn]]]:
        """The first rounds, which are the same whatever they find."""
        first_plan: list[Move] = [Worker.pack_greedily]
        if self.instance.least.size <= _BEAM_CELLS and Freight.of(self.instance).trucks_a_day <= _FEW_TRUCKS_A_DAY:
            yield self._turns(first_plan, [Worker.go_truck_by_truck, Worker.dive_quickly])
            first_plan = []
        yield self._turns(
            [*first_plan, Worker.first_fleet, Worker.dive_quickly], [Worker.search_all_fleets, Worker.dive_quickly]
        )

    def _turns(self, *lanes: list[Move]) -> list[list[_Turn]]:
        return [[self._turn(move) for move in moves] for moves in lanes]

    def _turn(self, move: Move) -> _Turn:
        self.tries[move] += 1
        return _Turn(move, self.tries[move] - 1)

    def _round(self, pool: ThreadPoolExecutor, lanes: list[list[_Turn]], known: Incumbent, goal: float) -> Incumbent:
        running = [pool.submit(self._play, *pair, known, goal) for pair in zip(self.lanes, lanes, strict=True)]
        try:
            trails = [lane.result() for lane in running]
        except BaseException:
            self.clock.stop()
            raise
        merged = known
        for turns, trail in zip(lanes, trails, strict=True):
            for turn, before, after in zip(turns, trail, trail[1:], strict=False):
                self.idle[turn.move] = 0 if _progressed(before, after, goal) else self.idle[turn.move] + 1
            merged = merged.merge(trail[-1])
        if known.fleet and merged.fleet and merged.fleet.cost < known.fleet.cost:
            self.idle[Worker.dive] = 0
        self.board.show(merged.schedule, merged.bound)
        return merged

    def _play(self, lane: Worker, turns: list[_Turn], known: Incumbent, goal: float) -> list[Incumbent]:
        """What is known at first, and after each turn."""
        trail = [known]
        for move, tries in turns:
            for found in move(lane, known, tries):
                known = known.merge(found)
                self.board.show(known.schedule, known.bound)
                if known.gap <= goal or known.impossible or self.clock.expired:
                    return [*trail, known]
            trail.append(known)
        return trail

    def _choose(self, known: Incumbent, goal: float) -> list[list[_Turn]]:
        """The most promising moves, until both lanes have about as much to do. Far poorer ones wait."""
        ranked = sorted(
            (
                (option.promise / (1 + self.idle[option.move] + repeat + self.tries[option.move] / 3), option)
                for option in self._options(known)
                for repeat in range(3 if option.repeatable else 1)
                if option.promise > goal / 10
                and (self.idle[option.move] + repeat < option.patience or not known.schedule)
            ),
            key=lambda entry: -entry[0],
        )
        lanes: list[list[_Turn]] = [[], []]
        work = [0, 0]
        for promise, option in ranked:
            lane = int(work[1] < work[0])
            if promise < ranked[0][0] / 30 or 0 < work[0] == work[1]:
                break
            if not work[lane] or work[lane] + option.work <= work[1 - lane]:
                lanes[lane].append(self._turn(option.move))
                work[lane] += option.work
        return lanes

    def _options(self, known: Incumbent) -> Iterator[_Option]:
        """The gap has two parts: from the bound up to the best fleet, and from there up to the best schedule."""
        in_fleet = max(0.0, known.fleet_cost - known.bound) / known.cost if known.schedule else 0.1
        in_packing = min(known.gap, 1 - known.fleet_cost / known.cost) if known.schedule else 1.0
        if not self.trees.relaxed.finished:
            yield _Option(Worker.search_all_fleets, 0.7 * in_fleet, 4, repeatable=False)
            if known.fleet:
                yield _Option(Worker.vary_fleet, in_fleet, 6)
        if known.fleet:
            yield _Option(Worker.dive, in_packing, 6)
            if not known.schedule or (self.idle[Worker.dive] and (known.schedule.fleet != known.fleet.trucks).any()):
                yield _Option(Worker.dive_with_margin, 0.5 * in_packing if known.schedule else 2, 4)
        if known.schedule:
            yield _Option(Worker.polish, 0.3 * in_packing, 4, work=2)
        else:
            yield _Option(Worker.solve_whole, 0.3, 0, work=4, repeatable=False)
        if (self.instance.least < self.instance.most).sum() <= _SMALL:
            # Pooled room is close to the truth where a day has a truck or two.
            few_trucks = known.fleet is not None and known.fleet.trucks.sum() <= _FEW_TRUCKS_A_DAY * self.instance.days
            yield _Option(Worker.count_whole_packs, (0.8 if few_trucks else 0.15) * in_packing, 2, 4, repeatable=False)


def _progressed(before: Incumbent, after: Incumbent, goal: float) -> bool:
    step = max(goal / 25, before.gap / 50) * before.cost if before.schedule else 0
    return (
        after.cost < before.cost - step
        or after.fleet_cost < before.fleet_cost - step
        or after.bound > before.bound + step
    )

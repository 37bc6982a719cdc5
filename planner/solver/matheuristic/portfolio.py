"""The default method: an adaptive portfolio of operators, run in rounds by two workers and aimed at the gap's cause.

The workers share what they find only between rounds, so the plan depends on the seed and never on which was quicker.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from planner.solver.core.bounds import in_whole_trucks, simple_bound
from planner.solver.core.clock import Clock
from planner.solver.core.instance import Instance
from planner.solver.core.progress import ProgressReporter
from planner.solver.few_trucks.calendar_instance import CalendarInstance
from planner.solver.matheuristic.incumbent import Incumbent
from planner.solver.matheuristic.operators import SharedSearches, Worker
from planner.solver.patterns.exact_fills import is_exactly_full
from planner.solver.patterns.search import DAYS_AT_ONCE, has_large_packs

GOOD_ENOUGH = 5e-4
_WORKERS = 2
_SMALL = 1500  # undecided running totals, up to which HiGHS can branch on whole packs
_FEW_TRUCKS_A_DAY = 2.5
_BEAM_CELLS = 5000  # parts × days, up to which going truck by truck takes about a second
_QUICK_PATTERNS = 300  # parts × days, up to which column generation takes a few seconds
_REPEATS = 3  # of one operator in a round
_TRIES_TO_TIRE = 3  # so many earlier turns count against an operator as much as one idle turn
_LEAST_PROMISE = 1 / 10  # of the goal
_FAR_POORER = 1 / 30  # of the best promise
_PROGRESS_OF_GOAL, _PROGRESS_OF_GAP = 1 / 25, 1 / 50  # a turn that gains less than either is idle
Operator = Callable[[Worker, Incumbent, int], Iterator[Incumbent]]


class _Candidate(NamedTuple):
    operator: Operator
    promise: float  # the share of the cost that it could win or prove
    patience: int  # idle turns in a row, after which it rests
    work: int = 1  # roughly how long it takes, in dives
    repeatable: bool = True  # within one round


class _Turn(NamedTuple):
    operator: Operator
    tries: int  # its earlier turns


_Round = list[list[_Turn]]  # by worker


class Heuristic:
    """Remembers how each operator has fared, so that a second `run` goes on from the first."""

    def __init__(self, instance: Instance, reporter: ProgressReporter, clock: Clock, seed: int, cores: int) -> None:
        self.instance, self.reporter, self.clock, self.cores = instance, reporter, clock, cores
        self.shared = SharedSearches(instance, clock)
        self.workers = [
            Worker(instance, self.shared, np.random.default_rng([abs(seed), number]), clock)
            for number in range(_WORKERS)
        ]
        self.tries: Counter[Operator] = Counter()
        self.idle: Counter[Operator] = Counter()
        self.opening = self._opening()

    def run(self, known: Incumbent, goal: float = GOOD_ENOUGH) -> Incumbent:
        """Improves on what is known until the gap is within the goal, every operator has stalled, or time is up."""
        known = self._taking(known, Incumbent(bound=simple_bound(self.instance)))
        with ThreadPoolExecutor(min(_WORKERS, max(1, self.cores))) as pool:
            while known.gap > goal and not known.impossible and not self.clock.expired:
                turns = next(self.opening, None) or self._choose(known, goal)
                if not any(turns):
                    break
                known = self._round(pool, turns, known, goal)
        return known

    def _taking(self, known: Incumbent, found: Incumbent) -> Incumbent:
        if found.bound > known.bound:
            found = found._replace(bound=in_whole_trucks(self.instance, found.bound))
        known = known.merge(found)
        self.reporter.show(known.schedule, known.bound)
        return known

    def _opening(self) -> Iterator[_Round]:
        """The first rounds, which are the same whatever they find."""
        first_plan: list[Operator] = [Worker.pack_greedily]
        if (
            self.instance.least.size <= _BEAM_CELLS
            and CalendarInstance.of(self.instance).trucks_a_day <= _FEW_TRUCKS_A_DAY
        ):
            yield self._turns(first_plan, [Worker.go_truck_by_truck, Worker.dive_quickly])
            first_plan = []
        if has_large_packs(self.instance) and self.instance.days <= DAYS_AT_ONCE:
            meanwhile: list[Operator] = [Worker.dive_quickly] if self.instance.least.size > _QUICK_PATTERNS else []
            yield self._turns([*first_plan, Worker.generate_patterns], [Worker.first_fleet, *meanwhile])
            first_plan = []
        yield self._turns(
            [*first_plan, Worker.first_fleet, Worker.dive_quickly], [Worker.search_all_fleets, Worker.dive_quickly]
        )

    def _turns(self, *by_worker: list[Operator]) -> _Round:
        return [[self._turn(operator) for operator in operators] for operators in by_worker]

    def _turn(self, operator: Operator) -> _Turn:
        self.tries[operator] += 1
        return _Turn(operator, self.tries[operator] - 1)

    def _round(self, pool: ThreadPoolExecutor, turns: _Round, known: Incumbent, goal: float) -> Incumbent:
        running = [pool.submit(self._play, *pair, known, goal) for pair in zip(self.workers, turns, strict=True)]
        try:
            trails = [future.result() for future in running]
        except BaseException:
            self.clock.stop()
            raise
        merged = known
        for own_turns, trail in zip(turns, trails, strict=True):
            for (operator, _), before, after in zip(own_turns, trail, trail[1:], strict=False):
                self.idle[operator] = 0 if _progressed(before, after, goal) else self.idle[operator] + 1
            merged = self._taking(merged, trail[-1])
        if known.fleet and merged.fleet and merged.fleet.cost < known.fleet.cost:
            self.idle[Worker.dive] = 0
        return merged

    def _play(self, worker: Worker, turns: list[_Turn], known: Incumbent, goal: float) -> list[Incumbent]:
        """What is known at first, and after each turn."""
        trail = [known]
        for operator, tries in turns:
            for found in operator(worker, known, tries):
                known = self._taking(known, found)
                if known.gap <= goal or known.impossible or self.clock.expired:
                    return [*trail, known]
            trail.append(known)
        return trail

    def _choose(self, known: Incumbent, goal: float) -> _Round:
        """The most promising operators, until both workers have about as much to do. Far poorer ones wait."""
        ranked = sorted(self._hopes(known, goal), key=lambda hope: -hope[0])
        turns: _Round = [[], []]
        work = [0, 0]
        for hope, candidate in ranked:
            freer = int(work[1] < work[0])
            if hope < _FAR_POORER * ranked[0][0] or 0 < work[0] == work[1]:
                break
            if not work[freer] or work[freer] + candidate.work <= work[1 - freer]:
                turns[freer].append(self._turn(candidate.operator))
                work[freer] += candidate.work
        return turns

    def _hopes(self, known: Incumbent, goal: float) -> Iterator[tuple[float, _Candidate]]:
        """Each turn that could be taken, with its promise lowered by how the operator has fared."""
        for candidate in self._candidates(known):
            idle, tries = self.idle[candidate.operator], self.tries[candidate.operator]
            for repeat in range(_REPEATS if candidate.repeatable else 1):
                rests = known.schedule and idle + repeat >= candidate.patience
                if candidate.promise > _LEAST_PROMISE * goal and not rests:
                    yield candidate.promise / (1 + idle + repeat + tries / _TRIES_TO_TIRE), candidate

    def _candidates(self, known: Incumbent) -> Iterator[_Candidate]:
        """The gap has two parts: from the bound up to the best fleet, and from there up to the best schedule."""
        instance, schedule, fleet = self.instance, known.schedule, known.fleet
        in_fleet = max(0.0, known.fleet_cost - known.bound) / known.cost if schedule else 0.1
        in_packing = min(known.gap, 1 - known.fleet_cost / known.cost) if schedule else 1.0
        if not self.shared.relaxed.finished:
            yield _Candidate(Worker.search_all_fleets, 0.7 * in_fleet, patience=4, repeatable=False)
            if fleet:
                yield _Candidate(Worker.vary_fleet, in_fleet, patience=6)
        if fleet:
            yield _Candidate(Worker.dive, in_packing, patience=6)
            if not schedule or (self.idle[Worker.dive] and (schedule.fleet != fleet.trucks).any()):
                yield _Candidate(Worker.dive_with_margin, 0.5 * in_packing if schedule else 2, patience=4)
                if is_exactly_full(instance, fleet.trucks):
                    yield _Candidate(Worker.fill_exactly, 0.5 * in_packing, patience=2, work=2, repeatable=False)
        if has_large_packs(instance) and instance.days <= DAYS_AT_ONCE:
            yield _Candidate(Worker.generate_patterns, 3 * in_packing, patience=6, work=3, repeatable=False)
        elif has_large_packs(instance):
            yield _Candidate(Worker.generate_patterns, 0.8 * in_packing, patience=2, work=4, repeatable=False)
            if schedule:
                yield _Candidate(Worker.repack_by_patterns, in_packing, patience=5, work=2)
        if schedule:
            yield _Candidate(Worker.fix_and_optimise, 0.3 * in_packing, patience=4, work=2)
        else:
            yield _Candidate(Worker.solve_whole, 0.3, patience=0, work=4, repeatable=False)
        if (instance.least < instance.most).sum() <= _SMALL:
            # Pooled room is close to the truth where a day has a truck or two.
            few_trucks = fleet is not None and fleet.trucks.sum() <= _FEW_TRUCKS_A_DAY * instance.days
            promise = (0.8 if few_trucks else 0.15) * in_packing
            yield _Candidate(Worker.count_whole_packs, promise, patience=2, work=4, repeatable=False)


def _progressed(before: Incumbent, after: Incumbent, goal: float) -> bool:
    step = max(_PROGRESS_OF_GOAL * goal, _PROGRESS_OF_GAP * before.gap) * before.cost if before.schedule else 0
    return (
        after.cost < before.cost - step
        or after.fleet_cost < before.fleet_cost - step
        or after.bound > before.bound + step
    )

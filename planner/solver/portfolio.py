"""The search loop: an adaptive portfolio of operators, run in rounds by two workers.

An operator takes the incumbent and yields what it finds: solutions, bounds or fleets. Each round goes to the operators
with the highest expected gain, discounted by how often they have run and failed, as in adaptive large neighbourhood
search (Ropke and Pisinger). The search ends when the gap is small, or every operator has failed too often.

Operators count their work and do not time it, and the workers share their findings only between rounds. So the plan
depends on the seed and never on which worker was quicker.
"""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from planner.solver.clock import Clock
from planner.solver.incumbent import Incumbent, ProgressReporter
from planner.solver.instance.instance import Instance
from planner.solver.instance.simple_bounds import in_whole_trucks

WORKERS = 2
_SWITCH_SECONDS = 5e-4  # or a worker waits longer for the interpreter than an LP takes
Operator = Callable[[Any, Incumbent, int], Iterator[Incumbent]]  # from a worker, the incumbent and its earlier turns


@dataclass(frozen=True)
class PortfolioParams:
    """How the rounds are shared out, and when the search ends."""

    goal: float = 5e-4  # the gap that is small enough
    score_decay: float = 3  # so many earlier turns lower an operator's score as much as one failure
    least_gain: float = 1 / 10  # of the goal: an operator that expects less is not run
    least_score: float = 1 / 30  # of the best score: an operator below this waits
    progress_of_goal: float = 1 / 25  # a turn fails if it gains less than this share of the goal,
    progress_of_gap: float = 1 / 50  # or of the gap


class Candidate(NamedTuple):
    """An operator that applies now."""

    operator: Operator
    expected_gain: float  # the share of the cost that it could win or prove
    patience: int  # failures in a row, after which it rests
    work: int = 1  # roughly how long it takes, against the others
    repeats: int = 3  # at most, in one round


class OperatorSet(Protocol):
    """The operators that suit an instance."""

    params: PortfolioParams

    @property
    def workers(self) -> Sequence[object]:
        """Each worker's own models and random numbers."""

    def opening(self, known: Incumbent) -> Iterator[list[list[Operator]]]:
        """Yields the first rounds, by worker. They are the same whatever they find."""

    def candidates(self, known: Incumbent, failures: Counter[Operator]) -> Iterator[Candidate]:
        """Yields the operators that apply. It is called once before each later round, while no worker runs."""


class _Turn(NamedTuple):
    operator: Operator
    tries: int  # its earlier turns


class Portfolio:
    """Remembers how each operator has fared, so that a second `run` goes on from the first."""

    def __init__(
        self, instance: Instance, operators: OperatorSet, reporter: ProgressReporter, clock: Clock, cores: int
    ) -> None:
        self._instance, self._operators, self._reporter = instance, operators, reporter
        self._params, self._clock, self._cores = operators.params, clock, cores
        self._tries: Counter[Operator] = Counter()
        self._failures: Counter[Operator] = Counter()
        self._opening: Iterator[list[list[Operator]]] | None = None

    def run(
        self, known: Incumbent, goal: float | None = None, until: Callable[[Incumbent], bool] | None = None
    ) -> Incumbent:
        """Returns the incumbent once the gap is within the goal, every operator rests, or time is up.

        `until` is asked before each round, and ends the search early.
        """
        goal = self._params.goal if goal is None else goal
        known = self._taking(Incumbent(), known)
        self._opening = self._opening or self._operators.opening(known)
        with ThreadPoolExecutor(min(WORKERS, max(1, self._cores))) as pool, _quick_switches():
            while not self._is_done(known, goal) and not (until and until(known)):
                chosen = next(self._opening, None) or self._choose(known, goal)
                if not any(chosen):
                    break
                known = self._round(pool, [[self._turn(one) for one in own] for own in chosen], known, goal)
        return known

    def _is_done(self, known: Incumbent, goal: float) -> bool:
        return known.gap <= goal or known.impossible or self._clock.expired

    def _taking(self, known: Incumbent, found: Incumbent) -> Incumbent:
        if found.bound > known.bound:
            found = found._replace(bound=in_whole_trucks(self._instance, found.bound))
        known = known.merge(found)
        self._reporter.show(known.solution, known.bound)
        return known

    def _turn(self, operator: Operator) -> _Turn:
        self._tries[operator] += 1
        return _Turn(operator, self._tries[operator] - 1)

    def _round(self, pool: ThreadPoolExecutor, turns: list[list[_Turn]], known: Incumbent, goal: float) -> Incumbent:
        pairs = zip(self._operators.workers, turns, strict=True)
        running = [pool.submit(self._play, worker, own, known, goal) for worker, own in pairs]
        try:
            trails = [future.result() for future in running]
        except BaseException:
            self._clock.stop()
            raise
        for own, trail in zip(turns, trails, strict=True):
            for (operator, _), before, after in zip(own, trail, trail[1:], strict=False):
                self._failures[operator] = 0 if self._progressed(before, after, goal) else self._failures[operator] + 1
            known = self._taking(known, trail[-1])
        return known

    def _play(self, worker: object, turns: list[_Turn], known: Incumbent, goal: float) -> list[Incumbent]:
        """Returns what is known at first, and after each turn."""
        trail = [known]
        for operator, tries in turns:
            for found in operator(worker, known, tries):
                known = self._taking(known, found)
                if self._is_done(known, goal):
                    return [*trail, known]
            trail.append(known)
        return trail

    def _choose(self, known: Incumbent, goal: float) -> list[list[Operator]]:
        """Returns the operators with the best scores, until both workers have about as much to do."""
        ranked = sorted(self._scores(known, goal), key=lambda entry: -entry[0])
        chosen: list[list[Operator]] = [[], []]
        work = [0, 0]
        for score, candidate in ranked:
            freer = int(work[1] < work[0])
            if score < self._params.least_score * ranked[0][0] or 0 < work[0] == work[1]:
                break
            if not work[freer] or work[freer] + candidate.work <= work[1 - freer]:
                chosen[freer].append(candidate.operator)
                work[freer] += candidate.work
        return chosen

    def _scores(self, known: Incumbent, goal: float) -> Iterator[tuple[float, Candidate]]:
        """Yields each turn that could be taken, with its expected gain lowered by how the operator has fared."""
        params = self._params
        for candidate in self._operators.candidates(known, self._failures):
            failures, tries = self._failures[candidate.operator], self._tries[candidate.operator]
            for repeat in range(candidate.repeats):
                rests = known.solution and failures + repeat >= candidate.patience
                if candidate.expected_gain > params.least_gain * goal and not rests:
                    yield candidate.expected_gain / (1 + failures + repeat + tries / params.score_decay), candidate

    def _progressed(self, before: Incumbent, after: Incumbent, goal: float) -> bool:
        share = max(self._params.progress_of_goal * goal, self._params.progress_of_gap * before.gap)
        step = share * before.cost if before.solution else 0
        return (
            after.cost < before.cost - step
            or after.fleet_cost < before.fleet_cost - step
            or after.bound > before.bound + step
        )


@contextmanager
def _quick_switches() -> Iterator[None]:
    usual = sys.getswitchinterval()
    sys.setswitchinterval(_SWITCH_SECONDS)
    try:
        yield
    finally:
        sys.setswitchinterval(usual)

"""The operators for an instance whose suppliers matter, and when each applies.

Sweeps build the first plans, the local search improves them, and the tree proves the bound. By volume the operators by
part run too, on the merged instance, which is a relaxation. The turns of a round do about the same amount of counted
work, and the rounds grow longer, since the local search gains most from long runs.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from planner.model.arrays import Floats
from planner.model.replay import replay
from planner.solver.by_part.fewer_stops import fewer_stops
from planner.solver.by_part.operators import PartOperators
from planner.solver.by_supplier.merge_trips import merge_trips
from planner.solver.by_supplier.sweeps import Sweeps
from planner.solver.clock import Clock
from planner.solver.incumbent import Incumbent, ProgressReporter
from planner.solver.instance.instance import Instance
from planner.solver.instance.presolve import merged
from planner.solver.instance.simple_bounds import simple_bound
from planner.solver.instance.solution import Solution
from planner.solver.instance.trips import from_trips, to_trips
from planner.solver.local_search import compiled
from planner.solver.local_search.annealer import Annealer, Quality
from planner.solver.models.integer_model import LARGEST_MODEL, solve_integer_model
from planner.solver.models.lower_bound import LowerBound
from planner.solver.models.measures import Measures
from planner.solver.portfolio import WORKERS, Candidate, Operator, Portfolio, PortfolioParams


@dataclass(frozen=True)
class TurnParams:
    """How much a turn does. Work is roughly milliseconds."""

    work: float = 400  # the usual, and the least and the most for each trip of the plan
    least_work_a_trip: float = 6
    most_work_a_trip: float = 20
    most_work_a_line: float = 4  # of the local search, so that it ends soon on a tiny plan
    growth: float = 1.25  # from round to round, up to so many times the first
    most_growth: float = 5
    patience: int = 8  # failures in a row, and fewer where trips are few
    few_trips: int = 3  # up to which the interpreter is quick enough for the local search
    wide_gap: float = 0.03
    tight_gaps: tuple[float, float] = 0.015, 0.12  # in general, and by floor with one truck type and no kilometres
    loading_seconds: float = 0.5  # a shorter solve does not stop to load the compiled code
    first_cut_rounds: int = 6
    all_cut_rounds: int = 40
    nodes: int = 50  # of a first try by HiGHS
    any_plan_gap: float = 0.05  # at which the integer model stops when it is only asked for a plan
    tiny_model: int = 120  # items × vehicles, up to which the integer model is the quickest way to close a gap
    small_relaxation: int = 2000  # items × types × days, up to which HiGHS's own cuts are worth their time
    quick_relaxation: int = 10_000  # up to which the first LP takes about one turn
    largest_relaxation: int = 400_000
    rounds_by_part: int = 8


TURN = TurnParams()


class SupplierOperators:
    """Holds what lasts from round to round. One worker at a time uses the tree, and one the sweeps."""

    params = PortfolioParams(progress_of_goal=1 / 10, progress_of_gap=1 / 250)

    def __init__(self, instance: Instance, seed: int, clock: Clock) -> None:
        self.instance, self.seed, self.clock = instance, seed, clock
        self.measures = Measures(instance)
        self.sweeps = Sweeps(instance, np.random.default_rng(abs(seed)), clock)
        self.workers = [Worker(self, np.random.default_rng([abs(seed), number])) for number in range(WORKERS)]
        self.growth, self.is_warm = 1.0, False
        self.work = self._work_for(self.sweeps.truckloads)
        self.guide: Floats | None = None  # the tree's advice as it stood before this round, as running totals
        self.size = instance.items * instance.type_limit.size
        self.has_tree = self.size <= TURN.largest_relaxation
        self.suits_sweeps = instance.types == 1 and not instance.rules.km_price.any()
        self.unplaceable = False  # the integer model has a solution, which the placer cannot load

    @cached_property
    def tree(self) -> LowerBound:
        return LowerBound(self.measures, self.clock)

    @cached_property
    def annealer(self) -> Annealer:
        return Annealer(self.instance, self.clock)

    def opening(self, known: Incumbent) -> Iterator[list[list[Operator]]]:
        self.is_warm = known.solution is not None
        yield [[Worker.first_plan], []]
        if self.has_tree and (meanwhile := min(TURN.patience, (self.size // TURN.quick_relaxation) ** 2)):
            yield [[Worker.anneal] * (1 + meanwhile), [Worker.first_cuts]]  # the first LP cannot be paused
        elif self.has_tree:
            yield [[Worker.first_cuts], [] if self.suits_sweeps else [Worker.anneal]]
        if self.is_warm and not self.suits_sweeps:  # a short solve from a given plan gains most from the local search
            yield [[Worker.anneal], [Worker.anneal]]
        if self.has_tree:
            self.guide = self.tree.guide
            yield [[Worker.follow_guide, Worker.anneal], [Worker.all_cuts]]
            self.guide = self.tree.guide
            yield [[Worker.follow_guide, Worker.sweep_again], [Worker.solve_tiny, Worker.anneal]]

    def candidates(self, known: Incumbent, failures: Counter[Operator]) -> Iterator[Candidate]:
        instance, gap = self.instance, known.gap
        trips = len(known.solution.loads) if known.solution else self.sweeps.truckloads
        is_ready = compiled.is_compiled()
        self.growth = min(TURN.most_growth, self.growth * TURN.growth) if is_ready else 1.0
        self.work, patience = self.growth * self._work_for(trips), int(min(TURN.patience, 2 + trips))
        if self.has_tree:
            self.guide = self.tree.guide
            if not self.tree.finished:
                yield Candidate(Worker.branch, gap, patience, repeats=1)
        if not known.solution and self.unplaceable and failures[Worker.sweep_again] > patience:
            return
        if is_ready:
            yield Candidate(Worker.anneal, 2.5 * gap, 2 * patience, repeats=2)
            sweeping = (gap, patience) if self.is_tight(known) else (gap / 2, patience // 4)
            yield Candidate(Worker.sweep_again, *sweeping, repeats=1)
        else:
            if not known.solution or trips <= TURN.few_trips:
                yield Candidate(Worker.anneal_interpreted, gap, patience, repeats=1)
            if trips > TURN.few_trips and gap > TURN.wide_gap:  # the compiled code may yet come, and would gain much
                failures[Worker.sweep_again] = 0
            yield Candidate(Worker.sweep_again, gap, 3 * patience, repeats=1)
        if known.solution and instance.case.by_floor and failures[Worker.sweep_again] > 1:
            yield Candidate(Worker.merge_trips, gap, patience=1, work=0, repeats=1)
        if not known.solution:
            yield Candidate(Worker.solve_whole, 2, patience=0, repeats=1)
        if not instance.case.by_floor and not instance.delay.any() and not failures[Worker.plan_by_part]:
            yield Candidate(Worker.plan_by_part, 3 * gap, patience=1, repeats=1)

    def is_tight(self, known: Incumbent) -> bool:
        """Returns whether the relaxation is close to real plans, so that a sweep that follows it is good."""
        return known.gap < TURN.tight_gaps[self.suits_sweeps and self.instance.case.by_floor]

    def _work_for(self, trips: float) -> float:
        return float(np.clip(TURN.work, TURN.least_work_a_trip * trips, TURN.most_work_a_trip * max(1, trips)))


class Worker:
    """One core's own random numbers. `tries` counts an operator's earlier turns, by any worker."""

    def __init__(self, shared: SupplierOperators, rng: np.random.Generator) -> None:
        self.shared, self.rng = shared, rng
        self.instance, self.clock = shared.instance, shared.clock

    def first_plan(self, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        """Yields a bound and a plan that need no LP."""
        yield Incumbent(bound=simple_bound(self.instance, self.shared.measures.floor_shares()))
        if not known.solution:
            yield Incumbent(self.shared.sweeps.first_plan())

    def first_cuts(self, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        """Yields the bound of the relaxation with a few cuts."""
        self.shared.tree.cut(TURN.first_cut_rounds, TURN.work)
        yield Incumbent(bound=self.shared.tree.bound)

    def all_cuts(self, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        """Yields the bound of the relaxation with all its cuts."""
        self.shared.tree.cut(TURN.all_cut_rounds, 3 * self.shared.work)
        yield Incumbent(bound=self.shared.tree.bound)

    def branch(self, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        """Goes on with the branch and bound."""
        shared = self.shared
        if tries == 1 and not self.instance.case.by_floor and shared.size <= TURN.small_relaxation:
            yield Incumbent(bound=shared.tree.bound_by_highs(TURN.nodes))
        shared.tree.branch(shared.work, known.cost)
        yield Incumbent(bound=shared.tree.bound)

    def follow_guide(self, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        """Yields a sweep that keeps close to the relaxation."""
        yield Incumbent(self.shared.sweeps.guided_plan(self.shared.guide))

    def sweep_again(self, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        """Yields new sweeps of the whole plan, and of parts of it."""
        sweeps = self.shared.sweeps
        enough = sweeps.work + self.shared.work
        while sweeps.work < enough and not self.clock.expired:
            known = known.merge(Incumbent(sweeps.another(known.solution, self.shared.guide)))
            yield known

    def anneal(self, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        """Yields what the compiled local search finds."""
        if self.clock.seconds > TURN.loading_seconds or compiled.is_loaded():
            kernels = compiled.compiled_kernels()
            if kernels or not known.solution:
                yield from self._anneal(kernels or compiled.INTERPRETED, known, tries)

    def anneal_interpreted(self, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        """Yields what the local search finds in far fewer moves, while its code is being compiled."""
        compiled.start_compiling()
        yield from self._anneal(compiled.INTERPRETED, known, tries)

    def _anneal(self, kernels: compiled.Kernels, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        shared, best = self.shared, known.solution
        if best is None:
            yield Incumbent(shared.annealer.construct(kernels, shared.work, self.rng))
        else:
            lines = sum(len(load.items) for load in best.loads)
            work = min(shared.work, shared.growth * TURN.most_work_a_line * lines)
            work = shared.work if kernels is compiled.INTERPRETED else work
            is_rough = not tries and not shared.is_warm
            quality: Quality = "good" if shared.is_tight(known) else "rough" if is_rough else "fair"
            yield from map(Incumbent, shared.annealer.improve(kernels, best, work, self.rng, quality))

    def merge_trips(self, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        """Yields the plan with pairs of trips on one truck, where the placer finds a way."""
        yield Incumbent(known.solution and merge_trips(known.solution))

    def solve_tiny(self, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        """Solves the integer model, where that is very small."""
        if known.solution:
            yield from self._solve(known, self.shared.params.goal, TURN.nodes, TURN.tiny_model)

    def solve_whole(self, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        """The last resort when no plan is known: the integer model finds one, or proves that there is none."""
        yield from self._solve(known, TURN.any_plan_gap, TURN.nodes * 4 ** min(tries + 1, 8))

    def plan_by_part(self, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        """Searches the merged instance. Its bound holds, and its plan counts if it keeps the rules on stops too."""
        if (relaxed := merged(self.instance)) is None:
            yield Incumbent(bound=np.inf)
            return
        operators, rounds = PartOperators(relaxed, self.shared.seed, self.clock), iter(range(TURN.rounds_by_part))
        portfolio = Portfolio(relaxed, operators, ProgressReporter(self.clock, None), self.clock, cores=1)
        found = portfolio.run(Incumbent(), until=lambda best: next(rounds, None) is None and best.solution is not None)
        yield Incumbent(self._with_suppliers(found.solution), found.bound)

    def _with_suppliers(self, by_part: Solution | None) -> Solution | None:
        if by_part is None:
            return None
        case, trips = self.instance.case, to_trips(by_part)
        return from_trips(
            self.instance, trips if replay(case, trips).problems else fewer_stops(case, trips, self.clock.left)
        )

    def _solve(self, known: Incumbent, gap: float, nodes: int, largest: int = LARGEST_MODEL) -> Iterator[Incumbent]:
        shared = self.shared
        for bound, solution, unplaced in solve_integer_model(
            self.instance,
            known.solution,
            self.clock,
            gap=gap / 2,
            nodes=nodes,
            largest=largest,
            measures=shared.measures,
        ):
            if unplaced is not None:
                shared.unplaceable = True
                solution = Sweeps(self.instance, self.rng, self.clock).guided_plan(unplaced)
            yield Incumbent(solution, bound)


def root_bound(instance: Instance, clock: Clock) -> float:
    """Returns a bound that needs no search. It is infinite where the relaxation has no solution."""
    measures = Measures(instance)
    bound = simple_bound(instance, measures.floor_shares())
    tree = LowerBound(measures, clock)
    tree.cut(TURN.all_cut_rounds, 4 * TURN.work)
    return max(bound, tree.bound)

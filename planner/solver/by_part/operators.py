"""The operators for an instance whose items are parts, and when each applies.

This is a matheuristic. Branch and bound on the relaxation, which has whole trucks and divisible goods, gives a bound
and fleets. Dives load those fleets with whole packs. Where trucks are few or packs are large, the relaxation is weak,
and further operators count whole packs or whole loads.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from planner.model.arrays import Floats
from planner.model.limits import OPTIMAL_GAP
from planner.solver.by_part.beam_search import beam_departures
from planner.solver.by_part.calendar_instance import CalendarInstance
from planner.solver.by_part.column_generation import PATTERNS, ColumnGeneration, has_large_packs
from planner.solver.by_part.construction import greedy_solution
from planner.solver.by_part.dive import DiveParams, Diver
from planner.solver.by_part.exact_fills import fill_exactly, is_exactly_full
from planner.solver.by_part.fix_and_optimise import reload_some, repack_days
from planner.solver.by_part.labelling_bound import labelled_bound
from planner.solver.clock import Clock
from planner.solver.incumbent import Incumbent
from planner.solver.instance.instance import Instance
from planner.solver.instance.simple_bounds import simple_bound
from planner.solver.models.cuts import strengthen, strengthened
from planner.solver.models.fleet_tree import any_fleet, fleet_changed_on, fleets_between, rounded_up_fleet
from planner.solver.models.formulation import Formulation
from planner.solver.models.highs import NO_LIMIT, Model
from planner.solver.models.integer_model import solve_integer_model
from planner.solver.models.tree import Fleet
from planner.solver.portfolio import WORKERS, Candidate, Operator, PortfolioParams
from planner.solver.tolerances import NEGLIGIBLE, SAME_COST


@dataclass(frozen=True)
class TurnParams:
    """How much a turn does, and up to which size an operator runs."""

    least_effort: float = 1000  # of one turn on LPs, as `Model.effort` counts it
    totals_an_effort: float = 20  # a larger instance gets one unit for so many running totals
    first_cut_rounds: int = 4
    largest_descent: int = 1_000_000  # parts × days², above which the first fleet comes from rounding up
    varied_days: tuple[int, int] = 3, 8  # from, and up to but not including
    quick_dive: DiveParams = DiveParams(beam_width=64, buffer=0.5, proximity=0.01)
    first_dives: tuple[DiveParams, ...] = (
        DiveParams(beam_width=160, buffer=0.15, proximity=0.001),
        DiveParams(beam_width=160, buffer=0.5, proximity=0.03),
        DiveParams(beam_width=224, buffer=0.05, proximity=0.003),
    )
    later_width: int = 192  # later dives draw the other two from these ranges of powers of ten
    log_buffer: tuple[float, float] = -1.5, 0.2
    log_proximity: tuple[float, float] = -3.5, -1
    guided_dives: tuple[DiveParams, ...] = (
        DiveParams(beam_width=192, buffer=0, proximity=30),
        DiveParams(beam_width=192, buffer=0, proximity=0.3),
    )
    margins: tuple[float, ...] = (0.15, 0.3, 0.05, 0.6, 1.0)  # typical packs by which trucks are shrunk, in turn
    many_trucks: int = 1500  # above which a wider beam saves too little to be worth its time
    few_trucks_a_day: float = 2.5
    beam_cells: int = 5000  # parts × days, up to which going truck by truck takes about a second
    whole_pack_totals: int = 1500  # undecided running totals, up to which HiGHS can branch on whole packs
    whole_pack_fleets: int = 3  # in one turn
    whole_pack_nodes: int = 30
    quick_patterns: int = 300  # parts × days, up to which column generation takes a few seconds
    neighbourhoods: tuple[tuple[int, int], ...] = ((6, 1), (3, 2), (10, 1), (2, 4))  # days, and trucks freed on each
    neighbourhoods_a_turn: int = 8
    repacked_windows: int = 2
    last_resort_nodes: int = 500  # at first; each further turn has four times as many
    last_resort_gap: float = 0.01


TURN = TurnParams()


class PartOperators:
    """Holds the searches that last from round to round. One worker at a time works on each."""

    params = PortfolioParams()

    def __init__(self, instance: Instance, seed: int, clock: Clock) -> None:
        self._instance, self._clock = instance, clock
        self.workers = [
            Worker(instance, self, np.random.default_rng([abs(seed), number]), clock) for number in range(WORKERS)
        ]
        self.relaxed = any_fleet(instance, mix_first=True)
        self.untried = any_fleet(instance, mix_first=True)  # with whole packs
        self.bound_of_tried = self._best_fleet_cost = np.inf

    @cached_property
    def patterns(self) -> ColumnGeneration:
        """The column generation, which is built only for cases that need it."""
        return ColumnGeneration(self._instance, self._clock)

    def opening(self, known: Incumbent) -> Iterator[list[list[Operator]]]:
        instance = self._instance
        first_plan: list[Operator] = [Worker.pack_greedily]
        if (
            instance.least.size <= TURN.beam_cells
            and CalendarInstance.of(instance).trucks_a_day <= TURN.few_trucks_a_day
        ):
            yield [first_plan, [Worker.go_truck_by_truck, Worker.dive_quickly]]
            first_plan = []
        if has_large_packs(instance) and instance.days <= PATTERNS.days_at_once:
            meanwhile: list[Operator] = [Worker.dive_quickly] if instance.least.size > TURN.quick_patterns else []
            yield [[*first_plan, Worker.generate_patterns], [Worker.first_fleet, *meanwhile]]
            first_plan = []
        yield [[*first_plan, Worker.first_fleet, Worker.dive_quickly], [Worker.search_all_fleets, Worker.dive_quickly]]

    def candidates(self, known: Incumbent, failures: Counter[Operator]) -> Iterator[Candidate]:
        """Yields operators for both parts of the gap: from the bound to the best fleet, and from there to the plan."""
        instance, solution, fleet = self._instance, known.solution, known.fleet
        if fleet and fleet.cost < self._best_fleet_cost:
            self._best_fleet_cost, failures[Worker.dive] = fleet.cost, 0
        in_fleet = max(0.0, known.fleet_cost - known.bound) / known.cost if solution else 0.1
        in_packing = min(known.gap, 1 - known.fleet_cost / known.cost) if solution else 1.0
        if not self.relaxed.finished:
            yield Candidate(Worker.search_all_fleets, 0.7 * in_fleet, patience=4, repeats=1)
            if fleet:
                yield Candidate(Worker.vary_fleet, in_fleet, patience=6)
        if fleet:
            yield Candidate(Worker.dive, in_packing, patience=6)
            if not solution or (failures[Worker.dive] and (solution.fleet != fleet.trucks).any()):
                yield Candidate(Worker.dive_with_margin, 0.5 * in_packing if solution else 2, patience=4)
                if is_exactly_full(instance, fleet.trucks):
                    yield Candidate(Worker.fill_exactly, 0.5 * in_packing, patience=2, work=2, repeats=1)
        if has_large_packs(instance) and instance.days <= PATTERNS.days_at_once:
            yield Candidate(Worker.generate_patterns, 3 * in_packing, patience=6, work=3, repeats=1)
        elif has_large_packs(instance):
            yield Candidate(Worker.generate_patterns, 0.8 * in_packing, patience=2, work=4, repeats=1)
            if solution:
                yield Candidate(Worker.repack_by_patterns, in_packing, patience=5, work=2)
        if solution:
            yield Candidate(Worker.fix_and_optimise, 0.3 * in_packing, patience=4, work=2)
        else:
            yield Candidate(Worker.solve_whole, 0.3, patience=0, work=4, repeats=1)
        if (instance.least < instance.most).sum() <= TURN.whole_pack_totals:
            # The model with whole packs is nearly exact where a day has a truck or two.
            few_trucks = fleet is not None and fleet.trucks.sum() <= TURN.few_trucks_a_day * instance.days
            gain = (0.8 if few_trucks else 0.15) * in_packing
            yield Candidate(Worker.count_whole_packs, gain, patience=2, work=4, repeats=1)


class Worker:
    """One core's own models and random numbers. `tries` counts an operator's earlier turns, by any worker."""

    def __init__(self, instance: Instance, shared: PartOperators, rng: np.random.Generator, clock: Clock) -> None:
        self.instance = instance
        self.shared = shared
        self.rng = rng
        self.clock = clock
        self.effort = max(TURN.least_effort, instance.least.size / TURN.totals_an_effort)

    @cached_property
    def _relaxation(self) -> Formulation:
        return Formulation(self.instance, Model(self.clock))

    @cached_property
    def _root_bound(self) -> float:
        """The relaxation's bound. Reading it adds all the cuts."""
        self._relaxation.free_fleet()
        return strengthen(self._relaxation)

    @cached_property
    def _diver(self) -> Diver:
        return Diver(self._relaxation)

    def pack_greedily(self, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        """Yields a first bound and a first plan, with no LP."""
        yield Incumbent(bound=simple_bound(self.instance))
        yield Incumbent(greedy_solution(self.instance, self.rng, self.clock))

    def go_truck_by_truck(self, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        """Yields the labelling bound and the beam search's fleet, for few trucks a day."""
        instance, goods = self.instance, CalendarInstance.of(self.instance)
        # With extra days on the road, a pack's holding cost is no longer its daily rate times the days left.
        if all(truck.extra_days == 0 for truck in instance.rules.trucks):
            yield Incumbent(bound=instance.fixed_cost + labelled_bound(goods, self.clock))
        trucks = np.zeros(instance.type_limit.shape)
        for departure in beam_departures(goods, self.clock) or ():
            trucks[departure.truck, goods.is_open[: departure.day_index].sum()] += 1
        if (trucks <= instance.type_limit).all():
            yield Incumbent(fleet=fleets_between(trucks, trucks, mix_first=True).search(self._relaxation, effort=0))

    def first_fleet(self, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        """Yields a bound from a few cuts, and the first fleet found."""
        self._relaxation.free_fleet()
        yield Incumbent(bound=strengthen(self._relaxation, TURN.first_cut_rounds))
        yield Incumbent(fleet=_quick_fleet(self._relaxation))

    def search_all_fleets(self, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        """Goes on with the branch and bound over all fleets."""
        yield Incumbent(bound=self._root_bound)
        fleet = self.shared.relaxed.search(self._relaxation, self.effort * (1 if tries else 0.4), known.fleet_cost)
        yield Incumbent(bound=self.shared.relaxed.bound, fleet=fleet)

    def vary_fleet(self, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        """Chooses the trucks of a few days again, all along the plan."""
        assert known.fleet
        yield Incumbent(bound=self._root_bound)
        relaxation, fleet = self._relaxation, known.fleet
        length = int(self.rng.integers(*TURN.varied_days))
        firsts = self.rng.permutation(np.arange(self.rng.integers(1 - length, 0), self.instance.days, length - 1))
        enough = relaxation.model.effort + 1.5 * self.effort
        for first in firsts:
            days = slice(max(0, first), first + length)
            tree = fleet_changed_on(relaxation, fleet.trucks, days, mix_first=self.rng.random() < 0.5)
            fleet = tree.search(relaxation, 0.3 * self.effort, fleet.cost) or fleet
            yield Incumbent(fleet=fleet)
            if relaxation.model.effort > enough:
                return

    def dive(self, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        """Yields a dive on the relaxation's best fleet, and now and then on that of the best solution."""
        if known.fleet:
            trucks = known.solution.fleet if known.solution and tries % 4 == 2 else known.fleet.trucks
            yield Incumbent(self._diver.dive(trucks, self._dive_params(tries, trucks), self.rng))

    def dive_quickly(self, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        """Yields a quick dive, if the best fleet is cheaper than the best solution."""
        if known.fleet and known.fleet.cost < known.cost:
            yield Incumbent(self._diver.dive(known.fleet.trucks, TURN.quick_dive, self.rng))

    def dive_with_margin(self, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        """Yields a dive on a fleet chosen as if trucks were smaller, for when the best one is too tight to pack."""
        instance = self.instance
        margin = TURN.margins[tries % len(TURN.margins)] * instance.typical_pack
        largest_pack = (instance.fits.T[:, :, None] * instance.size).max(axis=1)
        shrunk = replace(instance, room=np.maximum(instance.room - margin, largest_pack + NEGLIGIBLE))
        relaxation, _ = strengthened(shrunk, self.clock, 2 * TURN.first_cut_rounds)
        if fleet := _quick_fleet(relaxation):
            fleet = any_fleet(shrunk, mix_first=True).search(relaxation, self.effort / 4, fleet.cost) or fleet
            yield Incumbent(self._diver.dive(fleet.trucks, self._dive_params(tries % 2, fleet.trucks), self.rng))

    def fix_and_optimise(self, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        """Reloads a few trucks by the integer model, at several places along the plan."""
        assert known.solution
        solution, days = known.solution, self.instance.days
        length, trucks_a_day = TURN.neighbourhoods[tries % len(TURN.neighbourhoods)]
        firsts = self.rng.permutation(np.arange(0, max(1, days - length // 2), max(1, length // 2)))
        for first in firsts[: TURN.neighbourhoods_a_turn]:
            solution = reload_some(
                solution, range(first, min(days, first + length)), trucks_a_day, self.rng, self.clock
            )
            yield Incumbent(solution)

    def count_whole_packs(self, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        """Solves the next cheapest fleets with each day's packs whole. Yields dives on those, and a higher bound."""
        yield Incumbent(bound=self._root_bound)
        shared, relaxation = self.shared, self._relaxation
        for _ in range(min(TURN.whole_pack_fleets, 1 + tries)):
            fleet = shared.untried.take_cheapest(relaxation, 2 * self.effort, known.cost)
            if fleet:
                for found in self._try_in_whole_packs(fleet, known.cost):
                    known = known.merge(found)
                    yield found
        shared.untried.raise_bound(relaxation, self.effort, min(known.cost, shared.bound_of_tried))
        yield Incumbent(bound=min(shared.untried.bound, shared.bound_of_tried))

    def _try_in_whole_packs(self, fleet: Fleet, cost: float) -> Iterator[Incumbent]:
        whole = Formulation(self.instance, Model(self.clock))
        whole.limit_fleet(fleet.trucks)
        strengthen(whole)
        whole.model.set_integer(np.append(whole.counts, whole.totals[whole.bundle == 1]))
        outcome = whole.model.branch(nodes=TURN.whole_pack_nodes, gap=OPTIMAL_GAP, lean=False)
        self.shared.bound_of_tried = min(self.shared.bound_of_tried, max(fleet.cost, outcome.bound))
        if outcome.values is not None and outcome.cost < cost:
            for params in TURN.guided_dives:
                solution = self._diver.dive(fleet.trucks, params, self.rng, whole.read(outcome.values)[0])
                yield Incumbent(solution)
                if solution and solution.cost <= outcome.cost + SAME_COST:
                    break

    def generate_patterns(self, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        """Yields a bound by column generation, and a dive on the best fleet that it leaves."""
        patterns = self.shared.patterns
        fleet = patterns.best_fleet(known.solution)
        yield Incumbent(bound=patterns.bound)
        if fleet is not None and (self.instance.days <= PATTERNS.days_at_once or not known.solution):
            yield Incumbent(patterns.dive(fleet, self.rng, noise=PATTERNS.noise if tries else 0))
        elif fleet is not None:
            yield Incumbent(self._diver.dive(fleet, TURN.quick_dive, self.rng))

    def repack_by_patterns(self, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        """Plans a few days again by column generation, at a few places along the plan."""
        assert known.solution
        solution, length = known.solution, PATTERNS.days_at_once - 1 + tries % 2
        for first in self.rng.permutation(max(1, self.instance.days - length + 1))[: TURN.repacked_windows]:
            days = range(first, min(self.instance.days, first + length))
            solution = repack_days(solution, days, self.rng, self.clock, PATTERNS.noise)
            yield Incumbent(solution)

    def fill_exactly(self, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        """Yields a solution on a fleet that has no room to spare."""
        if known.fleet and is_exactly_full(self.instance, known.fleet.trucks):
            yield Incumbent(fill_exactly(self.instance, known.fleet.trucks, self.rng, self.clock))

    def solve_whole(self, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        """Solves the integer model when no solution is known: it finds one, or proves that there is none."""
        nodes = min(TURN.last_resort_nodes * 4**tries, NO_LIMIT)
        for found in solve_integer_model(self.instance, None, self.clock, gap=TURN.last_resort_gap, nodes=nodes):
            yield Incumbent(found.solution, found.bound)

    def _dive_params(self, tries: int, trucks: Floats) -> DiveParams:
        if tries < len(TURN.first_dives):
            params = TURN.first_dives[tries]
        else:
            params = DiveParams(
                TURN.later_width, 10 ** self.rng.uniform(*TURN.log_buffer), 10 ** self.rng.uniform(*TURN.log_proximity)
            )
        return replace(params, beam_width=TURN.quick_dive.beam_width) if trucks.sum() > TURN.many_trucks else params


def _quick_fleet(relaxation: Formulation) -> Fleet | None:
    fleet = (
        rounded_up_fleet(relaxation)
        if relaxation.totals.size * relaxation.instance.days > TURN.largest_descent
        else None
    )
    return fleet or any_fleet(relaxation.instance, mix_first=False).search(relaxation, effort=0)

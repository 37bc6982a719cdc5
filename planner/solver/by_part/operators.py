"""The operators for an instance whose items are parts, and when each applies."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from planner.model.arrays import Floats
from planner.model.limits import OPTIMAL_GAP
from planner.solver.by_part.beam_search import beam_departures
from planner.solver.by_part.calendar_instance import CalendarInstance
from planner.solver.by_part.construction import greedy_solution
from planner.solver.by_part.dive import DiveParameters, Diver
from planner.solver.by_part.exact_fills import fill_exactly, is_exactly_full
from planner.solver.by_part.fix_and_optimise import reload_some, repack_days
from planner.solver.by_part.labelling_bound import labelled_bound
from planner.solver.by_part.pattern_search import DAYS_AT_ONCE, PatternSearch, has_large_packs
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

_QUICK = DiveParameters(beam_width=64, buffer=0.5, proximity=0.01)
_FIRST_DIVES = (
    DiveParameters(beam_width=160, buffer=0.15, proximity=0.001),
    DiveParameters(beam_width=160, buffer=0.5, proximity=0.03),
    DiveParameters(beam_width=224, buffer=0.05, proximity=0.003),
)
_LATER_WIDTH, _LOG_BUFFER, _LOG_PROXIMITY = 192, (-1.5, 0.2), (-3.5, -1)  # later dives draw from these ranges
_ON_ADVICE = (
    DiveParameters(_LATER_WIDTH, buffer=0, proximity=30),
    DiveParameters(_LATER_WIDTH, buffer=0, proximity=0.3),
)
_MANY_TRUCKS = 1500  # among which a finer fit saves too little to be worth its time
_LEAST_EFFORT, _TOTALS_AN_EFFORT = 1000, 20  # of one turn on LPs, as `Model.effort` counts it
_VARIED_DAYS = 3, 8  # from, and up to but not including
_NEIGHBOURHOODS = ((6, 1), (3, 2), (10, 1), (2, 4))  # of fix-and-optimise, in turn: days, and trucks freed on each
_NEIGHBOURHOODS_A_TURN = 8
_WHOLE_PACK_FLEETS, _WHOLE_PACK_NODES = 3, 30  # in one turn
_LAST_RESORT_NODES, _LAST_RESORT_GAP = 500, 0.01  # at first; each further turn has four times the nodes
_FEW_ROUNDS = 4  # of cuts, where a fleet is wanted soon
_LARGE = 1_000_000  # parts × days², from which a full descent takes too long
_REPACKED_WINDOWS = 2
_PATTERN_NOISE = 0.3  # on the choices of dives after the first
_MARGINS = (0.15, 0.3, 0.05, 0.6, 1.0)  # typical packs by which trucks are shrunk
_SMALL = 1500  # undecided running totals, up to which HiGHS can branch on whole packs
_FEW_TRUCKS_A_DAY = 2.5
_BEAM_CELLS = 5000  # parts × days, up to which going truck by truck takes about a second
_QUICK_PATTERNS = 300  # parts × days, up to which column generation takes a few seconds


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
    def patterns(self) -> PatternSearch:
        """Made only for cases that need it."""
        return PatternSearch(self._instance, self._clock)

    def opening(self, known: Incumbent) -> Iterator[list[list[Operator]]]:
        instance = self._instance
        first_plan: list[Operator] = [Worker.pack_greedily]
        if instance.least.size <= _BEAM_CELLS and CalendarInstance.of(instance).trucks_a_day <= _FEW_TRUCKS_A_DAY:
            yield [first_plan, [Worker.go_truck_by_truck, Worker.dive_quickly]]
            first_plan = []
        if has_large_packs(instance) and instance.days <= DAYS_AT_ONCE:
            meanwhile: list[Operator] = [Worker.dive_quickly] if instance.least.size > _QUICK_PATTERNS else []
            yield [[*first_plan, Worker.generate_patterns], [Worker.first_fleet, *meanwhile]]
            first_plan = []
        yield [[*first_plan, Worker.first_fleet, Worker.dive_quickly], [Worker.search_all_fleets, Worker.dive_quickly]]

    def candidates(self, known: Incumbent, failures: Counter[Operator]) -> Iterator[Candidate]:
        """The gap has two parts: from the bound up to the best fleet, and from there up to the best solution."""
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
        if has_large_packs(instance) and instance.days <= DAYS_AT_ONCE:
            yield Candidate(Worker.generate_patterns, 3 * in_packing, patience=6, work=3, repeats=1)
        elif has_large_packs(instance):
            yield Candidate(Worker.generate_patterns, 0.8 * in_packing, patience=2, work=4, repeats=1)
            if solution:
                yield Candidate(Worker.repack_by_patterns, in_packing, patience=5, work=2)
        if solution:
            yield Candidate(Worker.fix_and_optimise, 0.3 * in_packing, patience=4, work=2)
        else:
            yield Candidate(Worker.solve_whole, 0.3, patience=0, work=4, repeats=1)
        if (instance.least < instance.most).sum() <= _SMALL:
            # Pooled room is close to the truth where a day has a truck or two.
            few_trucks = fleet is not None and fleet.trucks.sum() <= _FEW_TRUCKS_A_DAY * instance.days
            gain = (0.8 if few_trucks else 0.15) * in_packing
            yield Candidate(Worker.count_whole_packs, gain, patience=2, work=4, repeats=1)


class Worker:
    """One core's own models and random numbers. `tries` counts an operator's earlier turns, by any worker."""

    def __init__(self, instance: Instance, shared: PartOperators, rng: np.random.Generator, clock: Clock) -> None:
        self.instance = instance
        self.shared = shared
        self.rng = rng
        self.clock = clock
        self.effort = max(_LEAST_EFFORT, instance.least.size / _TOTALS_AN_EFFORT)

    @cached_property
    def _relaxation(self) -> Formulation:
        return Formulation(self.instance, Model(self.clock))

    @cached_property
    def _root_bound(self) -> float:
        """Asking for it gives the relaxation all its cuts."""
        self._relaxation.free_fleet()
        return strengthen(self._relaxation)

    @cached_property
    def _diver(self) -> Diver:
        return Diver(self._relaxation)

    def pack_greedily(self, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        """A first bound and a first plan, with no LP."""
        yield Incumbent(bound=simple_bound(self.instance))
        yield Incumbent(greedy_solution(self.instance, self.rng, self.clock))

    def go_truck_by_truck(self, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        """For few trucks a day: the labelling bound, and the beam search's fleet."""
        instance, goods = self.instance, CalendarInstance.of(self.instance)
        # With extra days on the road, a pack's holding cost is no longer its daily rate times the days left.
        if all(truck.extra_days == 0 for truck in instance.rules.trucks):
            yield Incumbent(bound=instance.fixed_cost + labelled_bound(goods, self.clock))
        trucks = np.zeros(instance.type_limit.shape)
        for departure in beam_departures(goods, self.clock) or ():
            trucks[departure.truck, goods.is_open[: departure.column].sum()] += 1
        if (trucks <= instance.type_limit).all():
            yield Incumbent(fleet=fleets_between(trucks, trucks, mix_first=True).search(self._relaxation, effort=0))

    def first_fleet(self, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        """A bound and a fleet, soon."""
        self._relaxation.free_fleet()
        yield Incumbent(bound=strengthen(self._relaxation, _FEW_ROUNDS))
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
        length = int(self.rng.integers(*_VARIED_DAYS))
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
        """On the relaxation's best fleet, and now and then on that of the best solution."""
        if known.fleet:
            trucks = known.solution.fleet if known.solution and tries % 4 == 2 else known.fleet.trucks
            yield Incumbent(self._diver.dive(trucks, self._parameters(tries, trucks), self.rng))

    def dive_quickly(self, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        """On a fleet that has just been found."""
        if known.fleet and known.fleet.cost < known.cost:
            yield Incumbent(self._diver.dive(known.fleet.trucks, _QUICK, self.rng))

    def dive_with_margin(self, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        """On a fleet chosen as if trucks were smaller, for when the best one is too tight to pack."""
        instance = self.instance
        margin = _MARGINS[tries % len(_MARGINS)] * instance.typical_pack
        largest_pack = (instance.fits.T[:, :, None] * instance.size).max(axis=1)
        shrunk = replace(instance, room=np.maximum(instance.room - margin, largest_pack + NEGLIGIBLE))
        relaxation, _ = strengthened(shrunk, self.clock, 2 * _FEW_ROUNDS)
        if fleet := _quick_fleet(relaxation):
            fleet = any_fleet(shrunk, mix_first=True).search(relaxation, self.effort / 4, fleet.cost) or fleet
            yield Incumbent(self._diver.dive(fleet.trucks, self._parameters(tries % 2, fleet.trucks), self.rng))

    def fix_and_optimise(self, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        """Reloads a few trucks by the integer model, at several places along the plan."""
        assert known.solution
        solution, days = known.solution, self.instance.days
        length, trucks_a_day = _NEIGHBOURHOODS[tries % len(_NEIGHBOURHOODS)]
        firsts = self.rng.permutation(np.arange(0, max(1, days - length // 2), max(1, length // 2)))
        for first in firsts[:_NEIGHBOURHOODS_A_TURN]:
            solution = reload_some(
                solution, range(first, min(days, first + length)), trucks_a_day, self.rng, self.clock
            )
            yield Incumbent(solution)

    def count_whole_packs(self, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        """The next cheapest fleets with each day's packs whole: a higher bound, and totals that may be packable."""
        yield Incumbent(bound=self._root_bound)
        shared, relaxation = self.shared, self._relaxation
        for _ in range(min(_WHOLE_PACK_FLEETS, 1 + tries)):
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
        outcome = whole.model.branch(nodes=_WHOLE_PACK_NODES, gap=OPTIMAL_GAP, lean=False)
        self.shared.bound_of_tried = min(self.shared.bound_of_tried, max(fleet.cost, outcome.bound))
        if outcome.values is not None and outcome.cost < cost:
            for parameters in _ON_ADVICE:
                solution = self._diver.dive(fleet.trucks, parameters, self.rng, whole.read(outcome.values)[0])
                yield Incumbent(solution)
                if solution and solution.cost <= outcome.cost + SAME_COST:
                    break

    def generate_patterns(self, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        """For large packs: a bound by column generation, and a dive on the best fleet that it leaves."""
        patterns = self.shared.patterns
        fleet = patterns.best_fleet(known.solution)
        yield Incumbent(bound=patterns.bound)
        if fleet is not None and (self.instance.days <= DAYS_AT_ONCE or not known.solution):
            yield Incumbent(patterns.dive(fleet, self.rng, noise=_PATTERN_NOISE if tries else 0))
        elif fleet is not None:
            yield Incumbent(self._diver.dive(fleet, _QUICK, self.rng))

    def repack_by_patterns(self, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        """For large packs: plans a few days afresh, at a few places along the plan."""
        assert known.solution
        solution, length = known.solution, DAYS_AT_ONCE - 1 + tries % 2
        for first in self.rng.permutation(max(1, self.instance.days - length + 1))[:_REPACKED_WINDOWS]:
            days = range(first, min(self.instance.days, first + length))
            solution = repack_days(solution, days, self.rng, self.clock, _PATTERN_NOISE)
            yield Incumbent(solution)

    def fill_exactly(self, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        """On a fleet that has no room to spare."""
        if known.fleet and is_exactly_full(self.instance, known.fleet.trucks):
            yield Incumbent(fill_exactly(self.instance, known.fleet.trucks, self.rng, self.clock))

    def solve_whole(self, known: Incumbent, tries: int) -> Iterator[Incumbent]:
        """The last resort when no solution is known: it finds one, or proves that there is none."""
        nodes = min(_LAST_RESORT_NODES * 4**tries, NO_LIMIT)
        for found in solve_integer_model(self.instance, None, self.clock, gap=_LAST_RESORT_GAP, nodes=nodes):
            yield Incumbent(found.solution, found.bound)

    def _parameters(self, tries: int, trucks: Floats) -> DiveParameters:
        if tries < len(_FIRST_DIVES):
            parameters = _FIRST_DIVES[tries]
        else:
            parameters = DiveParameters(
                _LATER_WIDTH, 10 ** self.rng.uniform(*_LOG_BUFFER), 10 ** self.rng.uniform(*_LOG_PROXIMITY)
            )
        return parameters._replace(beam_width=_QUICK.beam_width) if trucks.sum() > _MANY_TRUCKS else parameters


def _quick_fleet(relaxation: Formulation) -> Fleet | None:
    fleet = rounded_up_fleet(relaxation) if relaxation.totals.size * relaxation.instance.days > _LARGE else None
    return fleet or any_fleet(relaxation.instance, mix_first=False).search(relaxation, effort=0)

"""Rounds in which the operators look for a cheaper plan while the tree raises the bound.

The two share findings only between rounds, so the plan depends on the seed and never on which was quicker.
"""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from planner.model.plan import Plan
from planner.model.result import Progress, gap_between
from planner.solver.core.clock import Clock
from planner.solver.core.tolerances import SAME_COST
from planner.solver.mip.highs import NO_LIMIT
from planner.solver.visits.measures import Measures
from planner.solver.visits.operators import Operator, Operators
from planner.solver.visits.pickups import Pickups
from planner.solver.visits.solution import Solution
from planner.solver.visits.tree import Tree
from planner.solver.visits.vehicles import VehicleModel

_FIRST_CUTS, _ALL_CUTS = 6, 40  # rounds
_ROUND, _ROUND_A_TRUCK = 400.0, 20.0  # of work, which is roughly milliseconds: at most, and for each trip
_PATIENCE = 25  # rounds without progress. Fewer where the plan has fewer trips
_TINY_MODEL = 300  # sources × vehicles, up to which the integer model is the quickest way to close a gap
_LARGEST_RELAXATION = 400_000  # sources × types × days
_LARGEST_MODEL = 20_000  # sources × vehicles
_TRUCKS_A_PIECE = 3


class Portfolio:
    """`best` and `bound` are in the instance's money."""

    def __init__(
        self, pickups: Pickups, clock: Clock, seed: int, cores: int, on_progress: Callable[[Progress], None] | None
    ) -> None:
        self.pickups, self.clock, self.cores, self.on_progress = pickups, clock, cores, on_progress
        self.measures = Measures(pickups)
        self.rng = np.random.default_rng(abs(seed))
        self.operators = Operators(self.measures, self.rng, clock)
        self.best: Solution | None = None
        self.bound = simple_bound(self.measures)
        self.tree: Tree | None = None
        choices: list[Operator] = [
            Operators.sweep_all,
            Operators.sweep_days,
            Operators.sweep_emptiest,
            Operators.reload,
        ]
        if not pickups.case.by_floor:
            choices.insert(0, Operators.anneal)
        self._records = {operator: [0.0, 0.0] for operator in choices}  # recent gain, and work
        self._shown = np.inf, -np.inf

    @property
    def cost(self) -> float:
        return self.best.cost if self.best else np.inf

    @property
    def _trips(self) -> float:
        """In the best plan, or roughly in any."""
        return len(self.best.loads) if self.best else self.operators.sweeper.truckloads

    @property
    def _patience(self) -> float:
        return min(_PATIENCE, 2 + self._trips)

    def is_done(self, goal: float) -> bool:
        """Within the goal, proved impossible, or out of time."""
        near = self.best is not None and gap_between(self.cost, self.bound) <= goal
        return near or self.bound == np.inf or self.clock.expired

    def run(self, start: Plan | None, goal: float) -> None:
        """Works until it `is_done`, or nothing makes progress."""
        self._take(None if start is None else Solution.of_trips(self.pickups, start))
        self._take(self.best or self.operators.first_plan())
        self._show()
        if self.pickups.sources * self.pickups.type_limit.size <= _LARGEST_RELAXATION and not self.is_done(goal):
            self.tree = Tree(self.measures, self.clock)
            self.tree.cut(_FIRST_CUTS if self.best else 0, _ROUND)
            self._hear_tree()
        with ThreadPoolExecutor(1) as helper:
            idle = number = 0
            while idle < self._patience and not self.is_done(goal):
                before = self.cost - self.bound
                bounding = helper.submit(self._raise_bound, number, self.cost)
                try:
                    if self.cores < 2:
                        bounding.result()
                    self._improve(number, goal)
                except BaseException:
                    self.clock.stop()
                    raise
                bounding.result()
                self._hear_tree()
                if not self.best and not self.is_done(goal):
                    self.prove(goal=0.01, nodes=200 * 4 ** min(number, 8))
                elif number == 0 and not self.is_done(goal):
                    self.prove(goal, nodes=50, largest=_TINY_MODEL)
                idle = 0 if self.best and self.cost - self.bound < before - goal * self.cost / 10 else idle + 1
                number += 1

    def prove(self, goal: float, nodes: int = NO_LIMIT, largest: int = _LARGEST_MODEL) -> bool:
        """Solves the integer model, whose bound holds although it leaves the floor plans open. False if too large."""
        pickups = self.pickups
        vehicles = self.best.fleet + 1 if self.best else self._enough_vehicles()
        if np.minimum(vehicles, pickups.type_limit).sum() * pickups.sources > largest:
            return False
        model = VehicleModel(self.measures, self.operators.everything, vehicles, self.clock, overflow=True)
        while not self.is_done(goal):
            outcome = model.model.branch(nodes=nodes, gap=goal / 2, lean=False)
            self.bound = max(self.bound, outcome.bound)
            if outcome.values is None:
                break
            if (loads := model.loads(outcome)) is not None:
                self._take(Solution(pickups, loads))
            else:
                self.operators.guide = model.rows.totals_in(outcome.values)
                self._take(self.operators.guided_plan(few_trucks=True))
            self._show()
            if not model.rows.add_violated_scales(outcome.values, everywhere=True):
                break
        return True

    def _enough_vehicles(self) -> np.ndarray:
        today = self.pickups.bounds.most_in_a_day[: self.pickups.sources]
        loads = np.array([(today.T @ yard.shares).max(axis=1) for yard in self.operators.sweeper.yards])
        return np.asarray(np.minimum(today.sum(axis=0), np.ceil(1.5 * loads) + len(self.pickups.case.suppliers)))

    def _raise_bound(self, number: int, cost: float) -> None:
        if self.tree and number == 0:
            self.tree.cut(_ALL_CUTS, 4 * _ROUND)
        elif self.tree:
            self.tree.branch(_ROUND, cost)

    def _hear_tree(self) -> None:
        if self.tree:
            self.bound, self.operators.guide = max(self.bound, self.tree.bound), self.tree.guide
        self._show()

    def _improve(self, number: int, goal: float) -> None:
        operators = self.operators
        enough = operators.work + min(_ROUND, _ROUND_A_TRUCK * self._trips)
        if number < 2:
            self._take(
                operators.guided_plan(
                    len((self.best or operators.nothing).loads) <= _TRUCKS_A_PIECE * self.pickups.days
                )
            )
            self._show()
        while operators.work < enough and not self.is_done(goal):
            if self.best is None:
                self._take(operators.sweep_all(operators.nothing))
                continue
            operator, cost, work = self._choose(), self.cost, operators.work
            self._take(operator(operators, self.best))
            record = self._records[operator]
            record[0] = 0.9 * record[0] + cost - self.cost
            record[1] += operators.work - work

    def _choose(self) -> Operator:
        """The one that has had least work, for its share. Shares follow recent gains."""
        gains = sum(gain for gain, _ in self._records.values()) + SAME_COST
        return min(
            self._records,
            key=lambda one: (
                (self._records[one][1] + (self._trips * 10 if one is Operators.sweep_all else 0))
                / (0.15 + self._records[one][0] / gains)
            ),
        )

    def _take(self, found: Solution | None) -> None:
        """A solution that is not valid is dropped here, whatever made it."""
        if found and found is not self.best and found.is_valid:
            self.best = found.spliced_with(self.best) if self.best else found

    def _show(self) -> None:
        cost, bound = self._shown
        if self.on_progress and self.bound < np.inf and (self.cost < cost or self.bound > bound):
            self._shown, money = (self.cost, self.bound), self.pickups.money
            trips = self.best.as_trips() if self.best and self.cost < cost else None
            self.on_progress(
                Progress(self.clock.elapsed, self.cost * money if self.best else None, self.bound * money, trips)
            )


def simple_bound(measures: Measures) -> float:
    """Each pack on its best day for holding, and the goods that must leave at the best rate of any truck."""
    pickups = measures.pickups
    rows, sources = np.unique(pickups.pool_of, return_index=True)
    least, most = (table[rows] for table in pickups.bounds)
    a_day = -np.diff(pickups.holding[sources], axis=1, append=0)
    shares = pickups.size[None] / np.maximum(pickups.room[:, None], 1e-200)
    if measures.members:
        goods = pickups.bounds.least[pickups.pool_of, -1]
        shares = np.dstack([shares, [measures.of_packs(kind, goods)[1] for kind in range(len(shares))]])
    rates = np.full((len(pickups.bounds.least), shares.shape[2]), np.inf)
    np.minimum.at(
        rates,
        pickups.pool_of,
        np.where(pickups.fits.T[:, :, None], pickups.price[:, None, None] * shares, np.inf).min(axis=0, initial=np.inf),
    )
    transport = least[:, -1] @ np.nan_to_num(rates[rows], posinf=0)
    return max(0.0, float(pickups.fixed_cost + np.minimum(a_day * least, a_day * most).sum() + transport.max()))


def root_bound(pickups: Pickups, clock: Clock) -> float:
    """A bound with no search. Infinite where the relaxation has no solution."""
    measures = Measures(pickups)
    tree = Tree(measures, clock)
    tree.cut(_ALL_CUTS, 4 * _ROUND)
    return max(simple_bound(measures), tree.bound)

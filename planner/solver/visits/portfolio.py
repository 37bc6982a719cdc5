"""Rounds in which the operators look for a cheaper plan while the tree raises the bound.

The two share findings only between rounds, so the plan depends on the seed and never on which was quicker.
"""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial

import numpy as np

from planner.model.plan import Plan
from planner.model.result import Progress, gap_between
from planner.solver.core.clock import Clock
from planner.solver.core.tolerances import NEVER_ZERO, SAME_COST
from planner.solver.mip.highs import NO_LIMIT
from planner.solver.visits.instance.measures import Measures
from planner.solver.visits.instance.pickups import Pickups
from planner.solver.visits.instance.solution import Solution
from planner.solver.visits.models.tree import Tree
from planner.solver.visits.models.vehicles import VehicleModel
from planner.solver.visits.operators import Operator, Operators

_FIRST_CUTS, _ALL_CUTS = 6, 40  # rounds
# A round's work, which is roughly milliseconds: the usual, and the least and the most for each trip.
_ROUND, _LEAST_A_TRIP, _MOST_A_TRIP = 400.0, 6.0, 20.0
_PROGRESS = 0.004  # the share of the gap that a round must close
_SWITCH_SECONDS = 5e-4  # or the tree's thread waits longer for Python than an LP takes
_PATIENCE = 25  # rounds without progress. Fewer where the plan has fewer trips
_TINY_MODEL = 120  # sources × vehicles, up to which the integer model is the quickest way to close a gap
_ANY_PLAN, _FEW_NODES = 0.05, 50  # a gap, and a first try of the integer model
_HIGHS_ROUND, _HIGHS_WORK = 2, 25  # when HiGHS has a go at the bound, and how many rounds' work that is
_SMALL_RELAXATION, _LARGEST_RELAXATION = 2000, 400_000  # sources × types × days
_LARGEST_MODEL = 20_000  # sources × vehicles
_FLOOR_SHARE = 0.15  # of the work, for an operator that has gained nothing of late
_SHARES: dict[Operator, float] = {Operators.anneal: 3.0, Operators.reload: 0.07}
_TRIFLE = 0.05  # of the gap
_MEMORY = 0.9  # of an operator's gains, from one turn to the next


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
        self._records[Operators.sweep_all][1] = _LEAST_A_TRIP * self._trips  # the guided plan is such a sweep
        self._suits_highs = not pickups.case.by_floor and pickups.sources * pickups.type_limit.size <= _SMALL_RELAXATION
        self._highs_bound = 0.0
        self._unplaceable = False  # the integer model has a solution, which the placer cannot load
        self._shown = np.inf, -np.inf

    @property
    def cost(self) -> float:
        return self.best.cost if self.best else np.inf

    @property
    def _trips(self) -> float:
        """In the best plan, or roughly in any."""
        return len(self.best.loads) if self.best else self.operators.depot.truckloads

    @property
    def _round(self) -> float:
        return float(np.clip(_ROUND, _LEAST_A_TRIP * self._trips, _MOST_A_TRIP * max(1, self._trips)))

    def is_done(self, goal: float) -> bool:
        """Within the goal, proved impossible, or out of time."""
        near = self.best is not None and gap_between(self.cost, self.bound) <= goal
        return near or self.bound == np.inf or self.clock.expired

    def begin(self, start: Plan | None) -> None:
        """Takes a valid plan, or else looks for one quickly."""
        self._take(self.operators.first_plan() if start is None else Solution.of_trips(self.pickups, start))
        self._show()

    def run(self, goal: float, share: float = 1.0) -> None:
        """Works until it `is_done`, nothing makes progress, or it has a plan and has used this share of the time."""
        if self.pickups.sources * self.pickups.type_limit.size <= _LARGEST_RELAXATION and not self.is_done(goal):
            self.tree = Tree(self.measures, self.clock)
            self.tree.cut(_FIRST_CUTS, _ROUND)
            self._hear_tree()
        with ThreadPoolExecutor(1) as helper, _quick_switches():
            idle = number = 0
            while idle < min(_PATIENCE, 2 + self._trips) and not self.is_done(goal):
                if self.best and self.clock.elapsed > share * self.clock.seconds:
                    return
                gap = self.cost - self.bound
                self._play_round(helper, number, goal)
                if self.best:
                    step = max(_PROGRESS * (self.cost - self.bound), goal * self.cost / 10)
                    idle = 0 if self.cost - self.bound < gap - step else idle + 1
                else:
                    idle += self._unplaceable
                number += 1

    def _play_round(self, helper: ThreadPoolExecutor, number: int, goal: float) -> None:
        raise_bound = partial(self._raise_bound, number, self.cost, self._round)
        # On one core the plan goes first, since a lane's slice of time may end within the round.
        finish_bound = helper.submit(raise_bound).result if self.cores > 1 else raise_bound
        try:
            self._improve(number, goal)
        except BaseException:
            self.clock.stop()
            raise
        finish_bound()
        self._hear_tree()
        if self.is_done(goal):
            return
        if not self.best and number:
            self.prove(goal=_ANY_PLAN, nodes=_FEW_NODES * 4 ** min(number, 8))
        elif self.best and not number:
            self.prove(goal, nodes=_FEW_NODES, largest=_TINY_MODEL)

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
                self._unplaceable = True
                self.operators.guide = model.rows.totals_in(outcome.values)
                self._take(self.operators.guided_plan())
            self._show()
            if not model.rows.add_violated_scales(outcome.values, everywhere=True):
                break
        return True

    def _enough_vehicles(self) -> np.ndarray:
        today = self.pickups.bounds.most_in_a_day[: self.pickups.sources]
        loads = np.array([(today.T @ yard.shares).max(axis=1) for yard in self.operators.depot.yards])
        return np.asarray(np.minimum(today.sum(axis=0), np.ceil(1.5 * loads) + len(self.pickups.case.suppliers)))

    def _raise_bound(self, number: int, cost: float, effort: float) -> None:
        if self.tree and number == 0:
            self.tree.cut(_ALL_CUTS, 3 * effort)
        elif self.tree and number == _HIGHS_ROUND and self._suits_highs:
            self._highs_bound = self.tree.bound_by_highs(_FEW_NODES)
        elif self.tree:
            self.tree.branch(effort, cost)

    def _hear_tree(self) -> None:
        if self.tree:
            self.bound, self.operators.guide = max(self.bound, self.tree.bound, self._highs_bound), self.tree.guide
        self._show()

    def _improve(self, number: int, goal: float) -> None:
        operators = self.operators
        enough = operators.work + self._round * (_HIGHS_WORK if number == _HIGHS_ROUND and self._suits_highs else 1)
        if number == 0 or (number == 1 and len(self.pickups.trucks) > 1):  # by then all cuts shape the mix of types
            self._take(operators.guided_plan())
            self._show()
        while operators.work < enough and not self.is_done(goal):
            if self.best is None:
                self._take(operators.sweep_all(operators.nothing))
                continue
            operator, cost, work = self._choose(), self.cost, operators.work
            self._take(operator(operators, self.best))
            record = self._records[operator]
            record[0] = _MEMORY * record[0] + cost - self.cost
            record[1] += operators.work - work

    def _choose(self) -> Operator:
        """The one that has had least work, for its share. Shares follow recent gains, unless these are trifles."""
        gains = sum(gain for gain, _ in self._records.values()) + _TRIFLE * (self.cost - self.bound) + SAME_COST
        loads = {
            one: work / (_SHARES.get(one, _FLOOR_SHARE) + gain / gains) for one, (gain, work) in self._records.items()
        }
        return min(loads, key=loads.__getitem__)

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


@contextmanager
def _quick_switches() -> Iterator[None]:
    usual = sys.getswitchinterval()
    sys.setswitchinterval(_SWITCH_SECONDS)
    try:
        yield
    finally:
        sys.setswitchinterval(usual)


def simple_bound(measures: Measures) -> float:
    """Each pack on its best day for holding, and the goods that must leave at the best rate of any truck."""
    pickups = measures.pickups
    rows, sources = np.unique(pickups.pool_of, return_index=True)
    least, most = (table[rows] for table in pickups.bounds)
    a_day = -np.diff(pickups.holding[sources], axis=1, append=0)
    shares = pickups.size[None] / np.maximum(pickups.room[:, None], NEVER_ZERO)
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

"""Shipping alone, by decomposition over the suppliers.

The input is a valid plan that shares no trip. Each supplier is first planned independently, within windows that hold
whatever the others do, and the sum of those bounds is a bound. Where the independent plans break the plant's stock
limits together, the suppliers take turns beside what the others ship (block coordinate descent), or share one model.
"""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from typing import NamedTuple

from planner.model.case import Case
from planner.model.plan import Plan
from planner.model.replay import replay
from planner.model.result import Progress, Result, judge
from planner.solver.baselines.alone_beam import beam_plan, calendar_instance_of
from planner.solver.baselines.alone_incumbent import AloneIncumbent
from planner.solver.baselines.alone_relaxation import JointRelaxation
from planner.solver.baselines.alone_subproblem import Cluster, ShipmentBounds
from planner.solver.by_part.labelling_bound import labelled_bound
from planner.solver.clock import Clock
from planner.solver.search import search

CLOSE_ENOUGH = 5e-4  # of the cost
WORTH_A_JOINT_MODEL = 3e-3
JOINT_SOURCE_DAYS = 2000  # beyond which the joint model does not get past its root
FEW_TRUCKS_A_DAY = 8
LEAST_SECONDS = 0.4  # a shorter search seldom improves on its start
QUICK_PASSES = 3
# Shares of the time that is left: for each supplier by itself, for turns before and after a joint model, and for that.
INDEPENDENT_SHARE, FIRST_TURNS_SHARE, TURNS_SHARE, JOINT_SHARE = 0.45, 0.3, 0.7, 0.8
JOINT_MODEL_SHARE = 0.6  # of the joint share. The rest is for loading its shipments
CUT_SHORT = 0.8  # a search that took this share of its time could have used more


class Attempt(NamedTuple):
    """A supplier's last search."""

    bounds: ShipmentBounds
    cut_short_after: float | None  # seconds


class AloneSearch:
    """Begins from a valid plan that shares no trip, and only ever replaces it by a cheaper one."""

    def __init__(
        self, case: Case, seconds: float, seed: int, start: Plan, on_progress: Callable[[Progress], None] | None
    ) -> None:
        self._clock, self._seed = Clock(seconds), seed
        self._cluster = Cluster.of(case)
        self._incumbent = AloneIncumbent(self._cluster, start, self._clock, on_progress)
        self._independent: dict[str, Plan] = {}  # each supplier's best plan, whatever the others do
        self._attempts: dict[str, Attempt] = {}

    def run(self, cores: int) -> Result:
        """Until the gap is small, no supplier has anything new to try, or time is up."""
        cluster, incumbent, clock = self._cluster, self._incumbent, self._clock
        self._take_quick_turns()
        self._each(
            self._short_of_their_bounds(), self._plan_independently, Clock(INDEPENDENT_SHARE * clock.left), cores
        )
        clashing = [group for group in self._clashing() if not cluster.case.tariffs]  # the joint model knows none
        small = [group for group in clashing if cluster.source_days(group) <= JOINT_SOURCE_DAYS]
        if small:
            self._take_turns(Clock(FIRST_TURNS_SHARE * clock.left), cores)
        for place, group in enumerate(small):
            if incumbent.shortfall(group) > WORTH_A_JOINT_MODEL * incumbent.cost:
                self._plan_together(group, Clock(JOINT_SHARE * clock.left / (len(small) - place)))
        self._take_turns(clock, cores)
        return judge(cluster.case, incumbent.plan, bound=incumbent.bound, method="alone", seconds=clock.elapsed)

    def _short_of_their_bounds(self) -> list[str]:
        """Those with most to gain come first, and none do once the whole is close enough."""
        incumbent = self._incumbent
        if incumbent.cost - incumbent.bound <= CLOSE_ENOUGH * incumbent.cost:
            return []
        gains = {supplier: incumbent.shortfall([supplier]) for supplier in incumbent.trips}
        worth_it = CLOSE_ENOUGH * incumbent.cost / len(gains) / 2
        return sorted((supplier for supplier in gains if gains[supplier] > worth_it), key=lambda name: -gains[name])

    def _clashing(self) -> list[list[str]]:
        """Returns the groups whose independent plans break the plant's stock limits. The others get those plans."""
        return [
            group
            for group in self._cluster.linked_groups()
            if not self._incumbent.offer(
                {supplier: self._independent[supplier] for supplier in group if supplier in self._independent}
            )
        ]

    def _each(self, suppliers: list[str], work: Callable[[str, float], None], clock: Clock, cores: int) -> None:
        """Shares the time out evenly, and what one leaves goes to the rest."""
        started = count()

        def take(supplier: str) -> None:
            rounds_left = max(1.0, (len(suppliers) - next(started)) / cores)
            if not clock.expired:
                work(supplier, min(self._clock.left, max(LEAST_SECONDS, clock.left / rounds_left)))

        with ThreadPoolExecutor(cores) as pool:
            list(pool.map(take, suppliers))

    def _take_quick_turns(self) -> None:
        """Each supplier plans beside what the others ship, so the whole gains at every step, however short the time."""
        cluster, incumbent, clock = self._cluster, self._incumbent, self._clock
        tried: dict[str, ShipmentBounds] = {}
        for _ in range(QUICK_PASSES):
            for supplier in self._short_of_their_bounds():
                bounds = cluster.beside_others(supplier, incumbent.totals)
                if supplier not in tried:
                    bound = labelled_bound(calendar_instance_of(cluster, supplier, cluster.loosest(supplier)), clock)
                    incumbent.raise_bound([supplier], bound)
                elif tried[supplier].allows(bounds.least) and tried[supplier].allows(bounds.most):
                    continue
                tried[supplier] = bounds
                if (trips := self._quick_plan(supplier, bounds)) is not None:
                    incumbent.offer({supplier: trips})

    def _plan_independently(self, supplier: str, seconds: float) -> None:
        start = self._incumbent.trips[supplier]
        if (trips := self._search(supplier, self._cluster.loosest(supplier), seconds, start)) is not None:
            self._independent[supplier] = trips
            self._incumbent.offer({supplier: trips})

    def _take_turns(self, clock: Clock, cores: int) -> None:
        """Each supplier plans again beside what the others now ship, until none has anything new to try."""
        incumbent = self._incumbent

        def turn(supplier: str, seconds: float) -> None:
            bounds = self._cluster.beside_others(supplier, incumbent.totals)
            if (trips := self._search(supplier, bounds, seconds, incumbent.trips[supplier])) is not None:
                incumbent.offer({supplier: trips})

        while clock.left > LEAST_SECONDS / 2 and (short := self._short_of_their_bounds()):
            seconds = TURNS_SHARE * clock.left * min(1.0, cores / len(short))
            untried = [supplier for supplier in short if self._has_more_to_try(supplier, seconds)]
            if not untried:
                return
            self._each(untried, turn, Clock(TURNS_SHARE * clock.left), cores)

    def _has_more_to_try(self, supplier: str, seconds: float) -> bool:
        attempt = self._attempts.get(supplier)
        if attempt is None or not attempt.bounds.same_as(self._cluster.beside_others(supplier, self._incumbent.totals)):
            return True
        return attempt.cut_short_after is not None and seconds > attempt.cut_short_after

    def _plan_together(self, group: list[str], clock: Clock) -> None:
        """Starts afresh from the joint relaxation's shipments, and loads them supplier by supplier."""
        cluster = self._cluster
        together = JointRelaxation(cluster, group, Clock(JOINT_MODEL_SHARE * clock.left))
        bound, shipments = together.solve()
        self._incumbent.raise_bound(group, bound)
        if shipments is None:
            return
        totals, plans = self._incumbent.totals.copy(), {}
        totals[together.rows] = shipments
        for place, supplier in enumerate(group):
            bounds = cluster.beside_others(supplier, totals)
            trips = self._search(
                supplier, bounds, clock.left / (len(group) - place), self._quick_plan(supplier, bounds)
            )
            if trips is None:
                return
            plans[supplier], totals[cluster.rows[supplier]] = trips, cluster.totals(supplier, trips)
        self._incumbent.offer(plans)

    def _quick_plan(self, supplier: str, bounds: ShipmentBounds) -> Plan | None:
        case = self._cluster.case
        if case.by_floor or case.tariffs or case.max_pickups is not None:  # the beam knows weight and volume alone
            return None
        goods = calendar_instance_of(self._cluster, supplier, bounds)
        few = len(goods.price) and goods.trucks_a_day <= FEW_TRUCKS_A_DAY
        return beam_plan(self._cluster, supplier, goods, self._clock) if few else None

    def _search(self, supplier: str, bounds: ShipmentBounds, seconds: float, start: Plan | None) -> Plan | None:
        case = self._cluster.supplier_case(supplier, bounds)
        result = search(case, "heuristic", seconds, self._seed, start, cores=1)
        self._attempts[supplier] = Attempt(bounds, seconds if (result.seconds or 0.0) > CUT_SHORT * seconds else None)
        if result.bound is not None and bounds.same_as(self._cluster.loosest(supplier)):
            self._incumbent.raise_bound([supplier], result.bound - replay(case, ()).linear_cost)
        return result.trips if result.has_plan and not result.problems else None

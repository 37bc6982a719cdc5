"""What sharing saves: a plan beside the same case with each supplier on its own trucks, and who pays what."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from planner.analysis.equal_effort import search_further, search_noise
from planner.analysis.known_plans import KnownPlans, lanes_of
from planner.analysis.plan_diff import within_gaps
from planner.analysis.trip_facts import case_of, trip_shares
from planner.model.case import Case
from planner.model.plan import Trip
from planner.model.result import Result
from planner.model.rules.prices import trip_price
from planner.runs.options import ALONE
from planner.runs.queue import Job, SolveQueue
from planner.solver.baselines.alone_rules import alone_case, one_supplier_a_trip


class Charge(NamedTuple):
    """What one supplier pays of one trip."""

    share: float  # of the truck
    truck_cost: float
    stop_cost: float

    @property
    def cost(self) -> float:
        return self.truck_cost + self.stop_cost


class Bill(NamedTuple):
    """A supplier's transport cost and trips, sharing and alone."""

    supplier: str
    shared: float
    alone: float
    shared_trips: int
    alone_trips: int


@dataclass(frozen=True)
class Savings:
    shared: Result
    alone: Result

    @property
    def saving(self) -> float:
        return self.alone.replayed.cost - self.shared.replayed.cost

    @property
    def share_saved(self) -> float | None:
        return self.saving / self.alone.cost if self.alone.cost else None

    @property
    def proved_saving(self) -> float:
        """The saving against the best that shipping alone could ever do."""
        return (self.alone.bound or 0.0) - self.shared.replayed.cost

    @property
    def too_small_to_rely_on(self) -> bool:
        """Returns whether luck in the search could account for the saving."""
        return within_gaps(self.alone, self.shared) and abs(self.saving) < search_noise(self.alone, self.shared)

    def bills(self) -> list[Bill]:
        shared, alone = _charges(self.shared), _charges(self.alone)
        return [
            Bill(name, _total(shared[name]), _total(alone[name]), len(shared[name]), len(alone[name]))
            for name in case_of(self.shared).suppliers
        ]

    def stop_costs(self) -> dict[str, float]:
        """The part of each supplier's bill for sharing that is for stops."""
        charges = _charges(self.shared)
        return {name: sum((one.stop_cost for one in charges[name]), 0.0) for name in case_of(self.shared).suppliers}

    def by_lane(self) -> dict[str, Savings]:
        """Empty where the case has no lanes."""
        return {name: Savings(own, self.alone.by_lane[name]) for name, own in self.shared.by_lane.items() if name}


class SavingsSearch:
    """The plans that have been found for one case, with shared trucks and with each supplier alone.

    Both sides are searched for the same time, and a plan of either side counts for the other wherever it is valid.
    """

    def __init__(self) -> None:
        self._shared, self._alone = KnownPlans(), KnownPlans()
        self._rounds = 0

    def start(self, queue: SolveQueue, present: Result, seconds: float) -> Job[None]:
        """Searches both sides, each from its best plan. `present` is a valid plan of the plant or of one lane."""
        self._shared.add(present)
        case, seed = case_of(present), self._rounds
        self._rounds += 1

        def search_alone(job: Job[None]) -> None:
            best = self._alone.best(alone := alone_case(case))
            start = best.trips if best.has_plan else one_supplier_a_trip(present.trips)
            self._alone.add(job.solve(alone, ALONE, seconds, start=start, seed=seed, cores=1))

        def work(job: Job[None]) -> None:
            search_shared = partial(search_further, job, self._shared, case, seconds, seed=seed)
            job.side_by_side([partial(search_alone, job), search_shared])

        return queue.run(work, seconds * (1 if queue.slots > 1 else 2))

    def alone(self, present: Result) -> Result:
        """Returns the best plan with each supplier alone. It has no plan until a search has found one."""
        return self._alone.best(alone_case(case_of(present)))

    def savings(self, present: Result) -> Savings | None:
        """Returns the best plans of both sides, or None until there is one with each supplier alone."""
        if not (alone := self.alone(present)).has_plan:
            return None
        self._shared.add(present)
        self._shared.add_plans(lanes_of(alone).values())
        shared = self._shared.following(present, case_of(present))
        unshared = (lane for lane in lanes_of(shared).values() if all(trip.stops <= 1 for trip in lane.trips))
        self._alone.add_plans(unshared)
        return Savings(shared, self.alone(present))


def trip_charges(case: Case, trip: Trip) -> dict[str, Charge]:
    """The truck is split by the room that each supplier takes. The further stops are split evenly among the stops.

    Any one of them spares a further stop by staying away, whatever its load and its place in the route.
    """
    price = trip_price(case, trip)
    cost, each_stop = price.base + price.distance, price.stops / max(1, trip.stops)
    return {supplier: Charge(share, share * cost, each_stop) for supplier, share in trip_shares(case, trip).items()}


def _charges(result: Result) -> dict[str, list[Charge]]:
    case = case_of(result)
    charges = defaultdict(list)
    for trip in result.trips:
        for supplier, charge in trip_charges(case, trip).items():
            charges[supplier].append(charge)
    return charges


def _total(charges: list[Charge]) -> float:
    return sum((charge.cost for charge in charges), 0.0)

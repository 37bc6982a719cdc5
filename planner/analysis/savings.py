"""What sharing saves: a plan beside the same case with each supplier on its own trucks, and who pays what."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from planner.analysis.current_plan.bounds import proofs_of, same_figures
from planner.analysis.current_plan.plan import CurrentPlan
from planner.analysis.trip_facts import case_of, trip_shares
from planner.model.case import Case
from planner.model.plan import Trip
from planner.model.result import Result
from planner.model.rules.prices import trip_price
from planner.runs.queue import Job, SolveQueue
from planner.solver.alone_rules import alone_case, one_supplier_a_trip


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


def plan_alone(queue: SolveQueue, shared: Result, seconds: float, earlier: Result | None = None) -> Job:
    """Starts to plan the rival of a valid plan: from an earlier rival, or else from that plan's own shipments."""
    start = earlier.trips if earlier else one_supplier_a_trip(shared.trips)
    return queue.submit(alone_case(case_of(shared)), "alone", seconds, start=start)


def is_rival(alone: Case, shared: Result) -> bool:
    """Whether this is the case of shipping alone for that plan's figures."""
    return same_figures(alone, alone_case(case_of(shared)))


def searched_further(found: Result, earlier: Result | None) -> Result:
    """A further search that was stopped early loses neither the plan nor the bound that the earlier one had."""
    if earlier is None:
        return found
    if found.cost is None:
        return earlier
    best = min(found, earlier, key=lambda result: result.replayed.cost)
    return CurrentPlan.of(best).with_proofs(proofs_of(found) + proofs_of(earlier)).result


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

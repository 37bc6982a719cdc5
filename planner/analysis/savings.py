"""What sharing saves: a plan beside the same case with each supplier on its own trucks, and who pays what."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from planner.analysis.trip_facts import case_of
from planner.model.case import Case
from planner.model.plan import Trip
from planner.model.result import Result
from planner.runs.queue import Job, SolveQueue
from planner.solver.ship_alone.rules import alone_case, one_supplier_a_trip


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
            Bill(name, sum(shared[name], 0.0), sum(alone[name], 0.0), len(shared[name]), len(alone[name]))
            for name in case_of(self.shared).suppliers
        ]


def plan_alone(queue: SolveQueue, shared: Result, seconds: float, earlier: Result | None = None) -> Job:
    """Starts to plan the rival of a valid plan: from an earlier rival, or else from that plan's own shipments."""
    start = earlier.trips if earlier else one_supplier_a_trip(shared.trips)
    return queue.submit(alone_case(case_of(shared)), "alone", seconds, start=start)


def trip_shares(case: Case, trip: Trip) -> dict[str, float]:
    """Each supplier's share of a trip's cost, in proportion to the larger of its shares of the truck's two limits."""
    truck = case.trucks[case.truck_index[trip.truck]]
    weight: dict[str, float] = defaultdict(float)
    volume: dict[str, float] = defaultdict(float)
    for supplier, part_name, quantity in trip.load:
        part = case.parts[case.part_index[part_name]]
        weight[supplier] += quantity * part.weight_kg / truck.max_weight_kg
        volume[supplier] += quantity * (part.volume_m3 or 0.0) / (truck.max_volume_m3 or float("inf"))
    room = {supplier: max(weight[supplier], volume[supplier]) for supplier in weight}
    if not any(room.values()):  # nothing to weigh or measure, yet somebody must pay
        room = dict.fromkeys(room or case.suppliers, 1.0)
    total = sum(room.values())
    return {supplier: taken / total for supplier, taken in room.items()}


def _charges(result: Result) -> dict[str, list[float]]:
    case = case_of(result)
    charges = defaultdict(list)
    for trip in result.trips:
        cost = case.trucks[case.truck_index[trip.truck]].cost
        for supplier, share in trip_shares(case, trip).items():
            charges[supplier].append(cost * share)
    return charges

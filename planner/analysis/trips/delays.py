"""Which deliveries would stop the line soonest if they came late, each with all the others on time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from planner.analysis.disruptions.shortage import true_plant_stock
from planner.analysis.trip_facts import arrival_day, case_of
from planner.model.case import Case
from planner.model.limits import STOCK_TOLERANCE
from planner.model.result import Result


class Delivery(NamedTuple):
    """A trip, or the goods In transit from the same suppliers for one day."""

    place: int | None  # the trip's index in the plan. None for goods in transit
    arrival_day: int
    suppliers: tuple[str, ...]
    units: dict[str, float]  # by part


class DelayRisk(NamedTuple):
    """Without this delivery the line stops on `stop_day`, for lack of `parts`."""

    delivery: Delivery
    stop_day: int
    parts: tuple[str, ...]

    @property
    def spare_days(self) -> int:
        """Returns how many days late the delivery may be."""
        return self.stop_day - self.delivery.arrival_day


def delay_risks(result: Result, today: int = 1) -> list[DelayRisk]:
    """Returns the deliveries from `today` on that the line needs: by earliest stop, then by fewest spare days.

    A day on which a part is short anyway is no delivery's risk.
    """
    case = case_of(result)
    left = true_plant_stock(result) - case.arrays.demand + STOCK_TOLERANCE
    left[~((left >= 0) & (case.arrays.demand > 0))] = np.inf
    risks = []
    for delivery in _deliveries(case, result):
        if delivery.arrival_day < today:
            continue
        rows, units = [case.part_index[part] for part in delivery.units], np.array([*delivery.units.values()])
        short = left[rows, delivery.arrival_day - 1 :] < units[:, None]
        if short.any():
            spare_days = int(short.any(axis=0).argmax())
            parts = tuple(part for part, is_short in zip(delivery.units, short[:, spare_days], strict=True) if is_short)
            risks.append(DelayRisk(delivery, delivery.arrival_day + spare_days, parts))
    return sorted(risks, key=lambda risk: (risk.stop_day, risk.spare_days, -len(risk.parts)))


def _deliveries(case: Case, result: Result) -> Iterator[Delivery]:
    suppliers: dict[str, tuple[str, ...]] = defaultdict(tuple)
    for source in case.sources:
        suppliers[source.part] += (source.supplier,)
    in_transit: dict[tuple[int, tuple[str, ...]], dict[str, float]] = defaultdict(dict)
    for part in case.parts:
        for day, quantity in part.in_transit:
            in_transit[day, suppliers[part.name]][part.name] = quantity
    yield from (Delivery(None, day, senders, units) for (day, senders), units in in_transit.items())
    for place, trip in enumerate(result.trips):
        units: dict[str, float] = defaultdict(float)
        for supplier, name, quantity in trip.load:
            if (supplier, name) in case.source_index:
                units[name] += quantity
        if 1 <= trip.day <= case.days:
            yield Delivery(place, arrival_day(case, trip), trip.route, units)

"""Why goods leave when they do, and what holds a trip to its day."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from planner.analysis.trip_facts import arrival_day, case_of, lines_by_stop
from planner.model.arrays import Floats
from planner.model.case import Case
from planner.model.plan import LoadLine, Trip, booked_flags
from planner.model.result import Result
from planner.model.shipment_windows import stock_windows

Rule = Literal["plant", "store", "cycle"]  # the plant needs it, the supplier has no room, or the cycle must close
Reason = Literal["late", "plant", "store", "cycle", "fills"]


class LineReason(NamedTuple):
    """Goods are used first in, first out. `packs` of the line cannot wait for the supplier's next pick-up day."""

    line: LoadLine
    needed_day: int | None  # when the plant needs its first pack. None if only after the plan ends
    reason: Reason
    packs: int


class Deadline(NamedTuple):
    """The last day on which a trip can leave before one of its lines breaks a rule."""

    day: int
    rule: Rule
    line: LoadLine


class TripReason(NamedTuple):
    """With the other trips as they are. A trip that is neither booked nor can wait is held by its first deadline."""

    lines: list[LineReason]  # in the order of its stops
    booked: bool
    deadlines: list[Deadline]  # the earliest first, one for each line that has any
    can_wait_until: int | None  # the last later day on which it could leave instead
    lead_time: int


class _Need(NamedTuple):
    """A rule as the least running total of packs, beside what the trips that count towards it carry."""

    rule: Rule
    least: Floats
    packs: dict[int, float]  # by the trip's place in the plan

    def counts_from(self, trip: Trip) -> int:
        """To the plant, a trip that is late is one that left so much later."""
        return trip.day + (trip.days_late if self.rule == "plant" else 0)


def why(result: Result, place: int) -> TripReason | None:
    """For the trip at this place in the plan. None if it names a day, truck or goods that its lane does not have."""
    plant, trip = case_of(result), result.trips[place]
    lane, case = plant.lane_of(trip), plant.lane_case_of(trip)
    known = all((line.supplier, line.part) in case.source_index for line in trip.load)
    if not known or trip.truck not in case.truck_index or not 1 <= trip.day <= case.days:
        return None
    trips = {at: one for at, one in enumerate(result.trips) if plant.lane_of(one) == lane and 1 <= one.day <= case.days}
    needs = _needs(case, trips, trip)
    lines, deadlines = [], []
    ahead: Counter[tuple[str, ...]] = Counter()  # packs in the trip's earlier lines, by part and by source
    for line in lines_by_stop(trip):
        packs = line.quantity / case.parts[case.part_index[line.part]].pack_size
        own = needs[line.supplier, line.part]
        earlier = [_packs_before(need, trips, place) + ahead[_key(need.rule, line)] for need in own]
        lines.append(_line_reason(case, trip, line, packs, own, earlier))
        ahead.update({_key("plant", line): packs, _key("store", line): packs})
        breaches = [Deadline(day, need.rule, line) for need in own if (day := _last_day(need, trips, place))]
        deadlines += sorted(breaches, key=lambda deadline: deadline.day)[:1]
    deadlines.sort(key=lambda deadline: deadline.day)
    later = range(deadlines[0].day if deadlines else case.days, trip.day, -1)
    free = next((day for day in later if _could_leave(case, trips, trip, day)), None)
    return TripReason(lines, booked_flags(plant.booked, result.trips)[place], deadlines, free, case.lead_time)


def _key(rule: Rule, line: LoadLine) -> tuple[str, ...]:
    return (line.part,) if rule == "plant" else (line.supplier, line.part)


def _needs(case: Case, trips: dict[int, Trip], trip: Trip) -> dict[tuple[str, str], list[_Need]]:
    """For each source in a trip's load: the plant's need, its store's, and the cycle's."""
    carried: dict[tuple[str, ...], Counter[int]] = {}
    for line in trip.load:
        carried[_key("plant", line)], carried[_key("store", line)] = Counter(), Counter()
    for place, other in trips.items():
        for line in other.load:
            for key in {_key("plant", line), _key("store", line)} & carried.keys():
                carried[key].update({place: line.quantity / case.parts[case.part_index[line.part]].pack_size})
    windows = stock_windows(case)
    stores = windows if case.ending == "open" else stock_windows(replace(case, ending="open"))
    return {
        (supplier, part): [
            _Need("plant", windows.part_least[case.part_index[part]], dict(carried[part,])),
            _Need("store", stores.source_least[case.source_index[supplier, part]], dict(carried[supplier, part])),
            _Need("cycle", windows.source_least[case.source_index[supplier, part]], dict(carried[supplier, part])),
        ]
        for supplier, part, _ in trip.load
    }


def _packs_before(need: _Need, trips: dict[int, Trip], place: int) -> float:
    turn = need.counts_from(trips[place]), place
    return sum(packs for at, packs in need.packs.items() if (need.counts_from(trips[at]), at) < turn)


def _line_reason(
    case: Case, trip: Trip, line: LoadLine, packs: float, needs: list[_Need], earlier: list[float]
) -> LineReason:
    data = case.arrays
    open_days = (data.max_trucks > 0) & data.can_collect[case.suppliers.index(line.supplier)]
    # Column t is day t + 1, so this is the last day before the next pick-up.
    until = next((column for column in range(trip.day, case.days) if open_days[column]), case.days)
    short = np.flatnonzero(needs[0].least > earlier[0])
    needed = int(short[0]) + 1 + case.lead_time if len(short) else None
    due = [
        int(min(packs, max(0, need.least[:until].max() - ahead))) for need, ahead in zip(needs, earlier, strict=True)
    ]
    if not any(due):
        return LineReason(line, needed, "fills", 0)
    late = needed is not None and needed < arrival_day(case, trip)
    most = due.index(max(due))
    return LineReason(line, needed, "late", due[0]) if late else LineReason(line, needed, needs[most].rule, due[most])


def _last_day(need: _Need, trips: dict[int, Trip], place: int) -> int | None:
    """The first day on which the other trips alone fall short of a need."""
    others = np.zeros(len(need.least))
    for at, packs in need.packs.items():
        others[need.counts_from(trips[at]) - 1 :] += packs * (at != place)
    short = np.flatnonzero(others < need.least)
    return int(short[0]) + 1 if len(short) else None


def _could_leave(case: Case, trips: dict[int, Trip], trip: Trip, day: int) -> bool:
    data, trucks = case.arrays, [other.truck for other in trips.values() if other.day == day]
    return (
        len(trucks) < data.max_trucks[day - 1]
        and trucks.count(trip.truck) < data.max_per_day[case.truck_index[trip.truck]]
        and all((supplier, day) not in case.no_pickup for supplier in trip.route)
    )

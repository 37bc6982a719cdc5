"""Why a trip leaves on its day. Every answer assumes that the plan's other trips stay as they are."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from planner.analysis.trip_facts import arrival_day, case_of, lines_by_stop
from planner.model.arrays import Floats
from planner.model.case import Case
from planner.model.limits import STOCK_TOLERANCE
from planner.model.plan import LoadLine, Trip, booked_flags
from planner.model.result import Result
from planner.model.rules.stocks import cycle_packs, on_call_cycle_packs, plant_floor

Rule = Literal["plant", "store", "cycle"]  # the plant needs it, the supplier has no room, or the closing stock rule
Reason = Literal["late", "plant", "store", "cycle", "fills"]


class LineReason(NamedTuple):
    """`packs` of the line cannot wait for the supplier's next pick-up day."""

    line: LoadLine
    needed_day: int | None  # when the plant falls below its minimum without this trip. None if not within the plan
    reason: Reason
    packs: int


class LastDay(NamedTuple):
    """The last day on which a trip can leave before one of its lines breaks a rule."""

    day: int
    rule: Rule
    line: LoadLine


class TripReason(NamedTuple):
    """A trip that is not booked and cannot wait is held by the first of its `last_days`."""

    lines: list[LineReason]  # in the order of its stops
    booked: bool
    last_days: list[LastDay]  # the earliest first, one for each line that has any
    can_wait_until: int | None  # the last later day on which it could leave instead
    days_on_road: int


def why(result: Result, place: int) -> TripReason | None:
    """Returns the reasons for the trip at this index. None if its lane lacks its day, its truck or its goods."""
    plant, trip = case_of(result), result.trips[place]
    case = plant.lane_case_of(trip)
    known = all((line.supplier, line.part) in case.source_index for line in trip.load)
    if not known or trip.truck not in case.truck_index or not 1 <= trip.day <= case.days:
        return None
    days_on_road = arrival_day(case, trip) - trip.day
    lines, last_days = [], []
    for line, lacks in _lacks_without(result, case, trip):
        first = {rule: int(np.argmax(packs > 0)) + 1 for rule, packs in lacks.items() if packs.max() > 0}
        needed_day = first["plant"] + days_on_road if "plant" in first else None
        lines.append(_line_reason(case, trip, line, lacks, needed_day))
        if first:
            rule = min(first, key=first.__getitem__)
            last_days.append(LastDay(first[rule], rule, line))
    last_days.sort(key=lambda last: last.day)
    latest = min(last_days[0].day if last_days else case.days, case.span - days_on_road)
    others = [other for other in result.trips if other.day > trip.day and plant.lane_case_of(other) is case]
    free = next((day for day in range(latest, trip.day, -1) if _could_leave(case, others, trip, day)), None)
    return TripReason(lines, booked_flags(plant.booked, result.trips)[place], last_days, free, days_on_road)


def _lacks_without(result: Result, case: Case, trip: Trip) -> Iterator[tuple[LoadLine, dict[Rule, Floats]]]:
    """Yields each line with, for each rule, the packs that the trip must have taken by each day of departure."""
    plant, replayed, data = case_of(result), result.replayed, case.arrays
    of_part, of_source = Counter[str](), Counter[tuple[str, str]]()
    for supplier, name, quantity in trip.load:
        of_part.update({name: quantity})
        of_source.update({(supplier, name): quantity})
    days = np.arange(1, case.days + 1)
    has_left, is_last = days >= trip.day, days == case.days
    # The columns of the days on which the trip would arrive. A slow truck cannot reach the last ones.
    arrives = np.minimum(days + arrival_day(case, trip) - trip.day, case.span) - 1
    minimum, shipped = plant_floor(case), replayed.shipped.sum(axis=1)
    by_source, by_part = cycle_packs(case), on_call_cycle_packs(case)
    for line in lines_by_stop(trip):
        part, source = case.part_index[line.part], case.source_index[line[:2]]
        part_row, source_row, pack = plant.part_index[line.part], plant.source_index[line[:2]], data.pack_size[part]
        has_arrived = arrives >= arrival_day(case, trip) - 1
        at_plant = replayed.plant_stock[part_row, arrives] - of_part[line.part] * has_arrived
        at_supplier = replayed.supplier_stock[source_row, 1:] + of_source[line[:2]] * has_left
        unshipped = max(
            by_source[source] * pack - shipped[source_row] + of_source[line[:2]],
            by_part[part] * pack - shipped[plant.arrays.part_of == part_row].sum() + of_part[line.part],
        )
        units: dict[Rule, Floats] = {
            "plant": minimum[part, arrives] - at_plant,
            "store": at_supplier - data.capacity[source],
            "cycle": unshipped * is_last * (case.ending == "cycle"),
        }
        yield line, {rule: np.ceil((lack - STOCK_TOLERANCE) / pack) for rule, lack in units.items()}


def _line_reason(case: Case, trip: Trip, line: LoadLine, lacks: dict[Rule, Floats], needed: int | None) -> LineReason:
    data = case.arrays
    open_days = (data.max_trucks > 0) & data.can_collect[case.suppliers.index(line.supplier)]
    # Column t is day t + 1, so this is the last day before the next pick-up.
    until = next((column for column in range(trip.day, case.days) if open_days[column]), case.days)
    packs = line.quantity / data.pack_size[case.part_index[line.part]]
    due = {rule: int(np.clip(lack[:until].max(), 0, packs)) for rule, lack in lacks.items()}
    if needed is not None and needed < arrival_day(case, trip):
        return LineReason(line, needed, "late", due["plant"])
    rule = max(due, key=due.__getitem__)
    return LineReason(line, needed, rule if due[rule] else "fills", due[rule])


def _could_leave(case: Case, others: list[Trip], trip: Trip, day: int) -> bool:
    data, that_day = case.arrays, [other for other in others if other.day == day]
    pickups = Counter(supplier for other in that_day for supplier in other.route)
    return (
        len(that_day) < data.max_trucks[day - 1]
        and sum(other.truck == trip.truck for other in that_day) < data.max_per_day[case.truck_index[trip.truck]]
        and all((supplier, day) not in case.no_pickup for supplier in trip.route)
        and (case.max_pickups is None or all(pickups[supplier] < case.max_pickups for supplier in trip.route))
    )

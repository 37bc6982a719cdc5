"""What is short under a plan, when and by how much, against the true demand and rules."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import partial
from typing import Literal, NamedTuple, get_args

import numpy as np

from planner.analysis.trip_facts import arrival_day, case_of
from planner.model.arrays import Floats
from planner.model.case import NO_LANE, Case
from planner.model.limits import STOCK_TOLERANCE
from planner.model.result import Result
from planner.model.rules.stocks import covered_demand, cycle_packs, on_call_cycle_packs, plant_floor

Kind = Literal["line_stops", "safety_stock", "closing_stock"]
WORST_FIRST: tuple[Kind, ...] = get_args(Kind)
_DECIMALS = 6  # differences of fractions leave dust


class Shortage(NamedTuple):
    """The worst that happens to one part. `units` is the most that it lacks on any of those days."""

    part: str
    kind: Kind
    first_day: int
    last_day: int
    units: float
    suppliers: tuple[str, ...]
    lane: str
    at_supplier: bool = False  # the closing stock that is missed is the supplier's, who ships more than it makes


def shortages(result: Result) -> list[Shortage]:
    """One for each part that is short, worst and earliest first. A repair's waivers hide nothing here."""
    if not result.has_plan or not (result.problems or case_of(result).waivers):
        return []
    case = case_of(result)
    data, collected = case.arrays, _collected(result)
    stock = _plant_stock(result, collected)
    spare, floor = stock - data.demand, plant_floor(case, strict=True)
    kept_spare = np.minimum(floor - data.demand, _safety_or_cover(case))
    lacks: dict[Kind, Floats] = dict(zip(WORST_FIRST, (-spare, kept_spare - spare, floor - stock), strict=True))
    suppliers, lanes = defaultdict(list), {source.part: source.lane for source in case.sources}
    for source in case.sources:
        suppliers[source.part].append(source.supplier)
    found: dict[str, Shortage] = {}

    def add(index: int, kind: Kind, first: int, last: int, units: float) -> None:
        name = case.parts[index].name
        whose = tuple(suppliers[name]), lanes.get(name, NO_LANE)
        found.setdefault(name, Shortage(name, kind, first, last, abs(units), *whose, at_supplier=units < 0))

    for kind, lack in lacks.items():
        short = lack > STOCK_TOLERANCE
        for index in np.flatnonzero(short.any(axis=1)).tolist():
            days = np.flatnonzero(short[index]) + 1
            add(index, kind, int(days[0]), int(days[-1]), float(np.nanmax(lack[index])))
    for index, units in _unclosed(case, collected):
        last = case.days + (int(case.lead_times[index]) if units > 0 else 0)
        add(index, "closing_stock", last, last, units)
    return sorted(found.values(), key=lambda one: (WORST_FIRST.index(one.kind), one.first_day, -one.units))


def line_stops(result: Result) -> list[Shortage]:
    """Returns the shortages that stop the line, earliest first."""
    return [one for one in shortages(result) if one.kind == "line_stops"]


def is_shorter(result: Result, other: Result) -> bool:
    """Whether a plan lacks something that the other has. Then a lower cost is no saving."""
    lacks, others = (Counter({(one.part, one.kind): one.units for one in shortages(plan)}) for plan in (result, other))
    return any(units > others[key] + STOCK_TOLERANCE for key, units in lacks.items())


def true_plant_stock(result: Result) -> Floats:
    """IC by part and day when trips take only the goods that are there, on days when they can be collected."""
    return _plant_stock(result, _collected(result)) if result.problems else result.replayed.plant_stock


def true_arrivals(result: Result) -> Floats:
    """The arrivals that make up `true_plant_stock`."""
    missed = np.nan_to_num(np.diff(result.replayed.plant_stock - true_plant_stock(result), prepend=0))
    return result.replayed.arrivals - missed.round(_DECIMALS)


def _collected(result: Result) -> Floats:
    """Units by source and day. What a trip misses is not made up by a later one, which may have no room for it."""
    case = case_of(result)
    data = case.arrays
    may_leave = data.can_collect[data.supplier_of]
    for own in case.plain_cases.values():
        may_leave[[case.source_index[one.supplier, one.part] for one in own.sources]] &= own.arrays.max_trucks > 0
    collected: Floats = result.replayed.shipped * may_leave
    stock, pack = data.stock.copy(), data.pack_size[data.part_of]
    for column in range(case.days):
        lacking = (collected[:, column] > stock + STOCK_TOLERANCE) & ~data.on_call
        collected[lacking, column] = ((stock + STOCK_TOLERANCE) // pack * pack)[lacking]
        stock += data.production[:, column] - collected[:, column]
    return collected


def _plant_stock(result: Result, collected: Floats) -> Floats:
    """Goods that are not collected are missing from the trips that would have arrived first."""
    case, replayed = case_of(result), result.replayed
    left_behind, missed = replayed.shipped - collected, np.zeros(replayed.plant_stock.shape)
    trips = (trip for trip in result.trips if 1 <= trip.day <= case.days) if left_behind.any() else ()
    for trip in sorted(trips, key=partial(arrival_day, case)):
        arrival = arrival_day(case, trip)
        for supplier, part, quantity in trip.load:
            if (source := case.source_index.get((supplier, part))) is not None:
                units = min(quantity, left_behind[source, trip.day - 1])
                left_behind[source, trip.day - 1] -= units
                missed[case.part_index[part], arrival - 1 : arrival] += units  # a slice: it may lie past the end
    return replayed.plant_stock - np.cumsum(missed, axis=1)


def _safety_or_cover(case: Case) -> Floats:
    """What rule 4 keeps spare, but for the last day's `min_final_stock`."""
    spare = np.zeros(case.arrays.demand.shape)
    for own in case.plain_cases.values():
        rows = [case.part_index[part.name] for part in own.parts]
        spare[rows, : own.span] = np.maximum(own.arrays.safety_stock[:, None], covered_demand(own))
    return spare


def _unclosed(case: Case, collected: Floats) -> Iterator[tuple[int, float]]:
    """Under rule 5: the units of a part that are due and not shipped, or if negative, shipped and not made."""
    left = left_by_cycle(case, collected)
    net, drawn = case.arrays.sum_by_part(left), case.arrays.sum_by_part(np.minimum(left, 0))
    units = np.where(net > STOCK_TOLERANCE, net, drawn)
    yield from ((index, float(units[index])) for index in np.flatnonzero(abs(units) > STOCK_TOLERANCE).tolist())


def left_by_cycle(case: Case, shipped: Floats, *, strict: bool = True) -> Floats:
    """Returns the units that each source must still ship under rule 5. A part's first source on call owes its rest."""
    left = np.zeros(len(case.sources))
    for own in case.plain_cases.values() if case.ending == "cycle" else ():
        data, rows = own.arrays, np.array([case.source_index[one.supplier, one.part] for one in own.sources], dtype=int)
        sent = shipped[rows].sum(axis=1)
        left[rows] = (cycle_packs(own, strict=strict) * data.pack_size[data.part_of] - sent) * ~data.on_call
        of_part = on_call_cycle_packs(own, strict=strict) * data.pack_size - data.sum_by_part(sent)
        parts, first = np.unique(data.part_of[data.on_call], return_index=True)
        left[rows[data.on_call][first]] = np.maximum(0, of_part[parts] - data.sum_by_part(left[rows])[parts].clip(0))
    return left

"""Ways out of a cancelled trip where the rules cannot all be kept and no truck replaces it on its day.

A repair would add a truck, which is what the planner does not have. So the load is postponed, and the shortage that
this causes is accepted as waivers. A search can then look for a better plan with no larger shortage.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from planner.analysis.disruptions.shortage import left_by_cycle
from planner.analysis.trip_facts import case_of
from planner.model.arrays import Floats
from planner.model.case import WAIVED, Case, Waiver
from planner.model.limits import STOCK_TOLERANCE
from planner.model.plan import Plan, Trip, numbered
from planner.model.problems import Problem
from planner.model.result import Result, judge
from planner.model.rules.stocks import plant_floor, without_dust
from planner.model.text import amount

_NOTE = Problem(f"{WAIVED}a trip is cancelled, and no truck replaces it on that day.")


def postponed(kept: Result, cancelled: Trip) -> Result | None:
    """Returns a plan with the cancelled load on the first later day that allows it, or else without that load.

    Its case accepts the shortage. None if the plan breaks other rules too.
    """
    case = case_of(kept)
    later = (replace(cancelled, day=day, label=None, days_late=0) for day in range(cancelled.day + 1, case.days + 1))
    for trips in [*((*kept.trips, trip) for trip in later), kept.trips]:
        if not (plan := accepted(case, numbered(trips, case.first_trip))).problems:
            return plan
    return None


def accepted(case: Case, trips: Plan) -> Result:
    """Returns the trips judged in a copy of the case that accepts their shortages, and has room for what they leave."""
    replayed = judge(case, trips).replayed
    waivers = list(_waivers(case, plant_floor(case) - replayed.plant_stock))
    for source, units in zip(case.sources, left_by_cycle(case, replayed.shipped).tolist(), strict=True):
        if units > 0:
            waivers.append(Waiver(source.part, case.days, units, source.supplier))
    sources, repairs = list(case.sources), [_NOTE] * bool(waivers)
    most = replayed.supplier_stock.max(axis=1)
    for index in np.flatnonzero(most > case.arrays.capacity + STOCK_TOLERANCE).tolist():
        source = sources[index] = replace(sources[index], capacity=without_dust(most[index]))
        message = (
            f"{source.supplier} must store up to {amount(most[index])} of {source.part}. "
            f"Its storage capacity is {amount(case.arrays.capacity[index])}."
        )
        repairs.append(Problem(message, part=source.part, supplier=source.supplier))
    copy = replace(case, sources=tuple(sources), waivers=tuple(sorted(waivers)), repairs=(*case.repairs, *repairs))
    return judge(copy, trips)


def with_line_running(plan: Result, day: int) -> Case:
    """Returns the case of a `postponed` plan in which the line must keep running, but may use safety stock for that.

    That is the safety stock of the parts that are short or leave on this day, on the days of the shortage.
    """
    case = case_of(plan)
    short = [waiver for waiver in case.waivers if not waiver.supplier]
    parts = {waiver.part for waiver in short} | {line.part for one in plan.trips if one.day == day for line in one.load}
    usable = np.zeros(case.arrays.demand.shape, dtype=bool)
    usable[np.ix_([case.part_index[part] for part in parts], [*{waiver.day - 1 for waiver in short}])] = True
    spare = (plant_floor(case, strict=True) - case.arrays.demand) * usable
    waivers = *_waivers(case, spare), *(waiver for waiver in case.waivers if waiver.supplier)
    return replace(case, waivers=tuple(sorted(waivers)))


def _waivers(case: Case, units: Floats) -> Iterator[Waiver]:
    for index, column in np.argwhere(units > STOCK_TOLERANCE).tolist():
        yield Waiver(case.parts[index].name, column + 1, without_dust(units[index, column]))

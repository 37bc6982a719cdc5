"""Plans a case with each supplier on its own trucks: the rival that sharing is measured against."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from planner.model.case import Case
from planner.model.plan import LoadLine, Plan, Trip
from planner.model.result import Progress, Result
from planner.solver.floor.plans import with_floor_plans


def search_alone(
    case: Case,
    seconds: float,
    seed: int,
    start: Plan,
    on_progress: Callable[[Progress], None] | None = None,
    cores: int = 2,
) -> Result:
    """`case` comes from `rules.alone_case`, and `start` is a valid plan for it that shares no trip.

    Its trips need no floor plans.
    """
    from planner.solver.ship_alone.coordinate import AloneSearch  # here, so that the dashboard does not load the solver

    return AloneSearch(case, seconds, seed, _loadable(case, start), on_progress).run(cores)


def _loadable(case: Case, trips: Plan) -> Plan:
    """With floor plans. A share of a load can upset the axles that the whole did not, and then it takes two trucks."""
    loadable: list[Trip] = []
    for trip in with_floor_plans(case, trips):
        halves = _halves(case, trip) if case.by_floor and not trip.stacks else ()
        loadable += _loadable(case, halves) if len(halves) == 2 else [trip]
    return tuple(loadable)


def _halves(case: Case, trip: Trip) -> Plan:
    loads: tuple[list[LoadLine], list[LoadLine]] = [], []
    dealt = 0
    for line in trip.load:
        pack_size = case.parts[case.part_index[line.part]].pack_size
        packs = round(line.quantity / pack_size)
        first = (packs + dealt % 2) // 2  # odd packs go to either half in turn
        for load, count in zip(loads, (first, packs - first), strict=True):
            load += [line._replace(quantity=count * pack_size)] if count else []
        dealt += packs
    return tuple(replace(trip, load=tuple(load), label=None) for load in loads if load)

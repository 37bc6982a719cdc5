"""Plans a case with each supplier on its own trucks: the baseline that sharing is measured against."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from planner.model.case import Case
from planner.model.plan import LoadLine, Plan, Trip
from planner.model.replay import replay
from planner.model.result import Progress, Result, judge
from planner.solver.clock import Clock
from planner.solver.floor.plans import with_floor_plans

_FIRST_SHARE, _SHARE_BY_SUPPLIER = 0.1, 0.8  # of the time that is left
_CLOSE_ENOUGH = 0.005  # a gap at which all suppliers together are not searched


def search_alone(
    case: Case,
    seconds: float,
    seed: int,
    start: Plan,
    on_progress: Callable[[Progress], None] | None = None,
    cores: int = 2,
) -> Result:
    """`case` comes from `alone_case`, and `start` is a plan for it that shares no trip.

    Its trips need no floor plans.
    """
    # Imported here, so that the dashboard does not load the solver.
    from planner.solver.baselines.alone_search import AloneSearch
    from planner.solver.search import search

    clock, start = Clock(seconds), _loadable(case, start)
    direct, usual = _with_one_stop(case), _with_usual_trucks(case)
    bound, is_valid = 0.0, not replay(case, start).problems
    if usual == case and is_valid:
        result = AloneSearch(case, _SHARE_BY_SUPPLIER * seconds, seed, start, on_progress).run(cores)
        if (result.gap or 0.0) <= _CLOSE_ENOUGH:
            return result
        start, bound = result.trips, result.bound or 0.0
    elif (first := search(_with_one_stop(usual), seconds=_FIRST_SHARE * seconds, seed=seed, cores=cores)).has_plan:
        trips = AloneSearch(usual, _SHARE_BY_SUPPLIER * clock.left, seed, first.trips, None).run(cores).trips
        start = start if is_valid and replay(case, start).cost < replay(case, trips).cost else trips
    # Only a search of all suppliers together knows trucks of other speeds, and can change several suppliers at once.
    result = search(direct, "heuristic", clock.left, seed, start, on_progress, cores)
    if not result.has_plan:
        return result.amended(case=case, method="alone")
    return judge(case, result.trips, bound=max(bound, result.bound or 0.0), method="alone", seconds=clock.elapsed)


def _with_one_stop(case: Case) -> Case:
    return replace(case, trucks=tuple(replace(truck, max_stops=1) for truck in case.trucks))


def _with_usual_trucks(case: Case) -> Case:
    trucks = (replace(truck, max_per_day=0, extra_days=0) if truck.extra_days else truck for truck in case.trucks)
    return replace(case, trucks=tuple(trucks))


def _loadable(case: Case, trips: Plan) -> Plan:
    """With floor plans. A share of a load can upset the axles that the whole did not, and then it takes two trucks."""
    loadable: list[Trip] = []
    for trip in with_floor_plans(case, trips):
        halves = _halves(case, trip) if case.needs_floor_plan(trip.truck) and not trip.stacks else ()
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

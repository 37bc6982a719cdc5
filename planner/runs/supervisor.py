"""A solve from start to answer. Its solvers are other processes, so that it answers on time whatever they do."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import replace

from planner.model.case import Case
from planner.model.plan import Plan, next_number, numbered
from planner.model.result import Progress, Result
from planner.runs.options import ALONE, check_options
from planner.runs.pool import SolverPool
from planner.runs.side_by_side import Search, plain_cases, split_plan
from planner.solver.floor.plans import with_floor_plans
from planner.solver.keep_plan.trip_numbers import with_labels_of

SEARCH = "planner.solver.search:search"
SEARCH_ALONE = "planner.solver.ship_alone.search:search_alone"


def solve(
    case: Case,
    method: str = "heuristic",
    seconds: float = 30,
    seed: int = 0,
    *,
    start: Plan | None = None,
    earlier: Result | None = None,
    keep: Plan | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    cores: int = 2,
    stop: threading.Event | None = None,
    pool: SolverPool | None = None,
) -> Result:
    """Blocks until the answer, and closes `pool`. A solver's fault is a note or a problem in the result.

    The answer is no dearer than a valid `start`. Lanes that have not changed since `earlier` keep their results.
    """
    check_options(method, seconds, seed, also=(ALONE,))
    search = Search(case, SEARCH_ALONE if method == ALONE else SEARCH, method, int(seed), cores, on_progress)
    deadline = search.began + float(seconds)
    old = numbered(keep, case.first_trip) if keep is not None else ()
    with pool or SolverPool(cores) as pool:
        if earlier is not None and _take_unchanged_lanes(search, earlier, method) and keep is None:
            old = tuple(trip for result in earlier.by_lane.values() for trip in result.trips)
        for plan in start, keep:
            for name, trips in split_plan(case, plan).items() if plan is not None else ():
                if not (lane := search.lanes[name]).done:
                    lane.best.offer(_as_loaded(lane.best.case, trips))
        search.run(pool, deadline, stop)
    return _with_numbers(search, search.lane_results(), old)


def _as_loaded(case: Case, trips: Plan) -> Plan:
    """A plan from outside, with its bookings as the case has them, and with sound floor plans where these are found."""
    bookings = {trip.label: trip for trip in case.booked if trip.label}
    labelled = with_labels_of(trips, trips, case.booked) if bookings else trips
    pairs = ((trip, bookings.get(trip.label or "", trip)) for trip in labelled)
    trips = tuple(own if own.stacks else replace(own, route=trip.route, stacks=trip.stacks) for trip, own in pairs)
    return with_floor_plans(case, trips, mend=True)


def _take_unchanged_lanes(search: Search, earlier: Result, method: str) -> bool:
    """True if they need no search. Where no lane has changed, a better plan is wanted, and all are searched on."""
    unchanged = {
        name: result
        for name, result in earlier.by_lane.items()
        if search.case.lanes and name in search.lanes and result.case == search.lanes[name].best.case
    }
    some_changed = len(unchanged) < len(search.lanes) or len(unchanged) < len(earlier.by_lane)
    for name, result in unchanged.items():
        lane, impossible = search.lanes[name], result.status == "infeasible"
        if impossible or (result.has_plan and not result.problems and earlier.method == method):
            lane.turns = int(result.bound is not None)
            lane.done = impossible or (some_changed and result.bound is not None)
            lane.best.take(result if lane.done else replace(result, notes=()))
    return some_changed and any(lane.done and lane.best.plan for lane in search.lanes.values())


def _with_numbers(search: Search, results: dict[str, Result], old: Plan) -> Result:
    """Trips that continue `old` ones have their numbers, and the others have new ones."""
    case = search.case
    old_by_lane = split_plan(case, old)
    for name, own in plain_cases(case).items():
        results[name] = results[name].amended(trips=with_labels_of(old_by_lane[name], results[name].trips, own.booked))
    if old and (first_trip := next_number(old, case.first_trip)) != case.first_trip:
        case = replace(case, first_trip=first_trip)
    return search.joined(case, results)

"""A solve from start to answer. Its solvers are other processes, so that it answers on time whatever they do."""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import replace

from planner.model.case import Case
from planner.model.limits import OPTIMAL_GAP
from planner.model.plan import Plan, next_number, numbered
from planner.model.problems import Problem
from planner.model.result import Progress, Result
from planner.model.text import amount
from planner.model.trip_numbers import with_labels_of
from planner.runs.options import ALONE, check_options
from planner.runs.pool.solver_pool import SolverPool
from planner.runs.side_by_side.change_little import ChangeLittle
from planner.runs.side_by_side.search import Search, split_plan
from planner.solver.replan.old_trips import as_loaded

SEARCH = "planner.solver.search:search"
SEARCH_ALONE = "planner.solver.baselines.alone:search_alone"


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
    on_alternatives: Callable[[Result, Result], None] | None = None,
    cores: int = 2,
    stop: threading.Event | None = None,
    pool: SolverPool | None = None,
) -> Result:
    """Blocks until the answer, and closes `pool`. A solver's fault is a note or a problem in the result.

    The answer is no dearer than a valid `start`. Lanes that have not changed since `earlier` keep their results.
    With `keep`, as few of its trips change as about 1 % of cost allows, and a `start` only competes with it.
    Where that limit forces further changes, `on_alternatives` is given the plans of fewest changes and of lowest cost.
    """
    check_options(method, seconds, seed, also=(ALONE,))
    search = Search(case, SEARCH_ALONE if method == ALONE else SEARCH, method, int(seed), cores, on_progress)
    deadline = search.began + float(seconds)
    old = numbered(keep, case.first_trip) if keep is not None else ()
    with pool or SolverPool(cores) as pool:
        if not (stop and stop.is_set()):
            pool.warm_up(search.task)
        if earlier is not None and _take_unchanged_lanes(search, earlier, method) and keep is None:
            old = tuple(trip for result in earlier.by_lane.values() for trip in result.trips)
        for name, trips in split_plan(case, start).items() if start is not None else ():
            if not (lane := search.lanes[name]).done:
                lane.best.offer(as_loaded(lane.best.case, trips))
        if keep:
            replanning = ChangeLittle(search, split_plan(case, old), earlier, pool, deadline, stop)
            kept = replanning.run()
            if on_alternatives and (fewest := replanning.fewest_changes):
                on_alternatives(*(_with_numbers(search, search.lane_results(plans), old, ()) for plans in (fewest, {})))
        else:
            kept = {}
            search.run(pool, deadline, stop)
    return _with_numbers(search, search.lane_results(kept), old, _price_of_keeping(search, kept))


def _take_unchanged_lanes(search: Search, earlier: Result, method: str) -> bool:
    """True if they need no search. Where no lane has changed, a better plan is wanted, and all are searched on.

    A plan that has only been replayed on new figures has no bound, and its lane counts as changed.
    """
    unchanged = {
        name: result
        for name, result in earlier.by_lane.items()
        if search.case.lanes and name in search.lanes and result.case == search.lanes[name].best.case
        if result.status == "infeasible" or (result.has_plan and result.bound is not None and earlier.method == method)
    }
    some_changed = len(unchanged) < max(len(search.lanes), len(earlier.by_lane))
    for name, result in unchanged.items():
        lane = search.lanes[name]
        lane.turns, lane.done = 1, some_changed or not result.has_plan
        if result.has_plan:
            lane.best.resume(result if lane.done else result.amended(notes=()))
        else:
            lane.best.take(result)
    return some_changed and any(result.has_plan for result in unchanged.values())


def _price_of_keeping(search: Search, kept: dict[str, Result]) -> tuple[Problem, ...]:
    cheapest = {name: lane.best.cost or 0.0 for name, lane in search.lanes.items()}
    price = sum(plan.replayed.cost - cheapest[name] for name, plan in kept.items())
    if price <= OPTIMAL_GAP * sum(cheapest.values()):
        return ()
    money = f"{amount(price)} {search.case.currency}".rstrip()
    return (Problem(f"Keeping the earlier trips costs {money} more than the cheapest plan that was found."),)


def _with_numbers(search: Search, results: dict[str, Result], old: Plan, notes: tuple[Problem, ...]) -> Result:
    """Trips that continue `old` ones have their numbers, and the others have new ones."""
    case = search.case
    old_by_lane = split_plan(case, old)
    for name, own in case.plain_cases.items():
        results[name] = results[name].amended(trips=with_labels_of(old_by_lane[name], results[name].trips, own.booked))
    if old and (first_trip := next_number(old, case.first_trip)) != case.first_trip:
        case = replace(case, first_trip=first_trip)
    return search.joined(case, results, notes)

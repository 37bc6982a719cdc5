"""Plans a case in this process, by any method."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from planner.model.case import Case
from planner.model.limits import OPTIMAL_GAP
from planner.model.plan import Plan, Trip, trip_labels
from planner.model.problems import Problem
from planner.model.replay import replay
from planner.model.result import Progress, Result, judge
from planner.model.rules.floor import floor_problems
from planner.model.shipment_windows import too_many_trips
from planner.model.text import amount
from planner.solver.by_part.fewer_stops import fewer_stops
from planner.solver.by_part.operators import PartOperators
from planner.solver.clock import Clock
from planner.solver.diagnosis.explain import explain, quick_causes
from planner.solver.exact import prove
from planner.solver.floor.plans import with_floor_plans, with_safe_floor_plans
from planner.solver.incumbent import Incumbent, ProgressReporter
from planner.solver.instance.instance import Instance
from planner.solver.instance.presolve import instance_of
from planner.solver.instance.simple_bounds import simple_bound
from planner.solver.instance.trips import from_trips, to_trips
from planner.solver.models.cuts import strengthened
from planner.solver.operators import SupplierOperators, root_bound
from planner.solver.portfolio import OperatorSet, Portfolio

_PROOF = 0.98 * OPTIMAL_GAP  # a little inside, for rounding
_SHARE_BEFORE_PROVING = 0.6  # of the time
_EXPLAINING_SECONDS = 3.0
_TOO_LARGE = Problem(
    "This plan and its gap come from the method 'heuristic', because the case is too large for the exact model."
)


class _Ask(NamedTuple):
    method: str
    clock: Clock
    seed: int
    start: Plan | None  # valid
    on_progress: Callable[[Progress], None] | None
    cores: int
    enough_seconds: float


class _Found(NamedTuple):
    trips: Plan | None
    bound: float  # infinite where it is proved that there is no plan
    notes: tuple[Problem, ...] = ()


def search(
    case: Case,
    method: str = "heuristic",
    seconds: float = 30,
    seed: int = 0,
    start: Plan | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    cores: int = 2,
    enough_seconds: float = math.inf,
) -> Result:
    """Returns a result that is never dearer than a valid `start`.

    Once it has a plan, the search ends after `enough_seconds`. A native solver may overrun any limit, so
    `planner.runs` enforces it.
    """
    clock = Clock(seconds)
    if beyond_limit := too_many_trips(case):
        return Result("invalid_input", case, method, clock.elapsed, problems=beyond_limit)
    given, case = case, _with_booked_floor_plans(case, start)
    if start is not None:
        start = with_floor_plans(case, start, replace_invalid=True)
        start = None if replay(case, start).problems else start
    result = _search(case, _Ask(method, clock, seed, start, on_progress, cores, enough_seconds))
    vars(result)["case"] = given  # not `replace`, which would drop the cached replay
    return result


def _search(case: Case, ask: _Ask) -> Result:
    method, clock = ask.method, ask.clock
    if unplaced := [one for one in case.booked if case.needs_floor_plan(one.truck) and one.load and not one.stacks]:
        return _infeasible(case, method, clock) if quick_causes(case) else _unplaced(case, unplaced, method, clock)
    if method == "paper":
        return _by_paper(case, clock.left, ask.seed, ask.start, ask.on_progress)
    instance = None if quick_causes(case) else instance_of(case)
    if instance is None:
        return _infeasible(case, method, clock)
    if not instance.most.any():
        return judge(case, case.booked, bound=replay(case, case.booked).cost, method=method, seconds=clock.elapsed)

    trips, bound, notes = _find(instance, ask)
    if ask.start is not None and (trips is None or replay(case, ask.start).cost < replay(case, trips).cost):
        trips = ask.start  # it may call off more than the instance allows
    if trips is not None:
        return judge(case, trips, bound=bound, method=method, seconds=clock.elapsed, notes=notes)
    if bound == math.inf:
        return _infeasible(case, method, clock)
    message = (
        f"No plan was found in {amount(round(clock.seconds, 1))} s, though one may exist. "
        "Raise the time limit, or allow more trucks."
    )
    return Result("no_plan_found", case, method, clock.elapsed, bound=bound, problems=(Problem(message),))


def quick_bound(case: Case, seconds: float = 2.0) -> float | None:
    """A bound with no search, for a plan made elsewhere. None where the case has no plan."""
    instance = None if quick_causes(case) else instance_of(case)
    if instance is None:
        return None
    if not instance.most.any():
        bound = instance.fixed_cost
    elif instance.unmerged:
        bound = max(simple_bound(instance), strengthened(instance, Clock(seconds))[1])
    else:
        bound = root_bound(instance, Clock(seconds))
    return None if bound == math.inf else bound * instance.money


def _find(instance: Instance, ask: _Ask) -> _Found:
    method, clock, seed, start, on_progress, cores, enough_seconds = ask
    searching = Clock(_searching_seconds(instance.case, clock))
    reporter = ProgressReporter(searching, on_progress, instance.money)
    operators: OperatorSet = (PartOperators if instance.unmerged else SupplierOperators)(instance, seed, searching)
    portfolio = Portfolio(instance, operators, reporter, searching, cores)
    found = Incumbent(None if start is None else from_trips(instance, start))
    notes: tuple[Problem, ...] = ()

    def has_enough(known: Incumbent) -> bool:
        if known.solution:
            searching.seconds = min(searching.seconds, enough_seconds)
        return searching.expired

    if method == "exact":
        limit = _SHARE_BEFORE_PROVING * searching.seconds
        found = portfolio.run(found, _PROOF, lambda known: known.solution is not None and searching.elapsed > limit)
        if found.gap > _PROOF and not found.impossible:
            proved = prove(instance, found, _PROOF, reporter, searching, seed)
            found, notes = (proved, ()) if proved else (portfolio.run(found, _PROOF), (_TOO_LARGE,))
    else:
        found = portfolio.run(found, until=has_enough)
    trips = None
    if found.solution:
        trips = fewer_stops(instance.case, to_trips(found.solution), clock.left)
        trips = with_safe_floor_plans(instance.case, trips, clock)
    return _Found(trips, found.bound * instance.money, notes)


def _with_booked_floor_plans(case: Case, start: Plan | None) -> Case:
    """A booked trip keeps its own floor plan, or that of its twin in the start, if that still holds."""
    if not case.booked:
        return case
    drawn = {trip.identity(): trip for trip in start or () if trip.stacks}
    twins = (trip if trip.stacks else drawn.get(trip.identity(), trip) for trip in case.booked)
    booked = (
        replace(trip, route=twin.route, stacks=twin.stacks) for trip, twin in zip(case.booked, twins, strict=True)
    )
    placed = replace(case, booked=with_floor_plans(case, tuple(booked), replace_invalid=True))
    vars(placed)["arrays"] = case.arrays  # they do not depend on floor plans, and take long to build
    return placed


def _unplaced(case: Case, trips: list[Trip], method: str, clock: Clock) -> Result:
    """Booked trips for which no floor plan was found, and none was ruled out."""
    names = dict(zip(map(id, case.booked), trip_labels(case.booked), strict=True))
    problems = tuple(
        problem for trip in trips for problem in floor_problems(case, trip, f"Booked trip {names[id(trip)]}", [])
    )
    return Result("no_plan_found", case, method, clock.elapsed, problems=problems)


def _searching_seconds(case: Case, clock: Clock) -> float:
    """Keeps some time back for cutting stops and making loads safer."""
    return clock.left - min(0.1 * clock.left, 0.3 + len(case.sources) * case.days / 10_000)


def _by_paper(
    case: Case, seconds: float, seed: int, start: Plan | None, on_progress: Callable[[Progress], None] | None
) -> Result:
    from planner.solver.baselines.paper import solve_paper  # python-mip is slow to import

    result = solve_paper(case, seconds, seed, on_progress)
    if start is None or (result.cost is not None and result.cost <= replay(case, start).cost):
        return result
    note = Problem("The plan is unchanged, because the paper's method found no cheaper one.")
    return replace(judge(case, start, bound=result.bound or 0.0, method="paper", notes=(note,)), seconds=result.seconds)


def _infeasible(case: Case, method: str, clock: Clock) -> Result:
    problems = explain(case, min(_EXPLAINING_SECONDS, clock.left))
    return Result("infeasible", case, method, clock.elapsed, problems=problems)

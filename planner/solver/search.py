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
from planner.solver.core.bounds import simple_bound
from planner.solver.core.clock import Clock
from planner.solver.core.instance import Reduction, reduce_case
from planner.solver.core.postsolve import from_trips, to_trips
from planner.solver.core.progress import ProgressReporter
from planner.solver.diagnosis.explain import explain, quick_causes
from planner.solver.exact import prove
from planner.solver.floor.plans import with_floor_plans
from planner.solver.matheuristic.incumbent import Incumbent
from planner.solver.matheuristic.portfolio import GOOD_ENOUGH, Heuristic
from planner.solver.mip.cuts import strengthened
from planner.solver.stops.fewer_stops import fewer_stops
from planner.solver.visits.instance.pickups import pickups_of, suppliers_matter
from planner.solver.visits.portfolio import Portfolio, root_bound

_PROOF = 0.98 * OPTIMAL_GAP  # a little inside, for rounding
_SHARE_WITH_FREE_STOPS, _SHARE_BEFORE_PROVING = 0.4, 0.6  # of the time
_EXPLAINING_SECONDS = 3.0
_TOO_LARGE = Problem(
    "This case is too large for the exact model, so this is the heuristic's plan, with the gap that it proved."
)


class _Ask(NamedTuple):
    method: str
    clock: Clock
    seed: int
    start: Plan | None  # valid
    on_progress: Callable[[Progress], None] | None
    cores: int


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
) -> Result:
    """The answer is never dearer than a valid `start`. A native solver may overrun: `planner.runs` keeps deadlines."""
    clock = Clock(seconds)
    if beyond_limit := too_many_trips(case):
        return Result("invalid_input", case, method, clock.elapsed, problems=beyond_limit)
    given, case = case, _with_booked_floor_plans(case, start)
    if start is not None:
        start = with_floor_plans(case, start, mend=True)
        start = None if replay(case, start).problems else start
    result = _search(case, _Ask(method, clock, seed, start, on_progress, cores))
    vars(result)["case"] = given  # not `replace`, which would drop the cached replay
    return result


def _search(case: Case, ask: _Ask) -> Result:
    method, clock = ask.method, ask.clock
    if unplaced := [trip for trip in case.booked if case.by_floor and trip.load and not trip.stacks]:
        return _infeasible(case, method, clock) if quick_causes(case) else _unplaced(case, unplaced, method, clock)
    if method == "paper":
        return _by_paper(case, clock.left, ask.seed, ask.start, ask.on_progress)
    reduction = None if quick_causes(case) else reduce_case(case)
    if reduction is None:
        return _infeasible(case, method, clock)
    if not reduction.instance.most.any():
        return judge(case, case.booked, bound=replay(case, case.booked).cost, method=method, seconds=clock.elapsed)

    find = _find_with_suppliers if suppliers_matter(case) else _find
    trips, bound, notes = find(reduction, ask)
    if trips is not None:
        return judge(case, trips, bound=bound, method=method, seconds=clock.elapsed, notes=notes)
    if bound == math.inf:
        return _infeasible(case, method, clock)
    message = (
        f"No plan was found in {amount(round(clock.seconds, 1))} s, though one may exist. "
        "Allow more time, or loosen the truck limits."
    )
    return Result("no_plan_found", case, method, clock.elapsed, bound=bound, problems=(Problem(message),))


def quick_bound(case: Case, seconds: float = 2.0) -> float | None:
    """A bound with no search, for a plan made elsewhere. None where the case has no plan."""
    reduction = None if quick_causes(case) else reduce_case(case)
    if reduction is None:
        return None
    instance = reduction.instance
    if not instance.most.any():
        return instance.fixed_cost * reduction.money
    if suppliers_matter(case):
        pickups = pickups_of(reduction)
        bound = root_bound(pickups, Clock(seconds)) if pickups else math.inf
        return None if bound == math.inf else bound * reduction.money
    found = Incumbent(bound=max(0.0, simple_bound(instance), strengthened(instance, Clock(seconds))[1]))
    return None if found.impossible else found.bound * reduction.money


def _find(reduction: Reduction, ask: _Ask) -> _Found:
    method, clock, seed, start, on_progress, cores = ask
    instance, searching = reduction.instance, Clock(_searching_seconds(reduction.case, clock))
    reporter = ProgressReporter(reduction, searching, on_progress)
    heuristic = Heuristic(instance, reporter, searching, seed, cores)
    found = heuristic.run(Incumbent().merge(Incumbent(None if start is None else from_trips(reduction, start))))
    notes: tuple[Problem, ...] = ()
    if method == "exact":
        found = heuristic.run(found, _PROOF)
        if found.gap > _PROOF and not found.impossible:
            proved = prove(instance, found, _PROOF, reporter, searching, seed)
            found, notes = (proved, ()) if proved else (found, (_TOO_LARGE,))
    trips = fewer_stops(reduction.case, to_trips(reduction, found.schedule), clock.left) if found.schedule else None
    return _Found(trips, found.bound * reduction.money, notes)


def _find_with_suppliers(reduction: Reduction, ask: _Ask) -> _Found:
    method, clock, seed, start, on_progress, cores = ask
    if (pickups := pickups_of(reduction)) is None:
        return _Found(None, math.inf)
    portfolio = Portfolio(pickups, clock, seed, cores, on_progress)
    notes: tuple[Problem, ...] = ()
    portfolio.begin(start)
    if portfolio.best is None and not reduction.case.by_floor:
        # Exact fits are the other search's strength, and with free stops it solves a relaxation of this case.
        relaxed = _find(
            reduction, _Ask("heuristic", Clock(_SHARE_WITH_FREE_STOPS * clock.left), seed, None, None, cores)
        )
        if relaxed.bound == math.inf:
            return relaxed
        if relaxed.trips is not None and not replay(reduction.case, relaxed.trips).problems:
            portfolio.begin(relaxed.trips)
    portfolio.run(*((_PROOF, _SHARE_BEFORE_PROVING) if method == "exact" else (GOOD_ENOUGH,)))
    if method == "exact" and not portfolio.is_done(_PROOF) and not portfolio.prove(_PROOF):
        notes = (_TOO_LARGE,)
    return _Found(portfolio.best.as_trips() if portfolio.best else None, portfolio.bound * reduction.money, notes)


def _with_booked_floor_plans(case: Case, start: Plan | None) -> Case:
    """A booked trip keeps its own floor plan, or that of its twin in the start, if that still holds."""
    if not case.booked:
        return case
    drawn = {trip.identity(): trip for trip in start or () if trip.stacks}
    twins = (trip if trip.stacks else drawn.get(trip.identity(), trip) for trip in case.booked)
    booked = (
        replace(trip, route=twin.route, stacks=twin.stacks) for trip, twin in zip(case.booked, twins, strict=True)
    )
    placed = replace(case, booked=with_floor_plans(case, tuple(booked), mend=True))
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
    """Keeps some time back for cutting stops."""
    return clock.left - min(0.1 * clock.left, 0.3 + len(case.sources) * case.days / 10_000)


def _by_paper(
    case: Case, seconds: float, seed: int, start: Plan | None, on_progress: Callable[[Progress], None] | None
) -> Result:
    from planner.solver.paper.method import solve_paper  # python-mip is slow to import

    result = solve_paper(case, seconds, seed, on_progress)
    if start is None or (result.cost is not None and result.cost <= replay(case, start).cost):
        return result
    note = Problem("The paper's method found nothing cheaper than the plan that it was given, so that plan stands.")
    return replace(judge(case, start, bound=result.bound or 0.0, method="paper", notes=(note,)), seconds=result.seconds)


def _infeasible(case: Case, method: str, clock: Clock) -> Result:
    problems = explain(case, min(_EXPLAINING_SECONDS, clock.left))
    return Result("infeasible", case, method, clock.elapsed, problems=problems)

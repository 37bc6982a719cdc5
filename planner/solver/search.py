"""Plans a case in this process, by any method."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from planner.model.case import Case
from planner.model.limits import OPTIMAL_GAP
from planner.model.plan import Plan
from planner.model.problems import Problem
from planner.model.replay import replay
from planner.model.result import Progress, Result, judge
from planner.model.shipment_windows import too_many_trips
from planner.model.text import amount
from planner.solver.core.bounds import simple_bound
from planner.solver.core.clock import Clock
from planner.solver.core.instance import Reduction, reduce_case
from planner.solver.core.postsolve import from_trips, to_trips
from planner.solver.core.progress import ProgressReporter
from planner.solver.exact import prove
from planner.solver.infeasibility.explain import explain, quick_causes
from planner.solver.matheuristic.incumbent import Incumbent
from planner.solver.matheuristic.portfolio import Heuristic
from planner.solver.mip.cuts import strengthened
from planner.solver.stops.fewer_stops import fewer_stops

_PROOF = 0.98 * OPTIMAL_GAP  # a little inside, for rounding
_EXPLAINING_SECONDS = 3.0
_TOO_LARGE = Problem(
    "This case is too large for the exact model, so this is the heuristic's plan, with the gap that it proved."
)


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
    known = judge(case, start) if start is not None else None
    start = None if known is None or known.problems else start
    if method == "paper":
        return _by_paper(case, seconds, seed, start, on_progress)
    reduction = None if quick_causes(case) else reduce_case(case)
    if reduction is None:
        return _infeasible(case, method, clock)
    if not reduction.instance.most.any():
        return judge(case, case.booked, bound=replay(case, case.booked).cost, method=method, seconds=clock.elapsed)

    found, notes = _find(reduction, method, _searching_seconds(case, clock), seed, start, on_progress, cores)
    if found.impossible:
        return _infeasible(case, method, clock)
    bound = found.bound * reduction.money
    if found.schedule is None:
        message = (
            f"No plan was found in {amount(round(seconds, 1))} s, though one may exist. "
            "Allow more time, or loosen the truck limits."
        )
        return Result("no_plan_found", case, method, clock.elapsed, bound=bound, problems=(Problem(message),))
    trips = fewer_stops(case, to_trips(reduction, found.schedule), clock.left)
    return judge(case, trips, bound=bound, method=method, seconds=clock.elapsed, notes=notes)


def quick_bound(case: Case, seconds: float = 2.0) -> float | None:
    """A bound with no search, for a plan made elsewhere. None where the case has no plan."""
    reduction = None if quick_causes(case) else reduce_case(case)
    if reduction is None:
        return None
    instance = reduction.instance
    if not instance.most.any():
        return instance.fixed_cost * reduction.money
    found = Incumbent(bound=max(0.0, simple_bound(instance), strengthened(instance, Clock(seconds))[1]))
    return None if found.impossible else found.bound * reduction.money


def _find(
    reduction: Reduction,
    method: str,
    seconds: float,
    seed: int,
    start: Plan | None,
    on_progress: Callable[[Progress], None] | None,
    cores: int,
) -> tuple[Incumbent, tuple[Problem, ...]]:
    instance, clock = reduction.instance, Clock(seconds)
    board = ProgressReporter(reduction, clock, on_progress)
    heuristic = Heuristic(instance, board, clock, seed, cores)
    found = heuristic.run(Incumbent().merge(Incumbent(None if start is None else from_trips(reduction, start))))
    if method == "exact":
        found = heuristic.run(found, _PROOF)
    if method != "exact" or found.gap <= _PROOF or found.impossible:
        return found, ()
    proved = prove(instance, found, _PROOF, board, clock, seed)
    return (proved, ()) if proved else (found, (_TOO_LARGE,))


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

"""What a command prints, for a person or as JSON, and its exit code."""

from __future__ import annotations

import json
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from planner.cli.tables import change_table, lane_table, trip_table
from planner.model.problems import Problem
from planner.model.result import JSON_FORMAT, Progress, Result, Status, gap_between, label_as_json
from planner.model.text import amount
from planner.report.formatting import MISSING, gap_percent

if TYPE_CHECKING:
    from planner.analysis.plan_diff import PlanChanges
    from planner.analysis.sweep import PriceCurve

MOST_TRUCKS_A_LINE = 3
# From best to worst.
EXIT_CODES: dict[Status, int] = {
    "optimal": 0,
    "feasible": 0,
    "valid": 0,
    "no_plan_found": 4,
    "invalid_plan": 3,
    "infeasible": 3,
    "invalid_input": 2,
}
_MEANINGS: dict[Status, str] = {
    "optimal": "a valid plan, proved the cheapest to within 0.01 %",
    "feasible": "a valid plan",
    "valid": "no problems were found",
    "no_plan_found": "no plan was found, but one may exist",
    "invalid_plan": "the plan breaks rules",
    "infeasible": "no valid plan exists",
    "invalid_input": "the input cannot be used",
}
_LOADING = {
    "floor": "by floor plan, weight and axle loads",
    "volume": "by weight and volume only: floor space is not checked",
}


class Outcome(NamedTuple):
    exit_code: int
    lines: list[str]
    as_json: dict[str, Any]
    notes: Sequence[Problem] = ()


def show(outcome: Outcome, as_json: bool) -> None:
    for note in outcome.notes:
        tell(f"Note: {_located(note)}")
    print(json.dumps(outcome.as_json) if as_json else "\n".join(map(_printable, outcome.lines)), flush=True)


def tell(news: str) -> None:
    print(_printable(news), file=sys.stderr, flush=True)


def refusal(problems: Iterable[Problem], sweeping: bool) -> Outcome:
    return outcome_of(Result("invalid_input", problems=tuple(problems)), sweeping)


def outcome_of(result: Result, sweeping: bool = False, changes: PlanChanges | None = None) -> Outcome:
    rows = _figures(result) if result.has_plan else _sizes(result) if result.status == "valid" else []
    lines = [_headline(result.status), *(f"  {name:<10} {value}" for name, value in rows)]
    as_json = _sweep_json(result.status, result.problems, []) if sweeping else result.as_json()
    lines += lane_table(result)
    if changes and result.case:
        lines += change_table(result.case, changes)
        as_json["changes"] = [
            {
                "supplier": one.supplier,
                "trip": label_as_json(one.label),
                "day": one.day,
                "kind": one.kind,
                "message": one.text(result.case),
            }
            for one in changes.by_supplier
        ]
    else:
        lines += trip_table(result)
    lines += _listed(result.problems)
    return Outcome(EXIT_CODES[result.status], lines, as_json, result.notes)


def sweep_outcome(curve: PriceCurve, values: Sequence[float], notes: Sequence[Problem]) -> Outcome:
    """Returns a run for each of `values`, in their order."""
    sweep, results = curve.sweep, dict(curve.runs)
    runs = [(value, results[value]) for value in values]

    def shown(value: float) -> str:
        return f"{value:+g} %" if sweep.in_percent else amount(value)

    def keys(value: float) -> dict[str, float | None]:
        return {"truck_cost": None, "percent": value} if sweep.in_percent else {"truck_cost": value}

    status = max((result.status for _, result in runs), key=list(EXIT_CODES).index)
    problems = list(dict.fromkeys(problem for _, result in runs for problem in result.problems))
    lines = [_headline(status), f"{'Rates' if sweep.in_percent else 'Price':>14} {'Cost':>18} {'Gap':>8}  Trips"]
    for value, result in runs:
        cost, trips = (MISSING, result.status) if result.cost is None else (f"{result.cost:,.2f}", _trips(result))
        lines.append(f"{shown(value):>14} {cost:>18} {gap_percent(result.gap):>8}  {trips}")
    lines += [
        f"Between {shown(low)} and {shown(high)}, the best mix changes from {truck_mix(before)} to {truck_mix(after)}."
        for low, high, before, after in curve.changes
    ]
    if sweep.today is None:
        flat = f"{sweep.truck} has different prices on different lanes, and --costs gives all lanes the same price."
        notes = [*notes, Problem(f"{flat} To change each lane's own rate, use --percent.", truck=sweep.truck)]
    as_json = _sweep_json(status, problems, [result.as_json() | keys(value) for value, result in runs])
    notes = list(dict.fromkeys([*notes, *(note for _, result in runs for note in result.notes)]))
    return Outcome(EXIT_CODES[status], [*lines, *_listed(problems)], as_json, notes)


def truck_mix(trips_by_truck: dict[str, int]) -> str:
    return ", ".join(f"{count:,} x {truck}" for truck, count in trips_by_truck.items() if count) or "no trips"


def _sweep_json(status: Status, problems: Sequence[Problem], runs: list[dict[str, Any]]) -> dict[str, Any]:
    listed = [problem.as_json() for problem in problems]
    return {"format": JSON_FORMAT, "status": status, "problems": listed, "runs": runs}


def _headline(status: Status) -> str:
    return f"{status}: {_MEANINGS[status]}"


def _figures(result: Result) -> list[tuple[str, str]]:
    currency = result.case.currency if result.case else ""
    money = {"Cost": result.cost, "Transport": result.transport_cost, "Holding": result.holding_cost}
    width = len(f"{result.cost:,.2f}")
    rows = [
        (name, f"{value:>{width},.2f} {currency}".rstrip())
        for name, value in (money | {"Bound": result.bound}).items()
        if value is not None
    ]
    if result.gap is not None:
        rows.append(("Gap", gap_percent(result.gap)))
    by_truck = Counter(trip.truck for trip in result.trips)
    if len(by_truck) <= MOST_TRUCKS_A_LINE:
        rows.append(("Trips", _trips(result)))
    else:
        rows += [("Trips", f"{len(result.trips):,}"), *(("", truck_mix(dict([one]))) for one in by_truck.most_common())]
    if result.case:
        rows.append(("Loading", _LOADING[result.case.loading]))
    if result.method and result.seconds is not None:
        rows.append(("Method", f"{result.method}, {result.seconds:.1f} s"))
    return rows


def _sizes(result: Result) -> list[tuple[str, str]]:
    if (case := result.case) is None:
        return []
    sizes = {"Parts": len(case.parts), "Suppliers": len(case.suppliers), "Trucks": len(case.trucks), "Days": case.days}
    sizes |= {"Lanes": len(case.lanes)} if case.lanes else {}
    return [*((name, f"{size:,}") for name, size in sizes.items()), ("Loading", _LOADING[case.loading])]


def _trips(result: Result) -> str:
    mix = truck_mix(dict(sorted(Counter(trip.truck for trip in result.trips).items())))
    return f"{len(result.trips):,} ({mix})" if result.trips else "0"


def _listed(problems: Sequence[Problem]) -> list[str]:
    return [f"- {_located(problem)}" for problem in problems]


def _located(problem: Problem) -> str:
    place = [name for name in (problem.sheet, problem.cell) if name]
    if all(name in problem.message for name in place):
        return problem.message
    return f"{' '.join(place)}: {problem.message}"


def _printable(text: str) -> str:
    """A name from a workbook must not steer the terminal."""
    return "".join(" " if letter < " " or "\x7f" <= letter <= "\x9f" else letter for letter in text)


def progress_teller() -> Callable[[Progress], None]:
    """Tells of the first plan, and then at most once a second."""
    quiet_until = 0.0

    def on_progress(progress: Progress) -> None:
        nonlocal quiet_until
        seconds, cost, bound, _, lanes = progress
        news = [] if lanes is None else [str(lanes)]
        if cost is not None:
            proof = "" if bound is None else f", bound {bound:,.2f}, gap {gap_percent(gap_between(cost, bound))}"
            news.append(f"cost {cost:,.2f}{proof}")
        if news and seconds >= quiet_until:
            quiet_until = seconds + 1
            tell(f"{seconds:6.1f} s: {'; '.join(news)}")

    return on_progress

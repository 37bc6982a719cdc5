"""Supplier stops in the heuristic's plan, before and after its loads are regrouped, and the time that takes."""

from __future__ import annotations

import argparse
import math
import time

import numpy as np

from benchmarks.selection import add_case_options, chosen_cases
from planner.model.case import Case
from planner.model.plan import Plan
from planner.model.replay import replay
from planner.model.result import Progress
from planner.runs import solve
from planner.solver.by_part.fewer_stops import fewer_stops


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_case_options(parser, default="week-*,month-*")
    families: dict[str, list[tuple[float, ...]]] = {}
    print(f"{'case':<22}" + "".join(f"{head:>9}" for head in ("trips", "before", "after", "cut %", "a trip", "ms")))
    for family, case, deadline in chosen_cases(parser.parse_intermixed_args()):
        plan = _plan_before_regrouping(case, deadline)
        if not plan:
            print(f"{case.name:<22} no trips to regroup")
            continue
        figures = _measure(case, plan)
        families.setdefault(family, []).append(figures)
        print(_line(case.name, *figures), flush=True)
    print("\nTotals by family")
    for family, rows in families.items():
        print(_line(family, *np.sum(rows, axis=0)))


def _plan_before_regrouping(case: Case, seconds: float) -> Plan:
    """Regrouping keeps the cost, so this is the first plan that the solver reported at its final cost."""
    heard: list[Progress] = []
    result = solve(case, "heuristic", seconds, on_progress=heard.append)
    final = (news.trips for news in heard if news.trips and math.isclose(news.cost or 0, result.cost or 0))
    return next(final, ())


def _measure(case: Case, plan: Plan) -> tuple[float, ...]:
    began = time.perf_counter()
    fewer = fewer_stops(case, plan, math.inf)
    seconds = time.perf_counter() - began
    after = replay(case, fewer)
    if after.problems or not math.isclose(after.cost, replay(case, plan).cost):
        raise SystemExit(f"{case.name}: regrouping broke a rule or changed the cost.")
    return len(plan), sum(trip.stops for trip in plan), sum(trip.stops for trip in fewer), seconds


def _line(name: str, trips: float, before: float, after: float, seconds: float) -> str:
    counts = f"{trips:>9,.0f}{before:>9,.0f}{after:>9,.0f}"
    return f"{name:<22}{counts}{100 * (1 - after / before):>9.1f}{after / trips:>9.2f}{1000 * seconds:>9,.0f}"


if __name__ == "__main__":
    main()

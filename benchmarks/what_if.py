"""The time of a what-if beside that of the case's first solve. The truck on which most is spent costs 20 % more.

New prices can make a case harder, so the changed case is also timed from scratch, with no base plan to start from.
"""

from __future__ import annotations

import argparse
import time
from dataclasses import replace

import numpy as np

from benchmarks.selection import add_case_options, chosen_cases
from planner.analysis.changes.fleet_changes import with_trucks
from planner.analysis.what_if import WhatIf, starting_plan, what_if
from planner.model.arrays import Floats
from planner.model.case import Case
from planner.model.result import Result
from planner.runs import solve

RISE = 1.2
REPEATS = 3  # the median counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_case_options(parser, default="week-small-*")
    heads = "first s", "what-if s", "scratch s", "ratio", "gap %", "won back %"
    print(f"{'case':<22}" + "".join(f"{head:>12}" for head in heads))
    totals = np.zeros(3)
    for _, case, deadline in chosen_cases(parser.parse_intermixed_args()):
        times, outcomes = zip(*(_measure(case, deadline) for _ in range(REPEATS)), strict=True)
        totals += (medians := np.median(times, axis=0))
        gap, won = outcomes[0].answer.gap or 0.0, (outcomes[0].won_back or 0.0) / (outcomes[0].kept.cost or 1)
        print(f"{_times(case.name, *medians)}{100 * gap:>12.3f}{100 * won:>12.2f}", flush=True)
    print(_times("in all", *totals))


def _measure(case: Case, deadline: float) -> tuple[Floats, WhatIf]:
    marks = [time.perf_counter()]
    base = solve(case, "heuristic", deadline)
    marks.append(time.perf_counter())
    if not base.has_plan:
        raise SystemExit(f"{case.name} has no plan to start from: {base.status}.")
    changed = _dearer(case, base)
    outcome = what_if(base, changed, solve(changed, "heuristic", deadline, start=starting_plan(base, changed)))
    marks.append(time.perf_counter())
    solve(changed, "heuristic", deadline)
    return np.diff([*marks, time.perf_counter()]), outcome


def _dearer(case: Case, base: Result) -> Case:
    most_spent = case.trucks[(base.replayed.trips_by_type.sum(axis=1) * case.arrays.truck_cost).argmax()]
    return with_trucks(case, lambda one: replace(one, cost=one.cost * RISE) if one.name == most_spent.name else one)


def _times(name: str, first: float, again: float, scratch: float) -> str:
    return f"{name:<22}{first:>12.2f}{again:>12.2f}{scratch:>12.2f}{again / first:>12.2f}"


if __name__ == "__main__":
    main()

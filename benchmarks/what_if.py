"""The time of a what-if beside that of the case's first solve. The truck on which most is spent costs 20 % more."""

from __future__ import annotations

import argparse
import statistics
import time
from dataclasses import replace

from benchmarks.selection import add_case_options, chosen_cases
from planner.analysis.what_if import WhatIf, starting_plan, what_if
from planner.case import Case
from planner.result import Result
from planner.runs import solve

RISE = 1.2
REPEATS = 3  # the median counts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_case_options(parser, default="week-small-*")
    print(f"{'case':<22}" + "".join(f"{head:>12}" for head in ("first s", "what-if s", "ratio", "gap %", "won back %")))
    firsts, seconds = [], []
    for _, case, deadline in chosen_cases(parser.parse_intermixed_args()):
        first_times, second_times, outcomes = zip(*(_measure(case, deadline) for _ in range(REPEATS)), strict=True)
        firsts.append(statistics.median(first_times))
        seconds.append(statistics.median(second_times))
        answer, won = outcomes[0].answer, outcomes[0].won_back or 0.0
        quality = f"{100 * (answer.gap or 0):>12.3f}{100 * won / (outcomes[0].kept.cost or 1):>12.2f}"
        print(_times(case.name, firsts[-1], seconds[-1]) + quality, flush=True)
    print(_times("in all", sum(firsts), sum(seconds)))


def _measure(case: Case, deadline: float) -> tuple[float, float, WhatIf]:
    began = time.perf_counter()
    base = solve(case, "heuristic", deadline)
    if not base.has_plan:
        raise SystemExit(f"{case.name} has no plan to start from: {base.status}.")
    asked = time.perf_counter()
    changed = _dearer(case, base)
    outcome = what_if(base, changed, solve(changed, "heuristic", deadline, start=starting_plan(base, changed)))
    return asked - began, time.perf_counter() - asked, outcome


def _dearer(case: Case, base: Result) -> Case:
    most_spent = case.trucks[(base.replayed.trips_by_type.sum(axis=1) * case.arrays.truck_cost).argmax()]
    trucks = (replace(truck, cost=truck.cost * RISE) if truck is most_spent else truck for truck in case.trucks)
    return replace(case, trucks=tuple(trucks))


def _times(name: str, first: float, second: float) -> str:
    return f"{name:<22}{first:>12.2f}{second:>12.2f}{second / first:>12.2f}"


if __name__ == "__main__":
    main()

"""Plans a case, edits one Demand row, and plans again: from scratch, and changing little.

    python -m benchmarks.keep_plan CASE.xlsx... [--seconds 30] [--edits 3] [--demand PERCENT]

With --demand, the one edit is that change to all demand.

The targets are 97 % of the trips unchanged, at most 1 % more cost than from scratch, and a quarter of its time. As on
the command line, the re-plan is given only the earlier trips. With --earlier it has the result, as in the dashboard.
"""

from __future__ import annotations

import argparse
import random
from collections.abc import Iterator
from dataclasses import replace
from itertools import cycle, islice
from pathlib import Path

import numpy as np

import planner
from planner import runs
from planner.analysis.disruptions.events import DemandMoves
from planner.analysis.trip_facts import case_of
from planner.model.case import Case
from planner.model.plan import booked_flags
from planner.model.result import Result, judge
from planner.solver.diagnosis.explain import quick_causes

KINDS = "sooner", "more", "less"
MOST_DRAWS = 500
DAYS_SOONER = 3


def edits(first: Result, seed: int) -> Iterator[tuple[str, Case]]:
    """Edits after which the case has a plan. But for "less", the old plan does not hold."""
    rng, case = random.Random(seed), first.case
    assert case is not None
    rows = np.argwhere(case.arrays.demand > 0).tolist()
    for kind in cycle(KINDS):
        for part, column in rng.choices(rows, k=MOST_DRAWS):
            edited = _edited(case, kind, part, column)
            own = next(own for own in edited.plain_cases.values() if case.parts[part].name in own.part_index)
            trips = tuple(trip for trip in first.trips if trip.route[0] in own.suppliers)
            if not quick_causes(own) and (kind == "less" or judge(own, trips).problems):
                yield kind, edited
                break


def _edited(case: Case, kind: str, part: int, column: int) -> Case:
    """A row is brought forward, doubled or deleted. For twice as much, the part's first supplier has the goods."""
    demand, sources = case.arrays.demand[part].copy(), list(case.sources)
    quantity, demand[column] = demand[column], 0
    if kind == "sooner":
        demand[max(0, column - DAYS_SOONER)] += quantity
    elif kind == "more":
        demand[column] = 2 * quantity
        first = int(np.argmax(case.arrays.part_of == part))
        sources[first] = replace(sources[first], stock=sources[first].stock + quantity)
    parts = list(case.parts)
    parts[part] = replace(parts[part], demand_by_day=tuple(demand.tolist()))
    return replace(case, parts=tuple(parts), sources=tuple(sources))


def _all_demand(first: Result, percent: float) -> tuple[str, Case]:
    return f"all {percent:+g} %", DemandMoves(percent, 1).strike(case_of(first), ())[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--edits", type=int, default=len(KINDS))
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--demand", type=float)
    parser.add_argument("--earlier", action="store_true")
    options = parser.parse_args()
    print("| case | edit | trips | unchanged | from scratch | extra cost | gap | seconds | from scratch |")
    print("|---" * 9 + "|")
    for file in options.files:
        first = runs.solve(planner.read_case(file), seconds=options.seconds)
        changes = edits(first, options.seed) if options.demand is None else [_all_demand(first, options.demand)]
        for kind, case in islice(changes, options.edits):
            fresh = runs.solve(case, seconds=options.seconds)
            earlier = first if options.earlier else None
            kept = runs.solve(case, seconds=options.seconds, keep=first.trips, earlier=earlier)
            if kept.cost is None or fresh.cost is None:
                print(f"| {file.stem} | {kind} | {kept.status}, and from scratch {fresh.status} |")
                continue
            shares = (f"{100 * np.mean(booked_flags(plan.trips, first.trips)):.1f} %" for plan in (kept, fresh))
            figures = f"{100 * (kept.cost / fresh.cost - 1):+.2f} %", f"{100 * (kept.gap or 0):.2f} %"
            cells = file.stem, kind, len(first.trips), *shares, *figures, f"{kept.seconds:.1f}", f"{fresh.seconds:.1f}"
            print(f"| {' | '.join(map(str, cells))} |", flush=True)


if __name__ == "__main__":
    main()

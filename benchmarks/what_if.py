"""The first answer to a what-if: its time, and how much a search with the full time limit changes it.

The truck on which most is spent costs 20 % more.
"""

from __future__ import annotations

import argparse
from collections import Counter

from benchmarks.selection import add_case_options, chosen_cases
from planner.analysis.changes.fleet_changes import with_scaled_price
from planner.analysis.known_plans import KnownPlans
from planner.analysis.what_if import quick_seconds, start_what_if
from planner.runs import solve
from planner.runs.queue import SolveQueue

RISE = 1.2


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_case_options(parser, default="week-small-*")
    print(f"{'case':<22}" + "".join(f"{head:>12}" for head in ("seconds", "effect %", "seconds", "effect %")))
    queue = SolveQueue()
    for _, case, limit in chosen_cases(parser.parse_intermixed_args()):
        present = solve(case, "heuristic", limit)
        if not present.has_plan:
            raise SystemExit(f"{case.name} has no plan to start from: {present.status}.")
        spent: Counter[str] = Counter()
        for trip, cost in zip(present.trips, present.replayed.trip_cost, strict=True):
            spent[trip.truck] += cost
        changed, known = with_scaled_price(case, spent.most_common(1)[0][0], RISE), KnownPlans(present)
        cells = []
        for seed, seconds in enumerate([quick_seconds(present, limit), limit], 1):
            job = start_what_if(queue, known, present, changed, seconds, seed)
            outcome = job.wait()
            cells += [job.elapsed, 100 * outcome.effect / outcome.base.replayed.cost]
        print(f"{case.name:<22}" + "".join(f"{cell:>12.2f}" for cell in cells), flush=True)


if __name__ == "__main__":
    main()

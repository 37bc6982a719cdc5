"""Each supplier on its own trucks: the rival's cost, its gap and its time, and what sharing saves against it."""

from __future__ import annotations

import argparse

from benchmarks.selection import add_case_options, chosen_cases
from planner.analysis.savings import SavingsSearch
from planner.runs.queue import SolveQueue


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_case_options(parser, default="week-*,tight-*,month-*")
    queue = SolveQueue()
    heads = "suppliers", "sharing", "alone", "gap %", "seconds", "saves %"
    print(f"{'case':<22}" + "".join(f"{head:>12}" for head in heads))
    for _, case, deadline in chosen_cases(parser.parse_intermixed_args()):
        shared = queue.submit(case, "heuristic", deadline).wait()
        if not shared.has_plan:
            print(f"{case.name:<22} {shared.status}")
            continue
        search = SavingsSearch()
        job = search.start(queue, shared, deadline)
        job.wait()
        savings = search.savings(shared)
        if savings is None or any(trip.stops > 1 for trip in savings.alone.trips):
            raise SystemExit(f"{case.name}: there is no valid plan without shared trips.")
        shared, alone, saved = savings.shared, savings.alone, savings.share_saved or 0.0
        costs = f"{len(case.suppliers):>12}{shared.cost:>12,.0f}{alone.cost:>12,.0f}"
        print(
            f"{case.name:<22}{costs}{100 * (alone.gap or 0):>12.2f}{job.elapsed:>12.1f}{100 * saved:>12.1f}",
            flush=True,
        )


if __name__ == "__main__":
    main()

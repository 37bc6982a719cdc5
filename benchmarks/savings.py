"""Each supplier on its own trucks: the rival's cost, its gap and its time, and what sharing saves against it."""

from __future__ import annotations

import argparse

from benchmarks.selection import add_case_options, chosen_cases
from planner.analysis.savings import Savings, plan_alone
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
        alone = plan_alone(queue, shared, deadline).wait()
        if alone.problems or any(trip.stops > 1 for trip in alone.trips):
            raise SystemExit(f"{case.name}: the rival breaks a rule or shares a trip.")
        saved = Savings(shared, alone).share_saved or 0.0
        costs = f"{len(case.suppliers):>12}{shared.cost:>12,.0f}{alone.cost:>12,.0f}"
        print(
            f"{case.name:<22}{costs}{100 * (alone.gap or 0):>12.2f}{alone.seconds:>12.1f}{100 * saved:>12.1f}",
            flush=True,
        )


if __name__ == "__main__":
    main()

"""The compiled local search on one core: moves a second, and what one run takes off the first plan."""

from __future__ import annotations

import argparse
import time

import numpy as np

from benchmarks.selection import add_case_options, chosen_cases
from planner.solver.by_supplier.sweeps import Sweeps
from planner.solver.clock import Clock
from planner.solver.instance.presolve import by_source
from planner.solver.local_search.annealer import Annealer
from planner.solver.local_search.compiled import compiled_kernels

WORK = 1000  # milliseconds, as the search counts them


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_case_options(parser, default="mixed-*,freight-*,stops-week-*,pallets-*")
    while (kernels := compiled_kernels()) is None:
        time.sleep(1)
    print(f"{'case':<24}" + "".join(f"{head:>14}" for head in ("trips", "seconds", "M moves/s", "% cheaper")))
    for _, case, _ in chosen_cases(parser.parse_intermixed_args()):
        instance, rng, clock = by_source(case), np.random.default_rng(0), Clock(600)
        if instance is None or (first := Sweeps(instance, rng, clock).first_plan()) is None:
            print(f"{case.name:<24} no first plan")
            continue
        annealer, began = Annealer(instance, clock), time.process_time()
        *_, best = first, *annealer.improve(kernels, first, WORK, rng, "rough")
        seconds = time.process_time() - began
        figures = seconds, annealer.moves / seconds / 1e6, 100 * (1 - best.cost / first.cost)
        print(f"{case.name:<24}{len(best.loads):>14}" + "".join(f"{one:>14.2f}" for one in figures), flush=True)


if __name__ == "__main__":
    main()

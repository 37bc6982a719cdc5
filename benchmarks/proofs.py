"""Looks for false bounds and false claims of `infeasible`, on small made-up cases.

Four cases in five have a planted plan. The fifth is tiny, and its optimum is found by trying everything.
"""

from __future__ import annotations

import argparse
import random
import time

from tests.solver.exhaustive import optimum, tiny_floor_case, tiny_freight_case
from tests.solver.planted_loads import planted_loads_case, with_dear_truck, with_unused_part
from tests.solver.proofs import false_claims, false_proofs


def faults_of(seed: int, seconds: float) -> list[str]:
    """Returns the false claims about the case of this seed. Without `seconds` it is not searched."""
    rng = random.Random(seed)
    method = rng.choice(["heuristic"] * 4 + ["exact"] * 4 + ["paper"])
    if seed % 5:
        return list(false_proofs(*planted_loads_case(seed), seconds, method))
    case = tiny_freight_case(seed) if seed % 20 else tiny_floor_case(seed)
    best, draw = optimum(case), rng.random()
    if draw < 0.2:
        case = with_unused_part(case, rng)
    elif draw < 0.4 and best < float("inf"):
        case = with_dear_truck(case)
    return list(false_claims(case, best, seconds, method))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--cases", type=int, default=10_000)
    parser.add_argument("--search-every", type=int, default=1, help="only every n-th case is searched")
    parser.add_argument("--seconds", type=float, default=0.2, help="the time limit of each search")
    options, began = parser.parse_args(), time.process_time()
    failed = searched = 0
    for seed in range(options.first, options.first + options.cases):
        is_searched = seed % options.search_every == 0
        try:
            faults = faults_of(seed, options.seconds * is_searched)
        except Exception as error:  # the other seeds still run
            faults = [repr(error)]
        searched, failed = searched + is_searched, failed + bool(faults)
        for fault in faults:
            print(f"seed {seed}: {fault}", flush=True)
    seconds = time.process_time() - began
    print(f"{options.cases:,} cases, {searched:,} of them searched, in {seconds:.0f} s of CPU: {failed:,} failed.")
    raise SystemExit(bool(failed))


if __name__ == "__main__":
    main()

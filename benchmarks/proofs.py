"""Looks for false bounds and false claims of `infeasible`, on made-up cases around a planted plan."""

from __future__ import annotations

import argparse
import time

from tests.solver.planted_loads import false_proofs, planted_loads_case


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--cases", type=int, default=10_000)
    parser.add_argument("--search-every", type=int, default=21, help="every n-th case is searched too, or with 0 none")
    parser.add_argument("--seconds", type=float, default=0.3, help="the time limit of each search")
    options, began = parser.parse_args(), time.process_time()
    failed = searched = 0
    for seed in range(options.first, options.first + options.cases):
        turn, rest = divmod(seed, options.search_every) if options.search_every else (0, 1)
        method = "exact" if turn % 4 > 1 else "heuristic"
        faults = false_proofs(*planted_loads_case(seed), 0.0 if rest else options.seconds, method)
        searched, failed = searched + (not rest), failed + bool(faults)
        for fault in faults:
            print(f"seed {seed}: {fault}", flush=True)
    seconds = time.process_time() - began
    print(f"{options.cases:,} cases, {searched:,} of them searched, in {seconds:.0f} s of CPU: {failed:,} failed.")
    raise SystemExit(bool(failed))


if __name__ == "__main__":
    main()

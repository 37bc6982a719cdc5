"""Runs the methods side by side: cost, proved gap, time to the first plan, time and peak memory."""

from __future__ import annotations

import argparse
import csv
import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from benchmarks.selection import add_case_options, chosen_cases
from planner.model.case import Case
from planner.model.result import Progress
from planner.runs import solve
from planner.solver import METHODS


class Run(NamedTuple):
    status: str
    cost: float | None
    bound: float | None
    gap: float | None
    first_plan: float | None
    seconds: float
    megabytes: float | None


class Row(NamedTuple):
    run: Run
    deadline: float
    over_paper: float | None
    over_known: float | None


def main() -> None:
    options = _options()
    known = _best_known(options.reference)
    families: dict[tuple[str, str], list[Row]] = {}
    print(_line("case", "method", "status", "cost", "gap %", "first s", "time s", "peak MB", "% paper", "% known"))
    for family, case, deadline in chosen_cases(options):
        runs = {method: _run_apart(case, method, deadline, options.seed) for method in options.methods}
        paper = runs["paper"].cost if "paper" in runs else None
        best = None if family.endswith("(made up)") else known.get(case.name)
        for method, run in runs.items():
            row = Row(run, deadline, _percent_over(run.cost, paper), _percent_over(run.cost, best))
            families.setdefault((family, method), []).append(row)
            _print_run(case.name, method, row, best)
    _print_summary(families)


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add_case_options(parser)
    parser.add_argument("--methods", default="heuristic,paper,exact", type=lambda text: text.split(","))
    parser.add_argument("--seed", type=int, default=0, help="the solver's seed")
    parser.add_argument("--reference", type=Path, help="a CSV file with the columns case and best_known")
    options = parser.parse_intermixed_args()
    if unknown := set(options.methods) - set(METHODS):
        parser.error(f"no method is called {', '.join(sorted(unknown))}; pick from {', '.join(METHODS)}")
    return options


def _best_known(path: Path | None) -> dict[str, float]:
    rows = csv.DictReader(path.read_text(encoding="utf-8").splitlines()) if path else ()
    return {row["case"]: float(row["best_known"]) for row in rows}


def _run_apart(case: Case, method: str, seconds: float, seed: int) -> Run:
    """The system keeps one peak for all of a process's children, so each solve is started from a new process."""
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_run, case, method, seconds, seed).result()


def _run(case: Case, method: str, seconds: float, seed: int) -> Run:
    plan_times = []

    def note(progress: Progress) -> None:
        if progress.trips is not None:
            plan_times.append(progress.seconds)

    result = solve(case, method, seconds, seed, on_progress=note)
    first_plan = min(plan_times, default=result.seconds) if result.has_plan else None
    return Run(result.status, result.cost, result.bound, result.gap, first_plan, result.seconds or 0, _solver_peak())


def _solver_peak() -> float | None:
    if sys.platform == "win32":
        return None
    import resource

    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def _percent_over(cost: float | None, other: float | None) -> float | None:
    return None if cost is None or not other else 100 * (cost / other - 1)


def _print_run(name: str, method: str, row: Row, best_known: float | None) -> None:
    run = row.run
    gap = None if run.gap is None else 100 * run.gap
    figures = (run.cost, 2), (gap, 3), (run.first_plan, 2), (run.seconds, 2), (run.megabytes, 0)
    line = _line(name, method, run.status, *(_figure(*one) for one in figures), *(_figure(x, 2) for x in row[2:]))
    false_bound = best_known is not None and (run.bound or 0) > best_known + 0.01
    print(line + "  BOUND ABOVE A KNOWN PLAN" * false_bound + "  LATE" * (run.seconds > row.deadline + 2), flush=True)


def _print_summary(families: dict[tuple[str, str], list[Row]]) -> None:
    print("\nBy family. Times to the first plan, peaks and differences are the worst; time is the total.")
    heads = "mean gap %", "worst %", "first s", "time s", "peak MB", "% paper", "% known"
    print(_line("family", "method", "plans, proved", *heads))
    for (family, method), rows in families.items():
        runs = [row.run for row in rows]
        gaps = [100 * run.gap for run in runs if run.gap is not None]
        counts = f"{len(gaps)}/{len(runs)}, {sum(run.status == 'optimal' for run in runs)}"
        figures = [
            _figure(fmean(gaps) if gaps else None, 3),
            _figure(max(gaps, default=None), 3),
            _worst([run.first_plan for run in runs], 2),
            _figure(sum(run.seconds for run in runs), 2),
            _worst([run.megabytes for run in runs], 0),
            _worst([row.over_paper for row in rows], 2),
            _worst([row.over_known for row in rows], 2),
        ]
        print(_line(family, method, counts, *figures))


def _worst(values: list[float | None], decimals: int) -> str:
    return _figure(max((value for value in values if value is not None), default=None), decimals)


def _figure(value: float | None, decimals: int) -> str:
    return "-" if value is None else f"{value:,.{decimals}f}"


def _line(name: str, method: str, status: str, first: str, *figures: str) -> str:
    return f"{name:<22}{method:<10}{status:<14}{first:>13}" + "".join(f"{figure:>9}" for figure in figures)


if __name__ == "__main__":
    main()

"""Runs the methods side by side: cost, bound, gap, time to a first plan (of every lane), time and peak memory."""

from __future__ import annotations

import argparse
import contextlib
import csv
import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor, wait
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import psutil

from benchmarks.selection import add_case_options, chosen_cases
from planner.model.case import Case
from planner.model.result import Progress
from planner.runs import solve
from planner.solver import METHODS

SAMPLE_SECONDS = 0.1


class Run(NamedTuple):
    status: str
    cost: float | None
    bound: float | None
    gap: float | None
    first_plan: float | None
    seconds: float
    megabytes: float | None = None


class Row(NamedTuple):
    run: Run
    deadline: float
    over_paper: float | None
    over_known: float | None


def main() -> None:
    options = _options()
    known = _best_known(options.reference)
    families: dict[tuple[str, str], list[Row]] = {}
    heads = "gap %", "first s", "time s", "peak MB", "% paper", "% known"
    print(_line("case", "method", "status", f"{'cost':>14}{'bound':>14}", *heads))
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
    """Each solve gets a new process, so that the memory counted is all its own: that process's and its solvers'."""
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        process = psutil.Process(pool.submit(os.getpid).result())
        running, peak = pool.submit(_run, case, method, seconds, seed), 0
        while wait([running], SAMPLE_SECONDS).not_done:
            with contextlib.suppress(psutil.Error):  # a solver has just ended
                peak = max(peak, sum(one.memory_info().rss for one in (process, *process.children(recursive=True))))
        return running.result()._replace(megabytes=peak / 2**20 or None)


def _run(case: Case, method: str, seconds: float, seed: int) -> Run:
    plan_times = []

    def note(progress: Progress) -> None:
        lanes = getattr(progress, "lanes", None)
        if lanes.planned == lanes.total if lanes else progress.trips is not None:
            plan_times.append(progress.seconds)

    result = solve(case, method, seconds, seed, on_progress=note)
    first_plan = min(plan_times, default=result.seconds) if result.has_plan else None
    return Run(result.status, result.cost, result.bound, result.gap, first_plan, result.seconds or 0)


def _percent_over(cost: float | None, other: float | None) -> float | None:
    return None if cost is None or not other else 100 * (cost / other - 1)


def _print_run(name: str, method: str, row: Row, best_known: float | None) -> None:
    run = row.run
    gap = None if run.gap is None else 100 * run.gap
    money = f"{_figure(run.cost, 2):>14}{_figure(run.bound, 2):>14}"
    figures = (gap, 3), (run.first_plan, 2), (run.seconds, 2), (run.megabytes, 0), *((x, 2) for x in row[2:])
    line = _line(name, method, run.status, money, *(_figure(*one) for one in figures))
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

"""The command-line options that choose a benchmark's cases and their deadlines."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from fnmatch import fnmatch
from pathlib import Path

import planner
from benchmarks.cases import made_up_cases
from planner.model.case import Case

DEADLINES = {"week-*": 10.0, "tight-*": 20.0, "*-cluster-*": 10.0, "scale": 120.0}
OTHER_DEADLINE = 30.0


def add_case_options(parser: argparse.ArgumentParser, default: str = "*") -> None:
    parser.add_argument("workbooks", nargs="*", type=Path, help="further cases to run")
    parser.add_argument(
        "--cases",
        default=default,
        metavar="PATTERNS",
        help=f"the made-up cases to run, such as 'week-small-*,tight-1', or 'none' (default: {default})",
    )
    parser.add_argument("--case-seed", type=int, default=0, help="draws other made-up cases of the same kinds")
    parser.add_argument("--seconds", type=float, help="one deadline for all (default: 10 to 120, by family)")


def chosen_cases(options: argparse.Namespace) -> Iterator[tuple[str, Case, float]]:
    """Each case with its family and deadline, built only when its turn comes."""
    for name, build in made_up_cases(options.case_seed).items():
        if any(fnmatch(name, pattern) for pattern in options.cases.split(",")):
            yield f"{family_of(name)} (made up)", build(), options.seconds or deadline_of(name)
    for path in options.workbooks:
        yield family_of(path.stem), planner.read_case(path), options.seconds or deadline_of(path.stem)


def family_of(name: str) -> str:
    """A name less its last word: week-small-03 is of the family week-small."""
    return name.rpartition("-")[0] or name


def deadline_of(name: str) -> float:
    return next((seconds for pattern, seconds in DEADLINES.items() if fnmatch(name, pattern)), OTHER_DEADLINE)

"""The command-line options that choose a benchmark's cases and their deadlines."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from fnmatch import fnmatch
from pathlib import Path

import planner
from benchmarks.cases import made_up_cases
from planner.model.case import Case

DEADLINES = {
    10.0: ("week-*", "*-cluster-*", "wide-lane-*"),
    20.0: ("tight-*", "pallets-*", "lane-*", "stops-*", "bins-*", "irp-*"),
    60.0: ("floor-month", "network-*"),
    120.0: ("scale",),
}
OTHER_DEADLINE = 30.0


def add_case_options(parser: argparse.ArgumentParser, default: str = "*") -> None:
    parser.add_argument("workbooks", nargs="*", type=Path, help="further cases to run")
    parser.add_argument(
        "--cases",
        metavar="PATTERNS",
        help=f"the made-up cases to run, such as 'week-small-*,tight-1' (default: {default}, or none with workbooks)",
    )
    parser.set_defaults(usual_cases=default)
    parser.add_argument("--case-seed", type=int, default=0, help="draws other made-up cases of the same kinds")
    parser.add_argument("--seconds", type=float, help="one deadline for all (default: 10 to 120, by family)")


def chosen_cases(options: argparse.Namespace) -> Iterator[tuple[str, Case, float]]:
    """Each case with its family and deadline, built only when its turn comes."""
    patterns = (options.cases or ("" if options.workbooks else options.usual_cases)).split(",")
    for name, build in made_up_cases(options.case_seed).items():
        if any(fnmatch(name, pattern) for pattern in patterns):
            yield f"{family_of(name)} (made up)", build(), options.seconds or deadline_of(name)
    for path in options.workbooks:
        yield family_of(path.stem), planner.read_case(path), options.seconds or deadline_of(path.stem)


def family_of(name: str) -> str:
    """A name less its last word: week-small-03 is of the family week-small."""
    return name.rpartition("-")[0] or name


def deadline_of(name: str) -> float:
    fitting = (seconds for seconds, patterns in DEADLINES.items() for pattern in patterns if fnmatch(name, pattern))
    return next(fitting, OTHER_DEADLINE)

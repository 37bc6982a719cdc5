"""Inbound Planner: shared trucks from a cluster of suppliers to a car plant.

What `__all__` names is public. Everything else is internal.
"""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from planner.model.problems import InputError

if TYPE_CHECKING:
    from planner.model.case import Case
    from planner.model.result import Result

__all__ = ["InputError", "read_case", "solve", "write_plan"]

# Each function imports what it needs when it is called: the solver's process loads this file too, and must start fast.


def read_case(*paths: str | os.PathLike[str], answers: str | os.PathLike[str] | None = None) -> Case:
    """Reads one workbook, or several files that hold its sheets. Raises InputError, which lists every problem.

    `answers` is a file of answers to the reader's questions, as the dashboard's Data page gives it.
    """
    from planner.intake import read_case

    return read_case(*paths, answers=answers)


def solve(case: Case, method: str = "heuristic", seconds: float = 30, seed: int = 0) -> Result:
    """Plans a case by the method `heuristic`, `exact` or `paper`, with a deadline. The outcome is in `status`."""
    from planner.model.case import Case
    from planner.runs import solve
    from planner.runs.options import check_options

    if not isinstance(case, Case):
        raise TypeError(f"solve takes a case, not {type(case).__name__}. Get one from planner.read_case.")
    check_options(method, seconds, seed)
    return solve(case, method, seconds, seed)


def write_plan(result: Result, path: str | os.PathLike[str]) -> None:
    """Writes a plan and its case as an Excel workbook. If that fails, an earlier file of that name stays whole."""
    from planner.report.excel.plan_workbook import write_plan

    write_plan(result, path)

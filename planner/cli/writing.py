"""The files that commands write."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable
from pathlib import Path

from planner.cli.arguments import UsageError
from planner.model.problems import Problem


def check_destination(path: Path, inputs: list[Path]) -> None:
    """Before the solve, so that a slip of the hand does not cost its time."""
    if path.suffix.lower() != ".xlsx" or os.path.isdir(path):
        raise UsageError(f"{path} cannot be the name of a workbook. Give a file name that ends in .xlsx.")
    if not os.path.isdir(path.parent):
        raise UsageError(f"{path} cannot be written: there is no folder {path.parent}. Create it, or choose another.")
    if os.path.exists(path) and any(os.path.exists(file) and path.samefile(file) for file in inputs):
        raise UsageError(f"{path} is the case itself, and the plan would replace it. Give --out another name.")


def try_writing(path: Path, write: Callable[[], None]) -> Problem | None:
    """Why the file could not be written, or None."""
    try:
        write()
    except OSError as error:
        sys.unraisablehook = lambda _: None  # or each of openpyxl's half-written sheets would print a traceback
        return Problem(
            f"{path} could not be written: {error.strerror or error}. An earlier file of that name is unchanged. "
            "Close it if it is open in Excel, free some space, or choose another folder."
        )
    return None

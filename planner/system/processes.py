"""Starts another Python process that imports this same installation."""

from __future__ import annotations

import os
import subprocess
import sys
from pathlib import Path
from typing import Any


def start_python(code: str, **options: Any) -> subprocess.Popen[bytes]:
    """Runs the code in a process group of its own, which the terminal's Ctrl-C does not reach.

    `multiprocessing` is no choice here: it would run the user's script again in the child.
    """
    if sys.platform == "win32":
        options["creationflags"] = subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW
    else:
        options["start_new_session"] = True
    import_path = [*map(os.path.abspath, sys.path), str(Path(__file__).parents[2])]
    return subprocess.Popen(
        [sys.executable, "-c", f"import sys; sys.path[:] = sys.argv[1:]; {code}", *import_path],
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},  # its idle threads would spin on the solver's cores
        **options,
    )

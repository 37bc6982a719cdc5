"""Compiles the local search in a background process, and loads the result from the user's cache folder.

No solve ever compiles, and numba is imported only once there is something to load. The folder is named after the
source of the kernels, so it serves a read-only installation too, and an upgrade never finds old code in it.
"""

from __future__ import annotations

import contextlib
import hashlib
import os
import pickle
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import platformdirs

from planner.solver.local_search.annealing import anneal
from planner.solver.local_search.loading import draw
from planner.solver.local_search.tables import KERNELS, Lane, Stage, State, Table, empty_lane, new_state, table
from planner.system.processes import start_python

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}  # no counting of references to arrays
_DONE, _LOCK, _LOG = "done", "lock", "log.txt"


class Kernels(NamedTuple):
    """The two functions that Python calls."""

    anneal: Callable[[Lane, State, Table[Stage]], None]
    draw: Callable[[Lane, State, int], int]


INTERPRETED = Kernels(anneal, draw)
_loading = threading.Lock()
_unusable: set[int | None] = {None}  # the times at which such caches were finished


def compiled_kernels() -> Kernels | None:
    """Returns the compiled functions. If there are none yet, it starts compiling and returns None at once."""
    with _loading:
        finished = _finished_at()
        kernels = None if finished is None else _load(finished)
        if kernels is None:
            _start_once()
    return kernels


def start_compiling() -> None:
    """Starts compiling in the background, unless that was done before."""
    if not is_compiled():
        _start_once()


def is_compiled() -> bool:
    """Returns whether the cache is filled with code that has not failed to load. It does not load it."""
    return _finished_at() not in _unusable


def is_loaded() -> bool:
    """Returns whether `compiled_kernels` returns at once. The first loading takes about a second."""
    return bool(_load.cache_info().currsize) or not is_compiled()


def compile_now(wait: bool = True) -> None:
    """Compiles into the cache. If another process is doing that, it waits for it, or else returns."""
    from filelock import FileLock, Timeout
    from numba.extending import register_jitable

    with contextlib.suppress(Timeout), FileLock(cache_folder() / _LOCK, timeout=-1 if wait else 0):
        for function, is_inlined in KERNELS.items():
            register_jitable(forceinline=is_inlined, no_cpython_wrapper=True, **_OPTIONS)(function)
        try:
            _dispatchers()
        except (OSError, EOFError, pickle.UnpicklingError):  # damaged files
            for file in cache_folder().glob("*.nb?"):
                file.unlink()
            _dispatchers()
        (cache_folder() / _DONE).touch()


@cache
def cache_folder() -> Path:
    """Returns the first of the usual places that can be written to, or else the first of them."""
    digest = hashlib.sha256(f"{sys.version_info[:2]} {_OPTIONS}".encode())
    for file in sorted({function.__code__.co_filename for function in (*KERNELS, INTERPRETED.anneal)}):
        digest.update(Path(file).read_bytes())
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    homes = [Path(chosen) if chosen else platformdirs.user_cache_path("inbound-planner", appauthor=False)]
    user = os.getuid() if hasattr(os, "getuid") else None
    homes.append(Path(tempfile.gettempdir(), f"inbound-planner-cache-{user}"))
    folders = [home / f"search-{digest.hexdigest()[:16]}" for home in homes]
    for folder in folders:
        with contextlib.suppress(OSError):
            folder.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            if folder is folders[0] or user in (None, folder.parent.lstat().st_uid):  # the cache holds code
                folder.mkdir(exist_ok=True)
                if os.access(folder, os.W_OK) or (folder / _DONE).exists():
                    return folder
    return folders[0]


class CacheLocator:
    """Tells numba to keep its files in `cache_folder`."""

    def __init__(self, file: str) -> None:
        self._py_file = file

    @classmethod
    def from_function(cls, function: object, file: str) -> CacheLocator:
        return cls(file)

    def ensure_cache_path(self) -> None:
        cache_folder().mkdir(parents=True, exist_ok=True)

    def get_cache_path(self) -> str:
        return str(cache_folder())

    def get_source_stamp(self) -> str:
        return cache_folder().name

    def get_disambiguator(self) -> str:
        return "0"


def _finished_at() -> int | None:
    try:
        return (cache_folder() / _DONE).stat().st_mtime_ns
    except OSError:
        return None


@cache
def _load(finished_at: int) -> Kernels | None:
    """Here numba does not know the inner functions, so it fails at once where it would have to compile."""
    try:
        return _dispatchers()
    except Exception:  # files that are damaged, or made for another processor or version of numba
        _unusable.add(finished_at)
        return None


def _dispatchers() -> Kernels:
    import numba

    usual, numba.config.CACHE_LOCATOR_CLASSES = numba.config.CACHE_LOCATOR_CLASSES, f"{__name__}.CacheLocator"
    try:
        annealing, drawing = (numba.njit(cache=True, nogil=True, **_OPTIONS)(function) for function in INTERPRETED)
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = usual
    lane, state, stages = map(numba.typeof, (empty_lane(), new_state(1, 1, 1, 1, 1), table(Stage, 1)))
    # The entry points take their arguments unchecked, which saves a millisecond a call. `tables` fixes their types.
    return Kernels(annealing.compile((lane, state, stages)), drawing.compile((lane, state, numba.int64)))


@cache
def _start_once() -> None:
    code = f"from {__name__} import compile_now; compile_now(wait=False)"
    with contextlib.suppress(OSError), (cache_folder() / _LOG).open("ab") as log:
        options: dict[str, Any] = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log, "cwd": cache_folder()}
        process = start_python(code, **options)
        threading.Thread(target=process.wait, daemon=True).start()

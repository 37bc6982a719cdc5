"""What a solve may be asked. The messages suit the command line and Python alike."""

from __future__ import annotations

from numbers import Integral, Real

from planner.solver import METHODS

ALONE = "alone"  # an internal method: each supplier on its own trucks
MAX_SECONDS = 7 * 24 * 3600
MAX_SEED = 2**31 - 1


def check_options(method: object, seconds: object, seed: object, also: tuple[str, ...] = ()) -> None:
    if method not in (*METHODS, *also):
        raise ValueError(f"There is no method {method!r}. Choose one of: {', '.join(METHODS)}.")
    if not isinstance(seconds, Real) or not 0 < float(seconds) <= MAX_SECONDS:
        raise ValueError(f"seconds is {seconds!r}. Give a number above 0 and at most {MAX_SECONDS:,}, such as 30.")
    if not isinstance(seed, Integral) or not 0 <= int(seed) <= MAX_SEED:
        raise ValueError(f"seed is {seed!r}. Give a whole number from 0 to {MAX_SEED:,}.")

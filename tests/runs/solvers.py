"""Stand-ins for the search, each with one fault. They run in the solver's process, on `tiny_case()` or its lanes."""

import ctypes
import os
import time
from pathlib import Path

from planner.model.problems import Problem
from planner.model.replay import replay
from planner.model.result import Progress, Result, judge
from tests.cases import tiny_plan, trip

BOUND = 100.0


def dearer_plan():
    return (*tiny_plan(), trip(1, "Van"))


def _report(on_progress, trips):
    on_progress(Progress(0.0, 1e6, BOUND, trips))  # the cost is a lie, which the parent's replay must not believe


def finishes(case, on_progress):
    _report(on_progress, tiny_plan())
    return judge(case, tiny_plan(), bound=BOUND)


def prints(case, on_progress):
    for descriptor in 1, 2:
        os.write(descriptor, b"Running HiGHS\n" * 50_000)
    return finishes(case, on_progress)


def waits_with_no_plan():
    time.sleep(600)


def waits(on_progress):
    _report(on_progress, dearer_plan())
    _report(on_progress, tiny_plan())
    time.sleep(600)


def reports_its_start_and_waits(start, on_progress):
    _report(on_progress, start)
    time.sleep(600)


def waits_for_a_file(case, on_progress):
    """Finishes once the file that the case is named after exists."""
    Path(f"{case.name}.pid").write_text(str(os.getpid()), encoding="utf-8")
    _report(on_progress, dearer_plan())
    while not Path(case.name).exists():
        time.sleep(0.02)
    return finishes(case, on_progress)


def hangs_in_native_code(on_progress):
    _report(on_progress, tiny_plan())
    ctypes.PyDLL(None).sleep(600)  # keeps the interpreter's lock, so no Python thread runs


def crashes(on_progress):
    _report(on_progress, tiny_plan())
    os.abort()


def raises():
    raise ZeroDivisionError("a detail for the log")


def eats_memory(on_progress):
    import resource

    _report(on_progress, tiny_plan())
    resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31))
    return bytearray(2**32)


def breaks_a_rule(case, on_progress):
    _report(on_progress, dearer_plan())
    _report(on_progress, tiny_plan()[1:])
    return Result("optimal", case, trips=tiny_plan()[1:], cost=1.0, bound=1.0)


def drops_its_false_bound(case, on_progress):
    """As a solver does that caps the bound at the cost in its progress."""
    cost = replay(case, tiny_plan()).cost
    on_progress(Progress(0.0, cost, cost, tiny_plan()))
    return judge(case, tiny_plan(), bound=2 * cost)


def reports_a_false_bound(case, on_progress):
    cost = replay(case, tiny_plan()).cost
    on_progress(Progress(0.0, cost, 2 * cost, tiny_plan()))
    return judge(case, tiny_plan(), bound=BOUND)


def calls_it_infeasible():
    return Result("infeasible")


def lane_plan(case):
    """`tiny_plan()` for one of the lanes of `plant_of`."""
    lines = [(source.supplier, source.part, source.daily_production) for source in case.sources]
    return tuple(trip(day, "Van", *lines) for day in range(1, 5))


def plans_a_lane(case):
    """Its note says which process it ran in."""
    return judge(case, lane_plan(case), bound=BOUND, seconds=0.0, notes=(Problem(str(os.getpid())),))


def never_finishes_a_lane(case):
    """Answers soon, as if it had used all its time."""
    time.sleep(0.05)
    return judge(case, lane_plan(case), bound=BOUND, seconds=600.0)


def plans_a_lane_and_waits(case, on_progress):
    _report(on_progress, lane_plan(case))
    time.sleep(600)


def crashes_on_lane_b(case):
    if case.name.endswith("B"):
        os._exit(1)
    return plans_a_lane(case)

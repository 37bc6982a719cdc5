import random
from dataclasses import replace

import pytest

from planner.model.result import Result, judge
from planner.runs import queue


@pytest.fixture
def lucky_solver(monkeypatch):
    """Replaces each solve by a few random changes of truck, so that every difference between two is luck.

    Returns the list of the solves that were asked for.
    """
    asked = []

    def solve(case, method, seconds, seed=0, start=None, **_):
        asked.append((case, method, seconds, start))
        if start is None or (best := judge(case, start)).problems:
            return Result("no_plan_found", case)
        rng = random.Random(f"{seed} {case.trucks} {method}")
        for place in rng.choices(range(len(start)), k=rng.randint(0, 4)) if start else ():
            trips = list(best.trips)
            trips[place] = replace(trips[place], truck=rng.choice(case.trucks).name)
            if not (other := judge(case, tuple(trips))).problems and other.cost < best.cost:
                best = other
        return judge(case, best.trips, bound=0.0, method=method, seconds=seconds)

    monkeypatch.setattr(queue, "solve", solve)
    return asked

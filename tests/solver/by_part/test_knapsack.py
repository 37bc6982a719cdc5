import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.solver.by_part.day_problem import REACH
from planner.solver.by_part.knapsack import CHANGES, best_exchange


@given(st.integers(0, 10**6), st.integers(1, 4))
def test_with_enough_width_it_is_exhaustive(seed, parts):
    rng = np.random.default_rng(seed)
    size, space = rng.uniform(0.01, 0.1, (parts, 2)), rng.uniform(0, 0.1, 2)
    regret = np.where(np.abs(CHANGES) <= 2, rng.uniform(0, 0.01, (parts, len(CHANGES))), np.inf)
    regret[:, REACH] = 0

    def cost(change):
        left = space - change @ size
        return np.inf if (left < 0).any() else left.sum() + regret[range(parts), change.astype(int) + REACH].sum()

    change = best_exchange(size, regret, space, np.add, width=25)
    least = min(cost(np.array(other)) for other in itertools.product(range(-2, 3), repeat=parts))
    assert cost(np.zeros(parts) if change is None else change) == pytest.approx(least)

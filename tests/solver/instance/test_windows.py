import itertools

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from planner.solver.instance.windows import tightened


def four(values):
    return st.lists(values, min_size=4, max_size=4).map(np.array)


@given(four(st.sampled_from([-1.0, 0.0, 0.0, 1.0, 2.0])), four(st.sampled_from([1.0, 2.0, 3.0])), four(st.booleans()))
def test_the_edges_are_those_of_the_totals_that_keep_every_bound(least, most, can_leave):
    totals = np.cumsum(np.array(list(itertools.product(range(4), repeat=4))) * can_leave, axis=1)
    valid = totals[((least <= totals) & (totals <= most)).all(axis=1)]
    (low,), (high,) = tightened(least[None], most[None], can_leave)
    assert (low > high).any() == (not len(valid))
    assert not len(valid) or (low.tolist(), high.tolist()) == (valid.min(axis=0).tolist(), valid.max(axis=0).tolist())

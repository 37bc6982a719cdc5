import pytest

from planner.model.replay import replay
from tests.cases import random_case_with_plan, tiny_case, tiny_plan


def test_the_tiny_plan_is_valid():
    assert replay(tiny_case(), tiny_plan()).problems == ()


@pytest.mark.parametrize("tight", [False, True])
def test_a_random_case_allows_the_plan_that_it_was_built_around(tight):
    for seed in range(200):
        assert replay(*random_case_with_plan(seed, tight=tight)).problems == (), seed

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.solver.by_part.day_problem import DayProblem
from planner.solver.by_part.loader import Loader, mix
from planner.solver.clock import Clock
from planner.solver.instance.greedy_fill import fill_truck


def problem_of(size, need, most, gain=1.0):
    """A last day, on which each pack beyond the need gains so much."""
    size, need, most = (np.array(values, dtype=float) for values in (size, need, most))
    parts = len(size)
    gains = np.broadcast_to(gain, parts)[:, None].astype(float)
    return DayProblem(
        np.arange(parts), size, need, need, most, np.zeros((parts, 0)), gains, np.zeros(parts), np.zeros(2)
    )


def loaded(problem, trucks, width=64):
    """The packs by truck and part, or None, and the loader."""
    loader = Loader(problem.size.mean(axis=0), width, np.random.default_rng(0), Clock(600))
    loads = loader.load(problem, np.ones((trucks, 2)))
    return loads and np.array([np.bincount(parts, packs, len(problem.size)) for parts, packs in loads]), loader


@given(st.integers(0, 10**6), st.sampled_from([3, 30]), st.sampled_from([0, 64]))
def test_what_must_leave_is_loaded_and_no_truck_is_overloaded(seed, parts, width):
    rng = np.random.default_rng(seed)
    size, need = rng.uniform(0.001, 0.04, (parts, 2)), rng.integers(0, 200 // parts, parts)
    problem = problem_of(size, need, need + rng.integers(0, 5, parts))
    packs, _ = loaded(problem, int((need @ size).max() / 0.9) + 1, width)
    assert (packs @ size <= 1).all() and (packs == packs.round()).all() and (packs >= 0).all()
    assert (problem.need <= packs.sum(axis=0)).all() and (packs.sum(axis=0) <= problem.most).all()


def test_dense_and_light_parts_are_mixed_so_that_both_sides_fill():
    packs, _ = loaded(problem_of([[0.04, 0.01], [0.01, 0.04]], [59, 59], [59, 59]), trucks=3)
    assert packs.sum(axis=0).tolist() == [59, 59]


def test_spare_room_goes_to_the_packs_that_gain_most_and_never_to_those_that_lose():
    packs, _ = loaded(problem_of([[0.125, 0.125]] * 3, [2, 0, 0], [9, 4, 9], gain=[1.0, 3.0, -1.0]), trucks=1)
    assert packs.tolist() == [[4, 4, 0]]


def test_a_failure_says_how_much_was_left_over():
    packs, loader = loaded(problem_of([[0.6, 0.1]], [3], [3]), trucks=2)
    assert packs is None
    assert loader.left_over == pytest.approx([0.2, 0])


def test_a_mix_meets_its_goal_on_both_sides():
    size, goal = np.array([[0.04, 0.01], [0.01, 0.04]]), np.array([1.0, 0.7])
    assert mix(size, np.array([100.0, 100.0]), goal) @ size == pytest.approx(goal)


@given(st.integers(0, 10**6))
def test_a_greedy_fill_keeps_count_and_leaves_nothing_that_would_fit(seed):
    rng = np.random.default_rng(seed)
    load, before, truck = rng.uniform(0, [900, 3], (5, 2)), rng.integers(0, 30, 5), np.array([10_000.0, 40.0])
    packs, room = before.astype(float), truck.copy()
    fill_truck(packs, load, room, truck)
    assert (before - packs) @ load + room == pytest.approx(truck)
    assert not (load[packs > 0] <= room).all(axis=1).any()

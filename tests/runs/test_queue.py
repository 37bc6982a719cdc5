import gc
import weakref

import pytest

from planner.model.result import Result
from planner.runs import queue as queue_module
from planner.runs.queue import SolveQueue
from tests.cases import tiny_case, tiny_plan
from tests.processes import solvers_of, wait_until
from tests.runs.solvers import BOUND, dearer_plan


@pytest.fixture
def instant_solves(monkeypatch):
    monkeypatch.setattr(queue_module, "solve", lambda case, *_, **__: Result("no_plan_found", case))


def test_jobs_beyond_the_slots_wait_in_order(use_solver, tmp_path):
    use_solver("waits_for_a_file")
    queue = SolveQueue(slots=1)
    jobs = [queue.submit(tiny_case(name=str(tmp_path / name)), "heuristic", 120) for name in "abcd"]
    first, second, third, fourth = jobs
    assert [(job.state, job.place) for job in jobs] == [("running", 0), ("waiting", 1), ("waiting", 2), ("waiting", 3)]
    assert second.elapsed == 0

    third.stop()
    assert (third.state, third.result.status, fourth.place) == ("done", "no_plan_found", 2)

    (tmp_path / "a").touch()
    assert first.wait().trips == tiny_plan() and first.cost == first.result.cost
    wait_until(lambda: second.bound)
    assert (second.state, second.bound, fourth.place) == ("running", BOUND, 1)

    fourth.stop()
    second.stop()
    assert second.wait().trips == dearer_plan()
    assert not solvers_of()


def test_a_finished_job_is_freed_when_its_owner_lets_go(instant_solves):
    queue = SolveQueue(slots=1)
    jobs = [weakref.ref(queue.submit(tiny_case(), "heuristic", 1)) for _ in range(20)]
    wait_until(lambda: gc.collect() >= 0 and not any(job() for job in jobs))


def test_a_fault_in_one_job_does_not_hold_up_the_next(monkeypatch):
    monkeypatch.setattr(queue_module, "solve", lambda *_, **__: 1 / 0)
    queue = SolveQueue(slots=1)
    jobs = [queue.submit(tiny_case(), "heuristic", 1) for _ in range(2)]
    assert [job.wait().status for job in jobs] == ["no_plan_found"] * 2

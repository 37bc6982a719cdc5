import gc
import threading
import weakref

import pytest

from planner.model.result import Result
from planner.runs import queue as queue_module
from planner.runs.queue import SolveQueue
from tests.cases import tiny_case, tiny_plan
from tests.processes import solvers_of, wait_until
from tests.runs.plants import plant_of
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
    assert (third.wait().status, third.state, fourth.place) == ("no_plan_found", "done", 2)

    (tmp_path / "a").touch()
    assert first.wait().trips == tiny_plan()
    wait_until(lambda: second.progress.bound)
    assert (second.state, second.progress.bound, fourth.place) == ("running", BOUND, 1)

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


def test_a_job_of_several_solves_lets_others_have_their_turn_between_them(monkeypatch):
    order, go = [], threading.Event()
    monkeypatch.setattr(queue_module, "solve", lambda case, *_, **__: go.wait() and order.append(case.name))
    queue = SolveQueue(slots=1)
    jobs = [
        queue.run(lambda job: [job.solve(tiny_case(name=name), "heuristic", 1) for name in "ab"], 2),
        queue.submit(tiny_case(name="other"), "heuristic", 1),
    ]
    go.set()
    for job in jobs:
        job.wait()
    assert order == ["a", "other", "b"]


def test_one_stop_ends_all_the_solves_of_a_job(use_solver):
    use_solver("waits")
    results = []

    def work(job):
        job.side_by_side([lambda: results.append(job.solve(tiny_case(), "heuristic", 120))] * 5)

    job = SolveQueue(slots=2).run(work, 360)
    wait_until(lambda: job.progress.trips == tiny_plan())
    job.stop()
    job.wait()
    assert len(results) == 5 and any(result.has_plan for result in results) and not solvers_of()


def test_a_fault_in_a_jobs_own_work_reaches_its_owner_and_frees_its_slot(instant_solves):
    queue = SolveQueue(slots=1)
    with pytest.raises(ZeroDivisionError):
        queue.run(lambda job: 1 / 0, 1).wait()
    assert queue.submit(tiny_case(), "heuristic", 1).wait().status == "no_plan_found"


def test_solves_in_a_row_share_one_process_which_ends_with_the_job(use_solver):
    use_solver("plans_a_lane")
    results = []

    def work(job):
        job.side_by_side([lambda: results.append(job.solve(plant_of("A"), "heuristic", 120))] * 3)

    SolveQueue(slots=1).run(work, 120).wait()
    assert len({result.by_lane["A"].notes[0].message for result in results}) == 1 and not solvers_of()

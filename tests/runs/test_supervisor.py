import errno
import pickle
import subprocess
import sys
import threading
from dataclasses import replace

import psutil
import pytest

from planner import runs
from planner.model.replay import replay
from planner.model.result import FALSE_BOUND
from planner.runs import bound_and_repair
from planner.runs.pool import process, solver_pool
from tests.cases import tiny_case, tiny_plan
from tests.processes import ROOT, has_ended, linux_only, posix_only, python, solvers_of, wait_until
from tests.runs.solvers import BOUND, dearer_plan

LONG = 120


@pytest.fixture(autouse=True)
def no_solver_is_left():
    yield
    assert not solvers_of()


def assert_best_so_far(result, words, trips=None):
    trips = trips or tiny_plan()
    assert (result.status, result.trips, result.bound) == ("feasible", trips, BOUND)
    assert result.cost == replay(tiny_case(), trips).cost
    (note,) = result.notes
    assert words in note.message and "best plan" in note.message


def on_best_plan(action):
    return lambda progress: action() if progress.trips == tiny_plan() else None


def test_the_real_search_answers_with_its_case_and_progress():
    case, news = tiny_case(), []
    result = runs.solve(case, seconds=LONG, on_progress=news.append)
    assert result.status in ("optimal", "feasible") and result.case is case and result.method == "heuristic"
    assert result.bound <= result.cost <= replay(case, tiny_plan()).cost
    assert any(progress.trips for progress in news)


def test_the_solvers_printing_reaches_neither_the_answer_nor_the_terminal(use_solver, capfd):
    use_solver("prints")
    result = runs.solve(tiny_case(), seconds=LONG)
    assert (result.trips, result.notes) == (tiny_plan(), ())
    assert capfd.readouterr() == ("", "")


def test_printing_while_python_starts_does_no_harm(use_solver, tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text("print('Welcome', end='', flush=True)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    use_solver("finishes")
    assert runs.solve(tiny_case(), seconds=LONG).trips == tiny_plan()


def test_stop_gives_the_best_plan_so_far(use_solver):
    use_solver("waits")
    stop = threading.Event()
    result = runs.solve(tiny_case(), seconds=LONG, stop=stop, on_progress=on_best_plan(stop.set))
    assert_best_so_far(result, "stopped on request")


@posix_only
def test_a_hung_solver_is_ended_after_the_deadline(use_solver, monkeypatch):
    use_solver("hangs_in_native_code")
    time_is_up = on_best_plan(lambda: monkeypatch.setattr(solver_pool, "GRACE_SECONDS", -LONG))
    assert_best_so_far(runs.solve(tiny_case(), seconds=LONG, on_progress=time_is_up), "time limit")


def test_a_time_out_with_no_plan_is_not_called_infeasible(use_solver):
    use_solver("waits_with_no_plan")
    result = runs.solve(tiny_case(), "exact", seconds=0.05)
    assert (result.status, result.cost, result.method) == ("no_plan_found", None, "exact")
    assert "longer time limit" in result.problems[0].message
    assert result.seconds < 10


@pytest.mark.parametrize(("start", "expected"), [(tiny_plan(), tiny_plan()), (tiny_plan()[1:], ())])
def test_only_a_valid_start_stands_in_for_a_plan(start, expected):
    stop = threading.Event()
    stop.set()
    assert runs.solve(tiny_case(), start=start, stop=stop).trips == expected


@posix_only
def test_a_killed_solver_leaves_its_best_plan(use_solver):
    use_solver("waits")
    result = runs.solve(tiny_case(), seconds=LONG, on_progress=on_best_plan(lambda: solvers_of()[0].kill()))
    assert_best_so_far(result, "system shut down the solver")


def test_a_crash_leaves_the_best_plan(use_solver, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # for any core file
    use_solver("crashes")
    assert_best_so_far(runs.solve(tiny_case(), seconds=LONG), "solver failed")


@linux_only
def test_running_out_of_memory_leaves_the_best_plan(use_solver):
    use_solver("eats_memory")
    assert_best_so_far(runs.solve(tiny_case(), seconds=LONG), "ran out of memory")


def test_a_fault_is_worded_for_a_planner_and_detailed_in_the_log(use_solver, caplog):
    use_solver("raises")
    result = runs.solve(tiny_case(), seconds=LONG)
    (problem,) = result.problems
    assert result.status == "no_plan_found" and "try another method" in problem.message
    assert "ZeroDivisionError" in caplog.text and "Error" not in problem.message


def test_a_plan_that_breaks_a_rule_never_reaches_the_user(use_solver):
    use_solver("breaks_a_rule")
    assert_best_so_far(runs.solve(tiny_case(), seconds=LONG), "solver failed", dearer_plan())


def test_a_process_that_cannot_start_is_reported(monkeypatch):
    def refuse(_task):
        raise OSError(errno.ENOMEM, "Cannot allocate memory")

    monkeypatch.setattr(process, "_spawn", refuse)
    assert "could not start" in runs.solve(tiny_case()).problems[0].message


def test_ctrl_c_in_a_script_ends_the_solver_too(use_solver):
    def interrupt(_progress):
        raise KeyboardInterrupt

    use_solver("waits")
    with pytest.raises(KeyboardInterrupt):
        runs.solve(tiny_case(), seconds=LONG, on_progress=interrupt)


@pytest.mark.parametrize(
    ("solver", "platform"),
    [pytest.param("hangs_in_native_code", "linux", marks=linux_only), ("waits", "without a death signal")],
)
def test_a_killed_parent_leaves_no_solver(solver, platform):
    code = f"""
from planner.runs import solve, supervisor
from planner.runs.pool import process
from tests.cases import tiny_case
if {platform != "linux"}:
    process._BOOT = process._BOOT.replace("main(", "sys.platform = 'other'; main(")
supervisor.SEARCH = "tests.runs.solvers:{solver}"
solve(tiny_case(), seconds=600, on_progress=lambda progress: print("running", flush=True))
"""
    with subprocess.Popen(python(code), stdout=subprocess.PIPE) as parent:
        parent.stdout.readline()
        solvers = solvers_of(parent.pid)
        parent.kill()
    assert solvers
    wait_until(lambda: all(map(has_ended, solvers)))


def test_a_script_needs_no_main_guard_and_may_stand_in_any_folder(tmp_path):
    (tmp_path / "case.pickle").write_bytes(pickle.dumps(tiny_case()))
    (tmp_path / "numpy.py").write_text("raise SystemExit('a file in the working folder was imported')")
    script = tmp_path / "scripts" / "plan.py"
    script.parent.mkdir()
    script.write_text(
        f"import pickle, sys\nsys.path.append({str(ROOT)!r})\nimport planner\n"
        "print(planner.solve(pickle.load(open('case.pickle', 'rb')), seconds=120).has_plan)"
    )
    assert subprocess.check_output([sys.executable, script], cwd=tmp_path, text=True) == "True\n"


@posix_only
def test_solves_leave_no_threads_or_pipes(use_solver):
    use_solver("finishes")
    before = threading.active_count(), psutil.Process().num_fds()
    for _ in range(3):
        runs.solve(tiny_case(), seconds=LONG)
    assert threading.active_count() <= before[0] and psutil.Process().num_fds() <= before[1]


def test_other_tasks_run_apart_too():
    case = tiny_case()
    assert 0 < runs.quick_bound(case, LONG) <= replay(case, tiny_plan()).cost
    assert runs.repair(case, LONG).repairs == ()


@pytest.mark.parametrize(("solver", "seconds"), [("raises", LONG), ("waits_with_no_plan", 0.01)])
def test_another_task_that_fails_or_overruns_gives_nothing(monkeypatch, solver, seconds):
    monkeypatch.setattr(bound_and_repair, "QUICK_BOUND", f"tests.runs.solvers:{solver}")
    assert runs.quick_bound(tiny_case(), seconds) is None


@pytest.mark.drops_a_bound
@pytest.mark.parametrize("solver", ["drops_its_false_bound", "reports_a_false_bound"])
def test_a_false_bound_does_not_come_back_through_progress(use_solver, solver):
    use_solver(solver)
    news = []
    result = runs.solve(tiny_case(), seconds=LONG, on_progress=news.append)
    assert (result.status, result.trips, result.bound, result.notes) == ("feasible", tiny_plan(), 0, (FALSE_BOUND,))
    assert all(progress.bound <= progress.cost for progress in news)


@pytest.mark.drops_a_bound
def test_a_valid_plan_refutes_a_solver_that_calls_the_case_impossible(use_solver):
    use_solver("calls_it_infeasible")
    result = runs.solve(tiny_case(), seconds=LONG, start=tiny_plan())
    assert (result.status, result.trips, result.bound) == ("feasible", tiny_plan(), 0)


def test_trips_are_numbered_from_the_cases_first_and_bookings_keep_their_labels(use_solver):
    use_solver("finishes")
    case = tiny_case(first_trip=7, booked=(replace(tiny_plan()[1], label="8"),))
    assert [trip.label for trip in runs.solve(case, seconds=LONG).trips] == ["7", "8", "9", "10"]

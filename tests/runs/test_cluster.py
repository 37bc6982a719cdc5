"""With a real scheduler and workers, which these tests start on 127.0.0.1."""

import json
import os
import socket
import subprocess
import sys
import time

import psutil
import pytest

from planner import runs
from planner.cli import commands, main
from planner.report.excel.case_sheets import case_workbook
from planner.runs import cluster
from planner.runs.cluster import client, relay, workers
from planner.runs.queue import SolveQueue
from tests.cases import tiny_case, tiny_plan
from tests.processes import ROOT, has_ended, posix_only, solvers_of, wait_until
from tests.runs.plants import plant_of
from tests.runs.solvers import dearer_plan

LONG = 120


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes, self.workers = folder, [], []
        self.scheduler = None

    def _start_scheduler(self):
        self.end()
        file = self.folder / f"scheduler-{len(self.processes)}.json"
        options = "--port", "0", "--dashboard-address", "127.0.0.1:0", "--scheduler-file", file
        self.scheduler = self._start("scheduler", *options)
        self.address = json.loads(wait_until(lambda: file.exists() and file.read_text("utf-8")))["address"]

    def _start(self, *words):
        command = [sys.executable, "-m", "dask", *map(str, words), "--host", "127.0.0.1", "--no-dashboard"]
        environment = os.environ | {"PYTHONPATH": str(ROOT), "DASK_TEMPORARY_DIRECTORY": str(self.folder)}
        environment["DASK_DISTRIBUTED__SCHEDULER__WORK_STEALING"] = "False"  # it would hide a badly placed task
        self.processes.append(subprocess.Popen(command, env=environment, cwd=self.folder, stderr=subprocess.DEVNULL))
        return self.processes[-1]

    def with_workers(self, count):
        """Replaces what an earlier test has killed."""
        if self.scheduler is None or self.scheduler.poll() is not None:
            self._start_scheduler()
        self.workers = [worker for worker in self.workers if worker.poll() is None]
        while len(self.workers) > count:
            self.workers.pop().kill()
        while len(self.workers) < count:
            options = "--no-nanny", "--nthreads", "1", "--dashboard-address", "127.0.0.1:0"
            self.workers.append(self._start("worker", self.address, *options))
        with client.Client(self.address, timeout=LONG, set_as_default=False) as watcher:
            wait_until(lambda: len(watcher.nthreads()) == count, LONG)
        return self

    def solvers(self):
        return {solver: worker for worker in self.workers if worker.poll() is None for solver in solvers_of(worker.pid)}

    def queues(self):
        with client.Client(self.address, timeout=LONG, set_as_default=False) as watcher:
            return watcher.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.extensions["queues"].queues))

    def end(self):
        solvers = list(self.solvers())
        for process in self.processes:
            process.kill()
            process.wait()
        wait_until(lambda: all(map(has_ended, solvers)))


@pytest.fixture(scope="module")
def started(tmp_path_factory):
    running = Cluster(tmp_path_factory.mktemp("cluster"))
    yield running
    running.end()


@pytest.fixture
def dask(started, monkeypatch):
    monkeypatch.setattr(client, "CONNECT_SECONDS", LONG)
    return started.with_workers(2)


@pytest.fixture
def run(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "plant.xlsx").write_bytes(case_workbook(tiny_case()))
    return lambda line: (main([*line.split(), "--json"]), json.loads(capfd.readouterr().out))


def solve_on(dask, case, seconds=LONG, **options):
    return runs.solve(case, seconds=seconds, pool=cluster.connect(dask.address), **options)


def test_a_scheduler_with_no_workers_is_named(started, run, monkeypatch):
    started.with_workers(0)
    connected = client._connected

    def then_impatient(address):
        monkeypatch.setattr(client, "CONNECT_SECONDS", LONG)
        connection = connected(address)
        monkeypatch.setattr(client, "CONNECT_SECONDS", 0.1)
        return connection

    monkeypatch.setattr(client, "_connected", then_impatient)
    code, answer = run(f"solve plant.xlsx --cluster {started.address}")
    assert code == 2 and "has no workers" in answer["problems"][0]["message"]


def test_lanes_are_solved_on_the_workers_with_progress(dask, use_solver):
    use_solver("plans_a_lane")
    news = []
    result = solve_on(dask, plant_of("ABCDEF"), on_progress=news.append)
    assert (result.status, len(result.trips), news[-1].lanes.done) == ("feasible", 24, 6)
    assert os.getpid() not in {int(lane.notes[0].message) for lane in result.by_lane.values()}
    assert {solver.ppid() for solver in solvers_of()} <= {worker.pid for worker in dask.workers}


def test_the_command_line_solves_and_sweeps_there(dask, run, monkeypatch):
    monkeypatch.setattr("planner.runs.pool.process._spawn", None)  # so no solver can start here
    code, solved = run(f"solve plant.xlsx --seconds {LONG} --cluster {dask.address}")
    assert (code, solved["problems"]) == (0, []) and solved["gap"] < 0.01
    code, swept = run(f"sweep plant.xlsx --truck Van --costs 500,10,20 --seconds {LONG} --cluster {dask.address}")
    assert code == 0 and swept["runs"][1]["cost"] < swept["runs"][2]["cost"] < swept["runs"][0]["cost"]


@posix_only
def test_serve_hands_the_cluster_to_the_dashboards_queue(dask, monkeypatch, use_solver):
    monkeypatch.setattr(commands.os, "execve", lambda _program, _words, environment: sys.exit(environment))
    with pytest.raises(SystemExit) as handed:
        main(["serve", "--cluster", dask.address])
    monkeypatch.setenv(cluster.CLUSTER_VARIABLE, handed.value.code[cluster.CLUSTER_VARIABLE])
    monkeypatch.setattr("planner.runs.pool.process._spawn", None)
    use_solver("finishes")
    queue = SolveQueue(slots=7)
    assert queue.slots == 2 and queue.submit(tiny_case(), "heuristic", LONG).wait().trips == tiny_plan()


def test_stop_gives_the_best_plan_and_frees_the_worker_for_a_job_that_waited(dask, use_solver, news):
    use_solver("waits")
    ours, theirs = SolveQueue(cluster=dask.address), SolveQueue(cluster=dask.address)
    running = [theirs.submit(tiny_case(), "heuristic", LONG) for _ in range(2)]
    wait_until(lambda: all(len(news[job]) == 2 for job in running))
    busy = list(dask.solvers())

    turned_away = solve_on(dask, tiny_case(), seconds=0.1)
    assert turned_away.status == "no_plan_found" and "were busy" in turned_away.problems[0].message
    use_solver("finishes")
    waiting = ours.submit(tiny_case(), "heuristic", LONG)
    time.sleep(0.3)
    assert (waiting.state, waiting.place, waiting.elapsed) == ("waiting", 1, 0)

    for job in running:
        job.stop()
        assert job.wait().trips == tiny_plan() and "stopped on request" in job.wait().notes[0].message
    assert waiting.wait().trips == tiny_plan()
    wait_until(lambda: all(map(has_ended, busy)))


def test_a_worker_with_another_version_is_refused(dask, monkeypatch):
    monkeypatch.setattr(client, "LOADED_CODE", "another")
    (problem,) = solve_on(dask, tiny_case()).problems
    assert "Install this version on every worker" in problem.message


@pytest.mark.parametrize("name", ["solver/floor/new.py", "model/case.py", "runs/queue.py"])
def test_the_version_covers_all_source_but_no_line_ends_or_compiled_code(tmp_path, name):
    (file := tmp_path / name).parent.mkdir(parents=True)
    file.write_bytes(b"a = 1\n")
    before = relay.fingerprint(tmp_path)
    file.write_bytes(b"a = 1\r\n")
    file.with_suffix(".nbi").write_bytes(b"compiled")
    assert relay.fingerprint(tmp_path) == before
    file.write_bytes(b"a = 2\n")
    assert relay.fingerprint(tmp_path) != before


def test_workers_with_another_python_are_refused_with_the_cause(dask, run, monkeypatch):
    theirs = workers.own_python()
    monkeypatch.setattr(workers.platform, "python_version", lambda: "3.99.1")
    code, answer = run(f"solve plant.xlsx --cluster {dask.address}")
    assert code == 2 and f"has Python {theirs} and this computer has Python 3.99." in answer["problems"][0]["message"]


def test_no_lane_and_no_job_waits_behind_another_users_solve(dask, use_solver, news):
    use_solver("waits")
    theirs = SolveQueue(cluster=dask.address).submit(tiny_case(), "heuristic", LONG)
    wait_until(lambda: news[theirs])
    use_solver("plans_a_lane")
    with cluster.connect(dask.address) as pool:
        assert pool.size == 1
    assert len(solve_on(dask, plant_of("ABCDEF"), seconds=30).trips) == 24

    use_solver("waits")
    queue = SolveQueue(cluster=dask.address)
    ours = [queue.submit(tiny_case(), "heuristic", LONG) for _ in range(2)]
    wait_until(lambda: any(news[job] for job in ours))
    first, second = sorted(ours, key=lambda job: not news[job])
    assert (second.state, second.elapsed) == ("waiting", 0)
    first.stop()
    wait_until(lambda: news[second])
    for job in theirs, first, second:
        job.stop()
        job.wait()


def test_a_plant_on_every_worker_lets_a_waiting_solve_in_between_two_lanes(dask, use_solver, news):
    use_solver("never_finishes_a_lane")
    plant = SolveQueue(cluster=dask.address).submit(plant_of("ABCDEF"), "heuristic", LONG)
    wait_until(lambda: news[plant])
    use_solver("finishes")
    assert SolveQueue(cluster=dask.address).submit(tiny_case(), "heuristic", LONG).wait(LONG / 2).trips == tiny_plan()
    assert plant.state == "running"
    plant.stop()
    plant.wait()


def test_when_the_last_worker_dies_running_and_waiting_solves_end_and_leave_no_queue(
    dask, use_solver, news, monkeypatch
):
    monkeypatch.setattr(client, "RESTART_SECONDS", 0.2)
    use_solver("waits")
    running = [SolveQueue(cluster=dask.address).submit(tiny_case(), "heuristic", LONG) for _ in range(2)]
    wait_until(lambda: all(len(news[job]) == 2 for job in running))
    waiting = SolveQueue(cluster=dask.address).submit(tiny_case(), "heuristic", LONG)
    wait_until(lambda: dask.queues() == 6, 20)
    dask.with_workers(0)
    wait_until(lambda: waiting.state == "done", 20)
    assert "no workers left" in waiting.wait().problems[0].message
    assert all(job.wait().trips == tiny_plan() and "no workers left" in job.wait().notes[0].message for job in running)
    wait_until(lambda: dask.queues() == 0, 20)


def test_a_worker_killed_in_mid_solve_costs_only_a_retry(dask, use_solver, news, tmp_path):
    use_solver("waits_for_a_file")
    job = SolveQueue(cluster=dask.address).submit(tiny_case(name=str(tmp_path / "go")), "heuristic", LONG)
    solver = psutil.Process(int(wait_until(lambda: news[job] and (tmp_path / "go.pid").read_text("utf-8"))))
    dask.solvers()[solver].kill()
    wait_until(lambda: has_ended(solver) and len(news[job]) == 2)
    (tmp_path / "go").touch()
    assert (job.wait().trips, job.wait().notes) == (tiny_plan(), ())
    wait_until(lambda: dask.queues() == 0, 20)


def test_a_scheduler_that_dies_in_mid_solve_leaves_the_best_plan(dask, use_solver, tmp_path):
    use_solver("waits_for_a_file")
    case = tiny_case(name=str(tmp_path / "never"))
    result = solve_on(dask, case, on_progress=lambda _: dask.scheduler.kill())
    assert result.trips == dearer_plan() and "connection to the cluster was lost" in result.notes[0].message


@pytest.mark.parametrize("command", ["solve plant.xlsx", "sweep plant.xlsx --truck Van --costs 1"])
def test_a_scheduler_that_is_not_there_gets_a_clear_error(run, monkeypatch, command):
    monkeypatch.setattr(client, "CONNECT_SECONDS", 0.2)
    with socket.socket() as held:  # ours, and it does not listen
        held.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        code, answer = run(f"{command} --cluster {address}")
        in_dashboard = SolveQueue(cluster=address).submit(tiny_case(), "heuristic", LONG).wait()
    assert (code, answer["status"]) == (2, "invalid_input")
    assert answer["problems"][0]["message"] == in_dashboard.problems[0].message
    assert f"No Dask scheduler answered at {address}" in answer["problems"][0]["message"]


@pytest.mark.parametrize("address", ["", "ftp://127.0.0.1:0", "127.0.0.1:port"])
def test_what_is_no_address_is_refused(address):
    with pytest.raises(cluster.ClusterError, match="is not the address"):
        cluster.connect(address)


def test_without_dask_the_flag_says_how_to_install_it(run, monkeypatch):
    monkeypatch.delitem(sys.modules, client.__name__)
    monkeypatch.setitem(sys.modules, "distributed", None)
    code, answer = run("solve plant.xlsx --cluster tcp://127.0.0.1:0")
    assert code == 2 and "pip install" in answer["problems"][0]["message"]

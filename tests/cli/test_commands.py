import json
import os
import signal
import subprocess
import sys

import pytest

import planner
from planner.cli import commands, main
from planner.model.replay import replay
from planner.model.result import judge
from planner.report.excel.case_sheets import case_workbook
from planner.runs import supervisor
from tests.cases import one_part_case, tiny_case, tiny_plan, truck
from tests.processes import ROOT, die_on_writing, fill_the_disk, has_ended, posix_only, python, solvers_of

FIGURES = {"seconds", "cost", "transport_cost", "holding_cost", "bound", "gap"}
RESULT_KEYS = FIGURES | {"format", "status", "method", "trips", "problems", "notes"}
SWEEP_KEYS = {"format", "status", "problems", "runs"}
WITH_SOLVER = """
import planner.intake, planner.report.excel.plan_workbook
from planner.cli import main
from planner.runs import supervisor
supervisor.SEARCH = "tests.runs.solvers:{solver}"
{fault}
sys.exit(main())
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "week.xlsx").write_bytes(case_workbook(tiny_case()))
    (tmp_path / "short.xlsx").write_bytes(case_workbook(one_part_case({"plant_stock": 3.0})))
    yield tmp_path
    assert not solvers_of()


def test_solve_prints_one_object_and_writes_a_plan_that_check_replays(run, folder):
    code, solved = run("solve week.xlsx --json --out plan.xlsx --seed 3 --seconds 120")
    assert (code, set(solved), solved["format"], solved["problems"]) == (0, RESULT_KEYS, 1, [])
    assert set(solved["trips"][0]["load"][0]) == {"supplier", "part", "quantity"}
    assert "Planning" in run.errors
    (folder / "plan.json").write_text(json.dumps(solved))
    for plan in "plan.xlsx", "plan.json":
        code, checked = run(f"check week.xlsx --plan {plan} --json")
        assert (code, checked["status"], checked["cost"]) == (0, "valid", pytest.approx(solved["cost"]))
        assert 0 <= checked["bound"] <= solved["cost"]


def test_solve_goes_on_from_a_valid_start_and_says_so_of_an_invalid_one(run, folder, monkeypatch):
    start = judge(tiny_case(), tiny_plan())
    (folder / "valid.json").write_text(json.dumps(start.as_json()))
    (folder / "broken.json").write_text(json.dumps(judge(tiny_case(), tiny_plan()[1:]).as_json()))
    code, fresh = run("solve week.xlsx --start broken.json --json")
    assert code == 0 and "--start is not valid" in fresh["notes"][-1]["message"]
    monkeypatch.setattr(supervisor, "SEARCH", "tests.runs.solvers:waits_with_no_plan")
    code, solved = run("solve week.xlsx --start valid.json --seconds 0.01 --json")
    assert (code, solved["cost"]) == (0, pytest.approx(start.cost))


def test_solve_prints_figures_for_a_person(run, monkeypatch):
    monkeypatch.setattr(supervisor, "SEARCH", "tests.runs.solvers:finishes")
    code, output = run("solve week.xlsx")
    assert code == 0 and output.startswith("feasible") and "4 (4 x Van)" in output
    assert f"{replay(tiny_case(), tiny_plan()).cost:.2f}" in output


def test_check_of_a_sound_case_has_no_figures(run):
    code, checked = run("check week.xlsx --json")
    assert (code, checked["status"], checked["cost"], checked["gap"]) == (0, "valid", None, None)


def test_check_prices_a_broken_plan_and_names_its_rules(run, folder):
    broken = judge(tiny_case(), tiny_plan()[1:])
    (folder / "plan.json").write_text(json.dumps(broken.as_json()))
    code, checked = run("check week.xlsx --plan plan.json --json")
    assert (code, checked["status"], checked["cost"]) == (3, "invalid_plan", broken.cost)
    assert checked["problems"] == [problem.as_json() for problem in broken.problems]


@pytest.mark.parametrize(
    "line", ["check short.xlsx", "solve short.xlsx --out plan.xlsx", "sweep short.xlsx --truck Lorry --costs 5"]
)
def test_an_impossible_case_exits_with_3_and_names_the_part(run, folder, line):
    code, answer = run(f"{line} --json")
    assert (code, answer["status"], answer["problems"][0]["part"]) == (3, "infeasible", "Brake disc")
    assert not (folder / "plan.xlsx").exists()


def test_a_time_out_exits_with_4(run, monkeypatch):
    monkeypatch.setattr(supervisor, "SEARCH", "tests.runs.solvers:waits_with_no_plan")
    code, answer = run("solve week.xlsx --seconds 0.01 --json")
    assert (code, answer["status"], answer["cost"]) == (4, "no_plan_found", None)


def test_sweep_gives_a_run_for_each_price(run):
    code, swept = run("sweep week.xlsx --truck van --costs 500,10 --seconds 120 --json")
    assert (code, set(swept)) == (0, SWEEP_KEYS)
    dear, cheap = swept["runs"]
    assert (dear["truck_cost"], cheap["truck_cost"], set(dear)) == (500, 10, RESULT_KEYS | {"truck_cost"})
    assert cheap["cost"] < dear["cost"]
    assert "the best mix changes from" in run("sweep week.xlsx --truck van --costs 500,10 --seconds 120")[1]


def test_sweep_changes_rates_by_a_percentage(run):
    code, swept = run("sweep week.xlsx --truck van --percent -50,0,25 --json")
    assert (code, [(one["percent"], one["truck_cost"]) for one in swept["runs"]]) == (
        0,
        [(-50, None), (0, None), (25, None)],
    )
    cheaper, today, dearer = (one["cost"] for one in swept["runs"])
    assert cheaper < today <= dearer


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve", "FILE"),
        ("solve week.xlsx --start a.json --from b.json", "not allowed with"),
        ("solve week.xlsx --start a.json --method paper", "cannot start from a plan"),
        ("sweep week.xlsx --truck van", "--costs --percent"),
        ("sweep week.xlsx --truck van --percent -101", "-100 or more"),
        ("solve nowhere.xlsx", "nowhere.xlsx"),
        ("solve week.xlsx --method fast", "heuristic, exact, paper"),
        ("solve week.xlsx --seconds 0", "above 0"),
        ("solve week.xlsx --seconds nan", "'nan' is not a number"),
        ("solve week.xlsx --seed -1", "whole number"),
        ("solve week.xlsx --fast", "--fast"),
        ("solve week.xlsx --out plan.csv", ".xlsx"),
        ("solve week.xlsx --out nowhere/plan.xlsx", "no folder"),
        ("solve week.xlsx --out ./week.xlsx", "the case itself"),
        ("check week.xlsx --plan nowhere.json", "nowhere.json"),
        ("check week.xlsx --answers short.xlsx", "not a file of answers"),
        ("solve week.xlsx --from nowhere.json", "nowhere.json"),
        ("solve week.xlsx --from week.xlsx", "no Loads sheet"),
        ("sweep week.xlsx --truck Van", "--costs"),
        ("sweep week.xlsx --truck Ship --costs 1", "Ship"),
        ("sweep week.xlsx --truck Van --costs 1,x", "'x'"),
        ("sweep week.xlsx --truck Van --costs 1,000,2,000", "commas separate the prices"),
        ("serve --port 99999", "not a port"),
        ("template week.xlsx", "exists"),
        ("plan week.xlsx", "solve"),
    ],
)
def test_bad_input_is_explained_and_is_still_one_object(run, line, words):
    code, output = run(line)
    assert code == 2 and words in output
    code, answer = run(f"{line} --json")
    assert (code, answer["status"]) == (2, "invalid_input") and answer["problems"][0]["message"]
    assert set(answer) == (SWEEP_KEYS if line.startswith("sweep") else RESULT_KEYS)


@pytest.mark.parametrize(("fault", "exit_code"), [(KeyboardInterrupt, 130), (MemoryError, 1), (KeyError, 1)])
def test_even_a_fault_gives_one_object(run, monkeypatch, fault, exit_code):
    def read_case(*_, **__):
        raise fault

    monkeypatch.setattr(planner, "read_case", read_case)
    code, answer = run("solve week.xlsx --json")
    assert (code, set(answer), len(answer["problems"])) == (exit_code, RESULT_KEYS, 1)


def test_the_template_is_empty_and_the_stock_sheet_changes_nothing(run):
    assert run("template new.xlsx")[0] == 0
    assert [one["sheet"] for one in run("check new.xlsx --json")[1]["problems"]] == ["Parts", "Suppliers", "Trucks"]
    assert run("template stock.xlsx --stock-of week.xlsx")[0] == 0
    assert run("check week.xlsx --update stock.xlsx")[0] == 0 and "changed no figure" in run.errors


@posix_only
@pytest.mark.parametrize("words", [[], ["--data-dir", "plans"]])
def test_no_command_serves_on_loopback(monkeypatch, folder, words):
    started = []
    monkeypatch.setattr(commands.os, "execve", lambda *arguments: sys.exit(started.extend(arguments)))
    with pytest.raises(SystemExit):
        main(words)
    assert started[1][-2:] == ["planner.ui.server", "127.0.0.1"]
    assert (started[2]["INBOUND_PLANNER_DATA_DIR"] == str(folder / "plans")) == bool(words)


def test_redirected_output_is_utf_8_whatever_the_system_prefers(folder):
    (folder / "fa.xlsx").write_bytes(case_workbook(tiny_case(trucks=(truck("تریلی"),))))
    environment = os.environ | {"PYTHONIOENCODING": "cp1252", "PYTHONPATH": str(ROOT)}
    assert " x تریلی".encode() in subprocess.check_output(
        [sys.executable, "-m", "planner", "solve", "fa.xlsx"], env=environment
    )


@posix_only
def test_ctrl_c_gives_the_best_plan_so_far_and_leaves_no_solver(folder):
    program = WITH_SOLVER.format(solver="hangs_in_native_code", fault="")
    command = python(program, "solve", "week.xlsx", "--seconds", "600", "--json", "--out", "plan.xlsx")
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, text=True, start_new_session=True, **pipes) as solving:
        next(line for line in solving.stderr if "cost" in line)
        (solver,) = solvers_of(solving.pid)
        os.killpg(solving.pid, signal.SIGINT)  # as a terminal does
        output, errors = solving.communicate()
    answer = json.loads(output)
    assert (solving.returncode, answer["status"], len(answer["trips"])) == (0, "feasible", 4)
    assert "stopped on request" in errors and "Traceback" not in errors
    assert has_ended(solver) and planner.read_case(folder / "plan.xlsx") == tiny_case()


@posix_only
@pytest.mark.parametrize("room", [500, 9000])
@pytest.mark.parametrize("fault", [fill_the_disk, die_on_writing])
def test_a_full_disk_or_a_kill_during_an_export_leaves_the_earlier_file_whole(folder, fault, room):
    (folder / "plan.xlsx").write_bytes(b"earlier")
    program = WITH_SOLVER.format(solver="finishes", fault=fault(room))
    done = subprocess.run(python(program, "solve", "week.xlsx", "--json", "--out", "plan.xlsx"), capture_output=True)
    assert (folder / "plan.xlsx").read_bytes() == b"earlier"
    if fault is fill_the_disk:
        answer = json.loads(done.stdout)
        assert (done.returncode, len(answer["trips"])) == (1, 4)
        assert "could not be written" in answer["problems"][0]["message"] and b"Traceback" not in done.stderr
    else:
        assert done.returncode == -signal.SIGXFSZ


@pytest.mark.parametrize("command", ["solve", "solve --method paper", "check"])
def test_goods_for_more_trips_than_the_limit_are_refused(run, folder, command):
    case = one_part_case({"daily_demand": 1e7, "plant_stock": 1e7}, {"daily_production": 1e7, "stock": 1e7})
    (folder / "vast.xlsx").write_bytes(case_workbook(case))
    code, answer = run(f"{command} vast.xlsx --json")
    assert (code, answer["status"]) == (2, "invalid_input")
    assert "100,000 trips" in answer["problems"][0]["message"]

import datetime as dt
import json
from dataclasses import replace
from pathlib import Path

import pytest

from planner import runs
from planner.model.case import Lane
from planner.model.result import judge
from planner.report.excel.case_sheets import case_workbook
from planner.report.excel.plan_workbook import write_plan
from planner.report.formatting import route_text
from tests.cases import tiny_case, tiny_plan, trip
from tests.floor_cases import plant_case, plant_plan
from tests.intake.erp.exports import doubtful_export
from tests.intake.workbooks import xlsx
from tests.processes import ROOT
from tests.runs.plants import plant_of, with_part
from tests.solver.replan.test_restore import discs, fortnight

MONDAY = dt.date(2027, 1, 4)


def save(name, content):
    Path(name).write_bytes(json.dumps(content).encode() if name.endswith(".json") else case_workbook(content))


def test_check_gives_bare_trips_their_floor_plans_and_shows_lanes_and_routes(run, monkeypatch):
    monkeypatch.setattr(runs, "quick_bound", lambda *_: 1000.0)
    bare = tuple(replace(one, stacks=()) for one in plant_plan())
    save("plant.xlsx", plant_case())
    save("plan.json", judge(plant_case(), bare).as_json())
    code, checked = run("check plant.xlsx --plan plan.json --json")
    assert (code, checked["status"], checked["bound"]) == (0, "valid", 1000.0)
    assert [lane["lane"] for lane in checked["lanes"]] == ["North", "South"]
    assert sum(lane["cost"] for lane in checked["lanes"]) == pytest.approx(checked["cost"])
    assert all(one["stacks"] for one in checked["trips"])
    output = run("check plant.xlsx --plan plan.json")[1]
    assert "by floor plan" in output and "South" in output and route_text(checked["trips"][0]["route"]) in output


def test_check_reports_each_trip_that_does_not_load_and_returns_the_others_with_stacks(run):
    first, second, *rest = (replace(one, stacks=()) for one in plant_plan())
    case = with_part(plant_case(ending="open"), "Rack", weight_kg=10.0)
    case = replace(case, sources=(*case.sources[:2], replace(case.sources[2], stock=100.0)))
    overfull = trip(1, "Trailer", ("Gamma", "Rack", 40), label=second.label)
    save("plant.xlsx", case)
    save("plan.json", judge(case, (first, overfull, *rest)).as_json())
    code, checked = run("check plant.xlsx --plan plan.json --json")
    assert (code, checked["status"]) == (3, "invalid_plan")
    assert [(problem["trip"], problem["lane"]) for problem in checked["problems"]] == [("2", "South")]
    assert [bool(one["stacks"]) for one in checked["trips"]] == [True, False, True, True]


@pytest.mark.drops_a_bound
def test_check_drops_a_false_bound_and_does_not_cap_it(run, monkeypatch):
    monkeypatch.setattr(runs, "quick_bound", lambda *_: 1e6)
    save("week.xlsx", tiny_case())
    save("plan.json", judge(tiny_case(), tiny_plan()).as_json())
    assert run("check week.xlsx --plan plan.json --json")[1]["bound"] == 0 and "dropped" in run.errors


def test_an_impossible_lane_is_named_beside_the_others(run):
    save("plant.xlsx", with_part(plant_of("AB", lanes=(Lane("A", 1), Lane("B", 1))), "Seat B", plant_stock=0.0))
    assert {problem["lane"] for problem in run("check plant.xlsx --json")[1]["problems"]} == {"B"}
    code, output = run("solve plant.xlsx --seconds 120")
    rows = [line.split()[:2] for line in output.splitlines()]
    assert code == 3 and ["B", "infeasible"] in rows and (["A", "optimal"] in rows or ["A", "feasible"] in rows)
    assert "- Lane B: " in output and "of 2 lanes planned" in run.errors


def test_from_lists_the_changes_by_supplier_and_trip(run):
    old = discs((1, 30), (4, 30), (7, 30), (10, 25))
    save("plan.json", judge(fortnight({13: -5}), old).as_json())
    save("week.xlsx", fortnight())
    code, output = run("solve week.xlsx --from plan.json --seconds 120")
    assert code == 0 and "Unchanged: 3 of 4 trips" in output and "by weight and volume only" in output
    assert output.split()[-9:] == ["Alpha", "4", "10", "Brake", "disc", "from", "25", "to", "30"]


@pytest.mark.parametrize("plan", ["plan.json", "plan.txt", "plan.xlsx"])
def test_from_a_plan_that_starts_earlier_keeps_dates_and_numbers(run, plan):
    earlier = judge(fortnight(start_date=MONDAY, first_trip=9), discs((1, 30), (4, 30), (7, 30), (10, 30)))
    write_plan(earlier, "plan.xlsx")
    save("plan.json", earlier.as_json())
    Path("plan.txt").write_bytes(Path("plan.json").read_bytes())
    save("week.xlsx", fortnight(start_date=MONDAY + dt.timedelta(days=3)))
    code, solved = run(f"solve week.xlsx --from {plan} --seconds 120 --json")
    assert [(one["trip"], one["day"]) for one in solved["trips"]] == [(2, 1), (3, 4), (4, 7), (9, 10)]
    (change,) = solved["changes"]
    assert (code, change["supplier"], change["trip"], change["kind"]) == (0, "Alpha", 9, "new")


def test_updates_are_laid_over_the_case_in_order(run):
    save("week.xlsx", tiny_case())
    Path("low.csv").write_text("part,plant_stock\nSeat,1\n", encoding="utf-8")
    Path("high.csv").write_text("part,plant_stock\nSeat,9\n", encoding="utf-8")
    code, checked = run("check week.xlsx --update high.csv --update low.csv --json")
    assert (code, checked["problems"][0]["part"]) == (3, "Seat")
    assert run("check week.xlsx --update low.csv --update high.csv")[0] == 0 and "update changed" in run.errors


def test_an_update_with_a_later_start_moves_the_plan_along(run, monkeypatch):
    monkeypatch.setattr(runs, "quick_bound", lambda *_: 0.0)
    case = fortnight(start_date=MONDAY)
    save("week.xlsx", case)
    save("plan.json", judge(case, discs((1, 30), (4, 30), (7, 30), (10, 30))).as_json())
    Path("Settings.csv").write_text("setting,value\nstart_date,2027-01-07\ndays,9\n", encoding="utf-8")
    for command in "check week.xlsx --plan", "solve week.xlsx --seconds 120 --from":
        code, answer = run(f"{command} plan.json --update Settings.csv --json")
        assert (code, [(one["trip"], one["day"]) for one in answer["trips"]]) == (0, [(2, 1), (3, 4), (4, 7)])


def test_answers_settle_the_readers_questions(run):
    Path("export.xlsx").write_bytes(xlsx(doubtful_export()).data)
    Path("answers.json").write_bytes((ROOT / "tests" / "kept" / "answers-1.json").read_bytes())
    assert run("check export.xlsx")[0] == 2
    assert run("check export.xlsx --answers answers.json")[0] == 0

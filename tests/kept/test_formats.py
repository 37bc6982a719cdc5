"""Users keep these files for years. Never write one of them again: add a file for each new format."""

import contextlib
import datetime as dt
import json
import shutil
import sqlite3
from dataclasses import asdict, replace
from pathlib import Path

import pytest

from planner.intake import read_case, read_plan
from planner.model.case import Case, Part, Source, Truck
from planner.model.result import JSON_FORMAT, judge
from planner.model.schema import WORKBOOK_FORMAT
from planner.storage.store import FORMAT, Store
from tests.cases import trip
from tests.kept import freight, plant

HERE = Path(__file__).parent
PLAN = (
    trip(1, "Van", ("Alpha", "00123", 20), ("بتا", "=1+1", 4), label="B1"),
    trip(3, "Lorry", ("Alpha", "00123", 10), ("بتا", "=1+1", 6)),
)
CASE = Case(
    parts=(
        Part("00123", 50, 0.1, 10, 25, 90, 0.5, 0.25, 2, 5, "Brake disc", in_transit=((2, 5.0),)),
        Part("=1+1", 20, 0.5, None, 8, demand_by_day=(4, 0, 3.5, 2, 4)),
    ),
    sources=(Source("Alpha", "00123", 10, 20, 60), Source("بتا", "=1+1", None, 4, production_by_day=(6, 0, 2, 2))),
    trucks=(Truck("Lorry", 3000, 12, 100, 2, 80), Truck("Van", 1200, 5, 60)),
    days=4,
    ending="open",
    start_date=dt.date(2026, 12, 24),
    days_off=(4,),
    currency="EUR",
    date_calendar="jalali",
    calendar=((4, 1),),
    booked=PLAN[:1],
    name="Kept",
)
COST = 211.25


def assert_is_the_kept_plan(result):
    assert (result.case, result.problems, result.cost) == (CASE, (), COST)
    assert [one.identity() for one in result.trips] == [one.identity() for one in PLAN]


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_a_store_of_each_format_opens_and_takes_new_plans(version, tmp_path):
    store = Store(tmp_path)
    shutil.copy(HERE / f"store-{version}.sqlite", store.path)
    before, saved = store.path.read_bytes(), store.list()[-1]
    result = store.open(saved.id)
    assert isinstance(store.answers(), dict) and store.path.read_bytes() == before
    assert_is_the_kept_plan(result)
    assert (saved.name, saved.cost, result.bound, result.method) == ("Week 52", COST, 200, "exact")
    assert store.open(store.save("Again", result)) == store.open(saved.id) == result
    with contextlib.closing(sqlite3.connect(store.path)) as db:
        assert db.execute("PRAGMA user_version").fetchone() == (FORMAT,)


def test_the_second_store_holds_floor_plans_and_lanes(tmp_path):
    store = Store(tmp_path)
    shutil.copy(HERE / "store-2.sqlite", store.path)
    whole, in_part = store.open(2), store.open(3)
    assert (asdict(whole), asdict(in_part)) == (asdict(plant.planned()), asdict(plant.with_an_impossible_lane()))
    assert [(own.status, own.bound) for own in whole.by_lane.values()] == [("feasible", 400), ("feasible", 651.5)]
    assert (in_part.status, in_part.planned.cost, in_part.problems[0].lane) == ("infeasible", 430, "South")


def test_the_first_export_opens_as_its_case_and_plan():
    case = read_case(HERE / "export-1.xlsx")
    assert_is_the_kept_plan(judge(case, read_plan(HERE / "export-1.xlsx", case)))


def test_the_second_export_opens_with_its_floor_plans_and_lanes():
    case = read_case(HERE / "export-2.xlsx")
    kept, result = plant.planned(), judge(case, read_plan(HERE / "export-2.xlsx", case))
    assert (case, case.first_trip, result.problems, result.cost) == (plant.PLANT, 7, (), kept.cost)
    assert [(one.label, one.route, one.stacks) for one in result.trips] == [
        (one.label, one.route, one.stacks) for one in kept.trips
    ]


@pytest.mark.parametrize("version", range(1, JSON_FORMAT + 1))
def test_a_json_result_of_each_format_is_read_as_a_plan_and_no_key_has_gone(version):
    path = HERE / f"result-{version}.json"
    result = judge(CASE, read_plan(path, CASE))
    assert_is_the_kept_plan(result)
    assert set(json.loads(path.read_text())) <= set(result.as_json())


@pytest.mark.parametrize("version", range(1, WORKBOOK_FORMAT + 1))
def test_a_workbook_of_each_format_opens_as_its_case(version):
    assert read_case(HERE / f"workbook-{version}.xlsx") == {1: CASE, 2: plant.PLANT, 3: freight.CASE}[version]


def test_a_solved_week_is_the_same_plan_in_every_first_format(tmp_path):
    store = Store(tmp_path)
    shutil.copy(HERE / "store-1-week.sqlite", store.path)
    saved = store.open(store.list()[0].id)
    stated = json.loads((HERE / "result-1-week.json").read_text())
    case = read_case(HERE / "export-1-week.xlsx")
    assert (saved.case, len(case.booked), saved.bound) == (case, 2, stated["bound"])
    for name in "export-1-week.xlsx", "result-1-week.json":
        result = judge(case, read_plan(HERE / name, case))
        assert (result.problems, result.cost) == ((), pytest.approx(stated["cost"]))
        assert [one.identity() for one in result.trips] == [one.identity() for one in saved.trips]


def test_the_second_store_holds_late_trips_waivers_and_answers(tmp_path):
    store = Store(tmp_path)
    shutil.copy(HERE / "store-2.sqlite", store.path)
    result = store.open(4)
    assert asdict(result) == asdict(plant.after_trouble())
    assert store.answers() == {"Parts/Mass": ("lb", "Late")}
    store.save("Newer", replace(result, case=replace(result.case, answers=(("Parts/Mass", "Unit?", "kg"),))))
    assert store.answers() == {"Parts/Mass": ("kg", "Newer")}


def test_a_solved_plant_is_the_same_plan_in_every_second_format(tmp_path):
    store = Store(tmp_path)
    shutil.copy(HERE / "store-2-sample.sqlite", store.path)
    saved = store.open(store.list()[0].id)
    stated = json.loads((HERE / "result-1-sample.json").read_text())
    case = read_case(HERE / "workbook-2-sample.xlsx")
    assert (saved.case, read_case(HERE / "export-2-sample.xlsx"), saved.bound) == (case, case, stated["bound"])
    for name in "export-2-sample.xlsx", "result-1-sample.json":
        result = judge(case, read_plan(HERE / name, case))
        assert (result.problems, result.cost) == ((), pytest.approx(stated["cost"]))
        assert [(one.label, one.identity(), one.stacks) for one in result.trips] == [
            (one.label, one.identity(), one.stacks) for one in saved.trips
        ]
    written = saved.as_json()
    assert set(stated) <= set(written) and set(stated["trips"][0]) <= set(written["trips"][0])


def test_a_freight_plan_is_the_same_in_the_third_store_and_export_and_as_json(tmp_path):
    store = Store(tmp_path)
    shutil.copy(HERE / "store-3.sqlite", store.path)
    assert asdict(store.open(2)) == asdict(freight.planned())
    case = read_case(HERE / "export-3.xlsx")
    for name in "export-3.xlsx", "result-1-freight.json":
        result = judge(case, read_plan(HERE / name, case))
        assert (case, result.problems, result.cost) == (freight.CASE, (), freight.COST)
        stated = json.loads((HERE / "result-1-freight.json").read_text())["trips"]
        assert [one | {"load": None} for one in result.as_json()["trips"]] == [one | {"load": None} for one in stated]

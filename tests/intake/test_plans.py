import datetime as dt
import json

import pytest

from planner.intake import read_plan, read_uploads
from planner.model.plan import LoadLine, Trip
from planner.model.problems import InputError
from planner.model.result import judge
from planner.model.schema import RESULT_SHEETS
from tests.intake.workbooks import CASE, START, case_of, clean, noted, read, text_files, xlsx

LOADS = [
    ["trip", "day", "truck", "supplier", "part", "quantity", "date", "weight_kg"],
    [1, 1, "Rigid", "Toos", "Disc", 480, START, 3600],
    [2, 3, "Trailer", "Toos", "Disc", 700, START + dt.timedelta(2), 5250],
    [1, 1, "Rigid", "Alvand", "Seat", 20, START, 1452],
]
PLAN = (*CASE.booked, Trip(3, "Trailer", (LoadLine("Toos", "Disc", 700),)))


def test_loads_are_the_plan_and_result_sheets_are_never_input():
    results = dict.fromkeys(RESULT_SHEETS, clean(("Production!D2", 999))["Production"])
    reading = read(clean(Loads=LOADS, **results))
    assert (reading.case, reading.loads, reading.notes, reading.questions) == (CASE, PLAN, (), ())
    assert read(clean(Loads=LOADS[:1])).loads == ()
    assert read_uploads(text_files(clean(Loads=LOADS, **results))) == reading


@pytest.mark.parametrize(("cell", "value"), [("C3", "Barge"), ("E3", "Wing"), ("F3", -2.5), ("B3", 0), ("B3", 99)])
def test_broken_rules_in_loads_are_left_for_the_replay(cell, value):
    reading = read(clean((f"Loads!{cell}", value), Loads=LOADS))
    assert case_of(reading) == CASE
    assert any(p.message.startswith("Trip 2") and str(value) in p.message for p in judge(CASE, reading.loads).problems)


def test_unreadable_loads_do_not_stop_the_case(tmp_path):
    sheets = clean(("Loads!F3", "lots"), Loads=LOADS)
    reading = read(sheets)
    assert (reading.case, reading.loads) == (CASE, None)
    assert "Loads, cell F3" in noted(reading)
    (tmp_path / "plan.xlsx").write_bytes(xlsx(sheets).data)
    with pytest.raises(InputError, match="Loads, cell F3"):
        read_plan(tmp_path / "plan.xlsx", CASE)


def test_a_line_moved_to_another_day_is_a_trip_of_its_own():
    reading = read(clean(("Loads!B4", 3), ("Loads!G4", None), Loads=LOADS))
    assert [trip.day for trip in reading.loads] == [1, 3, 3]
    assert "a trip of its own" in noted(reading)


def test_a_changed_date_beside_an_unchanged_day_is_pointed_out():
    assert "Only the day column is read" in noted(read(clean(("Loads!G3", START), Loads=LOADS)))


def test_a_plan_in_a_file_of_its_own(tmp_path):
    own = clean(("Loads!B3", "24/12/2026"), ("Loads!C3", " trailer"), Loads=LOADS)["Loads"]
    for name, data in {
        "a.xlsx": xlsx(clean(Loads=LOADS)).data,
        "b.csv": text_files({"Loads": own})[0].data,
        "c.json": json.dumps(judge(CASE, PLAN).as_json()).encode(),
    }.items():
        (tmp_path / name).write_bytes(data)
        assert read_plan(tmp_path / name, CASE) == PLAN


@pytest.mark.parametrize(
    ("data", "complaint"),
    [
        (b"{", "not valid JSON"),
        (b'{"status": "infeasible"}', "no list of trips"),
        (b'{"format": 2, "trips": []}', "format '2'"),
        (b'{"trips": [{"day": 1, "load": []}]}', "trip 1: truck is missing"),
        (b'{"trips": [{"day": NaN, "truck": "Rigid", "load": []}]}', "trip 1: day"),
        (xlsx(clean()).data, "no Loads sheet"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_files_that_hold_no_plan(tmp_path, data, complaint):
    (tmp_path / "plan").write_bytes(data)
    with pytest.raises(InputError, match=complaint):
        read_plan(tmp_path / "plan", CASE)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"route": "Toos"}, "route is"),
        ({"stacks": [7]}, "x_mm is missing"),
        ({"stacks": [{"x_mm": 0, "y_mm": 0, "turned": "no", "supplier": "Toos", "packs": []}]}, "true or false"),
        ({"stacks": [{"x_mm": 0, "y_mm": 0, "supplier": "Toos", "packs": [{"part": "Disc", "count": 1.5}]}]}, "whole"),
    ],
)
def test_a_faulty_route_or_stack_in_json_is_named(changes, words, tmp_path):
    path = tmp_path / "plan.json"
    path.write_text(json.dumps({"trips": [{"day": 1, "truck": "Rigid", "load": [], **changes}]}), encoding="utf-8")
    with pytest.raises(InputError, match=f"trip 1: .*{words}"):
        read_plan(path, CASE)

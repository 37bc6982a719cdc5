"""A repair can hide a shortage, so its changes go wherever its case goes."""

import io
from dataclasses import replace

import pytest
from openpyxl import load_workbook

from planner.analysis.disruptions.shortage import shortages
from planner.analysis.replan import book_through, roll_forward
from planner.cli import main
from planner.intake import Upload, read_uploads
from planner.model.result import judge
from planner.report.excel.case_sheets import case_workbook
from planner.report.excel.plan_workbook import plan_workbook
from planner.solver.diagnosis.repair import repair
from planner.solver.search import search
from planner.storage.store import Store
from planner.ui.state.inputs import Inputs
from tests.cases import one_part_case, tiny_case, trip

CHANGE = "Short: up to 4 of Brake disc. The stock is below its minimum from day 2 to day 5."


@pytest.fixture(scope="module")
def result():
    return search(repair(one_part_case({"safety_stock": 14.0}), 30))


def changes(case):
    return [change.message for change in case.repairs]


def test_a_saved_plan_keeps_them(result, tmp_path):
    store = Store(tmp_path)
    assert changes(store.open(store.save("Week", result)).case) == [CHANGE]


def test_an_export_lists_them_and_opens_with_them(result, tmp_path, capfd):
    data = plan_workbook(result)
    lines = list(load_workbook(io.BytesIO(data))["Summary"].values)
    assert ("Status", "REPAIRED") in [line[:2] for line in lines] and ("Repair", None, CHANGE) in lines
    reading = read_uploads([Upload("plan.xlsx", data)])
    assert (changes(reading.case), reading.questions) == ([CHANGE], ())
    (tmp_path / "plan.xlsx").write_bytes(data)
    assert main(["check", str(tmp_path / "plan.xlsx")]) == 0
    assert CHANGE in capfd.readouterr().err


def test_a_sheet_of_the_users_own_with_that_title_is_not_taken_for_them():
    book = load_workbook(io.BytesIO(case_workbook(tiny_case())))
    sheet = book.create_sheet("Repairs")
    for row in ["Workshop"], ["New tyres"]:
        sheet.append(row)
    book.save(data := io.BytesIO())
    case = read_uploads([Upload("week.xlsx", data.getvalue())]).case
    assert not case.repairs and any("Ignored Repairs" in note.message for note in case.notes)


def test_edits_keep_them_also_through_a_mistake(result):
    inputs = Inputs.of_case(result.case)
    for price in "dear", "90":
        inputs = inputs.with_table("Trucks", inputs.tables["Trucks"].assign(cost=price))
    assert changes(inputs.case) == [CHANGE]


def test_booking_keeps_them_and_rolling_forward_turns_them_into_notes(result):
    assert changes(book_through(result, 2)) == [CHANGE]
    rolled = roll_forward(result, 2)
    assert not rolled.repairs and any(CHANGE in note.message for note in rolled.notes)


def test_what_is_short_survives_saving_and_export(tmp_path):
    late = replace(trip(1, "Lorry", ("Alpha", "Brake disc", 10), label="1"), days_late=2)
    result = search(repair(one_part_case({"daily_demand": 14.0}, {"stock": 20.0}, booked=(late,)), 30))
    assert {bool(waiver.supplier) for waiver in result.case.waivers} == {True, False}
    store, reading = Store(tmp_path), read_uploads([Upload("plan.xlsx", plan_workbook(result))])
    for again in store.open(store.save("Week", result)), judge(reading.case, reading.loads):
        assert again.case == result.case and not again.problems
        assert [one[1:3] for one in shortages(again)] == [("line_stops", 3)]

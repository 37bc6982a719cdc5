import datetime as dt
import io
from dataclasses import replace

import pytest
from openpyxl import load_workbook

from planner.intake import Upload, read_case, read_plan, read_uploads
from planner.model.result import Result, judge
from planner.report.excel.plan_workbook import haulier_workbook, plan_workbook, write_plan
from tests.cases import part, random_case_with_plan, source, tiny_case, tiny_plan, trip, truck

RESULT = judge(tiny_case(currency="EUR", start_date=dt.date(2026, 12, 22)), tiny_plan(), bound=240, method="heuristic")
AWKWARD = ["=1+1", "@SUM(A1)", "<b>x</b>", "[x](y)", "$a$ :red[b]", "'; --", "00123", "دیسک ترمز"]


def opened(result):
    return load_workbook(io.BytesIO(plan_workbook(result)))


def rows(sheet):
    header, *body = sheet.values
    return [dict(zip(header, row, strict=True)) for row in body]


def summary(book):
    return {row["Figure"]: row["Value"] for row in rows(book["Summary"])}


def read_back(result):
    return read_uploads([Upload("plan.xlsx", plan_workbook(result))])


def test_the_result_sheets_come_first_each_with_a_frozen_header():
    book = opened(RESULT)
    assert book.sheetnames[:7] == ["Summary", "Trips", "Loads", "Pick-ups", "Supplier stock", "Plant stock", "Parts"]
    assert all(sheet.freeze_panes.endswith("2") for sheet in book)
    assert all(sheet.auto_filter.ref for sheet in book.worksheets[1:])


def test_the_summary_holds_real_numbers_and_the_format():
    figures = summary(opened(RESULT))
    assert (figures["Total cost"], figures["Gap"]) == (RESULT.cost, RESULT.gap)
    assert (figures["Trips by Van"], figures["Export format"]) == (4, 1)


def test_loads_begins_with_the_columns_of_booked():
    first = rows(opened(RESULT)["Loads"])[0]
    assert list(first.items())[:6] == [
        *[("trip", 1), ("day", 1), ("truck", "Van")],
        *[("supplier", "Alpha"), ("part", "Brake disc"), ("quantity", 10)],
    ]
    assert (first["date"], first["weight_kg"]) == (dt.datetime(2026, 12, 22), 1000)


def test_stocks_have_a_column_for_each_day():
    stock = rows(opened(RESULT)["Supplier stock"])[0]
    assert list(stock.values()) == ["Alpha", "Brake disc", 40, "Morning stock", 10, 10, 10, 10, 10]
    assert list(stock)[4] == "Tue 2026-12-22"


def test_a_jalali_case_shows_no_gregorian_date():
    book = opened(judge(replace(RESULT.case, date_calendar="jalali"), RESULT.trips))
    assert rows(book["Pick-ups"])[0]["Date"] == summary(book)["First day"] == "1405/10/01"
    assert not [value for sheet in book for row in sheet.values for value in row if "2026" in str(value)]


@pytest.mark.parametrize("name", AWKWARD)
def test_a_name_stays_text_and_survives_the_round_trip(name):
    case = tiny_case(parts=(part(name),), sources=(source(name, name),), trucks=(truck(name),), name=name)
    plan = tuple(trip(day, name, (name, name, 10), label=name if day == 1 else None) for day in range(1, 5))
    book = opened(judge(case, plan))
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type in "fe"]
    assert rows(book["Pick-ups"])[0]["Supplier"] == summary(book)["Case"] == name
    reading = read_back(judge(case, plan))
    assert (reading.case, reading.loads, reading.loads[0].label) == (case, plan, name)


@pytest.mark.parametrize("seed", range(12))
def test_an_export_opens_again_as_its_case_and_its_plan(seed):
    case, plan = random_case_with_plan(seed)
    reading = read_back(judge(case, plan))
    assert reading.case == case
    assert [one.identity() for one in reading.loads] == [one.identity() for one in plan]
    assert not [note for note in reading.notes if "ignored" in note.message]


def test_an_edited_loads_sheet_is_the_plan(tmp_path):
    path = tmp_path / "plan.xlsx"
    write_plan(RESULT, path)
    book = load_workbook(path)
    book["Loads"]["F2"] = 9
    book.save(path)
    case = read_case(path)
    assert judge(case, read_plan(path, case)).problems[0].message.startswith("Alpha ships 39 of Brake disc in all")


def test_a_plan_that_breaks_rules_says_so_and_keeps_its_empty_trips():
    broken = judge(tiny_case(), (*tiny_plan()[:3], trip(4, "Van")))
    assert summary(opened(broken))["Status"] == "NOT VALID"
    assert [row["Remark"] for row in rows(opened(broken)["Summary"]) if row["Figure"] == "Problem"] == [
        problem.message for problem in broken.problems
    ]
    assert read_back(broken).loads == broken.trips


def test_a_plan_of_no_trips_can_be_exported():
    assert read_back(judge(tiny_case(), ())).loads == ()


def test_a_result_without_a_plan_leaves_the_earlier_file(tmp_path):
    path = tmp_path / "plan.xlsx"
    path.write_bytes(b"earlier")
    with pytest.raises(ValueError, match="no plan"):
        write_plan(Result("infeasible", tiny_case()), path)
    assert path.read_bytes() == b"earlier"


def test_the_haulier_gets_trips_with_their_arrival_and_pick_ups_but_no_price_or_stock():
    book = load_workbook(io.BytesIO(haulier_workbook(RESULT)))
    assert book.sheetnames == ["Trips", "Pick-ups"]
    assert [trip["Arrives"] - trip["Date"] for trip in rows(book["Trips"])] == [dt.timedelta(days=1)] * 4
    assert not [cell.value for sheet in book for cell in sheet[1] if "cost" in cell.value.lower()]
    assert rows(book["Pick-ups"]) == rows(opened(RESULT)["Pick-ups"])


def test_without_dates_a_trip_has_the_number_of_its_day_of_arrival():
    assert [trip["Arrival day"] for trip in rows(opened(judge(tiny_case(), tiny_plan()))["Trips"])] == [2, 3, 4, 5]

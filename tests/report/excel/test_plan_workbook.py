import datetime as dt
import io
import json
from dataclasses import replace

import pytest
from openpyxl import load_workbook

from planner.intake import Upload, read_case, read_plan, read_tables, read_uploads, text_tables
from planner.model.result import Result, judge
from planner.report.excel import style
from planner.report.excel.plan_workbook import plan_workbook, write_plan
from planner.solver.floor.plans import with_floor_plans
from tests.cases import part, random_case_with_plan, source, tiny_case, tiny_plan, trip, truck
from tests.floor_cases import floor_case, floor_plan, plant_case, plant_plan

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
    assert book.sheetnames[:4] == ["Summary", "Trips", "Loads", "Pick-ups"]
    assert book.sheetnames[4:8] == ["Supplier stock", "Plant stock", "Days of cover", "Parts"]
    assert all(sheet.freeze_panes.endswith("2") for sheet in book)
    assert all(sheet.auto_filter.ref for sheet in book.worksheets[1:])


def test_the_summary_holds_real_numbers_and_the_format():
    figures = summary(opened(RESULT))
    assert (figures["Total cost"], figures["Gap"]) == (RESULT.cost, RESULT.gap)
    assert (figures["Trips by Van"], figures["Export format"]) == (4, 2)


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


def test_each_part_has_its_days_of_cover():
    discs, _ = rows(opened(judge(tiny_case(), tiny_plan()[:3]))["Days of cover"])
    assert list(discs.values()) == ["Brake disc", 0, 1, 1, 1, 1, 0]


def test_three_weeks_of_stock_are_split_across_pages_and_not_shrunk():
    case = tiny_case(days=19, start_date=dt.date(2027, 1, 4))
    assert opened(judge(case, ()))["Plant stock"].page_setup.fitToWidth == 5


def test_trips_have_no_volume_where_the_parts_have_none():
    assert not [name for name in rows(opened(judge(floor_case(), floor_plan()))["Trips"])[0] if "Volume" in name]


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
    assert judge(case, read_plan(path, case)).problems[0].message.startswith("Alpha ships 39 of Brake disc in total")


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


def test_a_trip_has_the_date_of_its_arrival():
    assert [trip["Arrives"] - trip["Date"] for trip in rows(opened(RESULT)["Trips"])] == [dt.timedelta(days=1)] * 4


def test_without_dates_a_trip_has_the_number_of_its_day_of_arrival():
    assert [trip["Arrival day"] for trip in rows(opened(judge(tiny_case(), tiny_plan()))["Trips"])] == [2, 3, 4, 5]


def floor_plans(trips):
    return [(one.label, one.route, one.stacks) for one in trips]


def turned_round(plan, case):
    """The plan with its first trip calling at its suppliers in the other order."""
    return with_floor_plans(case, (replace(plan[0], route=plan[0].route[::-1], stacks=()), *plan[1:]))


@pytest.mark.parametrize("loading", ["floor", "volume"])
def test_routes_and_floor_plans_come_back_for_loads_and_bookings(loading, tmp_path):
    sized = floor_case()
    volumes = {"parts": tuple(replace(one, volume_m3=0.9) for one in sized.parts)}
    case = replace(
        sized, **volumes, trucks=tuple(replace(one, max_volume_m3=90) for one in sized.trucks), loading=loading
    )
    plan = turned_round(floor_plan(case), case)
    result = judge(replace(case, booked=plan[:1]), plan)
    write_plan(result, path := tmp_path / "plan.xlsx")
    reading = read_back(result)
    assert floor_plans(reading.loads) == floor_plans(read_plan(path, case)) == floor_plans(plan)
    edited = read_tables(text_tables(reading.case)).case
    assert floor_plans(reading.case.booked) == floor_plans(edited.booked) == floor_plans(plan[:1])
    assert (reading.case.loading, bool(plan[0].stacks)) == (loading, loading == "floor")
    (path := tmp_path / "plan.json").write_text(json.dumps(result.as_json()), encoding="utf-8")
    assert floor_plans(read_plan(path, case)) == floor_plans(plan)


@pytest.mark.parametrize(
    ("cells", "kept"),
    [
        ({"Loads!F2": 38}, [False, True]),
        ({"Loads!C2": "Rigid", "Loads!C3": "Rigid"}, [False, True]),
        ({"Loads!A2": "X", "Loads!A3": "X", "Loads!B2": 2, "Loads!B3": 2}, [True, True]),
        ({"Stacks!I2": "far"}, [False, False]),
    ],
)
def test_stacks_are_read_for_the_trips_that_they_still_match(cells, kept, tmp_path):
    book = opened(judge(floor_case(), floor_plan()))
    for place, value in cells.items():
        book[place.split("!")[0]][place.split("!")[1]] = value
    book.save(path := tmp_path / "plan.xlsx")
    assert [bool(one.stacks) for one in read_plan(path, floor_case())] == kept


def test_a_plant_has_a_row_for_each_lane_and_a_lane_exports_alone():
    result = judge(plant_case(), plant_plan())
    book, reading = opened(result), read_back(result)
    lanes = [(row["Lane"], row["Trips"], row["Transport cost"]) for row in rows(book["By lane"])]
    assert lanes == [("North", 2, 1800), ("South", 2, 2400)]
    assert [row["Arrival day"] for row in rows(book["Trips"])] == [2, 3, 4, 5]
    assert (reading.case, reading.notes, floor_plans(reading.loads)) == (result.case, (), floor_plans(result.trips))
    south = read_back(result.by_lane["South"])
    assert judge(south.case, south.loads).cost == result.by_lane["South"].cost
    assert [one.label for one in south.loads] == ["2", "4"]


def test_a_plan_that_runs_short_leads_with_that():
    book = opened(judge(tiny_case(), tiny_plan()[:1]))
    assert rows(book["Summary"])[0]["Remark"].startswith("The line stops")
    assert (book.sheetnames[1], rows(book["Shortages"])[0]["Part"]) == ("Shortages", "Brake disc")


def test_a_persian_case_runs_from_the_right_with_room_for_whole_names():
    name = "شرکت تولیدی قطعات ریخته‌گری دقیق خودروی توس"
    case = tiny_case(parts=(part(name),), sources=(source(name, name),))
    book = opened(judge(case, tuple(trip(day, "Van", (name, name, 10)) for day in range(1, 5))))
    assert all(sheet.sheet_view.rightToLeft for sheet in book)
    assert book["Pick-ups"].column_dimensions["A"].width > len(name)
    assert not any(sheet.sheet_view.rightToLeft for sheet in opened(RESULT))


def test_a_long_sheet_for_the_screen_prints_a_sample_and_days_go_across_pages():
    case = tiny_case(days=200)
    book = opened(judge(case, tuple(trip(day, "Van", ("Alpha", "Brake disc", 10)) for day in range(1, 201))))
    assert (book["Trips"].print_area, book["Trips"].page_setup.fitToWidth) == ("", 1)
    assert book["Loads"].print_area.endswith("$31") and "30 of 200 rows" in book["Loads"].oddFooter.center.text
    assert book["Plant stock"].page_setup.fitToWidth > 1 and book["Plant stock"].print_title_cols == "$A:$D"


def test_trips_with_long_names_print_across_two_pages_and_repeat_the_trip():
    name = "Alpha Castings and Precision Forgings for the Motor Industry"
    case = tiny_case(sources=(source(name, "Brake disc"),), start_date=dt.date(2027, 1, 4))
    trips = opened(judge(case, tuple(trip(day, "Van", (name, "Brake disc", 10)) for day in range(1, 5))))["Trips"]
    assert (trips.page_setup.fitToWidth, trips.print_title_cols) == (2, "$A:$A")


def test_a_sheet_beyond_the_row_limit_is_split_and_never_read_in_part(monkeypatch):
    monkeypatch.setattr(style, "MAX_ROWS", 3)
    book = opened(RESULT)
    parts = [rows(sheet) for sheet in book if sheet.title.startswith("Loads ")]
    assert max(map(len, parts)) == 3
    assert [row["day"] for part in parts for row in part] == [one.day for one in RESULT.trips for _ in one.load]
    assert read_back(RESULT).loads is None

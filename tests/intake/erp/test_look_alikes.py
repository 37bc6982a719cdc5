"""Ordinary workbooks with names, columns and titles that only look like an ERP's."""

import datetime as dt

import pytest

from planner.intake import read_uploads
from planner.intake.update import update_case
from tests.intake.erp.exports import DAILY, DATES, FORTNIGHT, answered, long, scaled, sheets, unasked, wide, with_column
from tests.intake.workbooks import case_of, each_cell, read, text_files, xlsx

ARRIVALS = [["part", "day", "quantity"], ["7001", DATES[1], 12], ["7001", DATES[1], 24]]


@pytest.mark.parametrize("name", ["Total", "Result", "Sum gear", "Gear total"])
def test_a_part_named_like_a_total_whose_figures_are_the_sum_of_others(name):
    demand = [*wide(DATES)[:3], [name, *[420] * 10]]
    suppliers = [*sheets()["Suppliers"][:3], ["Oak", name, 840, 1800]]
    parts = each_cell(sheets(), lambda value: name if value == "8150" else value)["Parts"]
    case = unasked({"Parts": parts, "Suppliers": suppliers, "Demand": demand})
    assert (case.sources[2].part, case.parts[2].demand_by_day[0]) == (name, 420)
    fresh = [demand[0], *([row[0], *(2 * n for n in row[1:])] for row in demand[1:])]
    assert update_case(case, [xlsx({"Demand": fresh})]).case.parts[2].demand_by_day[0] == 840


@pytest.mark.parametrize("names", [("Sum", "Van", "Mega"), ("Van", "Van total", "Mega")])
def test_a_complete_row_that_repeats_one_other_is_a_record(names):
    trucks = [sheets()["Trucks"][0], *([name, 3500, 18, 210] for name in names)]
    assert tuple(unasked({"Trucks": trucks}).truck_index) == names


@pytest.mark.parametrize(
    ("title", "heading", "values"),
    [
        ("Demand", "Type", ["M"]),
        ("Demand", "Class", ["W"]),
        ("Demand", "Delivery", ["daily", "weekly"]),
        ("Demand", "Call-off", ["monthly"]),
        ("Demand", "Days overdue", [3]),
        ("Demand", "Backlog value", [950]),
        ("Demand", "Pallets", [2, 3]),
        ("Demand", "Cars", [400, 410]),
        ("Parts", "Volume class", ["L"]),
        ("Parts", None, ["box"]),
        ("Trucks", "Volume class", ["L"]),
    ],
)
def test_a_column_that_says_nothing_of_the_figures(title, heading, values):
    assert unasked({title: with_column(title, heading, *values)}) == FORTNIGHT


def test_initials_of_weekdays_are_no_weeks_or_months():
    rows = [["7001", date, 5, label] for date, label in zip(DATES, "MTWT", strict=False)]
    case = unasked({"Demand": [["part", "day", "qty", "Wd"], *rows], "Parts": with_column("Parts", "daily_demand", 1)})
    assert case.parts[0].demand_by_day[:5] == (5, 5, 5, 5, 0)


def test_a_label_of_weeks_beside_a_date_within_one_is_asked_about():
    rows = [[part, DATES[day], 5 * daily, "W"] for part, daily in DAILY.items() for day in (2, 8)]
    assert case_of(answered({"Demand": [["part", "day", "qty", "Type"], *rows]}, "Type")) == FORTNIGHT


def test_a_size_and_the_currency_of_a_price_are_no_units():
    header, *rows = sheets()["Parts"]
    more = [800, "M", 3, "EUR"], [800, "L", 4, "USD"], [800, "S", 5, "EUR"]
    parts = [[*header, "holding_cost", "pack_length_mm", "Size", "Price", "Currency", "Price unit"]]
    case = unasked({"Parts": parts + [[*row, 0.1, *own, "per 100"] for row, own in zip(rows, more, strict=True)]})
    assert (case.parts[0].pack_length_mm, case.parts[0].holding_cost, case.currency) == (800, 0.1, "")


@pytest.mark.parametrize("title", ["Parts", "Trucks", "Demand"])
@pytest.mark.parametrize(
    "line", [["Author: TL"], ["Buyer:", "Ron"], ["Site", "PAL"], ["Case", "base"], ["Rev: G"], ["Scenario: K"]]
)
def test_a_title_that_names_something_else(title, line):
    assert unasked({title: [line, *sheets()[title]]}) == FORTNIGHT


@pytest.mark.parametrize(
    ("line", "parts"),
    [
        ("Demand, CS", sheets()["Parts"]),
        ("Shift: T", scaled("Parts", 1, weight_kg="Weight")),
        ("Price per box", with_column("Parts", "holding_cost", 0.5)),
    ],
)
def test_a_title_that_may_be_a_unit_is_not_applied_unasked(line, parts):
    assert line in read(sheets(Parts=[[line], *parts])).questions[0].prompt


@pytest.mark.parametrize(
    "changed",
    [
        {"Demand": [["Week"], *wide(DATES)]},
        {"Demand": [[*row, "ok" if index else "M1"] for index, row in enumerate(wide(DATES))]},
        {"Demand": [["part", "Day (of month)", "Qty (base case)"], *sheets()["Demand"][1:]]},
        {"Demand": long(["part", "day", "qty", "Model"], *(lambda p, d, n, m=m: [p, d, n / 2, m] for m in "AB"))},
        {"Trucks": scaled("Trucks", 1, cost="Cost (per container)")},
        {"Demand": [[None, "CW 9", "1.."], *wide(DATES)]},
        {"Actuals": sheets()["Demand"]},
    ],
)
def test_headings_that_change_nothing(changed):
    assert unasked(changed) == FORTNIGHT


@pytest.mark.parametrize("title", ["Weekly plan", "February 2027"])
def test_day_numbers_that_a_title_cannot_change(title):
    listed = long(["part", "day", "qty"], lambda part, date, n: [part, date.day, n])
    for demand in listed, wide(range(1, 13), [1] * 5 + [0] * 2 + [1] * 5):
        assert unasked({"Demand": [[title], *demand]}) == FORTNIGHT


def test_a_whole_month_s_numbers_and_weeks_in_a_text_file_are_asked_about():
    settings = [["setting", "value"], ["days", 4], ["start_date", dt.date(2027, 3, 8)]]
    assert "March" in read(sheets(Settings=settings, Demand=[["March"], *wide(range(1, 32))])).questions[0].prompt
    weekly = text_files(sheets(Demand=[["Weekly demand"], *wide([1, 2], [5, 5])]))
    assert case_of(answered(weekly, "Weekly demand")) == FORTNIGHT


@pytest.mark.parametrize(("heading", "values"), [("Supplier", ("Elm", "Oak")), ("Frequency", ("weekly", "daily"))])
def test_two_arrivals_on_one_day_add_up(heading, values):
    rows = [[*row, label] for row, label in zip(ARRIVALS, (heading, *values), strict=True)]
    assert unasked({"In transit": rows}).parts[0].in_transit == ((2, 36),)


def test_a_backlog_is_not_taken_to_be_on_the_road():
    rows = [[*row, label] for row, label in zip(ARRIVALS, ("Backlog", 60, 60), strict=True)]
    assert case_of(answered({"In transit": rows}, "Backlog")).parts[0].in_transit == ((2, 36),)


def test_a_label_that_speaks_of_running_totals_among_other_words():
    demand = with_column("Demand", "Source", "Cumulative plan")
    assert case_of(answered({"Demand": demand}, "cumulative", "own quantities")) == FORTNIGHT


def test_a_count_s_number_format():
    def finish(book):
        for cell in book["Demand"]["C"]:
            cell.number_format = '0 "ct"'

    assert unasked({}, finish) == FORTNIGHT


@pytest.mark.parametrize("text", ["Bolt\nsize, 12, long", "Sizes:\n10, 20, 30"])
def test_a_description_of_several_lines_with_figures_in_it(text):
    case = case_of(read_uploads(text_files(sheets(Parts=with_column("Parts", "description", text)))))
    assert [part.description for part in case.parts] == [text] * 3

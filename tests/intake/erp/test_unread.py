"""Rows, columns and sheets that are not read, and could change what the rest means."""

import pytest

from planner.intake import read_uploads
from tests.intake.erp.exports import DAILY, DATES, FORTNIGHT, answered, long, sheets, unasked, wide, with_column
from tests.intake.workbooks import case_of, noted, only_problem, text_files


def blocks(heading, shares, repeat=True):
    """One row for each part and label, with that share of the part's demand."""
    rows = [
        [part if repeat or not index else None, label, *[daily * share] * 10]
        for part, daily in DAILY.items()
        for index, (label, share) in enumerate(shares.items())
    ]
    return [["part", heading, *DATES], *rows]


def listed_by(heading, shares):
    rows = [lambda p, day, n, label=label: [p, day, n * shares[label], label] for label in shares]
    return long(["part", "day", "quantity", heading], *rows)


@pytest.mark.parametrize("layout", [blocks, listed_by])
@pytest.mark.parametrize(
    ("heading", "shares"),
    [
        ("Key figure", {"Requirements": 1, "Receipts": 2, "Projected stock": -3}),
        ("Description", {"Demand": 1, "Planned receipts": 2}),
        ("Text", {"Plan": 1, "Actual": 2}),
        ("Line", {"Bedarf": 1, "Lieferung": 2}),
        ("Werk", {1000: 1, 2000: 4}),
        ("Row type", {"Daily": 1, "Cumulative": 3}),
        ("Status", {"Firm": 0.75, "Forecast": 0.25}),
        ("Order type", {"Call-off": 1, "Cancelled": 1}),
        ("Ship-to", {1000: 0.5, 2000: 0.5}),
        ("Shift", {"A": 0.5, "B": 0.5, "Total": 3}),
    ],
)
def test_rows_of_different_kinds_are_asked_about(layout, heading, shares):
    reading = answered({"Demand": layout(heading, shares)}, heading)
    assert case_of(reading) == FORTNIGHT and "as you chose" in noted(reading)


def test_key_figures_with_no_heading_under_a_part_that_is_named_once():
    demand = blocks(None, {"Demand": 1, "Receipts": 1}, repeat=False)
    assert case_of(answered({"Demand": demand}, "column B")) == FORTNIGHT


@pytest.mark.parametrize("layout", [blocks, listed_by])
@pytest.mark.parametrize(
    ("heading", "shares"),
    [
        ("Shift", {1: 0.5, 2: 0.5}),
        ("Shift", {"Early": 0.5, "Late": 0.5, "Total": 1}),
        ("Schicht", {None: 1, "Früh": 0.75, "Spät": 0.25}),
        ("Team", {"Day": 0.5, "Night": 0.5, "Sum": 1}),
        ("Order no.", {"A-17": 0.5, "A-18": 0.5}),
        ("SA", {"SA-4500001": 0.5, "SA-4500002": 0.5}),
        ("Remark", {"urgent": 0.5, None: 0.5}),
        ("Plant", {1000: 1}),
    ],
)
def test_shifts_orders_and_remarks_add_up(layout, heading, shares):
    assert unasked({"Demand": layout(heading, shares)}) == FORTNIGHT


@pytest.mark.parametrize(("heading", "label"), [("Deletion indicator", "L"), ("Deleted", "X"), ("Remark", "cancelled")])
def test_a_cancelled_row_is_asked_about_though_it_is_alone_on_its_day(heading, label):
    demand = [*with_column("Demand", heading, None), ["7001", 6, 50, label]]
    assert case_of(answered({"Demand": demand}, heading)) == FORTNIGHT


def test_firm_days_and_forecast_days_are_one_demand():
    demand = long(
        ["part", "day", "qty", "Status"], lambda p, day, n: [p, day, n, "Firm" if day.day < 6 else "Forecast"]
    )
    assert unasked({"Demand": demand}) == FORTNIGHT


def test_days_that_come_twice_are_asked_about():
    demand = [[None, "Demand", *[None] * 9, "Receipts"], *wide(DATES * 2)]
    assert case_of(answered({"Demand": demand}, "more than one column")) == FORTNIGHT


def test_hidden_rows_are_named_and_those_on_show_are_the_likely_answer():
    def hide(book):
        for row in range(2, 62, 2):
            book["Demand"].row_dimensions[row].hidden = True

    reading = answered({"Demand": listed_by("Plant", {"North": 3, "South": 1})}, "Plant", finish=hide)
    assert case_of(reading) == FORTNIGHT and "filtered rows were read like the others: rows 2, 4" in noted(reading)


def running(opening):
    return lambda part, day, n: [part, day, opening + n * (DATES.index(day) + 1)]


@pytest.mark.parametrize(
    "demand",
    [
        *(
            long(["part", "day", heading], running(0))
            for heading in ("Qty (cumulative)", "Cum. qty", "Menge kumuliert")
        ),
        [["Cumulative requirements"], *wide(DATES, range(1, 11))],
        long(["part", "day", "qty", "Figure"], lambda *row: [*running(0)(*row), "Cumulative"]),
    ],
)
def test_running_totals(demand):
    assert case_of(answered({"Demand": demand}, "cumulative")) == FORTNIGHT


def test_running_totals_that_began_long_ago_or_that_fall():
    demand = long(["part", "day", "Cumulative quantity"], running(90_000))
    assert case_of(answered({"Demand": demand}, "cumulative")).parts[0].demand_by_day[:3] == (0, 120, 120)
    demand[3][2] = 5
    assert only_problem(answered({"Demand": demand}, "cumulative", "from 0")).cell == "C4"


@pytest.mark.parametrize(
    ("quantity", "other", "answer"), [(1, 3, "Ignore"), (0.5, 0.5, "Add it"), (3, 1, "Read it instead")]
)
def test_a_column_that_could_be_a_quantity(quantity, other, answer):
    demand = long(["part", "day", "qty", "Spares"], lambda p, day, n: [p, day, n * quantity, n * other])
    assert case_of(answered({"Demand": demand}, "Spares", answer)) == FORTNIGHT


@pytest.mark.parametrize(
    "heading",
    ["Price", "Unit price (EUR)", "Net value", "Order", "PO number", "Plant", "Week", "Weight", "Qty per box", "Stock"],
)
def test_a_column_that_could_not(heading):
    assert unasked({"Demand": with_column("Demand", heading, 17)}) == FORTNIGHT


@pytest.mark.parametrize("title", ["Forecast", "Sheet2", "MRP 12"])
def test_a_sheet_of_quantities_by_day_is_not_passed_over(title):
    parts = with_column("Parts", "daily_demand", 1)
    case = case_of(answered({"Parts": parts, "Demand": None, title: wide(DATES)}, title))
    assert (case.arrays.demand == FORTNIGHT.arrays.demand).all()


def test_demand_that_goes_on_in_a_second_sheet_or_file():
    halves = {"Demand": wide(DATES[:5]), "Demand wk 2": wide(["CW 10"], [5])}
    assert case_of(answered(halves, "Demand wk 2")) == FORTNIGHT
    uploads = text_files(sheets(**halves))
    (question,) = read_uploads(uploads).questions
    assert case_of(read_uploads(uploads, {question.key: question.options[-1]})) == FORTNIGHT
    halves["Demand wk 2"][1][1] = "many"
    problem = only_problem(answered(halves, "Demand wk 2"))
    assert (problem.sheet, problem.cell) == ("Demand wk 2", "B2")


def test_a_second_sheet_in_place_of_the_first():
    assert case_of(answered({"Demand": wide(DATES[:5]), "Update": wide(DATES)}, "Update", "in place")) == FORTNIGHT


def test_a_price_list_by_year_is_no_reason_to_ask():
    assert unasked({"Prices": wide([2026, 2027])}) == FORTNIGHT

"""Columns, labels, titles and footnotes that could change what the figures mean."""

import pytest

from tests.intake.erp.exports import DAILY, DATES, FORTNIGHT, answered, long, scaled, sheets, unasked, wide, with_column
from tests.intake.workbooks import case_of, noted, only_problem, read


@pytest.mark.parametrize("heading", ["Next week", "Later", "Folgewoche", "Rest of month", "Future demand"])
def test_a_column_after_the_days_is_asked_about_if_the_plan_reaches_it(heading):
    demand = wide([*DATES[:5], heading], [1] * 5 + [5])
    how = "week after" if heading == "Next week" else "rest of the plan"
    assert case_of(answered({"Demand": demand}, heading, how)) == FORTNIGHT
    assert not any(case_of(answered({"Demand": demand}, heading, "Ignore")).parts[0].demand_by_day[5:])
    reading = read(sheets(Demand=wide([*DATES, heading], [1] * 10 + [5])))
    assert case_of(reading) == FORTNIGHT and f"3 figures with a total quantity of 2,300 under '{heading}'" in noted(
        reading
    )


def test_a_later_column_beside_a_list_is_asked_about():
    assert case_of(answered({"Demand": with_column("Demand", "Next week", 50, 70)}, "Next week")) == FORTNIGHT


@pytest.mark.parametrize(
    ("heading", "yes", "no"),
    [
        ("Active", "Yes", "No"),
        ("Aktiv", "X", None),
        ("Include?", 1, 0),
        ("Valid", True, False),
        ("Status", "ok", "Inactive"),
    ],
)
def test_rows_that_are_not_active(heading, yes, no):
    demand = [*with_column("Demand", heading, yes), ["7001", 6, 999, no]]
    assert case_of(answered({"Demand": demand}, heading)) == FORTNIGHT


@pytest.mark.parametrize(
    ("heading", "label"),
    [("Key figure", "Receipts"), ("Key figure", "Projected stock"), ("Type", "Receipts"), (None, "Receipts")],
)
def test_a_sheet_of_nothing_but_another_key_figure(heading, label):
    demand = with_column("Demand", heading, label)
    assert case_of(answered({"Demand": demand}, label, label)) == FORTNIGHT
    steady = {"Demand": demand, "Parts": with_column("Parts", "daily_demand", 1)}
    assert case_of(answered(steady, label)).parts[0].demand_by_day is None
    header, *rows = wide(DATES)
    steady["Demand"] = [[header[0], heading, *header[1:]], *([row[0], label, *row[1:]] for row in rows)]
    assert case_of(answered(steady, label)).parts[0].demand_by_day is None


@pytest.mark.parametrize(
    ("heading", "label"), [("Key figure", "Net requirements"), ("Type", "Stock"), ("Active", "Yes")]
)
def test_one_label_that_fits_demand(heading, label):
    assert unasked({"Demand": with_column("Demand", heading, label)}) == FORTNIGHT


@pytest.mark.parametrize(
    "footnote",
    [
        ["in thousands"],
        ["* All figures in thousands"],
        ["(in thousands)"],
        [None] * 14 + ["in thousands"],
        ["Note:", None, "in thousands"],
    ],
)
def test_a_footnote_that_is_only_a_unit(footnote):
    listed = long(["part", "day", "qty"], lambda part, date, n: [part, date, n / 1000])
    for demand in listed, wide(DATES, [0.001] * 10):
        case = case_of(answered({"Demand": [*demand, [], footnote]}, "in thousands"))
        assert [part.demand_by_day[0] for part in case.parts] == pytest.approx(list(DAILY.values()))


@pytest.mark.parametrize(
    ("title", "heading"),
    [("Weekly output", "daily_production"), ("Output per week", "Output"), ("Weekly production of Elm", "Output")],
)
def test_a_title_that_makes_rates_weekly(title, heading):
    assert (
        case_of(answered({"Suppliers": [[title], *scaled("Suppliers", 5, daily_production=heading)]}, title, "week"))
        == FORTNIGHT
    )
    assert (
        case_of(answered({"Suppliers": [[title], *scaled("Suppliers", 1, daily_production=heading)]}, title, "day"))
        == FORTNIGHT
    )


def test_other_titles_above_rates():
    for title in "Weekly production meeting", "Weekly report":
        assert unasked({"Suppliers": [[title], *sheets()["Suppliers"]]}) == FORTNIGHT
    monthly = {"Suppliers": [["Monthly output"], *sheets()["Suppliers"]]}
    assert "per month" in only_problem(answered(monthly, "Monthly output", "month")).message


@pytest.mark.parametrize(
    "headings",
    [
        ["01.03.-07.03.2027", "08.03.-14.03.2027"],
        ["01.-05.03.2027", "08.-12.03.2027"],
        ["27.02.-05.03.", "08.03. - 12.03."],
        ["1-5 Mar", "8-12 Mar"],
        ["Mar 1-5", "Mar 8–12, 2027"],
        ["1 Mar to 7 Mar", "Week 8-14 Mar"],
        ["2027-03-01 - 2027-03-07", "2027-03-08 – 2027-03-14"],
        ["3/1/2027-3/7/2027", "3/8/2027-3/14/2027"],
    ],
)
def test_ranges_of_dates_are_spread_like_weeks(headings):
    assert unasked({"Demand": wide(headings, [5, 5])}) == FORTNIGHT
    assert unasked({"Demand": wide([*DATES[:5], headings[1]], [1] * 5 + [5])}) == FORTNIGHT
    rows = [[part, heading, 5 * daily] for part, daily in DAILY.items() for heading in headings]
    assert unasked({"Demand": [["part", "day", "qty"], *rows]}) == FORTNIGHT


def test_a_range_s_last_day_is_no_year_and_its_days_off_lose_nothing():
    settings = [["setting", "value"], ["days", 26], *sheets()["Settings"][2:]]
    case = unasked({"Settings": settings, "Demand": wide(["20-21 Mar", "22-26 Mar"], [2, 5])})
    assert case.parts[0].demand_by_day[18:] == (0, *[120] * 7, 0)

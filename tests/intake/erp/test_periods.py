import datetime as dt

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.intake.erp.exports import DAILY, DATES, FORTNIGHT, MONDAY, answered, long, sheets, unasked, wide
from tests.intake.workbooks import case_of, noted, only_problem, read

MONDAYS = [MONDAY, DATES[5]]
WEEKDAYS = [f"{date:%a}" for date in DATES]
BODY = wide(DATES)[1:]


def settings_with(**values):
    rows = dict(sheets()["Settings"]) | values
    return [list(row) for row in rows.items() if row[1] is not None]


@pytest.mark.parametrize(
    "weeks",
    [
        ("CW 9", "CW 10"), ("KW09", "KW10"), ("2027-W09", "2027-W10"), ("W 09/2027", "W 10/2027"), ("Wk 9", "Wk 10"),
        ("CW 09/27", "CW 10/27"), ("27W09", "27W10"), ("S09", "S10"), ("Semana 9", "Semana 10"),
        ("9. Hafta", "10. Hafta"),
        ("Week 1", "Week 2"), ("w/c 1 Mar", "w/c 8 Mar"), ("Week of 2027-03-01", "Week of 2027-03-08"),
        ("W 01.03.2027", "W 08.03.2027"), ("Week ending 5 Mar 2027", "Week ending 12 Mar 2027"),
        ("Week ending 7 Mar 2027", "Week ending 14 Mar 2027"), ("CW 9 (1.3.-5.3.)", "CW 10 (8.3.-12.3.)"),
    ],
    ids=lambda weeks: weeks[0],
)  # fmt: skip
def test_weeks_are_spread_over_their_working_days(weeks):
    reading = read(sheets(Demand=wide(weeks, [5, 5])))
    assert case_of(reading) == FORTNIGHT and "evenly over their working days" in noted(reading)


@pytest.mark.parametrize(
    "demand",
    [
        wide([*DATES[:5], "CW 10"], [1] * 5 + [5]),
        wide([*DATES[:7], "CW 10"], [1] * 7 + [3]),
        wide([*DATES[:5], "CW 9", *DATES[5:], "CW 10"], ([1] * 5 + [5]) * 2),
        wide([*DATES[:5], "Mar 2027"], [1] * 5 + [18]),
        wide([*DATES[:5], "CW 10", "M 03/2027", "M 04/2027"], [1] * 5 + [5, 13, 22]),
        wide(["March", "April"], [23, 22]),
        wide(["Mar-27", "Apr-27"], [23, 22]),
        wide(["2027-03"], [23]),
        [[None, "Calendar week"], *wide([9, 10], [5, 5])],
        [["CW", 9, 10], *wide(["Qty", "Qty"], [5, 5])],
        [["part", "Date", "Qty (per week)"], *([p, day, 5 * daily] for p, daily in DAILY.items() for day in MONDAYS)],
        [["Week"], *wide([9, 10], [5, 5])],
        [["part", "CW"], [None, 9, 10], *wide([9, 10], [5, 5])[1:]],
        [[None, "CW 9", "CW 10"], *wide(MONDAYS, [5, 5])],
        [["part", "Week", "Qty"], *([part, week, 5 * daily] for part, daily in DAILY.items() for week in (9, 10))],
        [["part", "Week commencing", "Qty"], *([p, day, 5 * daily] for p, daily in DAILY.items() for day in MONDAYS)],
        [
            ["Material", "Date type", "Date", "Quantity"],
            *([part, "D", date, daily] for part, daily in DAILY.items() for date in DATES[:5]),
            *([part, "W", DATES[5], 5 * daily] for part, daily in DAILY.items()),
        ],
        [*sheets()["Demand"][:21], ["8150", "CW 9", 200], ["8150", "CW 10", 200]],
    ],
)
def test_days_weeks_and_months_together(demand):
    assert unasked({"Demand": demand}) == FORTNIGHT


@pytest.mark.parametrize(
    "headings",
    [
        [[None, "March 2027"], ["part", *(date.day for date in DATES)]],
        [[None, MONDAY], ["part", *(date.day for date in DATES)]],
        [["part", "März"], [None, *(date.day for date in DATES)]],
        [[None, "March"], [None, *WEEKDAYS], ["part", *(f"{date:%d}" for date in DATES)]],
        [[None, *DATES], ["part", *WEEKDAYS]],
        [[None, *DATES], ["part", *["Qty"] * 10]],
        [["part", *WEEKDAYS], [None, *DATES]],
        [[None, "CW 9", *[None] * 4, "CW 10"], ["part", *WEEKDAYS]],
        [[None, "CW 9", *[None] * 4, "CW 10"], ["part", *DATES]],
        [["March 2027"], ["part", *(date.day for date in DATES)]],
        *(
            [["part", *(date.strftime(form) for date in DATES)]]
            for form in (
                "%d.%m.",
                "%d/%m",
                "%m/%d",
                "%a %d.%m",
                "D %d.%m.%Y",
                "Qty %d-%b",
                "%b %d",
                "%d mars",
                "%d Mart %Y",
            )
        ),
    ],
)
def test_headings_of_days(headings):
    assert unasked({"Demand": headings + BODY}) == FORTNIGHT


def test_shifts_side_by_side_under_their_date():
    dates = [None, *(cell for date in DATES for cell in (date, None))]
    assert unasked({"Demand": [dates, *wide(["Early", "Late"] * 10, [0.5] * 20)]}) == FORTNIGHT


def test_a_month_that_excel_has_made_a_date():
    def as_month(book):
        book["Demand"]["G1"].number_format = "mmm-yy"

    assert unasked({"Demand": wide([*DATES[:5], MONDAY], [1] * 5 + [18])}, as_month) == FORTNIGHT


@pytest.mark.parametrize(
    ("demand", "naming", "answer"),
    [
        (wide(MONDAYS, [5, 5]), "a week apart", ()),
        (wide([*DATES[:6], dt.date(2027, 3, 15)], [1] * 5 + [5, 5]), "a week apart", ()),
        (wide([MONDAY, dt.date(2027, 4, 1)], [23, 22]), "a month apart", ()),
        (wide(["09.2027", "10.2027"], [5, 5]), "a week or a month", ()),
        ([["Weekly demand"], *wide([1, 2], [5, 5])], "Weekly demand", ()),
    ],
)
def test_what_may_be_weeks_is_asked(demand, naming, answer):
    assert case_of(answered({"Demand": demand}, naming, *answer)) == FORTNIGHT


def test_mondays_may_be_just_mondays():
    case = case_of(answered({"Demand": wide(MONDAYS)}, "a week apart", "That day"))
    assert case.parts[0].demand_by_day == (120, 0, 0, 0, 0, 0, 0, 120, 0, 0, 0, 0)


@pytest.mark.parametrize(("answer", "daily"), [("All of it", 200), ("Only the share", 120)])
def test_a_week_that_has_begun(answer, daily):
    changed = {"Demand": wide(["CW 9", "CW 10"], [5, 5]), "Settings": settings_with(start_date=DATES[2], days=9)}
    case = case_of(answered(changed, "begins before day 1", answer))
    assert case.parts[0].demand_by_day == (daily, daily, daily, 0, 0, *[120] * 5)


@pytest.mark.parametrize(
    "demand",
    [
        wide(["Past due", *DATES], [0.25, 0.75] + [1] * 9),
        wide([*DATES, "Rückstand"], [0.75] + [1] * 9 + [0.25]),
        long(["part", "day", "qty", "Backlog"], lambda p, day, n: [p, day, n - 10 * (day == MONDAY), 10]),
        long(["part", "day", "qty"], lambda p, day, n: [p, "Overdue" if day == MONDAY else day, n]),
    ],
)
def test_what_is_past_due_is_added_to_day_1(demand):
    reading = read(sheets(Demand=demand))
    assert case_of(reading) == FORTNIGHT and "added to day 1" in noted(reading)


def test_periods_that_cannot_be_placed_are_problems():
    no_dates = sheets(Demand=wide(["CW 9", "CW 10"]), Settings=settings_with(start_date=None, days_off=None))
    assert "Add start_date" in only_problem(read(no_dates)).message
    arrival = sheets(**{"In transit": [["part", "day", "quantity"], ["7001", "CW 9", 12]]})
    assert "needs a single day" in only_problem(read(arrival)).message


def test_a_week_before_day_1_is_a_backlog():
    plain = read(sheets()).case.parts[0].demand_by_day
    late = read(sheets(Demand=[["part", "day", "qty"], ["7001", "2027-W08", 5], *sheets()["Demand"][1:]]))
    assert late.case.parts[0].demand_by_day == (plain[0] + 5, *plain[1:])
    assert any("backlog" in note.message and note.level == "warning" for note in late.notes)


def test_without_dates_a_week_after_its_days_is_their_sum():
    changed = {"Settings": settings_with(start_date=None, days_off=None, days=4)}
    case = unasked(changed | {"Demand": wide([1, 2, 3, 4, 5, "Week 1"], [1] * 5 + [5])})
    assert case.parts[0].demand_by_day == (120,) * 5


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.integers(0, 400), st.integers(0, 9), st.lists(st.integers(1, 999), min_size=12, max_size=12))
def test_spreading_keeps_every_unit_and_spares_the_days_off(weeks_on, days, figures):
    start = MONDAY + dt.timedelta(weeks=weeks_on)
    dates = [date - MONDAY + start for date in DATES[:days]]
    weeks = [f"CW {(start + dt.timedelta(weeks=week)).isocalendar().week}" for week in range(days // 5, 3)]
    row = [figure + 0.5 * (place >= days) for place, figure in enumerate(figures[: days + len(weeks)])]
    demand = [["part", *dates, *weeks], *([part, *row] for part in DAILY)]
    case = unasked({"Demand": demand, "Settings": settings_with(start_date=start, days=20)})
    by_day = case.parts[0].demand_by_day
    assert sum(by_day) == pytest.approx(sum(row)) and not any(by_day[5::7] + by_day[6::7])

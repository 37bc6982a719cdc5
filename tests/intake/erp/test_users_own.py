"""Sheets, settings, columns and rows of the user's own, which only share a name with something that is read."""

import datetime as dt

import pytest

from planner.intake import read_uploads
from tests.intake.erp.exports import FORTNIGHT, MONDAY, long, sheets, unasked, with_column
from tests.intake.workbooks import CASE, case_of, clean, each_cell, noted, only_problem, read, text_files

HOLIDAYS = [["Date", "Holiday"], [MONDAY, "Carnival"]]


@pytest.mark.parametrize(
    ("title", "rows"),
    [
        ("Kalender", HOLIDAYS),
        ("No pick-up", HOLIDAYS),
        ("No collection", [["Supplier", "Reason"], ["Elm", "strike"]]),
        ("No collection", [["Supplier", "Date"], ["Elm", "summer"]]),
        ("unterwegs", [["Part", "Date", "Note"], ["7001", MONDAY, "ask Ann"]]),
        ("Call-offs", [["Part", "Owner"], ["7001", "Ann"]]),
        ("Teile", [["Part", "Owner"], ["7001", "Ann"]]),
        ("Parameter", [["Name", "Wert"], ["Autor", "Ann"]]),
    ],
)
def test_a_sheet_in_another_layout(title, rows):
    for reading in read(sheets(**{title: rows})), read_uploads(text_files(sheets(**{title: rows}))):
        assert case_of(reading) == FORTNIGHT and f"Ignored {title}" in noted(reading)


def test_a_translated_sheet_that_lacks_only_a_heading_is_not_left_out():
    demand = [["Teil", "Wann", "Menge"], *sheets()["Demand"][1:]]
    assert "no column day" in only_problem(read(sheets(Demand=None, Bedarf=demand))).message


def with_settings(*rows):
    return read(sheets(Settings=[*sheets()["Settings"], *rows]))


@pytest.mark.parametrize("value", ["yes", "Dock 4", dt.time(6), None])
@pytest.mark.parametrize("name", ["Final", "Loading", "Landing", "Beginn", "Devise", "First trip"])
def test_a_setting_with_another_kind_of_value(name, value):
    reading = with_settings([name, value])
    assert case_of(reading) == FORTNIGHT
    assert value is None or f"'{name}' is not one of the settings" in noted(reading)


@pytest.mark.parametrize("row", [["Loading", "flor"], ["Tage", 5], ["Min cover", 2.5], ["first_trip", "soon"]])
def test_a_setting_that_could_count_is_a_problem(row):
    only_problem(with_settings(row))


def test_a_mistake_among_translated_settings_is_a_problem():
    settings = [["Einstellung", "Wert"], ["Tage", "elf"], ["Startdatum", MONDAY]]
    assert "elf" in only_problem(read(sheets(Settings=settings))).message


@pytest.mark.parametrize(
    ("title", "heading", "values"),
    [
        ("Parts", "Min cover", ["low", "high"]),
        ("Parts", "SNP", ["planned"]),
        ("Parts", "Orientation", ["upright"]),
        ("Trucks", "Max stops", ["ask Ann"]),
        ("Trucks", "Max stop", ["ask Ann"]),
        ("Trucks", "Extra stop", ["yes", "on request"]),
        ("Trucks", "Length", ["long", "short"]),
        ("Demand", "Lane", [2, 3]),
        ("Demand", "Route", [12, 14]),
        ("Demand", "Active", [1]),
    ],
)
def test_a_column_with_other_kinds_of_cells(title, heading, values):
    reading = read(sheets(**{title: with_column(title, heading, *values)}))
    assert case_of(reading) == FORTNIGHT and f"ignored the column '{heading}'" in noted(reading)


def test_a_column_with_some_figures_is_read():
    assert "'tbd'" in only_problem(read(sheets(Trucks=with_column("Trucks", "Max stops", "tbd", 3)))).message


def test_headings_that_would_be_rivals():
    header, *rows = sheets()["Suppliers"]
    suppliers = [[*header, "Lane name", "Lane code"], *([*row, "North", "N"] for row in rows)]
    demand = long(
        ["part", "Date", "qty", "Tag", "Route"], *(lambda p, d, n, r=r: [p, d, n / 2, "new", r] for r in "AB")
    )
    assert unasked({"Suppliers": suppliers, "Demand": demand}) == FORTNIGHT


@pytest.mark.parametrize("heading", ["Week 12", "CW 2", "March", "Feb 2027", "M1"])
def test_a_period_beside_numbered_days_with_no_start_date(heading):
    def reading(days, figure):
        settings = [["setting", "value"], ["days", days]]
        return read(clean(Settings=settings, Demand=[["part", 1, 2, 3, 4, heading], ["Seat", 100, 120, 0, 90, figure]]))

    for idle in reading(3, 7), reading(5, 310):
        assert case_of(idle).parts[1].demand_by_day[:4] == CASE.parts[1].demand_by_day
        assert f"under '{heading}', since the days have only numbers" in noted(idle)
    assert "start_date" in only_problem(reading(5, 7)).message


@pytest.mark.parametrize("name", ["Result", "Summe"])
def test_a_last_row_named_like_a_total_in_a_text_file(name):
    renamed = each_cell(sheets(), lambda value: name if value in ("8150", "Mega") else value)
    case = case_of(read_uploads(text_files(renamed)))
    assert case.parts[-1].name == case.trucks[-1].name == name
    summed = sheets(Parts=[*sheets()["Parts"], [name, 21.25, 0.113, 1420, 80]])
    assert case_of(read_uploads(text_files(summed))) == FORTNIGHT


@pytest.mark.parametrize(
    "demand",
    [
        [["part", "Week", "Forecast", 1, 2, 3, 4], ["Seat", 2, 310, 100, 120, 0, 90]],
        [["part", "day", "qty", "CW 2"], ["Seat", 1, 100, 310], ["Seat", 2, 120, 310], ["Seat", 4, 90, 310]],
    ],
)
def test_a_week_s_figures_beside_numbered_days(demand):
    assert case_of(read(clean(Demand=demand))) == CASE


@pytest.mark.parametrize(("title", "heading"), [("Suppliers", "Lane"), ("Parts", "Height")])
def test_a_note_under_a_column_that_is_not_needed(title, heading):
    rows = with_column(title, heading, 3)
    rows.insert(2, [*[None] * (len(rows[0]) - 1), "see map"])
    assert unasked({title: rows}) == FORTNIGHT


def test_rates_with_neither_trucks_nor_prices():
    rates = [["Lane", "Note"], ["North", "ask Ann"]]
    assert unasked({"Suppliers": with_column("Suppliers", "Lane", "North"), "Rates": rates}) == FORTNIGHT

import datetime as dt
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.intake import read_uploads
from planner.intake.notation.numbers import parse_numeral
from tests.intake.workbooks import CASE, START, case_of, clean, each_cell, noted, only_problem, read, text_files

PERSIAN = str.maketrans("0123456789,.", "۰۱۲۳۴۵۶۷۸۹٬٫")
STYLES = {
    "1,234.5": {},
    "1.234,5": str.maketrans(",.", ".,"),
    "1 234,5": str.maketrans(",.", " ,"),
    "narrow space": str.maketrans(",.", "\u202f,"),
    "1'234.5": str.maketrans(",", "'"),
    "Persian": PERSIAN,
    "Persian with a slash": str.maketrans("0123456789.", "۰۱۲۳۴۵۶۷۸۹/"),
    "Arabic": str.maketrans("0123456789,.", "٠١٢٣٤٥٦٧٨٩٬٫"),
}


@pytest.mark.parametrize("style", STYLES)
def test_every_number_as_text(style):
    sheets = each_cell(clean(), lambda x: f"{x:,}".translate(STYLES[style]) if isinstance(x, int | float) else x)
    assert case_of(read(sheets)) == CASE
    assert case_of(read_uploads(text_files(sheets, ";"))) == CASE


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.integers(0, 10**12), st.integers(0, 5), st.sampled_from(sorted(STYLES)))
def test_a_number_is_read_rightly_or_known_to_be_ambiguous(digits, decimals, style):
    text = f"{digits / 10**decimals:,.{decimals}f}"
    numeral, true = parse_numeral(text.translate(STYLES[style])), float(text.replace(",", ""))
    assert true in numeral[:2] if numeral.is_ambiguous else numeral.value(None) == true


@pytest.mark.parametrize(
    ("place", "text"),
    [
        ("Trucks!B3", "15,921.00 kg"),
        ("Trucks!B2", "9.5t"),
        ("Trucks!B2", "۹٫۵ تن"),
        ("Trucks!C3", "84.5 m³"),
        ("Trucks!C3", "84500 L"),
        ("Trucks!D3", "$1,860.00"),
        ("Trucks!D3", "1.860,00 €"),
        ("Trucks!D3", "EUR 1860"),
        ("Trucks!D3", "۱٬۸۶۰ تومان"),
        ("Parts!B2", "7500 g"),
        ("Parts!C2", "4E-3"),
        ("Parts!D2", "400 pcs"),
        *(("Parts!F3", nothing) for nothing in ("-", "—", "n/a", "N/A", "Unlimited", "no limit", "نامحدود")),
        ("Calendar!B2", "closed"),
    ],
)
def test_a_cell_with_a_unit_or_a_word(place, text):
    reading = read(clean((place, text)))
    assert case_of(reading) == CASE
    assert text in noted(reading) or text == "4E-3"


@pytest.mark.parametrize(
    ("column", "heading", "factor"),
    [
        ("B", "Weight (t)", 1000),
        ("B", "weight_g", 0.001),
        ("B", "Unit weight in lb", 0.45359237),
        ("C", "Volume [L]", 0.001),
        ("C", "Volume (ft3)", 0.3048**3),
        ("C", "Volume, cm³", 1e-6),
        ("G", "Holding cost (thousand rials per unit per day)", 1000),
    ],
)
def test_a_unit_in_the_heading(column, heading, factor):
    figures = [row[ord(column) - ord("A")] for row in clean()["Parts"][1:]]
    changes = [(f"Parts!{column}{row}", figure / factor) for row, figure in enumerate(figures, 2)]
    reading = read(clean((f"Parts!{column}1", heading), *changes))
    assert case_of(reading) == replace(CASE, currency="IRR" if "rials" in heading else "")
    assert f"{heading} was converted" in noted(reading)


def test_a_cell_s_unit_overrides_the_heading_s():
    assert case_of(read(clean(("Parts!B1", "Weight (g)"), ("Parts!B2", 7500), ("Parts!B3", "72.6 kg")))) == CASE


@pytest.mark.parametrize(
    ("place", "heading"),
    [
        ("B1", "Weight (stone)"),
        ("B1", "Weight (m3)"),
        ("D1", "Demand (per week)"),
        ("E1", "Stock (pallets)"),
        ("E1", "Stock (days)"),
        ("G1", "Holding cost (%)"),
        ("G1", "Holding cost (€ per thousand)"),
    ],
)
def test_a_unit_that_cannot_be_converted_is_not_passed_over(place, heading):
    assert only_problem(read(clean((f"Parts!{place}", heading)))).cell == place


def test_the_column_decides_before_the_rest_of_the_file():
    sheets = clean(("Trucks!D2", "520,5"), ("Trucks!D3", "1,860"), ("Parts!B2", "7.5"))
    assert case_of(read(sheets)).trucks[1].cost == 1.86


def test_the_rest_of_the_file_decides_unless_it_disagrees():
    changes = ("Trucks!D3", "1,860"), ("Parts!B2", "7.5")
    assert case_of(read(clean(*changes))) == CASE
    assert only_problem(read(clean(*changes, ("Parts!C3", "0,12")))).cell == "D3"


def test_two_currencies_are_not_added_up():
    assert "one currency" in only_problem(read(clean(("Trucks!D2", "520 €"), ("Trucks!D3", "£1860")))).message


@pytest.mark.parametrize(
    "written",
    [
        dt.datetime(2026, 12, 22, 6, 30), "2026-12-22", "2026-12-22T00:00:00Z", "22/12/2026", "12/22/2026", "22.12.26",
        "22 Dec 2026", "Tuesday, December 22nd, 2026", "22-Dec-26", 20261222, 46378,
    ],
)  # fmt: skip
def test_gregorian_dates(written):
    assert case_of(read(clean(("Settings!B4", written), ("Demand!B2", written)))) == CASE


@pytest.mark.parametrize(
    "written", ["1405/10/01", "۱۴۰۵/۱۰/۰۱", "1405-10-1", "01/10/1405", "سه‌شنبه ۱ دی ۱۴۰۵", 14051001]
)
def test_jalali_dates(written):
    assert case_of(read(clean(("Settings!B4", written), ("Demand!B2", written)))) == replace(
        CASE, date_calendar="jalali"
    )


@pytest.mark.parametrize(("other", "start"), [("13/04/2027", "2027-04-03"), ("03/05/2027", "2027-03-04")])
def test_another_date_decides_whether_the_day_comes_first(other, start):
    assert str(case_of(read(clean(("Settings!B4", "03/04/2027"), ("In transit!B2", other)))).start_date) == start


@pytest.mark.parametrize(
    ("text", "weekdays"),
    [
        ("Sat, Sun", (5, 6)),
        ("saturday and SUNDAY", (5, 6)),
        ("Fri-Sun", (4, 5, 6)),
        ("Sun to Mon", (0, 6)),
        ("پنج‌شنبه، جمعه", (3, 4)),
        ("پنج شنبه و جمعه", (3, 4)),
        ("شنبه يكشنبه", (5, 6)),
        ("none", ()),
    ],
)
def test_days_off(text, weekdays):
    assert case_of(read(clean(("Settings!A5", "days_off"), ("Settings!B5", text)))).days_off == weekdays


def test_the_calendar_can_open_a_day_off():
    changes = (
        ("Settings!A5", "days_off"),
        ("Settings!B5", "Tue, Thu"),
        ("Calendar!A3", START),
        ("Calendar!B3", "unlimited"),
    )
    arrays = case_of(read(clean(*changes))).arrays
    assert (arrays.max_trucks > 0).tolist() == [True, False, False]
    assert arrays.demand[0].tolist() == [0, 400, 0, 400]


@pytest.mark.parametrize(
    ("on_parts", "elsewhere", "name"),
    [
        (123, "123", "123"),
        ("123", 123, "123"),
        ("Seat", " SEAT\xa0", "Seat"),
        ("NA", "NA", "NA"),
        ("کفی", "كفي", "کفی"),
    ],
)
def test_names_that_are_the_same(on_parts, elsewhere, name):
    sheets = each_cell(clean(), lambda value: elsewhere if value == "Seat" else value)
    sheets["Parts"][2][0] = on_parts
    expected = case_of(read(each_cell(clean(), lambda value: name if value == "Seat" else value)))
    assert case_of(read(sheets)) == case_of(read_uploads(text_files(sheets))) == expected
    assert expected.parts[1].name == name


def test_leading_zeros_make_another_part():
    sheets = each_cell(clean(), lambda value: {"Disc": "00123", "Seat": 123}.get(value, value))
    for reading in read(sheets), read_uploads(text_files(sheets)):
        assert list(case_of(reading).part_index) == ["00123", "123"]

import io
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook

from planner.intake import Upload, read_tables, read_uploads, text_tables
from planner.intake.notation.normalise import plain, trim
from planner.model.plan import LoadLine, Trip
from planner.report.excel import case_sheets
from planner.report.excel.case_sheets import case_workbook
from tests.cases import random_case
from tests.intake.workbooks import CASE, case_of

HOSTILE = [
    "=1+1", "@SUM(A1)", "+1", "-", "<b>x</b>", "[x](y)", "$a$ :red[b]", "'; --", "../../x", '"', "a&amp;b", "00123",
    "1e5", "TRUE", "NA", "None", "2027-01-04", "a\x00b\x1b[0m", "a\r\nb\tc", "_x0041_", "_x005F_x0041_", "part", "kg",
    "</row>", "پشت‌سری", "👨‍🎨",
]  # fmt: skip


def reopened(case):
    return case_of(read_uploads([Upload("case.xlsx", case_workbook(case))]))


def named(name):
    """The clean case with a part, its description, a supplier, a truck, a trip and the currency all given this name."""
    disc, seat = CASE.parts
    return replace(
        CASE,
        parts=(disc, replace(seat, name=name, description=name)),
        sources=(CASE.sources[0], replace(CASE.sources[2], supplier=name, part=name)),
        trucks=(CASE.trucks[0], replace(CASE.trucks[1], name=name)),
        booked=(Trip(1, name, (LoadLine(name, name, 20),), name),),
        currency=name,
    )


@pytest.mark.parametrize("name", HOSTILE)
def test_any_name_stays_text_and_comes_back(name):
    case = named(name)
    assert reopened(case) == read_tables(text_tables(case)).case == case
    book = load_workbook(io.BytesIO(case_workbook(case)))
    assert {cell.data_type for sheet in book for row in sheet for cell in row} <= {"s", "n", "d"}


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.text(st.characters(max_codepoint=0x2FFF), min_size=1).map(trim).filter(plain), st.floats(0, 1e14))
def test_any_text_and_figure_come_back_exactly(name, stock):
    case = named(name)
    case = replace(case, parts=(replace(case.parts[0], plant_stock=stock), case.parts[1]))
    assert reopened(case) == case


@pytest.mark.parametrize("seed", range(15))
def test_a_case_opens_again_as_itself(seed):
    assert reopened(random_case(seed)) == random_case(seed)


def test_a_jalali_case_is_exported_in_its_own_calendar():
    case = replace(CASE, date_calendar="jalali", days_off=(3, 4))
    assert ("start_date", "1405/10/01") in load_workbook(io.BytesIO(case_workbook(case)))["Settings"].values
    assert reopened(case) == case


def test_booked_trips_stay_apart_whatever_their_labels():
    (trip,) = CASE.booked
    case = replace(CASE, booked=(replace(trip, label="2"), trip, replace(trip, label="2"), Trip(3, "Rigid", ())))
    assert reopened(case) == case


def test_demand_too_long_for_a_sheet_is_laid_out_wide(monkeypatch):
    monkeypatch.setattr(case_sheets, "MAX_ROWS", 2)
    assert next(load_workbook(io.BytesIO(case_workbook(CASE)))["Demand"].values) == ("part", "1", "2", "4")
    assert reopened(CASE) == CASE

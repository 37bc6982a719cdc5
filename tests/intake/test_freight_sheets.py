from dataclasses import replace

import pytest

from planner.intake import Upload, read_tables, read_uploads
from planner.intake.case_to_tables import case_rows, text_tables
from planner.model.case import Band, Lane, Rate, Source
from planner.model.geography import Distance, Place
from planner.report.excel.case_sheets import case_workbook
from tests.freight_cases import LORRY, freight_case
from tests.intake.workbooks import CASE, case_of, clean, column_of, noted, only_problem, read

PLACES = [["place", "latitude", "longitude"], ["toos", 36.3, 59.6], ["Alvand", 36.2, 50.1], ["Plant", 35.7, 51.2]]
KM_COST = ("Trucks!E1", "km_cost"), ("Trucks!E2", 1.5)
GROUPAGE = ("Trucks!A4", "Groupage"), ("Trucks!B4", 2500), ("Trucks!D4", 60)
TARIFFS = [["truck", "from_kg", "per_100kg", "supplier"], ["Groupage", 0, 24], ["groupage", 500, 19.5, "toos"]]


def test_the_three_sheets_are_read_with_the_names_of_the_case():
    distances = [["from", "to", "km"], ["TOOS", "plant", 900]]
    case = case_of(read(clean(*KM_COST, *GROUPAGE, Places=PLACES, Distances=distances, Tariffs=TARIFFS)))
    assert (case.places[0], case.distances) == (Place("Toos", 36.3, 59.6), (Distance("Toos", "Plant", 900),))
    assert case.tariffs == (Band("Groupage", 0, 0, 24), Band("Groupage", 500, 0, 19.5, "Toos"))
    assert (case.trucks[0].km_cost, case.trucks[2].max_volume_m3) == (1.5, None)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"max_pickups": 2, "detour_factor": 1.25, "plant": "Beta"},
        {"trucks": (replace(LORRY, round_trip=True, extra_days=-2),), "tariffs": ()},
        {"sources": (Source("Alpha", "Disc", None, 0.0, on_call=True), Source("Beta", "Pad", 1.0, 2.0))},
        {
            "sources": (Source("Alpha", "Disc", 1.0, 2.0, lane="A"), Source("Beta", "Pad", 1.0, 2.0, lane="B")),
            "lanes": (Lane("A", 2, (Rate("Lorry", km_cost=0.9, extra_days=-1),)), Lane("B")),
        },
    ],
)
def test_a_freight_case_is_format_3_and_opens_as_it_was_written(changes):
    case = freight_case(**changes)
    assert ("format", 3) in case_rows(case)["Settings"]
    assert case_of(read_uploads([Upload("case.xlsx", case_workbook(case))])) == case
    assert case_of(read_tables(text_tables(case))) == case


def test_an_older_workbook_with_similar_names_plans_as_before():
    own = ("Trucks!E1", "Extra days"), ("Trucks!E2", 2), ("Trucks!F1", "km_cost"), ("Trucks!F2", "ask")
    settings = ("Settings!A5", "Max pickups"), ("Settings!B5", 1), ("Settings!A6", "Plant"), ("Settings!B6", "East")
    reading = read(
        clean(*own, *settings, Places=[["town", "people"], ["Toos", 5]], Tariffs=[["zone", "price"], [1, 5]])
    )
    assert case_of(reading) == CASE and ("format", 1) in case_rows(reading.case)["Settings"]
    assert "ignored the column 'km_cost'" in noted(reading)


def test_other_names_count_once_they_are_confirmed():
    sheets = clean(("Trucks!E1", "Extra days"), ("Trucks!E2", 2), ("Settings!A5", "Max pickups"), ("Settings!B5", 1))
    first = read(sheets)
    choices = {first.questions[0].key: "Yes", column_of(first, "Trucks", "Extra days").role_question.key: "extra_days"}
    case = case_of(read(sheets, choices=choices))
    assert (case.trucks[0].extra_days, case.max_pickups) == (2, 1)


@pytest.mark.parametrize(
    ("changes", "cell", "words"),
    [
        ([("Places!B2", 136.3)], "B2", "from -90 to 90"),
        ([("Places!C2", None)], "B2", "no longitude"),
        ([("Places!A5", "Toos")], "A5", "listed twice"),
        ([("Places!A3", "Elsewhere")], None, "missing for 2 legs: Alvand to Plant and Toos to Alvand"),
        ([("Places!A4", "Works")], None, "as plant on Settings"),
        ([("Tariffs!A4", "Groupage"), ("Tariffs!B4", 0), ("Tariffs!C4", 9)], "B4", "listed twice"),
        ([("Tariffs!D3", "Tooss")], "D3", "Did you mean 'Toos'"),
        ([("Trucks!F1", "kg_per_ldm"), ("Trucks!F4", 1500)], "F4", "missing for Disc and Seat"),
        ([("Trucks!F1", "extra_days"), ("Trucks!F4", -0.5)], "F4", "whole number"),
        ([("Trucks!C2", None)], "C2", "blank"),
        ([("Settings!A5", "detour_factor"), ("Settings!B5", 0.3)], "B5", "from 1 to 10"),
        ([("Suppliers!D2", "on call")], "C2", "has a figure for daily_production"),
        ([("Suppliers!D4", "on call")], "D4", "has rows in Production"),
    ],
)
def test_a_mistake_is_one_problem_with_its_cell(changes, cell, words):
    problem = only_problem(read(clean(*KM_COST, *GROUPAGE, *changes, Places=PLACES, Tariffs=TARIFFS)))
    assert problem.cell == cell and words in problem.message


def test_a_truck_with_one_stop_needs_no_legs_between_suppliers():
    distances = [["from", "to", "km"], ["Toos", "Plant", 900], ["Plant", "Alvand", 150]]
    assert "Toos to Alvand" in only_problem(read(clean(*KM_COST, Distances=distances))).message
    assert case_of(read(clean(*KM_COST, ("Trucks!F1", "max_stops"), ("Trucks!F2", 1), Distances=distances)))


def test_a_lane_with_a_km_cost_has_at_most_200_suppliers():
    suppliers = [["supplier", "part"], *([f"S{number}", "Disc"] for number in range(201))]
    sheets = clean(*KM_COST, Suppliers=suppliers, Places=PLACES, Production=None, Booked=None)
    assert "limit of 200 suppliers" in only_problem(read(sheets)).message


def test_suppliers_with_no_stock_and_no_production_are_on_call():
    suppliers = [["supplier", "part"], ["Toos", "Disc"], ["Alvand", "Seat"]]
    reading = read(clean(Suppliers=suppliers, Production=None))
    assert [source.on_call for source in case_of(reading).sources] == [True, True]
    assert "on call: Disc from Toos and Seat from Alvand" in noted(reading)
    assert "no column stock" in read(clean(Suppliers=suppliers)).problems[0].message


def test_part_of_a_plant_keeps_no_groupage_service_that_has_lost_its_tariff():
    sources = Source("Alpha", "Disc", 1.0, 2.0, lane="A"), Source("Beta", "Pad", 1.0, 2.0, lane="B")
    case = freight_case(sources=sources, lanes=(Lane("A"), Lane("B")), tariffs=(Band("Groupage", 0, 9, 0, "Beta"),))
    assert list(case.only({"A"}).truck_index) == ["Lorry", "Van"]
    assert case.only({"B"}).is_part_load("Groupage")

"""A matrix of distances, a tariff with the weight bands across, and miles and pounds."""

import pytest

from planner.intake.update import update_case
from tests.intake.erp.exports import FORTNIGHT, answered, sheets, unasked, with_column
from tests.intake.workbooks import case_of, column_of, only_problem, read, text_files

MILE, POUND = 1.609344, 0.45359237
TRUCKS = [*sheets()["Trucks"], ["Groupage", 3000, None, 40]]


def legs(distances, **more):
    return {frozenset(row[:2]): row[2] for row in unasked({"Distances": distances, **more}).distances}


def expected(factor=1):
    pairs = {("Elm", "Oak"): 30, ("Elm", "Plant"): 400, ("Oak", "Plant"): 410}
    return pytest.approx({frozenset(pair): km * factor for pair, km in pairs.items()})


def bands(case):
    return [pytest.approx((band.supplier, band.from_kg, band.price, band.per_100kg)) for band in case.tariffs]


@pytest.mark.parametrize(
    "matrix",
    [
        [[None, "Elm", "Oak", "Plant"], ["Elm", 0, 30, 400], ["Oak", 30, 0, 410], ["Plant", 400, 410, 0]],
        [["Road km"], ["From / to", "Elm", "Oak", "Plant"], ["Elm", "x", 30, 400], ["Oak", None, "-", 410], ["Plant"]],
        [["Plant", "Oak", "Elm", "km"], [400, 30, 0, "Elm"], [410, 0, 30, "Oak"]],
        [["km", "Elm", "Oak"], ["Oak", 30], ["Plant", 400, 410]],
        [["from", "Elm", "Oak", "Plant"], ["Elm", 0, 30, 400], ["Oak", 0, 0, 410], ["Plant", 0, 0, 0]],
    ],
)
def test_a_matrix_of_distances(matrix):
    assert legs(matrix) == expected()
    if "km" not in str(matrix):
        assert legs([["Distances in miles"], *matrix]) == expected(MILE)


def test_a_matrix_keeps_each_direction_and_names_a_bad_cell():
    matrix = [[None, "Elm", "Plant"], ["Elm", None, 400], ["Plant", 420, None]]
    assert set(unasked({"Distances": matrix}).distances) == {("Elm", "Plant", 400), ("Plant", "Elm", 420)}
    matrix[2][1] = "far"
    assert only_problem(read(sheets(Distances=matrix))).cell == "B3"


@pytest.mark.parametrize(
    ("above", "headings", "cells"),
    [
        ([], ["miles"], lambda miles: [miles]),
        ([], ["Distance (mi)"], lambda miles: [miles]),
        ([], ["Distance"], lambda miles: [f"{miles} mi"]),
        ([], ["Distance", "Unit"], lambda miles: [miles, "miles"]),
        ([["All in miles"]], ["Distance"], lambda miles: [miles]),
    ],
)
def test_a_list_in_miles(above, headings, cells):
    rows = [["Elm", "Oak", *cells(30)], ["Elm", "Plant", *cells(400)], ["Oak", "Plant", *cells(410)]]
    assert legs([*above, ["from", "to", *headings], *rows]) == expected(MILE)


def test_a_price_per_mile_counts_once_it_is_confirmed():
    changed = sheets(
        Trucks=with_column("Trucks", "Cost per mile", 2 * MILE),
        Distances=[[None, "Oak", "Plant"], ["Elm", 30, 400], ["Oak", 0, 410]],
    )
    first = read(changed)
    question = column_of(first, "Trucks", "Cost per mile").role_question
    assert case_of(first).trucks[0].km_cost == 0
    assert case_of(read(changed, choices={question.key: "km_cost"})).trucks[0].km_cost == pytest.approx(2)


@pytest.mark.parametrize(
    "headings",
    [
        ["0-100 kg", "101-500 kg", "501-3,000 kg"],
        ["up to 100 kg", "up to 500 kg", "up to 3 t"],
        ["<100", "100-500", ">500"],
        ["bis 100", "bis 500", "über 500"],
        ["0+", "100+", "500+"],
        [0, 100, 500],
    ],
)
def test_a_tariff_with_the_bands_across(headings):
    rows = [["Supplier", *headings], ["Elm", 50, 90, 200], ["All", 60, 95, 210]]
    case = unasked({"Trucks": TRUCKS, "Tariffs": rows})
    assert unasked({"Trucks": TRUCKS, "Tariffs": [row[::-1] for row in rows]}) == case
    assert {band.truck for band in case.tariffs} == {"Groupage"}
    assert bands(case)[:4] == [("Elm", 0, 50, 0), ("Elm", 100, 90, 0), ("Elm", 500, 200, 0), ("", 0, 60, 0)]


def test_rates_in_a_wide_tariff_need_a_title_or_an_answer():
    tariff = [["Truck", "Supplier", "up to 100", "over 100"], ["Groupage", "Elm", 30, 20]]
    rates = [("Elm", 0, 0, 30), ("Elm", 100, 0, 20)]
    assert bands(case_of(answered({"Trucks": TRUCKS, "Tariffs": tariff}, "what its prices are for"))) == rates
    assert bands(unasked({"Trucks": TRUCKS, "Tariffs": [["EUR per 100 kg"], *tariff]})) == rates
    in_pounds = [("Elm", 0, 0, 30 / POUND), ("Elm", 100 * POUND, 0, 20 / POUND)]
    assert bands(unasked({"Trucks": TRUCKS, "Tariffs": [["USD per cwt"], *tariff]})) == in_pounds


def test_what_a_wide_tariff_leaves_open():
    tariff = [["Supplier", 100, 500], ["Elm", 50, 90]]
    reading = answered({"Trucks": TRUCKS, "Tariffs": tariff}, "start or the end")
    assert bands(case_of(reading)) == [("Elm", 0, 50, 0), ("Elm", 100, 90, 0)]
    tariff = [["Supplier", "0-100", "100-500"], ["Elm", 50, 90]]
    assert case_of(answered({"Tariffs": tariff}, "no column truck", "Van")).tariffs[0].truck == "Van"
    assert "no price" in read(sheets(Trucks=TRUCKS, Tariffs=[*tariff, ["Oak", 50]])).problems[0].message


@pytest.mark.parametrize("headings", [["from_lb", "per_100lb"], ["From (lb)", "Rate per cwt"]])
def test_a_list_of_bands_in_pounds(headings):
    case = unasked({"Trucks": TRUCKS, "Tariffs": [["truck", *headings], ["Groupage", 500, 20]]})
    assert bands(case) == [("", 500 * POUND, 0, 20 / POUND)]


def test_other_tables_of_these_names_are_not_read():
    tariffs, distances = [["Supplier", 2026, 2027], ["Elm", 5, 6]], [["Town", "People", "Area"], ["Toos", 5, 7]]
    assert unasked({"Tariffs": tariffs, "Distances": distances}) == FORTNIGHT


def test_an_update_takes_the_same_layouts():
    case = unasked({"Trucks": TRUCKS, "Tariffs": [["truck", "from_kg", "price"], ["Groupage", 0, 70]]})
    files = {
        "Tariffs": [["Supplier", "0-100", "100-500"], ["Elm", 50, 90]],
        "new": [["from", "to", "miles"], ["Elm", "Plant", 100]],
    }
    updated = case_of(update_case(case, text_files(files)))
    assert ("Elm", 100, 90, 0) in bands(updated) and updated.distances[0].km == pytest.approx(100 * MILE)

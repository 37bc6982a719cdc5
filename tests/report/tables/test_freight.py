import io

import pytest
from openpyxl import load_workbook

from planner.analysis.kpis import plan_figures
from planner.model.plan import LoadLine, Trip
from planner.model.result import judge
from planner.report.excel.plan_workbook import plan_workbook
from planner.report.formatting import route_text
from planner.report.tables.freight import other_mode_in_words, price_table, spend_by_mode
from tests.cases import tiny_case, tiny_plan
from tests.freight_cases import freight_case, freight_plan

CASE, PLAN = freight_case(), freight_plan()
RESULT = judge(CASE, PLAN)


def test_json_gives_each_trips_cost_and_its_kilometres_or_chargeable_weight():
    keys = "cost", "km", "chargeable_kg"
    figures = [{key: trip[key] for key in keys if key in trip} for trip in RESULT.as_json()["trips"]]
    assert figures[:2] == [{"cost": 340, "km": 110}, {"cost": 90, "chargeable_kg": 250}]
    assert sum(trip["cost"] for trip in figures) == RESULT.transport_cost
    assert all(set(keys) & set(trip) == {"cost"} for trip in judge(tiny_case(), tiny_plan()).as_json()["trips"])


def test_the_spend_by_mode_adds_up_to_the_transport_cost():
    spend = spend_by_mode(RESULT)
    assert spend[["mode", "cost"]].to_numpy().tolist() == [
        ["Direct truck", 300],
        ["Milk run", 340],
        ["Groupage", 90],
        ["Express", 400],
    ]
    assert (spend["share"].sum(), spend["cost_per_tonne"][2]) == (pytest.approx(1), 900)
    assert spend_by_mode(judge(CASE, ())).empty


def test_a_consignment_counts_for_neither_the_fill_nor_the_kilometres():
    figures = plan_figures(RESULT)
    assert (figures.km, figures.mean_fill) == (315, pytest.approx((0.1 + 0.05 + 0.125) / 3))


def test_a_trucks_price_is_broken_down():
    assert price_table(CASE, PLAN[0]).to_numpy().tolist()[1:] == [
        ["Further stops", "1 × 20", "20.00"],
        ["Distance", "110.0 km × 2", "220.00"],
        ["Price", "", "340.00"],
    ]


def test_a_trip_is_compared_with_the_other_mode_where_that_is_on_offer():
    assert other_mode_in_words(CASE, PLAN[0]) == "By Groupage, in 2 consignments, this load would cost 200.00."
    assert other_mode_in_words(CASE, PLAN[1]) == "A whole truck from this supplier costs at least 310.00."
    assert other_mode_in_words(CASE, Trip(1, "Lorry", (LoadLine("Alpha", "Disc", 81),))) == ""


@pytest.mark.parametrize(
    ("units", "billed", "band", "price"),
    [
        (1, "100 kg", "From 0 kg", "40.00"),
        (10, "300 kg", "From 0 kg", "90.00"),
        (14, "500 kg", "From 500 kg", "100.00"),
    ],
)
def test_a_consignment_shows_the_weight_and_band_that_are_billed(units, billed, band, price):
    table = price_table(CASE, Trip(1, "Groupage", (LoadLine("Alpha", "Disc", units),))).set_index("Item")
    assert table["Amount"].tolist()[-4:] == [f"{25 * units} kg", billed, band, price]
    assert (table["Calculation"]["Price"] == "The minimum charge") == (units == 1)


def test_stops_are_numbered_and_persian_names_keep_their_places():
    assert route_text(["الف", "ب"]) == "(1) \u2068الف\u2069 · (2) \u2068ب\u2069"
    assert route_text(["Alpha"]) == "Alpha"


def test_only_an_export_with_freight_has_the_prices_and_the_third_format():
    book = load_workbook(io.BytesIO(plan_workbook(RESULT)))
    header, *rows = book["Trip prices"].values
    milk_run, consignment = (dict(zip(header, row, strict=True)) for row in rows[:2])
    assert [milk_run[f"{term} price"] for term in ("Truck", "Stops", "Distance")] == [100, 20, 220]
    assert (consignment["Chargeable weight (kg)"], consignment["Tariff price"]) == (250, 90)
    summary = {figure: value for figure, value, _ in book["Summary"].values}
    assert (summary["Export format"], summary["Transport: express"], summary["Distance (km)"]) == (3, 400, 315)
    plain = load_workbook(io.BytesIO(plan_workbook(judge(tiny_case(), tiny_plan()))))
    assert "Trip prices" not in plain.sheetnames

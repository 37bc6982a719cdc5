import datetime as dt
from dataclasses import replace

import pytest

from planner.model.result import judge
from planner.report.excel.stock_sheets import plant_stock_sheet
from planner.report.tables.plan import loads_table, pickups_table, plant_stock_table, supplier_stock_table, trips_table
from tests.cases import random_case_with_plan, tiny_case, tiny_plan, trip
from tests.floor_cases import plant_case, plant_plan

RESULT = judge(tiny_case(), tiny_plan())


def test_a_trip_has_its_load_against_its_limits():
    first = trips_table(RESULT).iloc[0]
    assert first[["trip", "stops", "suppliers", "weight_kg", "volume_m3", "cost"]].tolist() == [
        *("1", 2, "Alpha, Beta"),
        *(1080, 5, 60),
    ]
    assert first["fill"] == first["volume_fill"] == 1


def test_pickups_run_by_supplier_and_then_by_day():
    pickups = pickups_table(RESULT)
    assert list(zip(pickups["supplier"], pickups["day"], strict=True)) == [
        (supplier, day) for supplier in ("Alpha", "Beta") for day in (1, 2, 3, 4)
    ]


def test_stocks_run_to_the_last_morning_and_the_last_arrival():
    assert supplier_stock_table(RESULT, "Seat")["stock"].tolist() == [4] * 5
    assert supplier_stock_table(RESULT, "Seat")["capacity"].isna().all()
    assert plant_stock_table(RESULT, "Brake disc")[["stock", "floor"]].to_numpy().tolist() == [[20, 10]] * 5


@pytest.mark.parametrize(("calendar", "shown"), [("gregorian", dt.date(2026, 12, 22)), ("jalali", "1405/10/01")])
def test_dates_are_in_the_calendar_that_the_user_wrote(calendar, shown):
    case = tiny_case(start_date=dt.date(2026, 12, 22), date_calendar=calendar)
    assert loads_table(judge(case, tiny_plan()))["date"].iloc[0] == shown


@pytest.mark.parametrize("plan", [(), (trip(10**9, "Barge", ("Nobody", "Nothing", 1)),)])
def test_an_empty_or_wrong_plan_still_has_tables(plan):
    result = judge(tiny_case(start_date=dt.date(2027, 1, 4)), plan)
    assert len(trips_table(result)) == len(loads_table(result)) == len(pickups_table(result)) == len(plan)


@pytest.mark.parametrize("seed", range(20))
def test_the_tables_add_up_to_the_plan(seed):
    result = judge(*random_case_with_plan(seed))
    trips, loads = trips_table(result), loads_table(result)
    assert trips["cost"].sum() == pytest.approx(result.transport_cost)
    assert loads.groupby(level=0)["weight_kg"].sum().tolist() == pytest.approx(trips["weight_kg"].tolist())
    assert trips["booked"].sum() == len(result.case.booked)


def test_a_plants_trips_have_their_lane_its_prices_their_stops_and_their_floors():
    result = judge(plant_case(), plant_plan())
    north, south = trips_table(result).iloc[:2].to_dict("records")
    assert [(row["lane"], row["cost"]) for row in (north, south)] == [("North", 860 + 40), ("South", 1200)]
    assert south["loading_m"] == pytest.approx(12 * 1.6 * 1.2 / 2.4)
    assert south["front_kg"] + south["rear_kg"] == pytest.approx(24 * 300)
    assert [len(plant_stock_table(result, part)) for part in ("Euro", "Rack")] == [5, 6]


def test_a_load_is_listed_in_the_order_of_its_stops():
    backwards = judge(tiny_case(), (replace(tiny_plan()[0], route=("Beta", "Alpha")),))
    assert loads_table(backwards)["supplier"].tolist() == ["Beta", "Alpha"]
    assert trips_table(backwards)["suppliers"].tolist() == ["Beta, Alpha"]


def test_goods_that_cannot_be_collected_are_in_neither_the_arrivals_nor_the_stock_of_the_page_or_the_export():
    result = judge(tiny_case(no_pickup=(("Alpha", 2),)), tiny_plan())
    figures = [[0, 10, 0, 10, 10], [20, 20, 10, 10, 10]]
    assert plant_stock_table(result, "Brake disc")[["arrivals", "stock"]].T.to_numpy().tolist() == figures
    assert plant_stock_sheet(result).iloc[:2, 4:].fillna(0).to_numpy().tolist() == figures

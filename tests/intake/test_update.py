"""Fresh figures laid over the clean case: three days from Tuesday 2026-12-22, with a lead time of 1."""

import datetime as dt
from dataclasses import replace

import pytest

from planner.intake.update import Change, UpdateOptions, update_case
from planner.model.case import Part, Source
from tests.floor_cases import floor_case, floor_plan, plant_case
from tests.intake.workbooks import CASE, START, case_of, clean, noted, only_problem, text_files, xlsx

DISC, SEAT = CASE.parts
TOMORROW = START + dt.timedelta(days=1)


def updated(case=CASE, **sheets):
    return update_case(case, [xlsx({title.replace("_", " "): rows for title, rows in sheets.items()})])


def settings(**values):
    return [["setting", "value"], *map(list, values.items())]


def test_only_the_cells_given_change():
    found = updated(
        Parts=[["part", "plant_stock", "holding_cost"], ["seat", 300, None], ["Disc", None, None]],
        Suppliers=[["supplier", "part", "stock"], ["Toos", "Disc", 0]],
        Trucks=[["truck", "Payload (t)"], ["Rigid", 9]],
    )
    assert case_of(found) == replace(
        CASE,
        parts=(DISC, replace(SEAT, plant_stock=300)),
        sources=(replace(CASE.sources[0], stock=0), *CASE.sources[1:]),
        trucks=(replace(CASE.trucks[0], max_weight_kg=9000), CASE.trucks[1]),
    )
    assert found.changes[0] == Change("Parts", "Seat", "plant_stock", "250", "300")
    assert len(found.changes) == 3 and not found.questions


def test_a_case_laid_over_itself_is_itself():
    found = update_case(CASE, [xlsx(clean())])
    assert (found.case, found.changes) == (CASE, ())


@pytest.mark.parametrize(
    ("rows", "stocks"),
    [
        ([["Material", "On hand"], ["Disc", 7]], (7, 500)),
        ([["Vendor", "Material", "On hand"], ["Toos", "Disc", 7]], (1234.5, 7)),
        ([["supplier", "part", "plant_stock", "stock"], ["Toos", "Disc", 7, 8]], (7, 8)),
    ],
)
def test_a_file_of_stocks_is_told_by_its_columns(rows, stocks):
    case = case_of(update_case(CASE, text_files({"today": rows})))
    assert (case.parts[0].plant_stock, case.sources[0].stock) == stocks


@pytest.mark.parametrize(
    ("rows", "demand"),
    [
        ([["part", "day", "quantity"], ["Disc", 2, 5], ["Disc", 2, 1]], [[400, 6, 400, 400], [100, 120, 0, 90]]),
        ([["part", "day", "quantity"], ["Disc", 2, 5], ["Seat", 3, 7]], [[400, 5, 0, 400], [100, 0, 7, 90]]),
        ([["part", "day", "quantity"], ["Seat", 1, None], ["Seat", 9, 7]], [[400] * 4, [100, 0, 0, 0]]),
        ([["part", 2, 3], ["Seat", None, 7]], [[400] * 4, [100, 0, 7, 90]]),
        (
            [["part", "date", "qty"], ["Seat", dt.date(2026, 12, 20), 1], ["Seat", TOMORROW, 7]],
            [[400] * 4, [1, 7, 0, 90]],
        ),
    ],
)
def test_demand_is_replaced_from_the_files_first_day_to_its_last(rows, demand):
    assert case_of(updated(Demand=rows)).arrays.demand.tolist() == demand


def test_production_keeps_its_steady_rate_on_the_other_days():
    found = updated(Production=[["supplier", "part", "day", "quantity"], ["Toos", "Disc", 2, 0]])
    assert case_of(found).arrays.production[0].tolist() == [400, 0, 400]
    assert found.changes == (Change("Production", "Toos, Disc", "units on day 2", "400", "0"),)


@pytest.mark.parametrize(("rows", "arrivals"), [([["Seat", 1, 5]], [(), ((1, 5),)]), ([], [(), ()])])
def test_in_transit_is_replaced_whole(rows, arrivals):
    case = case_of(updated(In_transit=[["part", "day", "quantity"], *rows]))
    assert [part.in_transit for part in case.parts] == arrivals


def test_a_complete_row_is_added():
    case = case_of(
        updated(
            Parts=[["part", "weight_kg", "volume_m3", "plant_stock"], ["Hub", 3, 0.01, 9]],
            Suppliers=[["supplier", "part", "daily_production", "stock"], ["Sina", "Hub", 4, 2]],
            Demand=[["part", "day", "quantity"], ["Hub", 2, 6]],
        )
    )
    assert case.parts[2] == Part("Hub", 3, 0.01, None, 9, demand_by_day=(0, 6, 0, 0))
    assert case.sources[3] == Source("Sina", "Hub", 4, 2)


@pytest.mark.parametrize(
    ("sheets", "words", "cell"),
    [
        ({"Parts": [["part", "plant_stock"], ["Disk", 1]]}, "Did you mean 'Disc'?", "A2"),
        ({"Parts": [["part", "plant_stock"], ["Disc", 1], ["disc", 2]]}, "listed twice", "A3"),
        ({"Parts": [["part", "plant_stock"], ["Disc", -1]]}, "0 or more", "B2"),
        ({"Trucks": [["truck", "cost"], ["Van", 1]]}, "max_weight_kg and max_volume_m3 too", "A2"),
        ({"Demand": [["part", "day", "quantity"], ["Hub", 1, 1]]}, "not on the Parts sheet", "A2"),
        ({"Production": [["supplier", "part", "day", "quantity"], ["Alvand", "Disc", 1, 1]]}, "has no 'Disc'", "A2"),
        ({"Settings": settings(start_date="2027-02-01")}, "Add the setting days", None),
        ({"Settings": settings(ending="never")}, "cycle or open", "B2"),
        ({"Minutes": [["who", "what"], ["a", "b"]]}, "can update the case", None),
    ],
)
def test_mistakes_name_the_updates_own_cell(sheets, words, cell):
    problem = only_problem(updated(**sheets))
    assert (words in problem.message, problem.cell) == (True, cell), problem


def test_settings_are_replaced_one_by_one():
    assert case_of(updated(Settings=settings(currency="EUR", ending=None))) == replace(CASE, currency="EUR")
    assert case_of(updated(Settings=settings(days=5))).arrays.demand[1].tolist() == [100, 120, 0, 90, 0, 0]


def test_a_later_start_drops_days_and_puts_bookings_on_the_road():
    case = replace(CASE, booked=(replace(CASE.booked[0], label="7"), replace(CASE.booked[0], day=3, label="8")))
    files = text_files(
        {"Settings": settings(start_date=TOMORROW), "Demand": [["part", "day", "quantity"], ["Seat", 2, 9]]}
    )
    found = update_case(case, files)
    later = case_of(found)
    assert (later.start_date, later.days, later.calendar, found.days_dropped) == (TOMORROW, 2, ((1, 0),), 1)
    assert (later.parts[1].demand_by_day, [(one.label, one.day) for one in later.booked]) == ((120, 9, 90), [("8", 2)])
    assert [part.in_transit for part in later.parts] == [((1, 530),), ((1, 20),)]
    assert "opening stock" in noted(found)
    assert update_case(case, files[1:], options=UpdateOptions(day=2)).case == later
    given = updated(
        case, Settings=settings(start_date=TOMORROW), In_transit=[["part", "day", "quantity"], ["Seat", 1, 3]]
    )
    assert [part.in_transit for part in case_of(given).parts] == [(), ((1, 3),)]
    assert "booked trips leave later: 8" in only_problem(updated(case, Settings=settings(days=2))).message


def test_of_two_files_the_later_counts():
    files = text_files(
        {"a": [["part", "plant_stock"], ["Disc", 1], ["Seat", 2]], "b": [["part", "stock"], ["Seat", 3]]}
    )
    found = update_case(CASE, files)
    assert ([part.plant_stock for part in case_of(found).parts], found.offers) == ([1, 3], ())


def test_a_plant_keeps_its_lanes_and_its_bookings_floor_plans():
    plant = plant_case(booked=floor_plan(floor_case())[:1])
    found = updated(
        plant,
        Rates=[["lane", "truck", "cost"], ["South", "Trailer", 1300]],
        Parts=[["part", "Stackable"], ["Rack", "no"]],
    )
    case = case_of(found)
    assert (case.lane_cases["South"].trucks[0].cost, case.parts[2].max_stack) == (1300, 1)
    assert (case.booked[0].stacks, case.loading) == (plant.booked[0].stacks, "floor")
    moved = updated(plant, Suppliers=[["supplier", "part", "lane"], ["Gamma", "Rack", "East"]])
    assert "not on the Lanes sheet" in only_problem(moved).message

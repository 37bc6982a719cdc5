import pytest

from planner.intake import read_uploads
from planner.model.case import Lane, Rate
from tests.intake.workbooks import CASE, case_of, clean, noted, only_problem, read, text_files

SUPPLIERS = [
    ["supplier", "part", "daily_production", "stock", "lane"],
    ["Toos", "Disc", 400, 500, "North"],
    ["Alvand", "Seat", None, 200, "South"],
]
LANES = [["lane", "lead_time"], ["North", None], ["South", 2]]
RATES = [["lane", "truck", "cost", "stop_cost"], ["North", "Rigid", 500, 30], ["North", "Trailer", 900, 30]]
NORTH = Lane("North", None, (Rate("Rigid", 500, 30), Rate("Trailer", 900, 30)))


def plant(*changes, **sheets):
    return read(clean(*changes, **{"Suppliers": SUPPLIERS, "Lanes": LANES, "Rates": RATES, "Booked": None} | sheets))


def test_each_lane_has_its_lead_time_rates_and_calendar():
    calendar = [["day", "max_trucks", "lane"], [2, 0, None], [2, None, "south"], [1, 3, "South"]]
    case = case_of(plant(("Settings!B2", None), Calendar=calendar))
    assert case.lanes == (NORTH, Lane("South", 2, (), ((1, 3), (2, None))))
    assert (case.calendar, case.days, case.span) == (((2, 0),), 2, 4)


def test_a_rate_card_may_have_a_column_for_each_truck():
    card = [
        ["Rates 2027"],
        ["Lane", "Distance km", "Rigid", "trailer", "Extra stop"],
        ["North", 410, 500, "900 €", 30],
        ["South", 620, "-", 1100, None],
    ]
    found = plant(Rates=card)
    assert case_of(found).lanes == (NORTH, Lane("South", 2, (Rate("Trailer", 1100),)))
    assert "'Distance km'" in noted(found)
    assert only_problem(plant(("Rates!D2", "Trailr"), ("Rates!C4", 1), Rates=card)).cell == "D2"
    assert only_problem(plant(("Rates!D4", None), Rates=card)).cell == "A4"
    assert only_problem(plant(("Rates!D4", "ask"), Rates=card)).cell == "D4"


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ([("Suppliers!E3", None)], "has no lane"),
        ([("Suppliers!E3", "Suoth")], "Did you mean 'South'"),
        ([("Lanes!A4", "north")], "listed twice"),
        ([("Lanes!B2", 400)], "limit of 366"),
        ([("Rates!B3", "Rigid")], "'Rigid on North' is listed twice"),
        ([("Rates!B3", "Van")], "not on the Trucks sheet"),
        ([("Calendar!C1", "lane"), ("Calendar!C2", "East")], "not on the Lanes sheet"),
    ],
)
def test_mistakes(changes, words):
    problem = only_problem(plant(*changes))
    assert words in problem.message and problem.cell


@pytest.mark.parametrize(
    ("row", "words"),
    [(["Toos", "Seat", 1, 1, "South"], "supplier 'Toos'"), (["Sina", "Disc", 1, 1, "South"], "share of the demand")],
)
def test_nothing_is_on_two_lanes(row, words):
    assert words in only_problem(plant(Suppliers=[*SUPPLIERS, row])).message


def test_a_lane_with_no_supplier_is_left_out():
    found = plant(("Lanes!A4", "East"), ("Lanes!B4", 9), ("Rates!A4", "East"), ("Rates!B4", "Rigid"))
    assert case_of(found) == case_of(plant())
    assert "left out 'East'" in noted(found)


@pytest.mark.parametrize(
    "sheets",
    [
        clean(Lanes=LANES, Rates=RATES),
        clean(("Suppliers!F1", "Lane"), ("Suppliers!F2", "A7"), Rates=[["currency", "rate"], ["USD", 1.1]]),
        clean(Trucks=None, Rates=clean()["Trucks"]),
        clean(Stacks=[["name", "height"], ["A", 3]]),
    ],
)
def test_an_older_workbook_with_such_names_reads_as_it_did(sheets):
    assert case_of(read(sheets)) == CASE


def test_a_file_of_production_rates_is_production():
    sheets = clean(Production=None) | {"Production rates": clean()["Production"]}
    assert case_of(read_uploads(text_files(sheets))) == CASE

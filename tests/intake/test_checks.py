import datetime as dt

import pytest

from tests.intake.workbooks import CASE, START, case_of, clean, noted, only_problem, read

FAULTS = [
    ("Trucks!D3", "1,234", "could be 1234 or 1.234"),
    ("Suppliers!D2", "1.234", "could be 1234 or 1.234"),
    ("Settings!B4", "03/04/2027", "3 April 2027 or 4 March 2027"),
    ("Parts!F2", "#N/A", "error #N/A"),
    ("Parts!G2", "=B2/30", "no saved value"),
    ("Parts!B2", -7.5, "'-7.5'. Enter a figure of 0 or more"),
    ("Parts!C3", None, "is blank"),
    ("Parts!E2", "(12)", "0 or more"),
    ("Parts!E3", "unlimited", "not a number"),
    ("Parts!B3", dt.date(2027, 5, 7), "is a date"),
    ("Parts!D2", None, "no daily_demand and no rows in Demand"),
    ("Suppliers!D2", "inf", "not a number"),
    ("Suppliers!D3", "1e999", "too large"),
    ("Suppliers!D4", True, "'TRUE'"),
    ("Suppliers!E2", "10-20", "not a number"),
    ("Suppliers!E4", "1,2,3", "not a number"),
    ("Suppliers!B3", "Saet", "Did you mean 'Seat'?"),
    ("Suppliers!B3", "disc", "listed twice, also in B2"),
    ("Trucks!A3", "RIGID", "listed twice, also in A2"),
    ("Trucks!A3", dt.date(2027, 1, 2), "changed into the date"),
    ("Trucks!B2", 0, "above 0"),
    ("Demand!B3", 0, "before day 1"),
    ("Demand!B4", 2.5, "day's number"),
    ("In transit!A2", "Disk", "Did you mean 'Disc'?"),
    ("In transit!B2", "31/02/2027", "or a date"),
    ("Calendar!B2", 1.5, "whole number"),
    ("Settings!B2", 2.5, "whole number"),
    ("Settings!B3", "closed", "cycle or open"),
    ("Settings!A3", "endng", "Write ending"),
    ("Settings!A3", "Days", "listed twice"),
    ("Booked!B3", 3, "another day in B2"),
    ("Booked!D2", "Alvand", "no row for 'Disc' from 'Alvand'"),
    ("Booked!F3", None, "quantity is blank"),
]


@pytest.mark.parametrize(("place", "value", "complaint"), FAULTS)
def test_a_fault_is_one_message_with_its_sheet_and_cell(place, value, complaint):
    problem = only_problem(read(clean((place, value))))
    assert f"{problem.sheet}!{problem.cell}" == place
    assert problem.message.startswith(f"{problem.sheet}, cell {problem.cell}: ")
    assert complaint in problem.message


def test_faults_are_reported_all_at_once_with_the_tables_as_read():
    faults = {place: value for place, value, _ in FAULTS if not place.startswith(("Settings!A", "Booked"))}
    reading = read(clean(*faults.items()))
    assert {f"{problem.sheet}!{problem.cell}" for problem in reading.problems} == set(faults)
    assert reading.tables["Parts"].loc[0, ["part", "weight_kg", "plant_capacity"]].tolist() == ["Disc", "-7.5", "#N/A"]


def test_a_flood_of_one_fault_is_cut_short():
    problems = read(clean(Demand=[["part", "day", "quantity"], *[["Seat", 1, "many"]] * 250])).problems
    assert len(problems) == 101 and "150 more" in problems[-1].message


@pytest.mark.parametrize(
    ("sheets", "complaint"),
    [
        (clean(Trucks=None), "There is no Trucks sheet"),
        (clean(Trucks=clean()["Trucks"][:1]), "has no rows"),
        (clean(("Suppliers!D1", "stck")), "If it is 'stck', rename that to stock"),
        (clean(Parts=[*clean()["Parts"], clean()["Parts"][1]]), "'Disc' is listed twice"),
        (clean(("Calendar!A3", START + dt.timedelta(1)), ("Calendar!B3", 4)), "listed twice"),
        (clean(("Settings!B4", None), ("Demand!B2", START)), "Add start_date"),
        (clean(("Settings!A4", "days_off"), ("Settings!B4", "Sun")), "days_off needs"),
        (clean(("Settings!A5", "days_off"), ("Settings!B5", "Sat, Sundy")), "List weekdays"),
        (clean(("Settings!A5", "format"), ("Settings!B5", 4)), "Update Inbound Planner"),
        (clean(Booked=clean(("Booked!B2", 4))["Booked"][:2]), "the plan ends on day 3"),
    ],
)
def test_faults_across_rows_and_sheets(sheets, complaint):
    assert complaint in only_problem(read(sheets)).message


def test_defaults():
    steady = clean(("Parts!D3", 5), Settings=None, Demand=None)
    case = case_of(read(steady))
    assert (case.days, case.lead_time, case.ending, case.start_date) == (6, 1, "cycle", None)
    assert case_of(read(clean(Settings=[["setting", "value"], ["lead_time", 0]]))).days == 4


def test_the_daily_rate_s_column_may_be_left_out_where_demand_lists_every_part():
    parts = [[*row[:3], *row[4:]] for row in clean()["Parts"]]
    assert "'Disc' has no daily_demand" in only_problem(read(clean(Parts=parts))).message
    case = case_of(read(clean(Parts=parts, Demand=[*clean()["Demand"], ["Disc", 2, 7]])))
    assert case.parts[0].demand_by_day == (0, 7, 0, 0)


def test_repeated_rows_add_up():
    sheets = clean(("Demand!C2", 60), ("Production!D2", 150), ("In transit!C2", 20), ("Booked!F2", 400))
    sheets["Demand"].append(["Seat", 1, 40])
    sheets["Production"].append(["Alvand", "Seat", 1, 50])
    sheets["In transit"].append(["Disc", 2, 30])
    sheets["Booked"].append(["a", 1, "Rigid", "Toos", "Disc", 80])
    assert case_of(read(sheets)) == CASE


@pytest.mark.parametrize(
    ("title", "row"),
    [
        ("Demand", ["Seat", 5, 1]),
        ("In transit", ["Disc", 5, 1]),
        ("Production", ["Alvand", "Seat", 4, 1]),
        ("Calendar", [4, 0]),
    ],
)
def test_later_rows_are_left_out_with_a_note(title, row):
    reading = read(clean(**{title: [*clean()[title], row]}))
    assert case_of(reading) == CASE
    assert ("1 row is after day" if title == "Calendar" else "1 row with 1 unit of") in noted(reading)


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ([("Parts!B2", 7500)], "Is the weight in grams?"),
        ([("Parts!C3", 120)], "Is the volume in litres"),
        ([("Parts!C3", 0)], "any number of them fit"),
        ([("Trucks!B2", 9.5)], "Is that tonnes?"),
        ([("Trucks!D2", 0)], "costs nothing"),
        ([("Settings!B2", 5)], "ends on day 4, and the last trucks arrive on day 6"),
        ([("Settings!B3", "cycle")], "suppliers ship 280 of Seat in whole packs, and the plant uses 220"),
        (
            [(f"Parts!{column}4", value) for column, value in zip("ABCDE", ["Clip", 1, 1e-3, 1, 9], strict=True)],
            "not on the Suppliers",
        ),
        ([("Parts!H1", "description"), ("Parts!H2", "#REF!")], "left blank"),
    ],
)
def test_what_is_legal_but_suspect_gets_a_warning(changes, warning):
    reading = read(clean(*changes))
    assert warning in noted(reading)
    assert case_of(reading).notes == reading.notes

import datetime as dt
from dataclasses import replace

import pytest

from planner.intake import Upload, read_uploads
from planner.model.case import Case
from planner.report.excel.case_sheets import case_workbook
from tests.cases import part, source, truck
from tests.intake.workbooks import CASE, START, case_of, clean, each_cell, noted, only_problem, read, text_files, xlsx


def test_any_order_case_and_spacing():
    sheets = {}
    for title, (header, *rows) in reversed(clean().items()):
        header = [f" {name.replace('_', ' ').title()} " for name in header]
        sheets[f" {title.upper()}"] = [row[::-1] for row in (header, *rows)]
    assert case_of(read(sheets)) == CASE


def renamed(names):
    sheets = each_cell(clean(), lambda value: names.get(value, value))
    return {names.get(title, title): rows for title, rows in sheets.items()}


def test_usual_other_names_are_read_and_noted():
    names = {"Parts": "Part list", "Suppliers": "Vendors", "Trucks": "Vehicles", "In transit": "in_transit"}
    names |= {"supplier": "Vendor", "truck": "Vehicle type", "quantity": "Qty", "max_weight_kg": "Payload"}
    names |= {"max_volume_m3": "Capacity (m³)", "holding_cost": "Holding costs", "days": "Horizon"}
    for heading in "Part No.", "SKU", "Part name":
        reading = read(renamed(names | {"part": heading}))
        assert case_of(reading) == CASE
        assert "'Payload' as max_weight_kg" in noted(reading) and "Vehicles was read as Trucks" in noted(reading)


@pytest.mark.parametrize("forms", [{}, {"ی": "ي", "ک": "ك"}, {"\u200c": " "}, {"\u200c": "", "أ": "ا"}])
def test_persian_names(forms):
    names = {"Parts": "قطعات", "Suppliers": "تأمین\u200cکنندگان", "Trucks": "کامیون\u200cها", "Demand": "تقاضا"}
    names |= {"part": "کد قطعه", "supplier": "تأمین\u200cکننده", "weight_kg": "وزن (کیلوگرم)", "day": "روز"}
    names |= {"stock": "موجودی", "cost": "کرایه", "start_date": "تاریخ شروع", "open": "باز", "quantity": "تعداد"}
    assert case_of(read(renamed({key: name.translate(str.maketrans(forms)) for key, name in names.items()}))) == CASE


def test_a_part_name_beside_a_part_number_is_the_description():
    sheets = clean(("Parts!A1", "Part No."), ("Parts!H1", "Part name"), ("Parts!H2", "Front"), ("Parts!I1", "Material"))
    assert case_of(read(sheets)).parts[0].description == "Front"


def untidy(sheets):
    result = {}
    for title, rows in sheets.items():
        spread = [[None, row[0], None, *row[1:]] for row in rows]
        result[title] = [[title], ["Week", 52, "Printed", START], [], spread[0], [], spread[1], [], *spread[2:]]
        result[title][5] = [*spread[1], None, "ask purchasing"]
        result[title] += [[], [None, "Figures as agreed in November."]]
    return result


@pytest.mark.parametrize("write", [lambda sheets: [xlsx(sheets)], text_files])
def test_titles_blanks_and_notes_around_the_tables(write):
    reading = read_uploads(write(untidy(clean())))
    assert case_of(reading) == CASE
    assert "(no heading)" in noted(reading) and "as notes" in noted(reading)


@pytest.mark.parametrize(
    ("title", "row"),
    [
        ("Parts", ["Total", 80.1, 0.124, 400, 1484.5, 3000, 0.75]),
        ("Parts", ["جمع کل", None, None, 400, 1484.5]),
        ("Parts", ["TOTAL:", "=SUM(B2:B3)", "=SUM(C2:C3)"]),
        ("Suppliers", ["Total", None, 410, 720]),
        ("Suppliers", [None, None, 410, 720]),
        ("Suppliers", [None, None, None, "=SUM(D2:D4)"]),
        ("Trucks", ["Fleet total", 25421, 126.5, 2380]),
        ("Demand", [None, "Grand total", 310]),
        ("Calendar", ["Total", 0]),
    ],
)
def test_a_totals_row(title, row):
    reading = read(clean(**{title: [*clean()[title], row]}))
    assert case_of(reading) == CASE
    assert "as totals" in noted(reading)


@pytest.mark.parametrize(("old", "new"), [("Alvand", "Total"), ("Seat", "Total"), ("Trailer", "Total Freight")])
def test_a_name_that_only_sounds_like_a_total(old, new):
    case = case_of(read(renamed({old: new})))
    assert (len(case.parts), len(case.sources), len(case.trucks)) == (2, 3, 2)


def test_a_repeated_header_and_a_row_of_units():
    header, rigid, trailer = clean(("Trucks!B1", "Payload"), ("Trucks!B2", 9.5), ("Trucks!B3", 15.921))["Trucks"]
    assert case_of(read(clean(Trucks=[header, [None, "t", "[m³]", "€"], rigid, header, trailer]))) == replace(
        CASE, currency="EUR"
    )


def test_a_supplier_merged_down_its_rows():
    assert case_of(read(clean(), lambda book: book["Suppliers"].merge_cells("A2:A3"))) == CASE


def test_a_merged_capacity_is_neither_doubled_nor_dropped():
    assert only_problem(read(clean(), lambda book: book["Suppliers"].merge_cells("E2:E3"))).cell == "E3"


def test_a_blank_supplier_is_filled_down_only_when_the_user_says_so():
    sheets = clean(("Suppliers!A3", None))
    reading = read(sheets)
    assert only_problem(reading).cell == "A3"
    (question,) = reading.questions
    assert case_of(read(sheets, choices={question.key: question.options[0]})) == CASE


@pytest.mark.parametrize(
    "heading",
    [
        lambda day: day,
        lambda day: f"Day {day}",
        lambda day: f"روز {'۰۱۲۳۴'[day]}",
        lambda day: START + dt.timedelta(day - 1),
        lambda day: f"{START + dt.timedelta(day - 1):%a %d %b}",
        lambda day: f"1405/10/0{day}",
    ],
)
def test_one_column_a_day(heading):
    days = [heading(day) for day in (1, 2, 3, 4)]
    demand = [["Part", "Description", *days, "Total"], ["Seat", "Rear", 100, 120, None, 90, 310], ["Total", None, 100]]
    production = [["Supplier", "Part", *days[:3]], ["Alvand", "Seat", 200, "-", 50]]
    assert case_of(read(clean(("Settings!B2", None), Demand=demand, Production=production))) == CASE


def test_faults_in_a_wide_sheet_name_their_own_cells():
    reading = read(clean(Demand=[["part", 1, 2, "32/13/2026", 4], ["Seat", 100, -5, 7, 90]]))
    assert {problem.cell for problem in reading.problems} == {"C2", "D1"}


def test_settings_without_a_header_and_weekdays_in_separate_cells():
    rows = [*clean()["Settings"][1:], ["Lead time (days)", "1 day"], ["days_off", "Sat", "Sun"]]
    case = case_of(read_uploads(text_files(clean(Settings=rows))))
    assert (case.days, case.lead_time, case.days_off) == (3, 1, (5, 6))


def test_other_sheets_and_columns_are_listed_in_notes():
    old = clean(("Production!D2", 999))["Production"]
    reading = read(clean(("Parts!H1", "Buyer"), ("Parts!H2", "R"), Archive=old, **{"Demand old": clean()["Demand"]}))
    assert case_of(reading) == CASE
    assert all(text in noted(reading) for text in ("Ignored Archive", "Ignored Demand old", "'Buyer'"))
    assert not any(question.required for question in reading.questions)


def test_an_unknown_sheet_is_not_taken_for_production_by_its_columns():
    sheets = clean(("Suppliers!C4", 5), Production=None, Archive=clean()["Production"])
    assert case_of(read(sheets)).sources[2].production_by_day is None


def test_files_are_told_by_name_or_by_columns():
    names = {"Demand": "week 52 - Demand", "In transit": "in-transit (1)", "Booked": "BOOKED"}
    uploads = [
        Upload(f"{names.get(upload.name[:-4], f'export{number}')}.csv", upload.data)
        for number, upload in enumerate(text_files(clean()))
    ]
    assert case_of(read_uploads(uploads)) == CASE


def test_a_workbook_together_with_a_file_for_one_sheet():
    demand = xlsx({"Sheet1": clean()["Demand"]}, name="Demand.xlsx")
    assert case_of(read_uploads([xlsx(clean(Demand=None)), demand])) == CASE


@pytest.mark.parametrize("weekdays_first", [True, False])
def test_weekdays_above_or_below_the_days_of_a_wide_sheet(weekdays_first):
    headings = [["Part", 1, 2, "Week 52", 3, 4], [None, "Tue", "Wed", None, "Thu", "Fri"]]
    demand = [*headings[:: -1 if weekdays_first else 1], ["Seat", 100, 120, 220, 0, 90]]
    assert case_of(read(clean(Demand=demand))) == CASE


def test_a_mistyped_day_in_a_wide_sheet_does_not_lose_its_demand():
    assert only_problem(read(clean(Demand=[["part", "Day 1", "Dya 2", "Day 4"], ["Seat", 100, 120, 90]]))).cell == "C1"


def test_a_sheet_that_only_sounds_like_demand_is_ignored():
    sheets = clean(("Parts!D3", 5), Demand=None, Requirements=[["Part", "Standard"], ["Seat", "Fireproof"]])
    assert "Ignored Requirements" in noted(reading := read(sheets)) and reading.case


def test_a_signature_line_under_the_totals():
    foot = [["Total", 25421, 126.5, 2380], [], ["Prepared by", None, None, "Purchasing"]]
    assert case_of(read(clean(Trucks=clean()["Trucks"] + foot))) == CASE


@pytest.mark.parametrize("title", ["Trucks", "Demand", "In transit"])
def test_a_first_record_is_never_offered_as_a_header(title):
    reading = read(clean(**{title: clean()[title][1:]}))
    assert "no header row" in only_problem(reading).message and reading.questions == ()


@pytest.mark.parametrize("name", ["Sum gear", "Total Freight", "Gear result"])
@pytest.mark.parametrize("place", [0, 1, 2])
def test_a_name_like_a_total_with_its_neighbours_figures_is_a_record(name, place):
    names = ["Disc", "Seat"]
    names.insert(place, name)
    case = Case(
        parts=tuple(map(part, names)),
        sources=tuple(source(one, one) for one in names),
        trucks=tuple(map(truck, names)),
        days=2,
    )
    assert case_of(read_uploads([Upload("case.xlsx", case_workbook(case))])) == case

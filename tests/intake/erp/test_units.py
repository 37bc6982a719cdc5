from dataclasses import replace

import pytest

from planner.intake import read_uploads
from tests.intake.erp.exports import DATES, FORTNIGHT, PACK, answered, scaled, sheets, unasked, wide, with_column
from tests.intake.workbooks import case_of, only_problem, read, text_files

IN_PACKS = {part: 1 / size for part, size in PACK.items()}
POUND = 0.45359237


def beside(rows, heading, unit, place=None):
    place = place or len(rows[0])
    return [[*row[:place], unit if index else heading, *row[place:]] for index, row in enumerate(rows)]


def formats(title, column, code):
    def finish(book):
        for cell in book[title][column][1:]:
            cell.number_format = code

    return finish


@pytest.mark.parametrize(
    "changed",
    [
        {"Parts": beside(scaled("Parts", 1 / POUND, weight_kg="Gross weight"), "WUn", "LBR")},
        {"Parts": beside(scaled("Parts", 1000, weight_kg="Weight"), "Weight unit", "G")},
        {"Parts": beside(scaled("Parts", 1000, weight_kg="Weight"), "Unit", "g", 2)},
        {"Parts": beside(scaled("Parts", 1000, weight_kg="Weight"), None, "GRM", 2)},
        {"Parts": beside(beside(scaled("Parts", 1000, volume_m3="Volume"), "VUn", "DMQ"), "WUn", "KGM")},
        {"Parts": with_column("Parts", "UoM", "PC", "KG", "M")},
        {"Trucks": beside(scaled("Trucks", 0.001, max_weight_kg="Payload"), "Unit", "TO", 2)},
        {"Parts": [["All weights in grams"], [], *scaled("Parts", 1000, weight_kg="Weight")]},
        {"Parts": [[None, "lb"], *scaled("Parts", 1 / POUND, weight_kg="Weight")]},
        {"Parts": [[None, "Per box", None, "Plant"], *scaled("Parts", PACK, weight_kg="Weight", volume_m3="Volume")]},
        {"Parts": scaled("Parts", PACK, weight_kg="Weight (kg/box)", volume_m3="Volume per pack")},
        {"Parts": scaled("Parts", PACK, weight_kg="Pack weight (kg)", volume_m3="Box volume")},
        {"Parts": scaled("Parts", PACK, weight_kg="kg/box", volume_m3="m3/box")},
        {"Parts": [["Weight and volume per box"], *scaled("Parts", PACK, weight_kg="Weight", volume_m3="Volume")]},
        {"Parts": with_column("Parts", "Packaging unit", "Box")},
        {"Demand": with_column("Demand", "Packaging", "Box")},
        {"Parts": [*scaled("Parts", 1, weight_kg="Weight"), [], ["* Weights in kg. 7001 comes in boxes."]]},
        {"Parts": beside(scaled("Parts", 1000, weight_kg="Weight"), "WU", "G", 2)},
        {"Demand": [["Mengen in Tsd."], *scaled("Demand", 0.001, quantity="Qty")]},
        *(
            {"Demand": beside(scaled("Demand", IN_PACKS, quantity="Qty"), heading, "BOX")}
            for heading in ("Unit of meas.", "Order UoM", "UOM code", "Un.", "Einh.")
        ),
        {"Parts": scaled("Parts", 100, weight_kg="Weight per 100 pcs (kg)", volume_m3="Volume (m3/100)")},
        {"Parts": scaled("Parts", 1000, weight_kg="Gewicht (kg je 1.000 Stück)")},
        {"Parts": beside(scaled("Parts", 100_000, weight_kg="Weight per 100"), "WUn", "G")},
        {"Parts": [["Weights per 100 pcs"], *scaled("Parts", 100, weight_kg="Weight")]},
        {"Parts": beside(sheets()["Parts"], "Weight per 100 pcs", 99)},
        {"Suppliers": beside(scaled("Suppliers", IN_PACKS, stock="Stock"), "Stock unit", "Box")},
        {"Demand": beside(scaled("Demand", IN_PACKS, quantity="Qty"), "Qty unit", "Box")},
        {"Demand": scaled("Demand", IN_PACKS, quantity="No. of boxes")},
        {"Parts": beside(sheets()["Parts"], "Weight per box (kg)", 99)},
        {"Parts": scaled("Parts", IN_PACKS, plant_stock="Stock (boxes)")},
        {"Demand": beside(scaled("Demand", IN_PACKS, quantity="Qty"), "UoM", "BOX")},
        {"Demand": beside(scaled("Demand", 0.001, quantity="Qty"), "Unit", "1000 PC")},
        {"Demand": with_column("Demand", "BUn", "ST", "PCE", "EA")},
        {"Demand": with_column("Demand", "UoM", "KG"), "Parts": with_column("Parts", "Base unit", "KG")},
        {"Demand": scaled("Demand", IN_PACKS, quantity="Quantity in cartons")},
        {
            "Demand": [
                ["Call-off (quantities in boxes)"],
                *([p, *(n / PACK.get(p, 1) if p in PACK else n for n in row)] for p, *row in wide(DATES)),
            ]
        },
        {
            "Demand": beside(
                [[p, *(n / PACK[p] if p in PACK else n for n in row)] for p, *row in wide(DATES)], "Unit", "KLT", 1
            )
        },
        {"Demand": [["Plant", 1000], ["Report to", "A. Planner"], *sheets()["Demand"]]},
    ],
)
def test_units_whose_meaning_is_certain(changed):
    assert unasked(changed) == FORTNIGHT
    assert case_of(read_uploads(text_files(sheets(**changed), ";"))) == FORTNIGHT


def test_boxes_in_a_number_format():
    suppliers = scaled("Suppliers", IN_PACKS, stock="stock")
    assert unasked({"Suppliers": suppliers}, formats("Suppliers", "D", '0 "boxes"')) == FORTNIGHT


ON_PALLETS = scaled("Suppliers", 1 / 120, stock="Stock (pallets)")


@pytest.mark.parametrize(
    ("changed", "naming", "answer"),
    [
        ({"Suppliers": ON_PALLETS}, "pallets", ("120",)),
        ({"Suppliers": ON_PALLETS, "Parts": with_column("Parts", "Units per pallet", 120)}, "pallets", ()),
        ({"Demand": scaled("Demand", IN_PACKS, quantity="Quantity (containers)")}, "containers", ()),
        ({"Demand": with_column("Demand", "UoM", "SET")}, "UoM", ()),
        ({"Parts": scaled("Parts", 120, weight_kg="Weight per pallet")}, "pallet", ("120",)),
        ({"Parts": beside(scaled("Parts", 1000, weight_kg="Weight"), "UoM", "G")}, "UoM", ()),
        ({"Suppliers": scaled("Suppliers", 0.001, stock="Stock (TH)")}, "thousands", ()),
        ({"Demand": scaled("Demand", IN_PACKS, quantity="Qty (trays)")}, "trays", ("pack_size",)),
        ({"Parts": [*scaled("Parts", 1000, weight_kg="Weight"), [], ["* All weights in grams"]]}, "grams", ()),
        ({"Demand": [*scaled("Demand", IN_PACKS, quantity="Qty"), ["Note: quantities in boxes"]]}, "boxes", ()),
        ({"Parts": [["Weights in lb"], *sheets()["Parts"]]}, "Weights in lb", ()),
        (
            {"Suppliers": [[None, None, "Boxes"], *scaled("Suppliers", IN_PACKS, daily_production="Output")]},
            "Boxes",
            ("Output",),
        ),
    ],
)
def test_units_that_are_asked_about(changed, naming, answer):
    assert case_of(answered(changed, naming, *answer)) == FORTNIGHT


@pytest.mark.parametrize(
    ("changed", "naming"),
    [
        ({"Suppliers": [[None, None, "per week"], *sheets()["Suppliers"]]}, "per week"),
        ({"Suppliers": beside(sheets()["Suppliers"], "Per", "week", 3)}, "per 'week'"),
        ({"Parts": beside(sheets()["Parts"], "per", 100, 2)}, "per '100'"),
        ({"Demand": scaled("Demand", 1, quantity="Qty (running sum)")}, "running sum"),
        ({"Demand": scaled("Demand", 1, quantity="Qty (per 100)")}, "per 100"),
        ({"Demand": wide([*DATES, ">12.03.2027"])}, ">12.03.2027"),
    ],
)
def test_what_changes_a_figure_and_cannot_be_converted_is_a_problem(changed, naming):
    assert naming in only_problem(read(sheets(**changed))).message


def test_a_box_of_unknown_size_is_never_taken_for_one_unit():
    changed = sheets(Demand=scaled("Demand", IN_PACKS, quantity="Qty (boxes)"))
    changed["Parts"][3][4] = None
    assert {problem.part for problem in read(changed).problems} == {"8150"}


@pytest.mark.parametrize(
    "trucks",
    [
        scaled("Trucks", 1, cost="Cost (PLN)"),
        scaled("Trucks", 1, cost="Price zł"),
        with_column("Trucks", "Crcy", "PLN"),
        [["Rates in PLN"], *sheets()["Trucks"]],
        [["Currency:", "PLN"], *sheets()["Trucks"]],
    ],
)
def test_a_currency_that_is_named_is_the_case_s(trucks):
    assert unasked({"Trucks": trucks}) == replace(FORTNIGHT, currency="PLN")
    in_euros = sheets(Trucks=trucks, Settings=[*sheets()["Settings"], ["currency", "€"]])
    assert "one currency" in only_problem(read(in_euros)).message


def test_two_currencies_in_a_column_or_in_number_formats():
    def dress(book):
        book["Trucks"]["D2"].number_format, book["Trucks"]["D3"].number_format = "#,##0 [$zł-415]", "[$€-2] #,##0"

    for reading in read(sheets(Trucks=with_column("Trucks", "Currency", "PLN", "EUR"))), read(sheets(), dress):
        assert "PLN" in only_problem(reading).message
    assert unasked({}, formats("Suppliers", "D", '#,##0 "€"')) == FORTNIGHT


@pytest.mark.parametrize(
    ("heading", "payloads"), [("Payload", ("3.500", "24.000")), ("Payload (t)", ("3,500", "24,000"))]
)
@pytest.mark.parametrize("delimiter", ";,")
def test_a_payload_has_one_sensible_reading(heading, payloads, delimiter):
    trucks = scaled("Trucks", 1, max_weight_kg=heading)
    trucks[1][1], trucks[2][1] = payloads
    assert case_of(read_uploads(text_files(sheets(Trucks=trucks), delimiter))) == FORTNIGHT


def test_a_pack_s_length_has_one_sensible_reading():
    assert unasked({"Parts": with_column("Parts", "pack_length_mm", "1,200")}).parts[0].pack_length_mm == 1200


def test_sizes_with_a_column_of_units():
    parts = sheets()["Parts"]
    for heading, size in ("Pack length", 120), ("Pack width", 80), ("Pack height", 95), ("Unit of dimension", "CM"):
        parts = beside(parts, heading, size)
    assert unasked({"Parts": parts}).parts[0].pack_mm == (1200, 800, 950)

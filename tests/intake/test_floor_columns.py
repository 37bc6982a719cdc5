"""Sizes, stacking and axles, and what makes a case one that is loaded by floor."""

import pytest

from planner.intake import read_tables, text_tables
from planner.intake.assemble.loading import OF_A_PACK, OF_A_UNIT
from tests.intake.workbooks import case_of, noted, only_problem, read

PACK = {"pack_length_mm": 1200, "pack_width_mm": 800, "pack_height_mm": 950}
BARE = {"Length (mm)": 1200, "Width (mm)": 800, "Height (mm)": 950}
BODY = {"length_mm": 13620, "width_mm": 2480, "height_mm": 2700}
AXLES = {"front_axle_mm": -900, "rear_axle_mm": 5200, "max_front_kg": 3600, "max_rear_kg": 10500}


def reading(part=PACK, truck=BODY, volume=0.05, choices=None, **settings):
    part = {"part": "Disc", "weight_kg": 7.5, "daily_demand": 40, "plant_stock": 90, "pack_size": 10, **part}
    truck = {"truck": "Trailer", "max_weight_kg": 24000, "cost": 900, **truck}
    if volume:
        part["volume_m3"], truck["max_volume_m3"] = volume, 90
    sheets = {
        "Parts": [list(part), list(part.values())],
        "Suppliers": [["supplier", "part", "daily_production", "stock"], ["Toos", "Disc", 40, 80]],
        "Trucks": [list(truck), list(truck.values())],
        "Settings": [["setting", "value"], *map(list, settings.items())],
    }
    return read(sheets, choices=choices)


@pytest.mark.parametrize(
    "sizes",
    [
        PACK,
        {"Pack length (cm)": 120, "Pack width (cm)": 80, "Pack height (cm)": 95},
        {"Pallet L m": 1.2, "Pallet W m": 0.8, "Pallet H m": 0.95},
        {"Pack length": "120 cm", "Pack width": "0.8 m", "Pack height": "950mm"},
        {"Container length": 1200, "Container width": 800, "Container height": 950},
        {"Pack length": 1.2, "Pack width": 0.8, "Pack height": 0.95},
        {"Pack dimensions": "1200x800x950"},
        {"Pack L×W×H (cm)": "120 × 80 × 95"},
        {"Pallet size": "1,2*0,8*0,95 m"},
        {"Pallet size": "120cm x 80cm x 95cm"},
        {"Pallet size": "1200x800", "Pallet height": 950},
        {"ابعاد بسته (سانتی‌متر)": "۱۲۰×۸۰×۹۵"},
        {"طول بسته (میلی‌متر)": 1200, "عرض بسته (میلی‌متر)": 800, "ارتفاع بسته (میلی‌متر)": 950},
    ],
    ids=lambda sizes: next(iter(sizes)),
)
def test_a_pack_in_any_notation_is_loaded_by_floor(sizes):
    case = case_of(reading(sizes))
    assert (case.parts[0].pack_mm, case.loading) == ((1200, 800, 950), "floor")


@pytest.mark.parametrize(
    "sizes",
    [
        {"Pack length (in)": 48, "Pack width in": 40, "Pack height [inches]": 45},
        {"Pack dimensions": '48" x 40" x 45"'},
        {"Pack dimensions": "48x40x45 in"},
    ],
)
def test_inches(sizes):
    assert case_of(reading(sizes)).parts[0].pack_mm == (1219.2, 1016, 1143)


@pytest.mark.parametrize("body", [{"Length": 13.62, "Width": 2.48, "Height": 2.7}, {"Dimensions": "1362x248x270"}])
def test_a_body_has_one_likely_unit(body):
    assert case_of(reading(truck=body)).trucks[0].inside_mm == (13620, 2480, 2700)


def test_a_unit_that_nothing_tells_is_asked_for():
    sizes = {"Pack dimensions": "120x80x95"}
    first = reading(sizes)
    assert "the unit of 'Pack dimensions' is not given" in only_problem(first).message
    assert first.questions[0].options[:2] == ("cm", "inches")
    assert case_of(reading(sizes, choices={first.questions[0].key: "cm"})).parts[0].pack_mm == (1200, 800, 950)


@pytest.mark.parametrize(
    ("columns", "most"),
    [
        ({"Stackable": "no"}, 1),
        ({"Stackable": 0}, 1),
        ({"Stackable": 1}, None),
        ({"Stackable": "Yes", "max_stack": 3}, 3),
        ({"Stackable": "خیر", "max_stack": 3}, 1),
        ({"Non-stackable": "x"}, 1),
        ({"max_stack": "no"}, 1),
    ],
)
def test_stackable(columns, most):
    assert case_of(reading(PACK | columns)).parts[0].max_stack == most


@pytest.mark.parametrize(
    ("part", "truck", "words"),
    [
        ({"nesting_mm": 950}, {}, "less than its height"),
        ({"orientation": "left"}, {}, "lengthwise or crosswise"),
        ({"max_stack": 0}, {}, "above 0"),
        ({"Stackable": "maybe"}, {}, "yes or no"),
        ({"stack_grup": "A"}, {}, "misspelling of stack_group"),
        ({"pack_height_mm": "tall"}, {}, "not a number"),
        ({}, {"front_axle_mm": 1600}, "lacks rear_axle_mm, max_front_kg and max_rear_kg"),
        ({}, AXLES | {"rear_axle_mm": -900}, "not behind the front"),
    ],
)
def test_a_faulty_floor_column_matters_only_when_loading_by_floor(part, truck, words):
    problem = only_problem(reading(PACK | part, BODY | truck))
    assert words in problem.message and problem.cell
    assert words in noted(by_volume := reading(PACK | part, BODY | truck, loading="volume"))
    assert case_of(by_volume).loading == "volume"
    assert not any(question.required for question in by_volume.questions)
    assert read_tables(text_tables(by_volume.case)).case == by_volume.case


def test_volumes_may_be_left_out_only_with_sizes():
    by_floor = case_of(reading(truck=BODY | AXLES, volume=None))
    assert (by_floor.parts[0].volume_m3, by_floor.trucks[0].max_volume_m3) == (None, None)
    assert by_floor.trucks[0].axles == tuple(AXLES.values())
    by_volume = case_of(reading(volume=None, loading="volume"))
    assert (by_volume.parts[0].volume_m3, by_volume.trucks[0].max_volume_m3) == pytest.approx((0.0912, 91.19952))
    assert only_problem(reading(truck={"max_volume_m3": None}, volume=None)).cell == "D2"


def test_missing_sizes_are_named():
    assert "sizes are missing for Trailer" in noted(partly := reading(truck={}))
    assert case_of(partly).loading == "volume"
    assert "length_mm, width_mm and height_mm" in only_problem(reading(truck={}, loading="floor")).message
    assert only_problem(reading(PACK | {"pack_width_mm": None}, loading="floor")).cell == "G2"


def test_a_bare_length_is_only_offered_as_a_packs():
    first = reading(BARE)
    assert (case_of(first).loading, first.case.parts[0].pack_length_mm) == ("volume", None)
    assert "set loading to floor" in noted(first)
    (offer,) = first.questions
    assert not offer.required
    assert (
        case_of(reading(BARE, choices={offer.key: OF_A_PACK}))
        == case_of(reading())
        == reading(BARE, loading="floor").case
    )


def test_a_bare_length_in_place_of_a_volume_is_asked_about():
    first = reading(BARE, volume=None)
    assert "'Length (mm)'" in only_problem(first).message
    case = case_of(reading(BARE, volume=None, choices={first.questions[0].key: OF_A_UNIT}))
    assert (case.loading, case.parts[0].volume_m3) == ("volume", pytest.approx(0.912))


def test_what_an_erp_reports_is_no_limit():
    found = reading({"Closing stock": 500, "Cover days": 9, "Stock group": "A"}, {}, cover_days=4)
    case = case_of(found)
    assert (case.parts[0].min_final_stock, case.parts[0].min_cover_days, case.min_cover_days) == (0, None, 0)
    assert not any(question.required for question in found.questions)

import pytest

from planner.intake.case_to_tables import text_tables
from planner.model.geography import Place
from planner.system.towns import find_towns
from planner.ui.views.data.editor.towns import place_names, with_town
from tests.freight_cases import freight_case


@pytest.mark.parametrize("text", ["Mashhad", " mashh", "مشهد"])
def test_a_town_is_found_by_its_name_in_any_language_or_by_its_start(text):
    town = find_towns(text)[0]
    assert (town.name, town.country, round(town.latitude), round(town.longitude)) == ("Mashhad", "Iran", 36, 60)


def test_text_that_names_no_town_finds_none():
    assert find_towns("") == find_towns(" | ") == find_towns("Qqqzz") == []


def test_picking_a_town_fills_in_a_row_or_adds_one():
    tables, town = text_tables(freight_case(places=(Place("Alpha", address="1 Mill Road"),))), find_towns("Brno")[0]
    for name in "Alpha", "Plant":
        tables["Places"] = with_town(tables["Places"], name, town)
    assert list(place_names(tables).items()) == [("Beta", False), ("Plant", True), ("Alpha", True)]
    assert tables["Places"]["address"].tolist() == ["1 Mill Road", ""]

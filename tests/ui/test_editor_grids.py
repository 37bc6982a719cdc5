import pandas as pd

from planner.intake import read_tables, text_tables
from planner.model.bodies import BODIES
from planner.model.case import Source
from planner.ui.views.data.editor.bodies import with_body
from planner.ui.views.data.editor.grids import DayGrid, as_text, differences, grid_of, placed_by_day
from tests.freight_cases import freight_case
from tests.intake.workbooks import CASE, only_problem

TABLES = text_tables(CASE)


def after_typing(sheet, search, column, text):
    grid = grid_of(sheet, TABLES, CASE)
    shown = grid.matching(search)
    edited = shown.copy()
    edited.loc[edited.index[0], column] = text
    return TABLES | {sheet: grid.table_with(shown, edited)}, differences(grid, edited)


def test_steady_rates_are_filled_in_and_outlast_an_edit_of_one_day():
    cells = grid_of("Demand", TABLES, CASE).cells.to_numpy().tolist()
    assert cells == [["Disc", "400", "400", "400", "400"], ["Seat", "100", "120", "", "90"]]
    tables, marks = after_typing("Production", "toos seat", "2", "")
    assert read_tables(tables).case.arrays.production.tolist() == [[400] * 3, [10, 0, 10], [200, 0, 50]]
    assert marks == [(0, 3, "10")]


def test_a_mistake_in_the_grid_is_told_by_part_and_day_and_stays_to_be_mended():
    tables, _ = after_typing("Demand", "seat", "3", "many")
    problem = placed_by_day(only_problem(read_tables(tables)), tables, CASE)
    assert problem.message.startswith("Demand of Seat on day 3 (Thu 2026-12-24): quantity is 'many'")
    assert grid_of("Demand", tables, CASE).cells.iloc[1]["3"] == "many"


def test_rows_that_fit_no_cell_are_shown_as_they_are():
    twice = TABLES | {"Demand": pd.concat([TABLES["Demand"]] * 2)}
    assert not isinstance(grid_of("Demand", twice, CASE), DayGrid)


def test_an_edit_among_found_rows_leaves_the_others_in_their_places():
    tables, _ = after_typing("Suppliers", "seat", "stock", "21")
    assert [source.stock for source in read_tables(tables).case.sources] == [500, 21, 200]


def test_a_standard_body_fits_a_truck_or_makes_a_new_one_that_needs_its_price():
    trucks, mega = as_text(TABLES["Trucks"]), BODIES["Mega trailer"]
    fitted = read_tables(TABLES | {"Trucks": with_body(trucks, 1, mega)}).case.trucks[1]
    assert (fitted.inside_mm, fitted.axles, fitted.max_weight_kg) == (mega.inside_mm, mega.axles, 15921)
    assert "cost is blank" in only_problem(read_tables(TABLES | {"Trucks": with_body(trucks, 2, mega)})).message


def test_a_tariffs_row_is_told_by_its_band():
    grid = grid_of("Tariffs", text_tables(freight_case()), None)
    edited = grid.cells.copy()
    edited.loc[2, "per_100kg"] = "31"
    assert differences(grid, edited) == [(0, 3, "30")]


def test_suppliers_on_call_have_no_production_to_edit():
    case = freight_case(sources=(Source("Alpha", "Disc", 10, 40), Source("Beta", "Pad", None, 0, on_call=True)))
    assert grid_of("Production", text_tables(case), case).cells["supplier"].tolist() == ["Alpha"]

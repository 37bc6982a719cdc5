import io

from openpyxl import load_workbook

from planner.model.result import judge
from planner.report.excel.table_workbooks import cover_workbook, pickup_workbook
from planner.report.tables.inventory import cover_table
from planner.report.tables.pickup_grid import pickup_grid
from planner.ui.views.inventory import matching
from tests.cases import tiny_case, tiny_plan, trip

NO_MORE_SEATS = (*tiny_plan()[:2], *(trip(day, "Van", ("Alpha", "Brake disc", 10)) for day in (3, 4)))


def test_the_part_that_stops_the_line_comes_first_and_can_be_searched_and_exported():
    result = judge(tiny_case(), NO_MORE_SEATS)
    table = cover_table(result)
    assert table.iloc[:, :4].to_numpy().tolist() == [["Seat", "Line stops", -1, 5], ["Brake disc", "", 1, 1]]
    assert [matching(table, words)["Part"].tolist() for words in ("DISC alpha", "stops", "(")] == [
        ["Brake disc"],
        ["Seat"],
        [],
    ]
    book = load_workbook(io.BytesIO(cover_workbook(result, matching(table, "seat"))))
    assert [row[:3] for row in book.active.values] == [("Part", "Status", "Lowest cover"), ("Seat", "Line stops", -1)]


def test_the_grid_counts_each_suppliers_trucks_packs_and_weight_by_day():
    extra = trip(1, "Van", ("Beta", "Seat", 1), ("Beta", "Seat", 1))
    result = judge(tiny_case(), (*NO_MORE_SEATS[:3], extra))
    trucks = pickup_grid(result, "Trucks")
    assert list(trucks) == ["Supplier", "Total", "Day 1", "Day 2", "Day 3"]
    assert trucks.fillna(0).to_numpy().tolist() == [["Alpha", 3, 1, 1, 1], ["Beta", 3, 2, 1, 0]]
    book = load_workbook(io.BytesIO(pickup_workbook(result)))
    assert [sheet["B3"].value for sheet in book] == [3, 10, 200]

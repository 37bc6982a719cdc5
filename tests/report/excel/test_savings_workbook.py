import io

import pandas as pd
import pytest

from planner.analysis.savings import Savings
from planner.model.result import judge
from planner.report.excel.savings_workbook import savings_workbook
from planner.solver.baselines.alone_rules import alone_case, one_supplier_a_trip
from planner.solver.floor.plans import with_floor_plans
from tests.cases import tiny_case, tiny_plan
from tests.floor_cases import plant_case, plant_plan


def test_the_export_holds_both_plans_and_bills_that_add_up():
    alone = judge(tiny_case(), one_supplier_a_trip(tiny_plan()), bound=400)
    data = savings_workbook(Savings(judge(tiny_case(), tiny_plan()), alone))
    sheets = pd.read_excel(io.BytesIO(data), sheet_name=None, engine="openpyxl")
    summary = sheets["Summary"].set_index("Figure")["Value"]
    assert (summary["Sharing saves"], summary["Sharing saves at least"]) == pytest.approx((240, 400 - 243.6))
    assert sheets["Bills"][["Bill alone", "Bill sharing"]].sum().tolist() == pytest.approx([480, 240])
    assert sheets["Trip shares"].groupby("Trip")["Cost"].sum().tolist() == pytest.approx([60] * 4)
    assert sheets["Comparison"].set_index("Figure").loc["Trips"].tolist() == [8, 4]
    assert len(sheets["Trips alone"]) == 8


def test_a_plants_bills_are_at_each_lanes_rates_with_the_stops_apart():
    case = alone_case(plant_case())
    alone = judge(case, with_floor_plans(case, one_supplier_a_trip(plant_plan())))
    data = savings_workbook(Savings(judge(plant_case(), plant_plan()), alone))
    sheets = pd.read_excel(io.BytesIO(data), sheet_name=None, engine="openpyxl")
    assert sheets["By lane"][["Lane", "Saving"]].to_numpy().tolist() == [["North", 2 * (860 - 40)], ["South", 0]]
    assert sheets["Bills"]["Of which stops"].tolist() == [40, 40, 0]
    assert sheets["Trip shares"].groupby("Lane")["Cost"].sum().tolist() == pytest.approx([2 * 900, 2 * 1200])

import io

import pandas as pd
import pytest

from planner.analysis.savings import Savings
from planner.model.result import judge
from planner.report.excel.savings_workbook import savings_workbook
from planner.solver.ship_alone.rules import one_supplier_a_trip
from tests.cases import tiny_case, tiny_plan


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

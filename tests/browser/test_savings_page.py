"""The Savings page."""

import io
from dataclasses import replace

import pandas as pd
import pytest
from playwright.sync_api import expect

from planner.model.result import judge
from tests.browser.steps import figure, open_plan
from tests.cases import tiny_case, trip

NAMES = ["<b>x</b>", "=1+1"]


def shared_plan():
    case = tiny_case(
        sources=tuple(replace(line, supplier=name) for line, name in zip(tiny_case().sources, NAMES, strict=True)),
        trucks=tuple(replace(kind, co2_kg=kind.cost) for kind in tiny_case().trucks),
    )
    return judge(
        case, tuple(trip(day, "Van", (NAMES[0], "Brake disc", 10), (NAMES[1], "Seat", 4)) for day in range(1, 5))
    )


def test_the_saving_and_each_bill_are_shown_and_exported(dashboard):
    open_plan(dashboard, shared_plan(), "Savings")
    dashboard.button("Plan each supplier alone").click()
    saving = figure(dashboard.metric("Sharing saves"))
    expect(dashboard.metric("CO₂ saved")).to_be_visible()
    expect(dashboard.main.locator(".yaxislayer-above").last.locator("text")).to_have_count(2)
    assert sorted(dashboard.main.locator(".yaxislayer-above").last.locator("text").all_text_contents()) == NAMES

    sheets = pd.read_excel(io.BytesIO(dashboard.download("Export to Excel")), sheet_name=None, engine="openpyxl")
    assert sheets["Summary"].set_index("Figure")["Value"]["Sharing saves"] == pytest.approx(saving, abs=0.005)
    assert (sheets["Bills"]["Supplier"].tolist(), round(sheets["Bills"]["Bill sharing"].sum(), 6)) == (NAMES, 200)
    expect(dashboard.main).to_contain_text("The search also found a cheaper plan for today's data")
    dashboard.visit("savings")
    assert figure(dashboard.metric("Sharing saves")) == saving > 0


def test_a_plan_that_breaks_rules_saves_nothing(dashboard):
    open_plan(dashboard, judge(shared_plan().case, shared_plan().trips[1:]), "Savings")
    expect(dashboard.main).to_contain_text("Savings cannot be calculated")

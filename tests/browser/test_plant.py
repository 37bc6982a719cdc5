"""A plant with lanes, one of which has no plan."""

from dataclasses import replace

from playwright.sync_api import expect

from planner.intake import Upload, read_uploads
from planner.model.case import Lane
from tests.browser.steps import open_case
from tests.cases import part, source, tiny_case


def plant():
    case = tiny_case()
    starved = source("Gamma", "Axle", daily_production=0.0, stock=0.0, lane="South")
    return replace(
        case,
        parts=(*case.parts, part("Axle")),
        sources=(*(replace(one, lane="North") for one in case.sources), starved),
        lanes=(Lane("North"), Lane("South", 1)),
    )


def test_an_impossible_lane_is_named_beside_the_others_and_one_choice_of_lane_carries_across_the_pages(dashboard):
    open_case(dashboard, plant(), "Plan")
    dashboard.solve()
    expect(dashboard.main).to_contain_text("No plan for South")
    lanes = dashboard.main.get_by_test_id("stDataFrame").filter(has_text="No plan exists")
    expect(lanes.locator("tbody tr td:first-child")).to_have_text(["South", "North"])
    lanes.click(position={"x": 30, "y": 85})
    expect(dashboard.main).to_contain_text("Truck fill")
    exported = read_uploads([Upload("lane.xlsx", dashboard.download("Export to Excel"))])
    assert exported.case == tiny_case()
    dashboard.go_to("Savings")
    dashboard.button("Plan each supplier alone").click()
    expect(dashboard.metric("Sharing saves")).to_be_visible()
    dashboard.choose("Lane", "South")
    expect(dashboard.main).to_contain_text("This lane has no plan")
    dashboard.go_to("Plan")
    dashboard.button("Repair a copy and plan it").click()
    dashboard.wait_for_plan()
    expect(dashboard.main).to_contain_text("The line stops on day 3")
    expect(dashboard.main).not_to_contain_text("meets all rules")

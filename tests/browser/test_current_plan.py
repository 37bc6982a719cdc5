"""The plan after a change of data: whether it is still valid, planning again, and low closing stock."""

from dataclasses import replace

from playwright.sync_api import expect

from planner.model.result import judge
from planner.report.excel.case_sheets import case_workbook
from tests.browser.steps import open_plan, type_in
from tests.cases import tiny_case, tiny_plan


def with_discs(case, **changes):
    return replace(case, parts=(replace(case.parts[0], **changes), case.parts[1]))


def test_every_page_shows_the_plan_on_new_figures_and_planning_again_lists_what_changed(dashboard):
    case = tiny_case(ending="open", sources=(replace(tiny_case().sources[0], stock=40.0), tiny_case().sources[1]))
    open_plan(dashboard, judge(case, tiny_plan()), "Data")
    dashboard.upload("case.xlsx", case_workbook(with_discs(case, plant_stock=15.0)))
    expect(dashboard.main).to_contain_text("The plan is still valid")
    dashboard.upload("case.xlsx", case_workbook(with_discs(case, daily_demand=12.5)))
    for title in "Loading", "Savings", "Inventory":
        dashboard.go_to(title)
        expect(dashboard.main).to_contain_text("The line stops on day 5. Shortage: Brake disc, 3 units")
    expect(dashboard.cell(0, 1)).to_have_text("Line stops")
    type_in(dashboard, "Search", "beta")
    expect(dashboard.main).to_contain_text("daily figures of Seat")
    dashboard.button("Plan again").click()
    expect(dashboard.main).to_contain_text("This plan meets all rules")
    expect(dashboard.main).to_contain_text("What changed:")
    dashboard.click("Undo planning again")
    expect(dashboard.main).to_contain_text("The line stops on day 5")
    expect(dashboard.main).not_to_contain_text("meets all rules")


def test_low_closing_stock_is_named_and_can_be_raised(dashboard):
    open_plan(dashboard, judge(tiny_case(ending="open"), tiny_plan()[:3]), "Plan")
    expect(dashboard.main).to_contain_text("Closing stock is low for 2 parts")
    expect(dashboard.main).to_contain_text("Planned by weight and volume only")
    dashboard.click("Keep more stock")
    dashboard.button("Keep on the last day").click()
    expect(dashboard.main).to_contain_text("Found by the heuristic method")
    expect(dashboard.main).not_to_contain_text("Closing stock is low")
    dashboard.go_to("Inventory")
    dashboard.point_at(dashboard.main.locator(".scatterlayer .point").first)
    expect(dashboard.main).to_contain_text("Minimum (demand + closing stock)")
    dashboard.go_to("Plan")
    dashboard.main.get_by_test_id("stDataFrame").filter(visible=True).first.click(position={"x": 30, "y": 85})
    expect(dashboard.main.get_by_role("heading", level=1)).to_have_text("Loading")

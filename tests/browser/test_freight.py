"""A plan with distances and groupage. The fixture fails a test in which the browser asks another host for anything."""

from playwright.sync_api import expect

from planner.model.result import judge
from tests.browser.steps import figure, open_plan
from tests.freight_cases import freight_case, freight_plan


def test_routes_and_prices_are_shown_and_packs_are_handed_to_groupage(dashboard):
    open_plan(dashboard, judge(freight_case(), freight_plan()), "Plan")
    main = dashboard.main
    expect(main.locator(".st-key-route_map")).to_contain_text("Alpha")
    expect(main.get_by_role("row", name="Groupage 1 90.00")).to_be_visible()
    dashboard.choose("Trip on the map", "Trip 1")
    expect(main).to_contain_text("110.0 km × 2")
    dashboard.go_to("Loading")
    dashboard.click("Move packs")
    dashboard.choose("By", "Groupage")
    dashboard.click("Move the packs")
    expect(main).to_contain_text("Chargeable weight")
    dashboard.go_to("Plan")
    assert figure(dashboard.metric("Transport")) == 1130 - 340 + 300 + 100

import datetime as dt
from dataclasses import replace

from playwright.sync_api import expect

from planner.intake import Upload, read_uploads
from planner.model.result import judge
from planner.report.formatting import money
from planner.ui.frame.page import PAGES
from tests.browser.steps import open_case, open_plan
from tests.cases import tiny_case, tiny_plan, trip


def exported(dashboard):
    reading = read_uploads([Upload("plan.xlsx", dashboard.download("Export to Excel"))])
    return judge(reading.case, reading.loads)


def test_one_click_plans_a_sample_and_neither_a_download_nor_another_page_loses_it(dashboard):
    dashboard.visit()
    dashboard.button("Plan it").click()
    dashboard.wait_for_plan()
    expect(dashboard.main).to_contain_text("the cheapest possible plan")
    plan = exported(dashboard)
    assert plan.status == "valid"
    expect(dashboard.metric("Total cost")).to_have_text(money(plan.cost, plan.case.currency))
    for title in "Inventory", "Loading", "Data", "Plan":
        dashboard.go_to(title)
    expect(dashboard.metric("Total cost")).to_have_text(money(plan.cost, plan.case.currency))


def test_a_first_visit_straight_to_a_page_works(dashboard):
    for title in PAGES:
        dashboard.visit(title.lower().replace(" ", "_"))
        expect(dashboard.main.get_by_role("heading", level=1)).to_have_text(title)
        expect(dashboard.sidebar.get_by_role("link")).to_have_count(len(PAGES))
    dashboard.go_to("Plan")
    dashboard.click("Go to Data")
    expect(dashboard.main).to_contain_text("Try a sample")


def test_methods_stand_side_by_side(dashboard):
    open_case(dashboard, tiny_case(), "Plan")
    dashboard.click("Options")
    dashboard.button("Compare methods").click()
    table = dashboard.main.get_by_test_id("stTable")
    expect(table.locator("tbody tr td:first-child")).to_have_text(["Heuristic", "Exact", "Paper"])
    expect(table.locator("tbody tr").nth(1)).to_contain_text(dashboard.metric("Total cost").inner_text())


def test_an_own_plan_is_priced_and_checked_on_every_page_and_compared_with_ours(dashboard):
    trips = (*tiny_plan()[:3], trip(4, "Van", ("Alpha", "Brake disc", 10), ("Beta", "Seat", 3)))
    own = judge(tiny_case(), trips)
    open_plan(dashboard, own, "Inventory")
    expect(dashboard.main).to_contain_text(own.problems[0].message)
    for title in "Loading", "Plan":
        dashboard.go_to(title)
        expect(dashboard.main).to_contain_text(own.problems[0].message)
    expect(dashboard.metric("Total cost")).to_have_text(money(own.cost))
    dashboard.button("Plan again").click()
    expect(dashboard.main.get_by_test_id("stTable").last).to_contain_text("Breaks 1 rule")
    expect(dashboard.main).to_contain_text("This plan meets all rules")
    dashboard.sidebar.get_by_text("Your plan").click()
    expect(dashboard.metric("Total cost")).to_have_text(money(own.cost))


def test_booked_trips_stay_when_the_rest_is_planned_again(dashboard):
    open_plan(dashboard, judge(tiny_case(), tiny_plan()), "Loading")
    dashboard.click("Book trip 1")
    expect(dashboard.main).to_contain_text("Booked: 1 of 4")
    dashboard.click("Release trip 1")
    dashboard.click("Later")
    dashboard.click("Book all up to day 2")
    expect(dashboard.main).to_contain_text("Booked: 2 of 4")
    dashboard.button("Plan the rest again").click()
    expect(dashboard.main).to_contain_text("Found by the heuristic method")
    plan = exported(dashboard)
    assert (plan.status, plan.case.booked) == ("valid", tiny_plan()[:2])


def test_rolling_forward_opens_the_next_case_in_the_users_calendar(dashboard):
    open_plan(
        dashboard, judge(tiny_case(start_date=dt.date(2026, 12, 22), date_calendar="jalali"), tiny_plan()), "Loading"
    )
    dashboard.choose("From the morning of", "Day 3 · Thu 1405/10/03")
    dashboard.click("Roll forward")
    expect(dashboard.main).to_contain_text("2 days from Thu 1405/10/03")
    case = read_uploads([Upload("next.xlsx", dashboard.download("Download this data"))]).case
    assert (case.parts[0].plant_stock, case.parts[0].in_transit) == (10, ((1, 10),))


def test_a_click_in_the_table_of_cover_shows_that_part_and_a_critical_delivery_opens_its_trip(dashboard):
    disc, seat = tiny_case().parts
    open_plan(dashboard, judge(tiny_case(parts=(replace(disc, plant_stock=10.0), seat)), tiny_plan()), "Inventory")
    expect(dashboard.main).to_contain_text("daily figures of Brake disc")
    dashboard.main.get_by_test_id("stDataFrame").click(position={"x": 30, "y": 80})
    expect(dashboard.main).to_contain_text("daily figures of Seat")
    expect(dashboard.main.get_by_role("combobox", name="Supplier")).to_have_value("Beta")
    dashboard.go_to("Plan")
    dashboard.main.get_by_test_id("stDataFrame").nth(1).click(position={"x": 30, "y": 85})
    expect(dashboard.main).to_contain_text("Book trip 2")

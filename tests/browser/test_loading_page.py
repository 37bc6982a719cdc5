import datetime as dt
from dataclasses import replace

from playwright.sync_api import expect

from planner.model.plan import LoadLine, Trip
from planner.model.result import judge
from planner.report.excel.plan_workbook import plan_workbook
from planner.solver.floor.plans import with_floor_plans
from tests.browser.steps import open_plan
from tests.cases import source, tiny_case, tiny_plan
from tests.floor_cases import floor_case, floor_plan, pallet, plant_case, plant_plan

MARKUP = "<img src=x>"


def test_a_truck_is_drawn_with_its_stacks_on_a_desk_and_on_a_phone(dashboard):
    goods = pallet("Heavy", weight_kg=7000.0), pallet(MARKUP)
    parts = tuple(replace(one, daily_demand=0.0) for one in goods)
    sources = tuple(source("Alpha", one.name, daily_production=0.0, stock=1.0) for one in parts)
    case = floor_case(parts=parts, sources=sources, ending="open")
    load = tuple(LoadLine("Alpha", one.name, 1) for one in parts)
    plan = with_floor_plans(case, (Trip(2, "Rigid", load),))
    (stack,) = plan[0].stacks
    open_plan(dashboard, judge(case, plan), "Loading")
    main = dashboard.main
    expect(main).to_contain_text(f"Stack 1 can slide {stack.x_mm:,.0f} mm forward")
    expect(main.locator(".gauge").nth(1)).to_contain_text("7,300 of 12,000 kg")
    dashboard.point_at(main.locator(".above [data-stack]"))
    expect(main.get_by_role("tooltip").get_by_role("listitem")).to_have_text([f"1 × {part}" for part, _ in stack.packs])

    main.get_by_text("3-D", exact=True).click()
    expect(main.locator(".slanted [data-stack]")).to_be_visible()  # the tests' Chromium has no WebGL
    main.get_by_text("2-D", exact=True).click()

    dashboard.go_to("Data")
    dashboard.upload("other.xlsx", plan_workbook(judge(floor_case(), floor_plan())))
    dashboard.go_to("Loading")
    expect(main).to_contain_text("Trip 1 · Trailer")  # of day 1, though day 2 was chosen in the other case
    dashboard.page.set_viewport_size({"width": 390, "height": 800})
    expect(main.locator(".above")).to_be_hidden()
    assert main.locator(".upright [data-stack]").first.bounding_box()["width"] > 40


def test_a_plan_is_changed_by_hand_and_the_changes_undone(dashboard):
    open_plan(dashboard, judge(plant_case(), plant_plan()), "Loading")
    main = dashboard.main
    main.locator(".fleet button").nth(1).click()
    expect(main).to_contain_text("Trip 2 · South · Trailer")
    dashboard.click("Move packs")
    dashboard.page.get_by_role("spinbutton", name="Packs, of 24").fill("4")
    dashboard.choose("To day", "Day 2")
    dashboard.click("Move the packs")
    expect(main).to_contain_text("Trip 5 · South · Trailer")
    expect(main.locator(".above [data-stack]")).to_have_count(2)
    expect(dashboard.page.get_by_test_id("stToast")).to_contain_text("meets all rules. Change in cost: +1,200.00")

    dashboard.click("Cancel trip")
    expect(main).to_contain_text("The closing stock rule is not met: Rack, 4 units")
    dashboard.click("Undo cancelling trip 5")
    dashboard.click("Move trip")
    dashboard.choose("Leaves on", "Day 4")
    dashboard.click("Move the trip")
    expect(main).to_contain_text("Gamma → plant, day 6")
    expect(dashboard.button("Undo moving trip 5")).to_be_visible()


def test_a_trip_and_each_of_its_lines_say_why_they_leave(dashboard):
    disc, seat = tiny_case().parts
    case = tiny_case(start_date=dt.date(2027, 1, 4), parts=(disc, replace(seat, plant_stock=4.0)))
    open_plan(dashboard, judge(case, tiny_plan()), "Loading")
    expect(dashboard.main).to_contain_text("Why this day? It cannot wait. The plant needs Seat on day 2")
    for row, texts in enumerate([("After the plan", "Fills the truck"), ("Tue 2027-01-05", "Needed at the plant")]):
        for column, text in enumerate(texts, 7):
            expect(dashboard.cell(row, column)).to_have_text(text)

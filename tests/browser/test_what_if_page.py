"""The What if page, as a new user meets it."""

import re

from playwright.sync_api import expect

from planner.intake import Upload, read_uploads
from planner.model.result import judge
from tests.browser.steps import box, figure, open_plan, type_in
from tests.cases import part, source, tiny_case, tiny_plan, trip, truck

SOLVE = "Solve with these changes"


def pick(dashboard, option):
    dashboard.main.get_by_text(option, exact=True).click()
    dashboard.settle()


def ask(dashboard, answer):
    dashboard.button("See what happens").click()
    expect(dashboard.main.get_by_test_id("stAlert").filter(has_text=answer).first).to_be_visible()
    dashboard.settle()


def open_prices(dashboard, result):
    open_plan(dashboard, result, "What if")
    pick(dashboard, "Prices and trucks")


def solve_changes(dashboard):
    dashboard.button(SOLVE).click()
    expect(dashboard.main.get_by_role("heading", name="What changes")).to_be_visible()
    dashboard.settle()


def test_raise_the_trailers_price_see_what_changes_save_both_and_export_one(dashboard):
    dashboard.visit()
    dashboard.button("Plan it").click()
    dashboard.wait_for_plan()
    cost = figure(dashboard.metric("Total cost"))
    dashboard.go_to("What if")
    pick(dashboard, "Prices and trucks")
    box(dashboard, re.compile("price of Trailer")).fill("20")  # and straight to the button, without Enter
    solve_changes(dashboard)
    expect(dashboard.main.get_by_role("listitem")).to_have_text(re.compile(r"Trailer.*\(\+20 %\)"))
    base, kept, again = (
        figure(dashboard.metric(name)) for name in ("Base plan", "Same trips, new prices", "Planned again")
    )
    assert cost == base < again <= kept

    box(dashboard, "Name of the base plan").fill("Rates today")
    box(dashboard, "Name of the what-if").fill("Dearer trailers")
    dashboard.click("Save both plans")
    expect(dashboard.main).to_contain_text("Saved “Rates today” and “Dearer trailers”")
    exported = read_uploads([Upload("plan.xlsx", dashboard.download("Export the what-if"))])
    assert round(judge(exported.case, exported.loads).cost, 2) == again

    dashboard.go_to("Saved plans")
    expect(dashboard.main).to_contain_text(f"The second plan costs {again - base:,.2f}")
    dashboard.go_to("What if")
    dashboard.visit("what_if")
    expect(box(dashboard, re.compile("price of Trailer"))).to_have_value("20")
    assert figure(dashboard.metric("Planned again")) == again
    dashboard.click("Use the what-if")
    assert figure(dashboard.metric("Total cost")) == again


def test_typed_figures_are_read_as_meant_or_refused(dashboard):
    open_prices(dashboard, judge(tiny_case(), tiny_plan()))
    dashboard.click(SOLVE)
    expect(dashboard.main).to_contain_text("Nothing is changed yet")
    type_in(dashboard, "price of Lorry", "23,4")
    expect(dashboard.main).to_contain_text("123.40")
    type_in(dashboard, "price of Van", "1,234")
    dashboard.click(SOLVE)
    expect(dashboard.main).to_contain_text("can be read in two ways")
    expect(dashboard.main.get_by_role("heading", name="What changes")).to_have_count(0)
    type_in(dashboard, "price of Van", "-15")
    dashboard.main.get_by_text("Amount", exact=True).last.click()
    expect(dashboard.main).to_contain_text("45.00")
    dashboard.click("More changes")
    expect(box(dashboard, "Weight limit")).to_have_value("3000")


def test_switching_types_off_and_adding_one(dashboard):
    open_prices(dashboard, judge(tiny_case(), tiny_plan()))
    for name in "Lorry", "Van":
        dashboard.main.get_by_text(name, exact=True).click()
        dashboard.settle()
    solve_changes(dashboard)
    expect(dashboard.main).to_contain_text("no valid plan exists")
    expect(dashboard.main).to_contain_text("the base plan has 2 problems")

    dashboard.click("Add a truck type")
    figures = {"Name of the new type": "Rigid", "Price of a trip": "90", "Weight limit": "5000", "Volume limit": "20"}
    for label, text in figures.items():
        type_in(dashboard, label, text)
    dashboard.page.keyboard.press("Escape")
    expect(dashboard.main).to_contain_text("for your earlier changes")
    dashboard.button(SOLVE).click()
    expect(dashboard.main.get_by_role("cell", name="Trips by Rigid")).to_be_visible()


def test_a_sweep_names_the_price_where_the_mix_changes_and_outlives_the_page(dashboard):
    open_prices(dashboard, judge(tiny_case(), tiny_plan()))
    dashboard.main.get_by_text("Sweep a price").click()
    type_in(dashboard, "Lowest price", "10")
    dashboard.choose("Prices to try", "5")
    dashboard.button("Compare prices").click()
    expect(dashboard.main).to_contain_text(re.compile("Planning at each price|Break-even prices"))
    dashboard.go_to("Data")
    dashboard.go_to("What if")
    expect(dashboard.main.get_by_role("listitem").first).to_contain_text(re.compile(r"Between .* changes from 4 × Van"))
    costs = [figure(cell) for cell in dashboard.main.locator("table.figures td:nth-child(2)").all()]
    assert len(costs) == 5 and costs == sorted(costs)


def test_names_stay_text_in_the_answer_and_in_a_sweep(dashboard):
    names = ["<b>x</b>", "$a$ :red[b] [x](y)"]
    plan = tuple(trip(day, names[day % 2], ("Alpha", "Brake disc", 10)) for day in range(1, 5))
    trucks = tuple(map(truck, names))
    case = tiny_case(parts=(part(),), sources=(source(),), trucks=trucks, currency="<i>$", booked=plan[:2])
    open_prices(dashboard, judge(case, plan))
    dashboard.main.get_by_placeholder("+20 or -10").first.fill("10")
    solve_changes(dashboard)
    expect(dashboard.main.get_by_test_id("stCheckbox")).to_have_text(names)
    expect(dashboard.main.locator(".legendtext")).to_have_text(names)
    expect(dashboard.main.get_by_role("listitem")).to_have_text(f"{names[0]}: cost from 100 to 110 (+10 %)")
    expect(dashboard.main.get_by_role("cell", name=f"Trips by {names[0]}")).to_be_visible()
    expect(dashboard.metric("Base plan")).to_contain_text(".00 <i>$")

    dashboard.main.get_by_text("Sweep a price").click()
    dashboard.choose("Prices to try", "3")
    dashboard.button("Compare prices").click()
    expect(dashboard.main.get_by_role("listitem").last).to_contain_text(f"× {names[1]}")
    expect(dashboard.main.locator(".xtitle").first).to_have_text(f"Price of a trip by {names[0]} (<i>$)")


def test_the_page_says_that_booked_trips_stay(dashboard):
    open_prices(dashboard, judge(tiny_case(booked=tiny_plan()[:2]), tiny_plan()))
    expect(dashboard.main).to_contain_text("2 booked trips will stay in every plan here")
    expect(dashboard.sidebar).to_contain_text("2 trips booked")


def test_each_kind_of_disruption_says_whether_the_line_stops_and_the_recovery_is_adopted(dashboard):
    open_plan(dashboard, judge(tiny_case(), tiny_plan()), "What if")
    pick(dashboard, "Demand changes")
    box(dashboard, "Change of demand").fill("10")
    ask(dashboard, "The line keeps running. The plan stays valid as it is.")

    pick(dashboard, "A trip is late")
    ask(dashboard, "The plan stays valid as it is.")
    expect(dashboard.main).to_contain_text("Trip 1, which leaves on day 1, arrives 1 day late")

    pick(dashboard, "A trip is cancelled")
    ask(dashboard, "The line keeps running, but the plan must change")
    expect(dashboard.main).to_contain_text(re.compile(r"Unchanged: \d of 4 trips"))

    pick(dashboard, "No pick-up at a supplier")
    dashboard.choose("Up to and including", "Day 2")
    ask(dashboard, "The line stops on day 3. No recovery plan was found that prevents it. Shortage: Brake disc")

    pick(dashboard, "A supplier produces nothing")
    ask(dashboard, "The line stops on day 4. No recovery plan was found that prevents it. Shortage: Brake disc")
    expect(dashboard.main).to_contain_text("no saving")
    expect(dashboard.main.get_by_role("cell", name="Have 10 more ready at Alpha by day 3.")).to_be_visible()
    dashboard.click("Use this plan")
    expect(dashboard.main.get_by_role("heading", name="Plan", exact=True, level=1)).to_be_visible()
    expect(dashboard.main).to_contain_text("The line stops on day 4")
    dashboard.click("Undo the disruption")
    expect(dashboard.main).not_to_contain_text("The line stops")

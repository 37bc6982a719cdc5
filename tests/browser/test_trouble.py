"""Trouble on the What if page: each kind is asked, answered and can be adopted."""

import re

from playwright.sync_api import expect

from planner.model.result import judge
from tests.browser.steps import box, open_plan
from tests.cases import tiny_case, tiny_plan


def pick(dashboard, option):
    dashboard.main.get_by_text(option, exact=True).click()
    dashboard.settle()


def ask(dashboard, answer):
    dashboard.button("See what happens").click()
    expect(dashboard.main.get_by_test_id("stAlert").filter(has_text=answer).first).to_be_visible()
    dashboard.settle()


def test_each_kind_of_trouble_says_whether_the_line_stops_and_the_way_out_is_adopted(dashboard):
    open_plan(dashboard, judge(tiny_case(), tiny_plan()), "What if")
    pick(dashboard, "Demand moves")
    box(dashboard, "Change of demand").fill("10")
    ask(dashboard, "The line keeps running. The plan holds as it is.")

    pick(dashboard, "A trip is late")
    ask(dashboard, "The plan holds as it is.")
    expect(dashboard.main).to_contain_text("Trip 1, which leaves on day 1, arrives 1 day late")

    pick(dashboard, "A trip is cancelled")
    ask(dashboard, "The line keeps running, but the plan must change")
    expect(dashboard.main).to_contain_text(re.compile(r"Unchanged: \d of 4 trips"))

    pick(dashboard, "No pick-up at a supplier")
    dashboard.choose("Up to and including", "Day 2")
    ask(dashboard, "The line stops on day 3, for want of Brake disc, even with the best way out.")

    pick(dashboard, "A supplier makes nothing")
    ask(dashboard, "The line stops on day 4, for want of Brake disc, even with the best way out.")
    expect(dashboard.main).to_contain_text("is no saving")
    expect(dashboard.main.get_by_role("cell", name="Have 10 more ready at Alpha by day 3.")).to_be_visible()
    dashboard.click("Adopt this plan")
    expect(dashboard.main.get_by_role("heading", name="Plan", exact=True, level=1)).to_be_visible()
    expect(dashboard.main).to_contain_text("The line stops on day 4")
    dashboard.click("Undo the trouble")
    expect(dashboard.main).not_to_contain_text("The line stops")

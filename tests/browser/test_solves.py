"""Solves that last: on a server of its own that runs one at a time, so that the second has to wait."""

import re

import pytest
from playwright.sync_api import expect

from planner.model.result import judge
from tests.browser.steps import figure, open_case, open_plan, server_with_shortcuts
from tests.cases import tiny_case, tiny_plan
from tests.processes import posix_only, solvers_of


@pytest.fixture(scope="module")
def server(chromium, tmp_path_factory):
    with server_with_shortcuts(tmp_path_factory.mktemp("endless"), "solve_for_ever") as running:
        yield running


def start_long_solve(dashboard):
    open_case(dashboard, tiny_case(), "Plan")
    dashboard.click("Options")
    dashboard.page.get_by_text("Exact", exact=True).click()
    dashboard.settle()
    dashboard.page.get_by_role("spinbutton").fill("600")
    dashboard.button("Solve").click()


def wait_for_a_first_plan(dashboard):
    expect(dashboard.metric("Total cost")).to_have_text(re.compile(r"\d"))
    expect(dashboard.main).to_contain_text("Searching for a better plan")


def test_a_reload_finds_the_solve_again_while_another_waits_in_the_queue(new_dashboard):
    first, second = new_dashboard(), new_dashboard()
    start_long_solve(first)
    wait_for_a_first_plan(first)
    start_long_solve(second)
    expect(second.main).to_contain_text("number 1 in the queue")
    first.page.reload()
    expect(first.main).to_contain_text("of up to 600 s")
    first.button("Stop").click()
    first.wait_for_plan()
    expect(first.main).to_contain_text("This plan meets all rules")
    wait_for_a_first_plan(second)
    second.go_to("Loading")
    expect(second.main).to_contain_text("This plan stays until you accept another")
    second.click("Book trip 1")
    expect(second.main).to_contain_text("Booked: 1 of")
    expect(second.button("Stop")).to_have_count(0)


@posix_only
def test_a_dead_solver_leaves_its_best_plan_and_a_working_dashboard(dashboard, server):
    start_long_solve(dashboard)
    wait_for_a_first_plan(dashboard)
    for solver in solvers_of(server.pid):
        solver.kill()
    dashboard.wait_for_plan()
    expect(dashboard.main.get_by_test_id("stAlert")).to_contain_text("solver")
    dashboard.go_to("Loading")
    expect(dashboard.main).to_contain_text("Manifest")


def test_a_stopped_search_for_shipping_alone_can_go_on_and_loses_nothing(dashboard):
    open_plan(dashboard, judge(tiny_case(), tiny_plan()), "Savings")
    savings = []
    for button in "Plan each supplier alone", "Search further":
        dashboard.button(button).click()
        expect(dashboard.main).to_contain_text("Planning each supplier on its own trucks")
        dashboard.click("Stop")
        savings.append(figure(dashboard.metric("Sharing saves")))
    assert savings[0] >= savings[1] > 0

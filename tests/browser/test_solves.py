"""Solves that last: on a server of its own with one core, so that the second one has to wait."""

import os
import re
import signal
from pathlib import Path

import pytest
from playwright.sync_api import expect

from planner.system.samples import SAMPLES
from tests.browser.driver import running_server

pytestmark = pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="These tests need Linux.")


@pytest.fixture(scope="module")
def server(chromium, tmp_path_factory):
    with running_server(tmp_path_factory.mktemp("one_core")) as running:
        for thread in Path(f"/proc/{running.pid}/task").iterdir():
            os.sched_setaffinity(int(thread.name), [min(os.sched_getaffinity(0))])
        yield running


def start_long_solve(dashboard):
    dashboard.visit()
    dashboard.upload("month.xlsx", SAMPLES[1].path.read_bytes())
    dashboard.go_to("Plan")
    dashboard.click("Options")
    dashboard.page.get_by_text("Exact", exact=True).click()
    dashboard.settle()
    dashboard.page.get_by_role("spinbutton").fill("600")
    dashboard.button("Solve").click()


def wait_for_a_first_plan(dashboard):
    expect(dashboard.metric("Best cost so far")).to_have_text(re.compile(r"\d"))


def test_a_reload_finds_the_solve_again_while_another_waits_in_the_queue(new_dashboard):
    first, second = new_dashboard(), new_dashboard()
    start_long_solve(first)
    wait_for_a_first_plan(first)
    start_long_solve(second)
    expect(second.main).to_contain_text("number 1 in the queue")
    first.page.reload()
    expect(first.metric("Time")).to_contain_text("of 600 s")
    first.button("Stop").click()
    first.wait_for_plan()
    expect(first.main).to_contain_text("This plan keeps every rule")
    expect(second.metric("Time")).to_contain_text("of 600 s")
    second.button("Stop").click()
    expect(second.button("Options")).to_be_visible()


def test_a_dead_solver_leaves_its_best_plan_and_a_working_dashboard(dashboard, server):
    start_long_solve(dashboard)
    wait_for_a_first_plan(dashboard)
    for children in Path(f"/proc/{server.pid}/task").glob("*/children"):
        for solver in children.read_text().split():
            os.kill(int(solver), signal.SIGKILL)
    dashboard.wait_for_plan()
    expect(dashboard.main.get_by_test_id("stAlert")).to_contain_text("solver")
    dashboard.go_to("Loading")
    expect(dashboard.main).to_contain_text("Manifest")

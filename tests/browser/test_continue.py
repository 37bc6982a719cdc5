from playwright.sync_api import expect

from planner.model.result import judge
from tests.browser.steps import open_plan, server_with_shortcuts
from tests.cases import tiny_case, tiny_plan


def test_the_plan_is_offered_after_a_restart_and_the_cookie_outlasts_the_browser(dashboard, new_dashboard, tmp_path):
    with server_with_shortcuts(tmp_path) as server:
        before = new_dashboard(server, tab_of=dashboard)
        open_plan(before, judge(tiny_case(), tiny_plan()), "Inventory")
        assert all(cookie["expires"] > 0 for cookie in before.page.context.cookies() if "planner" in cookie["name"])
        before.page.goto("about:blank")
    with server_with_shortcuts(tmp_path) as server:
        after = new_dashboard(server, tab_of=dashboard)
        after.visit()
        expect(after.main).to_contain_text("4 trips, 243.60")
        after.click("Continue")
        expect(after.metric("Total cost")).to_have_text("243.60")

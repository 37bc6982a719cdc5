"""The Saved plans page."""

from playwright.sync_api import expect

from planner.model.result import judge
from planner.storage.store import FILE_NAME
from tests.browser.driver import running_server
from tests.browser.steps import box, open_plan, server_with_shortcuts
from tests.cases import tiny_case, tiny_plan
from tests.floor_cases import plant_case, plant_plan

NAME = "'; -- <b>x</b> [x](y) $a$ :red[b]"


def test_a_plan_is_saved_reopened_after_a_restart_and_deleted_only_when_confirmed(new_dashboard, tmp_path):
    with server_with_shortcuts(tmp_path) as server:
        dashboard = new_dashboard(server)
        open_plan(dashboard, judge(tiny_case(), tiny_plan()), "Saved plans")
        expect(dashboard.main).to_contain_text("Nothing is saved yet")
        box(dashboard, "Name").fill(" ")
        dashboard.click("Save plan")
        expect(dashboard.main).to_contain_text("A plan needs a name")
        box(dashboard, "Name").fill(NAME)
        dashboard.click("Save plan")
        expect(dashboard.main).to_contain_text("1 saved plan")

    with running_server(tmp_path) as server:
        dashboard = new_dashboard(server)
        dashboard.visit("saved_plans")
        expect(dashboard.main.locator("strong").last).to_have_text(NAME)
        dashboard.click("Open")
        expect(dashboard.metric("Total cost")).to_have_text("243.60")
        dashboard.go_to("Saved plans")
        dashboard.click("Delete")
        dashboard.click("Keep it")
        expect(dashboard.main).to_contain_text("1 saved plan")
        dashboard.click("Delete")
        dashboard.click("Yes, delete it")
        expect(dashboard.main).to_contain_text("Nothing is saved yet")

        (tmp_path / FILE_NAME).write_bytes(b"no database")
        dashboard.click("Save plan")
        expect(dashboard.main).to_contain_text("is damaged, and was not changed")
        assert (tmp_path / FILE_NAME).read_bytes() == b"no database"


def test_the_planners_own_plan_stands_beside_ours(dashboard):
    open_plan(dashboard, judge(tiny_case(), tiny_plan()), "Plan")
    dashboard.button("Plan again").click()
    expect(dashboard.sidebar.get_by_text("Solved plan")).to_be_visible()
    dashboard.go_to("Saved plans")
    expect(dashboard.main).to_contain_text("Both are for the same data")
    expect(dashboard.main.locator("table.figures tbody tr").first.locator("td").nth(1)).to_have_text("243.60")


def test_one_lane_or_all_are_saved_once_and_other_tabs_keep_up(new_dashboard):
    dashboard = new_dashboard()
    open_plan(dashboard, judge(plant_case(), plant_plan()), "Saved plans")
    other_tab = new_dashboard(tab_of=dashboard)
    other_tab.visit("saved_plans")
    for _ in range(2):
        box(dashboard, "Name").fill("Both lanes")
        dashboard.click("Save plan")
    expect(dashboard.main.locator("strong").filter(has_text="Both lanes")).to_have_count(1)

    dashboard.choose("Lane", "South")
    expect(other_tab.page.get_by_text("changes from your other tab")).to_be_visible()
    expect(other_tab.main).to_contain_text("Save the plan of South alone")
    box(dashboard, "Name").fill("One lane")
    dashboard.click("Save plan")
    dashboard.click("Open")
    expect(dashboard.sidebar).to_contain_text("1\N{NO-BREAK SPACE}supplier")
    expect(other_tab.page.get_by_text("Another tab has changed the open case")).to_be_visible()
    expect(other_tab.sidebar).to_contain_text("1\N{NO-BREAK SPACE}supplier")

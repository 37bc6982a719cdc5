from pathlib import Path

import pytest
from playwright.sync_api import expect

from planner.ui.frame.page import PAGES
from tests.browser.driver import ROOT, Dashboard, running_server

PASSWORD = "رمز, and <more>"
ADDRESSES = ["", "papers", *(Path(page.script).stem for page in PAGES.values())]
FAULTY_STORE = """
import planner.storage.store

def fail(self):
    raise KeyError("a confidential detail")

planner.storage.store.Store.list = fail
"""


@pytest.fixture(scope="module")
def guarded(chromium, tmp_path_factory):
    with running_server(tmp_path_factory.mktemp("guarded"), INBOUND_PLANNER_PASSWORD=PASSWORD) as server:
        yield server


def sign_in(dashboard, password):
    dashboard.page.get_by_label("Password", exact=True).fill(password)
    with dashboard.page.expect_navigation():
        dashboard.button("Sign in").click()
    dashboard.settle()


def test_every_page_asks_on_a_first_visit_and_shows_nothing_else(guarded, new_dashboard):
    assert len(ADDRESSES) == 1 + len(list(ROOT.glob("pages/*.py")))
    visitor = new_dashboard(guarded)
    for address in reversed(ADDRESSES):
        visitor.visit(address)
        expect(visitor.page.get_by_role("heading")).to_have_text(["Inbound Planner"])
        expect(visitor.button("Sign in")).to_be_visible()
        expect(visitor.sidebar).to_have_count(0)


def test_the_right_password_opens_this_browser_alone_and_outlasts_a_reload(guarded, new_dashboard):
    owner, stranger = new_dashboard(guarded), new_dashboard(guarded)
    owner.visit("saved_plans")
    sign_in(owner, "wrong")
    expect(owner.page.get_by_role("alert")).to_contain_text("That password is wrong")
    sign_in(owner, PASSWORD)
    expect(owner.main.get_by_role("heading", level=1)).to_have_text("Saved plans")
    owner.go_to("Plan")
    owner.visit("data")
    expect(owner.main.get_by_role("heading", level=1)).to_have_text("Data")
    with owner.page.expect_download() as download:
        owner.page.get_by_test_id("stDownloadButton").get_by_role("button").filter(visible=True).first.click()
    assert [one.page.request.get(download.value.url).status for one in (owner, stranger)] == [200, 401]
    stranger.visit("data")
    expect(stranger.button("Sign in")).to_be_visible()


def test_a_fault_in_a_page_shows_no_traceback(chromium, tmp_path):
    with running_server(tmp_path, FAULTY_STORE) as server:
        user = Dashboard(chromium, server)
        user.visit("saved_plans")
        expect(user.main.get_by_text("This page failed")).to_be_visible()
        shown = user.page.content()
        user.go_to("Data")
        user.close()
    assert not [word for word in ("confidential", "KeyError", "Traceback") if word in shown]
    assert "a confidential detail" in server.log.read_text()

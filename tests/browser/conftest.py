"""A real server and a real Chromium. Each test begins with no cookies, and so with an empty workspace."""

import os

import pytest

from tests.browser.driver import Dashboard, find_chromium, launch_chromium, new_profile
from tests.browser.steps import server_with_shortcuts


def missing(reason):
    if os.environ.get("INBOUND_PLANNER_REQUIRE_BROWSER") == "1":
        pytest.fail(f"The browser tests are required, but {reason}")
    pytest.skip(f"The browser tests are skipped: {reason}")


@pytest.fixture(scope="session")
def chromium():
    executable = find_chromium()
    if executable is None:
        missing("no Chromium was found. Put `chromium` on PATH, or its path in INBOUND_PLANNER_CHROMIUM.")
    with launch_chromium(executable) as browser:
        yield browser


@pytest.fixture(scope="session")
def server(chromium, tmp_path_factory):
    with server_with_shortcuts(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture(scope="session")
def profile(chromium):
    """Each test's first browser. It keeps its cache, as compiling Streamlit's scripts is half of a first visit."""
    return new_profile(chromium, scale=0.5)


@pytest.fixture
def new_dashboard(chromium, profile, server):
    """Makes separate browsers, or further tabs. None may meet an error, or ask another host for anything."""
    opened = []

    def make(at=server, tab_of=None):
        browser = tab_of.page.context if tab_of else chromium if opened else profile
        opened.append(Dashboard(browser, at))
        return opened[-1]

    yield make
    faults = [fault for dashboard in opened for fault in dashboard.faults()]
    for dashboard in reversed(opened):
        dashboard.page.evaluate("try { localStorage.clear() } catch {}")  # Streamlit keeps the sidebar's state there
        dashboard.close()
    profile.clear_cookies()
    (server.log.parent / "answers.json").unlink(missing_ok=True)
    assert not faults


@pytest.fixture
def dashboard(new_dashboard):
    return new_dashboard()

"""A real server and a real Chromium. Each test gets a browser profile of its own, and so an empty workspace."""

import os

import pytest

from tests.browser.driver import Dashboard, find_chromium, launch_chromium, running_server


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
    with running_server(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture
def new_dashboard(chromium, server):
    """Makes separate browsers. At the end, none may have met an error or asked another host for anything."""
    opened = []

    def make(at=server):
        opened.append(Dashboard(chromium, at))
        return opened[-1]

    yield make
    faults = [fault for dashboard in opened for fault in dashboard.faults()]
    for dashboard in opened:
        dashboard.close()
    assert not faults


@pytest.fixture
def dashboard(new_dashboard):
    return new_dashboard()

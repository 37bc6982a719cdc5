"""Starts the dashboard and drives it as a user would. The browser tests and the page benchmark share it."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

from playwright.sync_api import Browser, BrowserContext, Locator, expect, sync_playwright

ROOT = Path(__file__).parents[2]
PATIENCE_SECONDS = 90
expect.set_options(timeout=PATIENCE_SECONDS * 1000)

QUIET_SECONDS = 0.25
POLL_SECONDS = 0.05
_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-gpu-rasterization",
    "--disable-software-rasterizer",
    # A page lives for seconds, too short for the optimising compilers to repay their work.
    "--js-flags=--max-optimized-bytecode-size=0 --no-maglev --single-threaded-gc",
]


class Server(NamedTuple):
    url: str
    pid: int
    log: Path


def find_chromium() -> str | None:
    setting = os.environ.get("INBOUND_PLANNER_CHROMIUM")
    # The headless shell draws no window around the page, and so does less work.
    names = [setting] if setting else ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"]
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def launch_chromium(executable: str) -> Iterator[Browser]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable, args=_FLAGS)
        yield browser
        browser.close()


def new_profile(browser: Browser, scale: float = 1) -> BrowserContext:
    """A smaller `scale` keeps the layout, and paints fewer pixels."""
    profile = browser.new_context(locale="en-GB", device_scale_factor=scale)
    profile.add_init_script(path=Path(__file__).with_name("settled.js"))
    return profile


def eventually(look: Callable[[], object], expected: object) -> None:
    """For what `expect` cannot say. Charts and grids fill in after the page has settled."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while (seen := look()) != expected and time.monotonic() < deadline:
        time.sleep(QUIET_SECONDS)
    assert seen == expected, f"{seen!r} is not {expected!r}"


@contextmanager
def running_server(folder: Path, first: str = "", **environment: str) -> Iterator[Server]:
    """`inbound-planner serve` on a free port, with its plans and its log in `folder`. It runs the code `first`."""
    if first:
        only_there = f"import sys\nif 'planner.ui.server' in sys.orig_argv:\n    exec({first!r}, {{}})"
        (folder / "sitecustomize.py").write_text(only_there, encoding="utf-8")
        environment["PYTHONPATH"] = os.pathsep.join([str(folder), str(ROOT)])
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    log = folder / "server.log"
    command = [sys.executable, "-m", "planner", "serve", "--port", str(port), "--data-dir", str(folder)]
    settings = os.environ | {"STREAMLIT_SERVER_HEADLESS": "true"} | environment
    with log.open("wb") as output:
        process = subprocess.Popen(command, cwd=ROOT, env=settings, stdout=output, stderr=subprocess.STDOUT)
    try:
        _wait_for_port(port, process, log)
        yield Server(f"http://127.0.0.1:{port}", process.pid, log)
    finally:
        process.terminate()
        try:
            process.wait(20)
        except subprocess.TimeoutExpired:
            process.kill()


def _wait_for_port(port: int, process: subprocess.Popen[bytes], log: Path) -> None:
    deadline = time.monotonic() + PATIENCE_SECONDS
    while process.poll() is None and time.monotonic() < deadline:
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.1)
    raise RuntimeError(f"The server did not start:\n{log.read_text(encoding='utf-8')}")


class Dashboard:
    """One user's browser. `page` is Playwright's, and `main` is the page without its sidebar."""

    def __init__(
        self, browser: Browser | BrowserContext, server: Server, width: int = 1440, height: int = 1400
    ) -> None:
        """Given a browser, it has a profile of its own. Given a profile, it is a tab of that."""
        self.server = server
        self._own_profile = new_profile(browser) if isinstance(browser, Browser) else None
        self.page = (self._own_profile or browser).new_page()
        self.page.set_viewport_size({"width": width, "height": height})
        self.page.set_default_timeout(PATIENCE_SECONDS * 1000)
        self.main = self.page.get_by_test_id("stMain")
        self.sidebar = self.page.get_by_test_id("stSidebar")
        self._requests: list[str] = []
        self._log_start = server.log.stat().st_size
        self.page.on("request", lambda request: self._requests.append(request.url))

    def visit(self, address: str = "") -> None:
        """Loads an address afresh, as from a bookmark."""
        self.page.goto(f"{self.server.url}/{address}")
        self.settle()

    def open(self, title: str, workbook: bytes, name: str = "case.xlsx") -> None:
        """A first visit to a page, with this file open. The server must have run `shortcuts.open_files_from`."""
        folder = Path(tempfile.mkdtemp(dir=self.server.log.parent))
        (folder / name).write_bytes(workbook)
        cookie = f"inbound_planner_{urlsplit(self.server.url).port}"
        self.page.context.add_cookies([{"name": cookie, "value": folder.name, "url": self.server.url}])
        self.visit(title.lower().replace(" ", "_"))

    def go_to(self, title: str) -> None:
        self.sidebar.get_by_role("link", name=title, exact=True).click()
        expect(self.main.get_by_role("heading", name=title, exact=True, level=1)).to_be_visible()
        self.settle()

    def settle(self) -> None:
        """Waits until the page is drawn."""
        self.page.evaluate("startSettling()")
        self.page.wait_for_function("quiet => hasSettled(quiet)", arg=QUIET_SECONDS * 1000, polling=POLL_SECONDS * 1000)

    def button(self, name: str) -> Locator:
        return self.page.get_by_role("button").filter(has=self.page.get_by_text(name, exact=True), visible=True).first

    def click(self, name: str) -> None:
        self.button(name).click()
        self.settle()

    def choose(self, label: str, option: str) -> None:
        """Picks from a select box."""
        self.find_option(label, option).click()
        self.settle()

    def find_option(self, label: str, option: str) -> Locator:
        box = self.page.get_by_test_id("stSelectbox").filter(has=self.page.get_by_text(label, exact=True))
        box.get_by_role("combobox").click()
        box.get_by_role("combobox").fill(option)
        found = self.page.get_by_role("option", name=option).first
        found.wait_for()
        return found

    def upload(self, name: str, data: bytes) -> None:
        """Uploads a file on the Data page."""
        field = self.page.locator("input[type=file]")
        used = field.element_handle()
        field.set_input_files({"name": name, "mimeType": "application/octet-stream", "buffer": data})
        self.page.wait_for_function("field => !field.isConnected", arg=used)  # the page has taken the file
        self.settle()

    def solve(self) -> None:
        """Presses Solve, and waits on the Plan page for the plan."""
        self.button("Solve").click()
        self.wait_for_plan()

    def wait_for_plan(self) -> None:
        expect(self.metric("Total cost")).to_be_visible()
        self.settle()
        if self.button("Stop").count():  # those were the figures of the plan before
            expect(self.button("Stop")).to_have_count(0)
            self.settle()

    def plan(self, workbook: bytes, name: str = "case.xlsx") -> None:
        """From a first visit to a solved plan, given a workbook's bytes."""
        self.visit()
        self.upload(name, workbook)
        self.solve()

    def metric(self, label: str) -> Locator:
        card = self.main.get_by_test_id("stMetric").filter(has=self.page.get_by_text(label, exact=True))
        return card.get_by_test_id("stMetricValue").first

    def cell(self, row: int, column: int) -> Locator:
        """A cell of the page's first table, counted from 0. The grid is a canvas, and this is its text for readers."""
        return self._grid().locator(f"tbody tr:nth-child({row + 1}) td:nth-child({column + 1})")

    def select_cell(self, row: int, column: int) -> None:
        """Walks there with the arrow keys, from the first cell."""
        self._grid().scroll_into_view_if_needed()
        self._grid().click(position={"x": 60, "y": 50})
        self.page.keyboard.press("Control+Home")
        for key in ["ArrowDown"] * row + ["ArrowRight"] * column:
            self.page.keyboard.press(key, delay=30)
        expect(self.cell(row, column)).to_have_attribute("aria-selected", "true")

    def type_in_cell(self, row: int, column: int, text: str) -> None:
        """Does not wait for the page to answer, as a quick typist would not."""
        self.select_cell(row, column)
        self.page.keyboard.press("Enter")
        field = self.page.locator("#portal textarea, .gdg-input")
        field.fill(text)
        field.press("Enter")
        expect(field).to_have_count(0)

    def _grid(self) -> Locator:
        return self.main.get_by_test_id("stDataFrame").filter(visible=True).first

    def point_at(self, mark: Locator) -> None:
        """Moves the mouse over a mark of a chart, which lies under a layer that takes the mouse."""
        mark.evaluate("mark => mark.scrollIntoView({block: 'center'})")
        box = mark.bounding_box()
        assert box is not None, "The mark is not on screen."
        self.page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, steps=3)

    def download(self, label: str) -> bytes:
        with self.page.expect_download() as download:
            self.button(label).click()
        return Path(download.value.path()).read_bytes()

    def faults(self) -> list[str]:
        """Errors in the server's log, and requests to other hosts."""
        own = self.server.url, "data:", "blob:"
        log = self.server.log.read_bytes()[self._log_start :].decode(errors="replace")
        return [url for url in self._requests if not url.startswith(own)] + ([log] if "Traceback" in log else [])

    def close(self) -> None:
        (self._own_profile or self.page).close()

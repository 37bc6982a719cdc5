"""One server under load, driven by Chromium: its memory over many solves, and many browsers at once.

python -m benchmarks.server [--solves 200] [--browsers 10] [WORKBOOK]
"""

from __future__ import annotations

import argparse
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import psutil
from playwright.sync_api import Browser, expect

from planner.system.samples import SAMPLES
from tests.browser.driver import Dashboard, Server, find_chromium, launch_chromium, running_server
from tests.processes import solvers_of, wait_until


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workbook", nargs="?", type=Path, default=SAMPLES[0].path)
    parser.add_argument("--solves", type=int, default=200)
    parser.add_argument("--browsers", type=int, default=10)
    options = parser.parse_args()
    chromium = find_chromium()
    if chromium is None:
        raise SystemExit("This benchmark needs `chromium` on PATH, or its path in INBOUND_PLANNER_CHROMIUM.")
    with launch_chromium(chromium) as browser:
        for measure, count in (many_solves, options.solves), (many_browsers, options.browsers):
            if count:
                with tempfile.TemporaryDirectory() as folder, running_server(Path(folder)) as server:
                    measure(browser, server, options.workbook, count)


def many_solves(browser: Browser, server: Server, workbook: Path, count: int) -> None:
    """One user improves a plan again and again."""
    process, user = psutil.Process(server.pid), Dashboard(browser, server)
    user.plan(workbook.read_bytes(), workbook.name)
    print(f"\n{'solves':>6} {'server MB':>10} {'threads':>8} {'open files':>11}")
    for number in range(1, count + 1):
        user.button("Improve this plan").click()
        wait_until(lambda: solvers_of(server.pid))
        wait_until(lambda: not solvers_of(server.pid))
        expect(user.button("Improve this plan")).to_be_visible()
        user.settle()
        if number in (1, count) or number % 25 == 0:
            print(
                f"{number:>6} {megabytes(process):>10.0f} {process.num_threads():>8} {process.num_fds():>11}",
                flush=True,
            )
    finish([user])


def many_browsers(browser: Browser, server: Server, workbook: Path, count: int) -> None:
    """All take each step together. The browsers share the server's cores, so its own processor time is shown too."""
    process, users = psutil.Process(server.pid), [Dashboard(browser, server) for _ in range(count)]
    upload = {"name": workbook.name, "mimeType": "application/octet-stream", "buffer": workbook.read_bytes()}
    print(f"\n{f'{count} browsers':<12} {'all done, s':>12} {'server CPU, s':>14} {'server MB':>10}")

    def step(name: str, begin: Callable[[Dashboard], object], done: Callable[[Dashboard], object]) -> None:
        began, used = time.perf_counter(), processor_seconds(process)
        for action in begin, done:
            for user in users:
                action(user)
        took, used = time.perf_counter() - began, processor_seconds(process) - used
        print(f"{name:<12} {took:>12.1f} {used:>14.1f} {megabytes(process):>10.0f}", flush=True)

    def has_drawn(selector: str) -> Callable[[Dashboard], object]:
        return lambda user: user.main.locator(selector).first.wait_for(state="attached")

    def has_charts(title: str) -> Callable[[Dashboard], object]:
        return has_drawn(f"xpath=self::*[.//h1[.='{title}']]//*[contains(@class, 'main-svg')]")

    step("open", lambda user: user.page.goto(server.url, wait_until="commit"), has_drawn("input[type=file]"))
    step(
        "upload",
        lambda user: user.page.locator("input[type=file]").set_input_files(upload),
        lambda user: user.button("Solve").wait_for(),
    )
    step("solve", lambda user: user.button("Solve").dispatch_event("click"), has_charts("Plan"))
    for title in "Inventory", "Loading":
        link = f"a:has-text('{title}')"
        step(title, lambda user, link=link: user.sidebar.locator(link).first.dispatch_event("click"), has_charts(title))
    finish(users)


def finish(users: list[Dashboard]) -> None:
    if faults := [fault for user in users for fault in user.faults()]:
        raise SystemExit(f"The run met faults: {faults[0]}")
    for user in users:
        user.close()


def megabytes(process: psutil.Process) -> float:
    return process.memory_info().rss / 1e6


def processor_seconds(process: psutil.Process) -> float:
    times = process.cpu_times()
    return times.user + times.system


if __name__ == "__main__":
    main()

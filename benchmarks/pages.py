"""How fast the pages draw in Chromium with a large plan: `python -m benchmarks.pages [WORKBOOK] [--plan PLAN]`.

A time runs from the click until the server has finished and every chart is drawn. Without a workbook, the case is a
made-up plant of 37 lanes. Without a plan, it is solved first.
The first draw of a page also loads its scripts, so it is given apart from the median of the later ones.
"""

from __future__ import annotations

import argparse
import statistics
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path

from playwright.sync_api import expect

from benchmarks.cases import network_case
from planner.intake import read_case
from planner.intake.plan_reader import read_plan
from planner.model.result import judge
from planner.report.excel.case_sheets import case_workbook
from planner.report.excel.plan_workbook import plan_workbook
from planner.ui.frame.page import PAGES
from tests.browser.driver import QUIET_SECONDS, Dashboard, find_chromium, launch_chromium, running_server

PAGE_TARGET, CHANGE_TARGET = 2.0, 1.0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workbook", nargs="?", type=Path)
    parser.add_argument("--plan", type=Path, help="a plan of the workbook's case, as .json or .xlsx")
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    if (chromium := find_chromium()) is None:
        parser.error("No Chromium was found. Put `chromium` on PATH, or its path in INBOUND_PLANNER_CHROMIUM.")
    case = read_case(options.workbook) if options.workbook else network_case(37, 53)
    times: dict[tuple[str, float], list[float]] = defaultdict(list)
    with (
        tempfile.TemporaryDirectory() as folder,
        running_server(Path(folder)) as server,
        launch_chromium(chromium) as browser,
    ):
        dashboard = Dashboard(browser, server)
        if options.plan:
            dashboard.visit()
            dashboard.upload("plan.xlsx", plan_workbook(judge(case, read_plan(options.plan, case))))
            dashboard.go_to("Plan")
            expect(dashboard.main).not_to_contain_text("Working out the least")
        else:
            dashboard.plan(case_workbook(case))
        print(f"{len(case.parts):,} parts, {case.days} days, {dashboard.metric('Trips').inner_text()} trips")
        for round_number in range(1, options.rounds + 1):
            part = case.parts[round_number * 37 % len(case.parts)].name
            for step, target, seconds in _one_round(dashboard, part, case.lanes[-1].name if case.lanes else None):
                times[step, target].append(seconds)
        if faults := dashboard.faults():
            raise SystemExit("\n".join(faults))
    print(f"{'seconds':<16}{'first':>8}{'median':>8}{'worst':>8}{'target':>8}")
    for (step, target), (first, *later) in times.items():
        later = later or [first]
        print(f"{step:<16}{first:8.2f}{statistics.median(later):8.2f}{max(later):8.2f}{target:8.2f}")


def _one_round(dashboard: Dashboard, part: str, lane: str | None) -> Iterator[tuple[str, float, float]]:
    for title in PAGES:
        yield title, PAGE_TARGET, _timed(dashboard, dashboard.sidebar.get_by_role("link", name=title, exact=True).click)
        if title == "Plan" and lane:
            yield "one lane", PAGE_TARGET, _timed(dashboard, dashboard.find_option("Lane", lane).click)
            yield "all lanes", PAGE_TARGET, _timed(dashboard, dashboard.find_option("Lane", "All ").click)
        if title == "Inventory":
            yield "change of part", CHANGE_TARGET, _timed(dashboard, dashboard.find_option("Part", part).click)
        if title == "Loading":
            yield "change of day", CHANGE_TARGET, _timed(dashboard, dashboard.button("Later").click)


def _timed(dashboard: Dashboard, click: Callable[[], None]) -> float:
    began = time.perf_counter()
    click()
    dashboard.settle()
    return time.perf_counter() - began - QUIET_SECONDS


if __name__ == "__main__":
    main()

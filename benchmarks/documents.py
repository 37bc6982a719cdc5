"""How long a week's documents take: `python -m benchmarks.documents WORKBOOK PLAN`. The week is the plan's busiest."""

from __future__ import annotations

import argparse
import datetime as dt
import time
from pathlib import Path

from planner.intake import read_case
from planner.intake.plan_reader import read_plan
from planner.model.plan import numbered
from planner.model.result import judge
from planner.report.documents.booking_list import booking_list
from planner.report.documents.load_sheets import load_sheets
from planner.report.documents.notices import notices
from planner.report.documents.selection import Selection
from planner.solver.floor.plans import with_floor_plans

TARGET_SECONDS = 10


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workbook", type=Path)
    parser.add_argument("plan", type=Path, help="a plan of the workbook's case, as .json or .xlsx")
    options = parser.parse_args()
    case = read_case(options.workbook)
    result = judge(case, numbered(with_floor_plans(case, read_plan(options.plan, case))))
    weeks = (Selection(result, dt.datetime.now(), range(day, day + 7)) for day in range(1, case.days + 1))
    week = max(weeks, key=lambda week: len(week.places))
    print(f"{len(week.places)} trips, {week.span}. The target is {TARGET_SECONDS} s.")
    for make in load_sheets, notices, booking_list:
        clock, processor = time.perf_counter(), time.process_time()
        make(week)
        print(f"{make.__name__:14}{time.perf_counter() - clock:6.1f} s{time.process_time() - processor:6.1f} s of CPU")


if __name__ == "__main__":
    main()

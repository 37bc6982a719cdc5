"""How many days an updated case plans, and what Demand and Production hold on the days that no file covers."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from planner.intake.apply.typed import Typed
from planner.intake.update.day_sheets import DEMAND_DAYS, DaySheet
from planner.model.case import Case
from planner.model.dates import day_name
from planner.model.text import listed

RECENT_DAYS = 10  # working days, of which the recent mean is taken


def days_with_demand(case: Case, past: int, wanted: int, demand: Typed | None) -> int:
    """Returns `wanted`, or fewer days if demand ends earlier. They count from the case's day `past` + 1."""
    ending = {case.parts[row].name for row, rate in DEMAND_DAYS.rates_after_the_end(case).items() if rate is None}
    if not ending:
        return wanted
    rows = zip(demand.columns["part"], demand.columns["day"], strict=True) if demand else ()
    last = max([case.span - past, *(day for part, day in rows if day and part in ending)])
    lead_time = case.span - case.days
    while last < wanted + lead_time and case.is_day_off(past + last + 1):
        last += 1
    return min(wanted, last - lead_time) if last > lead_time else wanted


class Gaps:
    """The working days on which lines of Demand or Production have no figure yet. The case holds 0 there."""

    def __init__(self, sheet: DaySheet, original: Case) -> None:
        self.sheet, self._original = sheet, original
        self._days: dict[int, set[int]] = {}
        self._past = 0

    def extend(self, before: Case, past: int, after: Case) -> Case:
        """Returns `after` with steady rates on the days that `before` lacks, and records the lines that have none."""
        figures = self.sheet.figures(after)
        self._past, length = self._past + past, figures.shape[1]
        self._days = {row: {day - past for day in days if 0 < day - past <= length} for row, days in self._days.items()}
        first_new = max(0, self.sheet.figures(before).shape[1] - past) + 1
        new_days = [day for day in range(first_new, length + 1) if not after.is_day_off(day)]
        for row, rate in self.sheet.rates_after_the_end(before).items() if new_days else ():
            if rate is None:
                self._days.setdefault(row, set()).update(new_days)
            else:
                figures[row, np.array(new_days) - 1] = rate
        return self.sheet.with_figures(after, figures)

    def fill(self, row: int, days: Collection[int]) -> None:
        """Records that a line has figures for these days."""
        self._days.get(row, set()).difference_update(days)

    def end(self, row: int, days: Collection[int]) -> None:
        """Records that a line has figures for all but these days."""
        self._days[row] = set(days)

    def in_words(self, case: Case) -> str:
        """Returns a sentence on where the figures run out, or nothing if they do not."""
        names = self.sheet.names(case)
        firsts = {names[row]: min(days) for row, days in self._days.items() if days}
        if not firsts:
            return ""
        return f"{self.sheet.name} has no figures from {day_name(case, min(firsts.values()))} for {listed(firsts, 5)}."

    def at_recent_mean(self, case: Case) -> Case:
        """Returns the case with each gap at the mean of its line's last working days that have figures."""
        figures, earlier = self.sheet.figures(case), self.sheet.figures(self._original)[:, : self._past]
        earlier = earlier[:, self._original.arrays.working[: earlier.shape[1]]]
        working = (np.flatnonzero(case.arrays.working[: figures.shape[1]]) + 1).tolist()
        for row, gaps in self._days.items():
            known = [*earlier[row : row + 1].flat, *(figures[row, day - 1] for day in working if day not in gaps)]
            for day in gaps if known else ():
                figures[row, day - 1] += round(float(np.mean(known[-RECENT_DAYS:])), 2)  # day 1 may hold a backlog
        return self.sheet.with_figures(case, figures)

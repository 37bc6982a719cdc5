"""Lays fresh Demand, Production and In transit over a case."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from planner.intake.apply.settings import Settings
from planner.intake.apply.typed import Typed
from planner.intake.assemble.outside_days import later_rows, overdue_rows
from planner.intake.notation.dates import WrittenDate, parse_day
from planner.intake.notation.normalise import quote
from planner.intake.update.day_sheets import PRODUCTION_DAYS, DaySheet
from planner.intake.update.options import MEANINGS, Meaning
from planner.model.arrays import Floats
from planner.model.case import Case
from planner.model.dates import day_name, days_name
from planner.model.text import amount, counted, listed

# For each row of a case's parts or sources, its figures by day. None is a blank cell.
Listed = dict[int, dict[int, float | None]]
_MOST_TOTALS = 5


class Doubt(NamedTuple):
    """A file whose meaning changes the figures. `after` has the totals of the lines in `names`, for each meaning."""

    sheet: str
    days: str  # from the file's first to its last, in words
    names: list[str]
    before: list[float]
    after: dict[Meaning, list[float]]


class Schedule:
    """A file of Demand or Production, and the figures that each of its meanings gives."""

    def __init__(self, sheet: DaySheet, typed: Typed, case: Case, settings: Settings) -> None:
        self.sheet, self.table, self.case = sheet, typed.table, case
        self.old = sheet.figures(case)
        self.listed = _listed(typed, sheet.rows(case))
        self._check_not_on_call()
        days = [day for day in (*typed.columns["day"], _first_heading(typed, settings)) if day is not None]
        self.all_days = range(1, self.old.shape[1] + 1)
        self.last_day = max(days, default=0)
        self.range = range(max(1, min(days, default=1)), min(len(self.all_days), self.last_day) + 1)

    def _check_not_on_call(self) -> None:
        rows = [row for row in self.listed if self.sheet is PRODUCTION_DAYS and self.case.sources[row].on_call]
        if rows:
            names = self.sheet.names(self.case)
            message = f"suppliers on call have no production: {listed(names[row] for row in rows)}."
            self.table.problem(f"{message} Delete those rows, or give their stock and daily_production on Suppliers.")

    def days_given(self, row: int, meaning: Meaning) -> Collection[int]:
        """Returns the days for which the file states a line's figure, which is 0 where it has no row."""
        if meaning == "corrections":
            return [day for day, units in self.listed[row].items() if units is not None and day in self.all_days]
        return range(1, self.range.stop) if meaning == "schedule" else self.range

    def figures(self, meaning: Meaning, *, with_backlog: bool) -> Floats:
        """Returns every line's units by day, with the file laid over them."""
        new = self.old.copy()
        for row, by_day in self.listed.items():
            for day in self.all_days if meaning == "schedule" else self.days_given(row, meaning):
                if (units := by_day.get(day, 0.0)) is not None:
                    new[row, day - 1] = units
            if with_backlog:
                new[row, 0] += sum(units or 0.0 for day, units in by_day.items() if day < 1)
        return new

    def doubt(self, *, with_backlog: bool) -> Doubt | None:
        """Returns the totals under each meaning that gives other figures. None if all give the same."""
        rows, outcomes = list(self.listed), dict[Meaning, Floats]()
        for meaning in MEANINGS:
            new = self.figures(meaning, with_backlog=with_backlog)[rows]
            if not any(np.array_equal(new, other) for other in outcomes.values()):
                outcomes[meaning] = new
        if len(outcomes) == 1:
            return None
        names = self.sheet.names(self.case)
        after = {meaning: new.sum(axis=1).tolist() for meaning, new in outcomes.items()}
        days = days_name(self.case, self.range) if self.range else "no day of the plan"
        return Doubt(self.sheet.name, days, [names[row] for row in rows], self.old[rows].sum(axis=1).tolist(), after)

    def tell_what_is_assumed(self) -> None:
        """Warns of what "range" sets to 0 within the file's dates, and of what it keeps outside them."""
        zeroed, kept = np.zeros_like(self.old), np.zeros_like(self.old)
        for row, by_day in self.listed.items():
            for day in set(self.all_days) - by_day.keys():
                (zeroed if day in self.range else kept)[row, day - 1] = self.old[row, day - 1]
        if zeroed.any():
            self.table.warn(
                f"{self._summary(zeroed)} were set to 0, because the file has no row for them between its first and "
                "last day. If the file holds only corrections, add --update-as corrections."
            )
        if kept.any():
            self.table.warn(
                f"{self._summary(kept)} were kept, because they are outside the file's dates. If the file is a "
                "complete new schedule, add --update-as schedule."
            )

    def tell_totals(self, new: Floats) -> None:
        """Notes each line's total before and after, where it changes."""
        names, totals = self.sheet.names(self.case), (self.old.sum(axis=1), new.sum(axis=1))
        rows = np.flatnonzero(~np.isclose(*totals)).tolist()
        changes = [f"{names[row]} from {amount(totals[0][row])} to {amount(totals[1][row])}" for row in rows]
        if changes:
            self.table.note(f"the totals changed for {listed(changes)}.")

    def _summary(self, units: Floats) -> str:
        names, lines = self.sheet.names(self.case), []
        rows = np.flatnonzero(units.any(axis=1)).tolist()
        for row in rows[:_MOST_TOTALS]:
            first, *later = (np.flatnonzero(units[row]) + 1).tolist()
            when = f"{counted(len(later) + 1, 'day')} from " * bool(later) + day_name(self.case, first)
            lines.append(f"{amount(units[row].sum())} units of {names[row]} on {when}")
        if len(rows) == 1:
            return lines[0]
        return f"{amount(units.sum())} units in all ({listed(lines + [''] * len(rows[_MOST_TOTALS:]), _MOST_TOTALS)})"


def with_deliveries(case: Case, typed: Typed) -> Case:
    """Returns the case with this In transit sheet in place of its own. A blank quantity keeps the earlier one."""
    fresh, parts, lost = _listed(typed, case.part_index), [], {}
    for row, part in enumerate(case.parts):
        before = dict(part.in_transit)
        units = {day: before.get(day) if new is None else new for day, new in fresh.get(row, {}).items()}
        arrivals = tuple(sorted((day, n) for day, n in units.items() if n and 1 <= day <= case.span))
        parts.append(replace(part, in_transit=arrivals))
        if (fewer := sum(before.values()) - sum(n or 0.0 for n in units.values())) > 0:
            lost[part.name] = fewer
    if lost:
        named = listed(f"{amount(units)} units of {part}" for part, units in lost.items())
        typed.table.warn(
            f"the file replaces all deliveries on the road, and no longer has {named}. Add any that have not arrived."
        )
    typed.table.diagnostics.notes += filter(None, [overdue_rows(typed), later_rows(typed, case.span)])
    return replace(case, parts=tuple(parts))


def _first_heading(typed: Typed, settings: Settings) -> int | None:
    """With one column a day, the first column counts even if it is blank throughout."""
    day = parse_day(next(iter(typed.table.day_headings), None), settings.start_date)
    if isinstance(day, WrittenDate):
        return (day.date(settings.order) - settings.start_date).days + 1 if settings.start_date else None
    return day if day is not None and day + 1 in typed.columns["day"] else None


def _listed(typed: Typed, index: Mapping[Any, int]) -> Listed:
    table, listed, unknown = typed.table, Listed(), set[Any]()
    for place, record in enumerate(typed.records()):
        key = (record["supplier"], record["part"]) if "supplier" in record else record["part"]
        if key not in index:
            if key not in unknown:
                message = f"the case has no {quote(record['part'])} from {quote(record.get('supplier'))}."
                table.flag("supplier", place, f"{message} Correct it, or add its row to Suppliers.")
            unknown.add(key)
            continue
        figures, day, units = listed.setdefault(index[key], {}), record["day"], record["quantity"]
        if day is not None and not (units == 0 and table.blanks and table.cell("quantity", place) in table.blanks):
            figures[day] = figures.get(day) if units is None else (figures.get(day) or 0.0) + units
    return listed

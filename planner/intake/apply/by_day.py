"""Quantities by week, by month or as running totals, turned into quantities by day."""

from __future__ import annotations

import math
from collections.abc import Container, Iterable
from functools import cache
from typing import Any

from planner.intake.apply.later_columns import days_of_later_columns, drop_days
from planner.intake.apply.period_days import PAST, days_of_periods, find_periods, settle_titled_numbers
from planner.intake.apply.settings import Settings
from planner.intake.decide.diagnostics import Refusal
from planner.intake.decide.grid import Value
from planner.intake.detect.rows.subtotals import rough_total
from planner.intake.notation.dates import WrittenDate, parse_day
from planner.intake.notation.normalise import cell_text, quote
from planner.intake.notation.vocabulary import is_later, terms
from planner.intake.table import Table
from planner.model.limits import MAX_DAYS, MAX_SOURCE_DAYS
from planner.model.text import amount, listed

Columns = dict[str, list[Any]]
_WEEK = 7
_FROM_ZERO, _FROM_FIRST = "Running totals that start from 0", "Running totals, of which the first is only the start"


class ByDay:
    """For Demand, Production and In transit. First `days`, then `resolve` once the other columns are read."""

    def __init__(self, table: Table, settings: Settings, *, has_lanes: bool) -> None:
        self.table, self.settings, self.has_lanes = table, settings, has_lanes  # a lane has a lead time of its own
        settle_titled_numbers(table, settings)
        self.periods = find_periods(table, settings)
        self.spans = days_of_periods(table, settings, self.periods)
        self.sums = self._totals_without_dates()
        self.idle = self._idle_without_dates()
        self._place_later_columns()
        if table.sheet.name == "In transit":  # an arrival on the wrong day would stop a line
            self.spans = {value: span for value, span in self.spans.items() if len(span) <= 1}

    def days(self) -> list[int | None]:
        """Each row's day, or the first of its period."""
        known: dict[Value | None, int | None] = dict.fromkeys(self.sums + self.idle)
        for value, span in self.spans.items():
            known[value] = 1 if span is PAST or 1 in span else span.start
        return self.settings.read_days(self.table, known=known)

    def resolve(self, columns: Columns) -> Columns:
        if "quantity" in self.table.columns and terms.cumulative.is_in(self.table.columns["quantity"].unit_text):
            self._undo_running_totals(columns)
        return self._spread(columns) if self.spans or self.sums or self.idle else columns

    def _totals_without_dates(self) -> list[Value | None]:
        """Where days have only numbers, a week's column that follows its days or stands among them is their sum."""
        headings = self.table.day_headings
        if self.settings.start_date:
            return []
        numbered = [isinstance(parse_day(value), int) and value not in self.periods for value in headings]
        return [
            value
            for index, value in enumerate(headings)
            if (period := self.periods.get(value)) and period.kind == "week" and any(numbered)
            if any(numbered[index:]) or period.number <= math.ceil(sum(numbered) / (_WEEK - 2))
        ]

    def _idle_without_dates(self) -> list[Value | None]:
        """Any other week or month beside them matters only if it may hold days of the plan that they do not reach."""
        headings = self.table.day_headings
        days = {
            value: day for value in headings if value not in self.periods and isinstance(day := parse_day(value), int)
        }
        if self.settings.start_date or not days:
            return []
        last = max(map(headings.index, days))
        is_covered = not self.settings.days or max(days.values()) >= (self._last_day or MAX_DAYS)
        idle = [
            value
            for value in self.periods
            if value not in self.spans and value not in self.sums
            if is_covered or headings.index(value) < last or self._total([value]) in (0, self._total(days))
        ]
        kind = f"under {listed(map(quote, idle), 4)}, since the days have only numbers"
        drop_days(self.table, idle, kind, "For weeks and months, set start_date.")
        return idle

    def _place_later_columns(self) -> None:
        headings = self.table.day_headings
        if not (later := [value for value in dict.fromkeys(headings) if is_later(cell_text(value))]):
            return
        ends = [*map(self._day_of_heading, headings), *(span.stop - 1 for span in self.spans.values())]
        listed_to = min(max([0, *filter(None, ends)]), 2 * MAX_DAYS)
        self.spans |= days_of_later_columns(self.table, self.settings, later, listed_to, self._last_day)
        self.idle += [value for value in later if value not in self.spans]

    @property
    def _last_day(self) -> int | None:
        """The sheet's last that the plan covers, if the settings tell."""
        settings = self.settings
        if self.table.sheet.name == "Production" or not settings.days:
            return settings.days
        return None if self.has_lanes else settings.days + settings.lead_time

    def _total(self, headings: Container[Value | None]) -> float:
        cells = zip(self.table.values("day"), self.table.values("quantity"), strict=True)
        return round(rough_total(quantity for day, quantity in cells if day in headings), 6)

    def _lines(self, columns: Columns) -> Iterable[list[int]]:
        """The rows of each part, or of each supplier's line of a part."""
        lines: dict[tuple[Any, ...], list[int]] = {}
        for index, key in enumerate(zip(*(columns[n] for n in ("supplier", "part") if n in columns), strict=True)):
            if columns["day"][index] is not None and columns["quantity"][index] is not None:
                lines.setdefault(key, []).append(index)
        return lines.values()

    def _undo_running_totals(self, columns: Columns) -> None:
        table, totals, raw = self.table, list(columns["quantity"]), self.table.columns["quantity"]
        written = table.values("day")
        lines = [
            sorted(
                (i for i in line if totals[i]),
                key=lambda i: (self.spans.get(written[i]) is not PAST, columns["day"][i]),
            )
            for line in self._lines(columns)
        ]
        steps = [
            totals[line[0]] * (len(line) - 1) / max(totals[line[-1]] - totals[line[0]], 1) for line in lines if line
        ]
        options = (_FROM_ZERO, _FROM_FIRST, "Each day's own quantities")
        likely = _FROM_FIRST if steps and min(steps) > _WEEK else _FROM_ZERO
        finding = f"{quote(raw.heading)} says that the quantities are cumulative."
        remedy = "Give each day's own quantity, under the heading quantity."
        picked = table.decide(
            "cumulative", finding, "What are they?", options, remedy, raw.heading_cell, likely=(likely,)
        )
        if picked in (None, options[2:]):
            return
        for line in filter(None, lines):
            before = totals[line[0]] if picked == (_FROM_FIRST,) else 0.0
            for index in line:
                if totals[index] < before:
                    message = f"the running total falls from {amount(before)} to {amount(totals[index])}. Correct it."
                    table.flag("quantity", index, message)
                columns["quantity"][index], before = round(max(totals[index] - before, 0.0), 9), totals[index]
        raw.use.total = sum(filter(None, columns["quantity"]))

    def _spread(self, columns: Columns) -> Columns:
        table, written, quantities = self.table, self.table.values("day"), columns["quantity"]
        shares = self._days_of_rows(columns)
        sums = {*self.sums, *self.idle}
        last_day = (self.settings.days or MAX_DAYS) + (MAX_DAYS if self.has_lanes else self.settings.lead_time)
        indexes, days, figures = list[int](), list[int | None](), list[float | None]()
        for index, day in enumerate(columns["day"]):
            own = shares.get(index, () if written[index] in sums else (day,))
            # One day past the plan is enough to show that the rest is left out.
            kept = own if len(own) < 2 else [day for day in own if 1 <= day <= last_day + 1] or own[-1:]
            kept = own if own and (own[-1] or 0) < 1 else kept  # a backlog counts in full
            indexes += [index] * len(kept)
            days += kept
            figures += [quantities[index] / len(own) if len(own) > 1 else quantities[index]] * len(kept) if own else []
            if len(indexes) > 2 * MAX_SOURCE_DAYS:
                message = f"it has too many daily figures. The limit is {MAX_SOURCE_DAYS:,} (rows × days)."
                raise Refusal(f"{table.label}: {message} Plan fewer days.", table.title)
        self._note({written[index] for index, own in shares.items() if len(own) > 1})
        table.keep(indexes)
        return {name: [values[i] for i in indexes] for name, values in columns.items()} | {
            "day": days,
            "quantity": figures,
        }

    def _days_of_rows(self, columns: Columns) -> dict[int, tuple[int, ...]]:
        """A period that overlaps shorter ones holds what they leave, unless it is their sum."""
        written, quantities = self.table.values("day"), columns["quantity"]
        headings = self.table.day_headings
        plain = frozenset(filter(None, map(self._day_of_heading, headings)))
        free_days = cache(self._free_days)
        shares: dict[int, tuple[int, ...]] = {}
        is_sum: dict[Value | None, bool] = {}
        for line in self._lines(columns):
            long = [index for index in line if len(self.spans.get(written[index], PAST)) > 1]
            if headings:
                free = free_days(plain, frozenset(self.spans))
            else:
                taken = frozenset(columns["day"][index] for index in line if written[index] not in self.spans)
                free = free_days(taken, frozenset(written[index] for index in long))
            for index in long:
                span, (shares[index], overlaps) = self.spans[written[index]], free[written[index]]
                within = (i for i in line if columns["day"][i] in span and self._is_shorter(written[i], span))
                adds_up = overlaps and math.isclose(quantities[index], sum(quantities[i] for i in within))
                is_sum[written[index]] = is_sum.get(written[index], True) and adds_up
                if not shares[index] and not adds_up and quantities[index] and not headings:
                    message = f"{quote(written[index])} overlaps days with rows of their own, and is not their sum."
                    self.table.flag("day", index, f"{message} Keep either the days or the period.")
        whole = {written[index] for index, own in shares.items() if own}
        sums = [value for value, adds_up in is_sum.items() if value not in whole or (adds_up and self._is_sum(value))]
        if equal := [value for value in sums if is_sum[value]]:
            self.table.note(f"left out {listed(map(quote, equal))}, as the days in it are listed one by one.")
        if others := [value for value in sums if not is_sum[value]]:
            kind = f"under {listed(map(quote, others))}, as the days in it are listed one by one"
            drop_days(self.table, others, kind, "The days add up to a different total. Check which is correct.")
        return {index: () if written[index] in sums else own for index, own in shares.items()}

    def _is_shorter(self, value: Value | None, span: range) -> bool:
        return value not in self.spans or 0 < len(self.spans[value]) < len(span)

    def _is_sum(self, value: Value | None) -> bool:
        """With steady demand, what is left of a month may well equal what is listed of it."""
        if len(self.spans[value]) <= _WEEK:
            return True
        options = ("The sum of those", "What is left of the month")
        finding = f"{quote(value)} equals the sum of the days or weeks that are listed for that month."
        remedy = "Delete it, or list all of that month by day or week."
        return self.table.decide("month", finding, "What is it?", options, remedy, likely=options[:1]) != options[1:]

    def _day_of_heading(self, value: Value | None) -> int | None:
        day, start = parse_day(value, self.settings.start_date), self.settings.start_date
        if value in self.spans:
            return self.spans[value].start if len(self.spans[value]) == 1 else None
        if isinstance(day, WrittenDate):
            return (day.date(self.settings.order) - start).days + 1 if start else None
        return day

    def _free_days(
        self, listed_days: frozenset[int], periods: frozenset[Value | None]
    ) -> dict[Value | None, tuple[tuple[int, ...], bool]]:
        """For each period, its working days after those that something shorter covers, and whether anything does."""
        free = {}
        weeks = {day for value in periods if 1 < len(self.spans[value]) <= _WEEK for day in self.spans[value]}
        for value in periods:
            span = self.spans[value]
            covered = [day for day in span if day in listed_days or (len(span) > _WEEK and day in weeks)]
            rest = [day for day in span if day > max(covered, default=span.start - 1) and self.settings.works_on(day)]
            if not (rest or covered):  # a range of days off
                rest = list(span)
            if rest and rest[0] < 1 <= rest[-1] and self._is_all_to_come(value):
                rest = [day for day in rest if day >= 1]
            free[value] = tuple(rest), bool(covered)
        return free

    def _is_all_to_come(self, value: Value | None) -> bool:
        options = ("All of it", "Only the share of the days from day 1 on")
        finding, remedy = f"{quote(value)} begins before day 1.", "List its remaining days one by one."
        prompt = "How much of its quantity is still to come?"
        return self.table.decide("begun", finding, prompt, options, remedy, likely=options[:1]) != options[1:]

    def _note(self, spread: set[Value | None]) -> None:
        def named(values: Iterable[Value | None]) -> str:
            return listed((quote(value) for value in {**self.periods, **self.spans} if value in values), 4)

        if spread:
            how = "." if self.settings.days_off else ". All days count as working days, because days_off is not set."
            self.table.note(f"spread the quantities of {named(spread)} evenly over their working days{how}")
        if self.sums:
            self.table.note(f"left out {named(self.sums)}, as the sum of its days.")
        if past := [value for value, span in self.spans.items() if span is PAST]:
            self.table.note(f"{named(past)} was added to day 1.")

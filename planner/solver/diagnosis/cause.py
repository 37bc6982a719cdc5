"""A cause with its remedy, as words for the planner and as changes to the case."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

from planner.model.case import Case
from planner.model.dates import day_name
from planner.model.limits import STOCK_TOLERANCE
from planner.model.problems import Problem


class Change(NamedTuple):
    """A new value for one figure. The row is a position in the table, or on the calendar a day."""

    table: Literal["parts", "sources", "trucks", "calendar", "booked", "settings", "waivers"]
    row: int = 0
    column: str = ""
    value: Any = None


OPEN_ENDING = Change("settings", column="ending", value="open")
CYCLE_RULE = "The closing stock rule 'cycle' sets how much must be shipped."
CYCLE_REMEDY = "Set ending to 'open' in Settings, to ship only what is needed."


@dataclass(frozen=True)
class Cause:
    """The changes are exactly the remedy that the problem's message names."""

    problem: Problem
    changes: tuple[Change, ...]
    proved: bool = True  # otherwise the case may have a plan without this remedy


def told(fault: str, remedy: str, **where: Any) -> Problem:
    """Returns a problem whose message says what is wrong, and then what to do."""
    return Problem(f"{fault} {remedy}", remedy=remedy, **where)


def with_remedies(case: Case, causes: Iterable[Cause]) -> Case:
    """Returns a copy of the case with the remedies applied."""
    changes = [change for cause in causes for change in cause.changes]
    if not changes:
        return case
    tables: dict[str, list[Any]] = {name: list(getattr(case, name)) for name in ("parts", "sources", "trucks")}
    settings: dict[str, Any] = {}
    calendar, released, waivers = dict(case.calendar), set(), list(case.waivers)
    for table, row, column, value in changes:
        if table == "calendar":
            calendar[row] = value
        elif table == "booked":
            released.add(row)
        elif table == "waivers":
            waivers.append(value)
        elif table == "settings":
            settings[column] = value
        else:
            tables[table][row] = replace(tables[table][row], **{column: value})
    return replace(
        case,
        parts=tuple(tables["parts"]),
        sources=tuple(tables["sources"]),
        trucks=tuple(tables["trucks"]),
        calendar=tuple(sorted(calendar.items())),
        booked=tuple(trip for row, trip in enumerate(case.booked) if row not in released),
        waivers=tuple(sorted(waivers)),
        **settings,
    )


def whole_units(units: float) -> float:
    """Returns the units rounded up, so that a remedy is enough and easy to type."""
    return float(math.ceil(units - STOCK_TOLERANCE / 2))


def days_text(case: Case, first: int, last: int) -> str:
    """Returns 'on day 3', or 'from day 3 to day 5'."""
    if first == last:
        return f"on {day_name(case, first)}"
    return f"from {day_name(case, first)} to {day_name(case, last)}"

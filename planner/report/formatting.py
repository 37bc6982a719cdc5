"""Figures in the words and formats that a planner reads."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable
from itertools import groupby

from planner.model.case import Case
from planner.model.dates import WEEKDAYS, date_text
from planner.model.result import gap_between

MISSING = "–"
LONGEST_STEM = 80
_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]")
_RIGHT_TO_LEFT_WORDS = re.compile(r"[\u0590-\u08ff](?:[\u0590-\u08ff\u200c ]*[\u0590-\u08ff])?")


def isolated(name: str) -> str:
    """Fences off a Persian name, which would otherwise pull the figures beside it into its own direction."""
    return f"\u2068{name}\u2069" if _RIGHT_TO_LEFT.search(name) else name


def fenced(message: str) -> str:
    """An English message in which any Persian names keep their places."""
    return _RIGHT_TO_LEFT_WORDS.sub(lambda words: isolated(words[0]), message)


def route_text(route: Iterable[str], fence: Callable[[str], str] = isolated) -> str:
    """Returns '(1) Alpha · (2) Beta'. An arrow would point the wrong way where names are read from right to left."""
    stops = list(map(fence, route))
    return stops[0] if len(stops) == 1 else " · ".join(f"({number}) {name}" for number, name in enumerate(stops, 1))


def file_name(name: str, suffix: str) -> str:
    """A file's name, such as 'Week 12 plan.xlsx', with nothing in it that a file system could misread."""
    stem = " ".join(re.sub(r"[^\w\u200c-]", " ", name).split())[:LONGEST_STEM]
    return f"{stem} {suffix}".strip()


def money(value: float | None, currency: str = "", *, signed: bool = False) -> str:
    """12,346 EUR, 612.50 or 0.9125: fewer decimals as the figure grows."""
    if value is None:
        return MISSING
    size = abs(value)
    decimals = 0 if size < 5e-5 else money_decimals(size)
    text = f"{size:,.{decimals}f}"
    if decimals == 4:
        text = text[:-2] + text[-2:].rstrip("0")
    return f"{_sign(value, text, signed)}{text} {currency}".rstrip()


def money_decimals(size: float) -> int:
    """Fewer as sums grow, for rials and for millions alike. A table takes its total's, so that its figures line up."""
    return 0 if size >= 10_000 else 2 if size >= 10 else 4


def percent(share: float | None, decimals: int = 0, *, signed: bool = False) -> str:
    """0.934 as '93 %'."""
    if share is None or math.isnan(share):
        return MISSING
    text = f"{abs(share) * 100:,.{decimals}f}"
    return f"{_sign(share, text, signed)}{text} %"


def gap_percent(gap: float | None) -> str:
    """The one format of a gap. It is rounded up, so that it claims no more than is proved."""
    return MISSING if gap is None else f"{math.ceil(round(gap * 10_000, 5)) / 100:,.2f} %"


def gap_in_words(cost: float | None, bound: float | None) -> str:
    """'within 0.10 % of the cheapest possible plan', with the figure that `gap_percent` gives."""
    if cost is None or bound is None or bound <= 0 < cost:
        return "not yet compared with the cheapest possible plan"
    gap = gap_percent(gap_between(cost, bound))
    return "the cheapest possible plan" if gap == gap_percent(0) else f"within {gap} of the cheapest possible plan"


def day_label(case: Case, day: int) -> str:
    """'Day 5', or 'Day 5 · Sat 2026-12-26' where the case has dates."""
    return f"Day {day} · {date_label(case, day)}" if case.start_date else f"Day {day}"


def arrival_days_note(case: Case, days: Iterable[int]) -> str:
    """A sentence to follow one that names these days, where any lies past the case's last. It begins with a space."""
    return f" Days after day {case.days} are for arrivals only." * any(day > case.days for day in days)


def date_label(case: Case, day: int) -> str:
    """'Sat 2026-12-26', in the case's own calendar, or nothing where it has no dates."""
    date = case.date_of(day)
    return "" if date is None else f"{WEEKDAYS[date.weekday()]} {date_text(date, case.date_calendar)}"


def _sign(value: float, digits: str, signed: bool) -> str:
    if not digits.strip("0.,"):
        return ""
    return "-" if value < 0 else "+" if signed else ""


def number_ranges(numbers: list[int]) -> str:
    """Returns rising numbers as ranges, such as '1–4, 7'."""
    runs = ([number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]))
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)

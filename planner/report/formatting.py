"""Figures in the words and formats that a planner reads."""

from __future__ import annotations

import math

from planner.model.case import Case
from planner.model.dates import WEEKDAYS, date_text
from planner.model.limits import OPTIMAL_GAP

MISSING = "–"


def money(value: float | None, currency: str = "", *, signed: bool = False) -> str:
    """12,346 EUR, 612.50 or 0.9125: fewer decimals as the figure grows."""
    if value is None:
        return MISSING
    size = abs(value)
    decimals = 0 if size >= 10_000 or size < 5e-5 else 2 if size >= 10 else 4
    text = f"{size:,.{decimals}f}"
    if decimals == 4:
        text = text[:-2] + text[-2:].rstrip("0")
    return f"{_sign(value, text, signed)}{text} {currency}".rstrip()


def percent(share: float | None, decimals: int = 0, *, signed: bool = False) -> str:
    """0.934 as '93 %'."""
    if share is None:
        return MISSING
    text = f"{abs(share) * 100:,.{decimals}f}"
    return f"{_sign(share, text, signed)}{text} %"


def gap_percent(gap: float | None) -> str:
    """Rounded up, as in words, so that no table claims more than is proved."""
    return MISSING if gap is None else f"{_percent_rounded_up(gap, 2):,.2f} %"


def gap_in_words(cost: float | None, bound: float | None) -> str:
    """'at most 0.1 % above the cheapest possible plan'. Measured from the bound and rounded up, so that it is true."""
    if cost is None or bound is None or bound <= 0 < cost:
        return "not yet compared with the cheapest possible plan"
    if cost <= bound * (1 + 1e-9):
        return "the cheapest possible plan"
    above = max(cost / bound - 1, OPTIMAL_GAP)
    decimals = 2 if above < 0.01 else 1
    return f"at most {_percent_rounded_up(above, decimals):,g} % above the cheapest possible plan"


def day_label(case: Case, day: int) -> str:
    """'Day 5', or 'Day 5 · Sat 2026-12-26' where the case has dates."""
    return f"Day {day} · {date_label(case, day)}" if case.start_date else f"Day {day}"


def date_label(case: Case, day: int) -> str:
    """'Sat 2026-12-26', in the case's own calendar, or nothing where it has no dates."""
    date = case.date_of(day)
    return "" if date is None else f"{WEEKDAYS[date.weekday()]} {date_text(date, case.date_calendar)}"


def _percent_rounded_up(share: float, decimals: int) -> float:
    scale = 10.0**decimals
    return math.ceil(round(share * 100 * scale, 6)) / scale


def _sign(value: float, digits: str, signed: bool) -> str:
    if not digits.strip("0.,"):
        return ""
    return "-" if value < 0 else "+" if signed else ""

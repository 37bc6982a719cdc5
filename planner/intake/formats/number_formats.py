"""What a cell's number format says about the number in it."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Callable
from functools import partial

from planner.intake.decide.grid import Dressed, Value
from planner.intake.notation.normalise import cell_text
from planner.intake.notation.units import Unit, is_telling_unit, parse_unit
from planner.model.dates import date_text

Dresser = Callable[[float], Value]

_BUILT_IN_DATES = {*range(14, 17), 22, *range(27, 37), *range(50, 59)}
_BUILT_IN = {9: "0%", 10: "0%", 17: "mmm-yy", **dict.fromkeys((18, 19, 20, 21, 45, 46, 47), "h:mm")}
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]')
_CURRENCY = re.compile(r"\[\$([^\]-]+)")
_JALALI = re.compile(r"\[\$-(?:[a-z-]+,\d?16|[0-9a-f]{0,2}160429)\]", re.IGNORECASE)


def dresser(format_id: int, code: str | None, counts_from_1904: bool) -> Dresser | None:
    """The function that gives a number its meaning, or None where the format is only for looks."""
    code = code or ("yyyy-mm-dd" if format_id in _BUILT_IN_DATES else _BUILT_IN.get(format_id, ""))
    pattern = _LITERAL.sub("", code).split(";")[0].lower().replace("general", "#")
    literal = "".join(quoted + escaped for quoted, escaped in _LITERAL.findall(code.split(";")[0])).strip()
    literal = literal.strip("-() ") or "".join(_CURRENCY.findall(code)[:1]) or pattern.strip("#0,.?-() ").upper()
    has_digits = re.search("[#0]", re.sub(r"s\.0+", "s", pattern))
    if re.search("[dy]|mmm", pattern) and not has_digits:
        epoch = dt.date(1904, 1, 1) if counts_from_1904 else dt.date(1899, 12, 30)
        return partial(_date, epoch=epoch, jalali=bool(_JALALI.search(code)), shows_day="d" in pattern)
    if re.search("[hs]", pattern) and not has_digits:
        return lambda number: f"{int(number * 24)}:{round(number * 1440) % 60:02}"  # a time is no figure or day
    if "%" in pattern:
        return lambda number: f"{number * 100:g}%"
    if is_telling_unit(literal):
        return partial(_with_unit, unit=literal)
    if re.fullmatch("00+", code):
        return lambda number: Dressed(number, cell_text(number).zfill(len(code)))
    return None


def _with_unit(number: float, unit: str) -> Dressed:
    """A currency's format often strays onto part numbers and quantities, so it stays out of the text."""
    is_money = (parse_unit(unit) or Unit()).currency
    return Dressed(number, cell_text(number) if is_money else f"{cell_text(number)} {unit}", unit)


def _date(serial: float, epoch: dt.date, jalali: bool, shows_day: bool) -> Value:
    if not 1_000 < serial < 110_000:  # a day number or a quantity in a cell that once held a date
        return serial
    date = epoch + dt.timedelta(days=int(serial + 1e-8))
    if date.day == 1 and not (shows_day or jalali):
        return f"{date:%B %Y}"
    return Dressed(date, date_text(date, "jalali")) if jalali else date


def dress_as_shown(number: float, shown: str) -> Value:
    """The same, for a file that stores the text of each cell beside its number."""
    if shown.isdigit():
        return Dressed(number, shown) if shown[0] == "0" and shown.lstrip("0") == cell_text(number) else number
    unit = re.sub(r"^[\d.,\s-]+|(?<![a-z])[\d.,\s-]+$", "", shown)
    return _with_unit(number, unit) if unit and is_telling_unit(unit) else number

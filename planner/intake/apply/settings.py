"""Reads the Settings sheet, and with it turns dates into days."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import TypeVar

from planner.intake.apply.cells import LONGEST_NAME, BadCell, convert_cells, reject_fault
from planner.intake.decide.diagnostics import Refusal
from planner.intake.decide.grid import Value
from planner.intake.detect.compact_dates import spell_out_compact_dates
from planner.intake.detect.locale import date_order, spelt_out, two_dates
from planner.intake.notation.dates import WEEKDAYS, Order, WrittenDate, parse_day, parse_weekdays
from planner.intake.notation.names import LATER_SETTINGS, SETTING_BY_NAME, is_translated
from planner.intake.notation.normalise import cell_text, fold, nearest, quote, words
from planner.intake.notation.numbers import parse_numeral
from planner.intake.notation.periods import LEAP_YEAR, is_day_or_period, parse_period
from planner.intake.notation.units import Unit, calendar_days_remedy, parse_unit
from planner.intake.notation.vocabulary import ENDINGS, LOADINGS, terms
from planner.intake.table import EDITOR, Table
from planner.model.case import DEFAULT_DETOUR_FACTOR, DEFAULT_PLANT, DateCalendar, Ending, Loading
from planner.model.dates import date_text
from planner.model.limits import MAX_DAYS
from planner.model.schema import FREIGHT_SETTINGS, LOADS, SETTING_MEANINGS, WORKBOOK_FORMAT

T = TypeVar("T")
_LATEST_DAY = 200_000  # beyond it, a number such as 202702 is a period
_REAL_DAYS = range(-3 * 366, 10 * 366)  # of dates, counted from the start
_REAL_NUMBERS = 1_000  # a higher number is a code, unless the list counts up to it
_LARGEST_DETOUR = 10
_OVERDUE = "The delivery is overdue. Enter its new date, or delete the row if it has arrived."
_DATE_REMEDY = "such as 2027-01-04 or 1405/10/14"


@dataclass
class Settings:
    """What the sheet says. A setting that is unfit has been reported, and is listed in `unfit`."""

    table: Table
    rows: dict[str, int] = field(default_factory=dict)
    unfit: set[str] = field(default_factory=set)
    days: int | None = None
    lead_time: int = 1
    ending: Ending = "cycle"
    start_date: dt.date | None = None
    date_calendar: DateCalendar = "gregorian"
    days_off: tuple[int, ...] = ()
    currency: str = ""
    min_cover_days: int = 0
    loading: Loading | None = None
    first_trip: int = 1
    plant: str = DEFAULT_PLANT
    detour_factor: float = DEFAULT_DETOUR_FACTOR
    max_pickups: int | None = None
    order: Order | None = None
    _start: WrittenDate | None = None
    pack_sizes: Mapping[str, int] = field(default_factory=dict)  # of a case that the tables are laid over

    @property
    def reference_date(self) -> dt.date:
        """The date that gives a date without a year its year."""
        return self.start_date or self.table.diagnostics.reference_date

    def day_text(self, day: int) -> str:
        if self.start_date is None or abs(day) > _LATEST_DAY:
            return f"Day {day}"
        return date_text(self.start_date + dt.timedelta(day - 1), self.date_calendar)

    def works_on(self, day: int) -> bool:
        return self.start_date is None or (self.start_date.weekday() + day - 1) % 7 not in self.days_off

    def longest_span(self, working_days: int) -> int:
        """Returns the most calendar days that a trip of so many working days takes, whenever it leaves."""
        week = [day for day in range(7) if day not in self.days_off] or list(range(7))
        arrivals = (divmod(index + working_days, len(week)) for index in range(len(week)))
        return max(7 * weeks + week[index] - leaves for leaves, (weeks, index) in zip(week, arrivals, strict=True))

    def read_plain(self) -> None:
        """All but the dates, which other sheets help to read. Raises Refusal for a limit or a later format."""
        self._find_rows()
        version = self._read("format", lambda value: _whole("format", value, least=1))
        if version and version > WORKBOOK_FORMAT:
            self._refuse(
                "format",
                f"format is {version}, and this version reads format {WORKBOOK_FORMAT}. Update Inbound Planner.",
            )
        self.days = self._read("days", lambda value: _whole("days", value, least=1))
        lead_time = self._read("lead_time", lambda value: _whole("lead_time", value, least=0))
        self.lead_time = 1 if lead_time is None else lead_time
        self.min_cover_days = self._read("min_cover_days", lambda value: _whole("min_cover_days", value, least=0)) or 0
        self.first_trip = self._read("first_trip", lambda value: _whole("first_trip", value, least=1)) or 1
        self.loading = self._read("loading", _loading)
        for name, count in ("days", self.days), ("lead_time", lead_time), ("min_cover_days", self.min_cover_days):
            if count and count > MAX_DAYS:
                self._refuse(
                    name, f"{name} is {count:,}, above the limit of {MAX_DAYS} days. Enter {MAX_DAYS} or less."
                )
        self.ending = self._read("ending", _ending) or "cycle"
        self.days_off = self._read("days_off", _days_off) or ()
        for name in self.rows.keys() & {"days", "lead_time"}:
            text = cell_text(self.table.values("setting")[self.rows[name]])
            if remedy := calendar_days_remedy(text, has_days_off=bool(self.days_off)):
                self._flag(name, f"{quote(text)} {remedy} Name the row {name}.")
        self.currency = self._read("currency", lambda value: cell_text(value)[:LONGEST_NAME].rstrip()) or ""
        self.plant = self._read("plant", lambda value: cell_text(value)[:LONGEST_NAME].rstrip()) or DEFAULT_PLANT
        self.detour_factor = self._read("detour_factor", _detour_factor) or DEFAULT_DETOUR_FACTOR
        self.max_pickups = self._read("max_pickups", lambda value: _whole("max_pickups", value, least=1))
        self._start = self._read("start_date", lambda value: _start_date(value, self.reference_date))
        if self._start:
            self.table.diagnostics.reference_date = self._start.date(None)

    def read_dates(self, tables: Collection[Table]) -> None:
        start = self._start
        for table in (each for first in tables for each in (first, *first.more) if start):
            spell_out_compact_dates(table, self.reference_date)
        self.order = date_order(tables, start, self.table, (self.days or MAX_DAYS) + self.lead_time)
        if start and start.is_ambiguous and not self.order:
            self._flag("start_date", f"start_date {two_dates(self._value('start_date'), start)}")
        elif start:
            self.start_date = start.date(self.order)
            self.date_calendar = "jalali" if start.jalali else "gregorian"
            written = self._value("start_date")
            if cell_text(written) != date_text(self.start_date, self.date_calendar):
                self.table.note(f"start_date {quote(written)} was read as {spelt_out(self.start_date)}.")
        elif self.days_off and "start_date" not in self.unfit:
            self._flag("days_off", f"days_off needs the date of day 1. Add the setting start_date, {_DATE_REMEDY}.")

    def read_days(
        self, table: Table, *, any_day: bool = False, known: Mapping[Value | None, int | None] | None = None
    ) -> list[int | None]:
        """The `day` column as numbers, some of them `known`. Unless `any_day`, one before day 1 is a problem."""
        heading = table.columns["day"].heading
        examples: list[str] = []
        real_numbers = range(_REAL_DAYS.start, _REAL_NUMBERS + len(table.columns["day"].distinct))

        def convert(value: Value | None) -> int | None:
            reject_fault(heading, value)
            near = self.reference_date
            day = known[value] if known and value in known else parse_day(value, near)
            if known and value in known and day is None:
                return None
            if (day is None or (isinstance(day, int) and day > _LATEST_DAY)) and parse_period(value, near):
                return self._refuse_period(table, value)
            if day is None:
                stated = "blank" if value is None else quote(value)
                raise BadCell(f"{heading} is {stated}. Enter a day's number from 1 up, or a date {_DATE_REMEDY}.")
            number = day if isinstance(day, int) else self._day_of(heading, value, day)
            if (
                number
                and table.sheet is not LOADS
                and number not in (real_numbers if parse_day(value) == number else _REAL_DAYS)
            ):
                remedy = (
                    f"Enter a day's number, or a date {_DATE_REMEDY}{'' if self.start_date else ' and set start_date'}."
                )
                raise BadCell(f"{heading} is {quote(value)}, which is too far from the plan to be a real day. {remedy}")
            is_backlog = table.sheet.name == "Demand" and not isinstance(parse_day(value, near), int)
            if number is not None and number < 1 and not (any_day or is_backlog):
                remedy = _OVERDUE if table.sheet.name == "In transit" else "Correct it, or delete what is already past."
                raise BadCell(f"{heading} is {quote(value)}, before day 1. {remedy}")
            if number is not None and not isinstance(day, int) and not examples:
                examples.append(f"dates were counted from start_date: {quote(value)} is day {number}.")
            return number

        days = convert_cells(table, "day", convert)
        for example in examples:
            table.note(example)
        return days

    def _refuse_period(self, table: Table, value: Value | None) -> int | None:
        stated = f"{table.columns['day'].heading} is {quote(value)}"
        if table.sheet.name not in ("Demand", "Production"):
            raise BadCell(f"{stated}, and this sheet needs a single day. Enter its number, or a date {_DATE_REMEDY}.")
        if self.start_date:
            raise BadCell(f"{stated}, which is not a valid week or month. Write one as 2027-W02 or Feb 2027.")
        if "start_date" in self.unfit:
            return None
        self.unfit.add("start_date")
        raise BadCell(f"{stated}, but the date of day 1 is not set. Add start_date to Settings.")

    def _day_of(self, heading: str, value: Value | None, date: WrittenDate) -> int | None:
        if date.is_ambiguous and not self.order:
            raise BadCell(f"{heading} {two_dates(value, date)}")
        if self.start_date:
            return (date.date(self.order) - self.start_date).days + 1
        if "start_date" in self.unfit:
            return None
        self.unfit.add("start_date")  # said once, it need not be said of every other date
        raise BadCell(
            f"{heading} is the date {quote(value)}, but the date of day 1 is not set. Add start_date to Settings."
        )

    def _find_rows(self) -> None:
        if len(self.table.columns) != 2:
            return
        texts, values = list(map(cell_text, self.table.values("setting"))), self.table.values("value")
        names = [SETTING_BY_NAME.get(fold(text)) or _without_unit(text) for text in texts]
        own = set() if self.table.origin == EDITOR else _users_own_rows(texts, names, values)
        for index, text in enumerate(texts):
            name = None if index in own else names[index] or self._freight_setting(text)
            if name in self.rows:
                first = self.table.cell("setting", self.rows[name])
                self.table.flag("setting", index, f"{quote(text)} is listed twice, also in {first}. Keep one row.")
            elif name:
                self.rows[name] = index
            elif not text:
                self.table.flag("setting", index, "this row has a value but no setting. Name it, or delete the row.")
            elif index not in own and (likely := _misspelt(text.partition("(")[0].strip(), values[index])):
                self.table.flag("setting", index, f"{quote(text)} is not a setting. Write {likely}, or delete the row.")
            elif self.table.diagnostics.has_room(self.table.title, "unknown settings"):
                row = self.table.columns["setting"].rows[index]
                self.table.leave_out([row], f"{quote(text)} is not one of the settings")

    def _freight_setting(self, text: str) -> str | None:
        """Returns the freight setting that a row names exactly, or in another spelling that the user has confirmed."""
        if text.casefold() in FREIGHT_SETTINGS:
            return text.casefold()
        name = nearest(text, list(FREIGHT_SETTINGS), likeness=80) if text else None
        prompt = f"Is {quote(text)} of {self.table.label} the setting {name}?"
        picked = name and self.table.decide(f"setting:{fold(text)}", "", prompt, ("Yes", "No"), required=False)
        return name if picked == ("Yes",) else None

    def _value(self, name: str) -> Value | None:
        return self.table.values("value")[self.rows[name]] if name in self.rows else None

    def _read(self, name: str, convert: Callable[[Value], T]) -> T | None:
        value = self._value(name)
        try:
            reject_fault(name, value)
            return None if value is None else convert(value)
        except BadCell as complaint:
            self._flag(name, str(complaint))
            return None

    def _flag(self, name: str, message: str) -> None:
        self.unfit.add(name)
        self.table.flag("value", self.rows[name], message)

    def _refuse(self, name: str, message: str) -> None:
        problem = self.table.remark(message, self.table.cell("value", self.rows[name]))
        raise Refusal(problem.message, problem.sheet, problem.cell)


def _without_unit(text: str) -> str | None:
    """The setting in a name such as 'Lead time (days)'."""
    name, _, unit = text.replace("[", "(").partition("(")
    setting = SETTING_BY_NAME.get(fold(name))
    is_of_time = setting in ("days", "lead_time") and calendar_days_remedy(unit, has_days_off=True)
    return setting if is_of_time or parse_unit(unit) == Unit() else None


def _misspelt(text: str, value: Value | None) -> str | None:
    name = None if fold(text) in terms.reported_figures else nearest(text, list(SETTING_MEANINGS), likeness=80)
    if name in FREIGHT_SETTINGS:
        return None
    return None if name in LATER_SETTINGS and not _could_be(name, value) else name


def _users_own_rows(texts: list[str], names: list[str | None], values: list[Value | None]) -> set[int]:
    """The rows that only share a name with a setting, such as 'Final: yes' or 'Loading: dock 4'."""
    named = {index: name for index, name in enumerate(names) if name}
    spelt = {index: fold(texts[index].replace("[", "(").partition("(")[0]) for index in named}
    translated = {index for index, name in named.items() if is_translated(name, spelt[index])}
    as_ours = {index for index, name in named.items() if texts[index] == name or "_" in texts[index]}
    later = {index for index, name in named.items() if name in LATER_SETTINGS} - as_ours
    fitting = {index for index in translated | later if _could_be(named[index], values[index])}
    sure = {name: values[index] for index, name in named.items() if index not in translated | later}
    repeats = {index for index in translated & fitting if sure.get(named[index]) == values[index]}
    # Among other translated settings, an unfit value is a mistake.
    mistaken = {i for i in translated if values[i] is not None and named[i] not in sure and translated & fitting}
    return (translated | later) - fitting - mistaken | repeats


def _could_be(name: str, value: Value | None) -> bool:
    """Whether the value is one of the setting's, or a slip for one."""
    text = cell_text(value)
    if name in ("ending", "loading"):
        meanings = ENDINGS if name == "ending" else LOADINGS
        return any(nearest(word, meanings, likeness=75) for word in (fold(text), *words(text[:100])))
    if name == "start_date":
        is_date = is_day_or_period(value) and (parse_period(value, LEAP_YEAR) or not isinstance(parse_day(value), int))
        return bool(is_date or re.search(r"\d[./-]\d+[./-]\d", text))
    if name == "days_off":
        return fold(text) in terms.nothing or any(
            word.removesuffix("s") in WEEKDAYS or word in WEEKDAYS for word in words(text[:100])
        )
    if name == "currency":
        return (parse_unit(text) or Unit()).measure == "money" or bool(re.fullmatch("[A-Z]{3}", text))
    if name == "first_trip":  # rather than the time of day at which it leaves
        return text.isdecimal()
    return not isinstance(value, dt.date) and parse_numeral(text) is not None


def _whole(name: str, value: Value, *, least: int) -> int:
    numeral = parse_numeral(cell_text(value))
    if numeral and not numeral.is_ambiguous and parse_unit(numeral.unit) == Unit():
        number = numeral.value(None)
        if number >= least and number.is_integer():
            return int(number)
    raise BadCell(f"{name} is {quote(value)}. Enter a whole number of {least} or more.")


def _detour_factor(value: Value) -> float:
    numeral = parse_numeral(cell_text(value))
    # A factor is small, so of the two readings of 1,250 it is the smaller.
    factor = min(numeral.value("."), numeral.value(",")) if numeral and not numeral.unit else 0.0
    if not 1 <= factor <= _LARGEST_DETOUR:
        raise BadCell(f"detour_factor is {quote(value)}. Enter a figure from 1 to {_LARGEST_DETOUR}, such as 1.3.")
    return factor


def _ending(value: Value) -> Ending:
    if fold(cell_text(value)) not in ENDINGS:
        raise BadCell(f"ending is {quote(value)}. Enter cycle or open.")
    return "open" if ENDINGS[fold(cell_text(value))] == "open" else "cycle"


def _loading(value: Value) -> Loading:
    if fold(cell_text(value)) not in LOADINGS:
        raise BadCell(f"loading is {quote(value)}. Enter floor or volume.")
    return "floor" if LOADINGS[fold(cell_text(value))] == "floor" else "volume"


def _days_off(value: Value) -> tuple[int, ...]:
    weekdays = () if fold(cell_text(value)) in terms.nothing else parse_weekdays(cell_text(value))
    if weekdays is None:
        raise BadCell(
            f"days_off is {quote(value)}. List weekdays, such as Sat, Sun; single dates go on the Calendar sheet."
        )
    return weekdays


def _start_date(value: Value, near: dt.date) -> WrittenDate:
    month = parse_period(value, near)  # as a cell shows the first of a month when its format has no day
    date = parse_day(f"1 {value}" if month and month.kind == "month" and month.year else value)
    if not isinstance(date, WrittenDate):
        raise BadCell(f"start_date is {quote(value)}, which is not a date. Enter one {_DATE_REMEDY}.")
    return date

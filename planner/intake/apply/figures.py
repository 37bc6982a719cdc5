"""Reads a column of figures: numbers as text, units, blanks and their checks."""

from __future__ import annotations

import datetime as dt
from collections.abc import Collection
from dataclasses import replace

from planner.intake.apply.cells import BadCell, convert_cells, reject_fault
from planner.intake.apply.settings import Settings
from planner.intake.apply.unit_sizes import UnitSizes
from planner.intake.decide.grid import Dressed, Value
from planner.intake.detect.locale import decimal_mark
from planner.intake.notation.normalise import cell_text, fold, quote
from planner.intake.notation.numbers import ONE_PLUS_N
from planner.intake.notation.units import (
    A_WEEK,
    BASE_UNITS,
    CALENDAR_DAYS,
    WORKING_DAYS,
    Unit,
    basis_in,
    calendar_days_remedy,
    changes_meaning,
    convert,
    counts_days,
    counts_parts,
    holder_word,
    is_code,
    is_of_one_part,
    is_rarer_holder,
    parse_length_unit,
    parse_unit,
    split_basis,
    unit_choices,
)
from planner.intake.notation.vocabulary import YES_OR_NO, terms
from planner.intake.table import EDITOR, RawColumn, Table
from planner.model.schema import LOADS, Column
from planner.model.text import amount

LARGEST_FIGURE = 1e15  # beyond it, a float no longer counts single units
_TOTALLED = ("quantity", "plant_stock", "stock", "daily_demand", "daily_production")


def read_figures(
    table: Table, column: Column, tables: Collection[Table], settings: Settings, currencies: dict[str, str]
) -> list[float | None]:
    """Returns a column in the schema's unit. It is converted once, however many other columns depend on it.

    `currencies` is shared by all columns, and keeps where each currency was first seen.
    """
    raw = table.columns[column.name]
    if raw.figures is None:
        raw.figures = _FigureReader(table, column, tables, settings, currencies).read()
        raw.use.total = sum(filter(None, raw.figures)) if column.name in _TOTALLED else None
    return list(raw.figures)


class _FigureReader:
    def __init__(
        self, table: Table, column: Column, tables: Collection[Table], settings: Settings, currencies: dict[str, str]
    ) -> None:
        self.table, self.column, self.settings, self.currencies = table, column, settings, currencies
        self.tables = tables
        self.sizes = UnitSizes(table, tables, settings.pack_sizes, self._counts_in)
        self._holders: dict[Value | None, str] = {}  # of the cells that name one
        self.raw = table.columns[column.name]
        self.heading = self.raw.heading
        self.mark = decimal_mark(table, self.raw, tables)
        self.unit = self._heading_unit()
        self._conversions: dict[str, str] = {}  # an example of each kind, for the notes

    def _counts_in(self, parts: Table, raw: RawColumn) -> list[float | None]:
        """Returns the figures of another column of Parts, which says how many units a box or pallet holds."""
        column = parts.sheet.column("pack_size")
        if raw is not parts.columns.get("pack_size"):
            column = replace(column, default=None, whole=False, positive=False)
            parts = parts.beside(raw, column)
        return read_figures(parts, column, self.tables, self.settings, self.currencies)

    def read(self) -> list[float | None]:
        figures = convert_cells(self.table, self.column.name, self._figure)
        for conversion in self._conversions.values():
            self.table.note(f"under {self.heading}, {conversion}.")
        if self.column.measure == "money":
            self._name_currency()
        if self.column.name in self.table.weekly_rates or self.raw.unit_text == A_WEEK:
            days = max(7 - len(self.settings.days_off), 1)
            figures = [figure and convert(figure, 1 / days) for figure in figures]
            self.table.note(f"{self.heading} is for a week, as you chose, and was divided by {days} working days.")
        if self.raw.unit_text == WORKING_DAYS:
            figures = [figure and self.settings.longest_span(int(figure)) for figure in figures]
            self.table.note(f"{self.heading} was converted to the calendar days of the longest trip, as you chose.")
        self.raw.use.unit = self._unit_in_words()
        return self._of_single_units(figures)

    def _unit_in_words(self) -> str:
        if self.raw.units:
            return f"as under {quote(self.raw.units_heading)}"
        if self.raw.unit_text and (self.unit != Unit() or self.raw.unit_text in (A_WEEK, WORKING_DAYS)):
            return self.raw.unit_text
        return A_WEEK if self.column.name in self.table.weekly_rates else unit_choices(self.column)[0]

    def _name_currency(self) -> None:
        """One that a heading or a column names is the case's. One that only dresses a cell may be a leftover."""
        named = parse_unit(cell_text(next(filter(None, self.raw.units or ()), None))) or Unit()
        if not (currency := self.unit.currency or named.currency):
            return
        if not self.settings.currency:
            self.settings.currency = currency
            self.table.note(f"the currency is {currency}, based on {quote(self.raw.units_heading or self.heading)}.")
        elif chosen := (parse_unit(self.settings.currency) or Unit()).currency:
            self.currencies.setdefault(chosen, "currency of Settings")

    def _of_single_units(self, figures: list[float | None]) -> list[float | None]:
        counted_in = self.raw.units if counts_parts(self.column) else None
        if not (counted_in or self._holders or self.unit.holder) or self.column.whole:
            return figures
        words = counted_in or [None] * len(figures)
        units = {word: parse_unit(cell_text(word)) for word in set(words)}
        plain = {word: unit.factor for word, unit in units.items() if unit and not (unit.measure or unit.holder)}
        if not (self._holders or self.unit.holder) and plain == dict.fromkeys(units, 1):
            return figures
        of_heading = self.unit.holder and (holder_word(self.raw.unit_text) or self.unit.holder)
        holders = [
            self._holders.get(value, of_heading if word in plain else cell_text(word)) if figure else ""
            for figure, value, word in zip(figures, self.raw.values, words, strict=True)
        ]
        for index, size in enumerate(self.sizes.of_rows(self.raw, holders)):
            if (figure := figures[index]) and size:
                figures[index] = convert(
                    figure, plain.get(words[index], 1) * size if counts_parts(self.column) else 1 / size
                )
        return figures

    def _heading_unit(self) -> Unit:
        text = self.raw.unit_text
        cell = self.raw.heading_cell
        if text in (A_WEEK, WORKING_DAYS):
            return Unit()
        if counts_parts(self.column) and is_rarer_holder(text):
            return Unit(holder=text)
        if not basis_in(self.column, text):
            text = f"{text} {basis_in(self.column, self.heading)}".strip()
        try:
            self._check_calendar_days(text)
            is_remark = parse_unit(text) is None and not basis_in(self.column, text)
            if is_remark and self.column.measure in ("count", "money") and not changes_meaning(text):
                self.table.note(f"{quote(text)} in the heading {quote(self.heading)} was read as a remark, not a unit.")
                return Unit()
            unit = self._unit(text, f"the heading {quote(self.heading)}")
            if is_code(text) and not unit.measure and unit.factor != 1 and not self._is_in_thousands():
                return Unit()
        except BadCell as complaint:
            self.table.problem(str(complaint), cell)
            if self.raw.use.unit_question:
                self.table.diagnostics.decide(self.raw.use.unit_question)
            return Unit()
        if unit.factor != 1:
            base = unit_choices(self.column)[0] if basis_in(self.column, text) else BASE_UNITS[self.column.measure]
            self.table.note(f"{self.heading} was converted to {base}, multiplying by {unit.factor:,.12g}.")
        if unit.lot > 1:
            self.table.note(f"{self.heading} is that of {unit.lot:,} units, and was divided by that.")
        return unit

    def _check_calendar_days(self, unit_text: str) -> None:
        if counts_days(self.column) and unit_text != CALENDAR_DAYS:
            text = f"{self.heading} {unit_text}"
            if remedy := calendar_days_remedy(text, has_days_off=bool(self.settings.days_off)):
                raise BadCell(f"{quote(self.heading)} {remedy}")

    def _is_in_thousands(self) -> bool:
        """TH and MIL may as well be a country or a plant."""
        options, remedy = ("Thousands", "A remark"), "Write 'thousands' there, or delete it."
        finding = f"{quote(self.raw.unit_text)} in the heading {quote(self.heading)} could mean thousands."
        topic, cell = f"thousands:{self.column.name}", self.raw.heading_cell
        return (
            self.table.decide(topic, finding, "What is it?", options, remedy, cell, likely=options[:1]) == options[:1]
        )

    def _unit(self, text: str, where: str) -> Unit:
        factor, rest = split_basis(self.column, text)
        unit = parse_length_unit(text) if self.column.measure == "length" else parse_unit(rest)
        if unit and factor:
            unit = unit._replace(measure=self.column.measure, factor=unit.factor * factor)
        if unit and unit.holder == "container" and self.column.name == "cost":  # which is one trip
            unit = unit._replace(holder="", per_holder=False)
        is_cover = self.column.name.endswith(("stock", "capacity")) and fold(text).endswith(("day", "days", "روز"))
        if unit is None or unit.measure not in (None, self.column.measure) or is_cover or not self._allows(unit):
            base = "as the price of one trip" if self.column.name == "cost" else f"in {BASE_UNITS[self.column.measure]}"
            raise BadCell(f"{quote(text)} in {where} cannot be converted. Give {self.column.name} {base}.")
        if unit.currency:
            self.currencies.setdefault(unit.currency, f"{self.heading} of {self.table.label}")
        return unit

    def _allows(self, unit: Unit) -> bool:
        column = self.column
        if unit.cumulative and (column.name != "quantity" or "trip" in self.table.sheet.column_names):
            return False
        if unit.lot > 1:
            return is_of_one_part(column)
        if not unit.holder or is_of_one_part(column) or column.name in ("max_stack", "packs"):
            return True
        return column.name == "pack_size" if unit.per_holder else counts_parts(column)

    def _figure(self, value: Value | None) -> float | None:
        reject_fault(self.heading, value)
        if value is None or (isinstance(value, str) and self._means_nothing(value)):
            return self._blank(value)
        number = self._in_base_unit(value)
        if 0 < number < LARGEST_FIGURE and not self.column.whole:
            return number
        stated = f"{self.heading} is {quote(value)}"
        if not abs(number) < LARGEST_FIGURE:
            or_blank = ", or leave it blank for no limit" if self.column.kind == "limit" else ""
            raise BadCell(f"{stated}, which is too large to plan with. Enter the real figure{or_blank}.")
        if self.table.sheet is LOADS or (self.column.signed and not self.column.whole):
            return number  # whether a load is allowed is for the replay to say
        if (number < 0 and not self.column.signed) or (number == 0 and self.column.positive):
            raise BadCell(f"{stated}. Enter a figure {'above 0' if self.column.positive else 'of 0 or more'}.")
        if self.column.whole and (abs(number - round(number)) > 1e-9 or 0 < number < 0.5):
            raise BadCell(f"{stated}. Enter a whole number.")
        return round(number) if self.column.whole else abs(number)

    def _means_nothing(self, text: str) -> bool:
        if self.raw.numerals[text] is not None:
            return False
        if self.column.kind == "limit" and (text == "∞" or fold(text) in terms.no_limit):
            return True
        if self.column.name == "max_stack" and fold(text) in YES_OR_NO:
            return YES_OR_NO[fold(text)]
        return not text.strip("-–—−ـ €$£") or fold(text) in terms.nothing

    def _blank(self, value: Value | None) -> float | None:
        column = self.column
        if column.required and column.kind != "limit" and not (column.may_be_blank or self._may_carry_nothing()):
            stated = "blank" if value is None else quote(value)
            raise BadCell(f"{self.heading} is {stated}. Enter a figure{', or 0' if column.measure == 'count' else ''}.")
        if value is not None:
            meaning = "no limit" if column.kind == "limit" else "blank"
            self._conversions.setdefault("blank", f"{quote(value)} was read as {meaning}")
        return column.default

    def _may_carry_nothing(self) -> bool:
        return self.column.name == "quantity" and "trip" in self.table.sheet.column_names  # an empty truck

    def _in_base_unit(self, value: Value) -> float:
        if isinstance(value, float):
            return convert(value, self.unit.factor / self.unit.lot)
        if isinstance(value, Dressed) and isinstance(value.value, float):
            number, unit_text = value.value, value.unit
            measure = (parse_unit(unit_text) or Unit()).measure
            if measure in ("length", "money") and measure != self.column.measure and not self.raw.units:
                unit_text = ""  # a format that shows millions as m, or one that has strayed from a column of prices
        elif isinstance(value, str):
            number, unit_text = self._from_text(value)
        else:
            kind = "a date" if isinstance(value, dt.date | Dressed) else "not a number"
            raise BadCell(
                f"{self.heading} is {quote(value)}, which is {kind}. Format the cell as a number, and retype it."
            )
        own = self._unit(unit_text, quote(value))
        if own.holder:
            self._holders[value] = holder_word(unit_text)
        elif unit_text and counts_parts(self.column) and own.factor == 1:  # "40 pcs" under a heading in boxes
            self._holders[value] = ""
        is_physical = own.measure in ("weight", "volume", "length", "distance")
        factor = own.factor if is_physical or own.factor != 1 else self.unit.factor
        result = convert(number, factor / max(own.lot, self.unit.lot))
        if (
            cell_text(value) != cell_text(result)
            and not own.holder
            and (unit_text or not _is_plain_decimal(cell_text(value)))
        ):
            base = f" {BASE_UNITS[self.column.measure]}" if is_physical else ""
            self._conversions.setdefault(
                fold(unit_text), f"text such as {quote(value)} was read as {amount(result)}{base}"
            )
        return result

    def _from_text(self, text: str) -> tuple[float, str]:
        numeral = self.raw.numerals[text]
        if numeral is None:
            if self.column.name == "max_trucks" and fold(text) in terms.closed:
                return 0.0, ""
            if self.column.name == "max_stack" and fold(text) in YES_OR_NO:
                return 1.0, ""
            if self.column.name == "max_stack" and (packs := ONE_PLUS_N.fullmatch(text)):
                return float(packs[1]) + float(packs[2]), ""
            or_blank = ", or leave it blank for no limit" if self.column.kind == "limit" else ""
            raise BadCell(f"{self.heading} is {quote(text)}, which is not a number. Enter one such as 12.5{or_blank}.")
        # The editor shows 1.234 with a point, so that reading stands whatever is typed around it.
        mark = "." if self.table.origin == EDITOR and "," not in text else self.mark
        if numeral.is_ambiguous and mark is None:
            small, large = sorted((numeral.value("."), numeral.value(",")))
            raise BadCell(
                f"{self.heading} is {quote(text)}, which could be {cell_text(large)} or {cell_text(small)}. "
                f"Write it as {cell_text(large)} or as {small:.{0 if small.is_integer() else 4}f}."
            )
        return numeral.value(mark), numeral.unit


def _is_plain_decimal(text: str) -> bool:
    return text.isascii() and text.lower().replace(".", "", 1).replace("e-", "").replace("e+", "").isdigit()

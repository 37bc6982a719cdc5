"""A table with its cells converted, and the index by which one sheet finds the names of another."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from typing import Any

from planner.intake.apply.by_day import ByDay
from planner.intake.apply.cells import read_choices, read_names, read_texts
from planner.intake.apply.day_ranges import unfold_ranges
from planner.intake.apply.figures import read_figures
from planner.intake.apply.settings import Settings
from planner.intake.notation.normalise import nearest, plain, quote
from planner.intake.table import QUANTITIES_BY_DAY, Table
from planner.model.schema import LOADS, ON_CALL, ON_CALL_COLUMNS, Column


class Typed:
    """Each of the schema's columns as a list. None stands for a blank, and for a cell that has been reported."""

    def __init__(self, table: Table, tables: Collection[Table], settings: Settings, currencies: dict[str, str]) -> None:
        self.table = table
        self.columns: dict[str, list[Any]] = {}
        self.needs_no_sizes: set[int] = set()  # on Trucks, the rows of groupage services
        has_lanes = any(other.sheet.name == "Lanes" and other.size for other in tables)
        unfold_ranges(table, settings)
        is_by_day = table.sheet.name in QUANTITIES_BY_DAY and "day" in table.columns
        self._by_day = ByDay(table, settings, has_lanes=has_lanes) if is_by_day else None
        for column in table.sheet.written_columns:
            with table.holding_back(column.for_floor):
                self.columns[column.name] = self._read(column, tables, settings, currencies)
        self._account_for_days(settings)
        if self._by_day:
            self.columns = self._by_day.resolve(self.columns)
        for other in table.more:
            for name, values in Typed(other, [*tables, other], settings, currencies).columns.items():
                self.columns[name] += values
            table.join(other)

    def _read(
        self, column: Column, tables: Collection[Table], settings: Settings, currencies: dict[str, str]
    ) -> list[Any]:
        table = self.table
        if column.name not in table.columns:
            return ["" if column.kind == "text" else column.default] * table.size
        if column.name in ON_CALL_COLUMNS:
            return self._figures_or_on_call(column, tables, settings, currencies)
        if column.is_figure:
            return read_figures(table, column, tables, settings, currencies)
        if column.kind == "day":
            return self._by_day.days() if self._by_day else settings.read_days(table, any_day=table.sheet is LOADS)
        if column.kind == "text":
            return read_texts(table, column.name)
        if column.kind == "choice":
            return read_choices(table, column.name)
        on_a_trip = "quantity" in table.sheet.column_names and "trip" in table.sheet.column_names
        may_be_blank = column.may_be_blank or (on_a_trip and column.name in ("supplier", "part"))
        return read_names(table, column.name, may_be_blank=may_be_blank)

    def _figures_or_on_call(
        self, column: Column, tables: Collection[Table], settings: Settings, currencies: dict[str, str]
    ) -> list[Any]:
        raw = self.table.columns[column.name]
        words = {value for value in raw.distinct if value == ON_CALL}
        self.table.columns[column.name] = raw.with_values([0.0 if value in words else value for value in raw.values])
        figures = read_figures(self.table, column, tables, settings, currencies)
        return [ON_CALL if value in words else figure for value, figure in zip(raw.values, figures, strict=True)]

    def _account_for_days(self, settings: Settings) -> None:
        spans = self._by_day.spans.values() if self._by_day else ()
        if days := {*self.columns.get("day", ()), *(span.stop - 1 for span in spans if span)} - {None}:
            self.table.use.days = settings.day_text(min(days)), settings.day_text(max(days))

    def rows(self) -> Iterator[tuple[Any, ...]]:
        return zip(*self.columns.values(), strict=True)

    def records(self) -> Iterator[dict[str, Any]]:
        return (dict(zip(self.columns, row, strict=True)) for row in self.rows())

    def is_blank(self, name: str, index: int) -> bool:
        """True for a cell with no value, unless it or its missing column has been reported already."""
        raw = self.table.columns.get(name)
        column = self.table.sheet.column(name)
        may_be_absent = not column.required or name in self.table.dispensable
        reported = index in raw.unfit if raw else not may_be_absent
        return self.columns[name][index] is None and not reported

    def check_repeats(self, column: str, keys: Iterable[Hashable], shown: Sequence[Any]) -> None:
        """Reports each row whose key, unless None, an earlier row has."""
        firsts: dict[Hashable, int] = {}
        for index, key in enumerate(keys):
            if key is not None and (first := firsts.setdefault(key, index)) != index:
                message = f"{quote(shown[index])} is listed twice, also in {self.table.cell(column, first)}."
                self.table.flag(column, index, f"{message} Keep one row.")

    def rows_as_read(self) -> list[tuple[Any, ...]]:
        """The converted rows, with the original in place of each cell that could not be converted."""
        columns = [
            [raw if value is None else value for value, raw in zip(values, self.table.values(name), strict=True)]
            for name, values in self.columns.items()
        ]
        return list(zip(*columns, strict=True))


class Names:
    """The names of one kind, as first spelt. Case, spacing and the forms of Persian letters do not count."""

    def __init__(self, kind: str, sheet: str, names: Iterable[str | None]) -> None:
        self.kind, self.sheet = kind, sheet
        self._spellings: dict[str, str] = {}
        for name in dict.fromkeys(names):
            if name is not None:
                self._spellings.setdefault(plain(name), name)

    def respell(self, typed: Typed, *, must_be_known: bool = True) -> None:
        """Gives the table's names their first spelling. Unknown ones are reported and become None, or are kept."""
        table, written = typed.table, typed.columns[self.kind]
        known = {name: self._spellings.get(plain(name)) for name in dict.fromkeys(written) if name is not None}
        if respelt := next((name for name, spelling in known.items() if spelling not in (name, None)), None):
            table.note(f"names such as {quote(respelt)} were matched to {quote(known[respelt])}.")
        if not must_be_known:
            known = {name: spelling or name for name, spelling in known.items()}
        elif self._spellings and None in known.values():  # with no names at all, their sheet has been reported
            reported = set()
            for index, name in enumerate(written):
                if name is not None and known[name] is None and name not in reported:
                    reported.add(name)
                    table.flag(self.kind, index, self._unknown(name, suggest=len(reported) <= 100))
        typed.columns[self.kind] = list(map(known.get, written))

    def _unknown(self, name: str, *, suggest: bool) -> str:
        likely = nearest(name, self._spellings.values()) if suggest else None
        remedy = f"Did you mean {quote(likely)}? Correct it" if likely else "Correct it"
        return f"the {self.kind} {quote(name)} is not on the {self.sheet} sheet. {remedy}, or add it there."

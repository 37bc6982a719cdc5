"""A table with its cells converted, and the index by which one sheet finds the names of another."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from typing import Any

from planner.intake.columns.convert_cells import read_names, read_texts
from planner.intake.columns.number_column import FigureReader
from planner.intake.columns.raw_table import Table
from planner.intake.columns.settings_sheet import Settings
from planner.intake.notation.normalise import nearest, plain, quote
from planner.model.schema import LOADS, Column


class Typed:
    """Each of the schema's columns as a list. None stands for a blank, and for a cell that has been reported."""

    def __init__(self, table: Table, tables: Collection[Table], settings: Settings, currencies: dict[str, str]) -> None:
        self.table = table
        self.columns: dict[str, list[Any]] = {}
        for column in table.sheet.columns:
            if column.name not in table.columns:
                self.columns[column.name] = ["" if column.kind == "text" else column.default] * table.size
            elif column.is_figure:
                self.columns[column.name] = FigureReader(table, column, tables, currencies).read()
            elif column.kind == "day":
                self.columns["day"] = settings.read_days(table, any_day=table.sheet is LOADS)
            else:
                self.columns[column.name] = self._words(column)

    def _words(self, column: Column) -> list[Any]:
        if column.kind == "text":
            return read_texts(self.table, column.name)
        on_a_trip = "trip" in self.table.sheet.column_names and column.name in ("supplier", "part")
        return read_names(self.table, column.name, may_be_blank=on_a_trip)

    def rows(self) -> Iterator[tuple[Any, ...]]:
        return zip(*self.columns.values(), strict=True)

    def records(self) -> Iterator[dict[str, Any]]:
        return (dict(zip(self.columns, row, strict=True)) for row in self.rows())

    def is_blank(self, name: str, index: int) -> bool:
        """True for a cell with no value, unless it or its missing column has been reported already."""
        raw = self.table.columns.get(name)
        reported = index in raw.unfit if raw else name not in self.table.dispensable
        return self.columns[name][index] is None and not reported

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
            table.note(f"names such as {quote(respelt)} were taken to be {quote(known[respelt])}.")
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

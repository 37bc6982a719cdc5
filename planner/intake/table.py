"""A sheet's records, column by column and not yet interpreted, each cell knowing where it came from."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from planner.intake.decide.accounts import LAYOUT, ColumnUse, SheetUse, rows_named
from planner.intake.decide.diagnostics import Diagnostics
from planner.intake.decide.grid import Value, cell_name
from planner.intake.decide.questions import OR_ANSWER, Evidence, Question
from planner.intake.notation.normalise import cell_text, quote
from planner.intake.notation.numbers import Numeral, parse_numeral
from planner.model.problems import Problem
from planner.model.schema import CASE_SHEETS, LOADS, STACKS, Column, Sheet
from planner.model.text import amount, counted, listed

EDITOR = "editor"
QUANTITIES_BY_DAY = tuple(sheet.name for sheet in CASE_SHEETS if sheet.by_day)
_DAYS = ("day", "last_day")
_NAMED = ("part", "supplier", "truck", "lane")


@dataclass
class RawColumn:
    heading: str
    values: list[Value | None]
    rows: list[int]
    places: list[int]  # each value's column in the sheet
    unit_text: str = ""
    heading_cell: str | None = None
    unfit: set[int] = field(default_factory=set)  # the records whose cell has been reported
    units: list[Value | None] | None = None  # what each record is counted in, where a column says so
    units_heading: str = ""
    use: ColumnUse = field(default_factory=lambda: ColumnUse("", ""))
    figures: list[float | None] | None = None  # the values as numbers, once they have been converted

    def with_values(self, values: list[Value | None]) -> RawColumn:
        return replace(self, values=values, figures=None)

    def of_records(self, indexes: Sequence[int]) -> RawColumn:
        def taken(cells: list[Any]) -> list[Any]:
            return [cells[index] for index in indexes]

        unfit = {new for new, old in enumerate(indexes) if old in self.unfit} if self.unfit else set()
        values, rows, places = taken(self.values), taken(self.rows), taken(self.places)
        units, figures = self.units and taken(self.units), self.figures and taken(self.figures)
        return replace(self, values=values, rows=rows, places=places, unfit=unfit, units=units, figures=figures)

    def cell(self, index: int) -> str:
        return cell_name(self.rows[index], self.places[index])

    @cached_property
    def distinct(self) -> list[Value | None]:
        return list(dict.fromkeys(self.values))

    @cached_property
    def numerals(self) -> dict[str, Numeral | None]:
        return {value: parse_numeral(value) for value in self.distinct if isinstance(value, str)}


@dataclass
class Table:
    sheet: Sheet
    title: str  # for a problem's `sheet`
    label: str  # for messages: with the file's name, where that is needed to find it
    origin: str  # tables of one origin are taken to write numbers and dates alike
    diagnostics: Diagnostics
    dispensable: tuple[str, ...] = ()  # required columns that another sheet may stand in for
    is_partial: bool = False  # it is to be laid over a case
    use: SheetUse = field(default_factory=lambda: SheetUse("", ""))
    size: int = 0
    columns: dict[str, RawColumn] = field(default_factory=dict)
    signature: str = ""  # of its headings
    day_headings: list[Value | None] = field(default_factory=list)  # with one column a day
    blanks: set[str] = field(default_factory=set)  # the blank cells there that have a record, with a quantity of 0
    totals: list[Value | None] = field(default_factory=list)  # figures of the rows of sums, which were left out
    title_of_days: str = ""  # a line above the table that names a month, or speaks of weeks
    weekly_rates: set[str] = field(default_factory=set)  # the daily columns that hold a week's figure
    unread: dict[str, RawColumn] = field(default_factory=dict)  # of Parts or Suppliers, by heading
    own_units: dict[str, str] = field(default_factory=dict)  # on Parts, what each one is counted in
    more: list[Table] = field(default_factory=list)  # other sheets with more of its rows
    _joined: list[tuple[int, Table]] = field(default_factory=list)  # those, each with the index of its first record

    @property
    def written_days(self) -> list[Value | None]:
        return self.day_headings or [
            value for name in _DAYS if name in self.columns for value in self.columns[name].distinct
        ]

    def replace_days(self, meanings: Mapping[Value | None, Value]) -> None:
        """Replaces these written days, wherever they stand."""
        self.day_headings = [meanings.get(value, value) for value in self.day_headings]
        for name in self.columns.keys() & _DAYS:
            self.columns[name] = self.columns[name].with_values([meanings.get(v, v) for v in self.columns[name].values])

    def keep(self, indexes: Sequence[int]) -> None:
        """Leaves just these records, which may repeat."""
        self.size, self.columns = len(indexes), {name: raw.of_records(indexes) for name, raw in self.columns.items()}

    def join(self, other: Table) -> None:
        """Appends the records of a table that has been read. Problems with them are still reported as its own."""
        self._joined.append((self.size, other))
        for name, raw in self.columns.items():
            self.columns[name] = replace(raw, values=raw.values + other.values(name), units=None)
        self.size += other.size

    def beside(self, raw: RawColumn, column: Column) -> Table:
        """Returns a table of the parts and one further column of the sheet, so that it can be read as `column`."""
        sheet = replace(self.sheet, columns=(self.sheet.column("part"), column))
        columns = {name: own for name, own in self.columns.items() if name == "part"} | {column.name: raw}
        return replace(self, sheet=sheet, columns=columns)

    def _home(self, index: int) -> tuple[Table, int]:
        return next(
            ((other, index - first) for first, other in reversed(self._joined) if index >= first), (self, index)
        )

    def open_account(self, signature: str) -> None:
        """Takes the signature of the headings. From here on, what is done with the sheet's cells is recorded."""
        self.signature, self.use.key = signature, f"{LAYOUT}{self.sheet.name}:{signature}"
        if self.sheet not in (LOADS, STACKS):  # the planner writes these, with further columns for people
            self.diagnostics.account_for(self.use)

    def question(self, topic: str, prompt: str, options: Iterable[str], key: str = "", **details: Any) -> Question:
        """Returns a question whose answer holds for any sheet with the same headings."""
        details["likely"] = tuple(details.get("likely", ()))
        return Question(key or f"{topic}:{self.sheet.name}:{self.signature}", prompt, tuple(options), **details)

    def decide(
        self,
        topic: str,
        finding: str,
        prompt: str,
        options: Iterable[str],
        remedy: str = "",
        cell: str | None = None,
        *,
        evidence: Collection[Evidence] = (),
        outcomes: Mapping[str, str] | None = None,
        **details: Any,
    ) -> tuple[str, ...] | None:
        """Returns the options that hold and notes them, or None while the question is open.

        With a `remedy`, an open question is also a problem. `outcomes` has the note for each option that needs one.
        `details` are those of a Question.
        """
        question = self.question(topic, f"{self.label}: {finding} {prompt}" if finding else prompt, options, **details)
        picked, reason = self.diagnostics.decide(question, evidence)
        if picked is None:
            if remedy:
                self.problem(f"{finding} {remedy}{OR_ANSWER}", cell)
        elif outcomes is not None:
            if picked and picked[0] in outcomes:
                self.note(f"{outcomes[picked[0]]}, {reason}.")
        elif finding:
            self.note(f"{finding} It was read as you chose: {listed(picked) or 'none'}.")
        return picked

    def has_answer(self, topic: str) -> bool:
        return bool(self.diagnostics.choices.get(self.question(topic, "", ()).key))

    def leave_out(self, numbers: Collection[int], kind: str) -> None:
        """Notes rows that are no records, such as totals."""
        if numbers:
            rows = rows_named(numbers)
            self.diagnostics.notes.append(self.as_unread(kind, rows, self.remark(f"left out {rows}, as {kind}.")))
            self.use.is_own_layout = False

    def drop_figures(
        self, count: int, quantity: float, kind: str, remedy: str = "", cell: str | None = None, *, asked: bool = False
    ) -> None:
        """Warns that records of some kind are left out. They were `asked` about if an answer leaves them out."""
        rows = counted(count, "figure" if self.day_headings else "row")
        rows += f" with a total quantity of {amount(quantity)}" if quantity else ""
        message = f"left out {rows} {kind}{', as you chose' if asked else ''}. {remedy}".strip()
        note = replace(self.remark(message, cell), level="warning")
        self.diagnostics.notes.append(note if asked else self.as_unread(f"the figures {kind}", rows, note))

    def as_unread(self, kind: str, rows: str, note: Problem) -> Problem:
        """Records that these rows are not read, and returns their note, marked unless the user has accepted it."""
        self.use.unused_rows[kind] = rows
        return replace(note, unread=not self.use.accepts(kind) or None)

    def drop_column(self, name: str, reason: str) -> None:
        """Takes out a column that turns out not to apply."""
        if (raw := self.columns.pop(name, None)) is None:
            return
        raw.use.role, raw.use.reason = "", reason
        if set(raw.values) <= {None, 0, "0"}:
            self.use.columns = {place: use for place, use in self.use.columns.items() if use is not raw.use}
        elif self.origin == EDITOR:
            self.warn(f"ignored the column {quote(raw.heading)} ({reason}).")

    @cached_property
    def held_back(self) -> Diagnostics:
        """What there is to say about the floor columns, which count only when loading by floor."""
        return Diagnostics(self.diagnostics.choices, self.diagnostics.answered)

    @contextmanager
    def holding_back(self, hold: bool = True) -> Iterator[None]:
        """Within it, problems, notes and questions go to `held_back`."""
        usual = self.diagnostics
        self.diagnostics = self.held_back if hold else usual
        try:
            yield
        finally:
            self.diagnostics = usual

    def values(self, name: str) -> list[Value | None]:
        return self.columns[name].values if name in self.columns else [None] * self.size

    def cell(self, name: str, index: int) -> str | None:
        home, index = self._home(index)
        cell = home.columns[name].cell(index) if name in home.columns else None
        return cell if home is self or cell is None else f"{cell} of {home.label}"

    def remark(self, message: str, cell: str | None = None, **about: str | None) -> Problem:
        place = f"{self.label}, cell {cell}" if cell else self.label
        part, supplier, truck, lane = map(about.get, _NAMED)
        return Problem(f"{place}: {message}", self.title, cell, part, supplier, truck, lane=lane)

    def note(self, message: str, cell: str | None = None, **about: str | None) -> None:
        self.diagnostics.notes.append(self.remark(message, cell, **about))

    def warn(self, message: str, cell: str | None = None) -> None:
        """Adds a note that figures were left out or replaced. Pages show it open."""
        self.diagnostics.notes.append(replace(self.remark(message, cell), level="warning"))

    def problem(self, message: str, cell: str | None = None) -> None:
        self.diagnostics.problems.append(self.remark(message, cell))

    def flag(self, name: str, index: int, message: str) -> None:
        """Reports a problem with one record's cell."""
        home, index = self._home(index)
        if home is not self:
            home.flag(name, index, message)
        elif self.diagnostics.has_room(self.title, name):
            named = () if name == "day" and self.day_headings else self.columns.keys() & set(_NAMED)
            names = {key: cell_text(self.columns[key].values[index]) or None for key in named}
            self.diagnostics.problems.append(self.remark(message, self.cell(name, index), **names))

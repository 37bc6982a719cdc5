"""What each sheet, column and row of a file was used for, or why it was not used."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby

from planner.intake.decide.questions import Question
from planner.model.problems import Problem
from planner.model.text import listed

LAYOUT, ROLE, UNIT = "layout:", "heading:", "unit:"  # how the keys of these answers begin
NOT_USED = "Not used"
WAIVED = "as you chose"  # the reason for what the user has said is not to be read
ASKED = "the question about it is not answered"
_CONFIRMED, _WHOLE_SHEET = "Confirmed", "the sheet"


@dataclass
class ColumnUse:
    """A filled column. It is used if it has a `role` in the schema, or another `purpose`."""

    heading: str
    letters: str
    samples: tuple[str, ...] = ()
    has_figures: bool = False
    role: str = ""
    purpose: str = ""
    reason: str = ""  # why it is not used
    unit: str = ""
    total: float | None = None
    role_question: Question | None = None  # by answering these, the user reassigns it
    unit_question: Question | None = None

    @property
    def is_used(self) -> bool:
        return bool(self.role or self.purpose)

    @property
    def name(self) -> str:
        return f"'{self.heading}'" if self.heading else f"{self.letters} (no heading)"


@dataclass(eq=False)
class SheetUse:
    """A filled sheet. It is used if it has a `role`, which is the name of a sheet of the schema."""

    label: str
    key: str  # of the answer that confirms its layout
    role: str = ""
    reason: str = ""  # why it is not used
    is_own_layout: bool = False
    role_question: Question | None = None
    columns: dict[int, ColumnUse] = field(default_factory=dict)  # by place
    rows: int = 0
    days: tuple[str, ...] = ()  # the first and the last
    unused_rows: dict[str, str] = field(default_factory=dict)  # for each kind of row, which rows these are
    accepted: frozenset[str] = frozenset()  # the lines of the saved confirmation

    @property
    def _items(self) -> set[str]:
        columns = (
            f"the column {use.name}" for use in self.columns.values() if not (use.is_used or use.reason == WAIVED)
        )
        return {*columns, *self.unused_rows} if self.role else {_WHOLE_SHEET}

    def accepts(self, item: str) -> bool:
        """Returns whether the user has confirmed that this is not read."""
        return f"{NOT_USED}: {item}" in self.accepted

    @property
    def new_items(self) -> list[str]:
        """What is not read, and has not been confirmed."""
        return sorted(item for item in self._items if not self.accepts(item))

    @property
    def is_shown(self) -> bool:
        """Whether there is anything to confirm. Our own layout needs no confirmation."""
        return not (self.is_own_layout and all(use.is_used for use in self.columns.values()))

    @property
    def is_confirmed(self) -> bool:
        return self.reason == WAIVED or not self.is_shown or (_CONFIRMED in self.accepted and not self.new_items)

    def confirmation(self) -> str:
        """Returns the answer that confirms this layout, with all that was accepted before."""
        return "\n".join(sorted({_CONFIRMED, *self.accepted, *(f"{NOT_USED}: {item}" for item in self._items)}))

    def notes(self) -> Iterator[Problem]:
        """Yields a note on the sheet if it is not used, and otherwise on its columns that are not."""
        if not self.role:
            is_new = not (self.reason == WAIVED or self.accepts(_WHOLE_SHEET))
            message, has_table = f"Ignored {self.label}: {self.reason}.", bool(self.role_question)
            yield Problem(message, self.label, level="warning" if is_new and has_table else None, unread=is_new or None)
            return
        groups: dict[tuple[str, bool, bool], list[str]] = {}
        for use in (use for use in self.columns.values() if not use.is_used and use.reason != ASKED):
            is_new = not (use.reason == WAIVED or self.accepts(f"the column {use.name}"))
            groups.setdefault((use.reason, is_new, is_new and use.has_figures), []).append(use.name)
        for (reason, is_new, has_figures), names in groups.items():
            message = f"{self.label}: ignored the column{'s' * (len(names) > 1)} {listed(names, 40)} ({reason})."
            yield Problem(message, self.role, level="warning" if has_figures else None, unread=is_new or None)


def is_about_layout(key: str) -> bool:
    """Returns whether an answer confirms a layout, or gives a column its role or unit."""
    return key.startswith((LAYOUT, ROLE, UNIT))


def rows_named(numbers: Iterable[int]) -> str:
    """Returns 'row 5', or 'rows 5, 9 to 14 and 20'."""
    ordered = sorted(set(numbers))
    runs = [[number for _, number in run] for _, run in groupby(enumerate(ordered), lambda pair: pair[1] - pair[0])]
    names = (text for run in runs for text in ([f"{run[0]} to {run[-1]}"] if len(run) > 2 else map(str, run)))
    return f"row{'s' if len(ordered) > 1 else ''} {listed(names)}"

"""The choices that a planner has about an update, and the offers that change them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

from planner.model.problems import Problem

# What a file of Demand or Production replaces for the parts in it: only the days that it lists, every day, or the
# days from its first to its last.
Meaning = Literal["corrections", "schedule", "range"]
MEANINGS: tuple[Meaning, ...] = ("corrections", "schedule", "range")


@dataclass(frozen=True)
class UpdateOptions:
    """The defaults are those of the command line."""

    day: int = 1  # the files describe the morning of this day, unless they set start_date
    days: int | None = None  # to plan from there, as far as demand reaches. None keeps the last day
    meanings: Mapping[str, Meaning] = field(default_factory=dict)  # by sheet
    asks_meaning: bool = False  # otherwise a sheet with no meaning is taken as "range"
    continue_at_mean: bool = False  # where Demand or Production runs out
    skip_backlog: bool = False
    zero_if_left_out: frozenset[str] = frozenset()  # the sheets whose files leave out only what is 0


class Offer(NamedTuple):
    """A warning, and the options with which to repeat the update so that it no longer applies."""

    warning: Problem
    label: str
    options: UpdateOptions


@dataclass
class Offers:
    """Collects the offers of an update with these options. Each warning also goes to `notes`."""

    options: UpdateOptions
    notes: list[Problem]
    made: list[Offer] = field(default_factory=list)

    def add(self, note: Problem, label: str, **changes: Any) -> None:
        """Adds a warning, with the offer to change these options."""
        self.notes.append(note)
        self.made.append(Offer(note, label, replace(self.options, **changes)))

    def add_zero(self, note: Problem, figure: str) -> None:
        """Adds a warning, with the offer to set to 0 what the files of its sheet leave out."""
        self.add(note, f"Set this {figure} to 0", zero_if_left_out=self.options.zero_if_left_out | {note.sheet})


def warning(message: str, sheet: str | None = None) -> Problem:
    """Returns a note that pages show open."""
    return Problem(message, sheet, level="warning")

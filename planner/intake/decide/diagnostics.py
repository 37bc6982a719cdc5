"""What reading has to say: problems, notes, and questions that only the user can answer."""

from __future__ import annotations

import datetime as dt
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

from planner.intake.decide.accounts import SheetUse
from planner.intake.decide.questions import Evidence, Question
from planner.model.problems import Problem

MOST_OF_A_KIND = 100


class Refusal(Exception):
    """A file or a limit that ends reading at once."""

    def __init__(self, message: str, sheet: str | None = None, cell: str | None = None) -> None:
        super().__init__(message)
        self.problem = Problem(message, sheet=sheet, cell=cell)


@dataclass
class Diagnostics:
    choices: Mapping[str, str] = field(default_factory=dict)
    answered: dict[str, Question] = field(default_factory=dict)  # by key: those that the choices settled
    problems: list[Problem] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    known_names: set[str] = field(default_factory=set)  # plain, and names even if they look like totals or ditto marks
    case_has_packs: bool = False  # the files update a case that has a pack size above 1
    sheets: list[SheetUse] = field(default_factory=list)
    reference_date: dt.date = field(default_factory=dt.date.today)  # gives a date without a year its year
    _counts: Counter[tuple[str, str]] = field(default_factory=Counter)

    def decide(self, question: Question, evidence: Collection[Evidence] = ()) -> tuple[tuple[str, ...] | None, str]:
        """Returns the options that hold and the reason, or None after adding the question to the list.

        Evidence that agrees comes before a saved answer, which was given for an earlier file.
        """
        if len({each.option for each in evidence}) == 1:
            option, reason = next(iter(evidence))
            return (option,), reason
        picked = self.saved(question)
        is_new = all(other.key != question.key for other in self.questions)
        if picked is None and is_new and (question.options or question.takes_figure):
            self.questions.append(question)
        return picked, "as you chose"

    def saved(self, question: Question) -> tuple[str, ...] | None:
        """Returns the options that the user has picked, if any, without asking."""
        picked = question.picked(self.choices[question.key]) if question.key in self.choices else None
        if picked is not None:
            self.answered[question.key] = replace(question, chosen=picked)
        return picked

    def account_for(self, use: SheetUse) -> SheetUse:
        """Adds a sheet to the accounts, with what the user has confirmed of it."""
        if answer := self.choices.get(use.key):
            self.saved(Question(use.key, f"Is the layout of {use.label} read correctly?", (answer,)))
            use.accepted = frozenset(answer.split("\n"))
        self.sheets.append(use)
        return use

    def all_notes(self) -> tuple[Problem, ...]:
        """Returns the notes, with those on the sheets and columns that were not used."""
        return tuple(dict.fromkeys([*self.notes, *(note for use in self.sheets for note in use.notes())]))

    def has_room(self, sheet: str, column: str) -> bool:
        """Counts a problem, and says whether to spell it out. A million bad rows need not be a million messages."""
        self._counts[sheet, column] += 1
        return self._counts[sheet, column] <= MOST_OF_A_KIND

    def take(self, other: Diagnostics) -> None:
        """Adds all that was said elsewhere."""
        self.problems += other.all_problems()
        self.notes += other.notes
        self.questions += other.questions

    def clear(self) -> None:
        for said in self.problems, self.notes, self.questions, self._counts:
            said.clear()

    def all_problems(self) -> tuple[Problem, ...]:
        unlisted = [
            Problem(f"{sheet}: {count - MOST_OF_A_KIND:,} more cells of {column} have problems like those.", sheet)
            for (sheet, column), count in self._counts.items()
            if count > MOST_OF_A_KIND
        ]
        return tuple(dict.fromkeys(self.problems + unlisted))

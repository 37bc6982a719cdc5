"""What reading has to say: problems, notes, and questions that only the user can answer."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from planner.intake.decide.questions import Question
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
    _counts: Counter[tuple[str, str]] = field(default_factory=Counter)

    def ask(self, question: Question) -> tuple[str, ...] | None:
        """What the user has picked, or None after putting the question on the list."""
        picked = question.picked(self.choices[question.key]) if question.key in self.choices else None
        if picked is not None:
            self.answered[question.key] = replace(question, chosen=picked)
        elif (question.options or question.takes_figure) and all(q.key != question.key for q in self.questions):
            self.questions.append(question)
        return picked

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

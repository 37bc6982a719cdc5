"""What reading has to say: problems, notes, and questions that only the user can answer."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from planner.model.problems import Problem

MOST_OF_A_KIND = 100
_ABOUT_LAYOUT = ("sheet:", "role:", "column:", "heading:", "sizes:")


@dataclass(frozen=True)
class Question:
    """The answer goes back as `choices[key] = option`. Unless it is `required`, reading goes on without one."""

    key: str
    prompt: str
    options: tuple[str, ...]
    required: bool = True
    left_out: str = ""  # the column or sheet that is not read for want of an answer


def layout_choices(choices: Mapping[str, str]) -> dict[str, str]:
    """The answers that still hold when a file's cells change. How its numbers or dates are meant is asked again."""
    return {key: answer for key, answer in choices.items() if key.startswith(_ABOUT_LAYOUT)}


class Refusal(Exception):
    """A file or a limit that ends reading at once."""

    def __init__(self, message: str, sheet: str | None = None, cell: str | None = None) -> None:
        super().__init__(message)
        self.problem = Problem(message, sheet=sheet, cell=cell)


@dataclass
class Diagnostics:
    choices: Mapping[str, str] = field(default_factory=dict)
    answers: dict[str, str] = field(default_factory=dict)  # the choices that were put to use
    problems: list[Problem] = field(default_factory=list)
    notes: list[Problem] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    _counts: Counter[tuple[str, str]] = field(default_factory=Counter)

    def ask(
        self, key: str, prompt: str, options: Sequence[str], *, required: bool = True, left_out: str = ""
    ) -> str | None:
        """The user's answer, or None after putting the question on the list."""
        if self.choices.get(key) in options:
            self.answers[key] = self.choices[key]
            return self.choices[key]
        if options and all(question.key != key for question in self.questions):
            self.questions.append(Question(key, prompt, tuple(options), required, left_out))
        return None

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

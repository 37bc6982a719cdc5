"""What only the user can say about a file, and the form in which an answer outlasts that file."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

IGNORE = "Ignore it"
OR_ANSWER = " Or answer the question in the dashboard."  # ends the problem that an open question is
_TAKEN, _LEFT = "Take: ", "Leave out: "
_FIGURE = re.compile(r"(?=.*[1-9])[0-9]{1,9}(\.[0-9]{1,9})?")


class Evidence(NamedTuple):
    """Something in the file that proves one of a question's options. What is only likely is in `Question.likely`."""

    option: str
    reason: str


@dataclass(frozen=True)
class Question:
    """The answer goes back as `choices[key] = answer(...)`. Unless it is `required`, reading goes on without one."""

    key: str
    prompt: str
    options: tuple[str, ...]
    required: bool = True
    likely: tuple[str, ...] = ()
    several: bool = False  # any number of the options may be picked
    takes_figure: bool = False  # a number above 0 may be given in place of an option
    lasting: tuple[str, ...] = ()  # the options again, free of this file's name and figures
    chosen: tuple[str, ...] | None = None

    def answer(self, *picked: str) -> str:
        """What to keep of the user's pick."""
        if self.several:
            return "\n".join((_TAKEN if option in picked else _LEFT) + option for option in self.options)
        return dict(zip(self.options, self.lasting, strict=False)).get(picked[0], picked[0])

    def picked(self, answer: str) -> tuple[str, ...] | None:
        """The options that an answer stands for. None if it does not settle this question."""
        if self.several:
            lines = answer.split("\n")
            # A kind of row that the user has never seen is not left out on the strength of an old answer.
            if all(_TAKEN + option in lines or _LEFT + option in lines for option in self.options):
                return tuple(option for option in self.options if _TAKEN + option in lines)
        if answer in self.options or (self.takes_figure and _FIGURE.fullmatch(answer)):
            return (answer,)
        return (self.options[self.lasting.index(answer)],) if self.lasting.count(answer) == 1 else None


def kept_answers(answered: Iterable[Question]) -> tuple[tuple[str, str, str], ...]:
    """Each one's key, prompt and answer."""
    return tuple((question.key, question.prompt, question.answer(*question.chosen or ())) for question in answered)


def in_words(answer: str) -> str:
    """A kept answer, briefly and for people."""
    if answer.startswith("Confirmed"):
        return "Layout confirmed"
    if answer.startswith((_TAKEN, _LEFT)):
        return " + ".join(line.removeprefix(_TAKEN) for line in answer.split("\n") if line.startswith(_TAKEN)) or "None"
    return answer


def signature(headings: Iterable[str]) -> str:
    """A short stand-in for a set of headings, which ties an answer to the files that have them."""
    return hashlib.sha256("\n".join(sorted(set(headings))).encode(errors="replace")).hexdigest()[:12]

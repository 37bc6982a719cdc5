"""What the planner tells people: problems, notes, and the error that carries them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import asdict, dataclass

MOST_NAMED = 8  # in one sentence


@dataclass(frozen=True)
class Problem:
    """A problem or a note. The message stands alone; the other fields say where it applies."""

    message: str
    sheet: str | None = None
    cell: str | None = None
    part: str | None = None
    supplier: str | None = None
    truck: str | None = None
    day: int | None = None

    def as_json(self) -> dict[str, str | int]:
        return {name: value for name, value in asdict(self).items() if value is not None}


class InputError(Exception):
    """The files cannot be read as a case. `problems` lists every reason found."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(problem.message for problem in self.problems)


def amount(value: float) -> str:
    """A figure as messages write it: 1,234 or 0.25, never 1e+06."""
    decimals = 2 if abs(value) >= 1 else 6
    text = f"{value:,.{decimals}f}".rstrip("0").rstrip(".")
    return "0" if text == "-0" else text


def counted(number: int, noun: str) -> str:
    """1 trip, or 1,200 trips."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(items: Iterable[str], most: int = MOST_NAMED) -> str:
    """'a, b and c', or the first few and a count of the rest."""
    shown = list(items)
    if len(shown) > most:
        shown[most - 1 :] = [f"{len(shown) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))

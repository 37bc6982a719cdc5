"""What the planner tells people: problems, notes, and the error that carries them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Literal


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
    lane: str | None = None
    trip: str | None = None
    remedy: str | None = None  # the closing words of the message, where it explains why no plan exists
    level: Literal["warning"] | None = None  # of a note that says that figures were left out or replaced
    unread: bool | None = None  # of a note on filled cells that were not read, unless the user has accepted that

    def as_json(self) -> dict[str, str | int]:
        return {name: value for name, value in asdict(self).items() if value is not None}


class InputError(Exception):
    """The files cannot be read as a case. `problems` lists every reason found."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(problem.message for problem in self.problems)

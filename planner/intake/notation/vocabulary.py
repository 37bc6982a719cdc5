"""The words that the reader knows. They are data, in the folder `words`."""

from __future__ import annotations

import tomllib
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from planner.intake.notation.normalise import fold, folded, words

_LONGEST_TEXT = 200


@cache
def word_file(name: str) -> dict[str, Any]:
    return tomllib.loads((files(__package__) / "words" / f"{name}.toml").read_text(encoding="utf-8"))


def meanings(table: str, file: str = "values") -> dict[str, str]:
    """Returns the value that each folded word of a table stands for."""
    return {word: value for value, phrases in word_file(file)[table].items() for word in folded(phrases)}


class Vocabulary(frozenset[str]):
    """Folded words and phrases, to be looked for in a heading or a cell."""

    def is_all_of(self, text: str) -> bool:
        return fold(text[:_LONGEST_TEXT]) in self

    def is_in(self, text: str) -> bool:
        return not self.isdisjoint(_phrases(text[:_LONGEST_TEXT]))


@lru_cache(maxsize=1 << 12)
def _phrases(text: str) -> frozenset[str]:
    tokens = words(text)
    return frozenset("".join(tokens[start : start + size]) for start in range(len(tokens)) for size in (1, 2, 3))


class _Terms:
    """Has each entry of terms.toml as an attribute."""

    def __getattr__(self, name: str) -> Vocabulary:
        if name not in word_file("terms"):
            raise AttributeError(name)
        setattr(self, name, vocabulary := Vocabulary(folded(word_file("terms")[name])))
        return vocabulary


terms = _Terms()
ENDINGS, LOADINGS = meanings("ending"), meanings("loading")
ORIENTATIONS = {word: None if value == "any" else value for word, value in meanings("orientation").items()}
YES_OR_NO = {word: value == "yes" for word, value in meanings("flag").items()}
MEASURE_WORDS = {measure: Vocabulary(folded(phrases)) for measure, phrases in word_file("values")["measure"].items()}


def is_past_due(heading: str) -> bool:
    """Whether it names a quantity that is past due, which 'Days overdue' and 'Backlog value' do not."""
    name = heading.partition(":")[0]
    return terms.past_due.is_in(name) and not terms.of_a_delay.is_in(name)


def is_later(heading: str) -> bool:
    """Whether it names a time after the days beside it, which 'Next delivery' and 'Remaining stock' do not."""
    kinds = terms.later, terms.of_a_time, terms.quantities
    return terms.later.is_in(heading) and all(
        word.isdecimal() or any(kind.is_all_of(word) for kind in kinds) for word in words(heading[:200])
    )


@lru_cache(maxsize=1 << 12)
def is_unit_heading(heading: str) -> bool:
    """Whether a column's heading alone shows that it holds units."""
    tokens = words(heading)
    is_of_a_measure = len(tokens) == 2 and any(
        n.is_all_of(tokens[0]) for n in (terms.quantities, *MEASURE_WORDS.values())
    )
    return terms.unit_headings.is_all_of(tokens[1] if is_of_a_measure else heading) or terms.unit_codes.is_all_of(
        heading
    )

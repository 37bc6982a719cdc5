"""Figures and lists as messages write them."""

from __future__ import annotations

from collections.abc import Iterable

MOST_NAMED = 8  # in one sentence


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

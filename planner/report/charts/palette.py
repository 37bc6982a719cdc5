"""Colours. The lists are Okabe and Ito's and Paul Tol's, which colour-blind readers can tell apart."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import cycle

from planner.model.case import Case

INK = "#1B2A3A"
MUTED = "#64748B"
GRID = "#E6EBF1"
SHADE = "#F1F4F8"
PRIMARY = "#0B5FA5"
ACCENT = "#E69F00"
DANGER = "#C2410C"

TRUCKS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442", "#3B3B3B")
GOODS = ("#332288", "#88CCEE", "#44AA99", "#DDCC77", "#CC6677", "#117733", "#AA4499", "#999933", "#882255", "#BBBBBB")


def truck_colours(*cases: Case) -> dict[str, str]:
    """Give the base case first, so that its types keep their colours when another case drops or adds one."""
    return _assign((truck.name for case in cases for truck in case.trucks), TRUCKS)


def part_colours(case: Case) -> dict[str, str]:
    return _assign((part.name for part in case.parts), GOODS)


def supplier_colours(case: Case) -> dict[str, str]:
    return _assign(case.suppliers, GOODS)


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return f"rgba({red},{green},{blue},{opacity})"


def _assign(names: Iterable[str], colours: Sequence[str]) -> dict[str, str]:
    return dict(zip(dict.fromkeys(names), cycle(colours)))

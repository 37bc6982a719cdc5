"""Colours. The lists are Okabe and Ito's and Paul Tol's, which colour-blind readers can tell apart."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import cycle
from typing import Literal

from planner.model.case import Case

Split = Literal["part", "supplier"]

INK = "#1B2A3A"
MUTED = "#64748B"
GRID = "#E6EBF1"
SHADE = "#F1F4F8"
PRIMARY = "#0B5FA5"
ACCENT = "#E69F00"
DANGER = "#C2410C"

TRUCKS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#F0E442", "#3B3B3B")
GOODS = ("#332288", "#88CCEE", "#44AA99", "#DDCC77", "#CC6677", "#117733", "#AA4499", "#999933", "#882255", "#BBBBBB")
MORE_GOODS = ("#77AADD", "#EE8866", "#FFAABB", "#BBCC33", "#225555", "#663333", "#CCDDAA", "#EE7733", "#004488")


def truck_colours(*cases: Case) -> dict[str, str]:
    """Give the base case first, so that its types keep their colours when another case drops or adds one."""
    return _assign((truck.name for case in cases for truck in case.trucks), TRUCKS)


def part_colours(case: Case) -> dict[str, str]:
    return _assign((part.name for part in case.parts), GOODS)


def supplier_colours(case: Case) -> dict[str, str]:
    return _assign(case.suppliers, GOODS)


def goods_colours(case: Case, split: Split) -> dict[str, str]:
    return part_colours(case) if split == "part" else supplier_colours(case)


def told_apart(names: Iterable[str], usual: dict[str, str]) -> dict[str, str]:
    """Colours for the goods of one picture: the usual ones, but a free one where two would be alike."""
    chosen: dict[str, str] = {}
    for name in dict.fromkeys(names):
        taken = set(chosen.values())
        chosen[name] = next((one for one in (usual[name], *GOODS, *MORE_GOODS) if one not in taken), usual[name])
    return chosen


def lightened(colour: str, share: float) -> str:
    """Mixed with this share of white."""
    return "#" + bytes(round(part + (255 - part) * share) for part in bytes.fromhex(colour[1:])).hex()


def darkened(colour: str, share: float) -> str:
    """Mixed with this share of black."""
    return "#" + bytes(round(part * (1 - share)) for part in bytes.fromhex(colour[1:])).hex()


def ink_on(colour: str) -> str:
    """The colour of text that can be read on this one."""
    red, green, blue = bytes.fromhex(colour[1:])
    return INK if 0.299 * red + 0.587 * green + 0.114 * blue > 135 else "#FFFFFF"


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return f"rgba({red},{green},{blue},{opacity})"


def _assign(names: Iterable[str], colours: Sequence[str]) -> dict[str, str]:
    return dict(zip(dict.fromkeys(names), cycle(colours)))

"""What the driver must know about a load that meets all rules: stacks that can slide, and a heavy side."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from planner.report.charts.truck.stowage import Stowage
from planner.report.formatting import number_ranges, percent


class Advice(NamedTuple):
    """A heading, and a text with {} places for the values. The documents translate both."""

    heading: str
    text: str
    values: tuple[str, ...]


def advice(stowage: Stowage) -> Iterator[Advice]:
    """Yields the warnings about a load."""
    if sliding := stowage.sliding:
        text = (
            "Stack {} can slide {} mm forward. Block or strap it at the red line."
            if len(sliding) == 1
            else "Stacks {} can slide up to {} mm forward. Block or strap them at the red lines."
        )
        yield Advice("Secure the load.", text, (number_ranges(list(sliding)), f"{max(sliding.values()):,.0f}"))
    if stowage.is_one_sided:
        side = "left" if stowage.left_share > 0.5 else "right"
        text = f"{{}} of the weight is on the {side} side. Move it towards the centre, or warn the driver."
        yield Advice("The load is not balanced.", text, (percent(stowage.heavier_side_share),))

"""A part's pack as the floor rules see it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from planner.model.case import Part, Truck
from planner.model.limits import SIZE_TOLERANCE, WEIGHT_TOLERANCE

LENGTHWISE, CROSSWISE = 1, 2  # bits: the ways in which a pack or a stack may stand
_WAYS = {"lengthwise": LENGTHWISE, "crosswise": CROSSWISE, None: LENGTHWISE | CROSSWISE}
_ANY_NUMBER = 10**9


class Footprint(NamedTuple):
    """The floor that a stack covers, in mm, and the ways in which it may stand."""

    length: float
    width: float
    ways: int

    def stances(self) -> list[tuple[float, float, bool]]:
        """For each way, its size along the truck and across it, and whether that is turned."""
        both = (LENGTHWISE, (self.length, self.width, False)), (CROSSWISE, (self.width, self.length, True))
        allowed = [stance for way, stance in both if self.ways & way]
        return allowed[:1] if self.length == self.width else allowed

    def on(self, truck: Truck) -> Footprint:
        """With only the ways in which it fits this truck's floor."""
        length, width = (side + SIZE_TOLERANCE for side in truck.inside_mm[:2])
        lengthwise = LENGTHWISE if self.length <= length and self.width <= width else 0
        crosswise = CROSSWISE if self.width <= length and self.length <= width else 0
        return self._replace(ways=self.ways & (lengthwise | crosswise))


class Pack(NamedTuple):
    """Light enough to be a key of caches, which a `Part` is not."""

    rise: float  # what it adds to a stack's height
    nesting: float  # what the bottom one adds to that
    max_stack: int
    footprint: Footprint
    group: str
    weight_kg: float
    part: str
    max_on_top_kg: float = math.inf

    @classmethod
    def of(cls, part: Part) -> Pack:
        length, width, height = part.pack_mm
        footprint = Footprint(length, width, _WAYS[part.orientation])
        most = part.max_stack or _ANY_NUMBER
        rise, on_top = height - part.nesting_mm, math.inf if part.max_on_top_kg is None else part.max_on_top_kg
        return cls(rise, part.nesting_mm, most, footprint, part.stack_group, part.pack_weight_kg, part.name, on_top)

    @property
    def family(self) -> tuple[float, float, str]:
        """Equal for packs that may share a stack, if they come from one supplier."""
        return self.footprint.length, self.footprint.width, self.group

    def most_high(self, height: float) -> int:
        """Returns how many of these alone go in one stack under this height."""
        by_height = (height + SIZE_TOLERANCE - self.nesting) // self.rise
        return max(0, int(min(self.max_stack, by_height, most_in_stack(self.max_on_top_kg, self.weight_kg))))


def most_in_stack(max_on_top_kg: float, weight_kg: float) -> float:
    """Returns how many packs of this weight rule 14 allows in one stack. It may be infinite."""
    if not weight_kg or max_on_top_kg == math.inf:
        return math.inf
    return 1 + (max_on_top_kg + WEIGHT_TOLERANCE) // weight_kg


def crushed_pack(layers: Sequence[tuple[Pack, int]]) -> tuple[Pack, float] | None:
    """Returns the highest pack that breaks rule 14, with the weight on it. The layers run from the bottom up."""
    above = 0.0
    for pack, count in reversed(layers):
        if (on_top := above + (count - 1) * pack.weight_kg) > pack.max_on_top_kg + WEIGHT_TOLERANCE:
            return pack, on_top
        above = on_top + pack.weight_kg
    return None

"""A part's pack as the floor rules see it."""

from __future__ import annotations

from typing import NamedTuple

from planner.model.case import Part, Truck
from planner.model.limits import SIZE_TOLERANCE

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

    @classmethod
    def of(cls, part: Part) -> Pack:
        length, width, height = part.pack_mm
        footprint = Footprint(length, width, _WAYS[part.orientation])
        most = part.max_stack or _ANY_NUMBER
        return cls(
            height - part.nesting_mm, part.nesting_mm, most, footprint, part.stack_group, part.pack_weight_kg, part.name
        )

    @property
    def family(self) -> tuple[float, float, str]:
        """Equal for packs that may share a stack, if they come from one supplier."""
        return self.footprint.length, self.footprint.width, self.group

    def most_high(self, height: float) -> int:
        """How many go in one stack under this height."""
        return max(0, int(min(self.max_stack, (height + SIZE_TOLERANCE - self.nesting) // self.rise)))

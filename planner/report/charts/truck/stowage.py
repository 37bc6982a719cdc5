"""What every view of a truck draws: its stacks and packs as boxes, with their colours and descriptions."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from planner.analysis.trip_facts import FloorUse, floor_use
from planner.model.case import Case, Truck
from planner.model.plan import Stack, Trip
from planner.model.rules.floor import Block, axle_loads, blocks_of, stack_height
from planner.model.rules.stability import MAX_SIDE_SHARE, heavier_side_share, left_share, sliding_stacks
from planner.model.text import amount, counted
from planner.report.charts.palette import Split, goods_colours, told_apart

MOST_PACKS_DRAWN = 600  # with more, the packs of one part in a stack are drawn as one box


class Slab(NamedTuple):
    """A pack in its stack. Heights are in mm from the floor, and `key` is the part or supplier that colours it."""

    bottom: float
    top: float
    key: str


class Placed(NamedTuple):
    """A stack under the number that messages and documents give it."""

    number: int
    stack: Stack
    block: Block


@dataclass(frozen=True)
class Stowage:
    """A trip on its truck. It has no stacks where no floor plan was found."""

    case: Case
    trip: Trip
    truck: Truck
    split: Split = "part"

    @cached_property
    def blocks(self) -> list[Block]:
        return blocks_of(self.case, self.trip)

    @cached_property
    def stacks(self) -> list[Placed]:
        pairs = zip(self.trip.stacks, self.blocks, strict=False)
        return [Placed(number, *pair) for number, pair in enumerate(pairs, 1)]

    @cached_property
    def use(self) -> FloorUse:
        return floor_use(self.truck, self.blocks)

    @cached_property
    def axle_loads(self) -> list[tuple[float, float]]:
        """On the front and the rear, after each stop. Empty without axle limits or stacks."""
        axles = self.truck.axles
        return axle_loads(axles, self.blocks) if axles else []

    @cached_property
    def packs(self) -> int:
        return sum(placed.block.packs for placed in self.stacks)

    @cached_property
    def sliding(self) -> dict[int, float]:
        """How far each stack that must be secured can slide forward, in mm, by its number."""
        return {index + 1: travel for index, travel in sliding_stacks(self.blocks).items()}

    @property
    def sliding_blocks(self) -> list[Block]:
        return [self.blocks[number - 1] for number in self.sliding]

    @property
    def left_share(self) -> float:
        """The share of the weight on the left half of the floor, seen in the direction of travel."""
        return left_share(self.blocks, self.truck.inside_mm[1])

    @property
    def heavier_side_share(self) -> float:
        return heavier_side_share(self.blocks, self.truck.inside_mm[1])

    @property
    def is_one_sided(self) -> bool:
        return self.heavier_side_share > MAX_SIDE_SHARE

    @cached_property
    def colours(self) -> dict[str, str]:
        """Of its parts or suppliers, from the front to the door."""
        by_x = sorted(self.stacks, key=lambda placed: placed.block.x)
        keys = (self.key_of(placed.stack, layer.part) for placed in by_x for layer in placed.stack.packs)
        return told_apart(keys, goods_colours(self.case, self.split))

    def slabs(self, stack: Stack) -> Iterator[Slab]:
        """From the bottom up."""
        layers = [(self.case.parts[self.case.part_index[part]], count) for part, count in stack.packs]
        bottom = 0.0
        for level, (part, count) in enumerate(layers):
            for packs in range(1, count + 1) if self.packs <= MOST_PACKS_DRAWN else (count,):
                top = stack_height([*layers[:level], (part, packs)])
                yield Slab(bottom, top, self.key_of(stack, part.name))
                bottom = top

    def colour_of(self, stack: Stack, part: str) -> str:
        return self.colours[self.key_of(stack, part)]

    def stop_spans(self) -> list[tuple[float, float]]:
        """From where to where along the floor each stop's stacks stand."""
        spans: dict[int, tuple[float, float]] = {}
        for _, _, block in self.stacks:
            first, last = spans.get(block.stop, (block.x, block.x))
            spans[block.stop] = min(first, block.x), max(last, block.x + block.along)
        return [spans[stop] for stop in sorted(spans)]

    def key_of(self, stack: Stack, part: str) -> str:
        """What gives a pack its colour."""
        return part if self.split == "part" else stack.supplier


def stowage_of(case: Case, trip: Trip, split: Split = "part") -> Stowage | None:
    """Returns None where there is no floor to draw: when loading by volume, for groupage, and for an unknown truck."""
    truck = case.truck_of(trip)
    return Stowage(case, trip, truck, split) if case.needs_floor_plan(trip.truck) and truck else None


def stack_figures(block: Block) -> str:
    """'3 packs · 964 kg · 1,000 × 1,200 × 2,700 mm', as it stands."""
    size = " × ".join(map(amount, (block.along, block.across, block.height)))
    return f"{counted(block.packs, 'pack')} · {block.weight_kg:,.0f} kg · {size} mm"

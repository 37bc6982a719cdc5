"""Keeps the axle limits on a layout (rule 12).

The input is the stacks with their spots. It tries the heaviest stacks of each footprint near the ideal point, at the
rear and at the front, each also with the layout mirrored end for end. Axle loads are linear in a shift of the whole
load, so the least shift that keeps both limits after every stop has a closed form.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from planner.model.case import Axles
from planner.solver.floor.skyline import Spot
from planner.solver.floor.stacking import Pile

_STEP_MM = 10  # a load stands back by whole centimetres where it can


class Bay(NamedTuple):
    """One supplier's piles of one footprint, and as many spots."""

    supplier: str
    piles: Sequence[Pile]
    spots: Sequence[Spot]


def balanced(bays: list[Bay], axles: Axles | None, length: float, first: str | None = None) -> list[Bay] | None:
    """Returns the bays in order of loading, each pile on the spot of its index. It stands back only if it must.

    `first` is the supplier who must be loaded first. Mirroring a layout reverses its stops.
    """
    if axles is None:
        return bays
    used = max(spot.x + spot.along for bay in bays for spot in bay.spots)
    best: tuple[float, list[Bay]] | None = None
    for arranged in _arrangements(bays, axles, used):
        if first not in (None, arranged[0].supplier):
            continue
        shift = _least_shift(arranged, axles, max(0.0, length - used))
        if shift == 0:
            return arranged
        if shift is not None and (best is None or shift < best[0]):
            best = shift, arranged
    if best is None:
        return None
    return [bay._replace(spots=[spot._replace(x=spot.x + best[0]) for spot in bay.spots]) for bay in best[1]]


def _arrangements(bays: list[Bay], axles: Axles, used: float) -> Iterator[list[Bay]]:
    ideal = axles.rear_mm - (axles.rear_mm - axles.front_mm) * axles.max_front_kg / (
        axles.max_front_kg + axles.max_rear_kg or 1
    )
    for mirrored in False, True:
        if mirrored:
            bays = [bay._replace(spots=[s._replace(x=used - s.x - s.along) for s in bay.spots]) for bay in bays[::-1]]
        for heavy_at in ideal, used, 0.0:
            yield [_heaviest_near(bay, heavy_at) for bay in bays]


def _heaviest_near(bay: Bay, x: float) -> Bay:
    piles = sorted(bay.piles, key=lambda pile: -pile.weight_kg)
    return Bay(bay.supplier, piles, sorted(bay.spots, key=lambda spot: abs(spot.x + spot.along / 2 - x)))


def _least_shift(bays: list[Bay], axles: Axles, room: float) -> float | None:
    """Returns how far back the whole load must slide so that both axles hold after each stop."""
    least, most, front, weight = 0.0, room, 0.0, 0.0
    for index, bay in enumerate(bays):
        for pile, spot in zip(bay.piles, bay.spots, strict=True):
            front += axles.on_front(pile.weight_kg, spot.x + spot.along / 2)
            weight += pile.weight_kg
        if weight and (index + 1 == len(bays) or bays[index + 1].supplier != bay.supplier):
            mm_a_kg = (axles.rear_mm - axles.front_mm) / weight
            least = max(least, (front - axles.max_front_kg) * mm_a_kg)
            most = min(most, (axles.max_rear_kg - weight + front) * mm_a_kg)
    if least > most + 1e-9:
        return None
    rounded = -(-least // _STEP_MM) * _STEP_MM
    return abs(rounded) if rounded <= most else least

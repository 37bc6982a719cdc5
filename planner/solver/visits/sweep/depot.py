"""What all sweeps of a case share, and the styles in which they differ."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats
from planner.solver.core.clock import Clock
from planner.solver.core.tolerances import NEGLIGIBLE, ROUNDING
from planner.solver.visits.instance.measures import Measures
from planner.solver.visits.sweep.hold import Care
from planner.solver.visits.sweep.offers import Yard, shares_of

_SHARPNESS = 8  # how far the tightest of floor, weight and volume outweighs the others
_OPTIONAL_GOODS = 0.1  # the weight, in a guess at the goods, of those that could leave but need not
_ALIKE = 0.15  # by how much the room that packs take on two types may differ, and count as the same
_MISFIT = 3.0  # how much dearer a pack counts on a type that cannot take it


class Style(NamedTuple):
    """How one sweep goes about it. No one style suits every case, so the search tries many."""

    width: int  # states kept for each number of trucks so far
    fleets: int  # numbers of trucks kept
    room_worth: float  # what room saved on a later truck is worth, against its price
    wait: float  # days that goods which stay behind are expected to wait
    obedience: float  # what keeping up with the guide is worth, against the price of the room
    care: Care
    by_deadline: bool = False  # whether goods are taken in the order of their last days, and not the guide's
    steps: int = 4  # fleets tried for each state and day
    whims: Floats | float = 1.0  # by source, a factor on the price of its room


class Depot:
    """The truck types as yards, and what room costs."""

    def __init__(self, measures: Measures, clock: Clock) -> None:
        self.pickups = pickups = measures.pickups
        self.clock = clock
        least, most = (table[: pickups.sources, -1] for table in pickups.bounds)
        goods = least + _OPTIONAL_GOODS * most + ROUNDING
        self.yards: list[Yard] = []
        for kind in range(len(pickups.trucks)):
            loads = goods @ shares_of(measures, kind) + ROUNDING
            tightness = (loads / loads.max()) ** _SHARPNESS
            self.yards.append(Yard(measures, kind, tightness / tightness.sum()))
        spaces = np.array([yard.space for yard in self.yards])
        rates = np.where(pickups.fits.T, (pickups.price[:, None] + NEGLIGIBLE) * spaces, np.inf)
        self.room_price: Floats = np.nan_to_num(rates.min(axis=0), posinf=0)  # of a pack, on the type that suits it
        self.by_rate: list[int] = np.argsort(
            np.minimum(rates, _MISFIT * self.room_price) @ goods, kind="stable"
        ).tolist()
        self.truckloads = float((spaces @ goods).min())
        self.relative_room = [[_relative_room(first, other) for other in spaces] for first in spaces]
        suppliers = (np.flatnonzero(pickups.supplier_of == one) for one in range(len(pickups.case.suppliers)))
        self.groups: list[list[int]] = [group.tolist() for group in measures.members or suppliers]  # offered together
        self.work = 0.0  # roughly the milliseconds spent, but counted, so that it is the same in every run

    def advantage(self, kind: int, other: int) -> list[float] | None:
        """By source, how much better a pack uses the first type than the other. None where all do about alike."""
        first, second = self.yards[kind].space, self.yards[other].space
        ratio = np.where(self.pickups.fits[:, other], second / (first + ROUNDING), 1 / ROUNDING)
        steps = np.round(np.log(ratio / self.relative_room[other][kind] + ROUNDING) / _ALIKE)
        return steps.tolist() if np.ptp(steps) else None


def _relative_room(first: Floats, other: Floats) -> float:
    """How many trucks of the first type one of the other is worth, given the room that packs take on each."""
    both = (first > 0) & (other > 0)
    return float(first[both].sum() / other[both].sum()) if both.any() else 0.5

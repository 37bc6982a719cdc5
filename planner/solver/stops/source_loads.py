"""Trips as packs by source, in a form that is quick to change."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from planner.model.case import Case
from planner.model.limits import LOAD_TOLERANCE
from planner.model.plan import Trip


@dataclass(eq=False)
class Load:
    column: int  # the day, counted from 0
    kind: int
    packs: dict[int, int]  # by source, none of them 0


class Cargo:
    """What is known of each source's packs. Sizes are (weight, volume) as shares of the largest truck's."""

    def __init__(self, case: Case) -> None:
        self.case, data = case, case.arrays
        numbers = {name: number for number, name in enumerate(case.suppliers)}
        self.supplier = [numbers[source.supplier] for source in case.sources]
        self.part: list[int] = data.part_of.tolist()
        self._pack_size: list[float] = data.pack_size[data.part_of].tolist()
        rooms = data.truck_room
        largest = np.maximum(rooms.max(axis=0), 1e-12)
        # Inside the tolerance, so that another order of summing cannot overload a truck.
        self.room = rooms * (1 + LOAD_TOLERANCE / 2) / largest
        self.size = (data.pack_load / largest)[data.part_of]

    def load_of(self, trip: Trip) -> Load:
        packs: dict[int, int] = {}
        for supplier, part, quantity in trip.load:
            source = self.case.source_index[supplier, part]
            packs[source] = packs.get(source, 0) + round(quantity / self._pack_size[source])
        return Load(trip.day - 1, self.case.truck_index[trip.truck], packs)

    def visits(self, load: Load) -> set[int]:
        return {self.supplier[source] for source in load.packs}

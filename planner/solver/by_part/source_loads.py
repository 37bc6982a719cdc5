"""Trips as packs by source, in a form that is quick to change."""

from __future__ import annotations

from dataclasses import dataclass

from planner.model.case import Case
from planner.model.plan import Trip
from planner.solver.instance.capacity import in_truck_shares


@dataclass(eq=False)
class SourceLoad:
    """One trip's packs. Equal only to itself, so that it can be a key."""

    column: int  # the day, counted from 0
    kind: int
    packs: dict[int, int]  # by source, none of them 0


class Cargo:
    """What is known of each source's packs. Sizes are (weight, volume) as shares of the largest truck's."""

    def __init__(self, case: Case) -> None:
        self.case, data = case, case.arrays
        self.supplier: list[int] = data.supplier_of.tolist()
        self.part: list[int] = data.part_of.tolist()
        self._pack_size: list[float] = data.pack_size[data.part_of].tolist()
        size, self.room = in_truck_shares(case)
        self.size = size[data.part_of]
        self.max_stops: list[float] = data.max_stops.tolist()

    def load_of(self, trip: Trip) -> SourceLoad:
        """A valid trip's load."""
        packs: dict[int, int] = {}
        for supplier, part, quantity in trip.load:
            source = self.case.source_index[supplier, part]
            packs[source] = packs.get(source, 0) + round(quantity / self._pack_size[source])
        return SourceLoad(trip.day - 1, self.case.truck_index[trip.truck], packs)

    def visits(self, load: SourceLoad) -> set[int]:
        """The suppliers at which it stops."""
        return {self.supplier[source] for source in load.packs}

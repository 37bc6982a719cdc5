"""One supplier's goods and trucks as bare arrays, for the searches that go day by day."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.case import Floats, Part
from planner.limits import LOAD_TOLERANCE
from planner.solver.alone.suppliers import Cluster, Leeway


class Freight(NamedTuple):
    supplier: str
    parts: tuple[Part, ...]
    size: Floats  # sources by (weight, volume) of a pack
    least: Floats  # sources by days: packs shipped so far, with what closed days cannot take brought forward
    most: Floats
    holding: Floats  # what a pack adds for every day since it left
    is_open: NDArray[np.bool_]
    trucks: tuple[str, ...]  # the types that are switched on
    room: Floats  # those types by (weight, volume)
    price: Floats

    @property
    def trucks_a_day(self) -> float:
        """Of the largest, if all that may leave does."""
        return float((self.most[:, -1] @ self.size / self.room.max(axis=0)).max() / max(1, self.is_open.sum()))


def freight_of(cluster: Cluster, supplier: str, leeway: Leeway) -> Freight:
    data, rows = cluster.case.arrays, cluster.rows[supplier]
    is_open, usable = data.max_trucks > 0, data.max_per_day > 0
    least = leeway.least.copy()
    for column in np.flatnonzero(~is_open[1:])[::-1]:
        least[:, column] = least[:, column + 1]
    return Freight(
        supplier=supplier,
        parts=tuple(cluster.case.parts[part] for part in data.part_of[rows]),
        size=(np.column_stack([data.weight, data.volume]) * data.pack_size[:, None])[data.part_of[rows]],
        least=least,
        most=leeway.most,
        holding=cluster.holding[rows],
        is_open=is_open,
        trucks=tuple(truck.name for truck, on in zip(cluster.case.trucks, usable, strict=True) if on),
        room=np.column_stack([data.max_weight, data.max_volume])[usable] * (1 + LOAD_TOLERANCE / 2),
        price=data.truck_cost[usable],
    )

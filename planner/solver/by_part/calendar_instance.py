"""Goods and trucks as bare arrays over calendar days."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.model.arrays import Floats
from planner.solver.instance.instance import Instance


class CalendarInstance(NamedTuple):
    """Unlike an `Instance`, it keeps the closed days and has no limits on trucks."""

    size: Floats  # goods by (weight, volume) of a pack
    least: Floats  # goods by days: packs shipped so far, with what closed days cannot take brought forward
    most: Floats
    holding: Floats  # what a pack adds for every day since it left
    is_open: NDArray[np.bool_]
    room: Floats  # types by (weight, volume)
    price: Floats

    @classmethod
    def of(cls, instance: Instance) -> CalendarInstance:
        """Returns the instance from its first open day to the end of the plan."""
        days_left = instance.case.days - instance.case_days
        is_open = np.isin(np.arange(days_left[0], 0, -1), days_left)
        latest = np.cumsum(is_open) - 1
        least, most, holding = (
            instance.least[:, latest],
            instance.most[:, latest],
            instance.holding[:, 0] / days_left[0],
        )
        return cls(instance.size, least, most, holding, is_open, instance.room, instance.price)

    @property
    def trucks_a_day(self) -> float:
        """The largest trucks needed on an open day, on average, if all that may leave does."""
        return float((self.most[:, -1] @ self.size / self.room.max(axis=0)).max() / max(1, self.is_open.sum()))

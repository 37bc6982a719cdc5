"""Rule 1 as the solver applies it: whether a load fits a truck. The last axis of an array is (weight, volume)."""

from __future__ import annotations

import numpy as np

from planner.model.arrays import Flags, Floats
from planner.model.case import Case
from planner.model.limits import LOAD_TOLERANCE
from planner.solver.tolerances import NEVER_ZERO

# Just inside what `rules.loads.within` allows, so that another order of summing cannot overload a truck.
_USABLE = 1 + 0.9 * LOAD_TOLERANCE


def usable(limit: Floats) -> Floats:
    """The room that the solver may fill under these limits of a truck."""
    return limit * _USABLE


def nominal(room: Floats) -> Floats:
    """The limits of which this is the `usable` room. A model's rows take these: HiGHS's own tolerance is their slack.

    Given a hair more than goods that fill a truck exactly, it can find that they do not fit, with or without presolve.
    """
    return room / _USABLE


def fits(load: Floats, room: Floats) -> Flags:
    """Whether loads fit into `usable` rooms, or into what is left of them. The two broadcast."""
    within = load <= room
    return np.asarray(within[..., 0] & within[..., 1])  # several times quicker than `all`


def packs_that_fit(size: Floats, room: Floats) -> Floats:
    """How many packs of a size fit into a room. The two broadcast. A pack of no size fits any number of times."""
    return np.asarray(np.floor((np.maximum(room, 0) + np.sqrt(NEVER_ZERO)) / np.maximum(size, NEVER_ZERO)).min(axis=-1))


def in_truck_shares(case: Case) -> tuple[Floats, Floats]:
    """Each part's pack and each truck type's `usable` room, as shares of the largest weight and volume of any truck."""
    data = case.arrays
    largest = data.truck_room.max(axis=0, initial=0)
    largest[largest == 0] = 1
    return data.pack_load / largest, usable(data.truck_room) / largest

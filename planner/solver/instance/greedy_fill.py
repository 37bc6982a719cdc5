"""A plain greedy fill of one truck, for where any sound loading will do."""

from __future__ import annotations

import numpy as np

from planner.model.arrays import Floats
from planner.solver.instance.capacity import fits, packs_that_fit
from planner.solver.tolerances import NEVER_ZERO, ROUNDING

_SIZE_BIAS = 0.1  # at 0 only a pack's density counts, and at 1 mostly its size
_BACK_OFF = 0.9


def fill_truck(packs: Floats, pack_load: Floats, room: Floats, size: Floats) -> None:
    """Takes packs into the room left in a truck of some size, changing `packs` and `room`. Loads are (kg, m³)."""
    parts = np.flatnonzero((packs > 0) & fits(pack_load, room))
    if not len(parts):
        return
    loads = pack_load[parts]
    taken = _even_share(packs[parts], loads, room)
    packs[parts] -= taken
    room[:] = np.maximum(room - taken @ loads, 0)

    scale = np.maximum(size, ROUNDING)
    bearing = loads / scale / (np.hypot(*(loads / scale).T)[:, None] + NEVER_ZERO) ** (1 - _SIZE_BIAS)
    while (could_go := (packs[parts] > 0) & fits(loads, room)).any():
        # The pack that best keeps weight and volume in step.
        part = parts[np.where(could_go, bearing @ (room / scale), -1).argmax()]
        count = min(packs[part], max(1, packs_that_fit(pack_load[part], room).item() // 2))
        packs[part] -= count
        room[:] = np.maximum(room - count * pack_load[part], 0)


def _even_share(packs: Floats, loads: Floats, room: Floats) -> Floats:
    """All the packs if they fit, or else every n-th, leaving room for a few more to be chosen with care."""
    total = packs @ loads
    if fits(total, room):
        return packs
    share = np.divide(np.maximum(room - 2 * loads.max(axis=0), 0), total, out=np.ones(2), where=total > 0).min()
    while True:
        taken = np.diff(np.floor(np.cumsum(packs) * min(share, 1)), prepend=0).clip(max=packs)
        if fits(taken @ loads, room):
            return np.asarray(taken)
        share *= _BACK_OFF

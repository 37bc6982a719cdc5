"""A plain greedy fill of one truck, for where any sound loading will do."""

from __future__ import annotations

import numpy as np

from planner.model.arrays import Floats

_SIZE_BIAS = 0.1  # at 0 only a pack's density counts, and at 1 mostly its size


def fill_truck(packs: Floats, pack_load: Floats, room: Floats, size: Floats) -> None:
    """Takes packs into the room left in a truck of some size, changing `packs` and `room`. Loads are (kg, m³)."""
    parts = np.flatnonzero((packs > 0) & (pack_load[:, 0] <= room[0]) & (pack_load[:, 1] <= room[1]))
    if not len(parts):
        return
    loads = pack_load[parts]
    taken = _even_share(packs[parts], loads, room)
    packs[parts] -= taken
    room[:] = np.maximum(room - taken @ loads, 0)

    scale = np.maximum(size, 1e-12)
    bearing = loads / scale / (np.hypot(*(loads / scale).T)[:, None] + 1e-30) ** (1 - _SIZE_BIAS)
    weights, volumes = loads.T.copy()
    while (fits := (packs[parts] > 0) & (weights <= room[0]) & (volumes <= room[1])).any():
        # The pack that best keeps weight and volume in step.
        part = parts[np.where(fits, bearing @ (room / scale), -1).argmax()]
        fitting = min((free / load for free, load in zip(room, pack_load[part], strict=True) if load), default=1e18)
        count = min(packs[part], max(1, fitting // 2))
        packs[part] -= count
        room[:] = np.maximum(room - count * pack_load[part], 0)


def _even_share(packs: Floats, loads: Floats, room: Floats) -> Floats:
    """All the packs if they fit, or else every n-th, leaving room for a few more to be chosen with care."""
    total = packs @ loads
    if (total <= room).all():
        return packs
    share = np.divide(np.maximum(room - 2 * loads.max(axis=0), 0), total, out=np.ones(2), where=total > 0).min()
    while True:
        taken = np.diff(np.floor(np.cumsum(packs) * min(share, 1)), prepend=0).clip(max=packs)
        if (taken @ loads <= room).all():
            return np.asarray(taken)
        share *= 0.9

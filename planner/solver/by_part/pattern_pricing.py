"""The pricing problem of column generation: a bounded knapsack, by dynamic programming over cells of a truck's room.

Sizes are rounded down to cells, so no load that fits is missed. `share` is parts by (weight, volume), of this truck.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.model.limits import LOAD_TOLERANCE
from planner.solver.instance.capacity import fits

_CELLS, _FINE_CELLS = 1_000, 24_000  # round numbers, so that trucks and packs of round sizes lose nothing
_NUDGE = 1 + 10 * LOAD_TOLERANCE  # so that a pack of exactly five cells does not count as four
_LOADS_A_CALL, _LOTS_A_LOAD = 12, 8  # at least so many loads, and one for so many lots


def valuable_loads(share: Floats, value: Floats, most: Floats, worth: float) -> list[Floats]:
    """Returns loads that fit and have a value above `worth`, in packs by part. It may miss some if both sides bind."""
    part, packs = _lots(value, most)
    for measure in _measures(share[part] * packs[:, None]):
        if found := _best_lots(measure, share[part] * packs[:, None], value[part] * packs, worth):
            return [np.bincount(part[lots], packs[lots], len(value)).astype(float) for lots in found]
    return []


def greatest_value(share: Floats, value: Floats, most: Floats) -> float:
    """Returns an upper bound on the value of any load that fits."""
    part, packs = _lots(value, most)
    bounds = []
    for measure in _measures(share[part] * packs[:, None]):
        best = np.zeros(_FINE_CELLS + 1)
        for cells, gain in zip(_in_cells(measure, _FINE_CELLS), value[part] * packs, strict=True):
            best[cells:] = np.maximum(best[cells:], best[: len(best) - cells] + gain)
        bounds.append(best[-1])
    return float(min(bounds))


def _lots(value: Floats, most: Floats) -> tuple[Ints, Floats]:
    """Returns the parts and the packs of lots of 1, 2, 4 and so on packs (binary splitting)."""
    lots = []
    for part in np.flatnonzero((value > 0) & (most > 0)).tolist():
        left, packs = most[part], 1
        while left > 0:
            lots.append((part, min(packs, left)))
            left, packs = left - packs, 2 * packs
    parts, counts = np.reshape(lots, (-1, 2)).T
    return parts.astype(np.int64), counts.astype(float)


def _measures(share: Floats) -> Iterator[Floats]:
    """Yields the lots' sizes on the tighter side. Where the other can bind too, also their mean, and that side."""
    tight, loose = share.T[np.argsort(-share.sum(axis=0), kind="stable")]
    yield tight
    if (loose > tight).any() and loose.sum() > 1:
        yield (tight + loose) / 2
        yield loose


def _in_cells(measure: Floats, cells: int) -> list[int]:
    return list(np.floor(measure * _NUDGE * cells).astype(int).tolist())


def _best_lots(measure: Floats, share: Floats, value: Floats, worth: float) -> list[list[int]]:
    """Returns the best loads, each ending with another lot. A cell keeps its best load's true weight and volume."""
    cells = _in_cells(measure, _CELLS)
    best, load = np.zeros(_CELLS + 1), np.zeros((2, _CELLS + 1))
    taken = np.zeros((len(cells), _CELLS + 1), dtype=bool)
    endings = []
    for lot, size in enumerate(cells):
        before = slice(0, _CELLS + 1 - size)
        grown = load[:, before] + share[lot, :, None]
        gain = np.where(fits(grown.T, np.ones(1)), best[before] + value[lot], 0)
        cell = int(gain.argmax())
        if gain[cell] > worth:
            endings.append((-gain[cell], lot, cell))
        better = np.greater(gain, best[size:], out=taken[lot, size:])
        np.copyto(best[size:], gain, where=better)
        np.copyto(load[:, size:], grown, where=better)

    loads = []
    for _, last, cell in sorted(endings):
        lots = [last]
        while len(earlier := np.flatnonzero(taken[: lots[-1], cell])):
            lots.append(int(earlier[-1]))
            cell -= cells[lots[-1]]
        loads.append(lots)
        if len(loads) >= max(_LOADS_A_CALL, len(cells) // _LOTS_A_LOAD):
            break
    return loads

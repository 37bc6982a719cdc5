"""Ways to measure packs and stacks such that no valid stack or floor measures more than 1 (conservative scales).

Any weights for sizes become a scale once they are divided by the most that fits, which a knapsack finds. A scale
along the floor times one across it is a scale for the floor (Fekete and Schepers).
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from planner.model.arrays import Floats
from planner.model.limits import SIZE_TOLERANCE
from planner.model.rules.packs import CROSSWISE, LENGTHWISE, Footprint, Pack, most_in_stack

_MOST_DIVISORS = 10
_MOST_PATTERNS = 3000
_MOST_STEPS = 15_000  # of a knapsack's length
_ROUNDING = 1e-9
_LEEWAY = 1e4 * SIZE_TOLERANCE  # covers the rules' tolerance, used at every joint of a row


@lru_cache(maxsize=256)
def floor_scales(footprints: tuple[Footprint, ...], length: float, width: float) -> Floats:
    """Scales by footprints. Each footprint must fit this floor in all of its ways, and have one."""
    sides = sides_of(footprints)
    along, across = _line_scales(sides[:, :, 0], length), _line_scales(sides[:, :, 1], width)
    products = (along[:, None] * across[None]).min(axis=3).reshape(-1, len(footprints))
    return _distinct(products)


def sides_of(footprints: Sequence[Footprint]) -> Floats:
    """By footprint, its two stances (the same twice where it has one), and the sizes along and across."""
    return np.array([[stances[0][:2], stances[-1][:2]] for stances in map(Footprint.stances, footprints)], dtype=float)


def stack_scales(packs: Sequence[Pack], height: float) -> Floats:
    """Returns scales by packs, which are of one family and each fit into some stack under this height."""
    shapes = [(pack.rise, pack.nesting, pack.max_stack, pack.footprint.ways) for pack in packs]
    distinct = sorted(set(shapes), key=lambda shape: (shape[1], -shape[0], shape))
    scales = _stack_scales(tuple(distinct), height)[:, [distinct.index(shape) for shape in shapes]]
    if all(pack.max_on_top_kg == np.inf for pack in packs):
        return scales
    return _undominated(np.vstack([scales, *_top_load_scales(packs)]))


def _top_load_scales(packs: Sequence[Pack]) -> Iterator[Floats]:
    """Yields scales from rule 14. Of any set of packs, the lowest one in a stack carries all the others of the set."""
    limits, weights = np.array([(pack.max_on_top_kg, pack.weight_kg) for pack in packs]).T
    alone = np.array(list(map(most_in_stack, limits, weights)))
    weakest = [alone <= most for most in np.unique(alone[np.isfinite(alone)])]
    for chosen in *weakest, *np.eye(len(packs), dtype=bool)[np.isfinite(alone)][:_MOST_DIVISORS]:
        yield chosen / most_in_stack(limits[chosen].max(), weights[chosen].min())


@lru_cache(maxsize=4096)
def _stack_scales(shapes: tuple[tuple[float, float, int, int], ...], height: float) -> Floats:
    rise, nesting, max_stack, ways = np.array(shapes).T
    room = height + SIZE_TOLERANCE - nesting.min()
    alone = np.clip((height + SIZE_TOLERANCE - nesting) // rise, 1, max_stack)
    if len(shapes) == 1:
        return 1 / alone[None]
    patterns = _stack_patterns(shapes, height)
    if patterns is None:
        return _undominated(np.vstack([_line_scales(rise, room), 1 / max_stack]))
    weights = np.vstack([1 / alone, 1 / max_stack, np.maximum(1 / max_stack, rise / room), _roundings(rise, room)])
    subsets = [
        np.full(len(shapes), True),
        ways == LENGTHWISE,
        ways == CROSSWISE,
        *(max_stack <= most for most in set(max_stack)),
    ]
    weights = np.vstack([*(weights * subset for subset in subsets), np.eye(len(shapes))])
    weights /= np.maximum((weights @ patterns.T).max(axis=1, keepdims=True), _ROUNDING)
    # A pack that is in no valid stack would get a weight of 1e9, at which HiGHS calls valid plans infeasible.
    return _undominated(_lifted(_distinct(np.minimum(weights, 1)), patterns))


def _stack_patterns(shapes: tuple[tuple[float, float, int, int], ...], height: float) -> Floats | None:
    """Returns the counts of every valid stack, but for some that another contains. None where there are too many.

    The shapes must come in order of rising nesting. The first one in a stack is then its best bottom pack, so no
    later one can make the stack lower.
    """

    def extend(counts: tuple[int, ...], used: float, base: float, most: int, ways: int) -> Iterator[tuple[int, ...]]:
        if len(counts) == len(shapes):
            yield counts
            return
        rise, nesting, max_stack, own_ways = shapes[len(counts)]
        lowest, limit = min(base, nesting), min(most, max_stack)
        fit = int(min(limit - sum(counts), (height + SIZE_TOLERANCE - lowest - used) // rise)) if ways & own_ways else 0
        last = len(counts) == len(shapes) - 1
        for count in range(fit, max(0, fit - 1) if last else 0, -1):
            yield from extend((*counts, count), used + count * rise, lowest, limit, ways & own_ways)
        if fit <= 0 or not last:
            yield from extend((*counts, 0), used, base, most, ways)

    if len(shapes) > 4 * _MOST_DIVISORS:
        return None
    patterns = []
    for pattern in extend((), 0.0, np.inf, max(shape[2] for shape in shapes), LENGTHWISE | CROSSWISE):
        patterns.append(pattern)
        if len(patterns) > _MOST_PATTERNS:
            return None
    return np.array(patterns, dtype=float)


def _lifted(scales: Floats, patterns: Floats) -> Floats:
    """Raises each weight in turn as far as every pattern allows."""
    spare = 1 - scales @ patterns.T
    for shape, counts in enumerate(patterns.T):
        if counts.any():
            gain = np.maximum(0, (spare[:, counts > 0] / counts[counts > 0]).min(axis=1))
            scales[:, shape] += gain
            spare -= np.outer(gain, counts)
    return scales


def _line_scales(sizes: Floats, room: float) -> Floats:
    """Scales for sizes that lie end to end within this room. The first axis is the scale, and the rest as `sizes`."""
    distinct, where = np.unique(sizes, return_inverse=True)
    row, weights = Row(distinct, room), _distinct(_roundings(distinct, room))
    scales = weights / np.maximum(row.most(weights), _ROUNDING)[:, None]
    return _undominated(np.vstack([scales, distinct / (room + _LEEWAY)]))[:, where.reshape(sizes.shape)]


def _roundings(sizes: Floats, room: float) -> Floats:
    """Weights that count sizes in multiples of one of them, rounded in several ways."""
    divisors = np.unique(sizes)
    divisors = divisors[np.unique(np.linspace(0, len(divisors) - 1, _MOST_DIVISORS).round().astype(np.int64))]
    weights = [sizes, 1 / np.maximum(1, (room + SIZE_TOLERANCE) // sizes)]
    for divisor in divisors:
        whole, rest = np.divmod(sizes / divisor + _ROUNDING, 1)
        odd = min(room / divisor % 1, 1 - _ROUNDING)
        weights += [whole, whole + np.maximum(0, rest - odd) / (1 - odd), np.round(sizes / divisor)]
        weights += [np.round(2 * sizes / divisor), np.where(sizes > room - divisor, room, sizes * (sizes >= divisor))]
    return np.array(weights)


class Row:
    """The unbounded knapsack of these sizes in this room. They are rounded down, so whatever fits still does."""

    def __init__(self, sizes: Floats, room: float) -> None:
        unit = max(1.0, room / _MOST_STEPS)
        steps = (sizes / unit).astype(np.int64)
        common = max(1, int(np.gcd.reduce(steps)))
        self._steps: list[int] = (steps // common).tolist()
        self._room = int((room + _LEEWAY) / unit) // common

    def most(self, weights: Floats) -> Floats:
        """For each line of weights, the most that fits. Infinite where a size is too small to count."""
        return self._table(weights)[-1] if all(self._steps) else np.full(len(weights), np.inf)

    def fullest(self, weights: Floats) -> Floats:
        """How many of each size weigh most. No size may be too small to count."""
        best, counts, room = self._table(weights[None])[:, 0], np.zeros(len(weights)), self._room
        while best[room] > 0:
            reached = [
                best[room - step] + weight if step <= room else 0
                for step, weight in zip(self._steps, weights, strict=True)
            ]
            counts[size := int(np.argmax(reached))] += 1
            room -= self._steps[size]
        return counts

    def _table(self, weights: Floats) -> Floats:
        best = np.zeros((self._room + 1, len(weights)))
        for step, weight in zip(self._steps, weights.T, strict=True):
            for start in range(step, self._room + 1, step):
                block = best[start : start + step]
                np.maximum(block, best[start - step : start - step + len(block)] + weight, out=block)
        return best


def _distinct(scales: Floats) -> Floats:
    _, first = np.unique(scales.round(9), axis=0, return_index=True)
    return scales[np.sort(first)]


def _undominated(scales: Floats) -> Floats:
    scales = _distinct(scales)
    kept: list[int] = []
    for index in np.argsort(-scales.sum(axis=1), kind="stable").tolist():
        if not (scales[kept] >= scales[index] - _ROUNDING).all(axis=1).any():
            kept.append(index)
    return scales[kept]

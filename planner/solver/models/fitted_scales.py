"""The floor scale by which given stacks measure most, found by linear programming.

With the scale along the floor held, the best one across it is an LP over the rows that fit, and the other way round
(Belov, Kartak, Rohling and Scheithauer).
"""

from __future__ import annotations

import numpy as np

from planner.model.arrays import Floats
from planner.model.rules.scales import Row
from planner.solver.clock import Clock
from planner.solver.models.highs import Model
from planner.solver.tolerances import NEVER_ZERO

_TURNS = 2
_MOST_ROWS = 40  # added in one LP, after which its scale is shrunk to be valid
_MOST_SIZES = 40
_GRID = 2.0**-17
_SETTLED = 1e-4


class ScaleFitter:
    """For one truck's floor. `sides` are as `scales.sides_of` gives them."""

    def __init__(self, sides: Floats, length: float, width: float, clock: Clock) -> None:
        self._along, self._across = _Axis(sides[:, :, 0], length, clock), _Axis(sides[:, :, 1], width, clock)
        self._by_length = sides[:, :, 0] / length

    def fitted(self, stacks: Floats) -> Floats | None:
        """A valid scale by footprint. None where the sizes are too many, or time is up."""
        along: Floats | None = self._by_length
        across = None
        for _ in range(_TURNS):
            across = None if along is None else self._across.best(along, stacks)
            along = None if across is None else self._along.best(across, stacks)
        if along is None or across is None:
            return None
        # Down to a grid, since HiGHS misjudges rows that a valid load misses by about its tolerance.
        return np.asarray(np.floor((along * across).min(axis=1) / _GRID) * _GRID)


class _Axis:
    def __init__(self, sizes: Floats, room: float, clock: Clock) -> None:
        distinct, where = np.unique(sizes, return_inverse=True)
        self._where, self._row, self._clock = where.reshape(sizes.shape), Row(distinct, room), clock
        self._usable = len(distinct) <= _MOST_SIZES and bool(np.isfinite(self._row.most(distinct[None])))
        self._rows = np.diag(np.maximum(1, room // distinct))  # that are known to fit

    def best(self, other: Floats, stacks: Floats) -> Floats | None:
        """Weights by footprint and stance, given those on the other axis."""
        if not self._usable:
            return None
        model = Model(self._clock)
        weights = model.add_columns(np.zeros(self._rows.shape[1]), 0, 1)
        measures = model.add_columns(-(stacks / max(stacks.max(), NEVER_ZERO) + _SETTLED), 0, 1)
        for stance in 0, 1:
            model.add_rows([(measures, 1.0), (weights[self._where[:, stance]], -other[:, stance, None])], -np.inf, 0)
        model.add_rows([(np.tile(weights, (len(self._rows), 1)), self._rows)], -np.inf, 1)
        for _ in range(_MOST_ROWS):
            if model.solve() is None:
                return None
            scale = np.maximum(0, model.values_of(weights))
            fullest = self._row.fullest(scale)
            if fullest @ scale <= 1 + _SETTLED:
                break
            self._rows = np.vstack([self._rows, fullest])
            model.add_rows([(weights[None], fullest)], -np.inf, 1)
        return np.asarray(scale[self._where] / max(fullest @ scale, NEVER_ZERO))

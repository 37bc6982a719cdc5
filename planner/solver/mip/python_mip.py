"""Models written in python-mip and handed to highspy, since python-mip passes on none of HiGHS's callbacks."""

from __future__ import annotations

import tempfile
from pathlib import Path

import mip
import numpy as np
from numpy.typing import ArrayLike

from planner.model.arrays import Ints
from planner.solver.mip.highs import Model, Terms, side_by_side


class MipBuilder:
    """A `highs.Builder`."""

    def __init__(self) -> None:
        self._model = mip.Model(solver_name=mip.HIGHS)
        self._model.verbose = 0
        self._columns: list[mip.Var] = []
        self._rows = 0
        self._constant = 0.0

    def add_constant(self, cost: float) -> None:
        self._constant += cost

    def add_columns(self, cost: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> Ints:
        arrays, first = np.broadcast_arrays(cost, lower, upper), len(self._columns)
        for price, least, most in zip(*(array.ravel().tolist() for array in arrays), strict=True):
            self._columns.append(self._model.add_var(f"c{len(self._columns)}", least, most, price))
        return first + np.arange(arrays[0].size).reshape(arrays[0].shape)

    def add_rows(self, terms: Terms, lower: ArrayLike, upper: ArrayLike) -> Ints:
        """python-mip has no rows with two limits, so such a row becomes two. Returns the index of each one's last."""
        columns, values, used = side_by_side(terms)
        limits = (np.broadcast_to(limit, len(columns)).tolist() for limit in (lower, upper))
        indices = []
        for row, (least, most) in enumerate(zip(*limits, strict=True)):
            variables = [self._columns[column] for column in columns[row, used[row]].tolist()]
            senses = {mip.EQUAL: most} if least == most else {mip.GREATER_OR_EQUAL: least, mip.LESS_OR_EQUAL: most}
            for sense, limit in senses.items():
                if np.isfinite(limit):
                    expression = mip.LinExpr(variables, values[row, used[row]].tolist(), -limit, sense)
                    self._model.add_constr(expression, f"r{self._rows}")
                    self._rows += 1
            indices.append(self._rows - 1)
        return np.array(indices, dtype=np.int64)

    def set_integer(self, columns: Ints) -> None:
        for column in columns.ravel().tolist():
            self._columns[column].var_type = mip.INTEGER

    def hand_over(self, model: Model) -> None:
        with tempfile.TemporaryDirectory() as folder:
            path = str(Path(folder) / "model.mps")
            self._model.write(path)
            model.highs.readModel(path)
        if (model.highs.getNumCol(), model.highs.getNumRow()) != (len(self._columns), self._rows):
            raise ArithmeticError("HiGHS read another model than python-mip wrote.")
        model.add_constant(self._constant)

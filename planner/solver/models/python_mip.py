"""python-mip on top of highspy.

python-mip's own link to HiGHS needs a C library that highspy has not on Windows, and passes on no callbacks. So its
models get a solver of ours, which writes them into a `highs.Model`.
"""

from __future__ import annotations

import sys
import threading
from types import SimpleNamespace
from typing import Any

import mip
import numpy as np
from numpy.typing import ArrayLike

from planner.model.arrays import Floats, Ints
from planner.model.limits import OPTIMAL_GAP
from planner.solver.clock import Clock
from planner.solver.models.highs import NO_LIMIT, Model, Outcome, Terms, side_by_side

SOLVED = (mip.OptimizationStatus.OPTIMAL, mip.OptimizationStatus.FEASIBLE)
_STANDING_IN = threading.Lock()


class HighspySolver:
    """As much of `mip.Solver` as it takes to write a model to minimise, solve it and read the answer."""

    target: Model

    def __init__(self, *_: Any) -> None:
        self.outcome = Outcome(-np.inf)
        self.proves = True  # as in `Model.branch`
        self._columns: list[tuple[float, float, float]] = []  # cost, lower, upper
        self._integers: list[int] = []
        self._rows: list[mip.LinExpr] = []
        self._constant = 0.0
        self._start: list[tuple[mip.Var, float]] = []
        self._nodes = NO_LIMIT

    def flush(self) -> None:
        """Passes on to HiGHS what it does not have yet, in one go."""
        target = self.target
        target.add_columns(*np.reshape(self._columns[target.highs.getNumCol() :], (-1, 3)).T)
        target.set_integer(np.array(self._integers, dtype=np.int64))
        target.add_constant(self._constant)
        rows = self._rows[target.highs.getNumRow() :]
        target.add_sparse_rows(
            lengths=np.array([len(row.expr) for row in rows], dtype=np.int64),
            columns=np.array([variable.idx for row in rows for variable in row.expr], dtype=np.int64),
            values=np.array([value for row in rows for value in row.expr.values()], dtype=float),
            lower=[-np.inf if row.sense == mip.LESS_OR_EQUAL else -row.const for row in rows],
            upper=[np.inf if row.sense == mip.GREATER_OR_EQUAL else -row.const for row in rows],
        )

    def add_var(self, obj: float, lb: float, ub: float, var_type: str, *_: Any) -> None:
        if var_type != mip.CONTINUOUS:
            self._integers.append(len(self._columns))
        self._columns.append((obj, lb, ub))

    def var_set_var_type(self, var: mip.Var, value: str) -> None:
        assert value == mip.INTEGER
        self._integers.append(var.idx)

    def add_constr(self, lin_expr: mip.LinExpr, name: str = "") -> None:
        self._rows.append(lin_expr)

    def set_objective_const(self, const: float) -> None:
        self._constant = const

    def set_start(self, start: list[tuple[mip.Var, float]]) -> None:
        self._start = start

    def set_processing_limits(self, max_time: float, max_nodes: int, max_sol: int, *_: Any) -> None:
        self.target.clock, self._nodes = Clock(max_time), min(max_nodes, NO_LIMIT)
        self.target.set(mip_max_improving_sols=min(max_sol, NO_LIMIT))

    def optimize(self, *_: Any) -> mip.OptimizationStatus:
        self.flush()
        start = np.zeros(len(self._columns))
        for variable, value in self._start:
            start[variable.idx] = value
        self.outcome = self.target.branch(
            nodes=self._nodes, gap=OPTIMAL_GAP, lean=False, proves=self.proves, start=start if self._start else None
        )
        bound, cost, values = self.outcome
        status = mip.OptimizationStatus
        if values is None:
            return status.INFEASIBLE if bound == np.inf else status.NO_SOLUTION_FOUND
        return status.OPTIMAL if cost - bound <= OPTIMAL_GAP * max(1.0, abs(cost)) else status.FEASIBLE

    def get_objective_value(self) -> float:
        return self.outcome.cost

    def get_objective_bound(self) -> float:
        return self.outcome.bound

    def num_cols(self) -> int:
        return len(self._columns)

    def num_int(self) -> int:
        return len(self._integers)


def _model_on_highspy() -> mip.Model:
    """`mip.Model(solver=...)` raises in 2.0.2, so ours stands in, for this one call, for the module that it loads."""
    with _STANDING_IN:
        theirs = sys.modules.get("mip.highs")
        sys.modules["mip.highs"] = mip.highs = SimpleNamespace(SolverHighs=HighspySolver)  # type: ignore[assignment]
        try:
            return mip.Model(solver_name=mip.HIGHS)
        finally:
            del sys.modules["mip.highs"], mip.highs
            if theirs is not None:
                sys.modules["mip.highs"] = mip.highs = theirs


class MipBuilder:
    """A python-mip model that ends up in `target`. Write to `model` in python-mip's way, or here as to a `Builder`."""

    def __init__(self, target: Model) -> None:
        self.model = _model_on_highspy()
        self.solver: HighspySolver = self.model.solver
        self.solver.target = target

    def values(self) -> Floats:
        """Of every variable, after an `optimize` that ended in `SOLVED`."""
        assert self.solver.outcome.values is not None
        return self.solver.outcome.values

    def flush(self) -> None:
        self.solver.flush()

    def add_constant(self, cost: float) -> None:
        self.model.objective_const = cost

    def add_columns(self, cost: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> Ints:
        arrays, first = np.broadcast_arrays(cost, lower, upper), len(self.model.vars)
        for price, least, most in zip(*(array.ravel().tolist() for array in arrays), strict=True):
            self.model.add_var(lb=least, ub=most, obj=price)
        return first + np.arange(arrays[0].size).reshape(arrays[0].shape)

    def add_rows(self, terms: Terms, lower: ArrayLike, upper: ArrayLike) -> Ints:
        """python-mip has no rows with two limits, so such a row becomes two. Returns the index of each one's last."""
        columns, values, used = side_by_side(terms)
        limits = (np.broadcast_to(limit, len(columns)).tolist() for limit in (lower, upper))
        indices = []
        for row, (least, most) in enumerate(zip(*limits, strict=True)):
            variables = [self.model.vars[column] for column in columns[row, used[row]].tolist()]
            senses = {mip.EQUAL: most} if least == most else {mip.GREATER_OR_EQUAL: least, mip.LESS_OR_EQUAL: most}
            for sense, limit in senses.items():
                if np.isfinite(limit):
                    self.model.add_constr(mip.LinExpr(variables, values[row, used[row]].tolist(), -limit, sense))
            indices.append(len(self.model.constrs) - 1)
        return np.array(indices, dtype=np.int64)

    def set_integer(self, columns: Ints) -> None:
        for column in columns.ravel().tolist():
            self.model.vars[column].var_type = mip.INTEGER

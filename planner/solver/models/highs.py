"""HiGHS models built from whole arrays.

HiGHS's presolve can cut off valid plans, as when goods fill a truck exactly. So no bound and no infeasibility that
leaves this module rests on it. For the same reason, rows take a truck's `capacity.nominal` room.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, Protocol

import highspy
import numpy as np
from numpy.typing import ArrayLike

from planner.model.arrays import Floats, Ints
from planner.model.limits import TINY_PACK
from planner.solver.clock import Clock

_STATUS = highspy.HighsModelStatus
# Every column is bounded or costly, so "unbounded or infeasible" can only be the latter.
_NO_SOLUTION = (_STATUS.kInfeasible, _STATUS.kUnboundedOrInfeasible)
_FINISHED = (_STATUS.kOptimal, _STATUS.kTimeLimit)
# On these models HiGHS's own heuristics and restarts take several times as long as the search that they shorten.
_EXTRAS = (
    "mip_heuristic_run_rins",
    "mip_heuristic_run_rens",
    "mip_heuristic_run_feasibility_jump",
    "mip_heuristic_run_root_reduced_cost",
    "mip_allow_restart",
)
_EFFORT_A_RUN, _EFFORT_A_NONZERO, _EFFORT_A_PIVOT = 0.3, 1.1e-4, 0.07  # fitted to milliseconds
_PIVOTS_A_LINE = 3  # for each row and column, after which the simplex method counts as stuck
_SMALLEST_COEFFICIENT = 1e-12  # the least that HiGHS can be told to keep
NO_LIMIT = 2**31 - 1  # on nodes or solutions
Terms = Sequence[tuple[Ints, ArrayLike]]


class Outcome(NamedTuple):
    """The end of a branch and bound. The bound is infinite when there is proved to be no solution."""

    bound: float
    cost: float = np.inf
    values: Floats | None = None


class Builder(Protocol):
    """What a linear model to minimise is written with."""

    def add_constant(self, cost: float) -> None:
        """Sets the objective's constant term."""

    def add_columns(self, cost: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> Ints:
        """Returns their indices, in the shape of the arguments."""

    def add_rows(self, terms: Terms, lower: ArrayLike, upper: ArrayLike) -> Ints:
        """Each term is (columns, coefficients), with a line of columns for each row, and -1 for no column."""

    def set_integer(self, columns: Ints) -> None:
        """These columns take whole values."""

    def flush(self) -> None:
        """Passes on to HiGHS what it does not have yet."""


class Model:
    """A `Builder` that also solves."""

    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        # Roughly the milliseconds spent on LPs, but counted from their size, so that it is the same in every run.
        self.effort = 0.0
        self.most_effort = np.inf  # of one LP after the first. It is then paused, and the next `solve` goes on with it
        self.paused = False
        self.highs = highspy.Highs()
        self.set(output_flag=False, threads=1)  # HiGHS refuses a run whose thread count differs from an earlier one's
        self._idle = np.zeros(0, dtype=np.int64)  # by row, the calls of `drop_slack_rows` that found it slack in turn
        self._presolve = "choose"  # where it may be used at all

    def set(self, **options: Any) -> None:
        """Sets HiGHS's options."""
        for name, value in options.items():
            self.highs.setOptionValue(name, value)

    def allow_for(self, pack_sizes: Floats) -> None:
        """Call it before adding rows. Sizes are shares of a truck, and HiGHS would round tiny ones away."""
        if ((pack_sizes > 0) & (pack_sizes < TINY_PACK)).any():
            self._presolve = "off"
            self.set(small_matrix_value=_SMALLEST_COEFFICIENT)

    def add_constant(self, cost: float) -> None:
        self.highs.changeObjectiveOffset(cost)

    def add_columns(self, cost: ArrayLike, lower: ArrayLike, upper: ArrayLike) -> Ints:
        arrays = np.broadcast_arrays(cost, lower, upper)
        first, count, none = self.highs.getNumCol(), arrays[0].size, np.zeros(0, dtype=np.int32)
        self.highs.addCols(count, *map(_flat, arrays), 0, none, none, np.zeros(0))
        return first + np.arange(count).reshape(arrays[0].shape)

    def add_column(self, cost: float, rows: Ints, values: Floats) -> None:
        """One from 0 up, with these coefficients in rows that are already there."""
        self.highs.addCol(cost, 0, np.inf, len(rows), _indices(rows), values)

    def add_rows(self, terms: Terms, lower: ArrayLike, upper: ArrayLike) -> Ints:
        if not len(terms[0][0]):
            return np.zeros(0, dtype=np.int64)
        columns, values, used = side_by_side(terms)
        return self.add_sparse_rows(used.sum(axis=1), columns[used], values[used], lower, upper)

    def add_sparse_rows(self, lengths: Ints, columns: Ints, values: Floats, lower: ArrayLike, upper: ArrayLike) -> Ints:
        """Rows whose columns and coefficients come one row after another, with so many in each."""
        first, count = self.highs.getNumRow(), len(lengths)
        limits = (_flat(np.broadcast_to(limit, count)) for limit in (lower, upper))
        starts = _indices(np.cumsum(lengths) - lengths)
        status = self.highs.addRows(count, *limits, len(columns), starts, _indices(columns), values)
        if status == highspy.HighsStatus.kError:
            raise ArithmeticError("HiGHS refused a constraint.")
        return first + np.arange(count)

    def add_slack(self, rows: Ints, cost: float) -> Ints:
        """A column for each row, by which it may pass its upper limit at this cost. They are 0 until limited anew."""
        first, count = self.highs.getNumCol(), rows.size
        zeros, each = np.zeros(count), _indices(np.arange(count))
        self.highs.addCols(count, zeros + cost, zeros, zeros, count, each, _indices(rows), zeros - 1)
        return first + np.arange(count).reshape(rows.shape)

    def set_row_bounds(self, rows: Ints, lower: ArrayLike, upper: ArrayLike) -> None:
        """New limits, which broadcast to the shape of `rows`."""
        limits = (_flat(np.broadcast_to(limit, rows.shape)) for limit in (lower, upper))
        self.highs.changeRowsBounds(rows.size, _indices(rows), *limits)

    def drop_slack_rows(self, first: int, patience: int = 0) -> None:
        """Of the rows from `first` on, drops those that are slack, and were so at the last `patience` calls too."""
        basic = self.highs.getBasicVariables()[1]
        is_slack = np.zeros(self.rows, dtype=bool)
        is_slack[-1 - basic[basic < 0]] = True
        idle = (np.pad(self._idle, (0, self.rows - len(self._idle))) + 1) * is_slack
        rows = first + np.flatnonzero(idle[first:] > patience)
        self.highs.deleteRows(len(rows), _indices(rows))
        self._idle = np.delete(idle, rows)

    def set_column_bounds(self, columns: Ints, lower: ArrayLike, upper: ArrayLike) -> None:
        """New limits, which broadcast to the shape of `columns`."""
        limits = (_flat(np.broadcast_to(limit, columns.shape)) for limit in (lower, upper))
        self.highs.changeColsBounds(columns.size, _indices(columns), *limits)

    def set_integer(self, columns: Ints) -> None:
        self.highs.changeColsIntegrality(columns.size, _indices(columns), np.ones(columns.size, dtype=np.uint8))

    def flush(self) -> None:
        """Does nothing, since HiGHS has everything already."""

    @property
    def rows(self) -> int:
        return int(self.highs.getNumRow())

    def upper_bounds(self, columns: Ints) -> Floats:
        """Returns the upper limits of these columns."""
        return np.array(self.highs.getLp().col_upper_)[columns]

    def solve(self) -> float | None:
        """Returns the LP's optimum: infinite when there is none, and None when it is paused or time has run out."""
        if self.clock.expired:
            return None
        stuck = _PIVOTS_A_LINE * (self.rows + self.highs.getNumCol() + 100)
        pivots = int(min(stuck, self.most_effort / _EFFORT_A_PIVOT if self.effort else stuck))
        status = self._run_lp(self._presolve, pivots)
        self.paused = status == _STATUS.kIterationLimit and pivots < stuck
        # An optimum is checked on the whole LP after presolve, but "no solution" is not.
        presolved = self.highs.getModelPresolveStatus() != highspy.HighsPresolveStatus.kNotPresolved
        if (status in _NO_SOLUTION and presolved) or not (self.paused or status in (*_NO_SOLUTION, *_FINISHED)):
            self.highs.clearSolver()  # a basis in numerical trouble is no good start
            status = self._run_lp("off", stuck)
        if status in _NO_SOLUTION:
            return np.inf
        return self.highs.getObjectiveValue() if status == _STATUS.kOptimal else None

    def _run_lp(self, presolve: str, pivots: int) -> highspy.HighsModelStatus:
        # HiGHS counts an LP's time limit over all of a model's runs.
        self.set(time_limit=self.highs.getRunTime() + self.clock.left, solve_relaxation=True, presolve=presolve)
        self.set(simplex_iteration_limit=pivots)
        self.highs.run()
        iterations = max(0, self.highs.getInfoValue("simplex_iteration_count")[1])
        self.effort += _EFFORT_A_RUN + _EFFORT_A_NONZERO * self.highs.getNumNz() + _EFFORT_A_PIVOT * iterations
        return self.highs.getModelStatus()

    def values(self) -> Floats:
        """Of every column, in the last solution."""
        return np.array(self.highs.getSolution().col_value)

    def values_of(self, columns: Ints) -> Floats:
        """In the last solution, in the shape of `columns`."""
        return _picked(self.highs.getSolution().col_value, columns)

    def duals_of(self, rows: Ints) -> Floats:
        """What raising each row's limit by 1 would add to the last LP's optimum."""
        return _picked(self.highs.getSolution().row_dual, rows)

    def branch(
        self,
        *,
        nodes: int,
        gap: float,
        lean: bool = True,
        proves: bool = True,
        start: Floats | None = None,
        on_solution: Callable[[Floats], None] | None = None,
        on_bound: Callable[[float], None] | None = None,
    ) -> Outcome:
        """Solves with the whole columns whole. A limit on nodes, unlike one on time, gives the same end every run.

        `lean` leaves out HiGHS's own heuristics. Without `proves` it may presolve, and gives a solution but no bound.
        """
        if self.clock.expired:
            return Outcome(-np.inf)
        self.highs.clearSolver()
        self.set(time_limit=self.clock.left, mip_max_nodes=nodes, mip_rel_gap=gap, solve_relaxation=False)
        self.set(simplex_iteration_limit=NO_LIMIT)
        self.set(**dict.fromkeys(_EXTRAS, not lean), presolve="off" if proves else self._presolve)
        if start is not None:
            self.highs.setSolution(len(start), _indices(np.arange(len(start))), start)
        if on_solution:
            self.highs.cbMipImprovingSolution.subscribe(
                lambda event: on_solution(np.array(event.data_out.mip_solution))
            )
        if on_bound:
            self.highs.cbMipLogging.subscribe(lambda event: on_bound(event.data_out.mip_dual_bound))
            self.set(output_flag=True, log_to_console=False, mip_min_logging_interval=0.5)
        self.highs.run()
        self.highs.clearCallbacks()
        outcome = _outcome(self.highs)
        return outcome if proves else outcome._replace(bound=-np.inf)


def _outcome(highs: highspy.Highs) -> Outcome:
    status, info = highs.getModelStatus(), highs.getInfo()
    if status in _NO_SOLUTION:
        return Outcome(np.inf)
    if status not in (_STATUS.kOptimal, _STATUS.kTimeLimit, _STATUS.kSolutionLimit, _STATUS.kInterrupt):
        return Outcome(-np.inf)
    found = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    # A run that is cut short before its search begins leaves the bound unset, at 0.
    bound = info.mip_dual_bound if info.mip_node_count >= 0 else -np.inf
    if not found:
        return Outcome(bound)
    return Outcome(bound, info.objective_function_value, np.array(highs.getSolution().col_value))


def side_by_side(terms: Terms) -> tuple[Ints, Floats, np.ndarray]:
    """The columns and coefficients of rows, and which of them count."""
    tables = [(columns if columns.ndim > 1 else columns[:, None], factors) for columns, factors in terms]
    columns = np.hstack([table for table, _ in tables])
    values = np.hstack([np.broadcast_to(factors, table.shape) for table, factors in tables])
    return columns, values, (columns >= 0) & (values != 0)


def previous(columns: Ints) -> Ints:
    """The columns of the day before, days being the last axis."""
    return np.concatenate([np.full_like(columns[..., :1], -1), columns[..., :-1]], axis=-1)


def add_table(model: Builder, cost: Floats | float, upper: Floats) -> Ints:
    """Returns a column from 0 to each of these limits, and -1 where that is 0."""
    columns, wanted = np.full(upper.shape, -1), upper > 0
    columns[wanted] = model.add_columns(np.broadcast_to(cost, upper.shape)[wanted], 0, upper[wanted])
    return columns


def read(values: Floats, columns: Ints) -> Floats:
    """Returns the values of a table of columns, with 0 where there is none."""
    return np.where(columns >= 0, values[columns], 0.0)


def grouped(columns: Ints, keys: Ints, groups: int) -> Ints:
    """Returns the table with its last axis split in two: by key, and by what has that key, filled up with -1."""
    order = np.argsort(keys, kind="stable")
    place = np.arange(len(order)) - np.searchsorted(keys[order], keys[order])
    table = np.full((*columns.shape[:-1], groups, place.max(initial=-1) + 1), -1)
    table[..., keys[order], place] = columns[..., order]
    return table


def _picked(values: Sequence[float], indices: Ints) -> Floats:
    return np.array([values[index] for index in indices.ravel().tolist()]).reshape(indices.shape)


def _flat(values: ArrayLike) -> Floats:
    return np.array(values, dtype=float).ravel()


def _indices(values: Ints) -> np.ndarray:
    return np.array(values, dtype=np.int32).ravel()

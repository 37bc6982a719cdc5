"""Setup cuts: what falls due before the next carrier has left already, and what is made after the last one waits.

These are the Wagner-Whitin inequalities of lot sizing (Pochet and Wolsey), and their mirror image in time. Each row of
the windows and each first day has one most violated cut, which looks ahead until the carriers add up to 1.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solver.instance.windows import shifted
from planner.solver.models.carriers import Carrier
from planner.solver.models.cut_params import PARAMS
from planner.solver.models.formulation import Formulation
from planner.solver.models.highs import Model, previous, read
from planner.solver.tolerances import NEGLIGIBLE


class _Stock(NamedTuple):
    """Goods that wait, by row and day: `sign` × a running total + `offset`."""

    columns: Ints
    sign: float
    offset: Floats
    causes: Floats  # what adds to it unless a carrier comes between that day and its own


def add_setup_cuts(formulation: Formulation, carrier: Carrier, values: Floats) -> None:
    """Adds the cuts that these values violate."""
    instance, rows = formulation.instance, carrier.rows
    least, most = (table[rows] / formulation.bundle[rows, None] for table in instance.bounds)
    columns = formulation.totals[rows]
    early = _Stock(previous(columns), 1.0, -shifted(least), least - shifted(least))
    made = np.diff(most, axis=1, prepend=most[:, :1])
    waiting = _Stock(columns[:, ::-1], -1.0, most[:, ::-1], made[:, ::-1])
    _cut_stock(formulation.model, early, carrier.columns, values)
    _cut_stock(formulation.model, waiting, carrier.columns[::-1], values)


def _cut_stock(model: Model, stock: _Stock, carriers: Ints, values: Floats) -> None:
    days, width = carriers.shape
    ahead = np.arange(days)[:, None] + np.arange(PARAMS.look_ahead)  # by first day
    inside, ahead = ahead < days, np.minimum(ahead, days - 1)
    uncovered = np.maximum(0, 1 - np.cumsum(read(values, carriers).sum(axis=1)[ahead], axis=1)) * inside
    amounts = stock.causes[:, ahead] * (uncovered > NEGLIGIBLE)  # by row, first day and days ahead
    violation = (amounts * uncovered).sum(axis=2) - stock.sign * read(values, stock.columns) - stock.offset
    row, first = np.nonzero(violation > PARAMS.least_setup_violation)
    amounts = amounts[row, first]
    spared = np.cumsum(amounts[:, ::-1], axis=1)[:, ::-1]  # by a carrier on each day
    terms = [(carriers[ahead[first], place], spared) for place in range(width)]
    needed = amounts.sum(axis=1) - stock.offset[row, first]
    model.add_rows([(stock.columns[row, first], stock.sign), *terms], needed, np.inf)

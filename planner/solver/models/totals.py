"""The stock rules in a linear model: running totals of packs, with their holding cost."""

from __future__ import annotations

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solver.instance.instance import Bounds, Instance
from planner.solver.models.highs import Model, previous
from planner.solver.tolerances import ROUNDING

_SMALLEST_BUNDLE = 1e-3  # of a truck. Smaller packs are counted in bundles, or HiGHS's tolerances would swallow them


def bundles(instance: Instance, bounds: Bounds) -> Floats:
    """For each row of the bounds, the packs that a column counts as one: a power of two."""
    wanted = _SMALLEST_BUNDLE / np.maximum(instance.size.max(axis=1), ROUNDING)
    wanted = np.clip(wanted, 1, np.maximum(1, bounds.most[instance.part_row, -1]))
    bundle = np.ones(len(bounds.most))
    bundle[: instance.items] = bundle[instance.part_row] = 2.0 ** np.floor(np.log2(wanted))
    return bundle


def add_table(model: Model, cost: Floats | float, upper: Floats) -> Ints:
    """A column from 0 to each of these limits, and -1 where that is 0."""
    columns, wanted = np.full(upper.shape, -1), upper > 0
    columns[wanted] = model.add_columns(np.broadcast_to(cost, upper.shape)[wanted], 0, upper[wanted])
    return columns


def read(values: Floats, columns: Ints) -> Floats:
    """The values of a table of columns, with 0 where there is none."""
    return np.where(columns >= 0, values[columns], 0.0)


def add_running_totals(
    model: Model, instance: Instance, bounds: Bounds, packs: Ints, day: Ints, bundle: Floats
) -> Ints:
    """`packs` is a table by slot and source, and `day` each slot's. Returns a table in the shape of the bounds.

    A total has a column for each day on which it can rise, and keeps the last one on the days between.
    """
    sources, (least, most) = instance.items, bounds
    by_day = _by_day(packs, day, instance.days)
    rises = instance.with_part_rows(by_day.max(axis=2) >= 0) > 0
    last_rise = np.maximum.accumulate(np.where(rises, np.arange(instance.days), -1), axis=1)
    begun, rows = last_rise >= 0, np.indices(least.shape)[0]

    # Each column answers for the days until the next one.
    until, cost, a_day = np.zeros((3, *least.shape))
    a_day[:sources] = -np.diff(instance.holding, axis=1, append=0)
    np.maximum.at(until, (rows[begun], last_rise[begun]), least[begun])
    np.add.at(cost, (rows[begun], last_rise[begun]), a_day[begun])
    scale, columns = bundle[rows[rises]], np.full(least.shape, -1)
    columns[rises] = model.add_columns(cost[rises] * scale, until[rises] / scale, most[rises] / scale)
    totals = np.where(begun, columns[rows, last_rise], -1)

    own, steps = totals[:sources], rises[:sources]
    model.add_rows([(own[steps], 1.0), (previous(own)[steps], -1.0), (by_day[steps], -1.0)], 0, 0)
    for part in np.flatnonzero(rises[sources:].any(axis=1)) + sources:
        model.add_rows([(totals[part, rises[part]], 1.0), (own[instance.part_row == part].T[rises[part]], -1.0)], 0, 0)
    return totals


def _by_day(packs: Ints, day: Ints, days: int) -> Ints:
    """By source, day, and slot of that day."""
    order = np.argsort(day, kind="stable")
    place = np.arange(len(order)) - np.searchsorted(day[order], day[order])
    by_day = np.full((packs.shape[1], days, place.max(initial=0) + 1), -1)
    by_day[:, day[order], place] = packs[order].T
    return by_day

"""The stock rules in a linear model: running totals of packs within their windows, with their holding cost."""

from __future__ import annotations

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solver.instance.instance import Instance
from planner.solver.instance.windows import shifted
from planner.solver.models.highs import Builder, grouped, previous
from planner.solver.tolerances import ROUNDING

_SMALLEST_BUNDLE = 1e-3  # of a truck. Smaller packs are counted in bundles, or HiGHS's tolerances would swallow them


def bundles(instance: Instance) -> Floats:
    """Returns, for each row of the windows, the packs that a column counts as one: a power of two."""
    wanted = _SMALLEST_BUNDLE / np.maximum(instance.size.max(axis=1), ROUNDING)
    wanted = np.clip(wanted, 1, np.maximum(1, instance.most[instance.part_row, -1]))
    bundle = np.ones(len(instance.most))
    bundle[: instance.items] = bundle[instance.part_row] = 2.0 ** np.floor(np.log2(wanted))
    return bundle


def add_running_totals(model: Builder, instance: Instance, bundle: Floats) -> Ints:
    """Returns a column for each row and day of the windows."""
    scale = bundle[:, None]
    return model.add_columns(instance.holding_of_totals * scale, instance.least / scale, instance.most / scale)


def keep_rising(model: Builder, instance: Instance, totals: Ints) -> None:
    """Adds the rows by which no total falls, for a model that has no columns for the packs on trucks."""
    could_fall = instance.most[:, :-1] > instance.least[:, 1:]
    rise = np.where(instance.can_leave[:, 1:][could_fall], np.inf, 0)
    model.add_rows([(totals[:, 1:][could_fall], 1.0), (totals[:, :-1][could_fall], -1.0)], 0, rise)


def link_to_packs(
    model: Builder, instance: Instance, totals: Ints, packs: Ints, day: Ints, kind: Ints, scale: Floats
) -> None:
    """Adds the rows by which totals rise by what leaves or arrives.

    `packs` is a table by slot and item, and `day` and `kind` are each slot's. `scale` is by row: what one unit of its
    totals is in units of `packs`.
    """
    can_rise = instance.most > shifted(instance.least)

    def add_steps(rows: Ints, by_day: Ints) -> None:
        row, today = np.nonzero(can_rise[rows] | (by_day >= 0).any(axis=2))
        own, unit = totals[rows], scale[rows[row], None]
        steps = [(own[row, today], unit), (previous(own)[row, today], -unit)]
        model.add_rows([*steps, (by_day[row, today], -1.0)], 0, 0)

    add_steps(np.arange(instance.items), grouped(packs.T, day, instance.days))
    for part in range(instance.items, len(totals)):
        own = np.flatnonzero(instance.part_row == part)
        if instance.delay.any():
            arriving = grouped(packs.T[own], day + instance.delay[kind], instance.days)
            add_steps(np.array([part]), np.hstack(list(arriving))[None])
        else:
            model.add_rows([(totals[part], 1.0), (totals[own].T, -1.0)], 0, 0)

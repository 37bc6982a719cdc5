"""The stock rules as a network flow, however many trucks that takes.

The columns are the running totals of packs by speed, source and day of departure. A supplier's windows bound their sum
over speeds, and the plant's their sum over sources by day of arrival. HiGHS solves it. It is exact where the windows of
a `ResidualCase` are only a relaxation.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Flags, Floats, Ints
from planner.model.rules.stocks import cycle_packs, on_call_cycle_packs
from planner.solver.clock import Clock
from planner.solver.instance.residual_case import ResidualCase
from planner.solver.models.highs import NO_LIMIT, Model, previous


class SourceTotals(NamedTuple):
    """The rows of some sources in the case, and their columns in a model."""

    rows: Ints
    columns: Ints  # speeds by these sources by days
    by_part: Ints  # speeds by parts by days by the part's sources, with -1 for no column


def add_source_totals(
    model: Model, residual: ResidualCase, parts: Flags, cost: Floats | None = None, overflow: Ints | None = None
) -> SourceTotals:
    """Adds the flow of these parts. `cost` is by speed, source and day. `overflow` are packs of more plant capacity."""
    case, part_of, arrivals = residual.case, residual.case.arrays.part_of, residual.arrivals
    rows = np.flatnonzero(parts[part_of])
    rows = rows[np.argsort(part_of[rows], kind="stable")]
    is_open, most = residual.leaves_at_speed[:, rows], residual.source_most[rows]
    columns = model.add_columns(np.zeros(is_open.shape) if cost is None else cost[:, rows], 0, most)
    model.add_rows([(columns.ravel(), 1.0), (previous(columns).ravel(), -1.0)], 0, np.where(is_open, np.inf, 0).ravel())
    model.add_rows([(speed.ravel(), 1.0) for speed in columns], residual.source_least[rows].ravel(), most.ravel())

    place = np.arange(len(rows)) - np.searchsorted(part_of[rows], part_of[rows])
    by_part = np.full((len(columns), len(parts), case.days, place.max(initial=0) + 1), -1)
    arrived = []
    for table, speed, days in zip(by_part, columns, residual.road_days, strict=True):
        table[part_of[rows], :, place] = speed
        left_by = np.minimum(np.arange(case.span) - days, case.days - 1)
        in_time = np.where(left_by[:, None] < 0, -1, table[parts][:, np.maximum(left_by, 0)])
        arrived.append((in_time.reshape(-1, table.shape[2]), 1.0))
    model.add_rows(arrived, arrivals.plant_least[parts].ravel(), np.inf)
    gained = [] if overflow is None else [(np.repeat(overflow, case.span), -1.0)]
    model.add_rows([*arrived, *gained], -np.inf, arrivals.plant_most[parts].ravel())
    return SourceTotals(rows, columns, by_part)


def separate_windows(residual: ResidualCase) -> tuple[Floats, Floats] | None:
    """Returns windows by speed, source and day, within which each row keeps the rules whatever the others do.

    Packs go at the speed of unlimited trucks where they can, and else at that of the largest. None if there is no way.
    """
    data, speeds = residual.case.arrays, len(residual.road_days)
    least, most = (np.repeat(table[None, data.part_of], speeds, axis=0) for table in (residual.least, residual.most))
    parts = residual.shared | residual.relaxed_parts
    if not parts.any():
        return least, most
    rank = np.argsort(np.argsort(-(residual.of_speed * data.max_weight * (data.max_per_day > 0)).max(axis=1))) + 1
    is_free = (residual.source_fits & residual.of_speed[:, None]) @ residual.is_unlimited
    penalty = ~is_free * rank[:, None, None] * (speeds > 1) * 2 * residual.case.span  # for each pack that leaves
    for bounds, cost in (least, 1.0 - np.diff(penalty, append=0)), (most, -np.ones(most.shape)):
        model = Model(Clock(math.inf))
        rows, columns, _ = add_source_totals(model, residual, parts, cost)
        if bounds is most:
            model.set_column_bounds(columns, least[:, rows], least[:, rows, -1:])
        if (values := _solved(model)) is None:
            return None
        bounds[:, rows] = values[columns]
    return least, most


def packs_beyond_plant_capacity(residual: ResidualCase, parts: Flags) -> Floats:
    """Returns for each of these parts the fewest more packs that the plant must store, and 0 for the others."""
    model, packs = Model(Clock(math.inf)), np.zeros(len(parts))
    overflow = model.add_columns(np.ones(parts.sum()), 0, np.inf)
    add_source_totals(model, residual, parts, overflow=overflow)
    if (values := _solved(model)) is not None:
        packs[parts] = values[overflow]
    return packs


def packs_off_cycle(without_cycle: ResidualCase, parts: Flags) -> Floats:
    """Returns for each source the fewest packs by which it must miss rule 5. They are negative where it ships more.

    A part's shortfall under the rule for suppliers on call goes to its first such source.
    """
    model, case, data = Model(Clock(math.inf)), without_cycle.case, without_cycle.case.arrays
    booked, packs = without_cycle.source_booked[:, -1], np.zeros(len(case.sources))
    called_off = on_call_cycle_packs(case) - data.sum_by_part(booked)
    rows, columns, by_part = add_source_totals(model, without_cycle, parts)
    fewer, more = model.add_columns(np.ones((2, len(rows))), 0, np.inf)
    due, own = (cycle_packs(case) - booked)[rows], ~data.on_call[rows]
    model.add_rows([(columns[:, own, -1].T, 1.0), (fewer[own], 1.0), (more[own], -1.0)], due[own], due[own])
    on_call, first = np.unique(data.part_of[rows[~own]], return_index=True)
    totals = [(speed[on_call, -1], 1.0) for speed in by_part]
    model.add_rows([*totals, (fewer[~own][first], 1.0)], called_off[on_call], np.inf)
    if (values := _solved(model)) is not None:
        packs[rows] = values[fewer] - values[more]
    return packs


def _solved(model: Model) -> Floats | None:
    """Returns the optimum in whole packs. A flow's corners are whole, so this takes almost no branching."""
    model.set_integer(np.arange(model.highs.getNumCol()))
    values = model.branch(nodes=NO_LIMIT, gap=0).values
    return None if values is None else values.round()

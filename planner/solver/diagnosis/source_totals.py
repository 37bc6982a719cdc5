"""Each source's running total of packs, as a network flow within the stock rules, however many trucks that takes."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Flags, Floats, Ints
from planner.model.rules.stocks import cycle_packs
from planner.solver.clock import Clock
from planner.solver.diagnosis.residual_case import ResidualCase
from planner.solver.models.highs import NO_LIMIT, Model, previous


class SourceTotals(NamedTuple):
    """The rows of some sources in the case, and their columns in a model, by source and day."""

    rows: Ints
    columns: Ints
    by_part: Ints  # parts by days by the part's sources, with -1 for no column


def add_source_totals(
    model: Model, residual: ResidualCase, parts: Flags, cost: float = 0.0, overflow: Ints | None = None
) -> SourceTotals:
    """`cost` is for each pack and day that it has left. `overflow` are columns of packs that a plant's store gains."""
    part_of, days = residual.case.arrays.part_of, residual.case.days
    rows = np.flatnonzero(parts[part_of])
    rows = rows[np.argsort(part_of[rows], kind="stable")]
    columns = model.add_columns(cost, residual.source_least[rows], residual.source_most[rows])
    daily_most = np.where(residual.source_can_leave[rows], np.inf, 0).ravel()
    model.add_rows([(columns.ravel(), 1.0), (previous(columns).ravel(), -1.0)], 0, daily_most)

    place = np.arange(len(rows)) - np.searchsorted(part_of[rows], part_of[rows])
    by_part = np.full((len(parts), days, place.max(initial=0) + 1), -1)
    by_part[part_of[rows], :, place] = columns
    total = (by_part[parts].reshape(-1, by_part.shape[2]), 1.0)
    model.add_rows([total], residual.plant_least[parts].ravel(), np.inf)
    gained = [] if overflow is None else [(np.repeat(overflow, days), -1.0)]
    model.add_rows([total, *gained], -np.inf, residual.plant_most[parts].ravel())
    return SourceTotals(rows, columns, by_part)


def separate_windows(residual: ResidualCase) -> tuple[Floats, Floats] | None:
    """Bounds for each source, within which it keeps its part's rules whatever the others do. None if there are none."""
    part_of = residual.case.arrays.part_of
    least, most = residual.least[part_of], residual.most[part_of]
    if not residual.shared.any():
        return least, most
    for bounds, cost in (least, 1.0), (most, -1.0):
        model = _new_model()
        totals = add_source_totals(model, residual, residual.shared, cost)
        if bounds is most:
            model.set_column_bounds(totals.columns, least[totals.rows], residual.source_most[totals.rows])
        if (values := _solved(model)) is None:
            return None
        bounds[totals.rows] = values[totals.columns]
    return least, most


def packs_beyond_plant_capacity(residual: ResidualCase, parts: Flags) -> Floats:
    """For each part, the fewest more packs that the plant's store must hold. 0 for those that are not asked about."""
    model, packs = _new_model(), np.zeros(len(parts))
    overflow = model.add_columns(np.ones(parts.sum()), 0, np.inf)
    add_source_totals(model, residual, parts, overflow=overflow)
    if (values := _solved(model)) is not None:
        packs[parts] = values[overflow]
    return packs


def packs_off_cycle(without_cycle: ResidualCase, parts: Flags) -> Floats | None:
    """For each source, the packs by which it must fall short of rule 5, or if negative go beyond it. The fewest."""
    model = _new_model()
    totals = add_source_totals(model, without_cycle, parts)
    due = (cycle_packs(without_cycle.case) - without_cycle.source_booked[:, -1])[totals.rows]
    fewer, more = model.add_columns(np.ones((2, len(due))), 0, np.inf)
    model.add_rows([(totals.columns[:, -1], 1.0), (fewer, 1.0), (more, -1.0)], due, due)
    if (values := _solved(model)) is None:
        return None
    packs = np.zeros(len(without_cycle.source_least))
    packs[totals.rows] = values[fewer] - values[more]
    return packs


def _new_model() -> Model:
    return Model(Clock(math.inf))


def _solved(model: Model) -> Floats | None:
    """A flow's corners are whole, so this takes next to no branching."""
    model.set_integer(np.arange(model.highs.getNumCol()))
    values = model.branch(nodes=NO_LIMIT, gap=0).values
    return None if values is None else values.round()

"""Run cuts: goods that could need 3.2 trucks in a run of days take a fourth, or 0.2 of a truck leaves outside it.

These are residual capacity inequalities (Magnanti, Mirchandani and Vachani). For chosen rows of the windows, `goods` is
the most that a run might carry, and `outside` is what of it leaves before, after, or by groupage. A cut is the
mixed-integer rounding of `outside` + room × carriers ≥ `goods`. The rows are chosen for each run by their own share of
the violation.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from planner.model.arrays import Flags, Floats, Ints
from planner.solver.instance.windows import shifted
from planner.solver.models.carriers import Carrier, Measure
from planner.solver.models.cut_params import PARAMS
from planner.solver.models.formulation import Formulation
from planner.solver.models.highs import previous, read
from planner.solver.tolerances import INTEGRALITY, LP_NOISE, NEGLIGIBLE, ROUNDING


class _Runs(NamedTuple):
    """Runs of days `first` to `end` - 1, as the last axis of every field."""

    first: Ints
    end: Ints
    counts: Floats  # by type
    # By row: whether it is in the cut, and whether what it ships after and before the run counts as outside.
    chosen: Flags
    late: Flags
    early: Flags
    goods: Floats
    outside: Floats


def add_run_cuts(formulation: Formulation, carrier: Carrier, values: Floats, most_cuts: int) -> None:
    """Adds the cuts that these values violate most, with no two on the same run."""
    if not carrier.measures:
        return
    all_runs = _runs(formulation, carrier, values)
    merits, per_carrier, needed = map(np.array, zip(*(_cuts(all_runs, one) for one in carrier.measures), strict=True))
    kept = np.argsort(-merits.max(axis=0), kind="stable")[: min(most_cuts, merits.any(axis=0).sum())]
    if not len(kept):
        return
    best, runs = merits.argmax(axis=0)[kept], _Runs._make(field[..., kept] for field in all_runs)
    size = np.array([measure.size for measure in carrier.measures])[best]  # by cut and row

    instance, rows, days = formulation.instance, carrier.rows, np.arange(formulation.instance.days)
    totals, bundle = formulation.totals[rows], formulation.bundle[rows]
    late, early = size * runs.late.T, size * runs.early.T
    within = (days >= runs.first[:, None]) & (days < runs.end[:, None])
    carriers = np.where(within[:, :, None], carrier.columns, -1).reshape(len(kept), -1)
    part_loads = np.where(within[:, None, :, None], carrier.part_loads, -1).reshape(len(kept), -1)
    terms = [
        (totals[:, runs.end - 1].T, -late * bundle),
        (previous(totals)[:, runs.first].T, early * bundle),
        (carriers, per_carrier[best, :, kept][:, carrier.kind.ravel()]),
        (part_loads, np.repeat(size * runs.chosen.T * carrier.unit, carrier.part_loads[0].size, axis=1)),
    ]
    edges = late * instance.most[rows][:, runs.end - 1].T - early * shifted(instance.least[rows])[:, runs.first].T
    formulation.model.add_rows(terms, needed[best, kept] - edges.sum(axis=1), np.inf)


def _runs(formulation: Formulation, carrier: Carrier, values: Floats) -> _Runs:
    """Returns as many of the shortest runs as there is time for, each with the rows that add to its violation.

    Each end of a run counts either from the running total (open) or from the edge of the window (shut), whichever adds
    more at the fractional part of the run's carriers.
    """
    instance, rows = formulation.instance, carrier.rows
    first, end = np.triu_indices(instance.days + 1, 1)
    rank = np.where((first == 0) | (end == instance.days), 1, end - first)
    count = min((rank <= PARAMS.longest_run).sum(), PARAMS.most_cells // (len(rows) * len(carrier.measures)) + 1)
    first, end = (edge[np.argsort(rank, kind="stable")[:count]] for edge in (first, end))

    has_room = np.any([measure.room for measure in carrier.measures], axis=0)
    of_type = (carrier.kind == np.arange(instance.types)[:, None, None]) & has_room[:, None, None]
    counts = (of_type * read(values, carrier.columns)).sum(axis=2).cumsum(axis=1)
    part_loads = read(values, carrier.part_loads).sum(axis=2).cumsum(axis=1) * carrier.unit[:, None]
    tables = formulation.read(values)[0][rows], instance.least[rows], instance.most[rows], counts, part_loads
    totals, least, most, counts, part_loads = (np.pad(table, ((0, 0), (1, 0))) for table in tables)
    counts, part_loads = (table[:, end] - table[:, first] for table in (counts, part_loads))

    fraction = (counts.sum(axis=0) + INTEGRALITY) % 1
    end_open, end_shut = totals[:, end] - fraction * most[:, end], (1 - fraction) * least[:, end]
    first_open, first_shut = fraction * least[:, first] - totals[:, first], (fraction - 1) * most[:, first]
    chosen = np.maximum(end_open, end_shut) + np.maximum(first_open, first_shut) - part_loads > LP_NOISE
    late, early = chosen & (end_open > end_shut + NEGLIGIBLE), chosen & (first_open > first_shut + NEGLIGIBLE)
    goods = chosen * (np.where(late, most[:, end], least[:, end]) - np.where(early, least[:, first], most[:, first]))
    outside = late * (most - totals)[:, end] + early * (totals - least)[:, first] + chosen * part_loads
    return _Runs(first, end, counts, chosen, late, early, goods, outside)


def _cuts(runs: _Runs, measure: Measure) -> tuple[Floats, Floats, Floats]:
    """Returns, by run: how far the solution lies beyond its cut, or 0; the coefficient of each type; and the limit."""
    size, room, kind = measure
    goods, truckload = size @ runs.goods, room[kind]
    loads = np.ceil(goods / truckload - LP_NOISE)
    last_load = np.minimum(truckload, goods - (loads - 1) * truckload)
    whole, odd = np.divmod(room[:, None], truckload)
    needed = last_load * loads
    per_carrier = np.minimum(last_load * whole + np.minimum(odd, last_load), needed)

    violation = needed - size @ runs.outside - (per_carrier * runs.counts).sum(axis=0)
    squared_norm = (per_carrier**2).sum(axis=0) * (runs.end - runs.first) + size**2 @ (runs.late * 1.0 + runs.early)
    merit = violation / np.sqrt(squared_norm + ROUNDING)
    return np.where((violation > PARAMS.least_violation) & (goods > 0) & (needed > 0), merit, 0), per_carrier, needed

"""Residual capacity cuts: goods that could need 3.2 trucks in a run of days take a fourth, or 0.2 leave outside it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from planner.model.arrays import Flags, Floats, Ints
from planner.solver.tolerances import INTEGRALITY, LP_NOISE, NEGLIGIBLE, ROUNDING

CUTS_A_ROUND = 80
LEAST_VIOLATION = 1e-4  # of a truck
_LONGEST_RUN = 8  # days, apart from runs that touch either end of the plan
_MOST_CELLS = 2_000_000  # parts × runs looked at in one step


class RunCuts(NamedTuple):
    """Cuts, one a column: the goods outside days `first` to `end` - 1, + `per_truck` × their trucks ≥ `needed`."""

    merit: Floats  # how far the solution lies beyond the cut
    first: Ints
    end: Ints
    late: Floats  # by part: its size where what it ships after the run counts as outside
    early: Floats  # likewise, before the run
    per_truck: Floats  # by type
    needed: Floats


def runs_of(days: int, cells: int) -> tuple[Ints, Ints]:
    """Runs of days `first` to `end` - 1: as many of the shortest as there is time for, at so many cells a run."""
    first, end = np.triu_indices(days + 1, 1)
    rank = np.where((first == 0) | (end == days), 1, end - first)
    count = min((rank <= _LONGEST_RUN).sum(), _MOST_CELLS // cells + 1)
    chosen = np.argsort(rank, kind="stable")[:count]
    return first[chosen], end[chosen]


def run_cuts(
    size: Floats,
    room: Floats,
    kind: int,
    least: Floats,
    most: Floats,
    runs: tuple[Ints, Ints],
    totals: Floats,
    fleet: Floats,
) -> RunCuts:
    """The cuts that these running totals and this fleet violate most, by one measure of parts and of truck types.

    For chosen parts, `goods` is the most that a run might carry, and `outside` what of it leaves before or after.
    A cut is the mixed-integer rounding of `outside` + room × trucks ≥ `goods`, in truckloads of type `kind`.
    """
    first, end = runs
    totals, least, most, trucks_so_far = (
        np.pad(table, ((0, 0), (1, 0))) for table in (totals, least, most, fleet.cumsum(axis=1))
    )
    trucks = trucks_so_far[:, end] - trucks_so_far[:, first]
    chosen, late, early = _choose_parts(least, most, runs, totals, fraction=(trucks.sum(axis=0) + INTEGRALITY) % 1)
    by_the_end = np.where(late, most[:, end], least[:, end])
    before_the_start = np.where(early, least[:, first], most[:, first])
    goods = size @ (chosen * (by_the_end - before_the_start))
    outside = size @ (late * (most - totals)[:, end] + early * (totals - least)[:, first])

    per_truck, needed = _rounded(goods, room[:, None], room[kind])
    violation = needed - outside - (per_truck * trucks).sum(axis=0)
    squared_norm = (per_truck**2).sum(axis=0) * (end - first) + size**2 @ (late * 1.0 + early)
    merit = violation / np.sqrt(squared_norm + ROUNDING)
    kept = np.flatnonzero((violation > LEAST_VIOLATION) & (goods > 0) & (needed > 0))
    kept = kept[np.argsort(-merit[kept], kind="stable")[:CUTS_A_ROUND]]
    late_size, early_size = (size[:, None] * flags[:, kept] for flags in (late, early))
    return RunCuts(merit[kept], first[kept], end[kept], late_size, early_size, per_truck[:, kept], needed[kept])


def best_of(found: list[RunCuts]) -> RunCuts:
    """A round's worth of the most violated cuts, with no two on the same run."""
    cuts = RunCuts(*(np.concatenate(field, axis=-1) for field in zip(*found, strict=True)))
    order = np.argsort(-cuts.merit, kind="stable")
    run = cuts.first * (cuts.end.max(initial=0) + 1) + cuts.end
    _, best_of_run = np.unique(run[order], return_index=True)
    chosen = order[np.sort(best_of_run)[:CUTS_A_ROUND]]
    return RunCuts._make(field[..., chosen] for field in cuts)


def _choose_parts(
    least: Floats, most: Floats, runs: tuple[Ints, Ints], totals: Floats, fraction: Floats
) -> tuple[Flags, Flags, Flags]:
    """By part and run: whether it adds to the violation, and whether its end and its start count from its total.

    Each end of a run counts either from the running total (open) or from the edge of the window (shut), whichever
    adds more when the run's trucks have this fractional part.
    """
    first, end = runs
    end_open = totals[:, end] - fraction * most[:, end]
    end_shut = (1 - fraction) * least[:, end]
    first_open = fraction * least[:, first] - totals[:, first]
    first_shut = (fraction - 1) * most[:, first]
    chosen = np.maximum(end_open, end_shut) + np.maximum(first_open, first_shut) > LP_NOISE
    return chosen, chosen & (end_open > end_shut + NEGLIGIBLE), chosen & (first_open > first_shut + NEGLIGIBLE)


def _rounded(goods: Floats, room: Floats, truckload: float) -> tuple[Floats, Floats]:
    """The rounded coefficient of each type's trucks, by run, and each run's right-hand side."""
    loads = np.ceil(goods / truckload - LP_NOISE)
    last_load = np.minimum(truckload, goods - (loads - 1) * truckload)
    whole, odd = np.divmod(room, truckload)
    needed = last_load * loads
    return np.minimum(last_load * whole + np.minimum(odd, last_load), needed), needed

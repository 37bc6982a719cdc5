"""Inequalities that every plan obeys and the relaxation's fractional trucks do not. They raise the bound."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solver.core.clock import Clock
from planner.solver.core.instance import Instance, shifted
from planner.solver.mip.highs import Model, previous
from planner.solver.mip.relaxation import Relaxation

_LONGEST_RUN = 8  # days, apart from runs that touch either end of the plan
_ROUNDS = 40
_EFFORT = 1000  # as `Model.effort` counts it
_CUTS_A_ROUND = 80
_MOST_CELLS = 2_000_000  # parts × runs looked at in one step
_LEAST_VIOLATION = 1e-4  # of a truck
_STALLED = 5e-5  # rise of the bound over three rounds


def strengthened(instance: Instance, clock: Clock, rounds: int = _ROUNDS) -> tuple[Relaxation, float]:
    """A new relaxation with its cuts, and its bound."""
    relaxation = Relaxation(instance, Model(clock))
    return relaxation, strengthen(relaxation, rounds)


def strengthen(relaxation: Relaxation, rounds: int = _ROUNDS) -> float:
    """Adds cuts until they stop paying. Returns the bound: infinite with no solution, 0 with no time."""
    model, instance = relaxation.model, relaxation.instance
    sizes, rooms = _measures(instance)
    first_cut = model.highs.getNumRow()
    bounds: list[float] = []
    enough = model.effort + max(_EFFORT, instance.least.size / 10)
    while (bound := model.solve()) is not None:
        bounds.append(bound)
        if bound == np.inf:
            break
        totals, fleet = relaxation.read(model.values())
        model.drop_slack_rows(first_cut)
        if (
            len(bounds) > rounds
            or model.effort > enough
            or (len(bounds) > 3 and bound - bounds[-4] < _STALLED * abs(bound))
        ):
            break
        if not _add_load_cuts(relaxation, sizes, rooms, totals, fleet) + _add_run_cuts(relaxation, totals, fleet):
            break
    return max(bounds, default=0.0)


def _measures(instance: Instance) -> tuple[Floats, Floats]:
    """Other ways to measure packs and trucks such that any load that fits still fits: by measure, part and type."""
    both = np.vstack([instance.size, instance.room])
    bulk = instance.size * instance.most[:, -1:]
    measures = [np.concatenate([np.zeros(instance.parts), np.ones(instance.types)])]
    for part in np.argsort(-bulk.max(axis=1), kind="stable")[:24]:
        size = instance.size[part]
        if size.min() > 1e-6:
            # A truck holds no more of one density than its tighter side allows, whatever a sister truck has spare.
            measures.append((both / size).min(axis=1))
        for side in np.flatnonzero(size > 5e-3):
            # Room for 51.6 racks is room for 51 (mixed-integer rounding, which is superadditive).
            whole, rest = np.divmod(both[:, side] / size[side] + 1e-9, 1)
            measures += [whole + np.maximum(0, rest - odd) / (1 - odd) for odd in rest[instance.parts :] if odd < 0.999]
    for fits in instance.fits:
        too_large = ~fits & (instance.most[:, -1] > 0)
        carries = instance.fits[:, too_large].any(axis=1)
        measures += [both[:, side] * np.concatenate([too_large, carries]) for side in (0, 1) if too_large.any()]
    table = np.array(measures)
    table /= np.maximum(table[:, instance.parts :].max(axis=1, keepdims=True), 1e-9)
    return table[:, : instance.parts], table[:, instance.parts :]


def _add_load_cuts(relaxation: Relaxation, sizes: Floats, rooms: Floats, totals: Floats, fleet: Floats) -> int:
    """For each day, the measure by which its trucks are most overloaded."""
    overload = sizes @ (totals - shifted(totals)) - rooms @ fleet
    worst, violated = overload.argmax(axis=0), overload.max(axis=0) > _LEAST_VIOLATION
    for measure in np.unique(worst[violated]):
        days = np.flatnonzero(violated & (worst == measure))
        relaxation.model.add_rows(relaxation.overload(sizes[measure], rooms[measure], days), -np.inf, 0)
    return int(violated.sum())


def _runs(instance: Instance, passes: int) -> tuple[Ints, Ints]:
    """Runs of days `first` to `end` - 1, as many of the shortest as there is time for."""
    first, end = np.triu_indices(instance.days + 1, 1)
    rank = np.where((first == 0) | (end == instance.days), 1, end - first)
    chosen = np.argsort(rank, kind="stable")[
        : min((rank <= _LONGEST_RUN).sum(), _MOST_CELLS // (passes * instance.parts) + 1)
    ]
    return first[chosen], end[chosen]


class _RunCuts(NamedTuple):
    """Cuts, one a column: the goods outside a run + `per_truck` × its trucks ≥ `needed`."""

    merit: Floats
    first: Ints
    end: Ints
    late: Floats  # by part: its size where what it ships after the run counts as outside
    early: Floats  # likewise, before the run
    per_truck: Floats
    needed: Floats


def _add_run_cuts(relaxation: Relaxation, totals: Floats, fleet: Floats) -> int:
    instance = relaxation.instance
    # The types in most use, and the largest, each serve as the truckload to round by.
    kinds = {*np.argsort(-fleet.sum(axis=1), kind="stable")[:3].tolist(), int(instance.room.sum(axis=1).argmax())}
    runs = _runs(instance, len(kinds))
    found = [_run_cuts(instance, side, kind, runs, totals, fleet) for side in (0, 1) for kind in sorted(kinds)]
    cuts = _RunCuts(*(np.concatenate(field, axis=-1) for field in zip(*found, strict=True)))
    order = np.argsort(-cuts.merit, kind="stable")
    _, best_of_run = np.unique((cuts.first * (instance.days + 1) + cuts.end)[order], return_index=True)
    chosen = order[np.sort(best_of_run)[:_CUTS_A_ROUND]]
    _, first, end, late, early, per_truck, needed = _RunCuts._make(field[..., chosen] for field in cuts)

    days, bundle = np.arange(instance.days), relaxation.bundle
    within = (days >= first[:, None]) & (days < end[:, None])
    terms = [
        (relaxation.totals[:, end - 1].T, -late.T * bundle),
        (previous(relaxation.totals)[:, first].T, early.T * bundle),
        *((np.where(within, columns, -1), per_truck[kind, :, None]) for kind, columns in enumerate(relaxation.fleet)),
    ]
    edges = late * instance.most[:, end - 1] - early * shifted(instance.least)[:, first]
    relaxation.model.add_rows(terms, needed - edges.sum(axis=0), np.inf)
    return len(chosen)


def _run_cuts(
    instance: Instance, side: int, kind: int, runs: tuple[Ints, Ints], totals: Floats, fleet: Floats
) -> _RunCuts:
    """Residual capacity cuts: goods that could need 3.2 trucks within a run take a fourth, or 0.2 leave outside it.

    For chosen parts, `goods` is the most that the run might carry, and `outside` what of it leaves before or after.
    The cut is the mixed-integer rounding of `outside` + room × trucks ≥ `goods`, in truckloads of this kind.
    """
    size, room, (first, end) = instance.size[:, side], instance.room[:, side, None], runs
    truckload = room[kind, 0]
    totals, least, most, so_far = (
        np.pad(table, ((0, 0), (1, 0))) for table in (totals, instance.least, instance.most, fleet.cumsum(axis=1))
    )
    trucks = so_far[:, end] - so_far[:, first]
    fraction = (trucks.sum(axis=0) + 1e-6) % 1
    # Each end of a part's run counts either from its running total or from the edge of its window.
    end_open, end_shut = totals[:, end] - fraction * most[:, end], (1 - fraction) * least[:, end]
    first_open, first_shut = fraction * least[:, first] - totals[:, first], (fraction - 1) * most[:, first]
    chosen = np.maximum(end_open, end_shut) + np.maximum(first_open, first_shut) > 1e-7
    late, early = chosen & (end_open > end_shut + 1e-9), chosen & (first_open > first_shut + 1e-9)
    reach = np.where(late, most[:, end], least[:, end]) - np.where(early, least[:, first], most[:, first])
    goods = size @ (chosen * reach)
    outside = size @ (late * (most - totals)[:, end] + early * (totals - least)[:, first])

    loads = np.ceil(goods / truckload - 1e-7)
    rest = np.minimum(truckload, goods - (loads - 1) * truckload)
    whole, odd = np.divmod(room, truckload)
    per_truck = np.minimum(rest * whole + np.minimum(odd, rest), rest * loads)
    violation = rest * loads - outside - (per_truck * trucks).sum(axis=0)
    merit = violation / np.sqrt((per_truck**2).sum(axis=0) * (end - first) + size**2 @ (late * 1.0 + early) + 1e-12)
    kept = np.flatnonzero((violation > _LEAST_VIOLATION) & (loads >= 1))
    kept = kept[np.argsort(-merit[kept], kind="stable")[:_CUTS_A_ROUND]]
    late, early = (size[:, None] * flags[:, kept] for flags in (late, early))
    return _RunCuts(merit[kept], first[kept], end[kept], late, early, per_truck[:, kept], (rest * loads)[kept])

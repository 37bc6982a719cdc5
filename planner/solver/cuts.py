"""Inequalities that every plan obeys and the relaxation's fractional trucks do not. They raise the bound."""

from __future__ import annotations

import numpy as np

from planner.case import Floats, Ints
from planner.solver.clock import Clock
from planner.solver.highs import Model
from planner.solver.instance import Instance, shifted
from planner.solver.relaxation import Relaxation

_LONGEST_RUN = 8  # days, apart from runs that touch either end of the plan
_CUTS_A_ROUND = 60
_MOST_CELLS = 2_000_000  # parts × runs looked at in one step
_LEAST_VIOLATION = 1e-4  # of a truck
_STALLED = 5e-5  # rise of the bound over three rounds


def strengthened(instance: Instance, clock: Clock) -> tuple[Relaxation, float]:
    """A new relaxation with its cuts, and its bound."""
    relaxation = Relaxation(instance, Model(clock))
    return relaxation, strengthen(relaxation) or 0.0


def strengthen(relaxation: Relaxation, rounds: int = 40) -> float | None:
    """Solves the LP and adds cuts until they stop paying. Returns its optimum, as `Model.solve` does."""
    model, instance = relaxation.model, relaxation.instance
    history = [model.solve()]
    if history[0] is None or history[0] == np.inf:
        return history[0]
    sizes, rooms = _measures(instance)
    first_cut = model.highs.getNumRow()
    for _ in range(rounds):
        totals, fleet = relaxation.read(model.values())
        added = _add_load_cuts(relaxation, sizes, rooms, totals, fleet)
        for side in 0, 1:
            added += _add_run_cuts(relaxation, instance.size[:, side], instance.room[:, side], totals, fleet)
        if not added or (value := model.solve()) is None:
            break
        if value == np.inf:
            return value
        history.append(value)
        model.drop_slack_rows(first_cut)
        if len(history) > 3 and value - history[-4] < _STALLED * abs(value):  # type: ignore[operator]
            break
    return history[-1]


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


def _runs(instance: Instance) -> tuple[Ints, Ints]:
    """Runs of days `first` to `end` - 1, as many of the shortest as there is time for."""
    first, end = np.triu_indices(instance.days + 1, 1)
    rank = np.where((first == 0) | (end == instance.days), 1, end - first)
    chosen = np.argsort(rank, kind="stable")[: min((rank <= _LONGEST_RUN).sum(), _MOST_CELLS // instance.parts)]
    return first[chosen], end[chosen]


def _add_run_cuts(relaxation: Relaxation, size: Floats, room: Floats, totals: Floats, fleet: Floats) -> int:
    """Residual capacity cuts: goods that could need 3.2 trucks within a run take a fourth, or 0.2 leave outside it.

    For chosen parts, `goods` is the most that the run might carry, and `outside` what of it leaves before or after.
    Rounding `outside` + room × trucks ≥ `goods` gives `outside` + min(room, rest) × trucks ≥ rest × ⌈`goods` / room⌉.
    """
    instance, largest = relaxation.instance, room.max()
    if largest <= 0:
        return 0
    first, end = _runs(instance)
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

    needed = np.ceil(goods / largest - 1e-7)
    rest = np.minimum(largest, goods - (needed - 1) * largest)
    per_truck = np.minimum(room[:, None], rest)
    violation = rest * needed - outside - (per_truck * trucks).sum(axis=0)
    norm = np.sqrt((per_truck**2).sum(axis=0) * (end - first) + size**2 @ (late * 1.0 + early) + 1e-12)
    runs = np.flatnonzero((violation > _LEAST_VIOLATION) & (needed >= 1))
    runs = runs[np.argsort(-violation[runs] / norm[runs], kind="stable")[:_CUTS_A_ROUND]]

    first, end, late, early = first[runs], end[runs], late[:, runs], early[:, runs]
    days, load = np.arange(instance.days), size * relaxation.bundle
    within = (days >= first[:, None]) & (days < end[:, None])
    relaxation.model.add_rows(
        [
            (np.where(late, relaxation.totals[:, end - 1], -1).T, -load),
            (np.where(early & (first > 0), relaxation.totals[:, first - 1], -1).T, load),
            *(
                (np.where(within, columns, -1), per_truck[kind, runs, None])
                for kind, columns in enumerate(relaxation.fleet)
            ),
        ],
        (rest * needed)[runs] - size @ (late * most[:, end] - early * least[:, first]),
        np.inf,
    )
    return len(runs)

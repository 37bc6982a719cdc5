"""Inequalities that whole trucks, visits and stacks obey, and the relaxation's fractions do not."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Floats, Ints
from planner.solver.instance.capacity import nominal
from planner.solver.instance.windows import shifted
from planner.solver.models.formulation import Formulation
from planner.solver.models.highs import Terms, previous
from planner.solver.models.run_cuts import RunCuts, run_cuts, runs_of
from planner.solver.models.totals import read
from planner.solver.tolerances import NEGLIGIBLE, NEVER_ZERO

_CUTS_A_CARRIER = 25
_FITTING_ROUNDS = (2, 5)
_SLOTS_FITTED = 6  # in such a round
_LOOK_AHEAD = 8  # days, in a setup cut
_VIOLATED = 0.02  # packs
_STALLED = 1e-4  # rise of the bound over three rounds


class Carrier(NamedTuple):
    """What goods need in whole numbers: trucks, one supplier's visits, or a family's stacks."""

    rows: Ints  # of the bounds
    columns: Ints  # types by days
    shares: list[Floats]  # ways to measure, each by type and row: how much of one carrier a pack takes. NaN: no room


def strengthen(relaxation: Formulation, rounds: int, effort: float = np.inf) -> float:
    """Adds cuts until they stop paying. Returns the bound: infinite with no solution, -infinite with no time."""
    model, bounds = relaxation.model, []
    first_cut, enough = model.highs.getNumRow(), model.effort + effort
    while (bound := model.solve()) is not None:
        bounds.append(bound)
        if bound == np.inf:
            break
        values = model.values()
        model.drop_slack_rows(first_cut)
        if len(bounds) in _FITTING_ROUNDS:
            _fit_floor_scales(relaxation, values)
        stalled = len(bounds) > 3 and bound - bounds[-4] < _STALLED * abs(bound)
        if len(bounds) > rounds or stalled or model.effort > enough or not add_cuts(relaxation, values):
            break
    return max(bounds, default=-np.inf)


def add_cuts(relaxation: Formulation, values: Floats) -> int:
    """One round. The relaxation has a slot for each type and day, in that order."""
    added = relaxation.add_violated_scales(values)
    totals = relaxation.totals_in(values)
    for carrier in _carriers(relaxation, totals[:, -1]):
        counts = read(values, carrier.columns)
        if np.abs(counts - counts.round()).max() > 1e-3:
            added += _add_run_cuts(relaxation, carrier, totals, counts)
            added += _add_setup_cuts(relaxation, carrier, totals, counts.sum(axis=0))
    return added


def _fit_floor_scales(relaxation: Formulation, values: Floats) -> None:
    """For the stacks of the slots whose floors are fullest."""
    measures, stacks, trucks = relaxation.measures, read(values, relaxation.stacks), read(values, relaxation.trucks)
    slots = np.flatnonzero((trucks > 0.5) & bool(measures.members))
    fills = [(measures.bodies[relaxation.slots.kind[slot]].floor @ stacks[slot]).max() / trucks[slot] for slot in slots]
    full = [slot for slot, fill in zip(slots, fills, strict=True) if fill > 0.98]
    for slot in full[:: -(-len(full) // _SLOTS_FITTED) or 1]:
        measures.fit_floor_scale(relaxation.slots.kind[slot], stacks[slot], relaxation.model.clock)


def _carriers(relaxation: Formulation, goods: Floats) -> Iterator[Carrier]:
    instance, measures = relaxation.instance, relaxation.measures
    shape, riding = instance.type_limit.shape, np.where(instance.fits.T, 1.0, np.nan)
    of_trucks = [
        riding * instance.size[:, side] / np.maximum(nominal(instance.room)[:, side, None], NEVER_ZERO)
        for side in (0, 1)
    ]
    if measures.members:
        of_packs = [measures.of_packs(kind, goods[: instance.items]) for kind in range(shape[0])]
        in_stacks, in_floors = (riding * np.array(table) for table in zip(*of_packs, strict=True))
        of_trucks.append(in_floors)
        for members, stacks in zip(measures.members, relaxation.stacks.T, strict=True):
            yield Carrier(members, stacks.reshape(shape), [in_stacks[:, members]])

    def telling(shares: list[Floats], rows: Ints) -> list[Floats]:
        loads = [np.nansum(table * goods[rows], axis=1).min() for table in shares]
        return [table for table, load in zip(shares, loads, strict=True) if load > 0.7 * max(loads)]

    for supplier, visits in enumerate(relaxation.visits.T):
        own = np.flatnonzero(instance.supplier_of == supplier)
        yield Carrier(own, visits.reshape(shape), telling([table[:, own] for table in of_trucks], own))
    rows = np.unique(instance.part_row)
    by_part = []
    for table in of_trucks:
        least = np.full((len(goods), shape[0]), np.nan)
        np.fmin.at(least, instance.part_row, table.T)
        by_part.append(least[rows].T)
    yield Carrier(rows, relaxation.trucks.reshape(shape), telling(by_part, rows))


def _add_run_cuts(relaxation: Formulation, carrier: Carrier, totals: Floats, counts: Floats) -> int:
    rows, days = carrier.rows, np.arange(counts.shape[1])
    least, most = (table[rows] for table in relaxation.bounds)
    runs, kind, added = runs_of(len(days), 3 * len(rows)), int(counts.sum(axis=1).argmax()), 0
    for shares in carrier.shares:
        size = np.nan_to_num(shares[kind])
        # By this type's measure, another holds no more than if it were full of whatever suits it best.
        with np.errstate(divide="ignore", invalid="ignore"):
            room = np.nan_to_num(np.where(size > 0, size / shares, 0), nan=0, posinf=np.inf).max(axis=1)
        if not size.any() or np.isinf(room).any():
            continue
        cuts = run_cuts(size, room, kind, least, most, runs, totals[rows], counts)
        _, first, end, late, early, per_truck, needed = RunCuts._make(field[..., :_CUTS_A_CARRIER] for field in cuts)
        if len(first):
            within, columns, bundle = (
                (days >= first[:, None]) & (days < end[:, None]),
                relaxation.totals[rows],
                relaxation.bundle[rows],
            )
            after, before = columns[:, end - 1].T, previous(columns)[:, first].T
            same = after == before
            terms = [
                (after, (np.where(same, early.T, 0) - late.T) * bundle),
                (np.where(same, -1, before), early.T * bundle),
                *((np.where(within, own, -1), per_truck[index, :, None]) for index, own in enumerate(carrier.columns)),
            ]
            edges = late * most[:, end - 1] - early * shifted(least)[:, first]
            relaxation.model.add_rows(terms, needed - edges.sum(axis=0), np.inf)
            added += len(first)
    return added


class _Stock(NamedTuple):
    """Goods that wait, by row and day: `sign` × a running total + `offset`."""

    columns: Ints
    sign: float
    offset: Floats
    totals: Floats  # of those columns, in the solution
    causes: Floats  # packs that add to it unless a carrier comes between that day and theirs


def _add_setup_cuts(relaxation: Formulation, carrier: Carrier, totals: Floats, counts: Floats) -> int:
    """What falls due before the next carrier has left already, and what is made after the last one is still there.

    These are the Wagner-Whitin inequalities of lot sizing, and their mirror image.
    """
    least, most = (table[carrier.rows] for table in relaxation.bounds)
    columns, totals = relaxation.totals[carrier.rows], totals[carrier.rows]
    early = _Stock(previous(columns), 1.0, -shifted(least), shifted(totals), least - shifted(least))
    made = np.diff(most, axis=1, prepend=most[:, :1])
    waiting = _Stock(columns[:, ::-1], -1.0, most[:, ::-1], totals[:, ::-1], made[:, ::-1])
    mirrored = carrier._replace(columns=carrier.columns[:, ::-1])
    return _cut_stock(relaxation, carrier, early, counts) + _cut_stock(relaxation, mirrored, waiting, counts[::-1])


def _cut_stock(relaxation: Formulation, carrier: Carrier, stock: _Stock, counts: Floats) -> int:
    days, bundle = len(counts), relaxation.bundle[carrier.rows, None]
    ahead = np.arange(days)[:, None] + np.arange(_LOOK_AHEAD)  # by first day
    inside, ahead = ahead < days, np.minimum(ahead, days - 1)
    uncovered = np.maximum(0, 1 - np.cumsum(counts[ahead], axis=1)) * inside
    amounts = stock.causes[:, ahead] * (uncovered > NEGLIGIBLE)  # row, first day, days ahead
    violation = (amounts * uncovered).sum(axis=2) - stock.sign * stock.totals - stock.offset
    row, first = np.nonzero(violation > _VIOLATED * bundle)
    amounts = amounts[row, first] / bundle[row]
    spared = np.cumsum(amounts[:, ::-1], axis=1)[:, ::-1]  # by a carrier on each day
    terms: Terms = [(stock.columns[row, first], stock.sign), *((own[ahead[first]], spared) for own in carrier.columns)]
    relaxation.model.add_rows(terms, amounts.sum(axis=1) - stock.offset[row, first] / bundle[row, 0], np.inf)
    return len(row)

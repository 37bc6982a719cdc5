"""Carriers: what goods need in whole numbers. Run cuts and setup cuts round their counts.

A carrier is the trucks, one supplier's visits, or one family's stacks.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from planner.model.arrays import Flags, Floats, Ints
from planner.solver.instance.capacity import nominal
from planner.solver.models.cut_params import PARAMS
from planner.solver.models.formulation import Formulation
from planner.solver.models.highs import grouped
from planner.solver.tolerances import NEVER_ZERO, ROUNDING


class Measure(NamedTuple):
    """Sizes by row, and rooms by type, such that no carrier holds more than its room."""

    size: Floats
    room: Floats
    kind: int  # whose room is the unit of rounding


class Carrier(NamedTuple):
    """Tables have a line for each day, on which their goods count in `rows`, and -1 for no column."""

    rows: Ints  # of the windows
    columns: Ints
    kind: Ints  # of each column
    measures: list[Measure]
    part_loads: Ints  # by row and day, the columns of packs that go by groupage
    unit: Floats  # by row, the packs that one of these counts


def fleet_carrier(formulation: Formulation, values: Floats) -> Carrier:
    """Returns the trucks, where the items are parts."""
    instance, columns = formulation.instance, formulation.fleet.T
    most_used = np.argsort(-values[columns].sum(axis=0), kind="stable")[: PARAMS.rounded_types].tolist()
    kinds, room = sorted({*most_used, int(instance.room.sum(axis=1).argmax())}), nominal(instance.room)
    measures = [Measure(instance.size[:, side], room[:, side], kind) for side in (0, 1) for kind in kinds]
    none = np.full((instance.items, instance.days, 0), -1)
    return Carrier(np.arange(instance.items), columns, np.indices(columns.shape)[1], measures, none, formulation.bundle)


def supplier_carriers(formulation: Formulation, values: Floats) -> Iterator[Carrier]:
    """Yields the stacks of each family, the visits to each supplier, and the trucks, where the items are sources."""
    instance, measures, vehicles = formulation.instance, formulation.stacks.measures, formulation.vehicles
    goods = formulation.read(values)[0][: instance.items, -1]
    riding = np.where(instance.fits.T & ~instance.rules.part_load[:, None], 1.0, np.nan)
    rooms = np.maximum(nominal(instance.room), NEVER_ZERO)
    of_trucks = [riding * instance.size[:, side] / rooms[:, side, None] for side in (0, 1)]
    if measures.members:
        of_packs = [measures.of_packs(kind, goods) for kind in range(instance.types)]
        in_stacks, in_floors = (riding * np.array(table) for table in zip(*of_packs, strict=True))
        of_trucks.append(in_floors)
        for members, supplier, stacks in zip(
            measures.members, measures.supplier_of, formulation.stacks.columns.T, strict=True
        ):
            if instance.rules.part_load.any():  # a consignment needs no stack
                stacks = np.where(instance.rules.part_load[vehicles.kind], formulation.visits[:, supplier], stacks)
            yield from _carriers_of(formulation, values, members, stacks, [in_stacks])
    for supplier, visits in enumerate(formulation.visits.T):
        own = np.flatnonzero(instance.supplier_of == supplier)
        yield from _carriers_of(formulation, values, own, visits, of_trucks)
    yield from _carriers_of(formulation, values, np.arange(instance.items), vehicles.used, of_trucks)


def _carriers_of(
    formulation: Formulation, values: Floats, items: Ints, columns: Ints, shares: list[Floats]
) -> Iterator[Carrier]:
    """Yields the carrier of these items as they leave, or as they arrive, or both where types differ in their delay.

    `columns` is by slot. Each table of `shares` is by type and item, with NaN for a pack that cannot ride.
    """
    instance, vehicles = formulation.instance, formulation.vehicles
    counts = np.where(columns >= 0, values[columns], 0)
    if np.abs(counts - counts.round()).max(initial=0) < 1e-3:
        return
    used = np.bincount(vehicles.kind, counts, instance.types)
    kind = int(np.where(instance.rules.part_load, -1, used).argmax())
    goods = values[formulation.totals[items, -1]] * formulation.bundle[items]
    loads = [np.nansum(table[kind, items] * goods) for table in shares]
    shares = [table for table, load in zip(shares, loads, strict=True) if load > PARAMS.telling * max(loads)]

    views = []
    if instance.delay.any() or len(items) < instance.items:
        views.append((items, items, vehicles.day))
    if instance.delay.any() or len(items) == instance.items:
        complete = items[~np.isin(instance.part_row[items], np.delete(instance.part_row, items))]
        views.append((complete, instance.part_row[complete], vehicles.day + instance.delay[vehicles.kind]))
    for own, row_of, day in (view for view in views if len(view[0])):
        rows, place = np.unique(row_of, return_inverse=True)
        members, by_groupage = grouped(own, place, len(rows)), instance.rules.part_load[vehicles.kind]
        packs = grouped(vehicles.packs[by_groupage][:, own], place, len(rows))
        packs = grouped(packs.T, day[by_groupage], instance.days)
        measures = (_measure(np.where(members >= 0, table[:, members], np.nan), kind) for table in shares)
        yield Carrier(
            rows,
            grouped(columns, day, instance.days),
            grouped(vehicles.kind, day, instance.days),
            list(filter(None, measures)),
            np.concatenate(list(packs), axis=2),
            vehicles.bundle[members[:, 0]],
        )


def counting_consignments(carrier: Carrier, part_load: Flags) -> Carrier:
    """Returns the carrier in which a consignment counts as one that holds anything, and its packs not as outside."""
    measures = [one._replace(room=np.where(part_load, 1 / ROUNDING, one.room)) for one in carrier.measures]
    return carrier._replace(measures=measures, part_loads=carrier.part_loads[:, :, :0])


def _measure(shares: Floats, kind: int) -> Measure | None:
    """Returns the measure of one type, from shares by type, row and the row's items.

    By that measure, another type holds no more than if it were full of whatever suits it best.
    """
    least = np.fmin.reduce(shares, axis=2)
    size = np.nan_to_num(least[kind])
    with np.errstate(divide="ignore", invalid="ignore"):
        room = np.nan_to_num(np.where(size > 0, size / least, 0), nan=0, posinf=np.inf).max(axis=1)
    return Measure(size, room, kind) if size.any() and np.isfinite(room).all() else None

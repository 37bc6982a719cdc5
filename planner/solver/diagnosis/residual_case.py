"""What is left to decide once the booked trips are taken as given."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from planner.model.arrays import Flags, Floats
from planner.model.case import Case, Ending, Part
from planner.model.limits import LOAD_TOLERANCE
from planner.model.rules.floor_proofs import why_pack_cannot_ride
from planner.model.rules.loads import within
from planner.model.rules.packs import Pack
from planner.model.shipment_windows import stock_windows
from planner.solver.instance.windows import tightened


class ResidualCase:
    """Windows for the running totals of packs on further trips, and the trucks left for them.

    The windows are tightened: a running total never falls, and it stands still on days when no truck can take the
    part or collect it. Column 0 is day 1. The booked trips must be sound in themselves. `ending` overrides the case's.
    """

    def __init__(self, case: Case, ending: Ending | None = None) -> None:
        self.case, data = case, case.arrays
        self.pack_load = data.pack_load  # parts by (kg, m³)
        self.truck_room = data.truck_room * (1 + LOAD_TOLERANCE)
        self.fits: Flags = packs_fit(case, case.parts)

        booked_packs, self.booked_trips = _booked(case)
        self.source_booked = np.cumsum(booked_packs, axis=1)
        self.part_booked = data.sum_by_part(self.source_booked)
        self.docks_left = data.max_trucks - self.booked_trips.sum(axis=0)
        self.trucks_left = data.max_per_day[:, None] - self.booked_trips
        self.has_truck: Flags = (self.fits @ (self.trucks_left > 0)) & (self.docks_left > 0)  # parts by days
        self.source_can_leave: Flags = self.has_truck[data.part_of] & data.can_collect[data.supplier_of]
        self.can_leave: Flags = data.sum_by_part(self.source_can_leave)

        self.windows = windows = stock_windows(_with_ending(case, ending))
        self.source_least, self.source_most = tightened(
            windows.source_least - self.source_booked, windows.source_most - self.source_booked, self.source_can_leave
        )
        self.plant_least, self.plant_most = tightened(
            windows.part_least - self.part_booked, windows.part_most - self.part_booked, self.can_leave
        )

    @cached_property
    def shared(self) -> Flags:
        """The parts that have several sources."""
        return np.bincount(self.case.arrays.part_of, minlength=len(self.fits)) > 1

    @cached_property
    def travels_freely(self) -> Flags:
        """By part and day, whether a truck without limit takes it."""
        return np.asarray(self.fits @ (np.isinf(self.trucks_left) & np.isinf(self.docks_left)))

    @cached_property
    def supply(self) -> Floats:
        """The most packs of each part that its suppliers can have shipped."""
        return self.case.arrays.sum_by_part(self.source_most)

    @cached_property
    def most(self) -> Floats:
        """Each part's running total when everything leaves as soon as it may."""
        return np.minimum(self.supply, self.plant_most)

    @cached_property
    def least(self) -> Floats:
        """Each part's running total when everything leaves as late as it may.

        A part's own rules can be kept exactly when this is within `most` and no source's window is crossed: packs
        are matched to needs, both are intervals of days, and so Hall's condition need only hold for intervals. Where
        only some of a part's suppliers can be collected from on a day, this is necessary and may not be enough.
        """
        data = self.case.arrays
        least = np.maximum(self.plant_least, data.sum_by_part(self.source_least))
        parts = self._shared_sources[0]
        for column in range(self.case.days - 1 if len(parts) else 0):
            pushed = self.plant_least[parts, column, None] + self._pushed_after(column)
            least[parts, column + 1 :] = np.maximum(least[parts, column + 1 :], pushed)
        return least

    def most_before(self, column: int, totals: Floats) -> Floats:
        """The most that each part can have shipped before a day, given its running totals from that day on."""
        if column == 0:
            return np.zeros(len(totals))
        most = np.minimum(self.most[:, column - 1], totals[:, column])
        parts = self._shared_sources[0]
        if len(parts):
            most[parts] = np.minimum(most[parts], (totals[parts, column:] - self._pushed_after(column - 1)).min(axis=1))
        return most

    @cached_property
    def _shared_sources(self) -> tuple[NDArray[np.intp], NDArray[np.intp], Floats, Floats]:
        """Parts with several sources, where each one's rows begin, and those sources' windows in order of part."""
        part_of = self.case.arrays.part_of
        order = np.argsort(part_of, kind="stable")
        order = order[self.shared[part_of[order]]]
        parts, starts = np.unique(part_of[order], return_index=True)
        return parts, starts, self.source_least[order], self.source_most[order]

    def _pushed_after(self, column: int) -> Floats:
        """For parts with several sources: the packs made after a day that full stores force out by each later day."""
        _, starts, least, most = self._shared_sources
        return np.add.reduceat(np.maximum(least[:, column + 1 :] - most[:, column, None], 0), starts)


def packs_fit(case: Case, parts: Sequence[Part]) -> Flags:
    """By part and truck type. False where it is proved that the truck cannot take a pack in any load."""
    loads = np.array([(part.pack_weight_kg, (part.volume_m3 or 0.0) * part.pack_size) for part in parts])
    limits = np.column_stack([case.arrays.max_weight, case.arrays.max_volume])
    fits = np.asarray(within(loads.reshape(-1, 1, 2), limits).all(axis=2))
    if case.by_floor and case.parts:
        rides: dict[object, list[bool]] = {}
        for row, part in enumerate(parts):
            if (pack := Pack.of(part)._replace(part="")) not in rides:
                rides[pack] = [not why_pack_cannot_ride(part, truck, case.parts) for truck in case.trucks]
            fits[row] &= rides[pack]
    return fits


def _with_ending(case: Case, ending: Ending | None) -> Case:
    if ending in (None, case.ending):
        return case
    changed = replace(case, ending=ending or case.ending)
    changed.__dict__["arrays"] = case.arrays  # they do not depend on the ending, and take long to build
    return changed


def _booked(case: Case) -> tuple[Floats, Floats]:
    """Packs by source and day, and trips by truck type and day."""
    data = case.arrays
    units, trips = np.zeros(data.production.shape), np.zeros((len(case.trucks), case.days))
    for trip in case.booked:
        trips[case.truck_index[trip.truck], trip.day - 1] += 1
        for supplier, part, quantity in trip.load:
            units[case.source_index[supplier, part], trip.day - 1] += quantity
    return units / data.pack_size[data.part_of, None], trips

"""What is left to decide once the booked trips are taken as given."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from planner.model.arrays import Floats
from planner.model.case import Case, Ending
from planner.model.limits import LOAD_TOLERANCE, TINY_PACK
from planner.model.shipment_windows import stock_windows

Flags = NDArray[np.bool_]


class ResidualCase:
    """Windows for the running totals of packs on further trips, and the trucks left for them.

    The windows are tightened: a running total never falls, and it stands still on days when no truck can take the
    part. Column 0 is day 1. The booked trips must be sound in themselves. `ending` overrides the case's own.
    """

    def __init__(self, case: Case, ending: Ending | None = None) -> None:
        self.case, data = case, case.arrays
        self.pack_load = data.pack_load  # parts by (kg, m³)
        self.truck_room = data.truck_room * (1 + LOAD_TOLERANCE)
        self.fits: Flags = np.all(self.pack_load[:, None] <= self.truck_room, axis=2)  # parts by truck types

        booked_packs, self.booked_trips = _booked(case)
        self.source_booked = np.cumsum(booked_packs, axis=1)
        self.part_booked = data.sum_by_part(self.source_booked)
        self.docks_left = data.max_trucks - self.booked_trips.sum(axis=0)
        self.trucks_left = data.max_per_day[:, None] - self.booked_trips
        self.can_leave: Flags = (self.fits @ (self.trucks_left > 0).astype(float) > 0) & (self.docks_left > 0)

        self.windows = windows = stock_windows(_with_ending(case, ending))
        source_can_leave = self.can_leave[data.part_of]
        self.source_least = _tight_least(windows.source_least - self.source_booked, source_can_leave)
        self.source_most = _tight_most(windows.source_most - self.source_booked, source_can_leave)
        self.plant_least = _tight_least(windows.part_least - self.part_booked, self.can_leave)
        self.plant_most = _tight_most(windows.part_most - self.part_booked, self.can_leave)

    @cached_property
    def presolve(self) -> str:
        """HiGHS's setting. Its presolve can cut off the optimum when a pack is about as small as its tolerances."""
        specks = (self.pack_load > 0) & (self.pack_load < TINY_PACK * self.truck_room.max(axis=0, initial=0))
        return "off" if specks.any() else "choose"

    @cached_property
    def supply(self) -> Floats:
        """The most packs of each part that its suppliers can have shipped."""
        return self.case.arrays.sum_by_part(self.source_most)

    @cached_property
    def most(self) -> Floats:
        return np.minimum(self.supply, self.plant_most)

    @cached_property
    def least(self) -> Floats:
        """Each part's running total when everything leaves as late as it may.

        A part's own rules can be kept exactly when this is within `most` and no source's window is crossed: packs
        are matched to needs, both are intervals of days, and so Hall's condition need only hold for intervals.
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
        order = order[np.bincount(part_of)[part_of[order]] > 1]
        parts, starts = np.unique(part_of[order], return_index=True)
        return parts, starts, self.source_least[order], self.source_most[order]

    def _pushed_after(self, column: int) -> Floats:
        """For parts with several sources: the packs made after a day that full stores force out by each later day."""
        _, starts, least, most = self._shared_sources
        return np.add.reduceat(np.maximum(least[:, column + 1 :] - most[:, column, None], 0), starts)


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


def _tight_least(least: Floats, can_leave: Flags) -> Floats:
    least = np.maximum.accumulate(np.maximum(least, 0), axis=1)
    for column in range(least.shape[1] - 2, -1, -1):
        least[:, column] = np.where(can_leave[:, column + 1], least[:, column], least[:, column + 1])
    return least


def _tight_most(most: Floats, can_leave: Flags) -> Floats:
    most = np.minimum.accumulate(most[:, ::-1], axis=1)[:, ::-1].copy()
    before = np.zeros(len(most))
    for column in range(most.shape[1]):
        before = most[:, column] = np.where(can_leave[:, column], most[:, column], np.minimum(before, most[:, column]))
    return most

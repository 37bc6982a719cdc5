"""What is left to decide once the booked trips are taken as given.

The stock rules become windows on running totals of further packs. A supplier's rules count packs by their day of
departure, and the plant's by their day of arrival. Where trucks differ in their days on the road, each set of windows
is carried over to the other kind of day by the earliest and the latest truck. That is a relaxation: every valid plan
keeps the windows, so windows that cross prove that there is none.
"""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from planner.model.arrays import Flags, Floats, Ints
from planner.model.case import Case, Ending
from planner.model.limits import LOAD_TOLERANCE, STOCK_TOLERANCE
from planner.model.rules.pack_fit import packs_fit, served
from planner.model.rules.stocks import on_call_cycle_packs, plant_floor
from planner.model.shipment_windows import plant_stock_without_trips, stock_windows
from planner.solver.instance.windows import tightened

Window = tuple[Floats, Floats]  # the least and the most of running totals, by row and day


class RunningTotals:
    """Tightened windows by source and by part, on days of departure or of arrival. Column 0 is day 1."""

    def __init__(self, case: Case, sources: Window, parts: Window, source_is_open: Flags) -> None:
        self.case, self.is_open = case, case.arrays.sum_by_part(source_is_open)
        self.source_least, self.source_most = tightened(*sources, source_is_open)
        self.plant_least, self.plant_most = tightened(*parts, self.is_open)
        self.shared: Flags = np.bincount(case.arrays.part_of, minlength=len(case.parts)) > 1  # has several sources

    @cached_property
    def supply(self) -> Floats:
        """The most packs of each part that its suppliers can have delivered."""
        return self.case.arrays.sum_by_part(self.source_most)

    @cached_property
    def most(self) -> Floats:
        """Each part's running total when everything travels as soon as it may."""
        return np.minimum(self.supply, self.plant_most)

    @cached_property
    def least(self) -> Floats:
        """Each part's running total when everything travels as late as it may.

        A part's own rules can be kept exactly when this is within `most` and no source's window is crossed: packs
        are matched to needs, both are intervals of days, and so Hall's condition need only hold for intervals. For
        the `relaxed_parts` of a `ResidualCase`, this is necessary and may not be enough.
        """
        least = np.maximum(self.plant_least, self.case.arrays.sum_by_part(self.source_least))
        parts = self._shared_sources[0]
        for column in range(least.shape[1] - 1 if len(parts) else 0):
            pushed = self.plant_least[parts, column, None] + self._pushed_after(column)
            least[parts, column + 1 :] = np.maximum(least[parts, column + 1 :], pushed)
        return least

    def most_before(self, column: int, totals: Floats) -> Floats:
        """Returns the most that each part can have shipped before a day, given its running totals from that day on."""
        if column == 0:
            return np.zeros(len(totals))
        most = np.minimum(self.most[:, column - 1], totals[:, column])
        parts = self._shared_sources[0]
        if len(parts):
            most[parts] = np.minimum(most[parts], (totals[parts, column:] - self._pushed_after(column - 1)).min(axis=1))
        return most

    @cached_property
    def _shared_sources(self) -> tuple[Ints, Ints, Floats, Floats]:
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


class ResidualCase(RunningTotals):
    """The windows by day of departure, those by day of arrival in `arrivals`, and the trucks that are left.

    The booked trips must be valid in themselves. `ending` overrides the case's. A speed is one of `road_days`.
    """

    def __init__(self, case: Case, ending: Ending | None = None) -> None:
        self.case, data = case, case.arrays
        self.pack_load = data.pack_load  # parts by (kg, m³)
        self.truck_room = data.truck_room * (1 + LOAD_TOLERANCE)
        self.fits: Flags = packs_fit(case, case.parts)
        self.source_fits: Flags = self.fits[data.part_of] & served(case)[data.supplier_of]
        self.road_days: Ints = np.unique(data.days_on_road)
        self.of_speed: Flags = data.days_on_road == self.road_days[:, None]  # speeds by truck types
        self._count_bookings()

        self.in_time: Flags = np.arange(case.days) + data.days_on_road[:, None] < case.span  # truck types by days
        is_free = self.in_time & (self.trucks_left > 0) & (self.docks_left > 0)
        by_speed = (self.source_fits & self.of_speed[:, None]) @ is_free
        self.has_truck: Flags = by_speed.any(axis=0)  # sources by days, as is the next
        self.can_collect: Flags = (data.can_collect & (self.pickups_left > 0))[data.supplier_of]
        self.leaves_at_speed: Flags = by_speed & self.can_collect  # speeds by sources by days
        self.source_can_leave: Flags = self.has_truck & self.can_collect
        self._set_windows(_with_ending(case, ending))
        self.can_leave = self.is_open

    def _count_bookings(self) -> None:
        case, data = self.case, self.case.arrays
        left, arrived = np.zeros(data.production.shape), np.zeros(data.demand.shape)
        self.booked_trips = np.zeros((len(case.trucks), case.days))
        limit = np.inf if case.max_pickups is None else float(case.max_pickups)
        self.pickups_left = np.full(data.can_collect.shape, limit)
        for trip in case.booked:
            rows = [case.source_index[line[:2]] for line in trip.load]
            self.booked_trips[case.truck_index[trip.truck], trip.day - 1] += 1
            self.pickups_left[np.unique(data.supplier_of[rows]), trip.day - 1] -= 1
            for row, line in zip(rows, trip.load, strict=True):
                left[row, trip.day - 1] += line.quantity
                arrived[data.part_of[row], case.due_day(trip) - 1] += line.quantity
        self.source_booked = np.cumsum(left, axis=1) / data.pack_size[data.part_of, None]
        self.booked_arrivals = np.cumsum(arrived, axis=1)  # units, by part and day
        self.docks_left = data.max_trucks - self.booked_trips.sum(axis=0)
        self.trucks_left = data.max_per_day[:, None] - self.booked_trips

    def _set_windows(self, case: Case) -> None:
        data, pack = case.arrays, case.arrays.pack_size[:, None]
        self.windows = windows = stock_windows(case)
        self.booked_stock = plant_stock_without_trips(case) + self.booked_arrivals  # at the plant, with no further trip
        # Each day's own limits on further packs that have arrived. An express truck reaches the first L days too.
        self.needed = np.ceil((plant_floor(case) - self.booked_stock - STOCK_TOLERANCE) / pack)
        self.needed[:, -1] = windows.part_least[:, -1] - self.booked_arrivals[:, -1] / data.pack_size
        self.room = np.floor((data.plant_capacity[:, None] - self.booked_stock + STOCK_TOLERANCE) / pack)
        most = windows.source_most - self.source_booked
        # Packs on call beyond the plant's needs help no stock rule, and take room on the trucks.
        useful = np.maximum(self.needed.max(axis=1, initial=0), on_call_cycle_packs(case))
        most[data.on_call] = useful[data.part_of[data.on_call], None]
        sources = tightened(windows.source_least - self.source_booked, most, self.source_can_leave)

        arrives = self.on_arrival_days(self.leaves_at_speed)
        arriving = _carried(sources, self.leaves_at_speed, self.road_days, case.span)
        self.arrivals = at_plant = RunningTotals(self.case, arriving, (self.needed, self.room), arrives.sum(axis=0) > 0)
        part_arrives = data.sum_by_part(arrives.swapaxes(0, 1)).swapaxes(0, 1)
        leaving = _carried((at_plant.plant_least, at_plant.plant_most), part_arrives, -self.road_days, case.days)
        super().__init__(self.case, sources, leaving, self.source_can_leave)

    def plant_stock_with(self, packs: Floats) -> Floats:
        """Returns the plant's stock on days 1 to T + L, given the running totals of further packs that have arrived."""
        return self.booked_stock + packs * self.case.arrays.pack_size[:, None]

    def on_arrival_days(self, by_speed: np.ndarray, fill: float = 0) -> np.ndarray:
        """Returns a table by speed, row and day of departure with each figure moved to its day of arrival."""
        return _shifted(by_speed, self.road_days, self.case.span, fill)

    @cached_property
    def fastest(self) -> Ints:
        """For each part, the fewest days on the road of a truck in service that takes it. Else the lead time."""
        data = self.case.arrays
        days = np.where(self.fits & (data.max_per_day > 0), data.days_on_road, np.inf).min(axis=1, initial=np.inf)
        return np.where(np.isfinite(days), days, self.case.lead_time).astype(np.int64)

    @cached_property
    def relaxed_parts(self) -> Flags:
        """The parts whose windows can hide a conflict: trucks differ in speed, or its sources in their open days."""
        data = self.case.arrays
        differs = (self.source_can_leave != self.can_leave[data.part_of]).any(axis=1)
        return np.asarray(data.sum_by_part(differs | (len(self.road_days) > 1)))

    @cached_property
    def is_unlimited(self) -> Flags:
        """By truck type and day, whether any number of trips may leave."""
        return np.asarray(np.isinf(self.trucks_left) & np.isinf(self.docks_left) & (self.case.max_pickups is None))


def _carried(window: Window, is_open: Flags, shifts: Ints, width: int) -> Window:
    """Returns a window on the other kind of day, given the days by speed on which packs can travel, and their shifts.

    By a day, at most the total of the last day that can reach it has travelled. At least the total before the first
    day that can reach a later one has.
    """
    least, most = window
    before = np.pad(least[:, :-1], ((0, 0), (1, 0)))
    floor = _shifted(np.where(is_open, before, np.inf), shifts - 1, width, np.inf).min(axis=0, initial=np.inf)
    ceiling = _shifted(np.where(is_open, most, 0), shifts, width, 0).max(axis=0, initial=0)
    floor = np.minimum.accumulate(np.minimum(floor, least[:, -1:])[:, ::-1], axis=1)[:, ::-1]
    return floor, np.maximum.accumulate(ceiling, axis=1)


def _shifted(tables: np.ndarray, shifts: Ints, width: int, fill: float) -> np.ndarray:
    result = np.full((*tables.shape[:-1], width), fill, dtype=tables.dtype)
    for table, moved, shift in zip(tables, result, shifts.tolist(), strict=True):
        kept = table[..., max(0, -shift) : max(0, width - shift)]
        moved[..., max(0, shift) : max(0, shift) + kept.shape[-1]] = kept
    return result


def _with_ending(case: Case, ending: Ending | None) -> Case:
    if ending in (None, case.ending):
        return case
    changed = replace(case, ending=ending or case.ending)
    changed.__dict__["arrays"] = case.arrays  # they do not depend on the ending, and take long to build
    return changed

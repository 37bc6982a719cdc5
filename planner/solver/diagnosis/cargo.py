"""The packs that must travel, and how a truck is filled with them: by part, or where it matters whose they are."""

from __future__ import annotations

import numpy as np

from planner.model.arrays import Flags, Floats, Ints
from planner.model.case import Case
from planner.model.rules.packs import Pack
from planner.model.rules.part_loads import pack_measures
from planner.solver.diagnosis.source_totals import separate_windows
from planner.solver.floor.placer import KEEN, QUICK, place
from planner.solver.instance.capacity import packs_that_fit, usable
from planner.solver.instance.greedy_fill import fill_truck
from planner.solver.instance.residual_case import ResidualCase

_SHRINK = 0.93  # of a load that has no floor plan, for the next try


class Cargo:
    """Its rows are parts, and trucks are filled by weight and volume. Running totals are by row and day."""

    def __init__(self, residual: ResidualCase) -> None:
        self.residual = residual
        self.least, self.most = residual.least, residual.most
        self.fits: Flags = residual.fits
        self.can_leave: Flags = residual.can_leave
        self.supplier_of: Ints | None = None
        self.pack_load = residual.pack_load
        self.room = usable(residual.case.arrays.truck_room)

    def most_before(self, column: int, totals: Floats) -> Floats:
        """Returns the most that each row can have shipped before a day, given its running totals from that day on."""
        return self.residual.most_before(column, totals)

    def fill(self, kind: int, ranks: Floats) -> None:
        """Takes one truckload out of the packs, which are by rank and row, the most pressing first."""
        room = self.room[kind].copy()
        for packs in ranks:
            fill_truck(packs, self.pack_load, room, self.room[kind])


class SupplierCargo(Cargo):
    """Its rows are sources. Each truck keeps to its stops, and has a floor plan where the case needs one.

    Given windows by speed, source and day, it has a row for each speed and source.
    """

    def __init__(self, residual: ResidualCase, least: Floats, most: Floats) -> None:
        super().__init__(residual)
        self._case = case = residual.case
        self.least, self.most = least.reshape(-1, case.days), most.reshape(-1, case.days)
        self.fits, self.can_leave = residual.source_fits, residual.source_can_leave
        if least.ndim == 3:
            self.fits = np.vstack(list(self.fits & residual.of_speed[:, None]))
            self.can_leave = residual.leaves_at_speed.reshape(-1, case.days)
        self._sources = np.arange(len(self.least)) % max(1, len(case.sources))
        self._parts = [case.parts[part] for part in case.arrays.part_of[self._sources]]
        self._packs = list(map(Pack.of, self._parts)) if case.by_floor else []
        self.supplier_of: Ints = case.arrays.supplier_of[self._sources]
        self.pack_load = self.pack_load[case.arrays.part_of[self._sources]]

    def most_before(self, column: int, totals: Floats) -> Floats:
        return np.minimum(self.most[:, column - 1], totals[:, column]) if column else np.zeros(len(totals))

    def fill(self, kind: int, ranks: Floats) -> None:
        sizes = np.column_stack([self.pack_load, self.floor_shares(kind)])
        room = np.append(self.room[kind], 1.0)
        while (taken := self._pick(kind, ranks, sizes, room)).any() and not self.can_load(kind, taken.sum(axis=0)):
            room = np.minimum(room, _SHRINK * (taken.sum(axis=0) @ sizes))
        ranks -= taken

    def _pick(self, kind: int, ranks: Floats, sizes: Floats, room: Floats) -> Floats:
        """Within a rank, suppliers that are on the route already come first, and then those with the most."""
        data, supplier_of = self._case.arrays, self.supplier_of
        most_stops = 1 if data.part_load[kind] else data.max_stops[kind]
        taken, room, on_route = np.zeros(ranks.shape), room.copy(), np.zeros(len(self._case.suppliers), dtype=bool)
        bulk = sizes[:, :2] / self.room[kind]
        for rank, packs in enumerate(ranks):
            rows = np.flatnonzero((packs > 0) & self.fits[:, kind])
            waiting = np.bincount(supplier_of, packs * np.maximum(bulk.max(axis=1), sizes[:, 2]))
            whose = supplier_of[rows]
            for row in rows[np.lexsort((-sizes[rows, 2], whose, -waiting[whose], ~on_route[whose]))]:
                if on_route[supplier_of[row]] or on_route.sum() < most_stops:
                    taken[rank, row] = count = min(packs[row], float(packs_that_fit(sizes[row], room)))
                    room -= count * sizes[row]
                    on_route[supplier_of[row]] |= count > 0
        return taken

    def floor_shares(self, kind: int) -> Floats:
        """Returns roughly the share of the floor that a pack takes, or in groupage that of the chargeable weight."""
        truck = self._case.trucks[kind]
        if self._case.is_part_load(truck.name):
            weights = np.array([pack_measures(part).chargeable_kg(truck) for part in self._parts])
            return np.minimum(weights / truck.max_weight_kg, 1)
        if not self._case.by_floor:
            return np.zeros(len(self.fits))
        length, width, height = truck.inside_mm
        areas = [pack.footprint.length * pack.footprint.width / max(1, pack.most_high(height)) for pack in self._packs]
        return np.minimum(np.array(areas) / (length * width), 1)

    def can_load(self, kind: int, packs: Floats) -> bool:
        """Returns whether a floor plan is found for these packs of each row, where the truck needs one."""
        truck, names = self._case.trucks[kind], self._case.suppliers
        if not self._case.needs_floor_plan(truck.name):
            return True
        lots = [(names[self.supplier_of[row]], self._packs[row], int(packs[row])) for row in np.flatnonzero(packs)]
        return place(truck, lots, QUICK if packs.sum() > 1 else KEEN) is not None


def cargo_of(residual: ResidualCase) -> Cargo | None:
    """Returns the cargo that keeps the stock rules, or None where they cannot be kept."""
    if not (needs_suppliers(residual) or residual.relaxed_parts.any()):
        return Cargo(residual)
    windows = separate_windows(residual)
    return windows and SupplierCargo(residual, *windows)


def needs_suppliers(residual: ResidualCase) -> bool:
    """Returns whether more than weight and volume decides which loads the trucks can take."""
    case = residual.case
    is_freight = case.tariffs or case.max_pickups is not None or len(residual.road_days) > 1
    return bool(case.by_floor or stops_are_limited(case) or is_freight)


def stops_are_limited(case: Case) -> bool:
    """Returns whether some truck cannot call at every supplier."""
    return bool((case.arrays.max_stops < len(case.suppliers)).any())

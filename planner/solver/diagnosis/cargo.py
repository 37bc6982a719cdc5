"""The packs that must travel, and how a truck is filled with them: by part, or where it matters whose they are."""

from __future__ import annotations

import numpy as np

from planner.model.arrays import Flags, Floats
from planner.model.case import Case
from planner.model.rules.packs import Pack
from planner.solver.diagnosis.residual_case import ResidualCase
from planner.solver.diagnosis.source_totals import separate_windows
from planner.solver.floor.placer import KEEN, QUICK, place
from planner.solver.instance.capacity import packs_that_fit, usable
from planner.solver.instance.greedy_fill import fill_truck

_SHRINK = 0.93  # of a load that has no floor plan, for the next try


class Cargo:
    """Its rows are parts, and trucks are filled by weight and volume. Running totals are by row and day."""

    def __init__(self, residual: ResidualCase) -> None:
        self.residual = residual
        self.least, self.most = residual.least, residual.most
        self.fits: Flags = residual.fits
        self.can_leave: Flags = residual.can_leave
        self.travels_freely: Flags = residual.travels_freely
        self.pack_load = residual.pack_load
        self.room = usable(residual.case.arrays.truck_room)

    def most_before(self, column: int, totals: Floats) -> Floats:
        """The most that each row can have shipped before a day, given its running totals from that day on."""
        return self.residual.most_before(column, totals)

    def fill(self, kind: int, ranks: Floats) -> None:
        """Takes one truckload out of the packs, which are by rank and row, the most pressing first."""
        room = self.room[kind].copy()
        for packs in ranks:
            fill_truck(packs, self.pack_load, room, self.room[kind])


class SupplierCargo(Cargo):
    """Its rows are sources. Each truck keeps to its stops, and has a floor plan where the case needs one."""

    def __init__(self, residual: ResidualCase, least: Floats, most: Floats) -> None:
        super().__init__(residual)
        self._case = case = residual.case
        part_of = case.arrays.part_of
        self.least, self.most, self.can_leave = least, most, residual.source_can_leave
        self.fits, self.travels_freely = self.fits[part_of], self.travels_freely[part_of]
        self.pack_load = self.pack_load[part_of]
        self._packs = [Pack.of(case.parts[part]) for part in part_of] if case.by_floor else []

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
        supplier_of, most_stops = self._case.arrays.supplier_of, self._case.arrays.max_stops[kind]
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
        """Roughly what a pack takes of the floor. The placer has the last word."""
        if not self._case.by_floor:
            return np.zeros(len(self.fits))
        length, width, height = self._case.trucks[kind].inside_mm
        areas = [pack.footprint.length * pack.footprint.width / max(1, pack.most_high(height)) for pack in self._packs]
        return np.minimum(np.array(areas) / (length * width), 1)

    def can_load(self, kind: int, packs: Floats) -> bool:
        """Whether a floor plan is found for these packs of each source, where the case needs one."""
        if not self._case.by_floor:
            return True
        lots = [(self._case.sources[row].supplier, self._packs[row], int(packs[row])) for row in np.flatnonzero(packs)]
        return place(self._case.trucks[kind], lots, QUICK if packs.sum() > 1 else KEEN) is not None


def cargo_of(residual: ResidualCase) -> Cargo | None:
    """None where the stock rules cannot be kept."""
    case = residual.case
    if not (case.by_floor or stops_are_limited(case) or case.no_pickup):
        return Cargo(residual)
    windows = separate_windows(residual)
    return windows and SupplierCargo(residual, *windows)


def stops_are_limited(case: Case) -> bool:
    """Whether some truck cannot call at every supplier."""
    return bool((case.arrays.max_stops < len(case.suppliers)).any())

"""Corrects a plan's stocks as a planner would by hand: packs come off a trip, or go onto one that has room."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from planner.model.case import Case
from planner.model.limits import LOAD_TOLERANCE
from planner.model.plan import LoadLine, Plan, Trip
from planner.model.shipment_windows import Windows
from planner.solver.clock import Clock
from planner.solver.floor.plans import with_floor_plans

MOST_PLACINGS = 12  # floor plans that are tried for one shortage
EDITS_A_DAY = 20  # for one part. More edits than that only undo each other


class Patch:
    """A plan under edit. Only the trips at the `editable` places change, and those in `changed` are preferred.

    Its totals have a row for each source, counted by departure, and then one for each part, counted by arrival.
    """

    def __init__(
        self, case: Case, windows: Windows, trips: Plan, editable: Collection[int], changed: Collection[int]
    ) -> None:
        self.case = case
        self.unplaced: list[tuple[int, int]] = []  # (source, day index) of packs that must leave, and have no trip
        self._trips, self._editable, self._changed = list(trips), list(editable), set(changed)
        self._least = np.vstack([windows.source_least, windows.part_least])
        self._most = np.vstack([windows.source_most, windows.part_most])
        self._totals = np.zeros(self._least.shape)
        self._packs: list[Counter[int]] = [Counter() for _ in trips]  # by source
        self._loads = np.zeros((len(trips), 2))  # kg and m³
        arrivals = (max(1, case.due_day(trip) + trip.days_late - case.lead_time) for trip in trips)
        self._days = [(trip.day - 1, arrival - 1) for trip, arrival in zip(trips, arrivals, strict=True)]
        for place, trip in enumerate(trips):
            for line in trip.load:
                source = case.source_index[line.supplier, line.part]
                self._count(place, source, int(line.quantity // self._pack_size(source)))

    def trips(self) -> Plan:
        """Returns the trips that still have a load. One that has lost packs may have lost its floor plan too."""
        return with_floor_plans(self.case, tuple(trip for trip in self._trips if trip.load))

    def restore(self, clock: Clock, top_up: bool) -> bool:
        """Returns whether the stock rules hold. Without `top_up`, missing packs are `unplaced`, and count as sent."""
        part_of_row = np.concatenate([self.case.arrays.part_of, np.arange(len(self.case.parts))])
        broken = ((self._totals < self._least) | (self._totals > self._most)).any(axis=1)
        parts = np.unique(part_of_row[broken])
        return all(self._restore_part(np.flatnonzero(part_of_row == part), clock, top_up) for part in parts)

    def surplus(self, place: int) -> dict[int, int]:
        """Returns the packs of each source on a trip that need never leave."""
        packs, days = self._packs[place], self._days[place]
        spare = {source: min(count, self._slack(source, days, self.case.days, -1)) for source, count in packs.items()}
        return {source: int(count) for source, count in spare.items() if count > 0}

    def needed_share(self, place: int) -> float:
        """Returns the share of a trip's packs that are no `surplus`."""
        return 1 - sum(self.surplus(place).values()) / max(1, self._packs[place].total())

    def remove_surplus(self, place: int) -> None:
        for source in self.surplus(place):  # two sources of one part may not both be surplus
            self._put(place, source, -self.surplus(place).get(source, 0))

    def _restore_part(self, rows: np.ndarray, clock: Clock, top_up: bool) -> bool:
        """Corrects the earliest breach first. Packs that are brought forward come off a later trip in their turn."""
        for _ in range(EDITS_A_DAY * self.case.days):
            totals = self._totals[rows]
            breach = np.maximum(self._least[rows] - totals, 0) - np.maximum(totals - self._most[rows], 0)
            if not breach.any():
                return True
            day = int(breach.any(axis=0).argmax())
            row = int((breach[:, day] != 0).argmax())
            packs, at_plant = int(breach[row, day]), row == len(rows) - 1
            sources = (rows[:-1] if at_plant else rows[row : row + 1]).tolist()
            in_time = (place for place in self._editable if self._days[place][at_plant] <= day)
            pairs = ((place, source) for place in in_time for source in sources)
            if packs < 0:
                done = self._take_off(pairs, day, -packs)
            else:
                done = self._top_up(pairs, day, packs) if top_up else self._leave(sources, day, packs)
            if not done or clock.expired:
                break
        return False

    def _take_off(self, pairs: Iterator[tuple[int, int]], day: int, packs: int) -> bool:
        offers = []
        for place, source in pairs:
            on_board, days = self._packs[place][source], self._days[place]
            if on_board and (count := int(min(packs, on_board, self._slack(source, days, day, -1)))) > 0:
                offers.append((place in self._changed, count, days[0], -on_board, place, source))
        if offers:
            _, count, _, _, place, source = max(offers)
            self._put(place, source, -count)
        return bool(offers)

    def _top_up(self, pairs: Iterator[tuple[int, int]], day: int, packs: int) -> bool:
        """The best trip for them has changed already, takes them all, stops there anyway, and leaves late."""
        offers = []
        for place, source in pairs:
            trip, space = self._trips[place], self._space(place, source)
            if space > 0 and (count := int(min(packs, space, self._room(source, self._days[place], day)))) > 0:
                stops_there = self.case.sources[source].supplier in trip.route
                offers.append((place in self._changed, count, stops_there, trip.day, place, source))
        for _, count, _, _, place, source in sorted(offers, reverse=True)[:MOST_PLACINGS]:
            (trip,) = with_floor_plans(self.case, (self._edited(place, source, count),))
            if trip.stacks or not self.case.needs_floor_plan(trip.truck):
                self._put(place, source, count, trip)
                return True
        return False

    def _leave(self, sources: list[int], day: int, packs: int) -> bool:
        """Counts packs as gone on the last day that they can, for a trip that is yet to be planned."""
        for leaves in np.flatnonzero(self.case.arrays.max_trucks[: day + 1] > 0)[::-1].tolist():
            for source in sources:
                if (count := min(packs, self._room(source, (leaves, leaves), day))) > 0:
                    self._totals[self._rows(source), leaves:] += count
                    self.unplaced.append((source, leaves))
                    return True
        return False

    def _rows(self, source: int) -> tuple[int, int]:
        return source, len(self.case.sources) + self.case.arrays.part_of[source]

    def _pack_size(self, source: int) -> int:
        return self.case.parts[self.case.arrays.part_of[source]].pack_size

    def _slack(self, source: int, days: tuple[int, int], last: int, sign: int) -> float:
        """Returns how many more packs (or with -1, fewer) could leave and arrive on `days`, judged up to `last`."""
        limit = self._most if sign > 0 else self._least
        spans = (np.s_[row, day : max(day, last) + 1] for row, day in zip(self._rows(source), days, strict=True))
        return min(float((sign * (limit[span] - self._totals[span])).min(initial=np.inf)) for span in spans)

    def _room(self, source: int, days: tuple[int, int], last: int) -> float:
        data = self.case.arrays
        return self._slack(source, days, last, 1) if data.can_collect[data.supplier_of[source], days[0]] else 0

    def _space(self, place: int, source: int) -> float:
        """Returns how many more of a source's packs a trip can take, by its weight, volume and stops."""
        data, trip = self.case.arrays, self._trips[place]
        kind, pack = self.case.truck_index[trip.truck], data.pack_load[data.part_of[source]]
        most_stops = 1 if self.case.is_part_load(trip.truck) else data.max_stops[kind]
        if not trip.load or len({*trip.route, self.case.sources[source].supplier}) > most_stops:
            return 0
        free = data.truck_room[kind] * (1 + LOAD_TOLERANCE) - self._loads[place]
        return float(np.floor(free[pack > 0] / pack[pack > 0]).min(initial=np.inf))

    def _edited(self, place: int, source: int, packs: int) -> Trip:
        trip, own = self._trips[place], self.case.sources[source]
        units = Counter(dict(trip.goods))
        units[own.supplier, own.part] += packs * self._pack_size(source)
        return replace(trip, load=tuple(LoadLine(*key, count) for key, count in sorted((+units).items())), stacks=())

    def _put(self, place: int, source: int, packs: int, loaded: Trip | None = None) -> None:
        self._trips[place] = loaded or self._edited(place, source, packs)
        self._changed.add(place)
        self._count(place, source, packs)

    def _count(self, place: int, source: int, packs: int) -> None:
        self._packs[place][source] += packs
        self._loads[place] += packs * self.case.arrays.pack_load[self.case.arrays.part_of[source]]
        for row, day in zip(self._rows(source), self._days[place], strict=True):
            self._totals[row, day:] += packs

"""Mends a plan's stocks as a planner would by hand: packs come off a trip, or go onto one that has room."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace

import numpy as np

from planner.model.arrays import Floats
from planner.model.case import Case
from planner.model.limits import LOAD_TOLERANCE
from planner.model.plan import LoadLine, Plan, Trip
from planner.model.rules.loads import add_load
from planner.model.shipment_windows import Windows, stock_windows
from planner.solver.clock import Clock
from planner.solver.floor.plans import with_floor_plans

MOST_PLACINGS = 12  # floor plans that are tried for one lack of packs
EDITS_A_DAY = 20  # for one part, beyond which its edits are going round in circles


class Patch:
    """A plan under edit. Only the trips at the `editable` places change, and those in `changed` are preferred."""

    def __init__(
        self,
        case: Case,
        trips: Plan,
        editable: Collection[int],
        changed: Collection[int] = (),
        windows: Windows | None = None,
    ) -> None:
        self.case, self.windows = case, windows or stock_windows(case)
        self.unplaced: list[tuple[int, int]] = []  # (source, column) of packs that must leave, and have no trip
        self._trips, self._editable, self._changed = list(trips), list(editable), set(changed)
        units = np.zeros(case.arrays.production.shape)
        self._loads = np.array([add_load(case, trip, "", units, []) for trip in trips])  # trips by (kg, m³)
        self._sent = np.cumsum(units, axis=1) / case.arrays.pack_size[case.arrays.part_of, None]

    def trips(self) -> Plan:
        """Without those that have been emptied. One that has lost packs may have lost its floor plan too."""
        return with_floor_plans(self.case, tuple(trip for trip in self._trips if trip.load))

    def mend(self, clock: Clock, top_up: bool) -> bool:
        """True when the stock rules hold. Without `top_up`, packs that lack are `unplaced`, and count as sent."""
        by_part = self.case.arrays.sum_by_part(self._sent)
        windows = self.windows
        parts = np.flatnonzero(((by_part < windows.part_least) | (by_part > windows.part_most)).any(axis=1))
        sources = ((self._sent < windows.source_least) | (self._sent > windows.source_most)).any(axis=1)
        troubled = np.union1d(parts, self.case.arrays.part_of[sources])
        return all(self._mend_part(part, clock, top_up) for part in troubled.tolist())

    def needless(self) -> dict[int, dict[int, int]]:
        """By trip and source, packs that need never leave. Any one trip could lose its own, but not all together."""
        data, windows = self.case.arrays, self.windows
        of_part = data.sum_by_part(self._sent[:, -1]) > windows.part_least[:, -1]
        has_surplus = (self._sent[:, -1] > windows.source_least[:, -1]) & of_part[data.part_of]
        found: dict[int, dict[int, int]] = defaultdict(dict)
        for place in self._editable if has_surplus.any() else ():
            days = slice(self._trips[place].day - 1, None)
            for source in {self.case.source_index[line[:2]] for line in self._trips[place].load}:
                if has_surplus[source] and (
                    count := int(min(self._packs_on(place, source), self._spare(source, days)))
                ):
                    found[place][source] = count
                    self._sent[source, days] -= count
            for source, count in found.get(place, {}).items():
                self._sent[source, days] += count
        return dict(found)

    def shed(self, place: int, packs: dict[int, int]) -> None:
        """Takes so many packs of each source off a trip."""
        for source, count in packs.items():
            self._put(place, source, -count)

    def share_of_load(self, place: int, packs: dict[int, int]) -> float:
        """By the count of packs."""
        sources = {self.case.source_index[line[:2]] for line in self._trips[place].load}
        return sum(packs.values()) / sum(self._packs_on(place, source) for source in sources)

    def _mend_part(self, part: int, clock: Clock, top_up: bool) -> bool:
        """Takes the earliest breach first. Packs that are brought forward come off a later trip in their turn."""
        windows, sources = self.windows, np.flatnonzero(self.case.arrays.part_of == part)
        least = np.vstack([windows.source_least[sources], windows.part_least[part]])
        most = np.vstack([windows.source_most[sources], windows.part_most[part]])
        for _ in range(EDITS_A_DAY * self.case.days):
            sent = np.vstack([self._sent[sources], self._sent[sources].sum(axis=0)])
            breach = np.maximum(least - sent, 0) - np.maximum(sent - most, 0)
            if not breach.any():
                return True
            column = int(breach.any(axis=0).argmax())
            row = int((breach[:, column] != 0).argmax())
            packs, own = int(breach[row, column]), sources[row : row + 1] if row < len(sources) else sources
            if packs < 0:
                done = self._take_off(own.tolist(), column, -packs)
            else:
                done = (self._top_up if top_up else self._leave)(own.tolist(), column, packs)
            if not done or clock.expired:
                break
        return False

    def _take_off(self, sources: list[int], column: int, packs: int) -> bool:
        offers = []
        for place, source in self._pairs(sources, column):
            if on_board := self._packs_on(place, source):
                day = self._trips[place].day
                count = int(min(packs, on_board, self._spare(source, slice(day - 1, column + 1))))
                if count > 0:
                    offers.append((place in self._changed, count, day, -on_board, place, source))
        if offers:
            _, count, _, _, place, source = max(offers)
            self._put(place, source, -count)
        return bool(offers)

    def _top_up(self, sources: list[int], column: int, packs: int) -> bool:
        """The best trip for them has changed already, takes them all, stops there anyway, and leaves late."""
        offers = []
        for place, source in self._pairs(sources, column):
            trip = self._trips[place]
            if (space := self._space(place, source)) > 0 and (room := self._room(source, trip.day - 1, column)) > 0:
                stops_there = self.case.sources[source].supplier in trip.route
                count = int(min(packs, space, room))
                offers.append((place in self._changed, count, stops_there, trip.day, place, source))
        for _, count, _, _, place, source in sorted(offers, reverse=True)[:MOST_PLACINGS]:
            (trip,) = with_floor_plans(self.case, (self._edited(place, source, count),))
            if trip.stacks or not self.case.by_floor:
                self._put(place, source, count, trip)
                return True
        return False

    def _leave(self, sources: list[int], column: int, packs: int) -> bool:
        """Counts packs as gone on the last day that they can, for a trip that is yet to be planned."""
        for day in np.flatnonzero(self.case.arrays.max_trucks[: column + 1] > 0)[::-1].tolist():
            for source in sources:
                if (count := min(packs, self._room(source, day, column))) > 0:
                    self._sent[source, day:] += count
                    self.unplaced.append((source, day))
                    return True
        return False

    def _pairs(self, sources: list[int], column: int) -> Iterator[tuple[int, int]]:
        """The editable trips up to a day, each with each source."""
        return ((place, one) for place in self._editable if self._trips[place].day <= column + 1 for one in sources)

    def _part_sent(self, source: int) -> tuple[int, Floats]:
        part_of = self.case.arrays.part_of
        return part_of[source], self._sent[part_of == part_of[source]].sum(axis=0)

    def _spare(self, source: int, days: slice) -> float:
        """How many fewer packs the source could have sent on each of these days."""
        part, sent = self._part_sent(source)
        own = self._sent[source] - self.windows.source_least[source]
        return float(np.minimum(own, sent - self.windows.part_least[part])[days].min())

    def _room(self, source: int, first: int, last: int) -> float:
        """How many more it could send on one day, as far as the days up to another are concerned."""
        data = self.case.arrays
        if not data.can_collect[data.supplier_of[source], first]:
            return 0
        part, sent = self._part_sent(source)
        own = self.windows.source_most[source] - self._sent[source]
        return float(np.minimum(own, self.windows.part_most[part] - sent)[first : last + 1].min())

    def _packs_on(self, place: int, source: int) -> float:
        own = self.case.sources[source]
        units = sum(line.quantity for line in self._trips[place].load if line[:2] == (own.supplier, own.part))
        return units / self.case.parts[self.case.part_index[own.part]].pack_size

    def _edited(self, place: int, source: int, packs: int) -> Trip:
        trip, own = self._trips[place], self.case.sources[source]
        units = Counter(dict(trip.identity()[2]))
        units[own.supplier, own.part] += packs * self.case.parts[self.case.part_index[own.part]].pack_size
        return replace(trip, load=tuple(LoadLine(*key, count) for key, count in sorted((+units).items())), stacks=())

    def _space(self, place: int, source: int) -> float:
        """How many more of a source's packs a trip can take, by its weight, volume and stops."""
        data, trip = self.case.arrays, self._trips[place]
        kind, pack = self.case.truck_index[trip.truck], data.pack_load[data.part_of[source]]
        if not trip.load or len({*trip.route, self.case.sources[source].supplier}) > data.max_stops[kind]:
            return 0
        free = data.truck_room[kind] * (1 + LOAD_TOLERANCE) - self._loads[place]
        return float(np.floor(free[pack > 0] / pack[pack > 0]).min(initial=np.inf))

    def _put(self, place: int, source: int, packs: int, loaded: Trip | None = None) -> None:
        self._trips[place] = loaded or self._edited(place, source, packs)
        self._sent[source, self._trips[place].day - 1 :] += packs
        self._loads[place] += packs * self.case.arrays.pack_load[self.case.arrays.part_of[source]]
        self._changed.add(place)

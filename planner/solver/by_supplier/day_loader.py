"""Loads one day's candidates onto trucks of one type, a truck at a time."""

from __future__ import annotations

from collections.abc import Iterable

from planner.solver.by_supplier.candidates import Candidate, TruckTypeData
from planner.solver.by_supplier.exchange import exchange
from planner.solver.by_supplier.truck_load import NEARLY_FULL, LoaderParams, TruckLoad

_EASY_WEIGHT = 0.75  # of the payload, below which the axles seldom object
_WHOLE_TRUCK = 0.97
_LAST_BATCH = 0.92  # of the floor, beyond which no further batch is begun
_REFUSALS = 25  # kinds of candidate that a nearly full truck turns down before it leaves


class DayLoader:
    """The `chosen` candidates are meant to fill the trucks, and the `spare` ones any room that is left."""

    def __init__(
        self, type_data: TruckTypeData, loader: LoaderParams, chosen: list[Candidate], spare: list[Candidate]
    ) -> None:
        self.type_data, self.loader = type_data, loader
        self.chosen, self.spare = list(chosen), list(spare)
        self.smallest = min(candidate.floor for candidate in (*chosen, *spare))

    def load(self, trucks_left: float) -> TruckLoad:
        """The next truck. With more to come it keeps to few suppliers, and the last takes the best that is left."""
        load = TruckLoad(self.type_data, self.loader)
        if trucks_left > 1:
            self._fill_one_of_several(load, trucks_left)
        else:
            self.chosen.sort(key=lambda candidate: -candidate.rank)
        self.chosen = self._fill(load, self.chosen, new_stops=trucks_left <= 1 or not load.stop_price)
        self.spare = self._fill(load, self.spare, new_stops=not load.stop_price or not load.aboard)
        self._settle(load)
        if self.loader.exchanges and load.bays and (self.chosen or self.spare):
            exchange(load, self.chosen, self.spare, last=trucks_left <= 1)
        return load

    def _fill(self, load: TruckLoad, candidates: list[Candidate], new_stops: bool) -> list[Candidate]:
        """Returns what stays behind."""
        left: list[Candidate] = []
        full_for: set[tuple[int, float]] = set()
        for index, candidate in enumerate(candidates):
            if load.floor + self.smallest > self.loader.most_floor or (
                len(full_for) > _REFUSALS and load.fill > NEARLY_FULL
            ):
                return left + candidates[index:]
            key = candidate.supplier, candidate.floor
            if (
                key in full_for
                or not (new_stops or candidate.supplier in load.stops)
                or not load.has_floor_and_stop(candidate)
            ):
                full_for.add(key)
                left.append(candidate)
            elif load.weight + candidate.weight <= 1 and load.volume + candidate.volume <= 1:
                load.add(candidate)
            elif (candidate.pile is None or load.floor < NEARLY_FULL) and (
                pieces := self.type_data.split(candidate, 1 - load.weight, 1 - load.volume)
            ):
                load.add(pieces[0])
                left += filter(None, pieces[1:])
            else:
                left.append(candidate)
        return left

    def _fill_one_of_several(self, load: TruckLoad, trucks: float) -> None:
        # Where stops are free, like stacks from many suppliers fill a floor better than one supplier's mixture.
        by_footprint = (
            self.loader.by_footprint and not load.stop_price and load.max_stops >= len(self.type_data.suppliers)
        )
        batches: dict[float, list[Candidate]] = {}
        for candidate in sorted(
            self.chosen, key=lambda candidate: (-candidate.floor, candidate.supplier, -candidate.rank)
        ):
            batches.setdefault(candidate.floor if by_footprint else candidate.supplier, []).append(candidate)
        mix = _Mix(self.chosen, trucks)
        sizes = {key: _size(candidates) for key, candidates in batches.items()}
        needed = min(_WHOLE_TRUCK, _size(self.chosen) - (trucks - 1) * _WHOLE_TRUCK)
        left: list[Candidate] = []
        for key in _order_of_batches(sizes, load.max_stops, trucks):
            enough = load.stop_price and load.fill >= needed and load.fill + sizes[key] > 1
            if enough or load.floor > _LAST_BATCH:
                left += batches[key]
                continue
            full_for = set()
            for candidate in batches[key]:
                if candidate.floor in full_for or not mix.suits(load, candidate):
                    left.append(candidate)
                elif load.takes(candidate):
                    load.add(candidate)
                else:
                    full_for.add(candidate.floor or None)
                    left.append(candidate)
        self.chosen = left

    def _settle(self, load: TruckLoad) -> None:
        """Takes stacks off until the placer finds a floor plan."""
        while not load.is_placed():
            optional = [index for index, candidate in enumerate(load.aboard) if not candidate.must]
            candidate = load.take_off(optional[-1] if optional else -1)
            packs = sum(count for _, count, _ in candidate.lots)
            if (
                not load.aboard
                and packs > 1
                and (halves := self.type_data.split(candidate, 0.75 * candidate.weight, 1))
            ):
                load.add(halves[0])  # too heavy for the axles even alone
                self.chosen[:0] = filter(None, halves[1:])
            else:
                self.chosen.insert(0, candidate)


class _Mix:
    """Keeps heavy and light goods mixed, so that the last trucks of a day are not left with only one kind."""

    def __init__(self, candidates: list[Candidate], trucks: float) -> None:
        densities = sorted(
            candidate.weight / bulk for candidate in candidates if (bulk := max(candidate.floor, candidate.volume))
        )
        weight = sum(candidate.weight for candidate in candidates)
        self.most = min(1.0, max(_EASY_WEIGHT, 1.1 * weight / trucks))
        self.least = min(1.0, weight - (trucks - 1) * self.most)
        self.matters = bool(densities) and densities[0] < self.most < densities[-1]
        eighth = len(densities) // 8
        self.light: float = densities[eighth] if densities else 0.0
        self.heavy: float = densities[-1 - eighth] if densities else 0.0

    def suits(self, load: TruckLoad, candidate: Candidate) -> bool:
        if not self.matters:
            return True
        weight = load.weight + candidate.weight
        bulk = max(candidate.floor, candidate.volume)
        room = max(0.0, 1 - max(load.floor, load.volume) - bulk)
        if candidate.weight > self.light * bulk and weight + room * self.light > self.most:
            return False
        return candidate.weight >= self.heavy * bulk or weight + room * self.heavy >= self.least


def _size(candidates: Iterable[Candidate]) -> float:
    floor = weight = volume = 0.0
    for candidate in candidates:
        floor, weight, volume = floor + candidate.floor, weight + candidate.weight, volume + candidate.volume
    return max(floor, weight, volume)


def _order_of_batches(sizes: dict[float, float], max_stops: float, trucks: float) -> list[float]:
    """Whole batches that fit together, and then the largest. Where stops run short, the smallest go first."""
    falling = sorted(sizes, key=lambda key: -sizes[key])
    if len(sizes) + trucks - 1 > (max_stops - 0.5) * trucks and len(sizes) > max_stops:
        falling = falling[::-1][: int(max_stops) - 1] + falling[: len(falling) - int(max_stops) + 1]
    elif falling and sizes[falling[0]] >= _WHOLE_TRUCK:
        return falling
    whole: list[float] = []
    room = 1.0
    for key in falling:
        if sizes[key] <= room and len(whole) < max_stops - 1:
            whole.append(key)
            room -= sizes[key]
    return whole + sorted((key for key in sizes if key not in whole), key=lambda key: (sizes[key] > room, -sizes[key]))

"""Loads one day's offers onto trucks of one type, a truck at a time."""

from __future__ import annotations

from collections.abc import Iterable

from planner.solver.visits.sweep.exchange import exchange
from planner.solver.visits.sweep.hold import NEARLY_FULL, Care, Hold
from planner.solver.visits.sweep.offers import Offer, Yard

_EASY_WEIGHT = 0.75  # of the payload, below which the axles seldom object
_WHOLE_TRUCK = 0.97
_LAST_BATCH = 0.92  # of the floor, beyond which no further batch is begun
_REFUSALS = 25  # kinds of offer that a nearly full truck turns down before it leaves


class Dock:
    """A day's offers: the `chosen` ones, which are meant to fill the trucks, and `spare` ones for what room is left."""

    def __init__(self, yard: Yard, care: Care, chosen: list[Offer], spare: list[Offer]) -> None:
        self.yard, self.care = yard, care
        self.chosen, self.spare = list(chosen), list(spare)
        self.smallest = min(offer.floor for offer in (*chosen, *spare))

    def load(self, trucks_left: float) -> Hold:
        """The next truck. With more to come it keeps to few suppliers, and the last takes the best that is left."""
        hold = Hold(self.yard, self.care)
        if trucks_left > 1:
            self._fill_one_of_several(hold, trucks_left)
        else:
            self.chosen.sort(key=lambda offer: -offer.rank)
        self.chosen = self._fill(hold, self.chosen, new_stops=trucks_left <= 1 or not hold.stop_price)
        self.spare = self._fill(hold, self.spare, new_stops=not hold.stop_price or not hold.aboard)
        self._settle(hold)
        if self.care.exchanges and hold.bays and (self.chosen or self.spare):
            exchange(hold, self.chosen, self.spare, last=trucks_left <= 1)
        return hold

    def _fill(self, hold: Hold, offers: list[Offer], new_stops: bool) -> list[Offer]:
        """Returns what stays behind."""
        left: list[Offer] = []
        full_for: set[tuple[int, float]] = set()
        for index, offer in enumerate(offers):
            if hold.floor + self.smallest > self.care.most_floor or (
                len(full_for) > _REFUSALS and hold.fill > NEARLY_FULL
            ):
                return left + offers[index:]
            key = offer.supplier, offer.floor
            if key in full_for or not (new_stops or offer.supplier in hold.stops) or not hold.has_floor_and_stop(offer):
                full_for.add(key)
                left.append(offer)
            elif hold.weight + offer.weight <= 1 and hold.volume + offer.volume <= 1:
                hold.add(offer)
            elif (offer.pile is None or hold.floor < NEARLY_FULL) and (
                pieces := self.yard.split(offer, 1 - hold.weight, 1 - hold.volume)
            ):
                hold.add(pieces[0])
                left += filter(None, pieces[1:])
            else:
                left.append(offer)
        return left

    def _fill_one_of_several(self, hold: Hold, trucks: float) -> None:
        # Where stops are free, like stacks from many suppliers fill a floor better than one supplier's mixture.
        by_footprint = self.care.by_footprint and not hold.stop_price and hold.max_stops >= len(self.yard.suppliers)
        batches: dict[float, list[Offer]] = {}
        for offer in sorted(self.chosen, key=lambda offer: (-offer.floor, offer.supplier, -offer.rank)):
            batches.setdefault(offer.floor if by_footprint else offer.supplier, []).append(offer)
        mix = _Mix(self.chosen, trucks)
        sizes = {key: _size(offers) for key, offers in batches.items()}
        needed = min(_WHOLE_TRUCK, _size(self.chosen) - (trucks - 1) * _WHOLE_TRUCK)
        left: list[Offer] = []
        for key in _order_of_batches(sizes, hold.max_stops, trucks):
            enough = hold.stop_price and hold.fill >= needed and hold.fill + sizes[key] > 1
            if enough or hold.floor > _LAST_BATCH:
                left += batches[key]
                continue
            full_for = set()
            for offer in batches[key]:
                if offer.floor in full_for or not mix.suits(hold, offer):
                    left.append(offer)
                elif hold.takes(offer):
                    hold.add(offer)
                else:
                    full_for.add(offer.floor or None)
                    left.append(offer)
        self.chosen = left

    def _settle(self, hold: Hold) -> None:
        """Takes stacks off until the placer finds a floor plan."""
        while not hold.is_placed():
            optional = [index for index, offer in enumerate(hold.aboard) if not offer.must]
            offer = hold.take_off(optional[-1] if optional else -1)
            packs = sum(count for _, count, _ in offer.tiers)
            if not hold.aboard and packs > 1 and (halves := self.yard.split(offer, 0.75 * offer.weight, 1)):
                hold.add(halves[0])  # too heavy for the axles even alone
                self.chosen[:0] = filter(None, halves[1:])
            else:
                self.chosen.insert(0, offer)


class _Mix:
    """Keeps heavy and light goods mixed, so that the last trucks of a day are not left with only one kind."""

    def __init__(self, offers: list[Offer], trucks: float) -> None:
        densities = sorted(offer.weight / bulk for offer in offers if (bulk := max(offer.floor, offer.volume)))
        weight = sum(offer.weight for offer in offers)
        self.most = min(1.0, max(_EASY_WEIGHT, 1.1 * weight / trucks))
        self.least = min(1.0, weight - (trucks - 1) * self.most)
        self.matters = bool(densities) and densities[0] < self.most < densities[-1]
        eighth = len(densities) // 8
        self.light: float = densities[eighth] if densities else 0.0
        self.heavy: float = densities[-1 - eighth] if densities else 0.0

    def suits(self, hold: Hold, offer: Offer) -> bool:
        if not self.matters:
            return True
        weight = hold.weight + offer.weight
        bulk = max(offer.floor, offer.volume)
        room = max(0.0, 1 - max(hold.floor, hold.volume) - bulk)
        if offer.weight > self.light * bulk and weight + room * self.light > self.most:
            return False
        return offer.weight >= self.heavy * bulk or weight + room * self.heavy >= self.least


def _size(offers: Iterable[Offer]) -> float:
    floor = weight = volume = 0.0
    for offer in offers:
        floor, weight, volume = floor + offer.floor, weight + offer.weight, volume + offer.volume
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

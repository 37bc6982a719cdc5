"""Loads one day's offers onto trucks of one type, a truck at a time, with the placer as the judge."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from planner.model.limits import MAX_STACKS
from planner.solver.core.tolerances import INTEGRALITY
from planner.solver.floor.balance import Bay
from planner.solver.floor.placer import Piles, arrange
from planner.solver.visits.offers import Offer, Yard
from planner.solver.visits.solution import Load

_NEARLY_FULL = 0.85  # of the floor, from which the scales are asked
_EASY_WEIGHT = 0.75  # of the payload, below which the axles seldom object
_WHOLE_TRUCK = 0.97
_REFUSALS = 25  # kinds of offer that a nearly full truck turns down before it leaves


class Care(NamedTuple):
    """How hard a truck is filled."""

    tries: int  # of the placer, for each load
    afterthoughts: int  # further loads tried once one has been placed
    most_floor: float  # in whole rows of like stacks, which mixed rows can beat


class Hold:
    """One truck that is being loaded."""

    def __init__(self, yard: Yard, care: Care) -> None:
        pickups = yard.measures.pickups
        self.yard, self.care = yard, care
        self.max_stops, self.stop_price = pickups.max_stops[yard.kind], pickups.stop_price[yard.kind]
        self.aboard: list[Offer] = []
        self.stops: Counter[int] = Counter()
        self.floor = self.weight = self.volume = 0.0
        self.bays: list[Bay] | None = None
        self.stacks_placed = 0  # a measure of the placer's work

    @property
    def fill(self) -> float:
        return max(self.floor, self.weight, self.volume)

    def takes(self, offer: Offer) -> bool:
        """Whether it may fit, as far as that shows without the placer."""
        return self.weight + offer.weight <= 1 and self.volume + offer.volume <= 1 and self.has_floor_and_stop(offer)

    def has_floor_and_stop(self, offer: Offer) -> bool:
        if offer.supplier not in self.stops and len(self.stops) >= self.max_stops:
            return False
        floor = self.floor + offer.floor
        if floor < _NEARLY_FULL or not self.aboard:
            return len(self.aboard) < MAX_STACKS or offer.pile is None
        if floor > self.care.most_floor:
            return False
        measures = self.yard.measures
        families = measures.family_of[[one.tiers[0][0] for one in (*self.aboard, offer)]]
        return bool(measures.bodies[self.yard.kind].floor[:, families].sum(axis=1).max() <= 1 + INTEGRALITY)

    def add(self, offer: Offer) -> None:
        self.aboard.append(offer)
        self.stops[offer.supplier] += 1
        self._count(offer, 1)

    def take_off(self, index: int = -1) -> Offer:
        offer = self.aboard.pop(index)
        self.stops -= Counter([offer.supplier])
        self._count(offer, -1)
        return offer

    def _count(self, offer: Offer, sign: int) -> None:
        self.floor += sign * offer.floor
        self.weight += sign * offer.weight
        self.volume += sign * offer.volume

    def is_placed(self) -> bool:
        """Asks the placer, and keeps its answer if it has one."""
        if not self.aboard or self.aboard[0].pile is None:
            return True
        names = self.yard.measures.pickups.case.suppliers
        piles: Piles = {}
        for offer in self.aboard:
            assert offer.pile
            piles.setdefault(names[offer.supplier], {}).setdefault(offer.pile.footprint, []).append(offer.pile)
        bays = arrange(self.yard.truck, piles, self.care.tries)
        self.stacks_placed += len(self.aboard) * (1 if bays else self.care.tries**2)
        self.bays = bays or self.bays
        return bays is not None

    def as_load(self, day: int) -> Load:
        packs: dict[int, int] = {}
        for offer in self.aboard:
            for source, count, _ in offer.tiers:
                packs[source] = packs.get(source, 0) + count
        return Load(day, self.yard.kind, packs, len(self.stops), self.bays)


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
        return hold

    def _fill(self, hold: Hold, offers: list[Offer], new_stops: bool) -> list[Offer]:
        """Returns what stays behind."""
        left, full_for = [], set()
        for index, offer in enumerate(offers):
            if hold.floor + self.smallest > self.care.most_floor or (
                len(full_for) > _REFUSALS and hold.fill > _NEARLY_FULL
            ):
                return left + offers[index:]
            key = offer.supplier, offer.floor
            if key in full_for or not (new_stops or offer.supplier in hold.stops) or not hold.has_floor_and_stop(offer):
                full_for.add(key)
                left.append(offer)
            elif hold.weight + offer.weight <= 1 and hold.volume + offer.volume <= 1:
                hold.add(offer)
            elif (offer.pile is None or hold.floor < _NEARLY_FULL) and (
                pieces := self.yard.split(offer, 1 - hold.weight, 1 - hold.volume)
            ):
                hold.add(pieces[0])
                left += filter(None, pieces[1:])
            else:
                left.append(offer)
        return left

    def _fill_one_of_several(self, hold: Hold, trucks: float) -> None:
        by_supplier: dict[int, list[Offer]] = {}
        for offer in sorted(self.chosen, key=lambda offer: (-offer.floor, -offer.rank)):
            by_supplier.setdefault(offer.supplier, []).append(offer)
        mix = _Mix(self.chosen, trucks)
        sizes = {supplier: _size(offers) for supplier, offers in by_supplier.items()}
        needed = min(_WHOLE_TRUCK, _size(self.chosen) - (trucks - 1) * _WHOLE_TRUCK)
        left: list[Offer] = []
        for supplier in _order_of_suppliers(sizes, hold.max_stops, trucks):
            enough = hold.stop_price and hold.fill >= needed and hold.fill + sizes[supplier] > 1
            if enough or (hold.floor > _WHOLE_TRUCK - 0.05 and supplier not in hold.stops):
                left += by_supplier[supplier]
                continue
            full_for = set()
            for offer in by_supplier[supplier]:
                if offer.floor in full_for or not mix.suits(hold, offer):
                    left.append(offer)
                elif hold.takes(offer):
                    hold.add(offer)
                else:
                    full_for.add(offer.floor or None)
                    left.append(offer)
        self.chosen = left

    def _settle(self, hold: Hold) -> None:
        """Takes stacks off until the placer finds a floor plan, and then tries others in the room that is left."""
        refused: set[float] = set()
        while not hold.is_placed():
            optional = [index for index, offer in enumerate(hold.aboard) if not offer.must]
            offer = hold.take_off(optional[-1] if optional else -1)
            refused.add(offer.floor)
            packs = sum(count for _, count, _ in offer.tiers)
            if not hold.aboard and packs > 1 and (halves := self.yard.split(offer, 0.75 * offer.weight, 1)):
                hold.add(halves[0])  # too heavy for the axles even alone
                self.chosen[:0] = filter(None, halves[1:])
            else:
                self.chosen.insert(0, offer)
        tried = 0
        for offers in (self.chosen, self.spare) if refused else ():
            for offer in list(offers):
                if tried >= self.care.afterthoughts:
                    return
                if offer.floor in refused or (hold.stop_price and offer.supplier not in hold.stops):
                    continue
                if hold.takes(offer):
                    hold.add(offer)
                    tried += 1
                    if hold.is_placed():
                        offers.remove(offer)
                        continue
                    hold.take_off()
                if offer.supplier in hold.stops:
                    refused.add(offer.floor)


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


def _order_of_suppliers(sizes: dict[int, float], max_stops: float, trucks: float) -> list[int]:
    """Whole suppliers that fit together, and then the largest. Where stops run short, the smallest go first."""
    falling = sorted(sizes, key=lambda supplier: -sizes[supplier])
    if len(sizes) + trucks - 1 > (max_stops - 0.5) * trucks and len(sizes) > max_stops:
        falling = falling[::-1][: int(max_stops) - 1] + falling[: len(falling) - int(max_stops) + 1]
    elif falling and sizes[falling[0]] >= _WHOLE_TRUCK:
        return falling
    whole: list[int] = []
    room = 1.0
    for supplier in falling:
        if sizes[supplier] <= room and len(whole) < max_stops - 1:
            whole.append(supplier)
            room -= sizes[supplier]
    return whole + sorted(set(sizes) - set(whole), key=lambda supplier: (sizes[supplier] > room, -sizes[supplier]))

"""One truck that is being loaded, with the placer as the judge."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from planner.model.limits import MAX_STACKS
from planner.model.rules.packs import Footprint
from planner.solver.core.tolerances import INTEGRALITY
from planner.solver.floor.balance import Bay
from planner.solver.floor.placer import Piles, arrange
from planner.solver.floor.skyline import length_in_two_files
from planner.solver.visits.instance.solution import Load
from planner.solver.visits.sweep.offers import Offer, Yard

NEARLY_FULL = 0.85  # of the floor, from which the scales are asked


class Care(NamedTuple):
    """How hard a truck is filled."""

    tries: int  # of the placer, for each load
    exchanges: int  # fuller loads tried once one has been placed
    most_floor: float  # in whole rows of like stacks, which mixed rows can beat
    by_footprint: bool = False  # whether a day's trucks are sorted by footprint, and not by supplier


class Hold:
    def __init__(self, yard: Yard, care: Care) -> None:
        pickups = yard.measures.pickups
        self.yard, self.care = yard, care
        self.max_stops, self.stop_price = pickups.max_stops[yard.kind], pickups.stop_price[yard.kind]
        self.aboard: list[Offer] = []
        self.stops: Counter[int] = Counter()
        self.footprints: Counter[Footprint] = Counter()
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
        if floor < NEARLY_FULL or not self.aboard:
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

    def reload(self, offers: list[Offer]) -> None:
        """Takes these in place of all that it has."""
        self.aboard, self.stops, self.footprints = [], Counter(), Counter()
        self.floor = self.weight = self.volume = 0.0
        for offer in offers:
            self.add(offer)

    def _count(self, offer: Offer, sign: int) -> None:
        if offer.pile:
            self.footprints[offer.pile.footprint] += sign
        self.floor += sign * offer.floor
        self.weight += sign * offer.weight
        self.volume += sign * offer.volume

    def looks_placeable(self, gone: Iterable[Offer] = (), come: Iterable[Offer] = ()) -> bool:
        """A quick guess, also for the load with some stacks exchanged."""
        stacks = Counter(self.footprints)
        stacks.subtract(offer.pile.footprint for offer in gone if offer.pile)
        stacks.update(offer.pile.footprint for offer in come if offer.pile)
        length, width, _ = self.yard.truck.inside_mm
        return length_in_two_files(tuple(sorted(stacks.items())), width) <= length

    def is_placed(self) -> bool:
        """Asks the placer, and keeps its answer if it has one."""
        if not self.aboard or self.aboard[0].pile is None:
            return True
        names = self.yard.suppliers
        piles: Piles = {}
        for offer in self.aboard:
            assert offer.pile
            piles.setdefault(names[offer.supplier], {}).setdefault(offer.pile.footprint, []).append(offer.pile)
        tries = self.care.tries if self.care.tries == 1 or self.looks_placeable() else 1
        bays = arrange(self.yard.truck, piles, tries)
        self.stacks_placed += len(self.aboard) * (1 if bays else 3 * tries - 2)
        self.bays = bays or self.bays
        return bays is not None

    def as_load(self, day: int) -> Load:
        packs: dict[int, int] = {}
        for offer in self.aboard:
            for source, count, _ in offer.tiers:
                packs[source] = packs.get(source, 0) + count
        return Load(day, self.yard.kind, packs, len(self.stops), self.bays)

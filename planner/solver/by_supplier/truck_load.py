"""One truck that is being loaded, with the placer as the judge."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from planner.model.limits import MAX_STACKS
from planner.model.rules.packs import Footprint
from planner.solver.by_supplier.candidates import Candidate, TruckTypeData
from planner.solver.floor.balance import Bay
from planner.solver.floor.placer import Piles, arrange
from planner.solver.floor.skyline import Runs, best_row
from planner.solver.tolerances import INTEGRALITY

_CM = 10
NEARLY_FULL = 0.85  # of the floor, from which the dual feasible functions are checked


class LoaderParams(NamedTuple):
    """How hard a truck is filled."""

    tries: int  # of the placer, for each load
    exchanges: int  # fuller loads tried once one has been placed
    most_floor: float  # in whole rows of like stacks, which mixed rows can beat
    by_footprint: bool = False  # whether a day's trucks are sorted by footprint, and not by supplier


class Departure(NamedTuple):
    """A loaded truck. Only those of a sweep's best state are turned into loads."""

    day: int
    kind: int
    packs: dict[int, int]  # by source
    stops: int
    bays: list[Bay] | None


class TruckLoad:
    """The candidates on one truck, with their totals as shares of it."""

    def __init__(self, type_data: TruckTypeData, loader: LoaderParams) -> None:
        instance = type_data.measures.instance
        self.type_data, self.loader = type_data, loader
        self.max_stops, self.stop_price = instance.max_stops[type_data.kind], instance.stop_price[type_data.kind]
        self.aboard: list[Candidate] = []
        self.stops: Counter[int] = Counter()
        self.footprints: Counter[Footprint] = Counter()
        self.floor = self.weight = self.volume = 0.0
        self.bays: list[Bay] | None = None
        self.stacks_placed = 0  # a measure of the placer's work

    @property
    def fill(self) -> float:
        return max(self.floor, self.weight, self.volume)

    def takes(self, candidate: Candidate) -> bool:
        """Whether it may fit, as far as that shows without the placer."""
        return (
            self.weight + candidate.weight <= 1
            and self.volume + candidate.volume <= 1
            and self.has_floor_and_stop(candidate)
        )

    def has_floor_and_stop(self, candidate: Candidate) -> bool:
        if candidate.supplier not in self.stops and len(self.stops) >= self.max_stops:
            return False
        floor = self.floor + candidate.floor
        if floor < NEARLY_FULL or not self.aboard:
            return len(self.aboard) < MAX_STACKS or candidate.pile is None
        if floor > self.loader.most_floor:
            return False
        measures = self.type_data.measures
        families = measures.family_of[[one.lots[0][0] for one in (*self.aboard, candidate)]]
        return bool(measures.bodies[self.type_data.kind].floor[:, families].sum(axis=1).max() <= 1 + INTEGRALITY)

    def add(self, candidate: Candidate) -> None:
        self.aboard.append(candidate)
        self.stops[candidate.supplier] += 1
        self._count(candidate, 1)

    def take_off(self, index: int = -1) -> Candidate:
        candidate = self.aboard.pop(index)
        self.stops -= Counter([candidate.supplier])
        self._count(candidate, -1)
        return candidate

    def reload(self, candidates: list[Candidate]) -> None:
        """Takes these in place of all that it has."""
        self.aboard, self.stops, self.footprints = [], Counter(), Counter()
        self.floor = self.weight = self.volume = 0.0
        for candidate in candidates:
            self.add(candidate)

    def _count(self, candidate: Candidate, sign: int) -> None:
        if candidate.pile:
            self.footprints[candidate.pile.footprint] += sign
        self.floor += sign * candidate.floor
        self.weight += sign * candidate.weight
        self.volume += sign * candidate.volume

    def looks_placeable(self, gone: Iterable[Candidate] = (), come: Iterable[Candidate] = ()) -> bool:
        """A quick guess, also for the load with some stacks exchanged."""
        stacks = Counter(self.footprints)
        stacks.subtract(candidate.pile.footprint for candidate in gone if candidate.pile)
        stacks.update(candidate.pile.footprint for candidate in come if candidate.pile)
        length, width, _ = self.type_data.truck.inside_mm
        return length_in_two_files(tuple(sorted(stacks.items())), width) <= length

    def is_placed(self) -> bool:
        """Asks the placer, and keeps its answer if it has one."""
        if not self.aboard or self.aboard[0].pile is None:
            return True
        names = self.type_data.suppliers
        piles: Piles = {}
        for candidate in self.aboard:
            assert candidate.pile
            piles.setdefault(names[candidate.supplier], {}).setdefault(candidate.pile.footprint, []).append(
                candidate.pile
            )
        tries = self.loader.tries if self.loader.tries == 1 or self.looks_placeable() else 1
        bays = arrange(self.type_data.truck, piles, tries)
        self.stacks_placed += len(self.aboard) * (1 if bays else 3 * tries - 2)
        self.bays = bays or self.bays
        return bays is not None

    def departure(self, day: int) -> Departure:
        packs: dict[int, int] = {}
        for candidate in self.aboard:
            for source, count, _ in candidate.lots:
                packs[source] = packs.get(source, 0) + count
        return Departure(day, self.type_data.kind, packs, len(self.stops), self.bays)


@lru_cache(maxsize=20_000)
def length_in_two_files(runs: Runs, width: float) -> float:
    """Returns an estimate of a layout's length: whole rows, and the other stacks in two files of similar length."""
    rows, files, sums = 0.0, 0, 1  # bit n of `sums` says that one file can be n cm long
    for footprint, count in runs:
        along, abreast = best_row(footprint, width)
        whole, odd = (0, count) if abreast == 2 else divmod(count, abreast)
        if odd > abreast // 2 and abreast > 2:
            whole, odd = whole + 1, 0
        rows += whole * along
        for _ in range(odd if abreast == 2 else min(odd, 1)):
            files += (step := round(along / _CM))
            sums |= sums << step
    shorter = (sums & ((2 << files // 2) - 1)).bit_length() - 1
    return rows + _CM * (files - shorter)

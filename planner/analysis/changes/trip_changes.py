"""The changes between two plans, trip by trip and supplier by supplier. Each is a call that someone must make."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from planner.model.case import Case
from planner.model.dates import day_name
from planner.model.plan import Plan, Trip, numbered
from planner.model.text import amount, counted, listed

Kind = Literal["new", "cancelled", "changed"]


class LineChange(NamedTuple):
    """Units of one part."""

    part: str
    before: float
    after: float


@dataclass(frozen=True)
class TripChange:
    """A trip as it was and as it is. A new one has no `before`, and a cancelled one no `after`."""

    before: Trip | None
    after: Trip | None

    @property
    def latest(self) -> Trip:
        trip = self.after or self.before
        assert trip is not None
        return trip

    @property
    def label(self) -> str:
        return self.latest.label or ""

    @property
    def day(self) -> int:
        return self.latest.day

    @property
    def kind(self) -> Kind:
        return "changed" if self.before and self.after else "new" if self.after else "cancelled"

    @property
    def loads_differ(self) -> bool:
        return bool(self.before and self.after and self.before.goods != self.after.goods)


@dataclass(frozen=True)
class SupplierChange(TripChange):
    """A trip's change as one supplier sees it: for them it is new or cancelled when their stop is."""

    supplier: str
    lines: list[LineChange]  # those that differ

    def text(self, case: Case) -> str:
        """In words that name nothing of other suppliers."""
        if not self.before or not self.after:
            goods = ", ".join(f"{amount(line.after or line.before)} of {line.part}" for line in self.lines)
            return f"{'New pick-up' if self.after else 'Cancelled'}: {goods}"
        said = [f"{line.part} from {amount(line.before)} to {amount(line.after)}" for line in self.lines]
        said = [", ".join(said)] if said else []
        if self.before.truck != self.after.truck:
            said.insert(0, f"By {self.after.truck}, not {self.before.truck}")
        if self.before.day != self.after.day:
            said.insert(0, f"Moved from {day_name(case, self.before.day)}")
        return ". ".join(said)


@dataclass(frozen=True)
class PlanChanges:
    """`trips` are those that change, in order of day."""

    unchanged: int
    trips: list[TripChange]

    @property
    def loads_differ(self) -> int:
        return sum(change.loads_differ for change in self.trips)

    @cached_property
    def by_supplier(self) -> list[SupplierChange]:
        """In order of supplier, and then of day."""
        changes = (own for change in self.trips for own in _for_suppliers(change))
        return sorted(changes, key=lambda change: change.supplier.casefold())

    @property
    def summary(self) -> str:
        if not self.trips:
            return "Every trip stays as it is."
        kinds = [change.kind for change in self.trips]
        counts = {
            "with another load": self.loads_differ,
            "on another day or truck": kinds.count("changed") - self.loads_differ,
            "cancelled": kinds.count("cancelled"),
            "new": kinds.count("new"),
        }
        earlier = counted(self.unchanged + len(kinds) - counts["new"], "trip")
        suppliers = counted(len({change.supplier for change in self.by_supplier}), "supplier")
        changed = listed(f"{number:,} {words}" for words, number in counts.items() if number)
        return f"Unchanged: {self.unchanged:,} of {earlier}. Changes: {changed}, for {suppliers}."


def compare_trips(before: Plan, after: Plan, *, by_number: bool = False) -> PlanChanges:
    """Trips with the same day, truck and goods are unchanged. Of the rest, a number tells which trip became which.

    With `by_number`, a trip under another number is another trip, such as the stand-in for one that was cancelled.
    """
    old, new = list(numbered(before)), list(numbered(after))
    unchanged = _take_pairs(old, new, lambda trip: (trip.label, trip.identity()))
    if not by_number:
        unchanged += _take_pairs(old, new, Trip.identity)
    changes = []
    for was, now in _take_pairs(old, new, lambda trip: trip.label):
        related = set(was.route) & set(now.route)  # plans that are made apart use the same numbers for other trips
        changes += [TripChange(was, now)] if related else [TripChange(was, None), TripChange(None, now)]
    changes += [*(TripChange(trip, None) for trip in old), *(TripChange(None, trip) for trip in new)]
    return PlanChanges(len(unchanged), sorted(changes, key=lambda change: change.day))


def _take_pairs(old: list[Trip], new: list[Trip], key: Callable[[Trip], Hashable]) -> list[tuple[Trip, Trip]]:
    """Takes the trips that have an equal key out of both lists."""
    waiting = defaultdict(list)
    for trip in old:
        waiting[key(trip)].append(trip)
    pairs, unpaired = [], []
    for trip in new:
        if alike := waiting.get(key(trip)):
            pairs.append((alike.pop(0), trip))
        else:
            unpaired.append(trip)
    old[:], new[:] = [trip for alike in waiting.values() for trip in alike], unpaired
    return pairs


def _for_suppliers(change: TripChange) -> Iterator[SupplierChange]:
    trips = change.before, change.after
    old, new = (dict(trip.goods) if trip else {} for trip in trips)
    lines = defaultdict(list)
    for supplier, part in sorted(old | new):
        if (was := old.get((supplier, part), 0)) != (now := new.get((supplier, part), 0)):
            lines[supplier].append(LineChange(part, was, now))
    moved = len({(trip.day, trip.truck) for trip in trips if trip}) > 1
    for supplier in dict.fromkeys(supplier for trip in trips if trip for supplier in trip.route):
        if lines[supplier] or moved:
            before, after = (trip if trip and supplier in trip.route else None for trip in trips)
            yield SupplierChange(before, after, supplier, lines[supplier])

"""A plan: a tuple of trips."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias


class LoadLine(NamedTuple):
    """So many units of one part from one supplier."""

    supplier: str
    part: str
    quantity: float


@dataclass(frozen=True)
class Trip:
    """One truck that leaves on one day, counted from 1. A label is a name that the user gave it."""

    day: int
    truck: str
    load: tuple[LoadLine, ...]
    label: str | None = field(default=None, compare=False)

    @property
    def stops(self) -> int:
        return len({line.supplier for line in self.load})

    def identity(self) -> tuple[int, str, frozenset[tuple[tuple[str, str], float]]]:
        """Equal for trips that carry the same goods, however their lines are ordered or split."""
        units: Counter[tuple[str, str]] = Counter()
        for line in self.load:
            units[line.supplier, line.part] += line.quantity  # type: ignore[assignment]
        return self.day, self.truck, frozenset(units.items())


Plan: TypeAlias = tuple[Trip, ...]


def booked_flags(booked: Plan, trips: Plan) -> list[bool]:
    """Which trips are booked. Of two equal trips with one booking, it is the one with the label, or else the first."""
    flags = [False] * len(trips)
    if not booked:
        return flags
    unclaimed = Counter(trip.identity() for trip in booked)
    labels = {trip.label for trip in booked if trip.label}
    for index in sorted(range(len(trips)), key=lambda index: trips[index].label not in labels):
        identity = trips[index].identity()
        flags[index] = unclaimed[identity] > 0
        unclaimed[identity] -= 1
    return flags

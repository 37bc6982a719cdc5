"""A plan: a tuple of trips."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import count
from typing import NamedTuple, TypeAlias

_MOST_DIGITS = 8  # of a trip's number. A longer label is a name, such as a carrier's reference
Goods: TypeAlias = frozenset[tuple[tuple[str, str], float]]


class LoadLine(NamedTuple):
    """So many units of one part from one supplier."""

    supplier: str
    part: str
    quantity: float


class Layer(NamedTuple):
    """So many packs of one part, one on another."""

    part: str
    count: int  # type: ignore[assignment]


class Stack(NamedTuple):
    """Packs on one spot of the floor, from the bottom up. x runs from the front wall, and y across."""

    x_mm: float
    y_mm: float
    turned: bool  # the packs' length lies across the truck
    supplier: str
    packs: tuple[Layer, ...]


class _ImpliedRoute(tuple[str, ...]):
    """An order of stops that nobody chose. As a type of the value, this mark survives `dataclasses.replace`."""


@dataclass(frozen=True)
class Trip:
    """One truck that leaves on one day, counted from 1. Its label is its number, or a name that the user gave it.

    The route always names each supplier of the load once: those that it is given, in that order, and then the rest.
    """

    day: int
    truck: str
    load: tuple[LoadLine, ...]
    label: str | None = field(default=None, compare=False)
    route: tuple[str, ...] = field(default=(), compare=False)
    stacks: tuple[Stack, ...] = field(default=(), compare=False)
    days_late: int = 0  # of a booked trip: it arrives so many days after the lead time

    def __post_init__(self) -> None:
        visited = dict.fromkeys(line.supplier for line in self.load)
        given = dict.fromkeys(supplier for supplier in self.route if supplier in visited)
        is_chosen = len(given) == len(visited) and not isinstance(self.route, _ImpliedRoute)
        object.__setattr__(self, "route", (tuple if is_chosen else _ImpliedRoute)(given | visited))

    @property
    def has_route(self) -> bool:
        """Whether the order of all its stops was given. If not, the planner may choose it."""
        return not isinstance(self.route, _ImpliedRoute)

    @property
    def stops(self) -> int:
        return len(self.route)

    @property
    def goods(self) -> Goods:
        """The units of each (supplier, part), however the lines are ordered or split."""
        units: Counter[tuple[str, str]] = Counter()
        for line in self.load:
            units[line.supplier, line.part] += line.quantity  # type: ignore[assignment]
        return frozenset(units.items())

    def identity(self) -> tuple[int, str, Goods]:
        """Returns a key that is equal for trips with the same day, truck and goods."""
        return self.day, self.truck, self.goods


Plan: TypeAlias = tuple[Trip, ...]


def trip_labels(trips: Plan, first: int = 1) -> list[str]:
    """The user's label, or else the next free number. No two are alike, since a sheet tells trips apart by label."""
    reserved = {_key(trip.label) for trip in trips if trip.label}
    numbers = (text for text in map(str, count(first)) if text not in reserved)
    taken: set[str] = set()
    labels = []
    for trip in trips:
        label = trip.label or next(numbers)
        if _key(label) in taken:
            copies = (f"{trip.label} ({copy})" for copy in count(2))
            label = next(text for text in copies if _key(text) not in taken and _key(text) not in reserved)
        taken.add(_key(label))
        labels.append(label)
    return labels


def _key(label: str) -> str:
    return label.strip().casefold()


def numbered(trips: Plan, first: int = 1) -> Plan:
    """The trips, each with its `trip_labels` label, so that it keeps it in any selection of them."""
    pairs = zip(trips, trip_labels(trips, first), strict=True)
    return tuple(trip if trip.label == label else replace(trip, label=label) for trip, label in pairs)


def next_number(trips: Plan, at_least: int = 1) -> int:
    """The first number above all of these trips'."""
    labels = (trip.label for trip in trips if trip.label and len(trip.label) <= _MOST_DIGITS)
    return max([at_least, *(int(label) + 1 for label in labels if label.isdecimal())])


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

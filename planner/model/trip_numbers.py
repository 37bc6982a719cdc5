"""A trip keeps its number for life, and no number is given twice."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from planner.model.plan import Plan, Trip, booked_flags

MOST_DAYS_MOVED = 3
LEAST_LIKENESS_MOVED = 0.5  # of its goods, for a trip on another day to be the same trip


def with_labels_of(old: Plan, new: Plan, booked: Plan = ()) -> Plan:
    """The new trips, each with the label of its booking or of the old trip that it continues, and else with none.

    A trip continues one that is the same, or else the most alike of those with a stop in common.
    """
    labels: dict[int, str | None] = {}
    is_booked = booked_flags(booked, new)
    _match_equal(booked, new, [place for place in range(len(new)) if is_booked[place]], labels)
    taken = {trip.label for trip in booked}
    old = tuple(trip for trip in old if trip.label not in taken)
    old = _match_equal(old, new, [place for place in range(len(new)) if place not in labels], labels)
    continued = set()
    for _, place, index in sorted(_alike(old, new, labels)):
        if place not in labels and index not in continued:
            labels[place] = old[index].label
            continued.add(index)
    return tuple(
        trip if trip.label == labels.get(place) else replace(trip, label=labels.get(place))
        for place, trip in enumerate(new)
    )


def _match_equal(old: Plan, new: Plan, places: list[int], labels: dict[int, str | None]) -> Plan:
    """Fills in `labels`, and returns the old trips that are left. Of equal trips, one with the label keeps it."""
    equal: dict[object, dict[str, Trip]] = defaultdict(dict)
    for trip in old:
        if trip.label:
            equal[trip.identity()][trip.label] = trip
    for by_label in True, False:
        for place in places:
            if place not in labels and (twins := equal.get(new[place].identity())):
                label = new[place].label if by_label else next(iter(twins))
                if label in twins:
                    labels[place] = twins.pop(label).label
    return tuple(trip for twins in equal.values() for trip in twins.values())


def _alike(old: Plan, new: Plan, labelled: dict[int, str | None]) -> Iterator[tuple[tuple[int, float], int, int]]:
    """Pairs that may be one trip, after a key by which the likeliest come first."""
    calling_at = defaultdict(list)
    for index, trip in enumerate(old):
        for supplier in trip.route:
            calling_at[supplier, trip.day].append(index)
    goods = [_goods(trip) for trip in old]
    for place, trip in enumerate(new):
        if place in labelled:
            continue
        days, own = range(trip.day - MOST_DAYS_MOVED, trip.day + MOST_DAYS_MOVED + 1), _goods(trip)
        for index in {index for supplier in trip.route for day in days for index in calling_at[supplier, day]}:
            likeness = _likeness(own, goods[index])
            moved = abs(old[index].day - trip.day)
            if not moved or likeness >= LEAST_LIKENESS_MOVED:
                yield (moved, -likeness), place, index


def _goods(trip: Trip) -> dict[tuple[str, str], float]:
    return {source: units for source, units in trip.goods if units > 0}


def _likeness(one: dict[tuple[str, str], float], other: dict[tuple[str, str], float]) -> float:
    """From 0 to 1. Each part counts alike, since units of different parts cannot be compared."""
    both = one.keys() & other.keys()
    shared = math.fsum(min(one[key], other[key]) / max(one[key], other[key]) for key in both)
    return shared / max(1, len(one) + len(other) - len(both))

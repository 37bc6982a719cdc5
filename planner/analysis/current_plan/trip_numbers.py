"""A trip keeps its number for life, and no number is given twice."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from itertools import count

from planner.model.plan import Plan, numbered


def next_number(trips: Plan, at_least: int) -> int:
    """The first number above all of these trips'."""
    numbers = (int(trip.label) + 1 for trip in trips if trip.label and trip.label.isdecimal() and len(trip.label) < 9)
    return max(at_least, max(numbers, default=0))


def keep_numbers(trips: Plan, earlier: Plan, first_new: int) -> Plan:
    """The trips, each with the label that it had among `earlier`, or that of an earlier trip with the same goods.

    The others are numbered from `first_new`, unless they have a name.
    """
    known, in_use = {trip.label for trip in earlier}, {trip.label for trip in trips}
    free = defaultdict(list)
    for label, trip in {trip.label: trip for trip in earlier}.items():
        if label not in in_use:
            free[trip.identity()].append(label)
    numbers = map(str, count(first_new))
    labelled = []
    for trip in trips:
        if trip.label and (trip.label in known or not trip.label.isdecimal()):
            labelled.append(trip)
        else:
            same_goods = free[trip.identity()]
            labelled.append(replace(trip, label=same_goods.pop(0) if same_goods else next(numbers)))
    return numbered(tuple(labelled))

"""Rules 6, 7 and 13: the limits on trucks and pick-ups, and the bookings."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

import numpy as np

from planner.model.arrays import Floats
from planner.model.case import Case
from planner.model.dates import day_name
from planner.model.limits import MAX_TRIPS
from planner.model.plan import Plan
from planner.model.problems import Problem
from planner.model.text import amount, counted


def too_many_trucks(case: Case, trips_by_type: Floats) -> Iterator[Problem]:
    """Breaches of rule 6."""
    data = case.arrays
    for kind, column in np.argwhere(trips_by_type > data.max_per_day[:, None]).tolist():
        truck = case.trucks[kind]
        yield Problem(
            f"{truck.name} makes {amount(trips_by_type[kind, column])} trips on {day_name(case, column + 1)}, but its "
            f"max_per_day is {truck.max_per_day}. Move trips to another day or truck, or raise the limit.",
            truck=truck.name,
            day=column + 1,
        )
    totals = trips_by_type.sum(axis=0)
    for column in np.flatnonzero(totals > data.max_trucks).tolist():
        allowed = f"the limit is {amount(data.max_trucks[column])}" if data.max_trucks[column] else "the day is closed"
        yield Problem(
            f"The plan has {counted(int(totals[column]), 'departure')} on {day_name(case, column + 1)}, but {allowed}. "
            "Move trips to another day, or allow more on the Calendar sheet.",
            day=column + 1,
        )
    if totals.sum() > MAX_TRIPS:
        yield Problem(f"The plan has {amount(totals.sum())} trips, above the limit of {MAX_TRIPS:,}. Plan fewer days.")


def too_many_pickups(case: Case, trips: Plan) -> Iterator[Problem]:
    """Yields the breaches of rule 13."""
    if case.max_pickups is None:
        return
    for (supplier, day), calls in Counter((stop, trip.day) for trip in trips for stop in trip.route).items():
        if calls > case.max_pickups:
            yield Problem(
                f"{supplier} has {calls:,} pick-ups on {day_name(case, day)}, but max_pickups is {case.max_pickups}. "
                "Put its goods on fewer trips, move some to another day, or raise the setting.",
                supplier=supplier,
                day=day,
            )


def missing_bookings(case: Case, trips: Plan) -> Iterator[Problem]:
    """Breaches of rule 7."""
    if not case.booked:
        return
    unclaimed = Counter(trip.identity() for trip in trips)
    for number, booked in enumerate(case.booked, 1):
        unclaimed[booked.identity()] -= 1
        if unclaimed[booked.identity()] < 0:
            yield Problem(
                f"Booked trip {booked.label or number} ({booked.truck} on {day_name(case, booked.day)}) is missing or "
                "changed. Put it in the plan as booked, or remove it from the Booked sheet.",
                sheet="Booked",
                truck=booked.truck,
                day=booked.day,
            )

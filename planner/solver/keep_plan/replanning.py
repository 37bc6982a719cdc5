"""A plan beside the earlier one: which of its trips are as they were, and how it can be made more so."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

from planner.model.case import Case
from planner.model.plan import Plan, Trip, booked_flags
from planner.model.result import Result, judge
from planner.model.shipment_windows import stock_windows
from planner.solver.core.clock import Clock
from planner.solver.infeasibility.explain import quick_causes
from planner.solver.keep_plan.patch import Patch
from planner.solver.keep_plan.trip_numbers import with_labels_of
from planner.solver.search import search

SEARCH_SECONDS, SEARCH_SECONDS_A_TRIP = 0.4, 0.05
OTHER_SUPPLIERS_DAYS = 3  # a trip with no stop in common counts as this much further away


class Replanning:
    """A changed case and its earlier plan, whose trips all have labels."""

    def __init__(self, case: Case, old: Plan, seconds: float, seed: int, cores: int) -> None:
        self.case, self.old, self.clock = case, old, Clock(seconds)
        self.windows = stock_windows(case)
        self._seed, self._cores = seed, cores

    def unbooked(self, trips: Plan) -> list[int]:
        return [place for place, booked in enumerate(booked_flags(self.case.booked, trips)) if not booked]

    def changed(self, trips: Plan) -> list[int]:
        """The places of the new and altered trips, which cost no further call to change again."""
        as_before = booked_flags(self.old, trips)
        return [place for place in self.unbooked(trips) if not as_before[place]]

    def calls(self, trips: Plan) -> int:
        """How many trips are new, altered or cancelled."""
        labels = {trip.label for trip in with_labels_of(self.old, trips, self.case.booked)}
        return len(self.changed(trips)) + sum(trip.label not in labels for trip in self.old)

    def valid(self, trips: Plan) -> Result | None:
        result = judge(self.case, tuple(sorted(trips, key=lambda trip: trip.day)))
        return None if result.problems else result

    def patch(self, trips: Plan, only_changed: bool = False) -> Patch:
        changed = self.changed(trips)
        return Patch(self.case, trips, changed if only_changed else self.unbooked(trips), changed, self.windows)

    def topped_up(self, trips: Plan, only_changed: bool = False) -> Result | None:
        """A valid plan on these trucks alone, where packs can simply be moved."""
        patch = self.patch(trips, only_changed)
        return self.valid(patch.trips()) if patch.mend(self.clock, top_up=True) else None

    def nearest(self, trips: Plan, troubles: Collection[tuple[int, Collection[str]]]) -> list[int]:
        """The places of the trips that are as they were, nearest first to any of these days at these suppliers."""

        def distance(trip: Trip) -> float:
            # Of two equally near, an earlier trip is the better: goods can more often leave sooner than later.
            distances = (
                abs(trip.day - day + 0.25) + OTHER_SUPPLIERS_DAYS * set(suppliers).isdisjoint(trip.route)
                for day, suppliers in troubles
            )
            return min(distances, default=0)

        unchanged = set(self.unbooked(trips)) - set(self.changed(trips))
        return sorted(unchanged, key=lambda place: (distance(trips[place]), place))

    def searched(self, trips: Plan, free: Sequence[int], is_valid: bool = False) -> Result | None:
        """The best plan that a short search finds with all but the `free` trips held as bookings."""
        freed = set(free)
        held = replace(self.case, booked=tuple(trip for place, trip in enumerate(trips) if place not in freed))
        if self.clock.expired or (not is_valid and quick_causes(held)):
            return None
        seconds = min(self.clock.left, SEARCH_SECONDS + SEARCH_SECONDS_A_TRIP * len(freed))
        self._seed += 1
        found = search(held, seconds=seconds, seed=self._seed, start=trips if is_valid else None, cores=self._cores)
        return self.valid(found.trips) if found.has_plan else None

    def restored(self, plan: Result, most_cost: float) -> Result:
        """With old trips put back wherever the other changed trips can make up for it. A search reshuffles freely."""
        is_there = booked_flags(plan.trips, self.old)
        for trip in (trip for trip, there in zip(self.old, is_there, strict=True) if not there):
            if self.clock.expired:
                break
            trips = with_labels_of(self.old, plan.trips, self.case.booked)
            successor = [place for place in self.changed(trips) if trips[place].label == trip.label]
            if successor and self._can_run(trip):
                found = self.topped_up((*trips[: successor[0]], trip, *trips[successor[0] + 1 :]), only_changed=True)
                if found and found.replayed.cost <= most_cost:
                    plan = found
        return plan

    def _can_run(self, trip: Trip) -> bool:
        return trip.truck in self.case.truck_index and 1 <= trip.day <= self.case.days

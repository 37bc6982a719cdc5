"""A plan beside the earlier one: which of its trips are as they were, and how it can be made more so."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

from planner.model.case import Case
from planner.model.plan import Plan, Trip, booked_flags
from planner.model.result import Result, judge
from planner.model.shipment_windows import stock_windows
from planner.model.trip_numbers import with_labels_of
from planner.solver.clock import Clock
from planner.solver.diagnosis.explain import quick_causes
from planner.solver.floor.plans import with_floor_plans
from planner.solver.replan.old_trips import allowed_trips
from planner.solver.replan.patch import Patch
from planner.solver.search import search

SEARCH_SECONDS, SEARCH_SECONDS_A_TRIP, SEARCH_SECONDS_A_SOURCE_DAY = 0.4, 0.05, 5e-5
RETRY_FACTOR = 4  # times as long for a search that found no plan: freeing more trips would only make it harder
OTHER_SUPPLIERS_DAYS = 3  # a trip with no stop in common counts as this much further away


class Replanning:
    """A changed case and its earlier plan, whose trips all have labels."""

    def __init__(self, case: Case, old: Plan, seconds: float, seed: int, cores: int) -> None:
        self.case, self.old, self.clock = case, old, Clock(seconds)
        self.allowed = allowed_trips(case, old)
        self.windows = stock_windows(case)
        self._seed, self._cores = seed, cores

    def unbooked(self, trips: Plan) -> list[int]:
        return [place for place, booked in enumerate(booked_flags(self.case.booked, trips)) if not booked]

    def changed(self, trips: Plan) -> list[int]:
        """Returns the places of the new and altered trips. Changing these again adds no further change."""
        as_before = booked_flags(self.old, trips)
        return [place for place in self.unbooked(trips) if not as_before[place]]

    def changes(self, trips: Plan) -> int:
        """Returns how many trips are new, changed or cancelled."""
        labels = {trip.label for trip in with_labels_of(self.old, trips, self.case.booked)}
        return len(self.changed(trips)) + sum(trip.label not in labels for trip in self.old)

    def valid(self, trips: Plan) -> Result | None:
        result = judge(self.case, tuple(sorted(trips, key=lambda trip: trip.day)))
        return None if result.problems else result

    def patch(self, trips: Plan, only_changed: bool = False) -> Patch:
        changed = self.changed(trips)
        return Patch(self.case, self.windows, trips, changed if only_changed else self.unbooked(trips), changed)

    def topped_up(self, trips: Plan, only_changed: bool = False) -> Result | None:
        """Returns a valid plan on these trucks alone, where packs can simply be moved."""
        patch = self.patch(trips, only_changed)
        return self.valid(patch.trips()) if patch.restore(self.clock, top_up=True) else None

    def without_surplus(self, trips: Plan, place: int) -> Result | None:
        """Returns the plan without the packs of one trip that need never leave."""
        patch = self.patch(trips)
        patch.remove_surplus(place)
        return self.valid(patch.trips())

    def nearest(self, trips: Plan, breaches: Collection[tuple[int, Collection[str]]]) -> list[int]:
        """Returns the places of the unchanged trips, nearest first to any of these days at these suppliers."""

        def distance(trip: Trip) -> float:
            # Of two equally near, an earlier trip is the better: goods can more often leave sooner than later.
            distances = (
                abs(trip.day - day + 0.25) + OTHER_SUPPLIERS_DAYS * set(suppliers).isdisjoint(trip.route)
                for day, suppliers in breaches
            )
            return min(distances, default=0)

        unchanged = set(self.unbooked(trips)) - set(self.changed(trips))
        return sorted(unchanged, key=lambda place: (distance(trips[place]), place))

    def searched(self, trips: Plan, free: Sequence[int], is_valid: bool = False) -> Result | None:
        """Returns the best plan that a short search finds with all but the `free` trips held as bookings."""
        freed = set(free)
        held = replace(self.case, booked=tuple(trip for place, trip in enumerate(trips) if place not in freed))
        if self.clock.expired or (not is_valid and quick_causes(held)):
            return None
        seconds = SEARCH_SECONDS + SEARCH_SECONDS_A_TRIP * len(freed)
        seconds += SEARCH_SECONDS_A_SOURCE_DAY * len(held.sources) * held.days
        found = self._search(held, seconds, trips if is_valid else None)
        if found.status == "no_plan_found" and not self.clock.expired:
            found = self._search(held, RETRY_FACTOR * seconds, None)
        return self.valid(self.loaded_as_before(found.trips, held.booked)) if found.has_plan else None

    def loaded_as_before(self, trips: Plan, held: Plan) -> Plan:
        """Gives each trip that a search has found again its old route and floor plan, as its documents show them."""
        before = {trip.identity(): trip for trip in self.old}
        result = []
        for trip, is_held in zip(trips, booked_flags(held, trips), strict=True):
            if not is_held and (old := before.get(trip.identity())):
                (again,) = with_floor_plans(
                    self.case, (replace(trip, route=old.route, stacks=old.stacks),), replace_invalid=True
                )
                trip = again if again.stacks or not self.case.needs_floor_plan(trip.truck) else trip
            result.append(trip)
        return tuple(result)

    def restored(self, plan: Result, most_cost: float) -> Result:
        """Returns the plan with old trips put back wherever the other changed trips can make up for it."""
        intact = [trip for trip, old in zip(self.allowed, booked_flags(self.old, self.allowed), strict=True) if old]
        is_there = booked_flags(plan.trips, tuple(intact))
        for trip in (trip for trip, there in zip(intact, is_there, strict=True) if not there):
            if self.clock.expired:
                break
            trips = with_labels_of(self.old, plan.trips, self.case.booked)
            successor = [place for place in self.changed(trips) if trips[place].label == trip.label]
            if successor:
                found = self.topped_up((*trips[: successor[0]], trip, *trips[successor[0] + 1 :]), only_changed=True)
                if found and found.replayed.cost <= most_cost:
                    plan = found
        return plan

    def _search(self, case: Case, seconds: float, start: Plan | None) -> Result:
        self._seed += 1
        return search(case, seconds=min(seconds, self.clock.left), seed=self._seed, start=start, cores=self._cores)

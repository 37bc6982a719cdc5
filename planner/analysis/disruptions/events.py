"""What can go wrong. Each is a change to the case, and to the plan where it strikes a trip."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Protocol

from planner.model.case import Case
from planner.model.dates import day_name
from planner.model.plan import Plan, Trip, booked_flags, next_number
from planner.model.rules.stocks import without_dust
from planner.model.text import amount, counted, listed
from planner.solver.diagnosis.cause import days_text

MOST_PARTS_NAMED = 3


class Disruption(Protocol):
    def strike(self, case: Case, trips: Plan) -> tuple[Case, Plan]:
        """The changed case, and what is left of its plan, whose trips have labels."""

    def text(self, case: Case) -> str:
        """One sentence, without its full stop."""


@dataclass(frozen=True)
class NoProduction:
    """A supplier makes nothing from the first day to the last. The other days stay as they are."""

    supplier: str
    first: int
    last: int

    def strike(self, case: Case, trips: Plan) -> tuple[Case, Plan]:
        if any(source.on_call and source.supplier == self.supplier for source in case.sources):
            return NoPickUp(self.supplier, self.first, self.last).strike(case, trips)  # its stock is not known
        production = case.arrays.production.copy()
        production[:, self.first - 1 : self.last] = 0
        sources = (
            replace(source, production_by_day=tuple(new.tolist()))
            if source.supplier == self.supplier and (new != old).any()
            else source
            for source, old, new in zip(case.sources, case.arrays.production, production, strict=True)
        )
        return replace(case, sources=tuple(sources)), trips

    def text(self, case: Case) -> str:
        return f"{self.supplier} produces nothing {days_text(case, self.first, self.last)}"


@dataclass(frozen=True)
class NoPickUp:
    """A supplier goes on making parts, but cannot be collected from."""

    supplier: str
    first: int
    last: int

    def strike(self, case: Case, trips: Plan) -> tuple[Case, Plan]:
        days = ((self.supplier, day) for day in range(self.first, self.last + 1))
        return replace(case, no_pickup=tuple(sorted({*case.no_pickup, *days}))), trips

    def text(self, case: Case) -> str:
        return f"Nothing can be collected from {self.supplier} {days_text(case, self.first, self.last)}"


@dataclass(frozen=True)
class DemandMoves:
    """Demand rises or falls from a day on, for these parts, or with none for all."""

    percent: float
    first: int
    parts: tuple[str, ...] = ()

    def strike(self, case: Case, trips: Plan) -> tuple[Case, Plan]:
        chosen, demand = set(self.parts or case.part_index), case.arrays.demand.copy()
        demand[:, self.first - 1 :] *= 1 + self.percent / 100
        parts = (
            replace(part, demand_by_day=tuple(map(without_dust, new)))
            if part.name in chosen and (new != old).any()
            else part
            for part, old, new in zip(case.parts, case.arrays.demand, demand, strict=True)
        )
        return replace(case, parts=tuple(parts)), trips

    def text(self, case: Case) -> str:
        named = listed(self.parts) if len(self.parts) <= MOST_PARTS_NAMED else counted(len(self.parts), "part")
        change = f"{'rises' if self.percent > 0 else 'falls'} by {amount(abs(self.percent))} %"
        return f"Demand for {named or 'every part'} {change} from {day_name(case, self.first)}"


@dataclass(frozen=True)
class TripCancelled:
    """The truck does not come, so its day has one truck fewer than planned."""

    trip: Trip

    def strike(self, case: Case, trips: Plan) -> tuple[Case, Plan]:
        day, lane = self.trip.day, case.lane_of(self.trip)
        others = tuple(trip for trip in trips if trip.label != self.trip.label)
        left = sum(trip.day == day and case.lane_of(trip) == lane for trip in others)
        case = replace(
            case, booked=_other_bookings(case, trips, self.trip), first_trip=next_number(trips, case.first_trip)
        )
        if not case.lanes:
            return replace(case, calendar=tuple(sorted((dict(case.calendar) | {day: left}).items()))), others
        lanes = (
            replace(one, calendar=tuple(sorted((dict(one.calendar) | {day: left}).items())))
            if one.name == lane
            else one
            for one in case.lanes
        )
        return replace(case, lanes=tuple(lanes)), others

    def text(self, case: Case) -> str:
        return f"Trip {self.trip.label} on {day_name(case, self.trip.day)} is cancelled"


@dataclass(frozen=True)
class TripLate:
    """The trip leaves as planned, and so is booked, but arrives so many days after the lead time."""

    trip: Trip
    days: int

    def strike(self, case: Case, trips: Plan) -> tuple[Case, Plan]:
        late = replace(self.trip, days_late=self.days)
        booked = sorted((*_other_bookings(case, trips, self.trip), late), key=lambda trip: trip.day)
        return replace(case, booked=tuple(booked)), tuple(late if trip.label == late.label else trip for trip in trips)

    def text(self, case: Case) -> str:
        leaves = day_name(case, self.trip.day)
        return f"Trip {self.trip.label}, which leaves on {leaves}, arrives {counted(self.days, 'day')} late"


def _other_bookings(case: Case, trips: Plan, struck: Trip) -> Plan:
    flags = booked_flags(case.booked, trips)
    if not any(flag and trip.label == struck.label for flag, trip in zip(flags, trips, strict=True)):
        return case.booked
    is_struck = booked_flags((struck,), case.booked)
    return tuple(trip for trip, flag in zip(case.booked, is_struck, strict=True) if not flag)

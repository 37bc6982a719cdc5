"""The next case from a plan: with trips booked, or rolled forward to a later morning."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from planner.analysis.disruptions.shortage import left_by_cycle
from planner.analysis.trip_facts import arrival_day, case_of
from planner.model.arrays import Floats
from planner.model.case import Case, Part, Source
from planner.model.dates import day_name
from planner.model.later_start import starting_on, trips_from
from planner.model.limits import STOCK_TOLERANCE
from planner.model.plan import Plan, Trip, booked_flags, next_number, numbered, trip_labels
from planner.model.problems import Problem
from planner.model.result import Result
from planner.model.rules.stocks import without_dust
from planner.model.text import amount


def book(result: Result, trips: Iterable[Trip]) -> Case:
    """The plan's case with these of its trips booked too, under the labels that the plan shows."""
    case = case_of(result)
    labels, booked = trip_labels(result.trips), booked_flags(case.booked, result.trips)
    places = [place for place in _places(result.trips, trips) if not booked[place]]
    added = tuple(replace(result.trips[place], label=labels[place]) for place in places)
    for trip in added:
        _check_bookable(case, trip)
    bookings = case.booked + added
    labelled = (replace(trip, label=label) for trip, label in zip(bookings, trip_labels(bookings), strict=True))
    return replace(case, booked=tuple(sorted(labelled, key=lambda trip: trip.day)))


def book_through(result: Result, day: int) -> Case:
    """The plan's case with every trip booked that leaves on `day` or before."""
    return book(result, (trip for trip in result.trips if trip.day <= day))


def roll_forward(result: Result, day: int, *, keep_length: bool = False) -> Case:
    """The case as it stands on the morning of `day`, before loading. Its notes say what changed.

    It ends when the old case did, so that `rest_of_plan` is valid for it. With `keep_length`, and on the morning
    after the last day, it has as many days as the old case.
    """
    case = case_of(result)
    if not 1 <= day <= case.days + 1:
        raise ValueError(f"Day {day} is outside the plan. Roll forward to a day from 1 to {case.days + 1}.")
    past = day - 1
    days = case.days if keep_length or past == case.days else case.days - past
    trips = numbered(result.trips)
    rolled = starting_on(case, day, days, trips)
    rolled = replace(
        rolled,
        parts=tuple(_parts_on(result, day, rolled)),
        sources=tuple(_sources_on(result, day, rolled)),
        name=f"{case.name or 'Case'} from day {day}",
        repairs=(),
        first_trip=next_number(trips, case.first_trip),
    )
    if days == case.days - past and not _closes_cycle(rolled, result.replayed.shipped[:, past:]):
        rolled = replace(rolled, ending="open")
    return replace(rolled, notes=tuple(map(Problem, _roll_notes(result, rolled, day))))


def rest_of_plan(result: Result, day: int) -> Plan:
    """The trips that have not left by the morning of `day`, under their numbers, for the case rolled forward."""
    return trips_from(numbered(result.trips), day)


def _places(plan: Plan, trips: Iterable[Trip]) -> list[int]:
    """Where each trip stands in the plan. Trips can be equal, so the very object is looked for first."""
    by_object: dict[int, list[int]] = {}
    for place, trip in enumerate(plan):
        by_object.setdefault(id(trip), []).append(place)
    places: set[int] = set()
    for trip in trips:
        alike = by_object.get(id(trip)) or [place for place, other in enumerate(plan) if other == trip]
        if not alike:
            raise ValueError(f"The plan has no such trip of {trip.truck} on day {trip.day}. Book one of its own trips.")
        places.add(next((place for place in alike if place not in places), alike[0]))
    return sorted(places)


def _check_bookable(case: Case, trip: Trip) -> None:
    known = all((line.supplier, line.part) in case.source_index for line in trip.load)
    if not (known and trip.truck in case.truck_index and 1 <= trip.day <= case.days):
        raise ValueError(
            f"Trip {trip.label} has a day, truck, supplier or part that the case does not know. "
            "Correct it on the Loads sheet before you book it."
        )


def _parts_on(result: Result, day: int, rolled: Case) -> Iterator[Part]:
    case = case_of(result)
    data, waived = case.arrays, {waiver.part for waiver in case.waivers}
    stocks = data.plant_stock + (result.replayed.arrivals - data.demand)[:, : day - 1].sum(axis=1)
    for index, (part, stock) in enumerate(zip(rolled.parts, stocks.tolist(), strict=True)):
        if stock < -STOCK_TOLERANCE and part.name in waived:  # what the line waits for is due at once
            first, *later = rolled.arrays.demand[index].tolist()
            yield replace(part, plant_stock=0.0, demand_by_day=(without_dust(first - stock), *later))
        else:
            holder = f"the plant has {amount(stock)} of {part.name}"
            yield replace(part, plant_stock=_opening_stock(stock, holder, case, day))


def _sources_on(result: Result, day: int, rolled: Case) -> Iterator[Source]:
    for source, stock in zip(rolled.sources, result.replayed.supplier_stock[:, day - 1].tolist(), strict=True):
        holder = f"{source.supplier} has {amount(stock)} of {source.part}"
        yield replace(source, stock=_opening_stock(stock, holder, case_of(result), day))


def _opening_stock(stock: float, holder: str, case: Case, day: int) -> float:
    if stock < -STOCK_TOLERANCE:
        raise ValueError(
            f"Under this plan {holder} on the morning of {day_name(case, day)}, which cannot be an opening stock. "
            "Fix the plan, or roll forward to an earlier day."
        )
    return max(0.0, without_dust(stock))


def _closes_cycle(case: Case, shipped: Floats) -> bool:
    """Returns whether these shipments keep rule 5, with any waivers."""
    return not left_by_cycle(case, shipped, strict=False).any()


def _roll_notes(result: Result, rolled: Case, day: int) -> Iterator[str]:
    case = case_of(result)
    on_the_road = sum(trip.day < day <= arrival_day(case, trip) for trip in result.trips)
    yield (
        f"Day 1 is {day_name(case, day)} of the earlier plan, and that morning's stocks are the opening stocks. "
        f"Trucks on the road, now In transit: {on_the_road:,}. Days to plan: {rolled.days}."
    )
    if gone := len(case.booked) - len(rolled.booked):
        yield f"Departed trips were removed from the Booked sheet: {gone:,}. Still booked: {len(rolled.booked):,}."
    yield from (f"The earlier plan needed a repair: {change.message}" for change in case.repairs)
    if rolled.ending != case.ending:
        yield (
            "The closing stock rule is set to 'open', because in the remaining days the suppliers do not ship exactly "
            "what they produce. A new plan may end with less stock at the plant. To change the rule, edit 'ending' on "
            "the Settings sheet."
        )
    first_new = case.days - day + 2
    if first_new <= rolled.days:
        yield from _notes_on_new_days(case, first_new)


def _notes_on_new_days(case: Case, first_new: int) -> Iterator[str]:
    if any(part.demand_by_day is not None for part in case.parts):
        first = first_new + case.span - case.days
        yield f"Demand has no rows from day {first} on, so it is 0 there. Add them before you plan."
    if any(source.production_by_day is not None for source in case.sources):
        yield f"Production has no rows from day {first_new} on, so it is 0 there. Add them before you plan."
    if case.calendar or any(lane.calendar for lane in case.lanes):
        yield f"Calendar has no rows from day {first_new} on. Add any closed days and limits."

"""The carrier's booking list: a line for each truck, with its stops in order."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

from planner.analysis.changes.trip_changes import TripChange
from planner.analysis.trip_facts import arrival_day, floor_use
from planner.model.plan import Trip, booked_flags
from planner.model.rules.floor import blocks_of
from planner.model.rules.prices import trip_price
from planner.report.documents.pdf import Block, Column, Document, Mark, Row, change_note, note, pdf, place_note, table
from planner.report.documents.selection import File, Record, Report, Selection
from planner.report.documents.workbook import day_cell, workbook

TRIPS_PER_DOCUMENT = 200  # a longer list is cut into several, which keeps the typesetter's memory small


class Booking(NamedTuple):
    trip: Trip
    booked: bool = False
    mark: Mark = ""
    change: str = ""


def booking_list(selection: Selection, report: Report | None = None) -> list[File]:
    """Returns a PDF, and a workbook that also lists each stop. Empty if there is nothing to book or cancel."""
    if not (listed := bookings(selection)):
        return []
    starts = range(0, len(listed), TRIPS_PER_DOCUMENT)
    documents = (booking_document(selection, listed[start : start + TRIPS_PER_DOCUMENT]) for start in starts)
    sheets = {"Trips": [_record(selection, one) for one in listed], "Stops": list(_stop_records(selection, listed))}
    files = {"pdf": pdf(selection, documents, len(starts), report), "xlsx": workbook(selection, sheets)}
    return [File(selection.file_name(selection.case.name, "booking list", kind), data) for kind, data in files.items()]


def bookings(selection: Selection, service: str = "") -> list[Booking]:
    """Returns the whole trucks, or one groupage service's consignments, in order of day.

    They include those that are cancelled or moved since the earlier plan. A trip that has gone to another carrier is
    cancelled on the one list and new on the other.
    """

    def own(trip: Trip | None) -> Trip | None:
        return trip if trip and service == trip.truck * selection.case.is_part_load(trip.truck) else None

    trips, pairs = selection.result.trips, ((own(one.before), own(one.after)) for one in selection.changes.trips)
    changes = [TripChange(*pair) for pair in pairs if any(map(selection.holds, pair))]
    booked = booked_flags(selection.case.booked, trips)
    words = {change.label: _change(selection, change) for change in changes if change.after}
    earlier = {trip.label: trip for trip in selection.earlier.trips} if selection.earlier else {}
    found = []
    for place in (place for place in selection.places if own(trips[place])):
        trip = trips[place]
        was = earlier.get(trip.label, trip)
        is_reordered = was.goods == trip.goods and was.route != trip.route
        change = " · ".join(filter(None, [words.get(trip.label or ""), selection.say("Stops changed") * is_reordered]))
        found.append(Booking(trip, booked[place], "changed" if change else "", change))
    for gone in changes:
        if gone.before and not selection.holds(gone.after):
            found.append(Booking(gone.before, False, "gone", _change(selection, gone)))
    return sorted(found, key=lambda booking: booking.trip.day)


def booking_document(selection: Selection, listed: list[Booking]) -> Document:
    say, room = selection.say, "Loading metres" if selection.case.by_floor else "Volume (m³)"
    columns = [
        *(
            Column(say(name), share)
            for name, share in (("Trip", 1), ("Lane", 1.6), ("Truck", 2.7), ("Stops, in order", 7))
        ),
        *(Column(say(name), share, True) for name, share in (("Packs", 1), ("Weight (kg)", 1.6), (room, 1.8))),
        Column(say("Distance (km)"), 1.6, True),
        *(Column(say(name), share) for name, share in (("Arrival", 2.6), ("Booked", 1.1), ("Change", 3))),
    ]
    rows, day = [], None
    for booking in listed:
        trip, record = booking.trip, _record(selection, booking)
        if trip.day != day:
            rows.append(Row([say.day(day := trip.day), ""], "group"))
        names = (say.fenced(str(record[name])) for name in ("Trip", "Lane", "Truck"))
        formats = {"Packs": ",.0f", "Weight (kg)": ",.0f", room: ",.1f", "Distance (km)": ",.0f"}
        figures = ("" if record[name] is None else format(record[name], spec) for name, spec in formats.items())
        arrives = say.day(arrival_day(selection.case, trip))
        cells = [*names, str(record["Stops, in order"]), *figures, arrives, str(record["Booked"]), booking.change]
        rows.append(Row(cells, booking.mark))
    blocks = [
        note(f"{say('Trips')}: {count_of(listed):,}"),
        *place_note(selection, selection.case.plant),
        *change_note(selection, any(booking.mark for booking in listed)),
        table(columns, rows),
        *_addresses(selection, listed),
    ]
    return Document(say("Booking list"), selection.span, blocks, landscape=True)


def count_of(listed: list[Booking]) -> int:
    """Returns how many of these trips take place."""
    return sum(booking.mark != "gone" for booking in listed)


def _addresses(selection: Selection, listed: list[Booking]) -> list[Block]:
    """Returns a table of the stops' addresses, contacts and hours, if any has one."""
    say, stops = selection.say, {stop for one in listed if one.mark != "gone" for stop in one.trip.route}
    rows = [
        Row([say.fenced(str(text or "")) for text in (stop, *selection.particulars(stop).values())])
        for stop in sorted(stops, key=str.casefold)
        if selection.particulars_text(stop)
    ]
    shares = {"Supplier": 2, "Address": 4, "Contact": 3, "Hours": 2}
    columns = [Column(say(name), share) for name, share in shares.items()]
    return [table(columns, rows)] if rows else []


def _change(selection: Selection, change: TripChange) -> str:
    words = selection.change_words(change)
    if change.before and change.after and selection.holds(change.after) and change.loads_differ:
        words.append(selection.say("Load changed" if change.before.route == change.after.route else "Stops changed"))
    return " · ".join(words)


def _record(selection: Selection, booking: Booking) -> Record:
    """Returns a trip's row. A cancelled trip has no figures, so that the columns add up."""
    case, say, trip = selection.case, selection.say, booking.trip
    goods, goes = selection.goods(trip.load), booking.mark != "gone"
    metres = floor_use(case.truck_of(trip), blocks_of(case, trip)).loading_metres
    km = trip_price(case, trip).km
    return {
        "Departure": day_cell(selection, trip.day),
        "Arrival": day_cell(selection, arrival_day(case, trip)),
        "Trip": trip.label,
        "Lane": case.lane_of(trip),
        "Truck": trip.truck,
        "Stops, in order": "   ".join(f"({stop})\u00a0{say.fenced(name)}" for stop, name in enumerate(trip.route, 1)),
        "Packs": goods.packs if goes else None,
        "Weight (kg)": round(goods.weight_kg) if goes else None,
        "Volume (m³)": round(goods.volume_m3, 1) if goes and goods.volume_m3 else None,
        "Loading metres": round(metres, 1) if goes and not math.isnan(metres) else None,
        "Distance (km)": round(km) if goes and km is not None else None,
        "Booked": say("yes") if booking.booked else "",
        "Change": booking.change,
    }


def _stop_records(selection: Selection, listed: list[Booking]) -> Iterator[Record]:
    for trip in (booking.trip for booking in listed if booking.mark != "gone"):
        for stop, supplier in enumerate(trip.route, 1):
            goods = selection.goods(line for line in trip.load if line.supplier == supplier)
            yield {
                "Date": day_cell(selection, trip.day),
                "Trip": trip.label,
                "Stop": stop,
                "Supplier": supplier,
                "Packs": goods.packs,
                "Weight (kg)": round(goods.weight_kg),
                **selection.particulars(supplier),
            }

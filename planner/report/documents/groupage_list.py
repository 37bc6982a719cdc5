"""The forwarder's booking list: a line for each groupage consignment. Each service has pages of its own."""

from __future__ import annotations

from planner.analysis.trip_facts import arrival_day
from planner.model.rules.part_loads import load_measures
from planner.model.rules.prices import trip_price
from planner.report.documents.booking_list import TRIPS_PER_DOCUMENT, Booking, bookings, count_of
from planner.report.documents.pdf import NEW_LINE, Column, Document, Row, change_note, note, pdf, place_note, table
from planner.report.documents.selection import File, Record, Report, Selection
from planner.report.documents.workbook import day_cell, workbook

_FIGURES = {
    "Packs": ",.0f",
    "Weight (kg)": ",.0f",
    "Volume (m³)": ",.2f",
    "Loading metres": ",.2f",
    "Chargeable weight (kg)": ",.0f",
    "Tariff band, from (kg)": ",.0f",
}


def groupage_list(selection: Selection, report: Report | None = None) -> list[File]:
    """Returns a PDF and a workbook. Empty if there is no consignment to book or cancel."""
    if not (by_service := consignments(selection)):
        return []
    documents = [
        groupage_document(selection, service, listed[start : start + TRIPS_PER_DOCUMENT])
        for service, listed in by_service.items()
        for start in range(0, len(listed), TRIPS_PER_DOCUMENT)
    ]
    sheets = {"Consignments": [_record(selection, one) for listed in by_service.values() for one in listed]}
    files = {"pdf": pdf(selection, documents, len(documents), report), "xlsx": workbook(selection, sheets)}
    name = selection.case.name
    return [File(selection.file_name(name, "groupage booking list", kind), data) for kind, data in files.items()]


def consignments(selection: Selection) -> dict[str, list[Booking]]:
    """Returns the bookings of each groupage service that has any."""
    services = dict.fromkeys(band.truck for band in selection.case.tariffs)
    return {service: listed for service in services if (listed := bookings(selection, service))}


def groupage_document(selection: Selection, service: str, listed: list[Booking]) -> Document:
    """Returns the pages for one service."""
    case, say = selection.case, selection.say
    columns = [
        Column(say("Trip"), 0.9),
        Column(say("Pick-up point"), 8),
        *(Column(say(name), 1.6, True) for name in _FIGURES),
        *(Column(say(name), share) for name, share in (("Arrival", 2.4), ("Booked", 1.1), ("Change", 2.5))),
    ]
    rows, day = [], None
    for booking in listed:
        trip, record = booking.trip, _record(selection, booking)
        if trip.day != day:
            rows.append(Row([say.day(day := trip.day), ""], "group"))
        lines = (line for stop in trip.route for line in (say.fenced(stop), selection.particulars_text(stop)) if line)
        figures = ("" if record[name] is None else format(record[name], spec) for name, spec in _FIGURES.items())
        ending = say.day(arrival_day(case, trip)), str(record["Booked"]), booking.change
        rows.append(Row([say.fenced(trip.label or ""), NEW_LINE.join(lines), *figures, *ending], booking.mark))
    blocks = [
        note(f"{selection.span} · {say('Consignments')}: {count_of(listed):,}"),
        *place_note(selection, case.plant),
        *change_note(selection, any(booking.mark for booking in listed)),
        table(columns, rows),
    ]
    return Document(say("Groupage booking list"), say.fenced(service), blocks, landscape=True)


def _record(selection: Selection, booking: Booking) -> Record:
    """Returns a consignment's row. A cancelled one has no figures, so that the columns add up."""
    case, trip = selection.case, booking.trip
    measures, price = load_measures(case, trip), trip_price(case, trip)
    figures = (
        selection.goods(trip.load).packs,
        round(measures.kg),
        round(measures.m3, 2) or None,
        round(measures.loading_metres, 2) or None,
        price.chargeable_kg and round(price.chargeable_kg),
        price.charge and price.charge.band.from_kg,
    )
    return {
        "Service": trip.truck,
        "Departure": day_cell(selection, trip.day),
        "Arrival": day_cell(selection, arrival_day(case, trip)),
        "Trip": trip.label,
        "Supplier": ", ".join(trip.route),
        **{name: None if booking.mark == "gone" else value for name, value in zip(_FIGURES, figures, strict=True)},
        **selection.particulars(trip.route[0] if trip.route else ""),
        "Booked": selection.say("yes") if booking.booked else "",
        "Change": booking.change,
    }

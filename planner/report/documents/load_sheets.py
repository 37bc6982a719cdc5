"""A load sheet for each trip: what the driver and the people at each dock need."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from planner.analysis.trip_facts import arrival_day
from planner.analysis.trips.by_hand import units_by_source
from planner.model.plan import Layer, LoadLine, Trip
from planner.model.text import amount
from planner.report.charts.truck.advice import advice
from planner.report.charts.truck.gauges import gauges
from planner.report.charts.truck.stowage import Stowage, stowage_of
from planner.report.charts.truck.vehicle import Vehicle
from planner.report.charts.truck.views import Look, from_above, from_side
from planner.report.documents.pdf import (
    Block,
    Column,
    Document,
    Row,
    drawing,
    facts,
    goods_cells,
    goods_columns,
    note,
    pdf,
    place_note,
    signatures,
    small_print,
    table,
)
from planner.report.documents.selection import File, Report, Selection
from planner.report.formatting import number_ranges

MOST_LINES_WITH_SIDE_VIEW = 17  # a longer list needs that room to stay on one page
MOST_MIXED_LINES = 5  # more mixed stacks are run together, to save room
TICK_BOX = "[    ]"


def load_sheets(selection: Selection, report: Report | None = None) -> list[File]:
    """Returns one PDF with a sheet for each trip, in order of day and number. Empty if there is no trip."""
    if not selection.places:
        return []
    documents = (load_sheet(selection, place) for place in selection.places)
    name = selection.file_name(selection.case.name, "load sheets", "pdf")
    return [File(name, pdf(selection, documents, len(selection.places), report))]


def load_sheet(selection: Selection, place: int) -> Document:
    case, say, trip = selection.case, selection.say, selection.result.trips[place]
    stowage, km = stowage_of(case, trip), selection.result.replayed.trip_prices[place].km
    columns = [*goods_columns(selection), Column(say("Stack numbers"), 3), Column(say("Loaded"), 1.1)]
    blocks = [
        facts(
            (say("Departure"), say.day(trip.day)),
            (say("Arrival"), say.day(arrival_day(case, trip))),
            (say("Truck"), say.fenced(trip.truck)),
            (say("Lane"), say.fenced(case.lane_of(trip))),
            (say("Stops"), str(trip.stops)),
            (say("Packs"), amount(selection.goods(trip.load).packs)),
            (say("Distance"), "" if km is None else say("{} km", f"{km:,.0f}")),
        ),
        *(_floor_plan(selection, stowage) if stowage else ()),
        facts(*((gauge.name, gauge.figures) for gauge in gauges(selection.result, place, say))),
        table(columns, list(_rows(selection, trip, stowage))),
        *(_mixed_stacks(selection, stowage) if stowage else ()),
        *place_note(selection, case.plant),
        signatures(say("Driver"), say("Number plate"), say("Received at the plant")),
    ]
    return Document(say("Load sheet"), say("Trip {}", trip.label), blocks)


def _floor_plan(selection: Selection, stowage: Stowage) -> Iterator[Block]:
    say = selection.say
    if not stowage.stacks:
        yield note(say("No floor plan was found for this load."), "warning")
        return
    look = Look(paper=True, say=say)
    yield drawing(from_above(stowage, look))
    addresses = sum(bool(selection.particulars_text(place)) for place in (*stowage.trip.route, selection.case.plant))
    if len(stowage.trip.load) + stowage.trip.stops + addresses <= MOST_LINES_WITH_SIDE_VIEW:
        yield drawing(from_side(stowage, look))
    yield small_print(say("Large number: stack number. ×2: packs in the stack. Dark circle: stop number."))
    if any(kg < 0 for loads in stowage.axle_loads for kg in loads):
        yield small_print(
            say("Axle loads are for the cargo only. A negative value means that the cargo lifts that axle.")
        )
    for heading, text, values in advice(stowage):
        yield note(f"{say(heading)} {say(text, *values)}", "warning")


def _rows(selection: Selection, trip: Trip, stowage: Stowage | None) -> Iterator[Row]:
    say, units, stacks = selection.say, units_by_source(trip), stowage.stacks if stowage else []
    numbers = defaultdict(list)
    for number, stack, _ in stacks:
        for part in {layer.part for layer in stack.packs}:
            numbers[stack.supplier, part].append(number)
    for stop, supplier in enumerate(trip.route):
        lines = [LoadLine(*source, quantity) for source, quantity in units.items() if source[0] == supplier]
        total = selection.goods(lines)
        totals = [say("Packs: {}", amount(total.packs)), say("{} kg", f"{total.weight_kg:,.0f}")]
        if stowage and stowage.axle_loads:
            loads = zip(Vehicle(stowage.truck).axle_names, stowage.axle_loads[stop], strict=True)
            totals.append(
                say("After loading: {}, {}", *(f"{say(name)} {say('{} kg', f'{kg:,.0f}')}" for name, kg in loads))
            )
        name = f"{say('Stop {}', stop + 1)} · {say.fenced(supplier)}"
        yield Row([name, " · ".join(totals), selection.particulars_text(supplier)], "group")
        for line in sorted(lines, key=lambda line: numbers[line[:2]]):
            cells = [*goods_cells(selection, line), say.fenced(number_ranges(numbers[line[:2]])), TICK_BOX]
            yield Row(cells, colour=Look(paper=True).fill(stowage, line.part) if stowage and stacks else "")


def _mixed_stacks(selection: Selection, stowage: Stowage) -> Iterator[Block]:
    say = selection.say
    alike: dict[tuple[Layer, ...], list[int]] = defaultdict(list)
    for number, stack, _ in stowage.stacks:
        if len({layer.part for layer in stack.packs}) > 1:
            alike[stack.packs].append(number)
    if alike:
        lists = [
            say.fenced(
                f"[{number_ranges(numbers)}]\u00a0" + " + ".join(f"{n}×\u00a0{say.fenced(part)}" for part, n in packs)
            )
            for packs, numbers in alike.items()
        ]
        lines = lists if len(lists) <= MOST_MIXED_LINES else ["     ".join(lists)]
        yield small_print(f"{say('Mixed stacks, from the bottom up')}:", *lines)

"""A pick-up notice for each supplier. It is made from that supplier's lines alone, so it can show no other's."""

from __future__ import annotations

import io
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from planner.analysis.changes.trip_changes import SupplierChange
from planner.analysis.trips.by_hand import units_by_source
from planner.model.plan import LoadLine, Trip
from planner.model.text import amount
from planner.report.documents.pdf import (
    Column,
    Document,
    Mark,
    Row,
    change_note,
    facts,
    goods_cells,
    goods_columns,
    note,
    pdf,
    place_note,
    table,
)
from planner.report.documents.selection import File, Record, Report, Selection
from planner.report.documents.workbook import day_cell, workbook

LONGEST_NAME = 60  # of a supplier in a file's name, which may have 255 bytes


class Item(NamedTuple):
    """A line of a notice. One that is `gone` has the units that it had."""

    line: LoadLine
    mark: Mark = ""
    change: str = ""


class PickUp(NamedTuple):
    day: int
    trip: str
    truck: str
    items: list[Item]

    @property
    def lines(self) -> list[LoadLine]:
        """Returns the lines that are collected."""
        return [item.line for item in self.items if item.mark != "gone"]


def notices(selection: Selection, report: Report | None = None) -> list[File]:
    """Returns one archive with a PDF and a workbook for each supplier. Empty if there are no pick-ups or changes."""
    by_supplier, archive = pick_ups(selection), io.BytesIO()
    taken: set[str] = set()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as files:
        for done, (supplier, own) in enumerate(by_supplier.items(), 1):
            stem = _free_name(selection, supplier, taken)
            files.writestr(f"{stem}pdf", pdf(selection, [notice(selection, supplier, own)]))
            sheets = {"Pick-ups": list(_records(selection, own))}
            files.writestr(f"{stem}xlsx", workbook(selection, sheets, ("Supplier", supplier)))
            if report:
                report(done, len(by_supplier))
    name = selection.file_name(selection.case.name, "pick-up notices", "zip")
    return [File(name, archive.getvalue())] if by_supplier else []


def pick_ups(selection: Selection) -> dict[str, list[PickUp]]:
    """Returns each supplier's pick-ups in order of day, including those cancelled or moved since the earlier plan."""
    changes = selection.changes.by_supplier
    changed = {(change.supplier, change.label): change for change in changes if change.after}
    found = defaultdict(list)
    for trip in (selection.result.trips[place] for place in selection.places):
        for supplier in trip.route:
            items = _items(selection, _lines(trip, supplier), changed.get((supplier, trip.label or "")))
            found[supplier].append(PickUp(trip.day, trip.label or "", trip.truck, items))
    for change in changes:
        if change.before and selection.holds(change.before) and not selection.holds(change.after):
            (words,), was = selection.change_words(change), change.before
            items = [Item(line, "gone", words) for line in _lines(was, change.supplier)]
            found[change.supplier].append(PickUp(was.day, change.label, was.truck, items))
    return {supplier: sorted(found[supplier], key=lambda one: one.day) for supplier in sorted(found, key=str.casefold)}


def notice(selection: Selection, supplier: str, own: list[PickUp]) -> Document:
    say, total = selection.say, selection.goods(line for pick_up in own for line in pick_up.lines)
    columns = [*goods_columns(selection), Column(say("Change"), 4)]
    blocks = [
        facts(
            (say("Days"), selection.span),
            (say("Pick-ups"), str(sum(bool(pick_up.lines) for pick_up in own))),
            (say("Packs"), amount(total.packs)),
            (say("Weight (kg)"), f"{total.weight_kg:,.0f}"),
        ),
        *place_note(selection, supplier),
        note(say("Please have these goods ready on the morning of each date.")),
        *change_note(selection, any(item.mark for pick_up in own for item in pick_up.items)),
        table(columns, [row for pick_up in own for row in _rows(selection, pick_up)]),
    ]
    return Document(say("Pick-up notice"), say.fenced(supplier), blocks)


def _lines(trip: Trip, supplier: str) -> list[LoadLine]:
    return sorted(LoadLine(*source, units) for source, units in units_by_source(trip).items() if source[0] == supplier)


def _items(selection: Selection, lines: list[LoadLine], change: SupplierChange | None) -> list[Item]:
    if change is None:
        return [Item(line) for line in lines]
    say, of_trip = selection.say, selection.change_words(change)
    before = {line.part: line.before for line in change.lines} if change.before else {}
    items = []
    for line in lines:
        was = before.get(line.part)
        words = of_trip + ([] if was is None else [say("Was {}", amount(was)) if was else say("New")])
        items.append(Item(line, "changed" if words else "", " · ".join(words)))
    dropped = (LoadLine(change.supplier, line.part, line.before) for line in change.lines if not line.after)
    return items + [Item(line, "gone", say("Cancelled")) for line in dropped]


def _rows(selection: Selection, pick_up: PickUp) -> Iterator[Row]:
    say, total = selection.say, selection.goods(pick_up.lines)
    heading = f"{say.day(pick_up.day)} · {say('Trip {}', pick_up.trip)} · {say.fenced(pick_up.truck)}"
    totals = f"{say('Packs: {}', amount(total.packs))} · {say('{} kg', f'{total.weight_kg:,.0f}')}"
    yield Row([heading, totals if pick_up.lines else ""], "group")
    for line, mark, change in pick_up.items:
        yield Row([*goods_cells(selection, line), change], mark)


def _records(selection: Selection, own: list[PickUp]) -> Iterator[Record]:
    """Yields the workbook's rows. A cancelled line has 0 units, so that the columns add up."""
    for day, trip, truck, items in own:
        for line, mark, change in items:
            now = line._replace(quantity=0) if mark == "gone" else line
            goods, was = selection.goods([now]), selection.say("Was {}", amount(line.quantity))
            yield {
                "Date": day_cell(selection, day),
                "Trip": trip,
                "Truck": truck,
                "Part": line.part,
                "Description": selection.description(line.part),
                "Packs": goods.packs,
                "Units": now.quantity,
                "Weight (kg)": round(goods.weight_kg, 1),
                "Change": f"{change} · {was}" if mark == "gone" else change,
            }


def _free_name(selection: Selection, supplier: str, taken: set[str]) -> str:
    """Returns an unused file name without its extension. Two suppliers can have the same name once it is cleaned."""
    names = (f"{supplier[:LONGEST_NAME]} {copy if copy > 1 else ''}" for copy in count(1))
    stems = (selection.file_name(name, "pick-up notice", "") for name in names)
    stem = next(stem for stem in stems if stem.casefold() not in taken)
    taken.add(stem.casefold())
    return stem

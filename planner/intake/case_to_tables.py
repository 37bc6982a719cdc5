"""A case as one table for each sheet: for showing, editing and exporting."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import astuple
from typing import TYPE_CHECKING, Any

from planner.intake.notation.normalise import cell_text
from planner.model.case import Case
from planner.model.dates import WEEKDAYS, date_text
from planner.model.plan import LoadLine, Plan, numbered
from planner.model.schema import CASE_TABLES, FORMAT_1_COLUMNS, SHEETS, WORKBOOK_FORMAT, Column, Sheet

if TYPE_CHECKING:
    import pandas as pd

Row = tuple[Any, ...]
Rows = Mapping[str, Sequence[Row]]


def case_tables(case: Case) -> dict[str, pd.DataFrame]:
    """All the sheets, with figures as numbers. Only the values of Settings are of mixed types."""
    return {name: typed_frame(SHEETS[name], rows) for name, rows in case_rows(case).items()}


def typed_frame(sheet: Sheet, rows: Sequence[Row]) -> pd.DataFrame:
    import pandas as pd  # slow to import, and reading a case does without it

    types = {column.name: _dtype(column) for column in sheet.written_columns}
    return pd.DataFrame(rows, columns=sheet.column_names, dtype=object).astype(types)


def text_tables(case: Case) -> dict[str, pd.DataFrame]:
    """The same with every cell as text, so that an editor cannot reinterpret what is typed."""
    return text_frames(case_rows(case))


def text_frames(rows: Rows) -> dict[str, pd.DataFrame]:
    import pandas as pd

    return {
        sheet.name: pd.DataFrame(
            [[cell_text(value) for value in row] for row in rows.get(sheet.name, ())],
            columns=sheet.column_names,
            dtype="str",
        )
        for sheet in CASE_TABLES
    }


def case_rows(case: Case) -> dict[str, list[Row]]:
    booked = numbered(case.booked, case.first_trip)
    rows = {
        "Parts": _records(case.parts, "Parts"),
        "Suppliers": _records(case.sources, "Suppliers"),
        "Trucks": _records(case.trucks, "Trucks"),
        "Settings": [],
        "Demand": list(_by_day(((part.name,), part.demand_by_day) for part in case.parts)),
        "Production": list(_by_day(((line.supplier, line.part), line.production_by_day) for line in case.sources)),
        "Calendar": [(*limit, None) for limit in case.calendar]
        + [(*limit, lane.name) for lane in case.lanes for limit in lane.calendar],
        "In transit": [(part.name, *arrival) for part in case.parts for arrival in part.in_transit],
        "Booked": list(_trip_rows(booked)),
        "No pick-up": list(case.no_pickup),
        "Lanes": [(lane.name, lane.lead_time) for lane in case.lanes],
        "Rates": [(lane.name, *astuple(rate)[:5]) for lane in case.lanes for rate in lane.rates],
        "Waivers": [(*waiver[:3], waiver.supplier or None) for waiver in case.waivers],
        "Stacks": list(stack_rows(booked)),
    }
    is_later = any(later_columns(SHEETS[name], table) for name, table in rows.items())
    rows["Settings"] = setting_rows(case, WORKBOOK_FORMAT if is_later or case.min_cover_days else 1)
    return rows


def later_columns(sheet: Sheet, rows: Sequence[Row]) -> list[str]:
    """The columns beyond those of format 1 in which these rows say something."""
    first = len(first_columns(sheet))
    return [
        column.name
        for place, column in enumerate(sheet.written_columns[first:], first)
        if any(row[place] not in (None, "", column.default) for row in rows)
    ]


def first_columns(sheet: Sheet) -> list[str]:
    """Those of format 1."""
    names = sheet.column_names
    return names[: names.index(FORMAT_1_COLUMNS[sheet.name]) + 1] if sheet.name in FORMAT_1_COLUMNS else []


def stack_rows(trips: Plan) -> Iterator[Row]:
    """The Stacks sheet of labelled trips."""
    for trip in trips:
        stops = {supplier: stop for stop, supplier in enumerate(trip.route, 1)}
        for number, (x, y, turned, supplier, packs) in enumerate(trip.stacks, 1):
            for level, layer in enumerate(packs, 1):
                place = x, y, "yes" if turned else "no"
                yield trip.label, trip.truck, number, stops.get(supplier), supplier, level, *layer, *place


def _dtype(column: Column) -> str:
    if column.kind == "day" or (column.whole and column.default is not None):
        return "int64"
    if column.is_figure:
        return "Int64" if column.whole else "float64"
    return "object" if column.kind == "setting" else "str"


def _records(records: Iterable[Any], sheet: str) -> list[Row]:
    fields = SHEETS[sheet].column_names
    if sheet != "Suppliers":
        fields[0] = "name"
    return [tuple(getattr(record, field) for field in fields) for record in records]


def setting_rows(case: Case, version: int = 1) -> list[Row]:
    start: Any = case.start_date
    if start and case.date_calendar == "jalali":
        start = date_text(start, "jalali")
    return [
        ("days", case.days),
        ("lead_time", case.lead_time),
        ("ending", case.ending),
        ("start_date", start),
        ("days_off", ", ".join(WEEKDAYS[weekday] for weekday in case.days_off) or None),
        ("currency", case.currency or None),
        ("min_cover_days", case.min_cover_days or None),
        ("loading", case.loading if case.by_floor or _has_all_sizes(case) else None),
        *([("first_trip", case.first_trip)] if case.first_trip > 1 else []),
        ("format", version),
    ]


def _has_all_sizes(case: Case) -> bool:
    return all(all(part.pack_mm) for part in case.parts) and all(all(truck.inside_mm) for truck in case.trucks)


def _by_day(series: Iterable[tuple[Row, tuple[float, ...] | None]]) -> Iterator[Row]:
    """Days of 0 are left out, but for the last: it keeps the line listed, and shows that the sheet is complete."""
    for key, quantities in series:
        for day, quantity in enumerate(quantities or (), 1):
            if quantity or day == len(quantities or ()):
                yield *key, day, quantity


def _trip_rows(trips: Plan) -> Iterator[Row]:
    """A trip's route is told by its stacks or, where it has none, by the order of its rows."""
    for trip in trips:
        lines: Sequence[LoadLine | Row] = trip.load or [(None, None, None)]
        if not trip.stacks and trip.route != tuple(dict.fromkeys(line.supplier for line in trip.load)):
            lines = [line for supplier in trip.route for line in trip.load if line.supplier == supplier]
        for line in lines:
            yield trip.label, trip.day, trip.truck, *line, trip.days_late

"""A case as one table for each sheet: for showing, editing and exporting."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import astuple
from typing import TYPE_CHECKING, Any

from planner.intake.notation.normalise import cell_text
from planner.model.case import DEFAULT_DETOUR_FACTOR, DEFAULT_PLANT, Case
from planner.model.dates import WEEKDAYS, date_text
from planner.model.plan import LoadLine, Plan, numbered
from planner.model.schema import CASE_TABLES, FORMAT_1_COLUMNS, ON_CALL, ON_CALL_COLUMNS, SHEETS, Column, Sheet

if TYPE_CHECKING:
    import pandas as pd

Row = tuple[Any, ...]
Rows = Mapping[str, Sequence[Row]]


def case_tables(case: Case) -> dict[str, pd.DataFrame]:
    """All the sheets, with figures as numbers. Only Settings, and Suppliers on call, have mixed types."""
    return {name: typed_frame(SHEETS[name], rows) for name, rows in case_rows(case).items()}


def typed_frame(sheet: Sheet, rows: Sequence[Row]) -> pd.DataFrame:
    import pandas as pd  # slow to import, and reading a case does without it

    types = {column.name: _dtype(column) for column in sheet.written_columns}
    frame = pd.DataFrame(rows, columns=sheet.column_names, dtype=object)
    types |= {name: "object" for name in ON_CALL_COLUMNS if name in frame and (frame[name] == ON_CALL).any()}
    return frame.astype(types)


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
    """Returns the rows of every sheet, with the columns in the schema's order."""
    booked = numbered(case.booked, case.first_trip)
    rows = {sheet.name: _records(sheet, getattr(case, sheet.records) if sheet.records else ()) for sheet in CASE_TABLES}
    rows |= {
        "Demand": list(_by_day(((part.name,), part.demand_by_day) for part in case.parts)),
        "Production": list(_by_day(((line.supplier, line.part), line.production_by_day) for line in case.sources)),
        "Calendar": [(*limit, None) for limit in case.calendar]
        + [(*limit, lane.name) for lane in case.lanes for limit in lane.calendar],
        "In transit": [(part.name, *arrival) for part in case.parts for arrival in part.in_transit],
        "Booked": list(_trip_rows(booked)),
        "No pick-up": list(case.no_pickup),
        "Rates": [(lane.name, *astuple(rate)) for lane in case.lanes for rate in lane.rates],
        "Stacks": list(stack_rows(booked)),
    }
    rows["Settings"] = setting_rows(case, _lowest_format(case, rows))
    return rows


def _lowest_format(case: Case, rows: Rows) -> int:
    """Returns the oldest format of the workbook that holds this case, so that older releases can open it."""
    used = [(SHEETS[name], column) for name, table in rows.items() for column in later_columns(SHEETS[name], table)]
    has_freight = any(sheet.for_freight or sheet.column(column).for_freight for sheet, column in used)
    if has_freight or case.max_pickups or any(source.on_call for source in case.sources):
        return 3
    return 2 if used or case.min_cover_days else 1


def needed_columns(sheet: Sheet, rows: Sequence[Row]) -> list[str]:
    """Returns the columns to write: all but those of later formats that say nothing."""
    used = later_columns(sheet, rows)
    if first := first_columns(sheet):
        return first + used
    return [column.name for column in sheet.written_columns if not column.for_freight or column.name in used]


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


def _records(sheet: Sheet, records: Iterable[Any]) -> list[Row]:
    columns = sheet.written_columns
    return [tuple(_cell(record, column) for column in columns) for record in records]


def _cell(record: Any, column: Column) -> Any:
    if column.name in ON_CALL_COLUMNS and record.on_call:
        return ON_CALL
    value = getattr(record, column.attribute or column.name)
    if isinstance(value, bool):
        return "yes" if value else None
    return value or None if column.kind == "name" else value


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
        *([("plant", case.plant)] if case.plant != DEFAULT_PLANT else []),
        *([("detour_factor", case.detour_factor)] if case.detour_factor != DEFAULT_DETOUR_FACTOR else []),
        *([("max_pickups", case.max_pickups)] if case.max_pickups else []),
        *([("first_trip", case.first_trip)] if case.first_trip > 1 else []),
        ("format", version),
    ]


def _has_all_sizes(case: Case) -> bool:
    bodies = (truck.inside_mm for truck in case.trucks if not case.is_part_load(truck.name))
    return all(all(part.pack_mm) for part in case.parts) and all(map(all, bodies))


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

"""The export of a plan: its result sheets and its case, in a workbook that can be opened again."""

from __future__ import annotations

import os
import re

import pandas as pd
from openpyxl import Workbook

from planner.analysis.kpis import plan_figures
from planner.analysis.trip_facts import arrival_day, case_of
from planner.intake.case_to_tables import stack_rows, typed_frame
from planner.model.plan import numbered
from planner.model.result import Result
from planner.model.schema import LOADS, STACKS
from planner.report.excel.case_sheets import write_case_sheets
from planner.report.excel.stock_sheets import days_of_cover_sheet, plant_stock_sheet, supplier_stock_sheet
from planner.report.excel.style import CaseBook, workbook_bytes, write_table
from planner.report.excel.summary_sheet import FINE_SHARE, SHARE, WHOLE, money_format, plan_lines, write_summary
from planner.report.formatting import route_text
from planner.report.tables.freight import PRICE_TERMS, freight_columns, has_freight
from planner.report.tables.headings import heading
from planner.report.tables.plan import loads_table, pickups_table, shown_date, trips_table
from planner.report.tables.shortages import shortage_table
from planner.system.paths import write_atomically

FORMATS = {
    "trip": "0",
    **dict.fromkeys(("weight_kg", "chargeable_weight_kg", "km"), "#,##0.0"),
    "volume_m3": "#,##0.00",
    "loading_m": "0.0",
    "gap": FINE_SHARE,
    **dict.fromkeys(("front_kg", "rear_kg", "billed_weight_kg", "band_from_kg"), WHOLE),
    **dict.fromkeys(("weight_fill", "volume_fill", "floor_fill", "mean_fill"), SHARE),
}
LEFT_OUT_WHEN_BLANK = ("description", "co2_kg", "volume_m3", "volume_fill", "front_kg", "rear_kg", "bound", "gap")


def plan_workbook(result: Result) -> bytes:
    """Returns the export of one lane or a whole plant. Raises ValueError for a result that has no plan."""
    case = case_of(result)
    book = CaseBook(case)
    write_summary(book, plan_lines(result), case)
    if len(short := shortage_table(result)):
        write_table(book, "Shortages", short, freeze_columns=1)
    if case.lanes:
        _write_lanes(book, result)
    write_trips(book, "Trips", result)
    if has_freight(case):
        _write_prices(book, result)
    write_loads(book, "Loads", result)
    _write_stacks(book, result)
    _write_for_reading(book, "Pick-ups", pickups_table(result), FORMATS, printed_whole=not case.lanes)
    write_table(book, "Supplier stock", supplier_stock_sheet(result), freeze_columns=4, printed_whole=False)
    write_table(book, "Plant stock", plant_stock_sheet(result), freeze_columns=4, printed_whole=False)
    write_days_of_cover(book, result)
    write_case_sheets(book, case, with_stacks=False)
    return workbook_bytes(book)


def write_plan(result: Result, path: str | os.PathLike[str]) -> None:
    """Writes a plan and its case as an Excel workbook. If that fails, an earlier file at `path` is left whole."""
    write_atomically(path, plan_workbook(result))


def write_trips(book: Workbook, title: str, result: Result) -> None:
    case, trips = case_of(result), trips_table(result)
    arrivals = [shown_date(case, day := arrival_day(case, trip)) or day for trip in result.trips]
    trips.insert(
        list(trips.columns).index("truck"),
        "arrives" if case.start_date else "arrival_day",
        pd.Series(arrivals, dtype=object),
    )
    # Without what Trucks and the fills already say, so that it prints on fewer pages.
    said = [name for name in trips.columns if name.startswith("max_") or name in ("suppliers", "fill")]
    trips = trips.drop(columns=said).assign(suppliers=trips["suppliers"])
    volumes = ["volume_m3", "volume_fill"]
    trips[volumes] = trips[volumes].where(trips["volume_m3"] > 0)  # packs with sizes need no volume
    formats = FORMATS | {"cost": money_format(result.replayed.trip_cost.max(initial=0))}
    _write_for_reading(book, title, trips if case.booked else trips.drop(columns="booked"), formats, case.currency)


def write_loads(book: Workbook, title: str, result: Result) -> None:
    """Booked's own columns come first, so that rows can be pasted from the one sheet into the other."""
    loads = loads_table(result)
    if empty := [place for place, trip in enumerate(result.trips) if not trip.load]:  # they cost money all the same
        loads = pd.concat([loads, trips_table(result).loc[empty, ["trip", "day", "truck"]]]).sort_index(kind="stable")
    loads, first = _tidy(loads), LOADS.column_names
    write_table(book, title, loads[[*first, *loads.columns.drop(first)]], formats=FORMATS, printed_whole=False)


def write_days_of_cover(book: Workbook, result: Result) -> None:
    """Adds the sheet Days of cover."""
    cover = days_of_cover_sheet(result)
    formats = dict.fromkeys(cover.columns[1:], "#,##0.0")
    write_table(book, "Days of cover", cover, formats=formats, freeze_columns=2, printed_whole=False)


def _write_prices(book: Workbook, result: Result) -> None:
    """Adds the sheet Trip prices, against which a carrier's invoice can be checked."""
    trips, figures = trips_table(result), freight_columns(result).dropna(axis="columns", how="all")
    routes = [route_text(trip.route, fence=str) for trip in result.trips]
    table = pd.concat([trips.loc[:, :"truck"], figures, trips["cost"]], axis="columns").assign(route=routes)
    money = dict.fromkeys((*PRICE_TERMS, "cost"), money_format(result.replayed.trip_cost.max(initial=0)))
    _write_for_reading(book, "Trip prices", table, FORMATS | money, case_of(result).currency)


def _write_stacks(book: Workbook, result: Result) -> None:
    """Adds the sheet Stacks, also for any booked trips that are missing from the plan."""
    case = case_of(result)
    trips = numbered(result.trips, case.first_trip)
    planned = {trip.identity() for trip in trips}
    left_out = tuple(trip for trip in numbered(case.booked, case.first_trip) if trip.identity() not in planned)
    if rows := list(stack_rows(trips + left_out)):
        write_table(book, STACKS.name, _tidy(typed_frame(STACKS, rows)), formats=FORMATS, printed_whole=False)


def _write_lanes(book: Workbook, result: Result) -> None:
    case, rows = case_of(result), []
    for name, own in result.by_lane.items():
        lane, figures = case.lane_cases[name], plan_figures(own)
        sizes = {"lead_time": lane.lead_time, "suppliers": len(lane.suppliers), "parts": len(lane.parts)}
        shown = ("trips", "stops", "mean_fill", "transport_cost", "cost", "bound", "gap", "co2_kg")
        rows.append({"lane": name or "(no supplier)", **sizes, **{key: getattr(figures, key) for key in shown}})
    money = dict.fromkeys(("transport_cost", "cost", "bound"), money_format(result.replayed.cost))
    _write_for_reading(book, "By lane", pd.DataFrame(rows), FORMATS | money, case.currency)


def _write_for_reading(
    book: Workbook,
    title: str,
    table: pd.DataFrame,
    formats: dict[str, str],
    currency: str = "",
    *,
    printed_whole: bool = True,
) -> None:
    table = _tidy(table)
    headings = {name: heading(name, currency) for name in table.columns}
    by_heading = {headings[name]: number_format for name, number_format in formats.items() if name in headings}
    table = table.rename(columns=headings)
    write_table(book, title, table, formats=by_heading, freeze_columns=1, printed_whole=printed_whole)


def _tidy(table: pd.DataFrame) -> pd.DataFrame:
    """Drops what is blank throughout, and makes trip numbers real numbers, which Excel sorts rightly."""
    blank = [name for name in LEFT_OUT_WHEN_BLANK if name in table and (table[name].isna() | table[name].eq("")).all()]
    table = table.drop(columns=blank)
    if "trip" not in table:
        return table
    labels = [int(label) if re.fullmatch("[1-9][0-9]{0,8}", label) else label for label in table["trip"]]
    return table.assign(trip=pd.Series(labels, table.index, dtype=object))

"""A plan as a workbook: whole, so that it opens again as its case, or only what a haulier needs."""

from __future__ import annotations

import os
import re

import pandas as pd
from openpyxl import Workbook

from planner.analysis.trip_facts import case_of
from planner.model.result import Result
from planner.report.excel.case_sheets import write_case_sheets
from planner.report.excel.stock_sheets import plant_stock_sheet, supplier_stock_sheet
from planner.report.excel.style import workbook_bytes, write_table
from planner.report.excel.summary_sheet import SHARE, money_format, plan_lines, write_summary
from planner.report.tables.plan import loads_table, pickups_table, shown_date, trips_table
from planner.system.paths import write_atomically

BOOKED_COLUMNS = ["trip", "day", "truck", "supplier", "part", "quantity"]
HEADINGS = {
    "weight_kg": "Weight (kg)",
    "volume_m3": "Volume (m³)",
    "co2_kg": "CO₂ (kg)",
}
FORMATS = {
    "trip": "0",
    "weight_kg": "#,##0.0",
    "volume_m3": "#,##0.00",
    "weight_fill": SHARE,
    "volume_fill": SHARE,
}
LEFT_OUT_WHEN_BLANK = ("description", "co2_kg")


def plan_workbook(result: Result) -> bytes:
    """Raises ValueError for a result that has no plan."""
    case = case_of(result)
    book = Workbook(write_only=True)
    write_summary(book, plan_lines(result))
    write_trips(book, "Trips", result)
    write_loads(book, "Loads", result)
    _write_for_reading(book, "Pick-ups", pickups_table(result), FORMATS)
    write_table(book, "Supplier stock", supplier_stock_sheet(result), freeze_columns=4)
    write_table(book, "Plant stock", plant_stock_sheet(result), freeze_columns=4)
    write_case_sheets(book, case)
    return workbook_bytes(book)


def haulier_workbook(result: Result) -> bytes:
    """Trips and pick-ups, with no prices or stocks."""
    book = Workbook(write_only=True)
    write_trips(book, "Trips", result, priced=False)
    _write_for_reading(book, "Pick-ups", pickups_table(result), FORMATS)
    return workbook_bytes(book)


def write_plan(result: Result, path: str | os.PathLike[str]) -> None:
    """Writes a plan and its case as an Excel workbook. If that fails, an earlier file at `path` is left whole."""
    write_atomically(path, plan_workbook(result))


def write_trips(book: Workbook, title: str, result: Result, *, priced: bool = True) -> None:
    case, trips = case_of(result), trips_table(result)
    arrivals = [shown_date(case, day) or day for day in (trips["day"] + case.lead_time).tolist()]
    trips.insert(
        list(trips.columns).index("truck"),
        "arrives" if case.start_date else "arrival_day",
        pd.Series(arrivals, dtype=object),
    )
    trips = trips if priced else trips.drop(columns="cost")
    # Without what Trucks and the two fills already say, so that it prints on a page's width.
    trips = trips[[*trips.columns.drop(["suppliers", "max_weight_kg", "max_volume_m3", "fill"]), "suppliers"]]
    formats = FORMATS | {"cost": money_format(max(truck.cost for truck in case.trucks) if case.trucks else 0)}
    cost = f"Cost ({case.currency})" if case.currency else "Cost"
    _write_for_reading(book, title, trips if case.booked else trips.drop(columns="booked"), formats, cost=cost)


def write_loads(book: Workbook, title: str, result: Result) -> None:
    """Booked's own columns come first, so that rows can be pasted from the one sheet into the other."""
    loads = loads_table(result)
    if empty := [place for place, trip in enumerate(result.trips) if not trip.load]:  # they cost money all the same
        loads = pd.concat([loads, trips_table(result).loc[empty, ["trip", "day", "truck"]]]).sort_index(kind="stable")
    loads = _tidy(loads)
    write_table(book, title, loads[[*BOOKED_COLUMNS, *loads.columns.drop(BOOKED_COLUMNS)]], formats=FORMATS)


def _write_for_reading(book: Workbook, title: str, table: pd.DataFrame, formats: dict[str, str], **own: str) -> None:
    table = _tidy(table)
    headings = {name: (HEADINGS | own).get(name, name.replace("_", " ").capitalize()) for name in table.columns}
    by_heading = {headings[name]: number_format for name, number_format in formats.items() if name in headings}
    wrap = "suppliers" in table
    write_table(book, title, table.rename(columns=headings), formats=by_heading, freeze_columns=1, wrap=wrap)


def _tidy(table: pd.DataFrame) -> pd.DataFrame:
    """Drops what is blank throughout, and makes trip numbers real numbers, which Excel sorts rightly."""
    blank = [name for name in LEFT_OUT_WHEN_BLANK if name in table and (table[name].isna() | table[name].eq("")).all()]
    labels = [int(label) if re.fullmatch("[1-9][0-9]{0,8}", label) else label for label in table["trip"]]
    return table.drop(columns=blank).assign(trip=pd.Series(labels, table.index, dtype=object))

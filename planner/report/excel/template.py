"""The workbook to fill in: a small made-up case that can be solved as it is, and a guide to every column."""

from __future__ import annotations

import datetime as dt
from dataclasses import replace

import pandas as pd
from openpyxl import Workbook

from planner.model.bodies import BODIES
from planner.model.case import Case, Part, Source
from planner.model.plan import LoadLine, Trip
from planner.model.schema import CASE_SHEETS, GUIDE_SHEET, PACK_SIZES, SETTING_MEANINGS, SETTINGS, TRUCK_SIZES, Column
from planner.report.excel.case_sheets import write_case_sheets
from planner.report.excel.style import workbook_bytes, write_table

_HOW_TO = (
    "The rows on each sheet are made-up examples. Replace them with your own. On the optional sheets, delete the "
    "examples if you have nothing to put there. Without pack and truck sizes, trucks are loaded by volume only. "
    "This Guide is not read."
)

EXAMPLE = Case(
    parts=(
        Part(
            "Brake disc",
            7.5,
            0.012,
            400.0,
            900.0,
            3000.0,
            0.01,
            0.02,
            100.0,
            80,
            "Front, ventilated, in a wire cage",
            pack_length_mm=1240,
            pack_width_mm=835,
            pack_height_mm=970,
            max_stack=3,
            nesting_mm=30,
        ),
        Part(
            "Seat frame",
            12.0,
            0.12,
            None,
            250.0,
            900.0,
            0.03,
            0.05,
            0.0,
            20,
            "In a rack. Demand is on the Demand sheet",
            demand_by_day=(100.0, 120.0, 80.0, 100.0, 110.0, 90.0, 100.0),
            in_transit=((2, 60.0),),
            pack_length_mm=1600,
            pack_width_mm=1200,
            pack_height_mm=1250,
            max_stack=2,
            stack_group="Seat racks",
        ),
    ),
    sources=(
        Source("Foundry A", "Brake disc", 240.0, 500.0, 1500.0),
        Source("Foundry B", "Brake disc", 160.0, 320.0),
        Source("Press shop", "Seat frame", None, 200.0, 600.0, (200.0, 0.0, 200.0, 0.0, 200.0, 0.0)),
    ),
    trucks=(
        replace(BODIES["12 t truck"], max_volume_m3=42.0, cost=520.0, co2_kg=610.0, stop_cost=30.0),
        replace(
            BODIES["Trailer"], max_volume_m3=91.0, cost=860.0, max_per_day=2, co2_kg=890.0, stop_cost=45.0, max_stops=4
        ),
    ),
    start_date=dt.date(2027, 1, 4),
    currency="EUR",
    loading="floor",
    calendar=((4, 0), (5, 1)),
    booked=(
        Trip(
            1,
            "Trailer",
            (LoadLine("Foundry A", "Brake disc", 480), LoadLine("Press shop", "Seat frame", 200)),
            "Order 1",
        ),
    ),
)


def template_workbook() -> bytes:
    book = Workbook(write_only=True)
    write_table(book, GUIDE_SHEET, _guide(), filtered=False, wrap=True)
    write_case_sheets(book, EXAMPLE, explained=True)
    return workbook_bytes(book)


def _guide() -> pd.DataFrame:
    rows = [("How to use", "", _HOW_TO, "")]
    for sheet in CASE_SHEETS:
        rows += [("", "", "", ""), (sheet.name, "", sheet.meaning, "Required" if sheet.required else "Optional sheet")]
        if sheet is SETTINGS:
            rows += [("", name, meaning, default) for name, (meaning, default) in SETTING_MEANINGS.items()]
        else:
            rows += [("", column.name, column.meaning, _if_blank(column)) for column in sheet.written_columns]
    return pd.DataFrame(rows, columns=["Sheet", "Column or setting", "What it holds", "If left blank"])


def _if_blank(column: Column) -> str:
    if column.kind == "limit":
        return "No limit"
    if column.required:
        excuse = "sizes are given" if column.stand_ins else "given by day"
        return f"Required, unless {excuse}" if column.may_be_blank else "Required"
    if column.name in (*PACK_SIZES, *TRUCK_SIZES):
        return "No floor plans"
    return "Left out" if column.default is None else f"{column.default:g}"

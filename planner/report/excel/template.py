"""The workbooks to fill in: the empty template with its guide and examples, and the morning's stock sheet."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from typing import Any

import pandas as pd
from openpyxl import Workbook
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from planner.model.case import Case
from planner.model.schema import (
    CASE_SHEETS,
    EXAMPLES_SHEET,
    GUIDE_SHEET,
    PACK_SIZES,
    SETTING_MEANINGS,
    SETTINGS,
    SHEETS,
    TRUCK_SIZES,
    WORKBOOK_FORMAT,
    Column,
    Sheet,
)
from planner.report.excel.style import CaseBook, workbook_bytes, write_table

_DARK, _LIGHT = "1F3A5F", "DCE6F2"
_GUIDE_WIDTHS = (14, 22, 95, 44)
_STEPS = (
    "1. Parts: one row for each part, with its weight, volume, daily demand and stock at the plant.",
    "2. Suppliers: who supplies each part. If you do not know the suppliers' production and stock, leave both columns "
    "empty. The plan then collects whatever it needs.",
    "3. Trucks: one or more truck types, with payload, usable volume and the price of a trip.",
    "That is enough for a plan. Dark headings are required. Light headings and all other sheets are optional.",
    f"Filled-in rows are shown on the sheet {EXAMPLES_SHEET}. That sheet and this one are never read.",
)
_MONDAY = dt.date(2027, 1, 4)

# A made-up case, with a header row for each sheet.
EXAMPLES: dict[str, list[tuple[Any, ...]]] = {
    "Parts": [
        ("part", "weight_kg", "volume_m3", "daily_demand", "plant_stock", "pack_size", "description"),
        ("Brake disc", 7.5, 0.012, 400, 900, 80, "In a wire cage"),
        ("Seat frame", 12, 0.12, None, 250, 20, "See Demand"),
    ],
    "Suppliers": [
        ("supplier", "part", "daily_production", "stock"),
        ("Foundry", "Brake disc", 400, 800),
        ("Press shop", "Seat frame", "on call", "on call"),
    ],
    "Trucks": [
        ("truck", "max_weight_kg", "max_volume_m3", "cost", "stop_cost", "km_cost", "kg_per_m3"),
        ("12 t truck", 5500, 42, 220, 30, 0.9, None),
        ("Trailer", 24000, 91, 360, 45, 1.3, None),
        ("Groupage", 3000, None, 60, None, None, 250),
    ],
    "Settings": [("setting", "value"), ("days", 3), ("lead_time", 1), ("start_date", _MONDAY), ("currency", "EUR")],
    "Demand": [
        ("part", "day", "quantity"),
        *(("Seat frame", _MONDAY + dt.timedelta(day), units) for day, units in enumerate((100, 120, 80, 100))),
    ],
    "Calendar": [("day", "max_trucks"), (_MONDAY + dt.timedelta(2), 1)],
    "In transit": [("part", "day", "quantity"), ("Seat frame", _MONDAY + dt.timedelta(1), 60)],
    "Booked": [
        ("trip", "day", "truck", "supplier", "part", "quantity"),
        ("Order 1", _MONDAY, "Trailer", "Foundry", "Brake disc", 480),
        ("Order 1", _MONDAY, "Trailer", "Press shop", "Seat frame", 200),
    ],
    "No pick-up": [("supplier", "day"), ("Press shop", _MONDAY + dt.timedelta(1))],
    "Places": [
        ("place", "latitude", "longitude", "hours"),
        ("Foundry", 48.78, 9.18, "7:00 to 15:00"),
        ("Press shop", 48.89, 9.19, None),
        ("Plant", 50.93, 11.59, None),
    ],
    "Distances": [("from", "to", "km"), ("Foundry", "Plant", 385)],
    "Tariffs": [("truck", "from_kg", "per_100kg"), ("Groupage", 0, 24), ("Groupage", 500, 19.5)],
}


def template_workbook() -> bytes:
    """Returns a workbook with every sheet and heading of a case, and no figures."""
    book = Workbook()
    book.remove(book.worksheets[0])
    _write_guide(book.create_sheet(GUIDE_SHEET))
    _write_examples(book.create_sheet(EXAMPLES_SHEET))
    for sheet in CASE_SHEETS:
        _write_empty(book.create_sheet(sheet.name), sheet)
    return workbook_bytes(book)


def stock_workbook(case: Case) -> bytes:
    """Returns a workbook that lists the case's parts and suppliers, with empty cells for a morning's stock."""
    book, blank = CaseBook(case), "Leave it blank to keep the figure that the case has."
    parts = pd.DataFrame({"part": list(case.part_index), "description": [part.description for part in case.parts]})
    parts = parts if parts["description"].any() else parts[["part"]]
    comments = {"plant_stock": f"Units at the plant this morning, before arrivals. {blank}"}
    write_table(book, "Parts", parts.assign(plant_stock=None), comments=comments, freeze_columns=1)
    if sources := [(source.supplier, source.part, None) for source in case.sources if not source.on_call]:
        comments = {"stock": f"Units at the supplier this morning, before loading. {blank}"}
        frame = pd.DataFrame(sources, columns=["supplier", "part", "stock"])
        write_table(book, "Suppliers", frame, comments=comments, freeze_columns=2)
    if case.start_date:
        comments = {"value": "The date of the stock figures. Leave it blank to choose the day in the dashboard."}
        frame = pd.DataFrame({"setting": ["start_date"], "value": [None]})
        write_table(book, "Settings", frame, comments=comments, filtered=False)
    return workbook_bytes(book)


def _write_empty(page: Worksheet, sheet: Sheet) -> None:
    _append_headings(page, sheet.column_names, [_is_needed(sheet, column) for column in sheet.written_columns])
    for cell, column in zip(page[1], sheet.written_columns, strict=True):
        cell.comment = Comment(column.meaning, "Inbound Planner", height=90, width=280)
        is_text = column.kind in ("name", "text")
        dimension = page.column_dimensions[cell.column_letter]
        dimension.width = max(len(column.name) + 4, 22 if is_text else 14)
        if is_text:
            dimension.number_format = "@"  # so that Excel keeps the zeros of a part number such as 00123
    page.freeze_panes = "A2"
    page.sheet_properties.tabColor = _DARK if sheet.required else None
    if sheet is SETTINGS:
        for name, (meaning, default) in SETTING_MEANINGS.items():
            if name != "first_trip":  # which only the planner sets
                page.append([name, WORKBOOK_FORMAT if name == "format" else None])
                comment = Comment(f"{meaning}.\nIf left blank: {default}", "Inbound Planner", height=110, width=320)
                page.cell(page.max_row, 1).comment = comment


def _write_guide(page: Worksheet) -> None:
    _append_title(page, "How to start")
    for step in _STEPS:
        page.append([step])
    for sheet in CASE_SHEETS:
        page.append([])
        _append_headings(page, [sheet.name, "", sheet.meaning, "If left blank"], [sheet.required] * 4)
        columns = {column.name: (column.meaning, _if_blank(sheet, column)) for column in sheet.written_columns}
        for name, texts in (SETTING_MEANINGS if sheet is SETTINGS else columns).items():
            page.append([None, name, *texts])
            for cell in page[page.max_row]:
                cell.alignment = Alignment(vertical="top", wrap_text=True)
    _set_up_help(page, _GUIDE_WIDTHS)


def _write_examples(page: Worksheet) -> None:
    _append_title(page, "Examples")
    page.append(["These rows are made-up examples, and are not read. Enter your own on the sheets with these names."])
    for name, (headings, *rows) in EXAMPLES.items():
        sheet = SHEETS[name]
        page.append([])
        _append_title(page, name)
        _append_headings(page, headings, [_is_needed(sheet, sheet.column(heading)) for heading in headings])
        for row in rows:
            page.append(row)
            for cell in page[page.max_row]:
                cell.alignment = Alignment(horizontal="left")
    _set_up_help(page, [18] * page.max_column)


def _append_title(page: Worksheet, title: str) -> None:
    page.append([title])
    page.cell(page.max_row, 1).font = Font(name="Calibri", bold=True, size=13)


def _append_headings(page: Worksheet, headings: Sequence[str], required: Sequence[bool]) -> None:
    page.append(headings)
    for cell, is_required in zip(page[page.max_row], required, strict=False):
        cell.font = Font(name="Calibri", bold=True, size=11, color="FFFFFF" if is_required else _DARK)
        cell.fill = PatternFill("solid", fgColor=_DARK if is_required else _LIGHT)


def _set_up_help(page: Worksheet, widths: Sequence[int]) -> None:
    for number, width in enumerate(widths, 1):
        page.column_dimensions[get_column_letter(number)].width = width
    page.sheet_view.showGridLines = False
    page.sheet_properties.pageSetUpPr.fitToPage = True
    page.page_setup.orientation, page.page_setup.fitToHeight = "landscape", 0


def _is_needed(sheet: Sheet, column: Column) -> bool:
    return column.required and not (sheet.name == "Suppliers" and column.is_figure)


def _if_blank(sheet: Sheet, column: Column) -> str:
    if column.kind == "limit":
        return "No limit"
    if column.required and not _is_needed(sheet, column):
        return "On call, if both columns are empty throughout"
    if column.required:
        excuse = "sizes are given" if column.stand_ins else "given by day"
        return f"Required, unless {excuse}" if column.may_be_blank else "Required"
    if "Blank" in column.meaning:
        return "As described"
    if column.name in (*PACK_SIZES, *TRUCK_SIZES):
        return "No floor plans"
    return "Not used" if column.default is None else f"{column.default:g}"

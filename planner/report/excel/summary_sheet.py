"""The first sheet of an export: one figure a line, with what it means."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import pandas as pd
from openpyxl import Workbook

from planner.analysis.kpis import plan_figures
from planner.analysis.trip_facts import case_of
from planner.model.case import Case
from planner.model.result import Result
from planner.model.text import counted
from planner.report.excel.style import write_table
from planner.report.formatting import gap_in_words, money_decimals
from planner.report.tables.freight import has_freight, spend_by_mode
from planner.report.tables.plan import shown_date
from planner.report.tables.shortages import shortage_headline

EXPORT_FORMAT = 3
FORMAT_WITHOUT_FREIGHT = 2  # which lacks the sheet Trip prices
WHOLE, SHARE, FINE_SHARE = "#,##0", "0.0%", "0.00%"
MOST_PROBLEMS = 200
_LOADING = {
    "floor": "The sheet Stacks gives the position of each pack.",
    "volume": "Floor space was not checked. To check it, enter the sizes of packs and trucks.",
}
_HOW_TO_EDIT = {
    "floor": "To change the plan, edit Loads and open this file again. A changed trip gets a new floor plan.",
    "volume": "To change the plan, edit Loads and open this file again. The other result sheets are not read.",
}


class Line(NamedTuple):
    figure: str
    value: str | float | dt.date | None
    remark: str = ""
    number_format: str | None = None


def write_summary(book: Workbook, lines: Iterable[Line], case: Case) -> None:
    """Adds the sheet Summary, without the lines that have no value."""
    shown = [line for line in lines if line.value not in (None, "") or line.figure in ("Problem", "Repair", "Note")]
    version = EXPORT_FORMAT if has_freight(case) else FORMAT_WITHOUT_FREIGHT
    shown.append(Line("Export format", version, "Written by Inbound Planner.", WHOLE))
    frame = pd.DataFrame([line[:3] for line in shown], columns=["Figure", "Value", "Remark"], dtype=object)
    write_table(book, "Summary", frame, row_formats=[line.number_format for line in shown], filtered=False, wrap=True)


def money_format(size: float) -> str:
    return f"{WHOLE}.{'0' * money_decimals(size)}".rstrip(".")


def case_lines(case: Case) -> Iterator[Line]:
    yield Line(
        "Case", case.name, f"{counted(len(case.parts), 'part')} from {counted(len(case.suppliers), 'supplier')}."
    )
    yield Line("Lanes", len(case.lanes) or None, "", WHOLE)
    soonest, latest = int(case.lead_times.min()), int(case.lead_times.max())
    on_the_road = f"{soonest} to " * (soonest < latest) + counted(latest, "day")
    extra = " Trucks with extra_days differ." * any(
        truck.extra_days for own in case.plain_cases.values() for truck in own.trucks
    )
    yield Line("Days", case.days, f"Goods arrive {on_the_road} after they leave.{extra}", WHOLE)
    yield Line("First day", shown_date(case, 1))
    yield Line("Last day", shown_date(case, case.days))
    yield Line("Currency", case.currency)


def plan_lines(result: Result) -> Iterator[Line]:
    case, figures = case_of(result), plan_figures(result)
    money = money_format(figures.cost)
    if headline := shortage_headline(result):
        yield Line("Shortage", "SHORT", f"{headline} The sheet Shortages lists each part.")
    yield from case_lines(case)
    if result.problems:
        yield Line(
            "Status",
            "NOT VALID",
            f"Do not book trucks from this plan. It breaks {counted(len(result.problems), 'rule')}, listed below.",
        )
    elif case.repairs or case.waivers:
        yield Line("Status", "REPAIRED", "This plan is valid only with the changes listed below.")
    else:
        yield Line("Status", result.status, "The plan meets all rules.")
    yield Line("Total cost", figures.cost, "Transport and holding.", money)
    yield Line("Transport", figures.transport_cost, "", money)
    yield Line("Of that, extra stops", figures.stop_cost or None, "", money)
    for row in spend_by_mode(result).itertuples() if has_freight(case) else ():
        yield Line(f"Transport: {row.mode.lower()}", row.cost, f"{counted(row.trips, 'trip')}.", money)
    yield Line("Holding at suppliers", figures.supplier_holding_cost, "", money)
    yield Line("Holding at the plant", figures.plant_holding_cost, "", money)
    yield Line("Bound", figures.bound, "No valid plan costs less.", money)
    yield Line("Gap", figures.gap, f"This plan is {gap_in_words(result.cost, result.bound)}.", FINE_SHARE)
    used = {truck: trips for truck, trips in figures.trips_by_truck.items() if trips or not case.lanes}
    yield Line("Trips", figures.trips, f"Booked: {len(case.booked):,}." if case.booked else "", WHOLE)
    yield from (Line(f"Trips by {truck}", trips, "", WHOLE) for truck, trips in used.items())
    yield Line("Loading", "by floor plan" if case.by_floor else "by volume only", _LOADING[case.loading])
    measures = "highest share of weight, volume or floor" if case.by_floor else "higher share of weight or volume"
    yield Line("Mean fill", figures.mean_fill, f"A trip's fill is its {measures}.", SHARE)
    yield Line("Stops per trip", figures.mean_stops, "The average number of suppliers on a trip.", "0.0")
    yield Line("Distance (km)", figures.km, "Groupage and trips with unknown distances are not included.", WHOLE)
    yield Line("Weight (kg)", figures.weight_kg, "", WHOLE)
    yield Line("Volume (m³)", figures.volume_m3 or None, "", "#,##0.0")
    yield Line("CO₂ (kg)", figures.co2_kg, "", WHOLE)
    yield Line("Method", result.method)
    yield Line("Seconds", result.seconds, "", "0.0")
    yield from (Line("Problem", None, problem.message) for problem in result.problems[:MOST_PROBLEMS])
    yield from (Line("Repair", None, change.message) for change in case.repairs[:MOST_PROBLEMS])
    yield from (Line("Note", None, note.message) for note in result.notes[:MOST_PROBLEMS])
    yield Line("Note", None, _HOW_TO_EDIT[case.loading])

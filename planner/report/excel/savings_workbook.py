"""What sharing saves, as a table of bills and as a workbook."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd
from openpyxl import Workbook

from planner.analysis.savings import Savings, trip_charges
from planner.analysis.trip_facts import case_of
from planner.model.plan import trip_labels
from planner.report.excel.plan_workbook import write_loads, write_trips
from planner.report.excel.style import workbook_bytes, write_table
from planner.report.excel.summary_sheet import FINE_SHARE, SHARE, WHOLE, Line, case_lines, money_format, write_summary
from planner.report.formatting import gap_in_words
from planner.report.tables.across_cases import figure_rows
from planner.report.tables.plan import with_dates

HOW_ALONE_IS_PLANNED = (
    "Without sharing, each supplier uses the cheapest of its own trucks and any groupage tariff. The stock rules, "
    "closed days, truck types and prices are the same. Daily truck limits and bookings do not apply, but a truck type "
    "that is switched off stays off."
)
HOW_TRIPS_ARE_SPLIT = (
    "A shared truck's price, with its kilometres, is split by the space that each supplier takes: the largest of its "
    "shares of the weight, the volume and the floor. The price of further stops is split evenly among the suppliers on "
    "that trip. Bills are for transport, without holding costs."
)
LANE_HEADINGS = {
    "lane": "Lane",
    "alone": "Alone",
    "sharing": "Sharing",
    "saving": "Saving",
    "share_saved": "Saving (%)",
}
BILL_HEADINGS = {
    "supplier": "Supplier",
    "lane": "Lane",
    "alone": "Bill alone",
    "sharing": "Bill sharing",
    "stop_cost": "Of which stops",
    "saving": "Saving",
    "share_saved": "Saving (%)",
    "trips_alone": "Trips alone",
    "trips_sharing": "Pick-ups sharing",
}


def bills_table(savings: Savings) -> pd.DataFrame:
    """One row a supplier. It has `lane` where the case has lanes, and `stop_cost` where the plan pays for stops."""
    case, stops = case_of(savings.shared), savings.stop_costs()
    rows = [
        (name, case.lane_of_supplier[name], alone, shared, stops[name], *_saved(alone, shared), alone_trips, pickups)
        for name, shared, alone, pickups, alone_trips in savings.bills()
    ]
    table = pd.DataFrame(rows, columns=list(BILL_HEADINGS)).astype({"share_saved": float})
    return table.drop(columns=_unused(savings))


def lane_savings_table(savings: Savings) -> pd.DataFrame:
    """One row a lane, the largest saving first. Its costs include holding."""
    costs = {name: (lane.alone.replayed.cost, lane.shared.replayed.cost) for name, lane in savings.by_lane().items()}
    table = pd.DataFrame([(name, *both, *_saved(*both)) for name, both in costs.items()], columns=list(LANE_HEADINGS))
    return table.astype({"share_saved": float}).sort_values("saving", ascending=False, kind="stable")


def _saved(alone: float, shared: float) -> tuple[float, float | None]:
    return alone - shared, 1 - shared / alone if alone else None


def _unused(savings: Savings) -> list[str]:
    used = {"lane": case_of(savings.shared).lanes, "stop_cost": savings.shared.replayed.stop_cost}
    return [column for column, is_used in used.items() if not is_used]


def savings_workbook(savings: Savings) -> bytes:
    money = money_format(savings.alone.replayed.cost)
    book = Workbook(write_only=True)
    write_summary(book, _summary(savings, money), case_of(savings.shared))
    _write_comparison(book, savings, money)
    sums = "Alone", "Sharing", "Bill alone", "Bill sharing", "Of which stops", "Saving", "Cost"
    formats = dict.fromkeys(sums, money) | {"Saving (%)": SHARE, "Share": SHARE}
    if case_of(savings.shared).lanes:
        write_table(book, "By lane", lane_savings_table(savings).rename(columns=LANE_HEADINGS), formats=formats)
    write_table(book, "Bills", bills_table(savings).rename(columns=BILL_HEADINGS), formats=formats, freeze_columns=1)
    write_table(book, "Trip shares", _shares(savings), formats=formats)
    write_trips(book, "Trips sharing", savings.shared)
    write_trips(book, "Trips alone", savings.alone)
    write_loads(book, "Loads alone", savings.alone)
    return workbook_bytes(book)


def _summary(savings: Savings, money: str) -> Iterator[Line]:
    alone, shared = savings.alone, savings.shared
    yield from case_lines(case_of(shared))
    yield Line("Cost alone", alone.cost, f"It is {gap_in_words(alone.cost, alone.bound)} without sharing.", money)
    yield Line("Cost sharing", shared.cost, f"It is {gap_in_words(shared.cost, shared.bound)}.", money)
    yield Line("Sharing saves", savings.saving, "", money)
    yield Line("Sharing saves (%)", savings.share_saved, "As a share of the cost without sharing.", SHARE)
    if savings.proved_saving > 0:
        yield Line("Sharing saves at least", savings.proved_saving, "Compared with any plan without sharing.", money)
    yield Line("Note", None, HOW_ALONE_IS_PLANNED)
    yield Line("Note", None, HOW_TRIPS_ARE_SPLIT)


def _write_comparison(book: Workbook, savings: Savings, money: str) -> None:
    rows = figure_rows([savings.alone, savings.shared])
    formats = {"money": money, "bound": money, "count": WHOLE, "mean": "0.0", "share": SHARE, "gap": FINE_SHARE}
    frame = pd.DataFrame([(row.name, *row.values) for row in rows], columns=["Figure", "Alone", "Sharing"])
    write_table(book, "Comparison", frame, row_formats=[formats[row.kind] for row in rows], filtered=False)


def _shares(savings: Savings) -> pd.DataFrame:
    case, trips = case_of(savings.shared), savings.shared.trips
    rows = [
        (label, case.lane_of(trip), trip.day, trip.truck, supplier, charge.share, charge.cost, charge.stop_cost)
        for label, trip in zip(trip_labels(trips), trips, strict=True)
        for supplier, charge in trip_charges(case, trip).items()
    ]
    table = pd.DataFrame(rows, columns=["trip", "lane", "day", "truck", "supplier", "share", "cost", "stop_cost"])
    table = with_dates(case, table.drop(columns=_unused(savings)))
    return table.rename(columns=lambda name: BILL_HEADINGS.get(name, name.capitalize()))

"""The plan on a Loads sheet. Whether it keeps the rules is for the replay to say."""

from __future__ import annotations

from planner.case import Case
from planner.intake.conventions import date_order
from planner.intake.days import parse_day
from planner.intake.settings import Settings
from planner.intake.table import Table
from planner.intake.trips import read_trips
from planner.intake.typed import Names, Typed
from planner.plan import Plan


def read_loads(table: Table, case: Case) -> Plan:
    start = parse_day(case.start_date)
    order = date_order([table], None if isinstance(start, int) else start, table, case.days)
    typed = Typed(table, [table], Settings(table, start_date=case.start_date, order=order), {})
    for kind, sheet, names in (
        ("truck", "Trucks", case.truck_index),
        ("supplier", "Suppliers", case.suppliers),
        ("part", "Parts", case.part_index),
    ):
        Names(kind, sheet, names).respell(typed, must_be_known=False)
    return read_trips(typed)
